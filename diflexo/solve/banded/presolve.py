"""Remove what leaves a programme no interior: fixed columns, and rows that force their columns to a bound."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from diflexo.solve.certificate import TOLERANCE, typical
from diflexo.solve.program import Infeasible, NoOptimum, Program

_ROUNDING = 1e-13


@dataclass(frozen=True)
class _Forcing:
    rows: np.ndarray
    sign: int
    """1 if the rows are at their upper limit, -1 at their lower one."""
    terms: sparse.csr_array
    """sign x the rows, on the columns that they fixed."""


@dataclass(frozen=True)
class Presolved:
    program: Program
    original: Program
    rows: np.ndarray
    columns: np.ndarray
    fixed_at: np.ndarray
    forcings: list[_Forcing]

    def restore(self, x: np.ndarray, duals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A forcing row gets the smallest dual that keeps its columns at their bounds."""
        whole_x, whole_duals = self.fixed_at.copy(), np.zeros(len(self.original.row_lower))
        whole_x[self.columns], whole_duals[self.rows] = x, duals
        for forcing in reversed(self.forcings):
            terms, reduced_cost = forcing.terms, self.original.cost - self.original.matrix.T @ whole_duals
            limits = np.minimum.reduceat(reduced_cost[terms.indices] / terms.data, terms.indptr[:-1])
            whole_duals[forcing.rows] = forcing.sign * np.minimum(limits, 0)
        return whole_x, whole_duals


def presolve(program: Program) -> Presolved:
    lower, upper = program.lower.copy(), program.upper.copy()
    if (lower > upper).any() or (program.row_lower > program.row_upper).any():
        raise Infeasible
    matrix = program.matrix.tocsr()
    matrix.eliminate_zeros()
    pattern = abs(matrix).sign()
    forcings = _force(program, matrix, pattern, lower, upper)

    rows = (pattern @ (lower < upper) > 0) & (np.isfinite(program.row_lower) | np.isfinite(program.row_upper))
    columns = (lower < upper) & (pattern.T @ rows > 0)
    cheapest = np.where(program.cost > 0, lower, np.where(program.cost < 0, upper, np.clip(0, lower, upper)))
    fixed_at = np.where(columns, 0, cheapest)
    if not np.isfinite(fixed_at).all():
        raise NoOptimum("A variable that is in no constraint has no cheapest value")
    taken = (matrix @ fixed_at)[rows]
    reduced = Program(
        matrix[rows].tocsc()[:, columns],
        program.cost[columns],
        program.objective(fixed_at),
        lower[columns],
        upper[columns],
        program.row_lower[rows] - taken,
        program.row_upper[rows] - taken,
        row_steps=None if program.row_steps is None else program.row_steps[rows],
        column_steps=None if program.column_steps is None else program.column_steps[columns],
    )
    return Presolved(reduced, program, rows, columns, fixed_at, forcings)


def _force(
    program: Program,
    matrix: sparse.csr_array,
    pattern: sparse.csr_array,
    lower: np.ndarray,
    upper: np.ndarray,
) -> list[_Forcing]:
    """Close the bounds of the columns in each row that has no room to spare, until no such row is left."""
    quantity = typical(program.row_lower, program.row_upper, lower, upper)
    forcings, suspects = [], np.arange(matrix.shape[0])
    while len(suspects):
        part, was_free = matrix[suspects], lower < upper
        positive, negative = part.maximum(0), part.minimum(0)
        for sign, limit, ends in (
            (1, program.row_upper[suspects], (lower, upper)),
            (-1, program.row_lower[suspects], (upper, lower)),
        ):
            room = sign * (limit - positive @ ends[0] - negative @ ends[1])
            if (room < -TOLERANCE * np.maximum(abs(limit), quantity)).any():
                raise Infeasible
            rows = suspects[room <= _ROUNDING * quantity]
            rows = rows[pattern[rows] @ (lower < upper) > 0]
            if len(rows):
                terms = sign * matrix[rows]
                terms.data[(lower == upper)[terms.indices]] = 0
                terms.eliminate_zeros()
                # Rows that pull one column to opposite bounds are found infeasible in the next round.
                at_lower, at_upper = terms.indices[terms.data > 0], terms.indices[terms.data < 0]
                upper[at_lower] = lower[at_lower]
                lower[at_upper] = upper[at_upper]
                forcings.append(_Forcing(rows, sign, terms))
        suspects = np.flatnonzero(pattern @ (was_free & (lower == upper)))
    return forcings
