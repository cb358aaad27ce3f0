"""The matrix as a band with a border: products with it, and the linear system of a Newton step."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy import linalg, sparse

from diflexo.solve.banded import cholesky, substitution
from diflexo.solve.banded.compiled import Workers, kernel
from diflexo.solve.banded.fronts import Index, lay_out, locate
from diflexo.solve.banded.lanes import WIDTH
from diflexo.solve.banded.order import span
from diflexo.solve.banded.standard_form import StandardForm
from diflexo.solve.banded.tree import Tree, plan, skeleton


class BandedSystem:
    """Rows are in the order of elimination, and columns in the order of their first row, dense ones last.

    A vector over the rows goes on past them: one entry for each dense column, and then a copy of the top
    and the border for each part, so that no two threads write to one place.
    """

    def __init__(self, form: StandardForm, workers: Workers) -> None:
        self.workers = workers
        matrix, tree = self._reorder(form)
        self.height, count = matrix.shape[0], matrix.shape[1] - form.dense_columns.sum()
        self.dense_columns = slice(count, matrix.shape[1])
        self._size = size = int(tree.pivot_starts[-1])
        self.dense_unknowns = slice(self.height, size)
        self._border = slice(int(tree.pivot_starts[-2]), size)

        # Each sparse column adds its outer product to one front. `across` is D.T, below the rows it meets.
        columns, dense = matrix[:, :count], matrix[:, count:]
        columns.resize(size, count)
        across = sparse.vstack([sparse.csr_array((self.height, self.height)), dense.T], "csr")
        across.resize(size, size)
        self._fronts, room = lay_out(tree, skeleton(columns, np.arange(size, dtype=np.int32)) + (across != 0))
        self._columns = locate(self._fronts, columns, columns.indices[columns.indptr[:-1]])
        self._across = locate(self._fronts, across.tocsc(), np.arange(size))
        self._rows, self._squares = columns.indices.astype(Index), columns.data**2
        self._factor, self._stack = np.zeros(self._fronts.factor_starts[-1]), np.zeros(room)
        terms = dense.tocsr().tocoo()
        self._dense = terms.row.astype(Index), terms.col.astype(Index), terms.data
        self._share(tree)
        self._diagonal = self.row_vector()

    def _reorder(self, form: StandardForm) -> tuple[sparse.csc_array, Tree]:
        hourly, yearly = np.flatnonzero(~form.dense_rows), np.flatnonzero(form.dense_rows)
        thin, dense = form.matrix[:, ~form.dense_columns], form.matrix[:, form.dense_columns]
        band = thin[hourly]
        border = sparse.vstack([abs(thin[yearly]) @ abs(band).T, dense[hourly].T], "csr")
        tree = plan(band, border, _homes(band, form.steps[~form.dense_columns]))
        self.row_order = np.r_[hourly[tree.order], yearly]
        matrix = form.matrix[self.row_order]
        matrix.sort_indices()
        first_rows = np.where(form.dense_columns, len(self.row_order), matrix.indices[matrix.indptr[:-1]])
        self.column_order = np.argsort(first_rows, kind="stable")
        return matrix[:, self.column_order], tree

    def _share(self, tree: Tree) -> None:
        """Point each part at its own copy of the top."""
        self._parts = list(pairwise(tree.part_starts.tolist()))
        self._top = slice(int(tree.pivot_starts[self._parts[-1][0]]), self._size)
        self._spans = [slice(*self._columns.front_starts[list(part)].tolist()) for part in self._parts]
        for number, ((first, last), own) in enumerate(zip(self._parts[:-1], self._spans, strict=False)):
            for rows in (
                self._fronts.rows[self._fronts.row_starts[first] : self._fronts.row_starts[last]],
                self._rows[self._columns.starts[own.start] : self._columns.starts[own.stop]],
            ):
                rows[rows >= self._top.start] += (number + 1) * (self._size - self._top.start)
        edges = np.searchsorted(self._dense[0], tree.pivot_starts[tree.part_starts])
        self._dense_spans = [slice(*pair) for pair in pairwise(edges.tolist())]
        self._work = [np.zeros(tree.size.max() + WIDTH) for _ in self._parts]

    def row_vector(self) -> np.ndarray:
        return np.zeros(self._top.start + len(self._parts) * (self._size - self._top.start))

    def add_product(self, x: np.ndarray, y: np.ndarray) -> None:
        """y += matrix @ x"""
        (rows, columns, values), yearly = self._dense, x[self.dense_columns]
        self.workers.each(lambda s: _add_terms(rows[s], columns[s], values[s], yearly, y), self._dense_spans)
        self._add_sparse_product(self._columns.values, x, y)

    def transposed_product(self, y: np.ndarray, out: np.ndarray, dense: bool = True) -> None:
        """out = matrix.T @ y, on the dense columns too unless told otherwise."""
        self._copies(y)[:] = y[self._top]
        starts, values = self._columns.starts, self._columns.values
        self.workers.each(lambda s: _gather(starts[s.start :], self._rows, values, y, out[s]), self._spans)
        if dense:
            rows, columns, values = self._dense
            out[self.dense_columns] = 0
            _add_terms(columns, rows, values, y, out[self.dense_columns])

    def factorise(self, theta: np.ndarray, regularisation: float) -> None:
        """Factorise [[S theta S.T + regularisation, D], [D.T, -1 / theta]], for sparse S and dense D."""
        self._diagonal[:] = 0
        self._add_sparse_product(self._squares, theta, self._diagonal)
        arrays = self._columns, theta, self._across, regularisation, self._diagonal, self._factor, self._stack

        def eliminate(part: int) -> None:
            cholesky.factorise(self._fronts, *self._parts[part], *arrays)

        self._each_part(eliminate)
        eliminate(-1)

        # The border is indefinite and small, so it is factorised with pivoting.
        border = np.zeros(2 * [self._size - self._border.start])
        border[np.triu_indices(len(border))] = self._factor[self._fronts.factor_starts[-2] : -WIDTH]
        border += np.triu(border, 1).T
        border += np.diag(
            np.r_[np.full(self.height - self._border.start, regularisation), -1 / theta[self.dense_columns]]
        )
        self._border_scale = 1 / np.sqrt(abs(border.diagonal()))
        self._border_factor = linalg.lu_factor(
            border * np.outer(*2 * [self._border_scale]), check_finite=False
        )

    def solve(self, y: np.ndarray) -> None:
        """Replace the right-hand side by the solution."""
        last_front = self._parts[-1][1] - 1

        def sweep(direction: Callable[..., None], part: int) -> None:
            first, last = self._parts[part]
            direction(self._fronts, first, min(last, last_front), self._factor, y, self._work[part])

        self._copies(y)[:] = 0
        self._each_part(lambda part: sweep(substitution.forward, part))
        y[self._top] += self._copies(y).sum(axis=0)
        sweep(substitution.forward, -1)
        scale = self._border_scale
        y[self._border] = scale * linalg.lu_solve(
            self._border_factor, scale * y[self._border], check_finite=False
        )
        sweep(substitution.backward, -1)
        self._copies(y)[:] = y[self._top]
        self._each_part(lambda part: sweep(substitution.backward, part))

    def _add_sparse_product(self, values: np.ndarray, x: np.ndarray, y: np.ndarray) -> None:
        self._copies(y)[:] = 0
        starts = self._columns.starts
        self.workers.each(lambda s: _scatter(starts[s.start :], self._rows, values, x[s], y), self._spans)
        y[self._top] += self._copies(y).sum(axis=0)

    def _each_part(self, task: Callable[[int], None]) -> None:
        self.workers.each(task, range(len(self._parts) - 1))

    def _copies(self, y: np.ndarray) -> np.ndarray:
        return y[self._size :].reshape(len(self._parts) - 1, self._size - self._top.start)


def _homes(band: sparse.csc_array, steps: np.ndarray) -> np.ndarray:
    """A column with no step of its own, such as a slack, takes one from the columns that share its rows."""
    rows = band.tocsr()
    for _ in range(3):
        steps = np.where(steps >= 0, steps, span(band.T, span(rows, steps)[1])[1])
    return np.maximum(steps, 0)


@kernel
def _add_terms(
    rows: np.ndarray, columns: np.ndarray, values: np.ndarray, x: np.ndarray, y: np.ndarray
) -> None:
    for term in range(len(values)):
        y[rows[term]] += values[term] * x[columns[term]]


@kernel
def _scatter(starts: np.ndarray, rows: np.ndarray, values: np.ndarray, x: np.ndarray, y: np.ndarray) -> None:
    for column in range(len(x)):
        value = x[column]
        for term in range(np.uint64(starts[column]), np.uint64(starts[column + 1])):
            y[rows[term]] += values[term] * value


@kernel
def _gather(starts: np.ndarray, rows: np.ndarray, values: np.ndarray, y: np.ndarray, out: np.ndarray) -> None:
    for column in range(len(out)):
        total = 0.0
        for term in range(np.uint64(starts[column]), np.uint64(starts[column + 1])):
            total += values[term] * y[rows[term]]
        out[column] = total
