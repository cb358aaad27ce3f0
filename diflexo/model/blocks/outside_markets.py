"""Trade at given prices: a zone that is only a price, or imports and exports of a carrier."""

from math import inf

from pyomo.core import Block

from diflexo.model.clock import Term
from diflexo.model.ledger import Ledger
from diflexo.scenario.consistency import market_party
from diflexo.scenario.schema import Scenario
from diflexo.scenario.section import ELECTRICITY
from diflexo.scenario.zone import OutsideMarket


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    """Tranche k is supplied at price + slope x its middle, or bought at price - slope x its middle."""
    clock, markets = ledger.clock, scenario.outside_markets()
    model.outside_market = Block(list(markets))
    for carrier, market in markets.items():
        block, name = model.outside_market[carrier], ledger.label(market_party(carrier))
        key = "market" if carrier == ELECTRICITY else f"carriers.{carrier}.market"
        price = clock.series(ledger.price(market.price_eur_per_mwh, f"{key}.price_eur_per_mwh"))
        supplied, premium = _add_tranches(block, ledger, "supply", market, market.supply_gw)
        bought, discount = _add_tranches(block, ledger, "purchase", market, market.purchase_gw)

        ledger.balance(carrier).post(name, supplied - bought)
        ledger.cost("trade").post(name, clock.yearly(price * (supplied - bought) + premium + discount))
        ledger.hourly("output_gw").post(name, supplied)
        ledger.hourly("charge_gw").post(name, bought)


def _add_tranches(
    block: Block, ledger: Ledger, side: str, market: OutsideMarket, limit_gw: float | None
) -> tuple[Term, Term]:
    """The GW traded on one side, and what the slope adds to their cost in an hour."""
    count = market.tranches if market.slope_eur_per_mwh_per_gw else 1
    total, extra, left_gw = 0, 0, inf if limit_gw is None else limit_gw
    for number in range(count):
        if left_gw <= 0:
            break
        tranche = ledger.clock.variable(
            upper=left_gw if number == count - 1 else min(left_gw, market.tranche_gw)
        )
        block.add_component(f"{side}_{number}", tranche)
        total += tranche[ledger.clock.t]
        extra += (
            market.slope_eur_per_mwh_per_gw * (number + 0.5) * market.tranche_gw * tranche[ledger.clock.t]
        )
        left_gw -= market.tranche_gw
    return total, extra
