"""The primal-dual interior-point iteration. The manual's page on the solver follows this file."""

import numpy as np

from diflexo.solve.banded.convergence import Convergence
from diflexo.solve.banded.newton import Direction, Point
from diflexo.solve.progress import Progress

BOLD_STEP = 0.7
"""The longest step past the boundary. Longer ones hold back so many variables that the residuals grow."""
BOLD_OVERSHOOT = 15
"""How many times further than the boundary a bold step may go. Beyond that, the direction is a poor one."""
BOLD_FLOOR = 0.3
"""No variable falls below this share of itself, which is where one bound for zero ends such a step."""
BOLD_SIGMAS, CAREFUL_SIGMAS = (0.1, 0.3), (0.001, 0.4)
"""The range of the centring parameter. A bold step cannot cut mu tenfold, so it does not aim to."""
LAG_DECADES, LAGGING_SIGMA = (1, 3), 0.8
"""A residual that lags behind mu shortens every step. So sigma rises with the lag, and mu waits for it."""
BOLD_ASPIRATION, CAREFUL_ASPIRATION = 0.1, 0.3
"""A corrector plans for a step of 1.5 times the last, plus this (Colombo and Gondzio)."""

STEP_SHARE, MAX_STEP_SHARE = 0.9, 0.99
"""The fraction of the way to the boundary. The smaller sigma is, the nearer it is safe to go."""
MAX_CENTRALITY_CORRECTORS = 4
"""Each costs about a third of a factorisation."""
MIN_GAIN = 1.05
"""A centrality corrector that lengthens the steps by less is the last, since gains dwindle."""
SPREAD = 10.0
"""Products within this factor of their target count as centred (Gondzio)."""


def iterate(point: Point, offset: float, progress: Progress) -> tuple[np.ndarray, np.ndarray, int]:
    """The best x and y, and the number of iterations. `offset` is the constant part of the cost."""
    convergence = Convergence(point, offset, progress)
    while convergence.goes_on():
        step(point, convergence)
    return *convergence.best(), convergence.iteration


def step(point: Point, convergence: Convergence) -> None:
    if convergence.favours_bold_step():
        _bold_step(point, convergence.lag)
    else:
        _careful_step(point)


def _bold_step(point: Point, lag: float) -> None:
    """Step past the few hourly variables that block the way, and hold them inside the boundary.

    Among millions, some always block. Holding them back leaves a residual, which the next step takes up.
    """

    def steps(direction: Direction) -> np.ndarray:
        beyond = np.minimum(BOLD_OVERSHOOT * direction.room, STEP_SHARE * point.yearly_room(direction))
        return np.maximum(direction.steps(STEP_SHARE), np.minimum(beyond, BOLD_STEP))

    affine = point.predictor()
    reach = np.minimum(steps(affine) / STEP_SHARE, 1)
    sigma = _sigma(point, affine, reach, *BOLD_SIGMAS)
    sigma = max(sigma, float(np.interp(np.log10(lag), LAG_DECADES, (0, LAGGING_SIGMA))))
    direction = point.corrector(affine, sigma * point.mu, _longer(reach, BOLD_ASPIRATION).min())
    point.advance(direction, steps(direction), BOLD_FLOOR)


def _careful_step(point: Point) -> None:
    """Mehrotra's predictor and corrector, then Gondzio's correctors for the products that block the step."""
    affine = point.predictor()
    sigma = _sigma(point, affine, affine.steps(), *CAREFUL_SIGMAS)
    target = sigma * point.mu
    direction = point.corrector(affine, target, _longer(affine.steps(), CAREFUL_ASPIRATION).max())
    for _ in range(MAX_CENTRALITY_CORRECTORS):
        steps = direction.steps()
        if steps.min() > STEP_SHARE:
            break
        trial = point.centrality_corrector(
            direction, _longer(steps, CAREFUL_ASPIRATION), target / SPREAD, target * SPREAD
        )
        gain = trial.steps().sum() / steps.sum()
        if gain >= 1:
            direction = trial
        if not gain >= MIN_GAIN:
            break
    point.advance(direction, direction.steps(float(np.clip(1 - sigma, STEP_SHARE, MAX_STEP_SHARE))), 0.0)


def _sigma(point: Point, affine: Direction, steps: np.ndarray, least: float, most: float) -> float:
    """Mehrotra's centring parameter, the share of mu to aim at: small if the predictor gets far."""
    return float(np.clip((point.mu_after(affine, steps) / point.mu) ** 3, least, most))


def _longer(steps: np.ndarray, aspiration: float) -> np.ndarray:
    return np.minimum(1.5 * steps + aspiration, 1)
