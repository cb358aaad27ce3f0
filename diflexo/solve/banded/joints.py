"""What is left once the stretches' inner rows are eliminated: the joints, and the dense columns.

This is the frontal method, on dense blocks. The stretches' Schur complements are added in turn, and a joint
is eliminated once its last stretch is in. The border that remains is indefinite, so it needs pivoting.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import blas, lapack

from diflexo.solve.banded.cholesky import LOST_IN_ROUNDING
from diflexo.solve.banded.compiled import kernel
from diflexo.solve.banded.lanes import WIDTH


@dataclass
class _Front:
    pivots: np.ndarray
    rest: np.ndarray
    stretch_places: np.ndarray
    """The place in this front of each of its stretch's slots, or -1."""
    carried_places: np.ndarray
    """Likewise for the `rest` of the front before."""
    square: np.ndarray = field(init=False)
    below: np.ndarray = field(init=False)


class Joints:
    def __init__(self, slots: np.ndarray, in_border: np.ndarray) -> None:
        """`slots` holds the joint in each slot of each stretch, or -1."""
        last = np.zeros(len(in_border), int)
        for stretch, joints in enumerate(slots):
            last[joints[joints >= 0]] = stretch
        last[in_border] = len(slots)

        self._fronts: list[_Front] = []
        carried, place = np.zeros(0, int), np.full(len(in_border) + 1, -1)
        for stretch, joints in enumerate(slots):
            rows = np.union1d(carried, joints[joints >= 0])
            pivots, rest = rows[last[rows] == stretch], rows[last[rows] > stretch]
            place[np.r_[pivots, rest]] = np.arange(len(rows))
            self._fronts.append(_Front(pivots, rest, place[joints], place[carried]))
            carried = rest
        self._border = carried

    def factorise(self, complements: np.ndarray, shift: np.ndarray, diagonal: np.ndarray) -> None:
        """`complements` holds each group's last front. `shift` is added to the diagonal."""
        floor, update = shift + LOST_IN_ROUNDING * diagonal, np.zeros((0, 0), order="F")
        for stretch, front in enumerate(self._fronts):
            count = len(front.pivots)
            matrix = np.zeros(2 * [count + len(front.rest)], order="F")
            group, lane = divmod(stretch, WIDTH)
            _assemble(
                matrix.T, complements[group, lane:], front.stretch_places, update.T, front.carried_places
            )
            update = np.asfortranarray(matrix[count:, count:])
            if count:
                front.square = _cholesky(matrix[:count, :count], floor[front.pivots])
                front.below = matrix[count:, :count]
            if count and len(front.rest):
                front.below = blas.dtrsm(1, front.square, front.below, side=1, lower=1, trans_a=1)
                update = blas.dsyrk(-1, front.below, beta=1, c=update, lower=1, overwrite_c=1)

        if len(self._border):
            border = np.tril(update) + np.tril(update, -1).T + np.diag(shift[self._border])
            self._scale = 1 / np.sqrt(abs(border.diagonal()))
            self._border_factor = lapack.dgetrf(border * np.outer(self._scale, self._scale))[:2]

    def solve(self, y: np.ndarray) -> None:
        """Replace the right-hand side by the solution."""
        fronts = [front for front in self._fronts if len(front.pivots)]
        for front in fronts:
            y[front.pivots] = part = blas.dtrsv(front.square, y[front.pivots], lower=1)
            y[front.rest] -= front.below @ part
        if len(self._border):
            y[self._border] = (
                self._scale * lapack.dgetrs(*self._border_factor, self._scale * y[self._border])[0]
            )
        for front in reversed(fronts):
            part = y[front.pivots] - y[front.rest] @ front.below
            y[front.pivots] = blas.dtrsv(front.square, part, lower=1, trans=1)


def _cholesky(matrix: np.ndarray, floor: np.ndarray) -> np.ndarray:
    """LAPACK's factor. If rounding has left a pivot below zero, the slower one that takes its size."""
    factor, failed = lapack.dpotrf(matrix + np.diag(floor), lower=1)
    if failed:
        factor = np.array(matrix, order="F")
        _guarded_cholesky(factor.T, floor)
    return factor


@kernel
def _guarded_cholesky(upper: np.ndarray, floor: np.ndarray) -> None:
    for k in range(len(floor)):
        pivot = upper[k, k] = np.sqrt(abs(upper[k, k]) + floor[k])
        for j in range(k + 1, len(floor)):
            upper[k, j] /= pivot
        for i in range(k + 1, len(floor)):
            for j in range(i, len(floor)):
                upper[i, j] -= upper[k, i] * upper[k, j]


@kernel
def _assemble(
    upper: np.ndarray, lanes: np.ndarray, places: np.ndarray, update: np.ndarray, update_places: np.ndarray
) -> None:
    """Add the first lane of a packed triangle, and an upper triangle."""
    for i, row in enumerate(places):
        for j in range(i + 1 if row >= 0 else 0):
            if places[j] >= 0:
                upper[min(row, places[j]), max(row, places[j])] += lanes[WIDTH * (i * (i + 1) // 2 + j)]
    for i, row in enumerate(update_places):
        for j in range(i, len(update_places)):
            upper[min(row, update_places[j]), max(row, update_places[j])] += update[i, j]
