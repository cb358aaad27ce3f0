"""The primal-dual interior-point iteration. The manual's page on the solver follows this file."""

import numpy as np

from diflexo.solve.banded.newton import Direction, Point
from diflexo.solve.banded.standard_form import StandardForm
from diflexo.solve.banded.start import starting_point
from diflexo.solve.banded.system import BandedSystem
from diflexo.solve.banded.watch import Watch
from diflexo.solve.progress import Progress

BOLD_STEP = 0.5
BOLD_OVERSHOOT = 5.5
"""How many times further than the boundary a bold step may go."""
BOLD_FLOOR = 0.5
"""In a bold step, no variable falls below this share of itself."""

STEP_SHARE, MAX_STEP_SHARE = 0.9, 0.99
MAX_CENTRALISERS = 4
MIN_GAIN = 1.05
SPREAD = 10.0


def iterate(
    form: StandardForm, system: BandedSystem, progress: Progress
) -> tuple[np.ndarray, np.ndarray, int]:
    """x and y, in the form's own order, and the number of iterations."""
    point = starting_point(form, system)
    watch = Watch(point, form.offset, progress)
    while watch.goes_on():
        if watch.favours_bold_step():
            _bold_step(point)
        else:
            _careful_step(point)
    x, y = watch.best()
    return x[system.column_places], y[system.row_places], watch.iteration


def _bold_step(point: Point) -> None:
    """Step past the few hourly variables that block the way, and hold them inside the boundary.

    Among millions, some always block. Holding them back leaves a residual, which the next step takes up.
    """

    def steps(direction: Direction) -> np.ndarray:
        beyond = np.minimum(BOLD_OVERSHOOT * direction.room, STEP_SHARE * point.yearly_room(direction))
        return np.maximum(direction.steps(STEP_SHARE), np.minimum(beyond, BOLD_STEP))

    affine = point.predictor()
    reach = np.minimum(steps(affine) / STEP_SHARE, 1)
    centring = _centring(point, affine, reach, 0.1, 0.3)
    direction = point.corrector(affine, centring * point.mu, _longer(reach, 0.1).min())
    point.advance(direction, steps(direction), BOLD_FLOOR)


def _careful_step(point: Point) -> None:
    """Mehrotra's predictor and corrector, then Gondzio's correctors for the products that block the step."""
    affine = point.predictor()
    centring = _centring(point, affine, affine.steps(), 0.001, 0.4)
    target = centring * point.mu
    direction = point.corrector(affine, target, _longer(affine.steps(), 0.3).max())
    for _ in range(MAX_CENTRALISERS):
        steps = direction.steps()
        if steps.min() > STEP_SHARE:
            break
        trial = point.centraliser(direction, _longer(steps, 0.3), target / SPREAD, target * SPREAD)
        gain = trial.steps().sum() / steps.sum()
        if gain >= 1:
            direction = trial
        if not gain >= MIN_GAIN:
            break
    point.advance(direction, direction.steps(float(np.clip(1 - centring, STEP_SHARE, MAX_STEP_SHARE))), 0.0)


def _centring(point: Point, affine: Direction, steps: np.ndarray, least: float, most: float) -> float:
    """The share of mu to aim at: the further the predictor gets, the smaller."""
    return float(np.clip((point.mu_after(affine, steps) / point.mu) ** 3, least, most))


def _longer(steps: np.ndarray, nudge: float) -> np.ndarray:
    return np.minimum(1.5 * steps + nudge, 1)
