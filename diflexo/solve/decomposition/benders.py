"""Alternate between the master and the parts, until the best plan's cost meets the bound that cuts prove.

The next point is not the master's optimum, which jumps from corner to corner, but one inside a level set.
"""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from diflexo.solve.certificate import TOLERANCE, typical
from diflexo.solve.cleaning import snap_to_bounds
from diflexo.solve.decomposition.master import Bound, Master
from diflexo.solve.decomposition.parts import Cut, Split, Trial
from diflexo.solve.driver import Solution
from diflexo.solve.program import Answer, Infeasible, NoOptimum, Program, Unbounded
from diflexo.solve.progress import Progress

LOOSEST_GAP = 1e-4
"""The aim is the certificate's gap. One up to this is accepted once progress has stalled."""
MAX_ROUNDS = 500
_STALL_ROUNDS = 12
_LEVEL = 0.5
"""Where the level lies between the bound, at 0, and the best cost."""
_DEPARTURE = 1e-7
"""A part that departs from the point by less than this, against the column's size, has kept to it."""
_NEAR_GAP = 1e-3
_MOST_GROWTH = 1e6
"""Of a penalty, beyond which no plan serves all parts; or of the box, beyond which cost has no floor."""
_NAME = "Benders decomposition"


class Solvers(Protocol):
    """Where the parts are solved."""

    def cuts(self, trials: list[Trial]) -> list[Cut | None]:
        """None for a trial that is infeasible."""

    def answers(self, trials: list[Trial]) -> list[Answer]:
        """Whole answers are large, so they are asked for only at the end, and only where they are needed."""


@dataclass(frozen=True)
class _Round:
    point: np.ndarray
    first_cut: int
    cost: float
    departures: np.ndarray
    """Of each shared column, summed over the parts."""


def solve_in_parts(whole: Program, split: Split, solvers: Solvers, progress: Progress) -> Solution:
    """An optimum of the whole programme, with its certificate measured on the whole matrix."""
    search = _Search(split, solvers)
    gaps: list[float] = []
    point = search.start
    for number in range(1, MAX_ROUNDS + 1):
        search.visit(point)
        bound, gap = search.bound_and_gap()
        has_stalled = len(gaps) >= _STALL_ROUNDS and gap > gaps[-_STALL_ROUNDS] / 2
        is_done = gap <= TOLERANCE / 2 or (has_stalled and gap <= LOOSEST_GAP / 2)
        gaps.append(gap)
        if search.loosen(bound, gap, is_done):
            gaps.clear()
            bound, gap = search.bound_and_gap()
        elif is_done:
            answer, certificate = snap_to_bounds(whole, search.answer(whole, number))
            if replace(certificate, gap=0).passed and certificate.gap <= LOOSEST_GAP:
                return Solution(answer, certificate, _NAME, progress.elapsed_s)
            # The likely cause is a departure that was taken for none.
            search.departure /= 10
            if search.departure < _DEPARTURE / 500:
                raise NoOptimum(f"the answer of the decomposition failed the certificate ({certificate})")
        progress.update(f"round {number} of the decomposition, gap {gap:.1e}")
        # Near the end the master's own optimum is worth a try, since it may be exact.
        point = bound.point if gap < LOOSEST_GAP and number % 3 == 0 else search.inside(bound)
    raise NoOptimum(f"the decomposition did not close its gap in {MAX_ROUNDS} rounds")


class _Search:
    def __init__(self, split: Split, solvers: Solvers) -> None:
        self._split, self._solvers, shared = split, solvers, split.master
        self.departure = _DEPARTURE
        self._rounds: list[_Round] = []
        self._trials, cuts = self._each_alone()
        used = np.array([cut.used for cut in cuts])
        touches = np.array([np.diff(part.coupling.indptr) > 0 for part in split.parts])
        # A quota is seen by one part alone, and a column that no part sees has the mean of all.
        counts = touches | ~touches.any(axis=0)
        self.start = (used * counts).sum(axis=0) / counts.sum(axis=0)
        least = split.spans * typical(shared.lower, shared.upper, self.start)
        self._sizes = np.maximum(abs(used * counts).max(axis=0), least)
        cost = abs(shared.objective(self.start)) + sum(abs(cut.cost) for cut in cuts)
        self._least_cost_size = 1e-3 * cost or 1.0
        self.master = Master(shared, len(cuts), self.start, self._sizes, cost or 1.0)
        self.master.cuts = list(enumerate(cuts))
        worth = abs(np.array([cut.slope for cut in cuts])).sum(axis=0)
        self._penalty = 4 * np.maximum(worth, 1e-3 * (cost or 1.0) / self._sizes)
        self._most_penalty = _MOST_GROWTH * self._penalty
        self.start = self.master.nearest(self.start)

    def _each_alone(self) -> tuple[list[Trial], list[Cut]]:
        """Each part's own optimum gives a first cut and a start. It may need the others to meet a quota."""
        trials = [Trial(part) for part in self._split.parts]
        cuts = self._solvers.cuts(trials)
        if any(cut is None for cut in cuts):
            eased = np.where(self._split.quota_rows, np.inf, 0)
            for number, part in enumerate(self._split.parts):
                if cuts[number] is None:
                    limits = {
                        "row_lower": part.alone.row_lower - eased,
                        "row_upper": part.alone.row_upper + eased,
                    }
                    trials[number] = Trial(replace(part, alone=replace(part.alone, **limits)))
        return trials, self._cuts(trials)

    def _cuts(self, trials: list[Trial]) -> list[Cut]:
        cuts = [cut for cut in self._solvers.cuts(trials) if cut is not None]
        if len(cuts) < len(trials):
            raise Infeasible
        return cuts

    def visit(self, point: np.ndarray) -> None:
        trials = [Trial(part, point, self._penalty) for part in self._split.parts]
        cuts = self._cuts(trials)
        cost = self._split.master.objective(point) + sum(cut.cost for cut in cuts)
        departures = np.sum([abs(cut.used - point) for cut in cuts], axis=0)
        self._rounds.append(_Round(point, len(self._trials), cost, departures))
        self._trials += trials
        self.master.cuts += enumerate(cuts)

    def _penalised(self, visited: _Round) -> float:
        return visited.cost + float(self._penalty @ visited.departures)

    @property
    def _best(self) -> _Round:
        return min(self._rounds, key=self._penalised)

    def bound_and_gap(self) -> tuple[Bound, float]:
        bound, upper = self.master.bound(), self._penalised(self._best)
        return bound, (upper - bound.cost) / max(abs(upper), self._least_cost_size)

    def inside(self, bound: Bound) -> np.ndarray:
        try:
            return self.master.inside(bound.cost + _LEVEL * (self._penalised(self._best) - bound.cost))
        except NoOptimum:  # The level set is too thin for an interior method.
            return bound.point

    def loosen(self, bound: Bound, gap: float, is_done: bool) -> bool:
        """Widen the box, or raise penalties, if the search is closing in on an answer that they distort."""
        if bound.is_boxed and gap < _NEAR_GAP:
            self.master.reach *= 4
            if self.master.reach > _MOST_GROWTH:
                raise Unbounded
            return True
        best = self._best
        departs = best.departures > self.departure * self._sizes
        if not departs.any() or not (is_done or best.cost < bound.cost):
            return False
        self._penalty = np.where(departs, 4 * self._penalty, self._penalty)
        if (self._penalty > self._most_penalty).any():
            raise Infeasible
        return True

    def answer(self, whole: Program, rounds: int) -> Answer:
        """The best plan's columns. Its own duals are no prices, so the duals are those of the bound."""
        best = self._best
        plan = range(best.first_cut, best.first_cut + len(self._split.parts))
        found: dict[int, Answer] = {}
        bound = self.master.bound()
        # A part that is solved again may give other duals, so its cut is taken anew.
        while missing := sorted({*plan, *np.flatnonzero(bound.weights > 0).tolist()} - found.keys()):
            answers = self._solvers.answers([self._trials[number] for number in missing])
            for number, answer in zip(missing, answers, strict=True):
                trial, (part, _) = self._trials[number], self.master.cuts[number]
                found[number], self.master.cuts[number] = trial.own_answer(answer), (part, trial.cut(answer))
            bound = self.master.bound()
        duals = [np.zeros(len(part.rows)) for part in self._split.parts]
        for number, answer in found.items():
            duals[self.master.cuts[number][0]] += bound.weights[number] * answer.duals
        parts = [Answer(found[number].x, each, 0) for number, each in zip(plan, duals, strict=True)]
        return self._split.join(Answer(best.point, bound.duals, rounds), parts, whole)
