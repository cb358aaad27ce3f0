"""Workers on this machine."""

import os
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager

import loky
import psutil

from diflexo.model.problem import memory_bytes
from diflexo.studies.jobs.child import follow_parent
from diflexo.studies.jobs.job import Job, Outcome, Record, attempt
from diflexo.studies.jobs.keys import model_version

_IDLE_BYTES = 400e6
_BYTES_PER_STEP_AND_TECHNOLOGY = 16e3


def workers_that_fit(size: int, threads: int) -> int:
    """As many as the cores and the free memory allow, for jobs of this size."""
    by_cores = loky.cpu_count(only_physical_cores=True) // threads
    by_memory = int(_free_bytes() // (_IDLE_BYTES + _BYTES_PER_STEP_AND_TECHNOLOGY * size))
    return max(1, min(by_cores, by_memory))


def _free_bytes() -> float:
    return min(psutil.virtual_memory().available, memory_bytes())


class ThisProcess:
    """Solves each job as it is submitted."""

    description = "in this process"

    def capacity(self) -> int:
        return 1

    def submit(self, job: Job, hourly: bool) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        future.set_result(attempt(job, hourly, model_version()))
        return future

    def outcome(self, future: Future[Outcome]) -> Outcome:
        return future.result()

    def close(self) -> None:
        pass


class Processes:
    """Each worker has an executor of its own, so that a crash fails its job and no other.

    Unlike the standard library's, loky's workers do not run the user's script again as they start.
    """

    def __init__(self, count: int) -> None:
        self.description = f"on {count} workers" if count > 1 else "on 1 worker"
        self._count = count
        self._idle: list[loky.ProcessPoolExecutor] = []
        self._busy: dict[Future[Outcome], loky.ProcessPoolExecutor] = {}

    def capacity(self) -> int:
        return self._count

    def submit(self, job: Job, hourly: bool) -> Future[Outcome]:
        try:
            with _quiet_trackers():
                executor = self._idle.pop() if self._idle else _start(job.threads)
                future = executor.submit(attempt, job, hourly, model_version())
        except loky.BrokenProcessPool:  # It was killed between two jobs.
            return self.submit(job, hourly)
        self._busy[future] = executor
        return future

    def outcome(self, future: Future[Outcome]) -> Outcome:
        executor = self._busy.pop(future)
        if isinstance(future.exception(), loky.BrokenProcessPool):
            executor.shutdown(kill_workers=True)
            cause = "The worker died during this solve. If memory ran out, use fewer workers."
            return Record("failed", cause), None
        self._idle.append(executor)
        return future.result()

    def close(self) -> None:
        for executor in [*self._busy.values(), *self._idle]:
            executor.shutdown(kill_workers=True)


@contextmanager
def _quiet_trackers() -> Iterator[None]:
    """Helper processes free the semaphores of killed workers. Started here, they do not warn of it."""
    before = os.environ.get("PYTHONWARNINGS")
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, [before, "ignore:resource_tracker"]))
    try:
        yield
    finally:
        del os.environ["PYTHONWARNINGS"]
        os.environ.update({} if before is None else {"PYTHONWARNINGS": before})


def _start(threads: int) -> loky.ProcessPoolExecutor:
    limits = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), str(threads))
    return loky.ProcessPoolExecutor(1, initializer=follow_parent, initargs=(os.getpid(),), env=limits)
