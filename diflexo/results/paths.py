"""Keep the author's folders out of a stored result, which is made to be shared.

In a result's scenario, a series file is stored by its path from the result's folder, so that the two can
move together. Everywhere else, and where that path would spell out the author's folders, only its name is.
"""

import json
import os
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr


class FileNames:
    """A short name for each absolute path that a dataset holds."""

    def __init__(self, data: xr.Dataset) -> None:
        paths = {text for text in _texts(data) if _is_absolute_path(text)}
        # The longest come first, since a folder's path is part of its files' paths.
        self._names = {path: _short_name(path, paths) for path in sorted(paths, key=len, reverse=True)}

    def in_text(self, text: str) -> str:
        for path, name in self._names.items():
            text = text.replace(path, name)
        return text

    def in_dataset(self, data: xr.Dataset) -> xr.Dataset:
        if not self._names:
            return data
        shorten = np.frompyfunc(lambda value: _map_texts(value, self.in_text), 1, 1)
        for name, array in _text_variables(data).items():
            shortened = {name: (array.dims, shorten(array.values), array.attrs)}
            data = data.assign_coords(shortened) if name in data.coords else data.assign(shortened)
        return data.assign_attrs({key: _map_texts(value, self.in_text) for key, value in data.attrs.items()})

    def in_files(self, folder: Path) -> None:
        for file in [*folder.glob("*.csv"), *folder.glob("*.txt")] if self._names else ():
            file.write_bytes(self.in_text(file.read_bytes().decode()).encode())


def from_folder(path: str, folder: Path) -> str:
    """The way from a result's folder to a file. It starts with a dot, unless only the file's name is kept."""
    target, start = Path(os.path.realpath(path)), Path(os.path.realpath(folder))
    home = Path(os.path.realpath(os.path.expanduser("~")))  # noqa: PTH111 (Path.home may raise)
    common = next((each for each in (start, *start.parents) if target.is_relative_to(each)), None)
    if common is None or not common.name or (target.is_relative_to(home) and common in home.parents):
        return Path(path).name
    way = Path(os.path.relpath(target, start)).as_posix()
    return way if way.startswith("../") else f"./{way}"


def with_relative_sources(data: xr.Dataset, folder: Path) -> xr.Dataset:
    def relative(source: str) -> str:
        is_path = os.path.isabs(source) or _is_way(source) or os.path.exists(source)  # noqa: PTH110, PTH117
        return from_folder(source, folder) if is_path and source != "synthetic" else source

    return data.assign_attrs(scenario=change_sources(data.attrs["scenario"], relative))


def with_absolute_sources(data: xr.Dataset, folder: Path) -> xr.Dataset:
    def absolute(source: str) -> str:
        # Code of which only the name was kept is sought beside the result, and not in the working folder.
        return os.path.realpath(folder / source) if _is_way(source) or source.endswith(".py") else source

    return data.assign_attrs(scenario=change_sources(data.attrs["scenario"], absolute))


def change_sources(scenario_json: str, change: Callable[[str], str]) -> str:
    """Change the source of each series in a scenario, in every zone and weather year, and of each block."""

    def changed(value: Any, is_source: bool) -> Any:
        if isinstance(value, dict):
            return {
                key: changed(item, is_source or key in ("source", "sources")) for key, item in value.items()
            }
        return change(value) if is_source and isinstance(value, str) else value

    scenario = json.loads(scenario_json)
    for section in (scenario, *scenario.get("zones", {}).values()):
        if "series" in section:
            section["series"] = changed(section["series"], is_source=False)
    for year in scenario.get("weather_years", {}).values():
        year |= changed(year, is_source=False)
    for block in scenario.get("own_blocks", {}).values():
        block["code"] = change(block["code"])
    return json.dumps(scenario, ensure_ascii=False)


def _is_way(source: str) -> bool:
    return source.startswith(("./", "../", "..\\"))


def _is_absolute_path(text: str) -> bool:
    return os.path.isabs(text) and len(Path(text).parts) > 2 and "\n" not in text  # noqa: PTH117


def _short_name(path: str, paths: set[str]) -> str:
    """As much of its end as tells it from the others."""
    parts, others = Path(path).parts, [Path(other).parts for other in paths if Path(other) != Path(path)]
    length = 1
    while length < len(parts) - 1 and any(other[-length:] == parts[-length:] for other in others):
        length += 1
    return "/".join(parts[-length:])


def _texts(data: xr.Dataset) -> set[str]:
    found = set()

    def note(text: str) -> str:
        found.add(text)
        return text

    labels = {label for array in _text_variables(data).values() for label in array.values.ravel()}
    _map_texts([*data.attrs.values(), *labels], note)
    return found


def _text_variables(data: xr.Dataset) -> dict[Hashable, xr.Variable]:
    return {name: array for name, array in data.variables.items() if array.dtype.kind in "OU"}


def _map_texts(value: Any, change: Callable[[str], str]) -> Any:
    """Change each text in a value, which may itself be JSON."""
    if isinstance(value, dict):
        return {change(key): _map_texts(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_map_texts(item, change) for item in value]
    if not isinstance(value, str):
        return value
    try:
        nested = json.loads(value) if value.startswith(("{", "[")) else None
    except ValueError:
        nested = None
    return change(value) if nested is None else json.dumps(_map_texts(nested, change), ensure_ascii=False)
