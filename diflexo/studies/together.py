"""Solve a few scenarios of one study side by side."""

from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from threading import Event

import loky

from diflexo.errors import InfeasibleError, SolveError
from diflexo.model.own_blocks import BlockFunction
from diflexo.model.problem import Problem, build_problem
from diflexo.results.result import Result
from diflexo.scenario.schema import Scenario
from diflexo.series import ScenarioSeries
from diflexo.solve.program import OutOfTime
from diflexo.solve.progress import Progress
from diflexo.studies.run import solve_problem
from diflexo.studies.spread import Spread

# Two solves use the cores better than one does. More would mostly cost memory.
_AT_ONCE = 2


@dataclass(frozen=True)
class Case:
    label: str
    scenario: Scenario
    blocks: tuple[BlockFunction, ...] = ()
    may_be_infeasible: bool = False


class _Stoppable(Progress):
    def __init__(self, label: str | None, time_limit_s: float | None, stop: Event) -> None:
        super().__init__(label, time_limit_s)
        self._stop = stop

    def update(self, state: str, gap: float | None = None) -> None:
        if self._stop.is_set():
            raise OutOfTime("the study was stopped")
        super().update(state, gap)


def solve_together(
    cases: list[Case], series: ScenarioSeries, progress: bool, spread: Spread | None = None
) -> Iterator[tuple[Case, Result | None]]:
    """Each case with its result, as it ends; None if it is infeasible and may be. A failure stops all."""
    if not cases:
        return
    limit = cases[0].scenario.solver.threads
    # A case whose years are spread has all the workers.
    workers, stop = 1 if spread else min(_AT_ONCE, limit or loky.cpu_count(), len(cases)), Event()
    # With no limit each may use every core, so that none is idle once the smaller solve has ended.
    threads = limit // workers if limit else None
    running: dict[Future[Result | None], Case] = {}

    def solve(case: Case, problem: Problem) -> Result | None:
        watch = _Stoppable(case.label if progress else None, case.scenario.solver.time_limit_s, stop)
        try:
            return solve_problem(problem, progress=watch, threads=threads, spread=spread)
        except SolveError as error:
            if case.may_be_infeasible and isinstance(error, InfeasibleError):
                return None
            raise type(error)(f"The case {case.label}: {error}") from None

    def finished(leave: int) -> Iterable[tuple[Case, Result | None]]:
        while len(running) > leave:
            # Without a timeout, Windows would not see Ctrl-C.
            for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()

    pool = ThreadPoolExecutor(workers)
    try:
        for case in cases:
            yield from finished(leave=workers - 1)
            # Pyomo keeps global state while it builds, so only this thread builds.
            problem = build_problem(case.scenario, series, case.blocks, in_parts=spread is not None)
            running[pool.submit(solve, case, problem)] = case
            del problem  # It is freed as soon as it is solved.
        yield from finished(leave=0)
    finally:
        stop.set()
        pool.shutdown(wait=False)
