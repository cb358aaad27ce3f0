"""The most profitable schedule at known prices, checked against its matrix."""

from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from diflexo.errors import SolveError
from diflexo.merchant.plant import Plant
from diflexo.merchant.reserves import ReserveMarket
from diflexo.merchant.schedule import Schedule
from diflexo.merchant.solvers.exclusion import exclude_overlap
from diflexo.merchant.solvers.linear import LinearSolver
from diflexo.merchant.solvers.matrix import PlantMatrix
from diflexo.solve.certificate import certify
from diflexo.solve.program import Answer, Program

INTEGER_GAP = 1e-5
"""How much more, as a share of the profit, another choice of modes might still earn. The search aims
at this, and reports the gap that it proved."""
_MATRICES_KEPT = 12


class Optimiser:
    """Solves one plant again and again. Each shape of period is compiled once, and keeps its last basis."""

    def __init__(self, plant: Plant, *, lp: bool, allowed_gap: float = INTEGER_GAP) -> None:
        self.plant, self.lp, self.allowed_gap = plant, lp, allowed_gap
        self._loaded: dict[tuple[object, ...], LinearSolver] = {}

    def solve(
        self,
        prices: np.ndarray,
        step_hours: np.ndarray,
        *,
        reserves: Mapping[str, ReserveMarket] | None = None,
        opening: float | None = None,
        closing: float | None = None,
        cap_hours: float = np.inf,
        duration_hours: float | None = None,
        idle: bool = False,
    ) -> Schedule:
        """Levels are shares, and no `opening` means cyclic. An `idle` plant moves as little as it can."""
        reserves = reserves or {}
        solver = self._solver(step_hours, reserves, opening is None, bool(np.isfinite(cap_hours)))
        matrix, hours = solver.matrix, duration_hours or self.plant.duration_hours
        program = matrix.priced(prices, reserves, hours, opening, closing, cap_hours)
        if idle:
            program.cost[: matrix.level.start] = 1
            program.upper[matrix.opening + 1 :] = 0

        answer, integer_gap = solver.solve(program), 0.0
        if not self.lp and matrix.overlapping(answer.x).any():
            program, answer, integer_gap = exclude_overlap(solver, program, answer, self.allowed_gap)
        certificate = certify(program, answer)
        if not certificate.passed:
            raise SolveError(f"The schedule failed its certificate ({certificate}), so there is no result.")
        return _read(matrix, program, answer, prices, {**asdict(certificate), "integer_gap": integer_gap})

    def _solver(
        self, step_hours: np.ndarray, reserves: Mapping[str, ReserveMarket], cyclic: bool, capped: bool
    ) -> LinearSolver:
        blocks = [(product, market.opens_block.tobytes()) for product, market in reserves.items()]
        key = step_hours.tobytes(), cyclic, capped, *blocks
        if key not in self._loaded:
            if len(self._loaded) == _MATRICES_KEPT:
                del self._loaded[next(iter(self._loaded))]
            self._loaded[key] = LinearSolver(
                PlantMatrix(
                    self.plant,
                    step_hours,
                    cyclic=cyclic,
                    capped=capped,
                    reserves=reserves,
                    may_overlap=self.lp,
                )
            )
        return self._loaded[key]


def _read(
    matrix: PlantMatrix, program: Program, answer: Answer, prices: np.ndarray, certificate: dict[str, float]
) -> Schedule:
    x, hours, offers = answer.x * matrix.plant.power_mw, matrix.step_hours, matrix.offers
    reduced = program.cost - program.matrix.T @ answer.duals
    # What each bound and each row earns. Together they make up the profit.
    by_column, by_row = -reduced * x, 0 - answer.duals * (program.matrix @ x)
    rents = {
        "output": by_column[matrix.discharge].sum(),
        "input": by_column[matrix.charge].sum(),
        "reservoir": by_column[matrix.level].sum() + by_row[offers.energy_rows].sum(),
        "opening_stock": by_column[matrix.level.stop : matrix.opening + 1].sum(),
        "cap_and_ramps": by_row[matrix.cap_and_ramps].sum() + by_row[offers.ramp_rows].sum(),
    }
    if offers.columns:
        rents["shared_power"] = by_row[offers.power_rows].sum() + by_column[matrix.opening + 1 :].sum()
    return Schedule(
        x[matrix.charge],
        x[matrix.discharge],
        x[matrix.level],
        opening_mwh=float(x[matrix.opening]),
        values={
            "reserve_value_eur_per_mwh": 0 - answer.duals[: matrix.steps],
            "sell_above_eur_per_mwh": prices + reduced[matrix.discharge] / hours,
            "buy_below_eur_per_mwh": prices - reduced[matrix.charge] / hours,
        },
        rents_eur={name: float(eur) for name, eur in rents.items()},
        certificate=certificate,
        offers_mw={product: held @ x for product, held in offers.held.items()},
    )
