"""Bring a programme to the form: minimise cost @ x, with matrix @ x = rhs and x >= 0, well scaled."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from diflexo.solve.certificate import typical
from diflexo.solve.program import Program

_VARIABLES_IN_DEMAND = 20
"""The largest hourly quantities are demand. A typical variable, the unit, is a small part of that."""
_FEWEST_DENSE_TERMS = 32
"""More than a day's window has. Beyond that, dense means half the root of the number of rows."""


@dataclass(frozen=True)
class StandardForm:
    matrix: sparse.csc_array
    cost: np.ndarray
    rhs: np.ndarray
    offset: float
    dense_rows: np.ndarray
    dense_columns: np.ndarray
    reach: np.ndarray
    """For each column, how many hourly terms it stands against: 1 for an hourly variable."""
    row_steps: np.ndarray
    column_steps: np.ndarray
    """The step that each belongs to, or -1."""
    slacks: np.ndarray
    """The columns that are slacks, of inequalities and of upper bounds."""
    bounded: np.ndarray
    """The columns that have an upper bound. The last rows state those bounds."""
    quantity: float
    price: float
    """The units of x and of the cost, in those of the programme."""


@dataclass(frozen=True)
class Unscaling:
    """The way back from the standard form."""

    _origin: np.ndarray
    _to_x: sparse.csc_array
    _to_duals: np.ndarray

    def restore(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._origin + self._to_x @ x[: self._to_x.shape[1]], self._to_duals * y[: len(self._to_duals)]


def standard_form(program: Program) -> tuple[StandardForm, Unscaling]:
    """Inequalities get a slack, free columns are split in two, and upper bounds become rows."""
    rows, columns = program.matrix.shape
    has_lower, has_upper = np.isfinite(program.lower), np.isfinite(program.upper)
    origin = np.where(has_lower, program.lower, np.where(has_upper, program.upper, 0))
    free = np.flatnonzero(~has_lower & ~has_upper)
    to_x = _selection(np.r_[:columns, free], np.r_[np.where(has_lower, 1, -1), np.ones(len(free))], columns)

    row_size = np.zeros(rows)
    np.maximum.at(row_size, program.matrix.indices, abs(program.matrix.data))
    has_floor, unequal = np.isfinite(program.row_lower), np.flatnonzero(program.row_lower < program.row_upper)
    rhs = (np.where(has_floor, program.row_lower, program.row_upper) - program.matrix @ origin) / row_size
    slacks = _selection(unequal, np.where(has_floor[unequal], -1, 1), rows)
    matrix = program.matrix if has_lower.all() else program.matrix @ to_x
    matrix = sparse.hstack([matrix, slacks], "csc")
    scaled = slice(matrix.nnz - slacks.nnz)
    matrix.data[scaled] /= row_size[matrix.indices[scaled]]
    dense_rows, dense_columns, reach = _density(matrix)

    span = np.r_[
        program.upper - program.lower,
        np.full(len(free), np.inf),
        ((program.row_upper - program.row_lower) / row_size)[unequal],
    ]
    bounded = np.flatnonzero(np.isfinite(span))
    matrix = _with_bound_rows(matrix, bounded)

    hourly_rhs = abs(rhs[~dense_rows & (rhs != 0)])
    quantity = float(np.quantile(hourly_rhs, 0.9)) if len(hourly_rhs) else typical(rhs, span)
    quantity /= _VARIABLES_IN_DEMAND
    price = typical(program.cost)
    cost = np.zeros(matrix.shape[1])
    cost[: to_x.shape[1]] = to_x.T @ program.cost / price
    row_steps = np.full(rows, -1, np.int32) if program.row_steps is None else program.row_steps
    steps = np.full(columns, -1, np.int32) if program.column_steps is None else program.column_steps
    steps = np.r_[steps, steps[free], row_steps[unequal]]
    form = StandardForm(
        matrix,
        cost,
        np.r_[rhs, span[bounded]] / quantity,
        program.objective(origin) / (quantity * price),
        np.r_[dense_rows, np.zeros(len(bounded), bool)],
        np.r_[dense_columns, np.zeros(len(bounded), bool)],
        np.r_[reach, reach[bounded]],
        np.r_[row_steps, steps[bounded]],
        np.r_[steps, steps[bounded]],
        np.arange(to_x.shape[1], matrix.shape[1]),
        bounded,
        quantity,
        price,
    )
    return form, Unscaling(origin, to_x * quantity, price / row_size)


def _selection(rows: np.ndarray, signs: np.ndarray, height: int) -> sparse.csc_array:
    """One column for each of these rows, with that row's sign as its only entry."""
    parts = signs.astype(float), rows.astype(np.int32), np.arange(len(rows) + 1, dtype=np.int32)
    return sparse.csc_array(parts, shape=(height, len(rows)))


def _with_bound_rows(matrix: sparse.csc_array, bounded: np.ndarray) -> sparse.csc_array:
    """[[matrix, 0], [a 1 in each bounded column, identity]]"""
    (height, width), count = matrix.shape, len(bounded)
    places = np.r_[matrix.indptr[bounded + 1], np.full(count, matrix.nnz)]
    lengths = np.r_[np.int32(0), np.diff(matrix.indptr), np.ones(count, np.int32)]
    lengths[bounded + 1] += 1
    rows = np.insert(matrix.indices, places, np.tile(height + np.arange(count), 2))
    parts = np.insert(matrix.data, places, 1), rows, np.cumsum(lengths, dtype=rows.dtype)
    return sparse.csc_array(parts, shape=(height + count, width + count))


def _density(matrix: sparse.csc_array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows and columns that tie all hours together, and the reach of each column.

    Dense columns are yearly. So are the slacks of dense rows, and what is only there to account for a
    dense column, as new and retired capacity are for the total.
    """
    pattern = sparse.csc_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), shape=matrix.shape)
    row_terms, column_terms = pattern @ np.ones(matrix.shape[1]), np.diff(matrix.indptr)
    many = max(_FEWEST_DENSE_TERMS, np.sqrt(matrix.shape[0]) / 2)
    dense_rows, dense_columns = row_terms > many, column_terms > many

    hourly_rows_met = pattern.T @ ~dense_rows
    links = ~dense_columns & (hourly_rows_met > 1)
    yearly_rows = dense_rows | ((pattern @ dense_columns > 0) & (pattern @ links == 0))
    yearly = dense_columns | (pattern.T @ ~yearly_rows == 0)
    steps = column_terms[dense_columns].min() if dense_columns.any() else 1
    return dense_rows, dense_columns, np.where(yearly, float(steps), 1)
