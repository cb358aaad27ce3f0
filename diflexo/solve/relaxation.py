"""Find out why a programme is infeasible, by letting chosen rows be missed at a price."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from diflexo.scenario.schema import Solver
from diflexo.solve.driver import solve
from diflexo.solve.program import Program
from diflexo.solve.progress import Progress


@dataclass(frozen=True)
class Misses:
    """For each row of the programme. Rows that were not relaxed are never missed."""

    below: np.ndarray
    above: np.ndarray
    duals: np.ndarray
    """How much less would be missed if the row's bound eased by one."""


def least_misses(
    program: Program, penalty: np.ndarray, kept: np.ndarray, options: Solver, progress: Progress
) -> Misses:
    """Minimise penalty @ misses over the rows kept. Those with no penalty hold, or `Infeasible` is raised."""
    count, columns = program.matrix.shape
    low = np.flatnonzero(kept & (penalty > 0) & np.isfinite(program.row_lower))
    high = np.flatnonzero(kept & (penalty > 0) & np.isfinite(program.row_upper))
    rows, signs = np.r_[low, high], np.r_[np.ones(len(low)), -np.ones(len(high))]
    slacks = sparse.csc_array((signs, (rows, np.arange(len(rows)))), shape=(count, len(rows)))
    steps = program.column_steps
    relaxed = replace(
        program,
        matrix=sparse.hstack([program.matrix, slacks], format="csr")[kept].tocsc(),
        row_lower=program.row_lower[kept],
        row_upper=program.row_upper[kept],
        row_steps=None if program.row_steps is None else program.row_steps[kept],
        column_steps=None if steps is None else np.r_[steps, np.full(len(rows), -1, steps.dtype)],
        cost=np.r_[np.zeros(columns), penalty[rows]],
        offset=0.0,
        lower=np.r_[program.lower, np.zeros(len(rows))],
        upper=np.r_[program.upper, np.full(len(rows), np.inf)],
    )
    answer = solve(relaxed, options, progress).answer
    below, above, duals = np.zeros((3, count))
    below[low], above[high] = np.split(answer.x[columns:], [len(low)])
    duals[kept] = abs(answer.duals)
    return Misses(below, above, duals)
