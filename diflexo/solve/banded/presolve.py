"""Remove fixed columns, rows that force their columns to a bound, and rows that only bound one column.

The first two would leave the programme no interior. The third are half the rows of a system that is not
free to invest, since a fixed capacity turns its limits into bounds.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from diflexo.solve.banded.compiled import kernel
from diflexo.solve.certificate import TOLERANCE, typical
from diflexo.solve.program import Infeasible, NoOptimum, Program

_ROUNDING = 1e-13
"""Room of less than this share of a typical quantity is no room."""
_MAX_ROUNDS = 20
"""A chain in time could yield one step a round, and each round reads the whole matrix."""


@dataclass(frozen=True)
class _Removal:
    """Rows that were removed at one of their limits. Each gave a bound to its columns, or fixed them."""

    rows: np.ndarray
    sign: int
    """1 for the upper limit, -1 for the lower one."""
    terms: sparse.csr_array
    """sign x the rows, on those columns."""


@dataclass(frozen=True)
class Postsolve:
    """The way back to the original programme."""

    original: Program
    rows: np.ndarray
    columns: np.ndarray
    fixed_at: np.ndarray
    removals: list[_Removal]

    def restore(self, x: np.ndarray, duals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A removed row gets the smallest dual that holds its columns where they are."""
        whole_x, whole_duals = self.fixed_at.copy(), np.zeros(len(self.original.row_lower))
        whole_x[self.columns], whole_duals[self.rows] = x, duals
        for removal in reversed(self.removals):
            terms, reduced_cost = removal.terms, self.original.cost - self.original.matrix.T @ whole_duals
            limits = np.minimum.reduceat(reduced_cost[terms.indices] / terms.data, terms.indptr[:-1])
            whole_duals[removal.rows] += removal.sign * np.minimum(limits, 0)
        return whole_x, whole_duals


def presolve(program: Program) -> tuple[Program, Postsolve]:
    if (program.lower > program.upper).any() or (program.row_lower > program.row_upper).any():
        raise Infeasible
    work = _Work(program)
    for rounds_left in reversed(range(_MAX_ROUNDS)):
        if not work.remove_rows(may_tighten=rounds_left > 0):
            break
    rows, lower, upper = work.rows, work.lower, work.upper
    matrix = program.matrix[:, lower < upper][rows]
    matrix.eliminate_zeros()
    columns, is_used = lower < upper, np.diff(matrix.indptr) > 0
    columns[columns] = is_used
    matrix = matrix if is_used.all() else matrix[:, is_used]

    cost, fixed_at, left = program.cost, np.zeros(len(lower)), np.flatnonzero(~columns)
    cheapest = np.where(cost[left] == 0, 0, np.copysign(np.inf, -cost[left]))
    fixed_at[left] = np.clip(cheapest, lower[left], upper[left])
    if not np.isfinite(fixed_at).all():
        raise NoOptimum("A variable that is in no constraint has no cheapest value")
    taken = (program.matrix @ fixed_at)[rows]
    reduced = Program(
        matrix,
        cost[columns],
        program.objective(fixed_at),
        lower[columns],
        upper[columns],
        program.row_lower[rows] - taken,
        program.row_upper[rows] - taken,
        None if program.row_steps is None else program.row_steps[rows],
        None if program.column_steps is None else program.column_steps[columns],
    )
    return reduced, Postsolve(program, rows, columns, fixed_at, work.removals)


class _Work:
    def __init__(self, program: Program) -> None:
        self._program, self._matrix = program, program.matrix.tocsr()
        self._matrix.eliminate_zeros()
        self.lower, self.upper = program.lower.astype(float), program.upper.astype(float)
        self._quantity = typical(program.row_lower, program.row_upper, self.lower, self.upper)
        self.rows = np.isfinite(program.row_lower) | np.isfinite(program.row_upper)
        """Those that are left."""
        self.removals: list[_Removal] = []

    def remove_rows(self, may_tighten: bool) -> bool:
        """One round. It says whether any bound moved, which may let another round remove more."""
        program, matrix, lower, upper = self._program, self._matrix, self.lower, self.upper
        rows, before = np.flatnonzero(self.rows), len(self.removals)
        least, most, fixed = np.zeros((3, len(rows)))
        free, lone_terms = np.zeros((2, len(rows)), np.int64)
        arrays = matrix.indptr, matrix.indices, matrix.data
        _survey(*arrays, rows, lower, upper, least, most, fixed, free, lone_terms)
        self.rows[rows[free <= may_tighten]] = False
        for sign, limit, nearest in (1, program.row_upper[rows], least), (-1, program.row_lower[rows], most):
            room = sign * (limit - fixed - nearest)
            tight = np.flatnonzero(room <= _ROUNDING * self._quantity)
            if (room[tight] < -TOLERANCE * np.maximum(abs(limit[tight]), self._quantity)).any():
                raise Infeasible
            if not may_tighten:
                continue
            self._force(rows[tight[free[tight] > 1]], sign)
            lone = np.flatnonzero((free == 1) & np.isfinite(limit))
            self._bound(rows[lone], sign, lone_terms[lone], limit[lone] - fixed[lone])
        return len(self.removals) > before

    def _force(self, rows: np.ndarray, sign: int) -> None:
        """Rows that pull one column to opposite bounds are found infeasible in the next round."""
        lower, upper, terms = self.lower, self.upper, sign * self._matrix[rows]
        terms.data[lower[terms.indices] == upper[terms.indices]] = 0
        terms.eliminate_zeros()
        at_lower, at_upper = terms.indices[terms.data > 0], terms.indices[terms.data < 0]
        upper[at_lower] = lower[at_lower]
        lower[at_upper] = upper[at_upper]
        if terms.nnz:
            has_terms = np.diff(terms.indptr) > 0
            self.removals.append(_Removal(rows[has_terms], sign, terms[has_terms]))

    def _bound(self, rows: np.ndarray, sign: int, terms: np.ndarray, limits: np.ndarray) -> None:
        """Each row has one free column. The tightest row of a column becomes its bound."""
        columns, values = self._matrix.indices[terms], self._matrix.data[terms]
        for side, own, other in (1, self.upper, self.lower), (-1, self.lower, self.upper):
            bounds = limits / values
            tighter = np.flatnonzero((side * sign * values > 0) & (side * bounds < side * own[columns]))
            tighter = tighter[np.argsort(side * bounds[tighter], kind="stable")]
            chosen = tighter[np.unique(columns[tighter], return_index=True)[1]]
            at, bounds = columns[chosen], bounds[chosen]
            room = side * (bounds - other[at])
            if (
                room * abs(values[chosen]) < -TOLERANCE * np.maximum(abs(limits[chosen]), self._quantity)
            ).any():
                raise Infeasible
            own[at] = np.where(room <= _ROUNDING * self._quantity, other[at], bounds)
            if len(at):
                parts = sign * values[chosen], at, np.arange(len(at) + 1)
                self.removals.append(
                    _Removal(rows[chosen], sign, sparse.csr_array(parts, (len(at), len(own))))
                )


V = np.ndarray


@kernel
def _survey(
    starts: V,
    columns: V,
    values: V,
    rows: V,
    lower: V,
    upper: V,
    least: V,
    most: V,
    fixed: V,
    free: V,
    last: V,
) -> None:
    """For each row: the range of its free terms, the sum of the others, how many are free, and the last."""
    for i, row in enumerate(rows):
        for term in range(starts[row], starts[row + 1]):
            low, high, value = lower[columns[term]], upper[columns[term]], values[term]
            if low == high:
                fixed[i] += value * low
            else:
                least[i] += min(value * low, value * high)
                most[i] += max(value * low, value * high)
                free[i] += 1
                last[i] = term
