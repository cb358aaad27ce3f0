"""Start from an iterate of a neighbouring programme, which spares the iterations that both would share.

The neighbour's optimum is no use, since an interior method cannot leave the boundary. An early iterate is
still far inside, so the first steps take up the difference between the two programmes (Yildirim and Wright).
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from diflexo.solve.banded.compiled import Workers
from diflexo.solve.banded.convergence import Convergence
from diflexo.solve.banded.iteration import step
from diflexo.solve.banded.newton import Iterate
from diflexo.solve.banded.presolve import presolve
from diflexo.solve.banded.standard_form import StandardForm, standard_form
from diflexo.solve.banded.start import starting_point
from diflexo.solve.banded.system import BandedSystem
from diflexo.solve.program import NoOptimum, Program
from diflexo.solve.progress import Progress


@dataclass(frozen=True)
class _Depth:
    """How far along its path an iterate is kept, and how much the other programme may differ there."""

    gap: float
    most_disturbance: float
    """The worth of the residuals that the difference adds, over x @ z."""
    most_yearly_change: float
    """Of a yearly variable's reduced cost, over itself. By now the iterate has chosen what to build."""


_DEPTHS = (_Depth(0.1, 4, np.inf), _Depth(0.01, 2, 1))
"""They spare about a fifth and a third of the iterations. Starts from further along often took more."""


class Neighbour:
    """A programme that others start from. It is built and iterated on once, when the first of them asks.

    What it gives depends on the two programmes alone, and not on what was solved before.
    """

    def __init__(self, build: Callable[[], Program]) -> None:
        self._build = build
        self._iterates: list[Iterate] | None = None

    def start_for(self, form: StandardForm, workers: Workers) -> Iterate | None:
        """Its latest iterate that suits this form, if any does."""
        own = self._form
        if own is None or not _have_one_pattern(own, form):
            return None
        if self._iterates is None:
            self._iterates = _early_iterates(own, workers)
        for depth, iterate in reversed(list(zip(_DEPTHS, self._iterates, strict=False))):
            quantity, price = own.quantity / form.quantity, own.price / form.price
            moved = Iterate(quantity * iterate.x, price * iterate.y, price * iterate.z)
            (primal, dual), (own_primal, own_dual) = _residuals(form, moved), _residuals(own, iterate)
            primal, dual = abs(primal - quantity * own_primal), abs(dual - price * own_dual)
            disturbance = (primal @ abs(moved.y) + dual @ moved.x) / (moved.x @ moved.z)
            yearly_change = np.max((dual / moved.z)[form.reach > 1], initial=0)
            if disturbance <= depth.most_disturbance and yearly_change <= depth.most_yearly_change:
                return moved
        return None

    @cached_property
    def _form(self) -> StandardForm | None:
        with suppress(NoOptimum):
            reduced, _ = presolve(self._build())
            if reduced.matrix.shape[0]:
                return standard_form(reduced)[0]
        return None


def _have_one_pattern(one: StandardForm, other: StandardForm) -> bool:
    first, second = one.matrix, other.matrix
    return (
        first.shape == second.shape
        and np.array_equal(first.indptr, second.indptr)
        and np.array_equal(first.indices, second.indices)
    )


def _early_iterates(form: StandardForm, workers: Workers) -> list[Iterate]:
    """One for each depth. A programme that has no optimum gives none."""
    iterates: list[Iterate] = []
    with suppress(NoOptimum):
        point = starting_point(form, BandedSystem(form, workers))
        convergence = Convergence(point, form.offset, Progress())
        while convergence.goes_on():
            if convergence.least_gap < _DEPTHS[len(iterates)].gap:
                iterates.append(point.iterate())
                if len(iterates) == len(_DEPTHS):
                    return iterates
            step(point, convergence)
    return []


def _residuals(form: StandardForm, iterate: Iterate) -> tuple[np.ndarray, np.ndarray]:
    return form.rhs - form.matrix @ iterate.x, form.cost - form.matrix.T @ iterate.y - iterate.z
