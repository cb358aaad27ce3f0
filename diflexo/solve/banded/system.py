"""The matrix as stretches with joints between them: products with it, and the normal equations."""

from collections.abc import Callable, Sequence
from queue import SimpleQueue
from typing import Any

import numpy as np

from diflexo.solve.banded import cholesky, substitution
from diflexo.solve.banded.analysis import analyse
from diflexo.solve.banded.compiled import Workers, inlined, kernel
from diflexo.solve.banded.fronts import Columns, Index
from diflexo.solve.banded.joints import Joints
from diflexo.solve.banded.lanes import WIDTH, add, load, prefetch, repeat, zeros
from diflexo.solve.banded.standard_form import StandardForm
from diflexo.solve.banded.stretches import Stretches, cut
from diflexo.solve.banded.substitution import AHEAD

_REPORTS = 8
"""The most sums or maxima that a kernel may report."""


class BandedSystem:
    """Vectors are laid out for the kernels: group after group of eight stretches, with zeros in empty slots.

    A column vector ends with the dense columns. A row vector ends with one entry for each of those, and then
    the joints. To the kernels the dense columns are one more group, whose matrix is the identity onto those
    entries. `finish_product` and `start_transposed` do the rest of their work, and that of the joints.
    """

    def __init__(self, form: StandardForm, workers: Workers) -> None:
        self._workers = workers
        stretches = cut(form)
        self._analysis = analysis = analyse(stretches)
        self._groups = len(analysis.thin)
        self._place_vectors(form, stretches)
        self._diagonal = self.row_vector()
        self._factor = zeros(self._groups, WIDTH * analysis.factor_size)
        self._complements = zeros(self._groups, WIDTH * analysis.complement_size)
        self._stacks: SimpleQueue[np.ndarray] = SimpleQueue()
        for _ in range(min(workers.count, self._groups)):
            self._stacks.put(zeros(WIDTH * analysis.stack_size))

    def _place_vectors(self, form: StandardForm, stretches: Stretches) -> None:
        def places(stretch: np.ndarray, slot: np.ndarray, slots: int) -> np.ndarray:
            return (stretch // WIDTH * slots + slot) * WIDTH + stretch % WIDTH

        row_rank, column_rank = self._analysis.row_rank, self._analysis.column_rank
        height, width, count = len(row_rank), len(column_rank), int(form.dense_columns.sum())
        padded = -(-count // WIDTH) * WIDTH
        self._column_parts = [*_parts(self._groups, WIDTH * width), slice(self._groups * WIDTH * width, None)]
        self._row_parts = [*_parts(self._groups, WIDTH * height), slice(self._groups * WIDTH * height, None)]
        self._top = self._row_parts[-1].start
        self._column_length = self._column_parts[-1].start + padded
        self._unknowns = slice(self._top, self._top + padded)
        slots = np.arange(padded // WIDTH + 1, dtype=Index)
        self._matrices = [*self._analysis.thin, Columns(slots, slots[:-1], np.ones(padded))]

        self.column_places = np.zeros(len(form.cost), np.int32)
        """Where each column of the form is in a column vector; likewise `row_places`."""
        self.column_places[form.dense_columns] = self._column_parts[-1].start + np.arange(count)
        self.column_places[~form.dense_columns] = places(
            stretches.column_stretch, column_rank[stretches.column_slot], width
        )
        joints = np.flatnonzero(stretches.row_slot < 0)
        self.row_places = places(stretches.row_stretch, row_rank[stretches.row_slot], height)
        self.row_places[joints] = self._unknowns.stop + np.arange(len(joints))
        self._row_length = self._unknowns.stop + len(joints)

        # What each copy stands for, counted from the start of the row vector's last part.
        numbers = np.r_[self.row_places - self._top, :count, -1][stretches.joints]
        stretch, slot = np.nonzero(numbers >= 0)
        self._copies = places(stretch, stretches.inner + slot, height)
        self._originals = self._top + numbers[stretch, slot]
        self._of_dense = self._originals < self._unknowns.stop
        # A dense row may have little but dense columns to pivot on, so it waits for them.
        meets_dense = np.zeros(len(form.rhs), bool)
        meets_dense[form.matrix[:, form.dense_columns].indices] = True
        self._joints = Joints(numbers, np.r_[np.ones(padded, bool), (form.dense_rows & meets_dense)[joints]])

    def column_vector(self, values: Any = 0) -> np.ndarray:
        vector = zeros(self._column_length)
        if np.ndim(values):
            vector[self.column_places] = values
        return vector

    def row_vector(self, values: Any = 0) -> np.ndarray:
        vector = zeros(self._row_length)
        if np.ndim(values):
            vector[self.row_places] = values
        return vector

    def each(
        self,
        function: Callable[..., Any],
        columns: Sequence[np.ndarray],
        rows: Sequence[np.ndarray],
        *numbers: float,
    ) -> np.ndarray:
        """Run a kernel on each group's matrix and its part of the vectors. Gives what it reports."""
        reports = zeros(len(self._matrices), _REPORTS, WIDTH)

        def task(group: int) -> None:
            parts = [v[self._column_parts[group]] for v in columns] + [
                v[self._row_parts[group]] for v in rows
            ]
            function(self._matrices[group], *parts, reports[group].ravel(), *map(float, numbers))

        self._workers.each(task, range(len(self._matrices)))
        return reports.transpose(1, 0, 2).reshape(_REPORTS, -1)

    def finish_product(self, y: np.ndarray) -> None:
        """Complete y += matrix @ x, after a kernel has called `add_column` on every column."""
        copies = self._copies[self._of_dense]
        y[copies] = y[self._originals[self._of_dense]]
        self._each_group(
            lambda group: _add_dense_product(self._analysis.dense[group], y[self._row_parts[group]])
        )
        y[copies] = y[self._unknowns] = 0
        self._collect(y)

    def start_transposed(self, y: np.ndarray) -> None:
        """Prepare y for `column_product`."""
        y[self._unknowns] = 0
        y[self._copies] = y[self._originals]
        self._each_group(
            lambda group: _add_dense_transposed(self._analysis.dense[group], y[self._row_parts[group]])
        )
        np.add.at(y, self._originals[self._of_dense], y[self._copies[self._of_dense]])

    def factorise(self, theta: np.ndarray, regularisation: float) -> None:
        """Factorise [[S theta S.T + regularisation, D], [D.T, -1 / theta]], for sparse S and dense D."""
        analysis = self._analysis

        def eliminate(group: int) -> None:
            diagonal, stack = self._diagonal[self._row_parts[group]], self._stacks.get()
            diagonal[:] = 0
            thin = analysis.thin[group], analysis.thin_places, theta[self._column_parts[group]]
            dense = analysis.dense[group], analysis.dense_places
            cholesky.factorise(
                analysis.fronts, *thin, *dense, regularisation, diagonal, self._factor[group], stack
            )
            start = WIDTH * analysis.fronts.stack_starts[-1]
            self._complements[group] = stack[start : start + WIDTH * analysis.complement_size]
            self._stacks.put(stack)

        self._each_group(eliminate)
        self._diagonal[self._top :] = 0
        self._collect(self._diagonal)
        self._dense_theta = theta[self._column_parts[-1]].copy()
        shift = np.r_[-1 / self._dense_theta, np.full(self._row_length - self._unknowns.stop, regularisation)]
        self._joints.factorise(self._complements, shift, self._diagonal[self._top :])

    def solve(self, y: np.ndarray, settled: np.ndarray | None = None) -> None:
        """Solve (matrix @ theta @ matrix.T) v = y, in place, from `add_column` to `column_product`.

        What a dense column added to y may be huge, and cancel in the solution. So it goes to the column's
        own equation, over theta. Only `settled`, which the other columns already balance, stays in the rows.
        """
        balanced = 0 if settled is None else -settled[self._column_parts[-1]]
        own = y[self._unknowns] - balanced
        y[self._unknowns] = balanced
        self.finish_product(y)
        y[self._unknowns] = own / self._dense_theta

        fronts, parts = self._analysis.fronts, [y[part] for part in self._row_parts]
        self._each_group(lambda group: substitution.forward(fronts, self._factor[group], parts[group]))
        self._collect(y)
        self._joints.solve(parts[-1])
        y[self._copies] = y[self._originals]
        self._each_group(
            lambda group: substitution.backward(
                fronts, self._factor[group], self._analysis.factor_size, parts[group]
            )
        )
        y[self._unknowns] = (y[self._unknowns] + own) / self._dense_theta

    def _collect(self, y: np.ndarray) -> None:
        """Move what the stretches have added to their copies of a joint into the joint itself."""
        np.add.at(y, self._originals, y[self._copies])
        y[self._copies] = 0

    def _each_group(self, task: Callable[[int], None]) -> None:
        self._workers.each(task, range(self._groups))


def _parts(count: int, length: int) -> list[slice]:
    return [slice(part * length, (part + 1) * length) for part in range(count)]


@inlined
def column_product(matrix: Columns, column: int, y: np.ndarray) -> Any:
    """matrix[:, column] @ y"""
    total = repeat(0.0)
    for term in range(matrix.starts[column], matrix.starts[column + 1]):
        prefetch(matrix.values, term + AHEAD)
        total += load(matrix.values, term) * load(y, matrix.rows[term])
    return total


@inlined
def add_column(matrix: Columns, column: int, times: Any, y: np.ndarray) -> None:
    """y += times * matrix[:, column]"""
    for term in range(matrix.starts[column], matrix.starts[column + 1]):
        prefetch(matrix.values, term + AHEAD)
        add(y, matrix.rows[term], load(matrix.values, term) * times)


@kernel
def _add_dense_product(transposed: Columns, y: np.ndarray) -> None:
    for row in range(len(transposed.starts) - 1):
        if transposed.starts[row] < transposed.starts[row + 1]:
            add(y, row, column_product(transposed, row, y))


@kernel
def _add_dense_transposed(transposed: Columns, y: np.ndarray) -> None:
    for row in range(len(transposed.starts) - 1):
        add_column(transposed, row, load(y, row), y)
