"""Which keys of a sweep matter most."""

from typing import Any

import numpy as np

from diflexo.report import bars
from diflexo.report.canvas import Canvas, NothingToDraw, OtherDesign, remark
from diflexo.report.colours import BLUE, INK, ORANGE, PALE
from diflexo.report.points import Points, points_of
from diflexo.report.wording import fitted, listed, lower, number
from diflexo.results.studies.sweep import Sweep


def tornado(canvas: Canvas, sweep: Sweep, quantity: str | None = None) -> None:
    points = solved_points(sweep, quantity, "one_at_a_time")
    if np.isnan(base := points.values[0]):
        raise NothingToDraw("the base has no number")
    varied = sweep.data["varied"].to_series()
    changes = (points.values - base)[1:].fillna(0).groupby(varied)
    swings = (changes.max().clip(lower=0) - changes.min().clip(upper=0)).sort_values(ascending=False)
    if not swings.max() > 1e-6 * abs(base):
        raise NothingToDraw("no key changes the result")
    labels = [points.label(key) if key in points.inputs else key for key in swings.index]
    (axes,) = canvas.panels(0.55 * len(swings) + 0.2)
    bars.lay_out(axes, labels, f"Change in {lower(points.heading)}")
    axes.set_yticks(range(len(labels)), [fitted(label, 22, 3) for label in labels])
    for row, key in enumerate(swings.index):
        own = changes.get_group(key)
        if swings[key] <= 1e-4 * swings.max():
            text = "not all solved" if points.values[own.index].hasnans else "no effect"
            axes.annotate(text, (0, row), (4, 0), textcoords="offset points", va="center", size=9.5)
        for point, side, colour in ((own.idxmin(), -1, ORANGE), (own.idxmax(), 1, BLUE)):
            if side * own[point] > 1e-4 * swings.max():
                axes.barh(row, own[point], 0.55, color=colour)
                text = f"{number(own[point], sign='+')}\nat {fitted(points.texts(key)[point], 8, 1)}"
                align: dict[str, Any] = {"ha": "left" if side > 0 else "right", "va": "center", "size": 9.5}
                axes.annotate(text, (own[point], row), (4 * side, 0), textcoords="offset points", **align)
    axes.axvline(0, color=INK, linewidth=1)
    low, high = min(changes.min().min(), 0), max(changes.max().max(), 0)
    axes.set_xlim(low - 0.3 * (high - low), high + 0.3 * (high - low))
    unknown = [points.place(point) for point in points.values.index[points.values.isna()]]
    missing = f". No result at {listed(unknown, most=2)}" if unknown else ""
    remark(axes, f"Base: {number(base)} {points.result_unit}{missing}")


def sensitivity(canvas: Canvas, sweep: Sweep, quantity: str | None = None) -> None:
    points = solved_points(sweep, quantity, "morris", "sobol")
    if "sensitivity" not in sweep.data or points.quantity not in sweep.data["quantity"]:
        raise NothingToDraw("a point has no optimum" if points.failed.any() else "no key changes the result")
    table = sweep.data["sensitivity"].sel(quantity=points.quantity).to_pandas()
    if points.design == "morris":
        shown, label = {"mu_star": "Mean absolute effect"}, f"Effect on {lower(points.heading)}"
    else:
        shown = {"total": "With interactions", "first_order": "Alone"}
        label = f"Share of the variance of {lower(points.subject)} (fraction)"
    table = table.sort_values(next(iter(shown)), ascending=False)
    (axes,) = canvas.panels(0.55 * len(table) + 0.2)
    bars.lay_out(axes, table.index, label)
    axes.set_yticks(range(len(table)), [fitted(points.name(key), 22, 3) for key in table.index])
    for position, ((name, words), colour) in enumerate(zip(shown.items(), (BLUE, PALE), strict=False)):
        rows = np.arange(len(table)) + 0.36 * (position - (len(shown) - 1) / 2)
        axes.barh(
            rows, table[name], 0.34, xerr=table[f"{name}_margin"], color=colour, ecolor=INK, label=words
        )
    canvas.key()


def solved_points(sweep: Sweep, quantity: str | None, *designs: str) -> Points:
    points = points_of(sweep, quantity)
    if designs and points.design not in designs:
        raise OtherDesign(f"it needs the design {' or '.join(designs)}")
    if points.values.isna().all():
        raise NothingToDraw("no point has an optimum" if points.failed.all() else "the quantity is undefined")
    return points
