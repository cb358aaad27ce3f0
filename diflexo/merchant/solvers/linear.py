"""Solve one plant's matrix again and again, each time from the last basis."""

import highspy
import numpy as np
from scipy import sparse

from diflexo.errors import InfeasibleError, SolveError
from diflexo.merchant.solvers.matrix import PlantMatrix
from diflexo.solve.highs import Options, load
from diflexo.solve.program import Answer, Program

_ROUNDING = 1e-12
_PART_STEPS = 4400
_COUPLED_PART_STEPS = 400
_SLOW_CAP_STEPS = 2000
_NEAR_STEPS = 100
_CAP_PRICES_TRIED = 14
_OPTIONS: Options = {
    "output_flag": False,
    "solver": "simplex",
    # The flow that makes up for self-discharge can be smaller than the default of 1e-7.
    "primal_feasibility_tolerance": 1e-10,
    "presolve": "off",  # It finds nothing to remove.
    "simplex_dual_edge_weight_strategy": 0,  # With edge weights, ten years of a long store cost 50 times one.
}


class LinearSolver:
    def __init__(self, matrix: PlantMatrix) -> None:
        self.matrix = matrix
        self._highs = load(matrix.program, _OPTIONS)
        if matrix.offers.columns:  # Reserve prices can be a thousand times smaller than those of energy.
            self._highs.setOptionValue("dual_feasibility_tolerance", 1e-10)
        self._every = np.arange(len(matrix.program.cost), dtype=np.int32)
        self._part_steps = _COUPLED_PART_STEPS if matrix.coupled else _PART_STEPS
        self._needs_a_start = matrix.steps > 2 * self._part_steps
        self._cap_price = 0.0
        self._energy_rows = np.arange(len(matrix.program.row_upper), dtype=np.int32)[
            matrix.offers.energy_rows
        ]

    def solve(self, program: Program) -> Answer:
        """`program` has this matrix, and any costs, column bounds, energy and cap."""
        highs, matrix = self._highs, self.matrix
        cap = program.row_upper[matrix.steps] if matrix.capped else np.inf
        highs.changeColsBounds(len(program.cost), self._every, program.lower, program.upper)
        if len(rows := self._energy_rows):
            limits = program.row_lower[rows], program.row_upper[rows]
            highs.changeRowsBounds(len(rows), rows, *limits)  # type: ignore[attr-defined]
        if self._needs_a_start:
            highs.setBasis(_basis_by_parts(matrix, program, self._part_steps))
            self._needs_a_start = False
        is_slow = np.isfinite(cap) and matrix.steps > _SLOW_CAP_STEPS
        if is_slow and not self._run(program.cost, cap, iterations=_NEAR_STEPS):
            self._approach_cap(program, cap)
        if not self._run(program.cost, cap):
            highs.clearSolver()  # The last basis may be to blame.
            highs.run()
        status, solution = highs.getModelStatus(), highs.getSolution()
        if status == highspy.HighsModelStatus.kInfeasible:
            raise InfeasibleError(
                "No schedule keeps the store at its minimum level and ends at the final one; "
                "the period is too short, or charging too slow, for that."
            )
        if status != highspy.HighsModelStatus.kOptimal:
            raise SolveError(
                f"No optimum was found: HiGHS stopped with '{highs.modelStatusToString(status)}'."
            )

        x = np.clip(solution.col_value, program.lower, program.upper)
        if not matrix.coupled:
            # Where overlap earns nothing it is only a tie. Take the net flow, at the same level.
            both = np.minimum(x[matrix.charge] * matrix.plant.round_trip, x[matrix.discharge])
            both[matrix.burning_pays(program)] = 0
            x[matrix.discharge] -= both
            x[matrix.charge] -= both / matrix.plant.round_trip
        flows = x[: matrix.level.start]
        flows[flows < _ROUNDING * min(program.upper[matrix.level.start], 1)] = 0
        duals = np.array(solution.row_dual)
        if np.isfinite(cap):
            self._cap_price = -duals[matrix.steps]
        return Answer(x, duals, highs.getInfo().simplex_iteration_count)

    def _run(self, cost: np.ndarray, cap: float, floor: float = -np.inf, iterations: int = 2**31 - 1) -> bool:
        highs = self._highs
        highs.changeColsCost(len(cost), self._every, cost)
        if self.matrix.capped:
            highs.changeRowBounds(self.matrix.steps, floor, cap)
        highs.setOptionValue("simplex_iteration_limit", iterations)
        highs.run()
        return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def _approach_cap(self, program: Program, cap: float) -> None:
        """Bring the basis near the optimum by putting a price on discharge in place of the cap.

        A binding cap touches every step, so each pivot under it costs as much as the period is long.
        """
        matrix, hours, step_hours = self.matrix, self.matrix.capped_hours(), self.matrix.step_hours
        typical_price = float(np.std(program.cost[matrix.discharge] / step_hours)) / 2
        price = max(self._cap_price, 0)
        # A price, and the hours by which it passes the cap, on each side of the one that is sought.
        low = high = None
        for _ in range(_CAP_PRICES_TRIED):
            cost = program.cost + price * hours
            if not self._run(cost, np.inf):
                return
            excess = float(hours @ self._highs.getSolution().col_value) - cap
            if excess <= 0 and not price:
                return
            if abs(excess) < _NEAR_STEPS * step_hours[0]:
                break
            low, high = ((price, excess), high) if excess > 0 else (low, (price, excess))
            if low and high:
                price = low[0] + (high[0] - low[0]) * min(max(low[1] / (low[1] - high[1]), 0.2), 0.8)
            else:
                price = max(2 * price, typical_price) if low else price / 2 * (price > typical_price / 4)
        self._run(cost, cap, floor=cap)


def _basis_by_parts(matrix: PlantMatrix, program: Program, part_steps: int) -> highspy.HighsBasis:
    """A nearly optimal start, from each part of the period solved alone.

    From cold, the simplex method's cost grows faster than the period: ten years take 25 times one.
    """
    by_row = sparse.csr_array(program.matrix)
    steps = matrix.column_steps[by_row.indices]
    first, last = (extreme.reduceat(steps, by_row.indptr[:-1]) for extreme in (np.minimum, np.maximum))
    # A row belongs to its last step, unless it wraps around. The cap belongs to no part, and stays slack.
    row_steps = np.where(last - first > matrix.steps / 2, first, last)
    if matrix.capped:
        row_steps[matrix.steps] = -1
    column_status = np.full(len(program.cost), highspy.HighsBasisStatus.kLower, object)
    row_status = np.full(len(row_steps), highspy.HighsBasisStatus.kBasic, object)
    for part in np.array_split(np.arange(matrix.steps), -(-matrix.steps // part_steps)):
        columns, rows = ((part[0] <= each) & (each <= part[-1]) for each in (matrix.column_steps, row_steps))
        # Each part starts at the minimum level.
        own = by_row[rows]
        carried = own @ np.where(columns, 0, program.lower)
        bounds = program.lower[columns], program.upper[columns]
        limits = program.row_lower[rows] - carried, program.row_upper[rows] - carried
        highs = load(
            Program(sparse.csc_array(own[:, columns]), program.cost[columns], 0, *bounds, *limits), _OPTIONS
        )
        highs.run()
        found = highs.getBasis()
        if found.valid:
            column_status[columns], row_status[rows] = found.col_status, found.row_status
    basis = highspy.HighsBasis()
    basis.col_status, basis.row_status = column_status.tolist(), row_status.tolist()
    return basis
