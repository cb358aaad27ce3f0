"""The cheapest path of the level by dynamic programming with no grid.

The least cost of reaching each level is piecewise linear, so it is carried exactly, as its corners. A step
either raises the level or lowers it, so no path overlaps. Long runs of equal negative prices, which take a
mixed-integer solver minutes, cost no more here than any other step.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

_PRECISION = 1e-7
_PAIRS = np.array(list(combinations(range(5), 2))).T
Curve = tuple[np.ndarray, np.ndarray]
"""Levels in rising order, and the cost at each."""


@dataclass(frozen=True)
class Step:
    kept: float
    """The share of the level that is left after self-discharge."""
    rise: float
    rise_cost: float
    """Charging raises the level by up to `rise`, at this cost a unit."""
    fall: float
    fall_gain: float
    """Discharging lowers it by up to `fall`, and earns this a unit."""
    lowest: float
    highest: float


def cheapest_path(opening: Curve, steps: list[Step], closing_cost: float) -> tuple[np.ndarray, float]:
    """The level before the first step and after each, and the cost. The last level costs so much a unit."""
    curves, spent = _forward(opening, steps)
    totals = curves[-1][1] + closing_cost * curves[-1][0]
    return _backward(curves, steps, curves[-1][0][totals.argmin()]), spent + float(totals.min())


def cheapest_cycle(steps: list[Step]) -> tuple[np.ndarray, float]:
    """Likewise for a period that wraps around, with a lower bound in place of the cost.

    No cycle costs less than a second lap adds to the cost of its level. The path meets that bound if the
    store forgets its opening level within a lap, as it does in all but the shortest periods.
    """
    first_lap = _forward((np.array([steps[-1].lowest, steps[-1].highest]), np.zeros(2)), steps)[0][-1]
    curves, spent = _forward(first_lap, steps)
    levels = np.union1d(first_lap[0], curves[-1][0])
    added = np.interp(levels, *curves[-1]) - np.interp(levels, *first_lap)
    opening = _backward(curves, steps, levels[added.argmin()])[0]
    return _backward(curves, steps, opening), spent + float(added.min())


def _forward(opening: Curve, steps: list[Step]) -> tuple[list[Curve], float]:
    """The curve after each step, less a running total that would otherwise swamp its digits."""
    curves, spent = [opening], 0.0
    for step in steps:
        levels, costs = _advance(curves[-1], step)
        curves.append((levels, costs - costs[0]))
        spent += costs[0]
    return curves, spent


def _backward(curves: list[Curve], steps: list[Step], closing: float) -> np.ndarray:
    path = [closing]
    for (levels, costs), step in zip(curves[-2::-1], steps[::-1], strict=True):
        levels = step.kept * levels
        origins = np.clip(np.append(levels, path[-1]), path[-1] - step.rise, path[-1] + step.fall)
        origins = np.clip(origins, levels[0], levels[-1])
        change = path[-1] - origins
        reached = np.interp(origins, levels, costs) + change * np.where(
            change > 0, step.rise_cost, step.fall_gain
        )
        path.append(origins[reached.argmin()] / step.kept)
    return np.array(path[::-1])


def _advance(curve: Curve, step: Step) -> Curve:
    """Between two edges, the cost of arriving is the least of five lines."""
    levels, costs = step.kept * curve[0], curve[1]
    edges = np.concatenate([levels - step.fall, levels, levels + step.rise])
    edges = np.unique(edges.clip(step.lowest, step.highest))
    ends = np.array([edges[:-1], edges[1:]] if len(edges) > 1 else [edges, edges])
    middles, slack = (ends[0] + ends[1]) / 2, 1e-12 * step.highest

    lines = np.empty((5, *ends.shape))
    # Stay, or move at full power.
    for n, (change, rate) in enumerate([(0, 0), (step.rise, step.rise_cost), (-step.fall, step.fall_gain)]):
        lines[n] = np.interp(ends - change, levels, costs) + change * rate
        lines[n][:, (middles - change < levels[0] - slack) | (middles - change > levels[-1] + slack)] = np.nan
    # Or start from a corner that is within reach.
    for n, (below, above, rate) in enumerate(
        [(step.rise, 0, step.rise_cost), (0, step.fall, step.fall_gain)], 3
    ):
        first = np.searchsorted(levels, middles - below - slack)
        stop = np.searchsorted(levels, middles + above + slack)
        least = np.minimum.reduceat(np.append(costs - rate * levels, 0), np.ravel([first, stop], "F"))[::2]
        lines[n] = np.where(first < stop, least, np.nan) + rate * ends

    apart = lines[_PAIRS[0]] - lines[_PAIRS[1]]
    pair, cell = np.nonzero(apart[:, 0] * apart[:, 1] < 0)
    share = apart[pair, 0, cell] / (apart[pair, 0, cell] - apart[pair, 1, cell])
    # The candidate corners: where each cell starts, where two lines cross, and where the last cell ends.
    cell = np.concatenate([np.arange(len(middles)), cell, [-1]])
    share = np.concatenate([np.zeros(len(middles)), share, [1]])
    corners = ends[0, cell] * (1 - share) + ends[1, cell] * share
    least = np.fmin.reduce(lines[:, 0, cell] * (1 - share) + lines[:, 1, cell] * share)
    order = corners.argsort()
    return _true_corners(corners[order], least[order], _PRECISION * step.highest)


def _true_corners(levels: np.ndarray, costs: np.ndarray, nearest: float) -> Curve:
    keep = np.ones(len(levels), bool)
    keep[1:] = levels[1:] - levels[:-1] > nearest
    if keep.sum() == 1:
        return levels[:1], costs[:1]
    keep[np.flatnonzero(keep)[-1]], keep[-1] = False, True
    levels, costs = levels[keep], costs[keep]
    slopes = (costs[1:] - costs[:-1]) / (levels[1:] - levels[:-1])
    keep = np.ones(len(levels), bool)
    keep[1:-1] = abs(slopes[1:] - slopes[:-1]) > _PRECISION * abs(slopes).max()
    return levels[keep], costs[keep]
