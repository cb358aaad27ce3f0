"""Turn a linear optimum that charges while it discharges into the optimum of a plant that cannot.

Each doubtful step gets a mode, and the linear programme is solved again with the modes fixed. That gives
the schedule and its duals. Whatever chose the modes also proves a bound, and the two must meet.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from diflexo.errors import InfeasibleError
from diflexo.merchant.solvers.linear import LinearSolver
from diflexo.merchant.solvers.mixed_integer import solve_mixed_integer
from diflexo.merchant.solvers.pieces import choose_by_piece
from diflexo.solve.certificate import typical
from diflexo.solve.program import Answer, Program

_CAP_PRICES_TRIED = 15


def exclude_overlap(
    solver: LinearSolver, program: Program, linear: Answer, allowed_gap: float
) -> tuple[Program, Answer, float]:
    """The programme with its modes fixed, its answer, and the relative gap to the proven bound."""
    search, matrix = _Search(solver, program, linear), solver.matrix
    if not matrix.ramped:
        # Under a cap, or in a very short cycle, the modes chosen may leave no schedule at all.
        with suppress(InfeasibleError):
            search.offer(*choose_by_piece(matrix, program, linear, search.choosing))
            if matrix.capped:
                _price_the_cap(search, -linear.duals[matrix.steps], allowed_gap)
    while search.best is None or search.gap > allowed_gap:
        x, least_cost = solve_mixed_integer(matrix, program, search.choosing, allowed_gap / 2 * search.scale)
        if not search.offer(matrix.discharging(x), least_cost) and search.best:
            break
    return *search.best, search.gap


class _Search:
    """The best schedule so far, and the best bound."""

    def __init__(self, solver: LinearSolver, program: Program, linear: Answer) -> None:
        self.solver, self.matrix, self.program = solver, solver.matrix, program
        self.choosing = self.matrix.burning_pays(program) | self.matrix.overlapping(linear.x)
        self.least_cost = program.objective(linear.x)
        self.scale = max(abs(self.least_cost), typical(program.cost))
        self.best: tuple[Program, Answer] | None = None
        self.best_cost = np.inf

    @property
    def gap(self) -> float:
        return abs(self.best_cost - self.least_cost) / self.scale

    def fix(self, program: Program, selling: np.ndarray) -> Program:
        upper = program.upper.copy()
        upper[self.matrix.charge][self.choosing & selling] = 0
        upper[self.matrix.discharge][self.choosing & ~selling] = 0
        return replace(program, upper=upper)

    def offer(self, selling: np.ndarray, least_cost: float) -> bool:
        """Try these modes. True if more steps must now choose: ramps can make overlap pay at any price."""
        fixed = self.fix(self.program, selling)
        answer = self.solver.solve(fixed)
        self.least_cost = max(self.least_cost, least_cost)
        overlaps = self.matrix.overlapping(answer.x)
        self.choosing |= overlaps
        if not overlaps.any() and (cost := fixed.objective(answer.x)) < self.best_cost:
            self.best, self.best_cost = (fixed, answer), cost
        return bool(overlaps.any())


def _price_the_cap(search: _Search, price: float, allowed_gap: float) -> None:
    """Replace the cap by a price on discharge, and seek the price at which the uncapped plant meets it."""
    matrix, program = search.matrix, search.program
    cap, hours = program.row_upper[matrix.steps], np.zeros(len(program.cost))
    hours[matrix.discharge] = matrix.step_hours
    uncapped = np.append(program.row_upper[:-1], np.inf)
    # The cost and the hours of the latest schedules within the cap and beyond it.
    within, beyond = (0.0, 0.0), None
    for _ in range(_CAP_PRICES_TRIED):
        if search.gap <= allowed_gap:
            return
        priced = replace(program, cost=program.cost + price * hours, row_upper=uncapped)
        selling, least_cost = choose_by_piece(matrix, priced, search.solver.solve(priced), search.choosing)
        x = search.solver.solve(search.fix(priced, selling)).x
        search.offer(selling, least_cost - price * cap)
        if hours @ x > cap:
            beyond = program.objective(x), float(hours @ x)
        else:
            within = program.objective(x), float(hours @ x)
        # The next price is the one at which those two earn the same.
        price, tried = max((within[0] - beyond[0]) / (beyond[1] - within[1]), 0) if beyond else 0, price
        if np.isclose(price, tried):
            return
