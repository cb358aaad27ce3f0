"""Solve the jobs that the store lacks, and save each as it ends."""

import logging
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, nullcontext
from dataclasses import dataclass
from typing import Protocol

from diflexo.errors import InputError
from diflexo.solve.progress import duration
from diflexo.studies.jobs.cluster import Cluster
from diflexo.studies.jobs.job import Job, Outcome, Record
from diflexo.studies.jobs.local import Processes, ThisProcess, workers_that_fit
from diflexo.studies.jobs.store import Store

MAX_WORKERS = 1024
_SIZE_WORTH_A_PROCESS = 2000
_SECONDS_BETWEEN_LINES = 5
_SECONDS_BETWEEN_SIGNS_OF_LIFE = 60
log = logging.getLogger("diflexo")


@dataclass(frozen=True, slots=True)
class Task:
    """A job that is made only when a worker is free, so that waiting takes no memory."""

    make: Callable[[], Job]
    size: int
    threads: int

    @classmethod
    def of(cls, job: Job) -> "Task":
        return cls(lambda: job, job.size, job.threads)


class Pool(Protocol):
    description: str

    def capacity(self) -> int:
        """How many jobs may be under way."""

    def submit(self, job: Job, hourly: bool) -> Future[Outcome]: ...

    def outcome(self, future: Future[Outcome]) -> Outcome: ...

    def close(self) -> None: ...


@dataclass(frozen=True)
class Runner:
    workers: int | None = None
    scheduler: str | None = None
    progress: bool = True

    def __post_init__(self) -> None:
        if self.workers is not None and self.scheduler is not None:
            raise InputError("give workers or a scheduler, not both: a scheduler has workers of its own")
        if self.workers is not None and not 1 <= self.workers <= MAX_WORKERS:
            raise InputError(f"--workers: must be from 1 to {MAX_WORKERS}, but got {self.workers}")

    def solve(self, tasks: Mapping[str, Task], store: Store, pool: Pool | None = None) -> int:
        """Give every key a record in the store. Returns how many solves that took.

        A caller that solves in rounds opens one `pool` for them all, and closes it.
        """
        missing = {key: task for key, task in tasks.items() if not store.has(key)}
        if not missing:
            return 0
        with nullcontext(pool) if pool else closing(self.pool(list(missing.values()))) as pool:
            meter = _Meter(missing, len(tasks) - len(missing), self.progress)
            meter.say(f"{meter.done:,} of {len(tasks):,} solves are stored; solving {pool.description}.")
            try:
                for key, outcome in _outcomes(missing, pool, store.hourly, meter.tick):
                    store.write(key, outcome)
                    meter.count(missing[key], outcome[0])
            except (KeyboardInterrupt, InputError):
                log.info("The solves that ended are in %s; the same command carries on.", store.folder)
                raise
        return len(missing)

    def records(self, jobs: Mapping[str, Job], store: Store) -> dict[str, Record]:
        """The record of each job, by its label, for jobs few enough to be held at once."""
        self.solve({job.key: Task.of(job) for job in jobs.values()}, store)
        return {label: store.read(job.key) for label, job in jobs.items()}

    def pool(self, tasks: list[Task]) -> Pool:
        if self.scheduler is not None:
            return Cluster(self.scheduler)
        brief = sum(task.size for task in tasks) < _SIZE_WORTH_A_PROCESS and len(tasks) < 50
        if self.workers == 1 or (self.workers is None and brief):
            return ThisProcess()
        fit = workers_that_fit(max(task.size for task in tasks), max(task.threads for task in tasks))
        count = min(self.workers or fit, len(tasks))
        if count > fit:
            log.warning("The cores and free memory suit %d workers, and %d will run.", fit, count)
        return Processes(count)


def _outcomes(
    tasks: Mapping[str, Task], pool: Pool, hourly: bool, tick: Callable[[], None]
) -> Iterator[tuple[str, Outcome]]:
    # The largest go first, so that no long solve runs alone at the end.
    waiting = sorted(tasks, key=lambda key: -tasks[key].size)[::-1]
    running: dict[Future[Outcome], str] = {}
    while waiting or running:
        for _ in range(min(len(waiting), pool.capacity() - len(running))):
            job = tasks[key := waiting.pop()].make()
            if job.key != key:
                raise InputError("an input file changed while the points were being solved")
            running[pool.submit(job, hourly)] = key
        if not running:
            time.sleep(1)
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), pool.outcome(future)
        tick()


class _Meter:
    """Lines of progress on standard error. The time left assumes that time follows size."""

    def __init__(self, missing: Mapping[str, Task], stored: int, shown: bool) -> None:
        self.done, self._total, self._unsolved, self._shown = stored, stored + len(missing), 0, shown
        self._size_done, self._size = 0, sum(task.size for task in missing.values())
        self._started = self._last_line = self._end = time.monotonic()
        self._news = False

    def count(self, task: Task, record: Record) -> None:
        self.done, self._size_done, self._news = self.done + 1, self._size_done + task.size, True
        self._unsolved += record.status != "optimal"
        self._end = self._started + (time.monotonic() - self._started) * self._size / self._size_done

    def tick(self) -> None:
        now, finished = time.monotonic(), self.done == self._total
        pause = _SECONDS_BETWEEN_LINES if self._news else _SECONDS_BETWEEN_SIGNS_OF_LIFE
        if finished or now - self._last_line >= pause:
            self._last_line, self._news = now, False
            unsolved = f", {self._unsolved:,} with no optimum" if self._unsolved else ""
            left = f"; about {duration(self._end - now)} left" if self._end > now else ""
            spent = duration(now - self._started)
            self.say(f"{self.done:,} of {self._total:,} solves after {spent}{unsolved}{left}.")

    def say(self, text: str) -> None:
        if self._shown:
            print(text, file=sys.stderr, flush=True)
