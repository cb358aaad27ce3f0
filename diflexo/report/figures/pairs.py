"""The figures of a valuation that show each technology twice: with, and without."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from diflexo.analysis.surplus import THREE_MARKETS
from diflexo.analysis.valuation import Valuation
from diflexo.report import bars
from diflexo.report.canvas import Canvas
from diflexo.report.colours import BLUE, PALE, SERIES, Look, term_looks
from diflexo.report.figures.run import FATES, fates_gw
from diflexo.report.names import Names
from diflexo.report.scope import Pair
from diflexo.results.units import negligible_gw
from diflexo.scenario.section import PRODUCTS

_PAIR_INCHES = 0.42
_STORES = ["storage", "carrier_storage"]


def capacity(canvas: Canvas, valuation: Pair) -> None:
    pair = _pair(valuation, lambda data: _fleet(data, stores=False), "the system has no generators")
    (axes,) = canvas.panels(bars.height_for(pair["with"].index, _PAIR_INCHES))
    _fleet_bars(axes, pair, "Capacity (GW)")
    canvas.key(bars.swatches(FATES, pair["with"].columns))


def storage(canvas: Canvas, valuation: Pair) -> None:
    def energy_gwh(data: xr.Dataset, kind: str) -> pd.DataFrame:
        kept = np.minimum(data.existing_gwh, data.capacity_gwh).to_pandas()
        table = pd.DataFrame({"kept": kept, "built": data.capacity_gwh.to_series() - kept})
        return table[((data.kind == kind) & (data.capacity_gwh > negligible_gw(data))).to_numpy()]

    why_none = "neither system has any storage"
    power = _pair(valuation, lambda data: _fleet(data, stores=True), why_none)
    pairs = {"Power (GW)": power}
    for kind, quantity in zip(_STORES, ("Energy (GWh)", "Energy of other carriers (GWh)"), strict=True):
        if any(len(energy_gwh(data, kind)) for data in cases_of(valuation).values()):
            pairs[quantity] = _pair(valuation, partial(energy_gwh, kind=kind), why_none)
    panels = canvas.panels(*(bars.height_for(pair["with"].index, _PAIR_INCHES) for pair in pairs.values()))
    for axes, (quantity, pair) in zip(panels, pairs.items(), strict=True):
        _fleet_bars(axes, pair, quantity)
    canvas.key(bars.swatches(FATES, [name for pair in pairs.values() for name in pair["with"].columns]))


def costs(canvas: Canvas, valuation: Pair) -> None:
    def by_category(data: xr.Dataset) -> pd.DataFrame:
        table = data.cost_meur.to_pandas().rename(columns={"fixed_om": "om", "variable_om": "om"})
        return table.T.groupby(level=0, sort=False).sum().T

    _money(canvas, valuation, by_category, "Cost (M€ a year)", "nothing has a cost")


def revenues(canvas: Canvas, valuation: Pair) -> None:
    def by_market(data: xr.Dataset) -> pd.DataFrame:
        table = data.revenue_meur.to_pandas().loc[data.technology.to_numpy()]
        return (
            table.rename(columns=dict.fromkeys(PRODUCTS, "reserves")).T.groupby(level=0, sort=False).sum().T
        )

    _money(canvas, valuation, by_market, "Revenue, net of payments (M€ a year)", "nothing earns a revenue")


def profits(canvas: Canvas, valuation: Pair) -> None:
    def balance(data: xr.Dataset) -> pd.DataFrame:
        is_market = data.market.isin([*THREE_MARKETS, *valuation.with_result.scenario.carriers])
        sides = {
            "cost": -data.cost_meur.sum("category"),
            "markets": data.revenue_meur.where(is_market).sum("market"),
            "policies": data.revenue_meur.where(~is_market).sum("market"),
        }
        return pd.DataFrame({name: meur.to_series() for name, meur in sides.items()}).loc[data.technology]

    looks = {
        "cost": Look("Cost", PALE),
        "markets": Look("Market revenue", BLUE),
        "policies": Look("Received or paid under policies", SERIES[1]),
    }
    pair = _pair(valuation, balance, "nothing has a cost or a revenue")
    (axes,) = canvas.panels(bars.height_for(pair["with"].index, _PAIR_INCHES))
    bars.paired_bars(axes, pair, looks, "Cost and revenue (M€ a year)")
    for label in axes.texts:
        label.set_text(f"{label.get_text()} net")
    left, right = axes.get_xlim()
    axes.set_xlim(left, right + 0.08 * (right - left))
    canvas.key(bars.swatches(looks, pair["with"].columns))


def cases_of(valuation: Valuation | Pair) -> dict[str, xr.Dataset]:
    return {"with": valuation.with_result.data, "without": valuation.without_result.data}


def _pair(
    valuation: Pair, table_of: Callable[[xr.Dataset], pd.DataFrame], why_none: str
) -> dict[str, pd.DataFrame]:
    """A table of each case, with the same rows and columns: those that either has something in."""
    tables = {case: table_of(data) for case, data in cases_of(valuation).items()}
    sizes = pd.concat(tables.values()).abs().groupby(level=0, sort=False).max()
    shown = bars.significant(sizes, why_none, negligible_gw(valuation.with_result.data))
    names = Names(*cases_of(valuation).values())
    return {case: table.reindex_like(shown).fillna(0).rename(names) for case, table in tables.items()}


def _fleet(data: xr.Dataset, *, stores: bool) -> pd.DataFrame:
    return fates_gw(data)[data.kind.isin(_STORES).to_numpy() == stores]


def _fleet_bars(axes: Axes, pair: dict[str, pd.DataFrame], quantity: str) -> None:
    in_service = pd.concat(pair.values()).clip(lower=0).sum(axis=1)
    bars.paired_bars(axes, pair, FATES, quantity, totals=in_service)


def _money(
    canvas: Canvas,
    valuation: Pair,
    table_of: Callable[[xr.Dataset], pd.DataFrame],
    quantity: str,
    why_none: str,
) -> None:
    pair = _pair(valuation, table_of, why_none)
    looks = term_looks(pair["with"].columns)
    (axes,) = canvas.panels(bars.height_for(pair["with"].index, _PAIR_INCHES))
    bars.paired_bars(axes, pair, looks, quantity)
    canvas.key(bars.swatches(looks, pair["with"].columns))
