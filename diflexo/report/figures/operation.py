"""A run, step by step: dispatch, prices and the use of storage."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D

from diflexo.analysis.prices import hourly_prices
from diflexo.report import bars
from diflexo.report.canvas import Canvas, NothingToDraw, remark
from diflexo.report.colours import BLUE, INK, MUTED, ORANGE, SKY, Look, series_looks, technology_looks
from diflexo.report.weeks import Week, WeekChoice, cut_week, local_edges, step_ends, week_numbers
from diflexo.report.wording import number
from diflexo.results.result import Result, json_attribute
from diflexo.results.units import negligible_gw

_STACKING = ("generator", "lake", "renewable", "converter", "other", "market", "storage", "dsm")
# Keys that no technology can have, since its name is text.
LOST_LOAD, CURTAILED, IMPORTS = range(3)
EXTRAS: dict[Any, Look] = {
    LOST_LOAD: Look("Lost load", "#E00000", "xxxx"),
    CURTAILED: Look("Curtailed", "#DFE3E8"),
    IMPORTS: Look("Net imports", "#8A949E", "---"),
}
_SPIKE_SHARE_OF_TIME = 0.01


def stores_of(data: xr.Dataset) -> np.ndarray:
    return data.technology[(data.kind == "storage") & (data.capacity_gw > negligible_gw(data))].to_numpy()


def stacked_flows(data: xr.Dataset) -> pd.DataFrame:
    """GW by step, from the bottom of a stack up. The columns are technologies and the keys of `EXTRAS`."""
    places = data.kind.to_series().map(lambda kind: (*_STACKING, kind).index(kind))
    flows = data.net_output_gw.T.to_pandas()[places.sort_values(kind="stable").index]
    for key, gw in {
        IMPORTS: data.get("net_imports_gw", 0 * data.demand_gw),
        LOST_LOAD: data.lost_load_gw,
        CURTAILED: data.curtailment_gw.sum("technology"),
    }.items():
        flows[key] = gw.to_numpy()
    return flows


def tightest_week(data: xr.Dataset, timezone: str) -> int:
    """That in which demand most exceeds wind and PV."""
    variable_gw = (data.output_gw + data.curtailment_gw).where(data.kind == "renewable").sum("technology")
    return int(week_numbers(data, timezone)[np.argmax((data.demand_gw - variable_gw).to_numpy())])


def dispatch(canvas: Canvas, result: Result, week: WeekChoice = None) -> None:
    data, looks = result.data, technology_looks(result.data)
    timezone = json_attribute(result, "series")["timezone"]
    week = tightest_week(data, timezone) if week is None else week
    span, stores = cut_week(data, timezone, week), stores_of(data)
    power, *level, price = canvas.panels(2.5, *[1.1] * bool(len(stores)), 1.1, sharex=True)

    flows = stacked_flows(span.data)
    flows = flows[bars.significant(flows, "nothing runs in those days", negligible_gw(data)).columns]
    _stack(power, span, flows, looks | EXTRAS)
    span.line(power, span.data.demand_gw, color="white", linewidth=2.4)
    span.line(power, span.data.demand_gw, color=INK, linewidth=1.2)
    power.set_ylabel("Power (GW)")
    for axes in level:
        _stack(axes, span, span.data.level_gwh.T.to_pandas()[stores], looks)
        axes.set_ylabel("Stored (GWh)")
    span.line(price, span.data.energy_price_eur_per_mwh, color=INK, linewidth=1.2)
    price.set_ylabel("Price (€/MWh)")
    show_zero(price)
    span.label(price)
    canvas.align_ylabels()
    names = list(dict.fromkeys([*flows.columns, *stores]))
    canvas.key([*bars.swatches(looks | EXTRAS, names), Line2D([], [], color=INK, label="Demand")])


def price_duration(canvas: Canvas, result: Result) -> None:
    duration_curves(canvas, {"": result.data})


def duration_curves(canvas: Canvas, runs: Mapping[str, xr.Dataset]) -> None:
    """The energy prices of each run, from highest to lowest."""
    (axes,) = canvas.panels(2.4)
    top, looks = price_ceiling(list(runs.values())), series_looks(runs)
    lowest, highest, hours_above = 0.0, 0.0, 0.0
    for name, data in runs.items():
        prices, hours = data.energy_price_eur_per_mwh.to_numpy(), data.weight_hours.to_numpy()
        order, mean = np.argsort(-prices), np.average(prices, weights=hours)
        label = f"{f'{name}: mean' if name else 'Mean,'} {number(round(mean, 2))} €/MWh"
        edges, steps = np.append(0, hours[order].cumsum()), np.append(prices[order], prices.min())
        style: dict[str, Any] = {"color": looks[name].colour, "linestyle": "--" if looks[name].hatch else "-"}
        axes.plot(edges, steps, drawstyle="steps-post", label=label if name else None, **style)
        if not name:
            axes.axhline(mean, color=MUTED, linestyle="--", linewidth=1, label=label)
        lowest, highest = min(lowest, prices.min()), max(highest, prices.max())
        hours_above = max(hours_above, hours[prices > top].sum())
    axes.set(xlabel="Time at or above the price (hours a year)", ylabel="Energy price (€/MWh)")
    axes.margins(x=0.01)
    show_zero(axes)
    if top < highest:
        axes.set_ylim(lowest - 0.04 * top, top)
        at_most = "at most " if len(runs) > 1 else ""
        remark(axes, f"Off the scale: {at_most}{number(hours_above, 2)} h, up to {number(highest)} €/MWh")
    canvas.key()


def price_boxes(canvas: Canvas, runs: Mapping[str, xr.Dataset]) -> None:
    """A box plot of the energy price of each run."""
    table = pd.DataFrame(
        {name: hourly_prices(data.sel(market=["energy"])).loc["energy"] for name, data in runs.items()}
    ).T
    (axes,) = canvas.panels(max(bars.height_for(table.index, 0.35), 1.3))
    boxes = axes.bxp(
        table.rename(columns={"min": "whislo", "median": "med", "max": "whishi"}).to_dict("records"),
        range(len(table)),
        widths=0.5,
        orientation="horizontal",
        patch_artist=True,
        showfliers=False,
        showmeans=True,
        boxprops={"facecolor": SKY},
        medianprops={"color": INK, "linewidth": 2},
        meanprops={"marker": "D", "markerfacecolor": "white", "markeredgecolor": INK},
    )
    bars.lay_out(axes, table.index, "Energy price (€/MWh)")
    low, high = min(table["min"].min(), 0), max(table["max"].max(), 1)
    if (top := price_ceiling(list(runs.values()))) < high:
        highest = table["max"][table["max"] > top].nlargest(4)
        remark(
            axes, "Off the scale, up to: " + ", ".join(f"{name} {number(x)}" for name, x in highest.items())
        )
        high = top
    axes.set_xlim(low - 0.03 * (high - low), high + 0.05 * (high - low))
    parts = {"Half of the time": "boxes", "Median": "medians", "Mean": "means"}
    for label, part in parts.items():
        boxes[part][0].set_label(label)
    canvas.key([boxes[part][0] for part in parts.values()])


def storage_map(canvas: Canvas, result: Result) -> None:
    data = result.data
    if not len(stores := stores_of(data)):
        raise NothingToDraw("the system has no storage")
    net_gw = data.net_output_gw.sel(technology=stores).sum("technology").to_numpy()
    if (most_gw := abs(net_gw).max()) <= negligible_gw(data):
        raise NothingToDraw("storage never charges or discharges")
    edges = local_edges(data, json_attribute(result, "series")["timezone"])
    # Sampling finely serves steps of any length, and days of 23 or 25 hours.
    clock = pd.date_range(edges[0], edges[-1], freq="5min", inclusive="left")
    steps = edges.searchsorted(clock, side="right") - 1
    # The time between representative weeks stays blank.
    samples = pd.Series(net_gw[steps]).where(clock < step_ends(data, str(edges.tz))[steps])
    grid = samples.groupby([clock.hour, clock.tz_localize(None).normalize()]).mean().unstack()
    grid, days = grid.reindex(range(24)), grid.columns

    (axes,) = canvas.panels(2.6)
    shades = LinearSegmentedColormap.from_list("flow", [BLUE, "#F7F7F7", ORANGE])
    extent = (-0.5, len(days) - 0.5, 0, 24)
    image = axes.imshow(grid, shades, aspect="auto", origin="lower", extent=extent, interpolation="nearest")
    image.set_clim(-most_gw, most_gw)
    ticks = np.flatnonzero(days.day == 1) if len(days) > 92 else np.arange(len(days))
    ticks = ticks[:: -(-len(ticks) // 6)]
    axes.set_xticks(ticks, [f"{day.day} {day:%b}" for day in days[ticks]])
    axes.set(xlabel=f"Day, from {days[0]:%Y-%m-%d}", ylabel=f"Hour ({edges.tz} time)", yticks=range(0, 25, 6))
    axes.grid(False)
    canvas.colorbar(image, label="Discharge less charge (GW)").outline.set_visible(False)


def price_ceiling(datasets: list[xr.Dataset]) -> float:
    """A top for the price axis, below the rare spikes that would flatten all the rest."""
    prices = [data.energy_price_eur_per_mwh for data in datasets]
    usual = max(float(price.quantile(1 - _SPIKE_SHARE_OF_TIME)) for price in prices)
    return 1.5 * usual if usual > 0 and max(float(price.max()) for price in prices) > 4 * usual else np.inf


def show_zero(axes: Axes) -> None:
    """Without it, the solver's last digits on a flat line would fill the panel."""
    axes.update_datalim([(0, 0), (0, max(1.08 * axes.dataLim.y1, 1e-2))], updatex=False)
    axes.autoscale_view(scalex=False)


def _stack(axes: Axes, span: Week, flows: pd.DataFrame, looks: Mapping) -> None:
    for part in (flows.clip(lower=0), flows.clip(upper=0)):
        tops = part.cumsum(axis=1)
        for name in part.columns[part.any()]:
            span.band(axes, tops[name] - part[name], tops[name], **bars.paint(looks[name]))
    axes.axhline(0, color=MUTED, linewidth=0.8)
