"""An interior-point solver for programmes whose rows form a band in time, with a small dense border."""

import loky
import numpy as np

from diflexo.solve.banded.compiled import Workers, one_blas_thread
from diflexo.solve.banded.iteration import iterate
from diflexo.solve.banded.presolve import presolve
from diflexo.solve.banded.standard_form import standard_form
from diflexo.solve.banded.system import BandedSystem
from diflexo.solve.program import Answer, Program
from diflexo.solve.progress import Progress

_ROWS_PER_THREAD = 15_000
"""With fewer, handing work to a thread takes as long as the work."""


def solve_with_banded(program: Program, threads: int | None, progress: Progress) -> Answer:
    """The answer does not depend on the number of threads."""
    progress.update("the banded solver is analysing the matrix")
    presolved = presolve(program)
    rows = presolved.program.matrix.shape[0]
    if rows == 0:
        return Answer(*presolved.restore(np.zeros(0), np.zeros(0)), 0)
    form = standard_form(presolved.program)
    count = min(threads or loky.cpu_count(), 1 + rows // _ROWS_PER_THREAD)
    # A point that diverges ends as a stall.
    with Workers(count) as workers, one_blas_thread, np.errstate(all="ignore"):
        x, y, iterations = iterate(form, BandedSystem(form, workers), progress)
    return Answer(*presolved.restore(*form.restore(x, y)), iterations)
