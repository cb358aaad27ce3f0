"""Plants that join two balances: electrolysers, hydrogen turbines, methanation."""

from pyomo.core import Block

from diflexo.model.capacity import fleets
from diflexo.model.dispatch import add_dispatch
from diflexo.model.fuels import burn
from diflexo.model.ledger import Ledger
from diflexo.scenario.schema import Scenario
from diflexo.scenario.section import ELECTRICITY
from diflexo.scenario.technologies import Converter


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    """given = efficiency x taken. What is dispatched, and sized, is the electric side if there is one."""
    for name, tech, fleet in fleets(model, ledger, scenario, Converter):
        draws, feeds = tech.from_ == ELECTRICITY, tech.to == ELECTRICITY
        flow = add_dispatch(fleet, ledger, scenario, name, tech, electric_sign=feeds - draws).output
        taken, given = (flow, tech.efficiency * flow) if draws else (flow / tech.efficiency, flow)
        if not draws:
            burn(ledger, scenario, name, tech.from_, taken)
        if not feeds:
            ledger.balance(tech.to).post(name, given)
        elif tech.policy_class:
            ledger.generation[tech.policy_class].post(name, ledger.clock.yearly(given))
        ledger.hourly("input_gw").post(name, taken)
        ledger.hourly("output_gw").post(name, given)
