"""The multifrontal Cholesky factorisation, of eight stretches at once.

A front is a lower triangle, stored row by row. Its pivots' columns are then copied into the factor, also row
by row, with the inverse of each diagonal. The rest is its update, which its parent adds to itself.
"""

import numpy as np

from diflexo.solve.banded.compiled import inlined, kernel
from diflexo.solve.banded.fronts import Columns, Fronts, Places
from diflexo.solve.banded.lanes import add, larger, load, prefetch, repeat, root, store
from diflexo.solve.banded.substitution import AHEAD

LOST_IN_ROUNDING = 1e-15
"""A pivot is raised by this share of its first value, since what is left below that is rounding alone."""
_PANEL = 4
"""Pivots are taken this many at a time, as `_update` works on as many rows."""


@kernel
def factorise(
    fronts: Fronts,
    thin: Columns,
    thin_places: Places,
    theta: np.ndarray,
    dense: Columns,
    dense_places: Places,
    regularisation: float,
    diagonal: np.ndarray,
    factor: np.ndarray,
    stack: np.ndarray,
) -> None:
    """Of [[thin @ theta @ thin.T, dense.T], [dense, 0]]. The last front is only assembled, on the stack."""
    stored = pivot = 0
    for front in range(len(fronts.size)):
        size, pivots, base = fronts.size[front], fronts.pivots[front], fronts.stack_starts[front]
        for at in range(base, _row(base, size)):
            store(stack, at, repeat(0.0))

        places = thin_places.places
        for column in range(thin_places.front_starts[front], thin_places.front_starts[front + 1]):
            for i in range(thin.starts[column], thin.starts[column + 1]):
                prefetch(thin.values, i + AHEAD)
                row, scaled = _row(base, places[i]), load(theta, column) * load(thin.values, i)
                add(diagonal, thin.rows[i], scaled * load(thin.values, i))
                for j in range(thin.starts[column], i + 1):
                    add(stack, row + places[j], scaled * load(thin.values, j))
        for j in range(pivots):
            for i in range(dense.starts[pivot + j], dense.starts[pivot + j + 1]):
                add(stack, _row(base, dense_places.places[i]) + j, load(dense.values, i))
        for child in fronts.children[fronts.child_starts[front] : fronts.child_starts[front + 1]]:
            _extend_add(fronts, child, stack, base)
        if front == len(fronts.size) - 1:
            return

        for first in range(0, pivots + _PANEL, _PANEL):
            # After the last panel comes the update, which is all the columns that are left.
            start, stop = min(first, pivots), min(first + _PANEL, pivots) if first < pivots else size
            if start:
                _update(stack, base, size, start, stop)
            if start < pivots:
                _eliminate(stack, base, size, start, stop, regularisation, diagonal, pivot)
        for i in range(size):
            for at in range(_row(base, i), _row(base, i) + min(i + 1, pivots)):
                prefetch(factor, stored + AHEAD)
                store(factor, stored, load(stack, at))
                stored += 1
        pivot += pivots


@inlined
def _row(base: int, row: int) -> np.int64:
    """Where a row of a front starts."""
    return base + (np.int64(row) * (np.int64(row) + 1) >> 1)


@inlined
def _extend_add(fronts: Fronts, child: int, stack: np.ndarray, base: int) -> None:
    places, pivots = fronts.places[fronts.row_starts[child] :], fronts.pivots[child]
    for i in range(pivots, fronts.size[child]):
        source, target = _row(fronts.stack_starts[child], i), _row(base, places[i])
        for j in range(pivots, i + 1):
            add(stack, target + places[np.uint64(j)], load(stack, source + j))


@inlined
def _update(stack: np.ndarray, base: int, size: int, start: int, stop: int) -> None:
    """Subtract the pivots before `start` from the columns up to `stop`, in blocks of four rows by two."""
    last = size - 1
    for i in range(start, size, 4):
        a, b = _row(base, i), _row(base, min(i + 1, last))
        c, d = _row(base, min(i + 2, last)), _row(base, min(i + 3, last))
        for j in range(start, min(i + 4, stop), 2):
            left, right = _row(base, j), _row(base, min(j + 1, last))
            a0 = a1 = b0 = b1 = c0 = c1 = d0 = d1 = repeat(0.0)
            for k in range(start):
                u, v = load(stack, left + k), load(stack, right + k)
                a0, a1 = a0 - load(stack, a + k) * u, a1 - load(stack, a + k) * v
                b0, b1 = b0 - load(stack, b + k) * u, b1 - load(stack, b + k) * v
                c0, c1 = c0 - load(stack, c + k) * u, c1 - load(stack, c + k) * v
                d0, d1 = d0 - load(stack, d + k) * u, d1 - load(stack, d + k) * v
            _add_pair(stack, a + j, min(i + 1, stop) - j, a0, a1)
            if i + 1 < size:
                _add_pair(stack, b + j, min(i + 2, stop) - j, b0, b1)
            if i + 2 < size:
                _add_pair(stack, c + j, min(i + 3, stop) - j, c0, c1)
            if i + 3 < size:
                _add_pair(stack, d + j, min(i + 4, stop) - j, d0, d1)


@inlined
def _add_pair(stack: np.ndarray, at: int, room: int, first: float, second: float) -> None:
    if room > 0:
        add(stack, at, first)
    if room > 1:
        add(stack, at + 1, second)


@inlined
def _eliminate(
    stack: np.ndarray,
    base: int,
    size: int,
    start: int,
    stop: int,
    regularisation: float,
    diagonal: np.ndarray,
    first_pivot: int,
) -> None:
    """Finish the columns of one panel."""
    for j in range(start, stop):
        own, inverse = _row(base, j), repeat(0.0)
        for i in range(j, size):
            row = _row(base, i)
            value = load(stack, row + j)
            for k in range(start, j):
                value -= load(stack, row + k) * load(stack, own + k)
            if i == j:
                floor = regularisation + LOST_IN_ROUNDING * load(diagonal, first_pivot + j)
                inverse = 1.0 / root(larger(value, 0.0 - value) + floor)
                store(stack, row + j, inverse)
            else:
                store(stack, row + j, value * inverse)
