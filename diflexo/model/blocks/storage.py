"""Storage, sized in power and in energy, with reserves while charging and while discharging.

`operate` is the one statement of how a store runs. A merchant plant is built with it too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf

import numpy as np
from pyomo.core import Block, Constraint

from diflexo.model.capacity import KEUR_PER_GW, Sizing, add_firm_capacity, add_size, annuity, fleets
from diflexo.model.clock import Clock, Term
from diflexo.model.fuels import burn_fuel_of
from diflexo.model.ledger import Ledger
from diflexo.scenario.schema import Finance, Scenario
from diflexo.scenario.section import ELECTRICITY
from diflexo.scenario.stores import Storage

Offer = Callable[[str, str], tuple[Term, Term]]
"""From a mode and a direction, the power offered as reserve and the energy that it takes to hold it."""


@dataclass(frozen=True)
class StoreLimits:
    """What limits operation. The three sizes are variables in a system, and numbers for a given plant."""

    charge_power: Term
    discharge_power: Term
    energy: Term
    charge_efficiency: float
    discharge_efficiency: float
    min_level: float
    self_discharge_per_hour: float
    charge_ramp_per_hour: float | None
    discharge_ramp_per_hour: float | None
    passes_through: bool = True
    """Whether a step may give out what it takes in. If not, it is held to the level that it starts from."""
    charge_ratio: float | None = None
    """Where charging and discharging share one converter, the ratio of their powers."""


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    overlap, ramping = scenario.simplifications.storage_overlap, scenario.blocks.ramping
    for name, tech, fleet in fleets(model, ledger, scenario, Storage, firm=False):
        store = StoreLimits(
            charge_power=_size_charging(fleet, ledger, name, tech),
            discharge_power=fleet.capacity,
            energy=_size_energy(fleet, ledger, name, tech, scenario.finance),
            charge_efficiency=tech.efficiencies[0],
            discharge_efficiency=tech.efficiencies[1],
            min_level=tech.min_level,
            self_discharge_per_hour=tech.self_discharge_per_hour,
            charge_ramp_per_hour=tech.charge_ramp_per_hour if ramping else None,
            discharge_ramp_per_hour=tech.discharge_ramp_per_hour if ramping else None,
            passes_through=overlap,
            charge_ratio=None if overlap or tech.charger else tech.charge_ratio,
        )
        electric = tech.carrier == ELECTRICITY
        sells_reserves = electric and scenario.reserves and scenario.blocks.reserves and tech.offers_reserves
        offer = partial(_offer_reserves, fleet, ledger, scenario, name, tech) if sells_reserves else None
        operate(fleet, ledger.clock, store, offer=offer)
        if electric:
            usable_gwh = (1 - tech.min_level) * store.discharge_efficiency * store.energy
            add_firm_capacity(fleet, ledger, scenario, name, tech, usable_gwh)
        _post(fleet, ledger, scenario, name, tech, store.energy)


def _size_charging(fleet: Block, ledger: Ledger, name: str, tech: Storage) -> Term:
    if (charger := tech.charger) is None:
        return tech.charge_ratio * fleet.capacity
    highest = (inf if charger.max_gw is None else charger.max_gw) if tech.can_build else charger.existing_gw
    sizing = Sizing(charger.existing_gw, charger.existing_gw, highest, charger.annuity_eur_per_kw_year, 0)
    power = add_size(fleet, "charger", ledger, name, sizing)
    ledger.cost("fixed_om").post(name, KEUR_PER_GW * charger.fixed_om_eur_per_kw_year * power)
    ledger.yearly("charger_gw").post(name, power)
    return power


def _size_energy(fleet: Block, ledger: Ledger, name: str, tech: Storage, finance: Finance) -> Term:
    """min_hours x power <= energy <= max_hours x power (eq. 4, 5, 12, 43)."""
    sizing = Sizing(
        existing=tech.existing_gwh,
        lowest=0 if tech.can_retire else min(tech.existing_gwh, tech.highest_gwh),
        highest=tech.highest_gwh,
        annuity=annuity(tech.annuity_eur_per_kwh_year, tech.overnight_eur_per_kwh, tech, finance),
        retirement_cost=finance.retirement_share * (tech.overnight_eur_per_kwh or 0),
    )
    costs = (
        sizing.annuity,
        sizing.retirement_cost,
        tech.fixed_om_eur_per_kwh_year,
        tech.self_discharge_per_hour,
    )
    can_be_longest = tech.can_build or tech.existing_hours in (None, tech.max_hours) or not tech.existing_gw
    if not any(costs) and can_be_longest and tech.max_hours and tech.max_gwh is None:
        # A larger reservoir then never hurts, so take the largest and leave no tie.
        return tech.max_hours * fleet.capacity
    energy = add_size(fleet, "energy", ledger, name, sizing)
    ledger.cost("fixed_om").post(name, KEUR_PER_GW * tech.fixed_om_eur_per_kwh_year * energy)
    fleet.shortest = Constraint(expr=energy >= tech.min_hours * fleet.capacity)
    if tech.max_hours:
        fleet.longest = Constraint(expr=energy <= tech.max_hours * fleet.capacity)
    return energy


def operate(
    block: Block, clock: Clock, store: StoreLimits, *, offer: Offer | None = None, opening: Term | None = None
) -> None:
    """The level at the end of each step, and the room that flows and reserves need (eq. 45 to 64).

    Each period wraps around, unless the store starts at rest from an `opening` level.
    """
    t, before = clock.t, clock.shift(-1)
    block.charge, block.discharge, block.level = clock.variable(), clock.variable(), clock.variable()
    charge, discharge, level = block.charge[t], block.discharge[t], block.level[t]
    into, out_of = store.charge_efficiency, store.discharge_efficiency

    reserve = offer or (lambda mode, direction: (0, 0))
    charge_less, not_stored = reserve("charging", "up")
    charge_more, held_room = reserve("charging", "down")
    discharge_more, held_energy = reserve("discharging", "up")
    discharge_less, not_drawn = reserve("discharging", "down")

    kept = (1 - store.self_discharge_per_hour) ** clock.window.step_hours
    follows = np.ones(clock.count)
    follows[0] = opening is None
    carried = clock.series(kept * follows) * block.level[before]
    if opening is not None:
        carried += clock.series(kept * (1 - follows)) * opening

    stored, drawn = clock.hours * into * charge, clock.hours * discharge / out_of
    block.balance = clock.every_step(level == carried + stored - drawn)
    # The level is lowest if the step discharges first, and highest if it charges first.
    lowest, highest = (level, level) if store.passes_through else (level - stored, level + drawn)
    block.level_floor = clock.every_step(lowest - held_energy / out_of >= store.min_level * store.energy)
    block.level_ceiling = clock.every_step(highest + into * held_room <= store.energy)
    if store.charge_ratio:
        block.converter = clock.every_step(charge / store.charge_ratio + discharge <= store.discharge_power)
    if offer or not store.charge_ratio:
        block.charge_ceiling = clock.every_step(charge + charge_more <= store.charge_power)
        block.discharge_ceiling = clock.every_step(discharge + discharge_more <= store.discharge_power)
    if offer:
        block.charge_floor = clock.every_step(charge_less <= charge)
        block.discharge_floor = clock.every_step(discharge_less <= discharge)
    if offer and not store.passes_through:
        # Stopping a flow moves the level too. The paths with all upward and with all downward reserve called
        # must both fit in the store, or cycling within a step would sell reserve with no energy behind it.
        swing = into * (not_stored + held_room) + (held_energy + not_drawn) / out_of
        block.reserve_swing = clock.every_step(swing <= (1 - store.min_level) * store.energy)

    for flow, power, per_hour, more, less in (
        (block.charge, store.charge_power, store.charge_ramp_per_hour, charge_more, charge_less),
        (
            block.discharge,
            store.discharge_power,
            store.discharge_ramp_per_hour,
            discharge_more,
            discharge_less,
        ),
    ):
        # The rows above already keep any change within the whole power.
        if per_hour is not None and per_hour * clock.window.step_hours.min() < 1:
            change, limit = flow[t] - clock.series(follows) * flow[before], per_hour * clock.hours * power
            block.add_component(f"{flow.local_name}_ramp_up", clock.every_step(change + more <= limit))
            block.add_component(f"{flow.local_name}_ramp_down", clock.every_step(less - change <= limit))


def _offer_reserves(
    fleet: Block, ledger: Ledger, scenario: Scenario, name: str, tech: Storage, mode: str, direction: str
) -> tuple[Term, Term]:
    """The GW of aFRR and mFRR offered in one mode and direction, and the GWh it takes to hold them."""
    offered, held = 0, 0
    for product in scenario.reserves.products if scenario.reserves else ():
        if product.endswith(direction) and (mode == "discharging" or tech.offers_reserves_by_charging):
            reserve = ledger.clock.variable()
            fleet.add_component(f"{product}_{mode}", reserve)
            ledger.reserves[product].post(name, reserve[ledger.clock.t])
            offered += reserve[ledger.clock.t]
            held += scenario.hold_hours(product) * reserve[ledger.clock.t]
    return offered, held


def _post(fleet: Block, ledger: Ledger, scenario: Scenario, name: str, tech: Storage, energy: Term) -> None:
    """Both flows pay variable O&M, and discharging may burn fuel (eq. 13, 14)."""
    clock = ledger.clock
    charge, discharge = fleet.charge[clock.t], fleet.discharge[clock.t]
    ledger.balance(tech.carrier).post(name, discharge - charge)
    if tech.carrier == ELECTRICITY and tech.cycle_efficiency > 1:  # What its fuel adds is thermal generation.
        ledger.generation["thermal"].post(name, clock.yearly(discharge - charge))
    elif tech.carrier == ELECTRICITY:
        ledger.storage_losses.post(name, clock.yearly(charge - discharge))
    running = tech.variable_om_eur_per_mwh * (charge + discharge) + tech.discharge_eur_per_mwh * discharge
    ledger.cost("variable_om").post(name, clock.yearly(running))
    burn_fuel_of(tech, ledger, scenario, name, tech.fuel_per_mwh * discharge)
    ledger.yearly("capacity_gwh").post(name, energy)
    ledger.hourly("output_gw").post(name, discharge)
    ledger.hourly("charge_gw").post(name, charge)
    ledger.hourly("level_gwh").post(name, fleet.level[clock.t])
