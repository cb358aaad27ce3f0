"""Try solvers in turn, until one's answer passes the certificate."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

from diflexo.scenario.schema import Solver
from diflexo.solve.certificate import Certificate
from diflexo.solve.cleaning import snap_to_bounds
from diflexo.solve.highs import settings_to_try, solve_with_highs
from diflexo.solve.program import Answer, Infeasible, NoOptimum, OutOfTime, Program, Unbounded
from diflexo.solve.progress import Progress

if TYPE_CHECKING:
    from diflexo.solve.banded.warm_start import Neighbour

MIN_BANDED_ROWS = 8000
"""About three days of the whole model. Below that, simplex is done before the kernels have loaded."""
Attempt = tuple[str, Callable[[], Answer]]
log = logging.getLogger("diflexo")


@dataclass(frozen=True)
class Solution:
    answer: Answer
    certificate: Certificate
    solver: str
    seconds: float


def solve(
    program: Program, options: Solver, progress: Progress, neighbour: "Neighbour | None" = None
) -> Solution:
    """A certified optimum. Raises `NoOptimum`, or one of its kinds, if there is none.

    The banded solver first tries to start from the `neighbour`, and starts afresh if that fails.
    """
    failure = None
    for name, attempt in _attempts(program, options, progress, neighbour):
        if failure:
            log.warning("%s; handing over to %s.", failure, name)
        try:
            answer, certificate = snap_to_bounds(program, attempt())
        except (Infeasible, Unbounded, OutOfTime):
            raise
        except NoOptimum as error:
            failure = str(error)
            continue
        finally:
            progress.clear()
        if certificate.passed:
            return Solution(answer, certificate, name, progress.elapsed_s)
        failure = f"The answer of {name} failed the certificate ({certificate})"
    raise NoOptimum(failure)


def _attempts(
    program: Program, options: Solver, progress: Progress, neighbour: "Neighbour | None"
) -> Iterable[Attempt]:
    """Naming a solver means that one alone. Otherwise the likely winner goes first, and the other follows."""
    highs = _highs_attempts(program, options, progress)
    starts = [neighbour, None] if neighbour else [None]
    banded: list[Attempt] = [
        ("banded", partial(_solve_with_banded, program, options.threads, progress, start)) for start in starts
    ]
    if options.name != "auto":
        return highs if options.name == "highs" else banded
    return chain(banded, highs) if program.matrix.shape[0] >= MIN_BANDED_ROWS else chain(highs, banded)


def _highs_attempts(program: Program, options: Solver, progress: Progress) -> Iterator[Attempt]:
    tried = []
    for defaults in settings_to_try(program):
        settings = {**defaults, "threads": options.threads or 0, **options.highs_options}
        if settings not in tried:
            tried.append(settings)
            yield f"HiGHS ({settings['solver']})", partial(solve_with_highs, program, settings, progress)


def _solve_with_banded(
    program: Program, threads: int | None, progress: Progress, neighbour: "Neighbour | None"
) -> Answer:
    # Importing numba takes longer than a small solve.
    from diflexo.solve.banded import solve_with_banded

    return solve_with_banded(program, threads, progress, neighbour)
