"""Choose between charging and discharging only around the steps where the linear optimum does both.

The period is cut where the linear optimum presses on a full or empty store. Each piece that overlaps is
solved alone, with its two end levels free and priced by the linear duals. If they stay where they were,
the pieces join into an optimum of the whole. If one moves, that cut is given up.
"""

from dataclasses import dataclass

import numpy as np

from diflexo.merchant.solvers.matrix import ZERO, PlantMatrix
from diflexo.merchant.solvers.recursion import Step, cheapest_cycle, cheapest_path
from diflexo.solve.program import Answer, Program


def choose_by_piece(
    matrix: PlantMatrix, program: Program, linear: Answer, choosing: np.ndarray
) -> tuple[np.ndarray, float]:
    """The steps that discharge, and a lower bound on the cost.

    A cap on discharge is only priced here, so the bound may then be out of reach.
    """
    pieces = _Pieces(matrix, program, linear)
    cut_after = (abs(pieces.reduced[matrix.level]) > 1e-6) & ~choosing & ~np.roll(choosing, -1)
    cut_after[-1] |= not matrix.cyclic
    overlaps = np.flatnonzero(matrix.overlapping(linear.x))
    solved: dict[tuple[int, int], _Piece] = {}
    while cut_after.any():
        wanted = _ranges(cut_after, overlaps)
        solved |= {span: pieces.solve(*span) for span in wanted if span not in solved}
        if moved := [step for span in wanted for step in solved[span].moved_cuts]:
            cut_after[moved] = False
            continue
        selling = matrix.discharging(linear.x)
        for span in wanted:
            selling[np.arange(*span)] = solved[span].selling
        return selling, program.objective(linear.x) + sum(solved[span].loss for span in wanted)
    whole = pieces.solve_uncut()
    return whole.selling, program.objective(linear.x) + whole.loss


@dataclass(frozen=True)
class _Piece:
    selling: np.ndarray
    loss: float
    """Against the linear optimum."""
    moved_cuts: list[int]


class _Pieces:
    def __init__(self, matrix: PlantMatrix, program: Program, linear: Answer) -> None:
        self.matrix, self.program, self.linear = matrix, program, linear
        self.reduced = program.cost - program.matrix.T @ linear.duals
        balances = np.where(np.arange(len(linear.duals)) < matrix.steps, linear.duals, 0)
        self.cost = self.reduced + program.matrix.T @ balances
        """With the price of the cap."""
        self.kept = (1 - matrix.plant.self_discharge_per_hour) ** matrix.step_hours

    def solve(self, first: int, stop: int) -> _Piece:
        matrix, program, x, duals = self.matrix, self.program, self.linear.x, self.linear.duals
        steps = np.arange(first, stop) % matrix.steps
        opens, closes = first == 0 and not matrix.cyclic, stop == matrix.steps and not matrix.cyclic
        before, last = (
            -1 if opens else matrix.level.start + (first - 1) % matrix.steps,
            matrix.level.start + steps[-1],
        )
        # Each side of a cut gets half of what holds the level there, so both still want it.
        opening_cost = self.reduced[before] / 2 - self.kept[steps[0]] * duals[steps[0]]
        closing_cost = 0 if closes else self.reduced[last] / 2 + duals[steps[-1]]
        levels = np.unique([program.lower[before], program.upper[before]])
        path, cost = cheapest_path((levels, opening_cost * levels), self._moves(steps), closing_cost)

        flows = np.concatenate([matrix.charge.start + steps, matrix.discharge.start + steps])
        linear_cost = self.cost[flows] @ x[flows] + opening_cost * x[before] + closing_cost * x[last]
        cuts = [(first - 1, path[0] - x[before], opens), (stop - 1, path[-1] - x[last], closes)]
        moved = [step for step, shift, end in cuts if not end and abs(shift) > 1e-6 * program.upper[last]]
        return _Piece(self._selling(steps, path), cost - linear_cost, moved)

    def solve_uncut(self) -> _Piece:
        steps = np.arange(self.matrix.steps)
        path, least_cost = cheapest_cycle(self._moves(steps))
        return _Piece(self._selling(steps, path), least_cost - self.cost @ self.linear.x, [])

    def _moves(self, steps: np.ndarray) -> list[Step]:
        matrix, lower, upper = self.matrix, self.program.lower, self.program.upper
        charge, discharge, level = (
            part.start + steps for part in (matrix.charge, matrix.discharge, matrix.level)
        )
        into = matrix.step_hours[steps] * matrix.plant.charge_efficiency
        out_of = matrix.step_hours[steps] / matrix.plant.discharge_efficiency
        flows = into * upper[charge], self.cost[charge] / into, out_of, -self.cost[discharge] / out_of
        return [
            Step(*row)
            for row in np.column_stack([self.kept[steps], *flows, lower[level], upper[level]]).tolist()
        ]

    def _selling(self, steps: np.ndarray, path: np.ndarray) -> np.ndarray:
        return self.kept[steps] * path[:-1] - path[1:] > ZERO


def _ranges(cut_after: np.ndarray, steps: np.ndarray) -> list[tuple[int, int]]:
    """The ranges between cuts that hold these steps. One that wraps around starts below zero."""
    stops = np.flatnonzero(cut_after) + 1
    firsts = np.append(stops[-1] - len(cut_after), stops[:-1])
    held = np.unique(np.searchsorted(stops, steps, side="right") % len(stops))
    return [(int(firsts[n]), int(stops[n])) for n in held]
