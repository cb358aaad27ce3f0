"""Workers of a Dask scheduler. Jobs and outcomes travel by network, so no disk is shared."""

import logging
from concurrent.futures import Future

from diflexo.errors import InputError
from diflexo.studies.jobs.job import Job, Outcome, Record, attempt
from diflexo.studies.jobs.keys import model_version

CONNECT_TIMEOUT_S = 10
log = logging.getLogger("diflexo")


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask: pip install distributed") from None
        try:
            self._client = Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"{address}: no Dask scheduler answers there ({error})") from None
        self.description = f"on the scheduler at {address}"
        self._address = address
        # Dask reruns the jobs of a worker that dies, and gives up on one that kills several.
        self._executor = self._client.get_executor(pure=False)

    def capacity(self) -> int:
        """Twice the threads, so that no worker waits for the network. Workers may come and go."""
        self._check_connection()
        try:
            threads = sum(self._client.nthreads().values())
        except OSError:
            raise self._lost() from None
        if not threads:
            log.warning("The scheduler has no workers; waiting for some to join.")
        return 2 * threads

    def submit(self, job: Job, hourly: bool) -> Future[Outcome]:
        self._check_connection()
        return self._executor.submit(attempt, job, hourly, model_version())

    def outcome(self, future: Future[Outcome]) -> Outcome:
        if future.cancelled():
            raise self._lost()
        if error := future.exception():
            cause = f"{type(error).__name__}: {error}"
            return Record("failed", f"The cluster could not run this solve. {cause}"), None
        return future.result()

    def close(self) -> None:
        self._client.close()

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> InputError:
        return InputError(f"{self._address}: the connection to the Dask scheduler was lost")
