"""Follow the iteration's errors, keep its best point, and say when to stop."""

import numpy as np

from diflexo.solve.banded.newton import Measures, Point
from diflexo.solve.program import Infeasible, NoOptimum
from diflexo.solve.progress import Progress

TARGET_ERROR = 1e-10
"""Far below the certificate's tolerance, so that what is not built can be told from what is small."""
USABLE_ERROR = 1e-6
"""The certificate's tolerance. A point as good as this is kept, in case no better one follows."""
MAX_ITERATIONS = 400
"""Several times the most that any benchmark takes."""
PATIENCE, LAST_TRIES, LEAST_FALL = 30, 8, 0.9
"""A stall is this many iterations in which the error hardly falls; fewer, once a point is usable."""
WORST_OVER_NORM = 1000
"""The worst residual is in the form's own units, and may be this many times the relative error."""
FARTHEST = 1e6
"""The programme is infeasible once y proves that a feasible x is this many times the current one."""

LAST_BOLD_GAP = 1e-7
"""Bold steps leave residuals, and careful ones need the last digits of the gap to remove them."""
MAX_BOLD_ITERATIONS = 80
"""A year needs about 60. Careful steps are slower, and surer."""


class Convergence:
    def __init__(self, point: Point, offset: float, progress: Progress) -> None:
        self._point, self._offset, self._progress = point, offset, progress
        self._history: list[Measures] = []
        self._errors: list[float] = []
        self.least_gap = np.inf
        self._best: tuple[np.ndarray, np.ndarray] | None = None

    @property
    def iteration(self) -> int:
        return len(self._history) - 1

    def goes_on(self) -> bool:
        now = self._point.measure()
        self._history.append(now)
        gap = max(abs(now.cost - now.bound), now.products) / max(abs(now.cost + self._offset), 1)
        # A norm can hide one bad row or column, and the certificate judges the worst.
        error = float(
            np.max([gap, now.primal_residual, now.dual_residual, now.worst_residual / WORST_OVER_NORM])
        )
        self._progress.update(f"banded iteration {self.iteration}, gap {gap:.1e}", gap)
        if now.bound > FARTHEST * now.ray_error and now.primal_residual > TARGET_ERROR:
            raise Infeasible

        if error < min([USABLE_ERROR, *self._errors]):
            self._best = self._point.x.copy(), self._point.y.copy()
        self._errors.append(error)
        self.least_gap = min(self.least_gap, gap)
        return error > TARGET_ERROR and self.iteration < MAX_ITERATIONS and not self._stalled()

    def _stalled(self) -> bool:
        count = LAST_TRIES if self._best else PATIENCE
        latest, earlier = self._errors[-count:], self._errors[-2 * count : -count]
        return len(earlier) == count and min(latest) > LEAST_FALL * min(earlier)

    @property
    def lag(self) -> float:
        """How many times less than mu the primal residual has shrunk."""
        first, now = self._history[0], self._history[-1]
        return (
            now.primal_residual * first.products / (max(first.primal_residual, TARGET_ERROR) * now.products)
        )

    def favours_bold_step(self) -> bool:
        return self.least_gap > LAST_BOLD_GAP and self.iteration < MAX_BOLD_ITERATIONS

    def best(self) -> tuple[np.ndarray, np.ndarray]:
        if self._best is None:
            raise NoOptimum(f"The banded solver stalled at an error of {min(self._errors):.1e}")
        return self._best
