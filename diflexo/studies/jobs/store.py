"""Solves on disk, each under its key, and the lock on a study's folder."""

import json
import logging
import os
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from diflexo.errors import InputError
from diflexo.files.atomic import check_writable, write_atomically
from diflexo.files.outputs import subfolder
from diflexo.results.formats import is_intact
from diflexo.results.studies.stored import StoredStudy, study_files
from diflexo.studies.jobs.job import Outcome, Quantity, Record

FORMAT_VERSION = 1
SOLVES = "solves"
PathName = str | os.PathLike[str]
log = logging.getLogger("diflexo")


class Store:
    """KEY.json holds a record, and the folder KEY its hourly result if that is kept."""

    def __init__(self, folder: Path, hourly: bool) -> None:
        self.folder, self.hourly = folder, hourly

    def has(self, key: str) -> bool:
        """Whether the solve is settled. A failure is not: more time or memory may cure it."""
        record = self.read(key)
        if record.status == "optimal" and self.hourly:
            return any(map(is_intact, (self.folder / key).glob("*.nc")))
        return record.status in ("optimal", "infeasible")

    def read(self, key: str) -> Record:
        path = self.folder / f"{key}.json"
        try:
            stored = json.loads(path.read_bytes())
            fields = stored["record"]
            if stored["format_version"] != FORMAT_VERSION or stored["crc32"] != _checksum(fields):
                raise ValueError
            numbers = {Quantity(*column): value for *column, value in fields["numbers"]}
            return Record(**{**fields, "numbers": numbers})
        except (FileNotFoundError, NotADirectoryError):
            pass
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            log.warning("%s is damaged, so its solve counts as not done.", path)
        return Record("pending")

    def write(self, key: str, outcome: Outcome) -> None:
        record, detail = outcome
        # A command that shares this cache may have succeeded meanwhile.
        if record.status == "failed" and self.has(key):
            return
        # The record comes last, since it marks the solve as done.
        if detail is not None:
            detail.save(subfolder(self.folder, key))
        fields = {**vars(record), "numbers": [[*column, value] for column, value in record.numbers.items()]}
        header = {"format": "diflexo solve", "format_version": FORMAT_VERSION, "crc32": _checksum(fields)}
        with write_atomically(self.folder / f"{key}.json") as temporary:
            temporary.write_text(json.dumps({**header, "record": fields}), encoding="utf-8")


def solves_folder(out: PathName | None, cache: PathName | None) -> Path | None:
    if cache is not None:
        return Path(cache)
    return None if out is None else subfolder(Path(out), SOLVES)


@contextmanager
def open_store(
    study: type[StoredStudy], out: PathName | None, cache: PathName | None, hourly: bool
) -> Iterator[Store]:
    """The store of a study, while its folder is locked. With no folder, the solves are not kept."""
    folder = solves_folder(out, cache)
    if folder is None and hourly:
        raise InputError("hourly results need a folder to be kept in; give out")
    with ExitStack() as stack:
        if out is not None:
            study_files(study).check(Path(out))
            stack.enter_context(_locked(Path(out)))
        folder = folder or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="diflexo-")))
        check_writable(folder)
        yield Store(folder, hourly)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The operating system frees the lock when its holder dies, so a kill leaves none behind."""
    lock = FileLock(folder / ".lock")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            log.warning("Another command is working in %s; waiting for it to end.", folder)
            lock.acquire(poll_interval=0.5)
    except OSError as error:
        raise InputError(f"{folder}: cannot write there: {error.strerror or error}") from error
    try:
        for half_written in folder.glob(".writing-*"):
            shutil.rmtree(half_written, ignore_errors=True)
        yield
    finally:
        lock.release()


def _checksum(fields: dict) -> int:
    return zlib.crc32(json.dumps(fields).encode())
