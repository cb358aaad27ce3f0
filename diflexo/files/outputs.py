"""The guard on all that a command writes: it replaces only its own files, and says so.

A file that the user names goes through `write_file`. Files that diflexo names go through an `Output`, which
notes each one's checksum in a hidden record beside them. It can then tell its own files from the user's.
"""

import hashlib
import json
import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from itertools import count
from pathlib import Path

from diflexo.errors import InputError
from diflexo.files.atomic import check_writable, stage, write_atomically

KEPT = "kept"
"""The subfolder for files that make way for new ones, but may hold the user's work."""
_RECORD = ".diflexo-{}.json"
log = logging.getLogger("diflexo")


@dataclass
class _Record:
    """What a command last wrote in a folder."""

    title: str = ""
    files: dict[str, list[str]] = field(default_factory=dict)
    """The checksums of each file: as written, and just before, in case the command was killed in between."""
    is_result: bool = False

    @classmethod
    def read(cls, path: Path) -> "_Record":
        """A lost or damaged record is an empty one, which lets nothing be deleted."""
        try:
            stored = json.loads(path.read_bytes() if path.is_file() else b"")
            files = {name: list(checksums) for name, checksums in stored["files"].items()}
            return cls(str(stored["title"]), files, bool(stored["is_result"]))
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            return cls()


@dataclass(frozen=True)
class Output:
    """The files that one command writes in a folder."""

    command: str
    main: str | None = None
    """The file that holds a stored result. With one, a save also clears the earlier result's files."""
    expected: tuple[str, ...] = ()
    """Names or patterns that `check` looks for. `write` guards every file, whether it is here or not."""
    signature: bytes = b""
    """With no main file, what shows that a file with no record, as from release 0.1.0, is the command's."""

    def check(self, folder: Path) -> None:
        """Fail now, and not after a long solve."""
        check_writable(folder)
        # Listed first, since a command that works beside this one writes its record before its files.
        names = self._expected_in(folder)
        self._refuse_foreign(folder, names, self._record(folder))

    @contextmanager
    def write(self, folder: Path, title: str = "") -> Iterator[Path]:
        """Yield an empty folder, whose files go to `folder` once all are written.

        `title` names what is saved, for the message of the command that later replaces it.
        """
        self.check(folder)
        with stage(folder) as staging:
            yield staging
            self._make_way(folder, {file.name: _checksum(file) for file in staging.iterdir()}, title)

    def is_as_written(self, path: Path) -> bool:
        return _checksum(path) in self._record(path.parent).files.get(path.name, ())

    def _make_way(self, folder: Path, new: dict[str, str], title: str) -> None:
        names = {name for name in new if os.path.lexists(folder / name)}
        record = self._record(folder)
        if self.main:
            names |= {
                *self._expected_in(folder),
                *(name for name in _listing(folder) if name in record.files),
            }
        old = {name: _checksum(folder / name) for name in sorted(names)}
        changing = [name for name in old if old[name] != new.get(name)]
        self._refuse_foreign(folder, changing, record)

        own = [name for name in changing if old[name] in record.files.get(name, ())]
        if unsure := [name for name in changing if name not in own]:
            _keep(folder, unsure)
        for name in set(own) - set(new):
            (folder / name).unlink(missing_ok=True)
        files = {} if self.main else dict(record.files)
        files |= {name: [new[name], old[name]] if name in own else [new[name]] for name in new}
        with write_atomically(folder / _RECORD.format(self.command)) as file:
            file.write_text(json.dumps(vars(_Record(title, files, bool(self.main))), indent=1), "utf-8")
        if own and title and record.title:
            level = logging.INFO if title == record.title else logging.WARNING
            log.log(level, "Replaced the earlier result in %s: %s", folder, record.title)
        elif own and not self.main:
            log.info("Replaced %s in %s", ", ".join(own), folder)

    def _refuse_foreign(self, folder: Path, names: Iterable[str], record: _Record) -> None:
        for name in names:
            if (folder / name).is_dir() or not self._may_be_own(folder, name, record):
                raise InputError(
                    f"{folder / name}: saving would replace this file, which is not from "
                    f"diflexo {self.command}; move it, or choose another folder"
                )

    def _may_be_own(self, folder: Path, name: str, record: _Record) -> bool:
        if self.main is None:
            return name in record.files or _contains(folder / name, self.signature)
        if name in record.files:
            return os.path.lexists(folder / self.main) or _checksum(folder / name) in record.files[name]
        # A result that has no record vouches for the files beside it.
        return not record.files and _contains(folder / self.main, f"diflexo {self.command}".encode())

    def _expected_in(self, folder: Path) -> list[str]:
        patterns = [self.main, *self.expected] if self.main else self.expected
        return [name for name in _listing(folder) if any(fnmatchcase(name, each) for each in patterns)]

    def _record(self, folder: Path) -> _Record:
        return _Record.read(folder / _RECORD.format(self.command))


@contextmanager
def write_file(path: Path) -> Iterator[Path]:
    """Yield a temporary path for a file that the user named. It may replace any but a stored result's."""
    for file in _listing(path.parent):
        if fnmatchcase(file, _RECORD.format("*")):
            record = _Record.read(path.parent / file)
            if record.is_result and path.name in record.files and os.path.lexists(path):
                raise InputError(f"{path}: this file is part of a stored result; choose another name")
    existed = os.path.lexists(path)
    with write_atomically(path) as temporary:
        yield temporary
    if existed:
        log.info("Replaced the earlier %s", path)


def subfolder(folder: Path, name: str) -> Path:
    """A folder that diflexo names. As a link, in a result from someone else, it could lead anywhere."""
    if os.path.islink(folder / name):  # noqa: PTH114 (pathlib raises on names that are too long)
        raise InputError(
            f"{folder / name}: this is a link, so saving would write outside {folder}; remove it"
        )
    return folder / name


def _keep(folder: Path, names: list[str]) -> None:
    subfolder(folder, KEPT).mkdir(exist_ok=True)
    places = (folder / KEPT / str(number) for number in count(1))
    place = next(place for place in places if not os.path.lexists(place))
    place.mkdir()
    for name in names:
        (folder / name).rename(place / name)
    log.warning("Kept what you may have edited: moved %s to %s", ", ".join(names), place)


def _listing(folder: Path) -> list[str]:
    try:
        return sorted(path.name for path in folder.iterdir())
    except OSError:
        return []


def _checksum(path: Path) -> str:
    if not path.is_file():
        return ""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _contains(path: Path, signature: bytes) -> bool:
    try:
        return bool(signature) and path.is_file() and signature in path.read_bytes()
    except OSError:
        return False
