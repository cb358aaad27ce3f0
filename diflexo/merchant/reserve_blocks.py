"""Lay the blocks of a reserve product on the steps of the energy prices, and name what does not fit."""

from itertools import pairwise

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.merchant.market import MAX_PRICE_EUR_PER_MWH, MarketPrices
from diflexo.merchant.reserves import PRODUCTS, ReserveMarket
from diflexo.series.reserve_prices import ReservePrices
from diflexo.series.time.stamps import HOUR

_GAPS_NAMED = 12


def joined(parts: list[ReservePrices]) -> ReservePrices:
    parts = sorted(parts, key=lambda part: part.starts[0])
    for first, second in pairwise(parts):
        if second.starts[0] < first.ends[-1]:
            raise InputError(f"--reserve: {first.source} and {second.source} price some of the same hours")
    arrays = ("starts", "ends", "eur_per_mw_h", "need_mw", "later_tenders")
    joined = {name: np.concatenate([getattr(part, name) for part in parts]) for name in arrays}
    return ReservePrices(source=", ".join(part.source for part in parts), **joined)


def on_steps(blocks: ReservePrices, product: str, market: MarketPrices) -> ReserveMarket:
    """A step lies within one block, or else holds several, and then takes their mean price."""
    edges = (market.starts[0].timestamp() + HOUR * market.edges_hours).round()
    subject = f"--reserve {product}: {blocks.source}"

    def local(seconds: float) -> str:
        return market.local(pd.Timestamp(seconds, unit="s", tz="UTC"))

    def mean(values: np.ndarray) -> np.ndarray:
        totals = np.append(0, np.cumsum(values * (blocks.ends - blocks.starts)))
        corners = np.ravel([blocks.starts, blocks.ends], "F"), np.ravel([totals[:-1], totals[1:]], "F")
        return np.diff(np.interp(edges, *corners)) / np.diff(edges)

    if not (abs(blocks.eur_per_mw_h) <= MAX_PRICE_EUR_PER_MWH).all():
        raise InputError(f"{subject} holds {abs(blocks.eur_per_mw_h).max():g}, which is not a price")
    is_open = mean(np.ones(len(blocks.starts))) > 1 - 1e-6
    if blocks.starts[0] > edges[0] or blocks.ends[-1] < edges[-1]:
        raise InputError(
            f"{subject} covers {local(blocks.starts[0])} to {local(blocks.ends[-1])} ({market.timezone}), "
            f"but the energy prices run from {local(edges[0])} to {local(edges[-1])}. Give prices for the "
            "same hours, or choose a period that both cover with --start and --end."
        )
    block_edges = np.union1d(blocks.starts, blocks.ends)
    opens_block = np.isin(edges, block_edges)
    opens_block[[0, -1]] = True
    is_split = np.searchsorted(block_edges, edges[1:]) > np.searchsorted(block_edges, edges[:-1], "right")
    for step in np.flatnonzero(is_split & ~(opens_block[:-1] & opens_block[1:]))[:1]:
        raise InputError(f"{subject} has a block that ends within the step from {local(edges[step])}")

    warnings = []
    if not is_open.all():
        firsts, stops = np.flatnonzero(np.diff(np.concatenate([[1], is_open, [1]]))).reshape(-1, 2).T
        named = [f"from {local(edges[a])} to {local(edges[b])}" for a, b in zip(firsts, stops, strict=True)]
        more = f", and in {len(named) - _GAPS_NAMED} more gaps" if len(named) > _GAPS_NAMED else ""
        missing = f"has no price {'; '.join(named[:_GAPS_NAMED])}{more}"
        if is_open.mean() < 0.5:
            raise InputError(f"{subject} {missing}. That is most of the period of the energy prices.")
        warnings.append(
            f"{blocks.source} {missing} ({market.step_hours[~is_open].sum():,g} hours). "
            f"Nothing is filled in: the plant offers no {PRODUCTS[product].label} then."
        )
        if np.isin(blocks.later_tenders, edges[:-1][~is_open]).any():
            warnings[0] += " The file has a price there from a second tender, which is not used."
    if is_split.any():
        warnings.append(
            f"{blocks.source} has shorter rows than the energy prices. "
            "Each step takes their mean, and one offer."
        )
    needs = blocks.need_mw[(blocks.ends > edges[0]) & (blocks.starts < edges[-1]) & (blocks.need_mw > 0)]
    prices = np.where(is_open, mean(blocks.eur_per_mw_h).round(7), 0)
    need_mw = float(needs.mean()) if len(needs) else None
    return ReserveMarket(prices, is_open, opens_block[:-1], blocks.source, need_mw, tuple(warnings))
