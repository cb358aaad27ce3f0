"""Write files so that a failure leaves the earlier ones whole."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from diflexo.errors import InputError


@contextmanager
def stage(folder: Path) -> Iterator[Path]:
    """Yield an empty folder. Only once all its files are written do they replace those in `folder`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as name:
            yield Path(name)
            files = sorted(Path(name).iterdir())
            for file in files:
                if (folder / file.name).is_dir():
                    raise IsADirectoryError(f"{file.name} is a folder")
                with file.open("r+b") as stream:
                    os.fsync(stream.fileno())
            for file in files:
                file.replace(folder / file.name)
    except OSError as error:
        raise InputError(f"{folder}: cannot write there: {error.strerror or error}") from error
    except UnicodeEncodeError as error:
        raise InputError(
            f"{folder}: cannot save a name that is not valid text: {error.object!a:.80}"
        ) from error


@contextmanager
def write_atomically(path: Path) -> Iterator[Path]:
    """Yield a temporary path, which replaces `path` if the block succeeds. Commands use `outputs`."""
    with stage(path.parent) as staging:
        yield staging / path.name


def check_writable(folder: Path) -> None:
    """Fail now, and not after a long solve. Nothing is left behind."""
    try:
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        with tempfile.TemporaryDirectory(dir=nearest, prefix=".writing-"):
            pass
    except OSError as error:
        raise InputError(f"{folder}: cannot write there: {error.strerror or error}") from error
