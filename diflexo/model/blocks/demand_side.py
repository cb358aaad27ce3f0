"""Demand-side management: shedding and shifting, within one enabled capacity."""

import numpy as np
from pyomo.core import Block

from diflexo.errors import InputError
from diflexo.model.capacity import fleets
from diflexo.model.clock import Clock, Term
from diflexo.model.dispatch import MAX_WINDOW_STEPS
from diflexo.model.ledger import Ledger
from diflexo.scenario.schema import Scenario
from diflexo.scenario.technologies import DemandSide


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    """shed + raised + lowered <= enabled capacity (eq. 20, 21, 70)."""
    clock, demand_gw = ledger.clock, ledger.window.demand_gw.clip(0)
    for name, tech, fleet in fleets(model, ledger, scenario, DemandSide):
        for key in ("shed_window_hours", "shift_window_hours"):
            if (getattr(tech, key) or 0) / clock.window.step_hours[0] > MAX_WINDOW_STEPS:
                raise InputError(
                    f"{ledger.key_of(name)}.{key}: a window may span at most {MAX_WINDOW_STEPS} steps"
                )
        shed = _add_shedding(fleet, clock, tech, demand_gw, scenario.simplifications.shedding_by_first_step)
        raised, lowered = _add_shifting(fleet, clock, tech, demand_gw)
        fleet.enabled = clock.every_step(shed + raised + lowered <= fleet.capacity)

        ledger.energy.post(name, shed + lowered - raised)
        ledger.cost("dsm").post(name, (tech.shed_eur_per_mwh or 0) * clock.yearly(shed))
        ledger.cost("dsm").post(name, (tech.shift_eur_per_mwh or 0) * clock.yearly(raised))
        ledger.hourly("shed_gw").post(name, shed)
        ledger.hourly("raised_gw").post(name, raised)
        ledger.hourly("lowered_gw").post(name, lowered)


def _add_shedding(
    fleet: Block, clock: Clock, tech: DemandSide, demand_gw: np.ndarray, by_first_step: bool
) -> Term:
    """shed <= share x demand, and the window from t holds at most shed_hours of full shedding (eq. 65, 66).

    An hour counts as the share of its own bound that is shed. The paper measures it against the bound at t.
    """
    if not tech.shed_share:
        return 0
    bound_gw = tech.shed_share * demand_gw
    fleet.shed = clock.variable(upper=bound_gw)
    if tech.shed_hours and tech.shed_window_hours:
        # The row is scaled to GWh, like its neighbours.
        full_gw = bound_gw if by_first_step else np.full(clock.count, bound_gw.mean())
        in_window, offset = 0, 0
        hours_left = np.full(clock.count, float(tech.shed_window_hours))
        while hours_left.any():
            later = clock.shifted(offset)
            hours = np.minimum(clock.window.step_hours[later], hours_left)
            scale = 1 if by_first_step else full_gw / np.where(bound_gw[later] > 0, bound_gw[later], 1)
            in_window += clock.series(hours * scale) * fleet.shed[clock.shift(offset)]
            hours_left, offset = (hours_left - hours).round(9), offset + 1
        if full_gw.any():
            fleet.recovery = clock.every_step(in_window <= clock.series(tech.shed_hours * full_gw))
    return fleet.shed[clock.t]


def _add_shifting(fleet: Block, clock: Clock, tech: DemandSide, demand_gw: np.ndarray) -> tuple[Term, Term]:
    """Load raised in t is lowered in other steps within the window, and both fit the share (eq. 67 to 69)."""
    reach = int((tech.shift_window_hours or 0) / clock.window.step_hours[0] + 1e-9)
    # In a period shorter than the window, several offsets would lead to the same step.
    length = clock.shortest_period
    offsets = [k for k in range(-min(reach, (length - 1) // 2), min(reach, length // 2) + 1) if k]
    if not tech.shift_share or not offsets:
        return 0, 0
    t = clock.t
    fleet.raised, fleet.lowered = clock.variable(), clock.variable()
    # moved[k][t] is the GWh raised in step t and lowered in step t + k.
    moved = {offset: clock.variable() for offset in offsets}
    for offset, variable in moved.items():
        fleet.add_component(f"moved_{abs(offset)}_{'later' if offset > 0 else 'earlier'}", variable)
    fleet.raising = clock.every_step(clock.hours * fleet.raised[t] == sum(moved[k][t] for k in offsets))
    fleet.lowering = clock.every_step(
        clock.hours * fleet.lowered[t] == sum(moved[k][clock.shift(-k)] for k in offsets)
    )
    bound = clock.series(tech.shift_share * demand_gw)
    fleet.shiftable = clock.every_step(fleet.raised[t] + fleet.lowered[t] <= bound)
    return fleet.raised[t], fleet.lowered[t]
