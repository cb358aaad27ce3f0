"""Thermal and nuclear fleets."""

from pyomo.core import Block

from diflexo.model.capacity import fleets
from diflexo.model.dispatch import add_dispatch
from diflexo.model.fuels import burn_fuel_of
from diflexo.model.ledger import Ledger
from diflexo.scenario.schema import Scenario
from diflexo.scenario.technologies import Generator


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    """fuel = slope x output + (1/efficiency - slope) x online capacity + fuel to start (eq. 8, 10, 19)."""
    clock = ledger.clock
    for name, tech, fleet in fleets(model, ledger, scenario, Generator):
        run = add_dispatch(fleet, ledger, scenario, name, tech)
        slope = 1 / tech.efficiency if tech.fuel_slope is None else tech.fuel_slope
        fuel_gw = slope * run.output + (1 / tech.efficiency - slope) * run.online
        if tech.commitment and tech.commitment.start_fuel_mwh_per_mw:
            fuel_gw += (
                clock.series(tech.commitment.start_fuel_mwh_per_mw / clock.window.step_hours) * run.started
            )

        burn_fuel_of(tech, ledger, scenario, name, fuel_gw)
        ledger.generation[tech.policy_class].post(name, clock.yearly(run.output))
        ledger.hourly("output_gw").post(name, run.output)
