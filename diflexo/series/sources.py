"""Open whatever names a series: a file, a download or a Python object."""

import os
from pathlib import Path
from typing import TypeAlias

from diflexo.errors import InputError
from diflexo.files.archives import Member
from diflexo.files.text import read_bytes
from diflexo.series.contents import Contents
from diflexo.series.downloads.services import find_download, open_download
from diflexo.series.formats.frames import InMemory, from_object
from diflexo.series.formats.recognise import MAX_BYTES, decode
from diflexo.series.reading import Reading

Source: TypeAlias = str | os.PathLike[str] | InMemory
IN_MEMORY = "data passed from Python"


def open_source(source: Source, reading: Reading) -> Contents:
    if isinstance(source, InMemory):
        return Contents(IN_MEMORY, from_object(source, IN_MEMORY), reading)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a series is a file or a pandas or xarray object, not a {type(source).__name__}.")
    if download := find_download(os.fspath(source)):
        return open_download(download, reading)
    if os.fspath(source).startswith(("http://", "https://")):
        raise InputError(f"{source}: addresses are not fetched. Download the file, and pass its path.")
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser fails on an unknown user)
    return Contents(path.name, decode(Member(path.name, read_bytes(path, MAX_BYTES)), reading), reading)
