"""A folder of series, with one file for each zone and year, named ZONE-YEAR.csv."""

import os
import re
from pathlib import Path

from diflexo.errors import InputError


def is_folder(source: str) -> bool:
    return source != "synthetic" and os.path.isdir(os.path.expanduser(source))  # noqa: PTH111, PTH112


def file_name(zone: str, year: int) -> str:
    return f"{zone}-{year}.csv"


def years_in(folder: str | os.PathLike[str], zones: list[str]) -> list[int]:
    """The years for which a folder has a file of every zone."""
    return sorted(set.intersection(*(set(_files_of(folder, zone)) for zone in zones)))


def _files_of(folder: str | os.PathLike[str], zone: str) -> dict[int, Path]:
    path = Path(os.path.expanduser(folder))  # noqa: PTH111 (Path.expanduser fails on an unknown user)
    try:
        names = sorted(os.listdir(path))  # noqa: PTH208
    except OSError as error:
        raise InputError(f"{folder}: this folder cannot be read ({error.strerror}).") from None
    matches = (re.fullmatch(rf"{re.escape(zone)}-(\d{{4}})\.csv", name, re.IGNORECASE) for name in names)
    return {int(match[1]): path / match[0] for match in matches if match}


def zone_file(folder: str | os.PathLike[str], zone: str, year: int | None) -> Path:
    """The file of a zone. The year may be left out if the folder holds only one."""
    files = _files_of(folder, zone)
    years = ", ".join(map(str, files))
    if year is None and len(files) > 1:
        raise InputError(f"{folder} holds {zone} for {years}. Pick one: --set series.year={max(files)}.")
    if year is None and files:
        return files.popitem()[1]
    if year in files:
        return files[year]
    held = f" It holds {zone} for {years}." if files else ""
    raise InputError(f"{folder} has no file {zone}-{year or 'YEAR'}.csv.{held}")
