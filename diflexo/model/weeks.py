"""Choose a few real weeks to stand for a year, and weigh them.

The choice rests on the series alone. A system with storage and one without, or the points of a sweep, are
then compared in the same weeks.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.optimize import lsq_linear

# Net demand is what is left once wind and sun supply this share of demand, in equal parts.
_WEATHER_SHARE = 0.4
# With fewer weeks than this, a second extreme would leave too few for the ordinary ones.
_LEAST_FOR_TWO_EXTREMES = 6
# How much net demand counts in telling weeks apart, and demand in weighing them, against any other column.
_EMPHASIS = 3
# How much matching the yearly means counts, against keeping each week's weight at its cluster's size.
_MATCHING = 30
_LEAST_WEEKS = 0.25


def choose_weeks(zones: Sequence[pd.DataFrame], week_rows: int, count: int) -> dict[int, float]:
    """The first row of each chosen week, in order, with the number of weeks that it stands for.

    `zones` holds each zone's series, with the home zone first. The weeks of the peaks stand for themselves.
    Ward's method groups the others by their duration curves, and the most central week stands for its group.
    """
    rows = len(zones[0])
    # A last week, which overlaps the one before, stands for the days left over. The peak may be among them.
    firsts = np.unique(np.append(np.arange(0, rows - week_rows + 1, week_rows), rows - week_rows))
    sizes = np.diff(firsts, prepend=-week_rows) / week_rows
    net_demand = np.sum([_net_demand(zone) for zone in zones], axis=0)
    columns, emphasis = _columns(zones, net_demand)
    by_week = columns[firsts[:, None] + np.arange(week_rows)]

    peaks = [zones[0].get("demand_mw", net_demand), net_demand][: 1 + (count >= _LEAST_FOR_TWO_EXTREMES)]
    extremes = sorted({int(np.searchsorted(firsts + week_rows, np.argmax(p), side="right")) for p in peaks})
    others = np.setdiff1d(np.arange(len(firsts)), extremes)
    curves = (np.sort(by_week[others], axis=1) * emphasis).reshape(len(others), -1)
    groups = cut_tree(linkage(curves, "ward"), count - len(extremes)).ravel()

    weights = {}
    for group in np.unique(groups):
        members = curves[groups == group]
        central = np.square(members - members.mean(axis=0)).sum(axis=1).argmin()
        weights[others[groups == group][central]] = sizes[others[groups == group]].sum()
    # The weights then shift a little, so that the weeks give the year's demand, wind, sun and water.
    errors = (by_week.mean(axis=1) - columns.mean(axis=0)) * emphasis
    fitted = _matched(
        np.array(list(weights.values())), errors[list(weights)], sizes[extremes] @ errors[extremes]
    )
    chosen = dict(zip([*weights, *extremes], [*fitted, *sizes[extremes]], strict=True))
    return {int(firsts[week]): float(chosen[week]) for week in sorted(chosen)}


def _net_demand(table: pd.DataFrame) -> np.ndarray:
    demand = table["demand_mw"].to_numpy() if "demand_mw" in table else np.zeros(len(table))
    names = [
        name for name in table if name.endswith("_cf") and any(w in name for w in ("wind", "solar", "pv"))
    ]
    shapes = [table[name].to_numpy() / table[name].mean() for name in names if table[name].any()]
    return demand - _WEATHER_SHARE * demand.mean() * np.mean(shapes, axis=0) if shapes else demand


def _columns(zones: Sequence[pd.DataFrame], net_demand: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every column that varies, in standard deviations, and how much each counts."""
    found = [(net_demand, float(_EMPHASIS))]
    for number, table in enumerate(zones):
        # The other zones together count as much as the home zone.
        share = 1 / np.sqrt(len(zones) - 1) if number else 1
        found += [
            (table[n].to_numpy(), share * (_EMPHASIS if n == "demand_mw" else 1)) for n in sorted(table)
        ]
    scaled = [(values / values.std() if np.ptp(values) else 0 * values, weight) for values, weight in found]
    return np.column_stack([values for values, _ in scaled]), np.array([weight for _, weight in scaled])


def _matched(weights: np.ndarray, errors: np.ndarray, fixed_error: np.ndarray) -> np.ndarray:
    """Weights near these and with the same sum, under which the weeks' errors on each mean nearly cancel."""
    total = weights.sum()
    near = np.diag(1 / np.sqrt(weights * total))
    matrix = np.vstack([near, _MATCHING * errors.T / total, np.full(len(weights), 1e4 / total)])
    target = np.r_[near @ weights, -_MATCHING * fixed_error / total, 1e4]
    fitted = lsq_linear(matrix, target, (np.minimum(_LEAST_WEEKS, weights), np.inf), method="bvls").x
    return fitted * total / fitted.sum()
