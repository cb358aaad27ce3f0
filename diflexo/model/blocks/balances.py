"""The market for electricity, and one for each other carrier."""

import numpy as np
from pyomo.core import Block

from diflexo.errors import InputError
from diflexo.model.ledger import Ledger
from diflexo.scenario.schema import Scenario
from diflexo.scenario.section import ELECTRICITY
from diflexo.scenario.zone import Carrier


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    _add_balance(model, ledger, ELECTRICITY, ledger.window.demand_gw, scenario.demand.lost_load_eur_per_mwh)
    for name, carrier in scenario.carriers.items():
        demand_gw = _demand_gw(ledger, name, carrier)
        ledger.hourly(f"{name}_demand_gw").post(ledger.consumers, ledger.clock.series(demand_gw))
        _add_balance(model, ledger, name, demand_gw, carrier.lost_load_eur_per_mwh)


def _add_balance(
    model: Block, ledger: Ledger, carrier: str, demand_gw: np.ndarray, lost_load_eur_per_mwh: float | None
) -> None:
    """Supply + lost load = demand in every step (eq. 23, 24). The dual is the price."""
    clock, electric = ledger.clock, carrier == ELECTRICITY
    positions = ledger.balance(carrier).post(ledger.consumers, -clock.series(demand_gw))
    if lost_load_eur_per_mwh:
        name = "lost_load" if electric else f"{carrier}_lost_load"
        # More than all of demand could be lost only to serve another balance, which values it more.
        alone = electric and len(ledger.zones) == 1 and len(ledger.balances) == 1
        lost = clock.variable(upper=np.inf if alone else demand_gw.clip(0))
        model.add_component(name, lost)
        positions.post(ledger.consumers, lost[clock.t])
        ledger.cost("lost_load").post(ledger.consumers, lost_load_eur_per_mwh * clock.yearly(lost[clock.t]))
        ledger.hourly(f"{name}_gw").post(ledger.consumers, lost[clock.t])
    ledger.open_market("energy" if electric else carrier, positions, "mwh", balanced=True)


def _demand_gw(ledger: Ledger, name: str, carrier: Carrier) -> np.ndarray:
    window, key = ledger.window, ledger.key(f"carriers.{name}.demand_profile")
    shape = window.availability(carrier.demand_profile, None, key)
    # The shape is scaled on the whole series, so that a window keeps its season.
    mean = window.series.table[f"{carrier.demand_profile}_cf"].mean() if carrier.demand_profile else 1
    if mean <= 0:
        raise InputError(f"{key}: it is zero throughout {window.series.source}")
    return 1000 * carrier.demand_twh * shape / mean / (window.weight @ window.step_hours)
