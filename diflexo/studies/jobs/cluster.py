"""Workers of a Dask scheduler. Jobs and outcomes travel by network, so no disk is shared."""

import logging
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress

from diflexo.errors import InputError
from diflexo.studies.jobs.job import Job, Outcome, Record, attempt
from diflexo.studies.jobs.keys import model_version

CONNECT_TIMEOUT_S = 10
_DASK_LOGGERS = ("distributed", "distributed.client", "tornado.application", "concurrent.futures")
log = logging.getLogger("diflexo")


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask: pip install distributed") from None
        # Dask logs a traceback for each connection that breaks. One error of ours says it all.
        self._levels = {name: logging.getLogger(name).level for name in _DASK_LOGGERS}
        for name in _DASK_LOGGERS:
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        try:
            self._client = Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
        except Exception as error:
            self._restore_logging()
            raise InputError(f"{address}: no Dask scheduler answers there ({error})") from None
        self.description = f"on the scheduler at {address}"
        self._address = address
        # Dask reruns the jobs of a worker that dies, and gives up on one that kills several.
        self._executor = self._client.get_executor(pure=False)

    def capacity(self) -> int:
        """Twice the threads, so that no worker waits for the network. Workers may come and go."""
        with self._connected():
            threads = sum(self._client.nthreads().values())
        if not threads:
            log.warning("The scheduler has no workers; waiting for some to join.")
        return 2 * threads

    def submit(self, job: Job, hourly: bool) -> Future[Outcome]:
        with self._connected():
            return self._executor.submit(attempt, job, hourly, model_version())

    def outcome(self, future: Future[Outcome]) -> Outcome:
        if future.cancelled():
            raise self._lost()
        if error := future.exception():
            if self._client.status != "running":
                raise self._lost()
            cause = f"{type(error).__name__}: {error}"
            return Record("failed", f"The cluster could not run this solve. {cause}"), None
        return future.result()

    def close(self) -> None:
        with suppress(Exception):  # The solves are stored, whatever became of the scheduler.
            self._client.close(timeout=CONNECT_TIMEOUT_S)
        self._restore_logging()

    def _restore_logging(self) -> None:
        for name, level in self._levels.items():
            logging.getLogger(name).setLevel(level)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """Dask has many errors for a lost scheduler, by the moment at which it was lost."""
        if self._client.status != "running":
            raise self._lost()
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise self._lost() from None
            raise

    def _lost(self) -> InputError:
        return InputError(f"{self._address}: the connection to the Dask scheduler was lost")
