"""The figures of a pathway."""

import numpy as np
import pandas as pd
import xarray as xr

from diflexo.report import bars
from diflexo.report.canvas import Canvas, Chart, OtherDesign
from diflexo.report.colours import BLUE, PALE, SKY, Look, technology_looks
from diflexo.report.roles import home_supply
from diflexo.report.wording import number
from diflexo.results.studies.pathway import Pathway


def _supply(pathway: Pathway) -> xr.Dataset:
    """The bars add capacities up, so they leave out other zones, links and uses of electricity."""
    return pathway.data.sel(technology=home_supply(pathway.data))


def capacity(canvas: Canvas, pathway: Pathway) -> None:
    table = _supply(pathway)["capacity_gw"].to_pandas()
    looks = technology_looks(_supply(pathway))
    table = bars.significant(table, "the system has no capacity").reindex(table.index, fill_value=0)
    (axes,) = canvas.panels(2.8)
    years, tops = table.index.to_numpy(), table.cumsum(axis=1)
    width = 0.6 * np.diff(years).min()
    for name in table:
        axes.bar(years, table[name], width, tops[name] - table[name], **bars.paint(looks[name]))
    step = -(-len(years) // 10)
    for year, total in tops.iloc[::step, -1].items():
        axes.annotate(number(total), (year, total), (0, 3), textcoords="offset points", ha="center", size=9.5)
    axes.set_xticks(years[::step], map(str, years[::step]))
    axes.set(xlabel="Year", ylabel="Capacity (GW)", ylim=(0, 1.1 * tops.max(axis=None)))
    canvas.key(bars.swatches(looks, table.columns))


def changes(canvas: Canvas, pathway: Pathway) -> None:
    table = (_supply(pathway)["new_gw"] - _supply(pathway)["retired_gw"]).to_pandas()
    looks = technology_looks(_supply(pathway))
    table = bars.significant(table, "nothing is built or retired", 1e-6).reindex(table.index, fill_value=0)
    (axes,) = canvas.panels(bars.height_for(table.index, 0.45))
    bars.stacked_bars(axes, table, looks, "Capacity built, or retired if negative (GW)")
    canvas.key(bars.swatches(looks, table.columns))


def alone(canvas: Canvas, pathway: Pathway) -> None:
    pair = {
        "pathway": _supply(pathway)["capacity_gw"].to_pandas(),
        "alone": _supply(pathway)["alone_capacity_gw"].to_pandas(),
    }
    looks = technology_looks(_supply(pathway))
    names = bars.significant(pd.concat(pair), "the system has no capacity").columns
    (axes,) = canvas.panels(bars.height_for(pair["alone"].index, 0.65))
    totals = pd.concat(pair).sum(axis=1, min_count=1)
    bars.paired_bars(
        axes, {case: table[names] for case, table in pair.items()}, looks, "Capacity (GW)", totals
    )
    canvas.key(bars.swatches(looks, names))


def foresight(canvas: Canvas, pathway: Pathway) -> None:
    data = pathway.data
    if "foresight_capacity_gw" not in data:
        raise OtherDesign("the pathway was planned with no foresight")
    change, looks = (data["foresight_capacity_gw"] - data["capacity_gw"]).to_pandas(), technology_looks(data)
    table = bars.significant(change, "foresight changes no capacity", 1e-4).reindex(
        change.index, fill_value=0
    )
    (axes,) = canvas.panels(bars.height_for(table.index, 0.45))
    bars.stacked_bars(axes, table, looks, "Capacity with foresight, less without (GW)")
    canvas.key(bars.swatches(looks, table.columns))


def costs(canvas: Canvas, pathway: Pathway) -> None:
    data = pathway.data
    looks = {
        "decided": Look("Decided in the year", BLUE),
        "owed": Look("Owed from earlier years", SKY),
        "alone": Look("Planned alone", PALE),
    }
    owed = data["annuities_owed_meur"] + data["retirement_owed_meur"]
    chained = pd.DataFrame({"decided": data["horizon_cost_meur"].to_series(), "owed": owed.to_series()})
    pair = {"pathway": chained, "alone": data["alone_cost_meur"].to_series().to_frame("alone")}
    (axes,) = canvas.panels(bars.height_for(chained.index, 0.65))
    bars.paired_bars(axes, pair, looks, "System cost (M€ a year)", pd.concat(pair).sum(axis=1, min_count=1))
    canvas.key(bars.swatches(looks, list(looks)))


CHARTS = {
    "capacity": Chart(
        "Capacity over time", "Each year starts from the fleet that the one before leaves.", capacity
    ),
    "changes": Chart(
        "Built and retired", "What each year decides, ends of life aside. Figures are net.", changes
    ),
    "alone": Chart(
        "Against each year planned alone", "Alone, a year starts from its own scenario's fleet.", alone
    ),
    "foresight": Chart(
        "What foresight changes",
        "All horizons planned at once, against one by one. Figures are net.",
        foresight,
    ),
    "costs": Chart(
        "What the path costs", "Earlier years leave annuities and retirement costs to pay.", costs
    ),
}
