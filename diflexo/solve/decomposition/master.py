"""The master programme: the shared columns, and a cost for each part that the cuts hold up."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from diflexo.solve.decomposition.parts import Cut
from diflexo.solve.highs import load
from diflexo.solve.program import Infeasible, NoOptimum, Program

# The master's costs are of about this size, so that HiGHS's absolute tolerances are far inside ours.
_COST_SIZE = 1e3
_EXACT = {"solver": "simplex", "primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_INTERIOR = {"solver": "ipx", "presolve": "off", "run_crossover": "off"}


@dataclass(frozen=True)
class Bound:
    """The least cost that the cuts allow, and the duals that prove it."""

    cost: float
    point: np.ndarray
    duals: np.ndarray
    """Of the master's own rows."""
    weights: np.ndarray
    """Of the cuts. Those of one part add up to 1."""
    is_boxed: bool
    """Whether the box held the point back, in which case the cost proves nothing."""


class Master:
    def __init__(
        self, program: Program, parts: int, start: np.ndarray, sizes: np.ndarray, cost: float
    ) -> None:
        self.program, self._parts, self._start, self._sizes = program, parts, start, sizes
        self._unit = cost / _COST_SIZE
        self.cuts: list[tuple[int, Cut]] = []
        self.reach = 1.0
        """Few cuts may leave the cost with no floor, so each column stays this many sizes from its start."""

    def bound(self) -> Bound:
        program, rows, count = self._with_cuts(), len(self.program.row_lower), len(self._sizes)
        x, duals = _solve(program, _EXACT)
        pressure = (program.cost - program.matrix.T @ duals)[:count]
        at_box = np.where(
            pressure > 0,
            program.lower[:count] > self.program.lower / self._sizes,
            program.upper[:count] < self.program.upper / self._sizes,
        )
        return Bound(
            self._unit * program.objective(x),
            self._point(x),
            self._unit * duals[:rows],
            duals[rows:],
            bool((at_box & (abs(pressure) > 1e-8)).any()),
        )

    def inside(self, level: float) -> np.ndarray:
        """A point well inside those that the cuts let cost `level` or less."""
        program = self._with_cuts()
        held = program.with_row(program.cost, -np.inf, level / self._unit - program.offset)
        return self._point(_solve(replace(held, cost=0 * held.cost), _INTERIOR)[0])

    def nearest(self, point: np.ndarray) -> np.ndarray:
        """The nearest point that meets the master's rows."""
        held, count = self._with_cuts(), len(point)
        unit, zeros, target = sparse.eye_array(count), np.zeros(2 * count), point / self._sizes
        distance = Program(
            sparse.bmat(
                [[held.matrix, None, None], [sparse.eye_array(count, len(held.cost)), -unit, unit]], "csc"
            ),
            np.r_[0 * held.cost, zeros + 1],
            0.0,
            np.r_[held.lower, zeros],
            np.r_[held.upper, zeros + np.inf],
            np.r_[held.row_lower, target],
            np.r_[held.row_upper, target],
        )
        return self._point(_solve(distance, _EXACT)[0])

    def _point(self, x: np.ndarray) -> np.ndarray:
        return (self._sizes * x[: len(self._sizes)]).clip(self.program.lower, self.program.upper)

    def _with_cuts(self) -> Program:
        program, sizes, parts = self.program, self._sizes, self._parts
        slopes = np.array([cut.slope for _, cut in self.cuts]) * sizes / self._unit
        owners = np.eye(parts)[[part for part, _ in self.cuts]]
        own = np.c_[program.matrix.toarray() * sizes, np.zeros((len(program.row_lower), parts))]
        free, start = np.full(parts, np.inf), self._start / sizes
        return Program(
            sparse.csc_array(np.r_[own, np.c_[-slopes, owners]]),
            np.r_[program.cost * sizes / self._unit, np.ones(parts)],
            program.offset / self._unit,
            np.r_[np.maximum(program.lower / sizes, start - self.reach), -free],
            np.r_[np.minimum(program.upper / sizes, start + self.reach), free],
            np.r_[program.row_lower, [cut.constant / self._unit for _, cut in self.cuts]],
            np.r_[program.row_upper, np.full(len(self.cuts), np.inf)],
        )


def _solve(program: Program, options: dict) -> tuple[np.ndarray, np.ndarray]:
    highs = load(program, options)
    highs.run()
    status, solution = highs.modelStatusToString(highs.getModelStatus()), highs.getSolution()
    if status == "Infeasible":
        raise Infeasible
    if status != "Optimal":
        raise NoOptimum(f"the master programme stopped with the status '{status}'")
    return np.array(solution.col_value), np.array(solution.row_dual)
