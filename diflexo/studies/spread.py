"""Solve the weather years of one plan on separate workers, where together they would not fit in memory."""

import hashlib
import tempfile
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import xarray as xr

from diflexo.errors import InfeasibleError, InputError, SolveError
from diflexo.files.outputs import subfolder
from diflexo.model.problem import Problem
from diflexo.results.formats import read_dataset, write_dataset
from diflexo.scenario.schema import Scenario, Solver
from diflexo.solve.decomposition.benders import solve_in_parts
from diflexo.solve.decomposition.parts import MAX_SHARED_COLUMNS, Cut, Inseparable, Part, Trial, split
from diflexo.solve.driver import Solution, solve
from diflexo.solve.program import Answer, Infeasible, NoOptimum, OutOfTime, Unbounded
from diflexo.solve.progress import Progress
from diflexo.studies.jobs.job import Quantity, Record, labelled
from diflexo.studies.jobs.keys import solve_key
from diflexo.studies.jobs.runner import Pool, Runner, Task
from diflexo.studies.jobs.store import SOLVES, PathName, Store

_ATTEMPTS = 3
_ANSWER = "answer"
# A job's size is in steps times technologies, and one of those makes about this many rows and columns.
_ROWS_AND_COLUMNS_A_SIZE = 8


@dataclass(frozen=True)
class _StoredAnswer:
    answer: Answer

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        data = xr.Dataset({"x": ("column", self.answer.x), "duals": ("row", self.answer.duals)})
        write_dataset(
            data.assign_attrs(format=f"diflexo {_ANSWER}", format_version=1), folder / f"{_ANSWER}.nc"
        )


@dataclass(frozen=True)
class YearJob:
    """One weather year, operated with one proposal of capacities."""

    trial: Trial
    year_digest: str
    options: Solver

    @cached_property
    def key(self) -> str:
        trial = self.trial
        given = (trial.point, trial.penalty, trial.part.alone.row_lower, trial.part.alone.row_upper)
        options = self.options.name, self.options.highs_options
        return solve_key(
            self.year_digest, options, [None if each is None else each.tolist() for each in given]
        )

    @property
    def size(self) -> int:
        return 1 + sum(self.trial.part.own.matrix.shape) // _ROWS_AND_COLUMNS_A_SIZE

    @property
    def threads(self) -> int:
        return self.options.threads or 1

    def check(self) -> None:
        """The whole model has been built."""

    def solve(self) -> tuple[Record, _StoredAnswer]:
        try:
            options = self.options.model_copy(update={"threads": self.threads})
            answer = solve(self.trial.program(), options, Progress()).answer
        except Infeasible:
            raise InfeasibleError("no capacities meet this year") from None
        except Unbounded:
            raise SolveError("the cost of one year has no floor") from None
        except NoOptimum as error:
            raise SolveError(str(error)) from None
        cut = self.trial.cut(answer)
        numbers = {Quantity("constant"): cut.constant, Quantity("cost"): cut.cost}
        for name in ("slope", "used"):
            numbers |= labelled(name, "column", {str(n): x for n, x in enumerate(getattr(cut, name))})
        return Record("optimal", numbers=numbers), _StoredAnswer(answer)


class _Workers:
    """Solves trials through the store, so that a lost worker, or a second start, repeats none that ended."""

    def __init__(self, runner: Runner, folder: Path, parts: list[Part], options: Solver) -> None:
        self._runner, self._folder, self._options = runner, folder, options
        self._digests = {id(part.own): _digest(part) for part in parts}
        self._pool: Pool = runner.pool([Task.of(self._job(Trial(part))) for part in parts])

    def cuts(self, trials: list[Trial]) -> list[Cut | None]:
        return [
            _cut(record) if record.status == "optimal" else None for _, record in self._solve(trials, False)
        ]

    def answers(self, trials: list[Trial]) -> list[Answer]:
        files = [self._folder / key / f"{_ANSWER}.nc" for key, _ in self._solve(trials, True)]
        stored = (read_dataset(file, _ANSWER, 1) for file in files)
        return [Answer(data["x"].to_numpy(), data["duals"].to_numpy(), 0) for data in stored]

    def close(self) -> None:
        self._pool.close()

    def _job(self, trial: Trial) -> YearJob:
        return YearJob(trial, self._digests[id(trial.part.own)], self._options)

    def _solve(self, trials: list[Trial], whole: bool) -> list[tuple[str, Record]]:
        jobs, store = list(map(self._job, trials)), Store(self._folder, hourly=whole)
        for _ in range(_ATTEMPTS):  # A worker that dies may fail its job.
            self._runner.solve({job.key: Task.of(job) for job in jobs}, store, self._pool)
            if not (unsolved := [job.key for job in jobs if not store.has(job.key)]):
                return [(job.key, store.read(job.key)) for job in jobs]
        raise NoOptimum(f"one year could not be solved. {store.read(unsolved[0]).cause}".rstrip(". "))


@dataclass(frozen=True)
class Spread:
    """Where the years are solved, and the folder that keeps those solves, if there is one."""

    runner: Runner
    out: PathName | None

    def solve(self, problem: Problem, progress: Progress) -> Solution:
        if self.out is not None:
            return _solve(problem, self.runner, subfolder(Path(self.out), SOLVES), progress)
        with tempfile.TemporaryDirectory(prefix="diflexo-") as folder:
            return _solve(problem, self.runner, Path(folder), progress)


def spread_for(
    scenario: Scenario, workers: int | None, scheduler: str | None, out: PathName | None
) -> Spread | None:
    """None if the years are to be solved as one programme."""
    if workers is None and scheduler is None:
        return None
    if len(scenario.weather_years) < 2:
        option = "--workers" if scheduler is None else "--scheduler"
        raise InputError(f"{option}: it spreads weather years over workers, and {scenario.name} has only one")
    return Spread(Runner(workers, scheduler, progress=False), out)


def _solve(problem: Problem, runner: Runner, folder: Path, progress: Progress) -> Solution:
    program, window = problem.compiled.program, problem.window
    try:
        parts = split(program, window.period_of_step, [period.probability for period in window.periods])
    except Inseparable:
        raise InputError(
            f"weather_years: the years share over {MAX_SHARED_COLUMNS:,} variables and limits, which is too "
            "many to spread them over workers; solve them as one programme"
        ) from None
    # Failures are told here, since looking for their cause would take the whole programme.
    with closing(_Workers(runner, folder, parts.parts, problem.scenario.solver)) as workers:
        try:
            return solve_in_parts(program, parts, workers, progress)
        except Infeasible:
            raise InfeasibleError(
                "No plan meets every weather year. To see what cannot be met, run fewer years, or coarser "
                "steps, without --scheduler and --workers."
            ) from None
        except (Unbounded, OutOfTime):
            raise
        except NoOptimum as error:
            raise SolveError(f"No optimum was found, so there is no result: {error}.") from None


def _cut(record: Record) -> Cut:
    slope, used = (np.array(list(record.by_label(name).values())) for name in ("slope", "used"))
    return Cut(record.total("constant"), slope, record.total("cost"), used)


def _digest(part: Part) -> str:
    digest = hashlib.sha256()
    for matrix in (part.own.matrix, part.coupling, part.alone.matrix):
        for array in (matrix.data, matrix.indices, matrix.indptr):
            digest.update(array.tobytes())
    for program in (part.own, part.alone):
        for array in (program.cost, program.lower, program.upper, program.row_lower, program.row_upper):
            digest.update(array.tobytes())
    return digest.hexdigest()
