"""What the stored formats share: the file that marks each kind, its version, and how it is opened."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import netCDF4
import xarray as xr

from diflexo.errors import InputError
from diflexo.files.netcdf import append_checksum, check_readable, has_checksum

# By the command that writes it.
MAIN_FILES = {
    "value": "valuation.json",
    "run": "result.nc",
    "arbitrage": "arbitrage.nc",
    "sweep": "sweep.nc",
    "pathway": "pathway.nc",
    "stress": "stress.nc",
    "adequacy": "adequacy.nc",
    "alternatives": "alternatives.nc",
}
_CHECKSUM = "checksum"


def kinds_in(path: Path) -> list[str]:
    """The kinds of result in a folder, or that of a file."""
    files = {kind: path.name == name or os.path.isfile(path / name) for kind, name in MAIN_FILES.items()}  # noqa: PTH113
    if not any(files.values()) and path.suffix == ".nc" and os.path.isfile(path):  # noqa: PTH113
        with suppress(InputError):
            name = str(_load(path)[0].attrs.get("format"))
            return [kind for kind in MAIN_FILES if name == f"diflexo {kind}"]
    return [kind for kind, found in files.items() if found]


def missing(path: Path, kind: str | None = None) -> InputError:
    """Why `path` is not a result of this kind, or of any."""
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on names that are too long)
        return InputError(
            f"{path}: there is no such folder. Name the one that a command saved its result in."
        )
    found = kinds_in(path)
    if kind == "run" and "value" in found:
        root = path if path.is_dir() else path.parent
        return InputError(
            f"{path} is a valuation, which holds two runs; name {root / 'with'} or {root / 'without'}"
        )
    if found:
        return InputError(f"{path} holds the result of diflexo {found[0]}, and not of diflexo {kind}")
    cause = f"{MAIN_FILES[kind]} is missing" if kind else f"it holds none of {', '.join(MAIN_FILES.values())}"
    hint = ". If it was interrupted, run the same command again" if (path / "solves").is_dir() else ""
    return InputError(f"{path}: there is no result here: {cause}{hint}")


def check_format(file: Path, header: dict[str, Any], kind: str, version: int) -> None:
    """Refuse a file of another kind, or of a later format than `version`."""
    if str(header.get("format")) != f"diflexo {kind}":
        raise InputError(f"{file}: this is not the result of diflexo {kind}")
    try:
        found = int(header["format_version"])
    except (KeyError, TypeError, ValueError, OverflowError):
        found = 0
    if found < 1:
        raise damaged(file, "format_version")
    if found > version:
        raise InputError(f"{file}: it has format {found}, and this diflexo reads up to {version}; upgrade it")


def damaged(file: Path, part: str) -> InputError:
    return InputError(f"{file}: the file is damaged: it has lost its {part}")


def read_dataset(
    path: Path, kind: str, version: int, parts: Iterable[str] = (), described: Iterable[str] = ()
) -> xr.Dataset:
    """The dataset in a folder or file. It must have `parts`, and JSON in the attributes `described`."""
    file = path / MAIN_FILES[kind] if os.path.isdir(path) else path  # noqa: PTH112
    if not os.path.isfile(file) or file.name == MAIN_FILES["value"]:  # noqa: PTH113
        raise missing(path, kind)
    data, is_checked = _load(file)
    check_format(file, data.attrs, kind, version)
    if data.attrs.pop(_CHECKSUM, None) is not None and not is_checked:
        raise InputError(
            f"{file}: the file is damaged, or another program changed it: it has lost its checksum. "
            f"If you changed it on purpose, delete its attribute '{_CHECKSUM}'."
        )
    for name in parts:
        if name not in data.attrs and name not in data.variables:
            raise damaged(file, name)
    for name in described:
        try:
            json.loads(data.attrs[name])
        except (KeyError, TypeError, ValueError):
            raise damaged(file, name) from None
    return data


def _load(file: Path) -> tuple[xr.Dataset, bool]:
    """The dataset, and whether a checksum vouches for it."""
    try:
        content = file.read_bytes()
        if not (is_checked := has_checksum(content)):
            check_readable(content)
        store = xr.backends.NetCDF4DataStore(netCDF4.Dataset(file.name, memory=content))
        return xr.load_dataset(store, decode_timedelta=False), is_checked
    except (
        OSError,
        RuntimeError,
        ValueError,
        AttributeError,
        LookupError,
        TypeError,
        OverflowError,
    ) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{file}: the file is damaged, or is not netCDF ({cause})") from error


def is_intact(file: Path) -> bool:
    try:
        return has_checksum(file.read_bytes())
    except (OSError, ValueError):
        return False


def write_dataset(data: xr.Dataset, path: Path) -> None:
    data = data.assign_attrs({_CHECKSUM: "The last line of this file is the SHA-256 of all before it."})
    # Fletcher-32 serves other programs, which do not read that line.
    packed = {"zlib": True, "complevel": 1, "fletcher32": True}
    encoding = {
        name: packed for name, array in data.data_vars.items() if array.ndim and array.dtype.kind == "f"
    }
    try:
        data.drop_encoding().to_netcdf(path, engine="netcdf4", encoding=encoding)
    except RuntimeError as error:  # netCDF's way to report a full disk
        raise OSError(str(error)) from error
    append_checksum(path)
