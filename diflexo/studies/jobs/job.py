"""A job is one solve, complete in itself so that any machine can do it. A record is what it leaves."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

from diflexo.errors import InfeasibleError, InputError, SolveError
from diflexo.studies.jobs.keys import model_version

log = logging.getLogger("diflexo")
# Pyomo and HiGHS keep global state, and a Dask worker may have several threads.
_ONE_AT_A_TIME = threading.Lock()


class Quantity(NamedTuple):
    """Names a number, such as ("system_cost_meur") or ("capacity_gw", "technology", "wind")."""

    name: str
    dimension: str = ""
    label: str = ""


Numbers = dict[Quantity, float]


@dataclass
class Record:
    status: Literal["optimal", "infeasible", "failed", "pending"]
    cause: str = ""
    numbers: Numbers = field(default_factory=dict)
    caveats: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    kinds: dict[str, str] = field(default_factory=dict)
    """The kind of each technology."""

    def total(self, name: str) -> float:
        return self.numbers[Quantity(name)]

    def by_label(self, name: str) -> dict[str, float]:
        return {column.label: value for column, value in self.numbers.items() if column.name == name}


def labelled(name: str, dimension: str, values: dict[str, float]) -> Numbers:
    return {Quantity(name, dimension, str(label)): float(value) for label, value in values.items()}


class Detail(Protocol):
    """A result with its hourly numbers."""

    def save(self, folder: Path, /) -> None: ...


class Job(Protocol):
    @property
    def key(self) -> str:
        """Equal for two jobs only if they have the same answer."""

    @property
    def size(self) -> int:
        """Steps times technologies, which time and memory follow."""

    @property
    def threads(self) -> int: ...

    def check(self) -> None:
        """Raise the `InputError` that only building the model would show."""

    def solve(self) -> tuple[Record, Detail | None]: ...


Outcome = tuple[Record, Detail | None]


def attempt(job: Job, hourly: bool, version: str) -> Outcome:
    """Solve a job. Whatever goes wrong becomes its record, so that the other jobs go on."""
    if version != model_version():
        cause = f"The worker has the model version {model_version()}, and the sweep {version}."
        return Record("failed", f"{cause} Install the same diflexo on both."), None
    try:
        # The record carries the warnings, which would mean little without their point.
        with _ONE_AT_A_TIME, _log_filter(lambda record: False):
            record, detail = job.solve()
    except InfeasibleError as error:
        return Record("infeasible", str(error)), None
    except (InputError, SolveError) as error:
        return Record("failed", str(error)), None
    except MemoryError:
        return Record("failed", "Out of memory; use fewer workers, or a shorter window."), None
    except Exception as error:
        return Record("failed", f"Unexpected {type(error).__name__}: {error}"), None
    return record, detail if hourly else None


@contextmanager
def said_once() -> Iterator[None]:
    """Resolving many points would otherwise repeat each message many times."""
    said: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        if general := getattr(record, "in_general", None):  # Its figures would differ at each point.
            record.msg, record.args = general, ()
        before = len(said)
        said.add(record.getMessage())
        return len(said) > before

    with _log_filter(is_new):
        yield


@contextmanager
def _log_filter(keep: Callable[[logging.LogRecord], bool]) -> Iterator[None]:
    log.addFilter(keep)
    try:
        yield
    finally:
        log.removeFilter(keep)
