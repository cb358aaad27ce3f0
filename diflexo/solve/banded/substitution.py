"""Solve with the Cholesky factor, for eight stretches at once. The factor is read once, from end to end."""

import numpy as np

from diflexo.solve.banded.compiled import kernel
from diflexo.solve.banded.fronts import Fronts
from diflexo.solve.banded.lanes import add, load, prefetch, store

AHEAD = 48
"""How far ahead memory is asked for. The processor's own guess stops at each page, which is 64 entries."""


@kernel
def forward(fronts: Fronts, factor: np.ndarray, y: np.ndarray) -> None:
    """Replace y by the solution of L v = y. The joints are left with what remains of their equations."""
    at = pivot = 0
    for front in range(len(fronts.size) - 1):
        pivots, rows = fronts.pivots[front], fronts.rows[fronts.row_starts[front] :]
        for i in range(fronts.size[front]):
            value = load(y, rows[i])
            for j in range(pivot, pivot + min(i, pivots)):
                prefetch(factor, at + AHEAD)
                value -= load(factor, at) * load(y, j)
                at += 1
            if i < pivots:
                value *= load(factor, at)
                at += 1
            store(y, rows[i], value)
        pivot += pivots


@kernel
def backward(fronts: Fronts, factor: np.ndarray, entries: int, y: np.ndarray) -> None:
    """Replace y by the solution of L.T v = y. The joints already hold theirs."""
    at, pivot = entries - 1, fronts.pivots[:-1].sum()
    for front in range(len(fronts.size) - 2, -1, -1):
        pivots, rows = fronts.pivots[front], fronts.rows[fronts.row_starts[front] :]
        pivot -= pivots
        for i in range(fronts.size[front] - 1, -1, -1):
            value = load(y, rows[np.uint64(i)])
            if i < pivots:
                value *= load(factor, at)
                store(y, pivot + i, value)
                at -= 1
            value = 0.0 - value
            for j in range(pivot + min(i, pivots) - 1, pivot - 1, -1):
                prefetch(factor, at - AHEAD)
                add(y, j, load(factor, at) * value)
                at -= 1
