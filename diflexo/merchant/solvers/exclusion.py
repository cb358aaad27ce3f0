"""Turn a linear optimum that charges while it discharges into the optimum of a plant that cannot.

Each doubtful step gets a mode, and the linear programme is solved again with the modes fixed. That gives
the schedule and its duals. Whatever chose the modes also proves a bound. The two meet, except where ramps
or reserves make the search too long; the gap between them is then reported.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from diflexo.errors import InfeasibleError, SolveError
from diflexo.merchant.solvers.linear import LinearSolver
from diflexo.merchant.solvers.mixed_integer import MixedInteger, windows_around
from diflexo.merchant.solvers.pieces import choose_by_piece
from diflexo.solve.certificate import typical
from diflexo.solve.highs import Options
from diflexo.solve.program import Answer, Program

_CAP_PRICES_TRIED = 15
_WINDOW_ROUNDS = ((8, 36, 4000), (24, 96, 1500))
"""The margin around an overlap and the greatest length, in hours, and the most integers worth trying."""
_MOST_WHOLE_INTEGERS = 100
SMALL_GAP = 1e-4
"""With more integers than that, a gap below this one is not worth closing."""
_COUPLED_LIMITS: Options = {"mip_max_nodes": 1000}
_LAST_RESORT_LIMITS: Options = {"time_limit": 300.0}


def exclude_overlap(
    solver: LinearSolver, program: Program, linear: Answer, allowed_gap: float
) -> tuple[Program, Answer, float]:
    """The programme with its modes fixed, its answer, and the relative gap to the proven bound."""
    search, matrix = _Search(solver, program, linear), solver.matrix
    # Under a cap, or in a very short cycle, the modes chosen may leave no schedule at all.
    with suppress(InfeasibleError):
        if matrix.coupled:
            _search_by_window(search, linear, allowed_gap)
        else:
            search.offer(*choose_by_piece(matrix, program, linear, search.choosing))
            if matrix.capped:
                _price_the_cap(search, -linear.duals[matrix.steps], allowed_gap)
    while search.gap > allowed_gap:
        is_polish = matrix.coupled and search.best is not None
        if is_polish and search.choosing.sum() > _MOST_WHOLE_INTEGERS:
            break
        selling, least_cost = MixedInteger(matrix, program, search.choosing).solve_whole(
            allowed_gap / 2 * search.scale, _COUPLED_LIMITS if is_polish else _LAST_RESORT_LIMITS
        )
        if selling is None or not search.offer(selling, least_cost):
            break
    if search.best is None:
        raise SolveError(
            "No schedule was found for a plant that never charges while it discharges. "
            "--lp gives the plain linear optimum, an upper bound."
        )
    return *search.best, search.gap


class _Search:
    """The best schedule so far, and the best bound."""

    def __init__(self, solver: LinearSolver, program: Program, linear: Answer) -> None:
        self.solver, self.matrix, self.program = solver, solver.matrix, program
        self.choosing = self.matrix.burning_pays(program) | self.matrix.overlapping(linear.x)
        self.least_cost = program.objective(linear.x)
        self.best: tuple[Program, Answer] | None = None
        self.best_cost, self.latest = np.inf, linear

    @property
    def scale(self) -> float:
        return max(abs(self.best_cost if self.best else self.least_cost), typical(self.program.cost))

    @property
    def gap(self) -> float:
        """As a share of the best profit so far, or of a typical step's if that is more."""
        return abs(self.best_cost - self.least_cost) / self.scale if self.best else np.inf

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
        self.latest = answer
        return bool(overlaps.any())

    def settle(self, selling: np.ndarray, least_cost: float) -> None:
        """Try these modes. A step that then overlaps takes the mode of its greater flow, until none does."""
        chosen = self.choosing.copy()
        while self.offer(selling, least_cost):
            selling = np.where(chosen, selling, self.matrix.mostly_discharging(self.latest.x))
            chosen = self.choosing.copy()


def _search_by_window(search: _Search, linear: Answer, allowed_gap: float) -> None:
    """Round the linear optimum, then improve both the schedule and the bound in ever wider windows.

    The work is limited by counts and not by time, so that the same input gives the same schedule.
    """
    matrix = search.matrix
    search.settle(matrix.mostly_discharging(linear.x), -np.inf)
    for *hours, most_integers in _WINDOW_ROUNDS:
        integers = search.choosing.sum()
        enough = max(allowed_gap, SMALL_GAP) if integers > _MOST_WHOLE_INTEGERS else allowed_gap
        if search.gap <= enough or integers > most_integers:
            return
        margin, longest = (max(round(each / matrix.step_hours[0]), 2) for each in hours)
        windows = windows_around(matrix.overlapping(linear.x), margin, longest)
        integer = MixedInteger(matrix, search.program, search.choosing)
        search.settle(*integer.solve_windows(linear, windows, allowed_gap / 2 * search.scale))
        if integer.cut_short > len(windows) / 2:
            return  # Wider windows would be harder still.


def _price_the_cap(search: _Search, price: float, allowed_gap: float) -> None:
    """Replace the cap by a price on discharge, and seek the price at which the uncapped plant meets it."""
    matrix, program = search.matrix, search.program
    cap, hours = program.row_upper[matrix.steps], matrix.capped_hours()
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
