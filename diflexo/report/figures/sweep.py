"""The figures of a sweep."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from diflexo.report import bars
from diflexo.report.canvas import Canvas, Chart, NothingToDraw, OtherDesign, Thousands, remark
from diflexo.report.colours import BLUE, ORANGE, SERIES, Look, technology_looks
from diflexo.report.figures.sensitivity import sensitivity, solved_points, tornado
from diflexo.report.points import Points
from diflexo.report.roles import home_supply
from diflexo.report.wording import decimals_for, fitted, fixed
from diflexo.results.studies.sweep import Sweep

_MOST_PANELS, _MOST_BARS, _MOST_CELLS_LABELLED = 6, 24, 7


def response(canvas: Canvas, sweep: Sweep, quantity: str | None = None) -> None:
    points = solved_points(sweep, quantity)
    keys = list(points.inputs)
    if len(points.table) < 2:
        raise NothingToDraw("the sweep has only one point")
    if points.design == "grid" and len(keys) == 1 and not points.is_numeric(keys[0]):
        _by_label(canvas, points, keys[0])
        return
    if points.design == "grid" and len(keys) == 2:  # One panel holds it all, with the longer key along it.
        keys = [max(keys, key=lambda key: (points.is_numeric(key), points.texts(key).nunique()))]
    panels = canvas.panels(*[2.5 if len(keys) == 1 else 1.6] * len(keys[:_MOST_PANELS]))
    handles = [line for axes, key in zip(panels, keys, strict=False) for line in _curves(axes, points, key)]
    if len(keys) > _MOST_PANELS:
        remark(panels[0], f"The first {_MOST_PANELS} of {len(keys)} keys")
    canvas.align_ylabels()
    if handles:
        canvas.key(handles)


def heat_map(canvas: Canvas, sweep: Sweep, quantity: str | None = None) -> None:
    points = solved_points(sweep, quantity, "grid")
    if len(points.inputs.columns) < 2 or len(points.table) < 2:
        raise OtherDesign("it needs a grid of two keys or more")
    across, down, *others = sorted(points.inputs, key=lambda key: not points.is_numeric(key))
    shown = pd.Series(True, points.table.index)
    for key in others:
        shown &= points.texts(key) == points.texts(key)[0]
    cells = pd.DataFrame({"x": points.texts(across), "y": points.texts(down), "z": points.values})[shown]
    grid = cells.pivot(index="y", columns="x", values="z").loc[_order(points, down), _order(points, across)]
    if grid.isna().all(axis=None):
        raise NothingToDraw("no point of its slice has a number")

    (axes,) = canvas.panels(min(4.5, max(2.0, 0.45 * len(grid))))
    image = axes.imshow(grid, "cividis", aspect="auto", origin="lower", interpolation="nearest")
    image.set_clim(*_range(grid.to_numpy()))
    for axis, labels, most, width in ((axes.xaxis, grid.columns, 7, 9), (axes.yaxis, grid.index, 10, 14)):
        ticks = np.arange(len(labels))[:: -(-len(labels) // most)]
        axis.set_ticks(ticks, [fitted(label, width) for label in labels[ticks]])
    axes.set(xlabel=fitted(points.label(across), 44), ylabel=fitted(points.label(down), 26))
    axes.grid(False)
    decimals = decimals_for(grid.to_numpy().ravel())
    for (row, column), cell in np.ndenumerate(grid.to_numpy()):
        if np.isnan(cell):
            axes.plot(column, row, "x", color=ORANGE, markeredgewidth=2, label="No optimum, or undefined")
        elif len(grid.columns) <= _MOST_CELLS_LABELLED and len(grid) <= 20:
            ink = "white" if cell < np.mean(image.get_clim()) else "black"
            axes.text(column, row, fixed(cell, decimals), ha="center", va="center", color=ink, size=9)
    bar = canvas.colorbar(image, label=fitted(points.heading, 24, 3), format=Thousands())
    bar.outline.set_visible(False)
    if others:
        remark(axes, "At " + ", ".join(points.assignment(key, 0) for key in others))
    if grid.isna().any(axis=None):
        canvas.key()


def capacity(canvas: Canvas, sweep: Sweep) -> None:
    points = solved_points(sweep, None, "grid")
    if "technology" not in sweep.data.dims:
        raise OtherDesign("the sweep is of one plant")
    if len(points.table) > _MOST_BARS:
        raise OtherDesign(f"it needs a grid of at most {_MOST_BARS} points")
    names = home_supply(sweep.data)
    table = points.table[[f"capacity_gw.{name}" for name in names]].set_axis(names, axis=1)
    table = bars.significant(table, "no point has any capacity").reindex(table.index)
    labels = [", ".join(points.texts(key)[point] for key in points.inputs) for point in table.index]
    looks = technology_looks(sweep.data.sel(technology=names))
    (axes,) = canvas.panels(bars.height_for(labels, 0.32))
    totals = table.sum(axis=1).where(~points.failed)
    bars.stacked_bars(axes, table.set_axis(labels), looks, "Capacity (GW)", totals)
    axes.set_title(fitted(", ".join(map(points.label, points.inputs)), 56, 3), size=9.5)
    canvas.key(bars.swatches(looks, table.columns))


def _by_label(canvas: Canvas, points: Points, key: str) -> None:
    table = pd.DataFrame({"value": points.values}).set_axis(points.texts(key))
    (axes,) = canvas.panels(bars.height_for(table.index, 0.32))
    label = points.heading
    bars.stacked_bars(axes, table, {"value": Look("", BLUE)}, label, totals=table["value"])
    axes.set_title(fitted(points.label(key), 56), size=9.5)


def _curves(axes: Axes, points: Points, key: str) -> list:
    """The quantity against one key. Returns what the legend must explain."""
    order, others = _order(points, key), [other for other in points.inputs if other != key]
    x = points.inputs[key].astype(float) if points.is_numeric(key) else points.texts(key).map(order.index)
    own = pd.Series(True, x.index)
    if points.design == "one_at_a_time":
        own = points.sweep.data["varied"].to_series().isin(["", key])
    groups = {"": x.index[own]}
    if points.design == "grid" and others:
        names = pd.concat(map(points.texts, others), axis=1).agg(", ".join, axis=1)
        groups = {name: x.index[names == name] for name in names.unique()}
    is_named = len(others) == 1 and 1 < len(groups) <= len(SERIES)
    is_joined = points.design in ("grid", "one_at_a_time") and points.is_numeric(key)
    handles = []
    for members, colour, marker in zip(groups.values(), cycle(SERIES), cycle("osD^v<>P")):
        members = x[members].sort_values().index
        look: dict[str, Any] = (
            {"color": colour, "marker": marker} if is_named else {"color": BLUE, "marker": "o"}
        )
        look |= {"linestyle": "-" if is_joined else "", "markersize": 5 if len(x) < 60 else 2.5}
        (line,) = axes.plot(x[members], points.values[members], **look)
        if is_named and points.values[members].notna().any():
            line.set_label(points.assignment(others[0], members[0]))
            handles.append(line)
    if (lost := own & points.failed).any():
        floor: dict[str, Any] = {
            "transform": axes.get_xaxis_transform(),
            "clip_on": False,
            "markeredgewidth": 2,
            "zorder": 3,
        }
        handles += axes.plot(x[lost], 0 * x[lost], "x", color=ORANGE, label="No optimum", **floor)
    if points.is_numeric(key):
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    else:
        ticks = range(0, len(order), -(-len(order) // 8))
        axes.set_xticks(ticks, [fitted(order[tick], 44 // len(ticks), 3) for tick in ticks])
        axes.set_xlim(-0.5, len(order) - 0.5)
    axes.set(xlabel=fitted(points.label(key), 56), ylabel=fitted(points.heading, 24, 3))
    low, high = _range(points.values.to_numpy())
    axes.set_ylim(low - 0.08 * (high - low), high + 0.08 * (high - low))
    return handles


def _order(points: Points, key: str) -> list[str]:
    texts = list(points.texts(key).unique())
    return sorted(texts, key=float) if points.is_numeric(key) else texts


def _range(values: np.ndarray) -> tuple[float, float]:
    """Never so narrow that the solver's tolerance would look like a response."""
    low, high = np.nanmin(values), np.nanmax(values)
    margin = max(max(1e-3 * max(abs(low), abs(high)), 1e-3) - (high - low), 0) / 2
    return low - margin, high + margin


CHARTS = {
    "response": Chart("Response", "Each marker is one point of the sweep.", response),
    "heat-map": Chart("Heat map", "Each cell is one point of the grid.", heat_map),
    "tornado": Chart(
        "What matters most",
        "The furthest that each key moves the result, and the value at which it does.",
        tornado,
    ),
    "sensitivity": Chart("Sensitivity indices", "The lines are 95% confidence intervals.", sensitivity),
    "capacity": Chart("Capacity at each point", "The least-cost fleet, existing plants included.", capacity),
}
