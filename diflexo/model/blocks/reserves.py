"""The reserve markets."""

from pyomo.core import Block

from diflexo.model.ledger import Ledger
from diflexo.scenario.schema import Scenario


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    """Offers + shortfall = the needs of load and of renewables (eq. 25 to 32). The duals are the prices."""
    if scenario.reserves is None or not scenario.blocks.reserves:
        return
    clock = ledger.clock
    demand = clock.series(ledger.window.demand_gw.clip(0))
    for product, need in scenario.reserves.need_per_load:
        if product not in scenario.reserves.products:
            continue
        positions = ledger.reserves[product].post(ledger.consumers, -need * demand)
        if cost := scenario.demand.lost_load_eur_per_mwh:
            shortfall = clock.variable()
            model.add_component(f"{product}_shortfall", shortfall)
            positions.post(ledger.consumers, shortfall[clock.t])
            ledger.cost("lost_load").post(ledger.consumers, cost * clock.yearly(shortfall[clock.t]))
            ledger.hourly(f"{product}_shortfall_gw").post(ledger.consumers, shortfall[clock.t])
        ledger.open_market(product, positions, "mwh", balanced=True)
