"""The most profitable schedule at known prices, checked against its matrix."""

from dataclasses import asdict

import numpy as np

from diflexo.errors import SolveError
from diflexo.merchant.plant import Plant
from diflexo.merchant.schedule import Schedule
from diflexo.merchant.solvers.exclusion import exclude_overlap
from diflexo.merchant.solvers.linear import LinearSolver
from diflexo.merchant.solvers.matrix import PlantMatrix
from diflexo.solve.certificate import certify
from diflexo.solve.program import Answer, Program

INTEGER_GAP = 1e-5
"""How much more, as a share of the linear optimum, another choice of modes might still earn."""


class Optimiser:
    """Solves one plant again and again. Each length of period is compiled once, and keeps its last basis."""

    def __init__(self, plant: Plant, *, lp: bool, allowed_gap: float = INTEGER_GAP) -> None:
        self.plant, self.lp, self.allowed_gap = plant, lp, allowed_gap
        self._loaded: dict[tuple[bytes, bool, bool], LinearSolver] = {}

    def solve(
        self,
        prices: np.ndarray,
        step_hours: np.ndarray,
        *,
        opening: float | None = None,
        closing: float | None = None,
        cap_hours: float = np.inf,
        duration_hours: float | None = None,
        idle: bool = False,
    ) -> Schedule:
        """Levels are shares, and no `opening` means cyclic. An `idle` plant moves as little as it can."""
        key = step_hours.tobytes(), opening is None, bool(np.isfinite(cap_hours))
        if key not in self._loaded:
            matrix = PlantMatrix(self.plant, step_hours, cyclic=key[1], capped=key[2])
            self._loaded[key] = LinearSolver(matrix)
        solver = self._loaded[key]
        matrix = solver.matrix
        program = matrix.priced(
            prices, duration_hours or self.plant.duration_hours, opening, closing, cap_hours
        )
        if idle:
            program.cost[: matrix.level.start] = 1

        answer, integer_gap = solver.solve(program), 0.0
        if not self.lp and matrix.overlapping(answer.x).any():
            program, answer, integer_gap = exclude_overlap(solver, program, answer, self.allowed_gap)
        certificate = certify(program, answer)
        if not certificate.passed or integer_gap > self.allowed_gap:
            raise SolveError(
                f"The schedule failed its certificate ({certificate}, integer gap {integer_gap:.1e}), "
                "so there is no result."
            )
        return _read(matrix, program, answer, prices, {**asdict(certificate), "integer_gap": integer_gap})


def _read(
    matrix: PlantMatrix, program: Program, answer: Answer, prices: np.ndarray, certificate: dict[str, float]
) -> Schedule:
    x, hours = answer.x * matrix.plant.power_mw, matrix.step_hours
    reduced = program.cost - program.matrix.T @ answer.duals
    rents, limits = -reduced * x, slice(matrix.steps, None)
    return Schedule(
        x[matrix.charge],
        x[matrix.discharge],
        x[matrix.level],
        opening_mwh=float(x[-1]),  # Of a cyclic store, this is the last level.
        values={
            "reserve_value_eur_per_mwh": 0 - answer.duals[: matrix.steps],
            "sell_above_eur_per_mwh": prices + reduced[matrix.discharge] / hours,
            "buy_below_eur_per_mwh": prices - reduced[matrix.charge] / hours,
        },
        rents_eur={
            "output": float(rents[matrix.discharge].sum()),
            "input": float(rents[matrix.charge].sum()),
            "reservoir": float(rents[matrix.level].sum()),
            "opening_stock": float(rents[matrix.level.stop :].sum()),
            "cap_and_ramps": float(0 - answer.duals[limits] @ (program.matrix @ x)[limits]),
        },
        certificate=certificate,
    )
