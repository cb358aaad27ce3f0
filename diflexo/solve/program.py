"""A linear programme as a matrix, and an answer to one."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class Program:
    """Minimise cost @ x + offset, with row_lower <= matrix @ x <= row_upper and lower <= x <= upper."""

    matrix: sparse.csc_array
    cost: np.ndarray
    offset: float
    lower: np.ndarray
    upper: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    row_steps: np.ndarray | None = None
    """The time step of each row, or -1 if it has none. It guides the banded solver's order of work."""
    column_steps: np.ndarray | None = None
    """Likewise for each column."""

    def objective(self, x: np.ndarray) -> float:
        return float(self.cost @ x + self.offset)

    def with_row(self, coefficients: np.ndarray, lower: float, upper: float) -> "Program":
        """With one more row, which comes last and belongs to no step."""
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, sparse.csc_array(coefficients[None])], format="csc"),
            row_lower=np.append(self.row_lower, lower),
            row_upper=np.append(self.row_upper, upper),
            row_steps=None if self.row_steps is None else np.append(self.row_steps, np.int32(-1)),
        )


@dataclass(frozen=True)
class Answer:
    """What a solver claims. It counts only once it has a certificate."""

    x: np.ndarray
    duals: np.ndarray
    """The change of cost when a row's bound rises by one."""
    iterations: int


class NoOptimum(Exception):
    """A solver stopped without an optimum. The message says why."""


class Infeasible(NoOptimum):
    """A solver found that no point meets every row."""


class OutOfTime(NoOptimum):
    """The user's time limit passed."""


class Unbounded(NoOptimum):
    """A solver found that the cost can fall without end."""
