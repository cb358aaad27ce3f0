"""Whether a plant is too large to take a reserve market's prices as given."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from diflexo.files.records import read_records
from diflexo.files.shipped import INPUTS
from diflexo.merchant.market import MarketPrices
from diflexo.merchant.reserves import PRODUCTS
from diflexo.merchant.schedule import Schedule

LARGE_SHARE = 0.1


def size_warnings(market: MarketPrices, schedule: Schedule) -> Iterator[str]:
    for product, reserve in market.reserves.items():
        offer_mw, label = float(np.max(schedule.offers_mw[product])), PRODUCTS[product].label
        if reserve.need_mw:
            need_mw, scale = (
                reserve.need_mw,
                f"the {reserve.need_mw:,.0f} MW that this market buys on average",
            )
        else:
            country, need_mw = _known_needs().get(product) or min(_known_needs().values(), key=lambda n: n[1])
            what = label if product in _known_needs() else "its smallest reserve"
            scale = f"the {need_mw:,.0f} MW of {what} that {country} buys (the file gives no market size)"
        if offer_mw > LARGE_SHARE * need_mw:
            yield (
                f"The plant offers up to {offer_mw:,.0f} MW of {label}, {offer_mw / need_mw:.0%} of {scale}. "
                "It would lower the price, so this revenue is too high. `diflexo saturation` shows how "
                "revenue falls as storage is built."
            )


@cache
def _known_needs() -> dict[str, tuple[str, float]]:
    columns: dict[str, tuple[str, ...]] = dict.fromkeys(("country", "product", "need_mw"), ())
    records = read_records(INPUTS / "reserve-markets.csv", columns, 100_000)
    return {row.text("product"): (row.text("country"), row.number("need_mw")) for row in records}
