"""An interior-point solver for programmes whose rows form a band in time, with a small dense border."""

import loky
import numpy as np

from diflexo.solve.banded.compiled import Workers, one_blas_thread
from diflexo.solve.banded.iteration import iterate
from diflexo.solve.banded.presolve import presolve
from diflexo.solve.banded.standard_form import standard_form
from diflexo.solve.banded.start import starting_point
from diflexo.solve.banded.system import BandedSystem
from diflexo.solve.banded.warm_start import Neighbour
from diflexo.solve.program import Answer, Program
from diflexo.solve.progress import Progress

_ROWS_PER_THREAD = 15_000
"""With fewer, handing work to a thread takes as long as the work."""


def solve_with_banded(
    program: Program, threads: int | None, progress: Progress, neighbour: Neighbour | None = None
) -> Answer:
    """The answer does not depend on the number of threads."""
    progress.update("the banded solver is analysing the matrix")
    reduced, postsolve = presolve(program)
    rows = reduced.matrix.shape[0]
    if rows == 0:
        return Answer(*postsolve.restore(np.zeros(0), np.zeros(0)), 0)
    form, unscaling = standard_form(reduced)
    del reduced  # Each copy of the matrix is a tenth of the memory.
    count = min(threads or loky.cpu_count(), 1 + rows // _ROWS_PER_THREAD)
    # A point that diverges ends as a stall.
    with Workers(count) as workers, one_blas_thread, np.errstate(all="ignore"):
        warm = neighbour.start_for(form, workers) if neighbour else None
        system = BandedSystem(form, workers)
        point, offset = starting_point(form, system, warm), form.offset
        del form, warm
        x, y, iterations = iterate(point, offset, progress)
    x, y = x[system.column_places], y[system.row_places]
    del point, system
    return Answer(*postsolve.restore(*unscaling.restore(x, y)), iterations)
