"""What sweep and pathway files share: finding one, its sections, and resolving a scenario from it."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import BaseModel, ValidationError

from diflexo.errors import InputError, suggest
from diflexo.files.shipped import SCENARIOS
from diflexo.scenario.loading import Overrides, load_scenario, names_code, names_series, shipped_names
from diflexo.scenario.schema import Scenario
from diflexo.scenario.settings import Key, Setting, flatten, nest, refuse_repeats
from diflexo.scenario.yaml_file import parse_override, read_settings
from diflexo.studies.inputs import SeriesSource, following_home

FORMAT_VERSION = 1
BASE = ("base",)
SOURCE = ("series", "source")
FileSource = str | os.PathLike[str] | Mapping[Any, Any]
ManySeries = SeriesSource | Iterable[str | os.PathLike[str]] | Mapping[str, SeriesSource]
Model = TypeVar("Model", bound=BaseModel)


@dataclass
class StudyFile:
    name: str
    origin: str
    folder: Path
    """What relative paths start from."""
    settings: list[Setting]
    """Those that no section has taken yet."""

    def take(self, *section: str) -> list[Setting]:
        """Remove the settings of a section, and return them with keys that start inside it."""
        taken = [s for s in self.settings if s.key[: len(section)] == section]
        self.settings = [s for s in self.settings if s.key[: len(section)] != section]
        if whole := next((s for s in taken if s.key == section), None):
            raise whole.error(f"expected keys below this one, but got {whole.value!r:.60}")
        return [replace(s, key=s.key[len(section) :]) for s in taken]

    def take_value(self, *key: str) -> Setting | None:
        found = next((s for s in self.settings if s.key == key), None)
        self.settings = [s for s in self.settings if s is not found]
        return found

    def take_scenario(self, *key: str) -> Scenario:
        """A scenario given by name, by path, or by its own keys."""
        if named := self.take_value(*key):
            source = named.value
            if not isinstance(source, str | os.PathLike | Scenario):
                raise named.error(f"expected a scenario's name or file, but got {source!r:.60}")
            if not isinstance(source, Scenario) and source not in shipped_names():
                source = self.folder / _at_home(source)
                if not os.path.isfile(source):  # noqa: PTH113
                    hint = suggest(str(named.value), shipped_names())
                    raise named.error(f"'{named.value}' is neither a file nor a shipped scenario. {hint}")
            return load_scenario(source)
        if keys := self.take(*key):
            return load_scenario(nest({s.key: s for s in map(self.with_paths, keys)}))
        raise InputError(f"{self.origin}: {'.'.join(key)}: this key is required; it names a scenario")

    def with_paths(self, setting: Setting) -> Setting:
        """`series` stands for `series.source`, and a file is sought beside this one."""
        setting = replace(setting, key=SOURCE) if setting.key == ("series",) else setting
        is_file = names_series(setting.key) or names_code(setting.key) or setting.key[:-1] == ("reserve",)
        if setting.key not in (BASE, ("tables",), ("extends",)) and not is_file:
            return setting
        if isinstance(setting.value, list):
            return replace(setting, value=[self._locate(name) for name in setting.value])
        return replace(setting, value=self._locate(setting.value))

    def options(self, model: type[Model], sections: Iterable[str]) -> Model:
        """Validate what is left. `sections` are the keys that were taken before, for suggestions."""
        if version := self.take_value("version"):
            if type(version.value) not in (int, float) or version.value < 1 or version.value % 1:
                raise version.error(f"expected a whole number from 1 up, but got {version.value!r:.60}")
            if version.value > FORMAT_VERSION:
                raise version.error(f"this diflexo reads up to version {FORMAT_VERSION}; upgrade it")
        return validated(model, self.settings, self.origin, ["version", *sections])

    def _locate(self, name: Any) -> Any:
        if not isinstance(name, str | os.PathLike):
            return name
        text = os.fspath(name)
        is_service = text.lower().startswith(("rte:", "energy-charts:"))
        if is_service or text.lower() == "synthetic" or text in shipped_names():
            return text
        return str(self.folder / _at_home(text))


def read_study_file(source: FileSource, kind: str) -> StudyFile:
    """A file, a mapping with the same keys, or the name of a file shipped in scenarios/KINDs."""
    if isinstance(source, Mapping):
        return StudyFile(kind, kind, Path(), refuse_repeats(list(flatten(_plain(source), kind))))
    shipped = {path.stem: path for path in sorted((SCENARIOS / f"{kind}s").glob("*.yaml"))}
    path = _at_home(source)
    if not os.path.isfile(path):  # noqa: PTH113
        if str(source) not in shipped:
            hint = suggest(str(source), shipped)
            raise InputError(f"'{source}' is neither a {kind} file nor a shipped {kind}. {hint}")
        path = shipped[str(source)]
    return StudyFile(path.stem, str(path), path.parent, read_settings(path))


def validated(model: type[Model], settings: list[Setting], origin: str, others: Iterable[str] = ()) -> Model:
    valid = [*model.model_fields, *others]
    for setting in settings:
        if setting.key[0] not in model.model_fields:
            raise replace(setting, key=setting.key[:1]).error(
                f"unknown key. {suggest(setting.key[0], valid)}"
            )
    try:
        return model.model_validate(nest({s.key: s for s in settings}))
    except ValidationError as error:
        fault = error.errors()[0]
    if fault["type"] == "missing":
        raise InputError(f"{origin}: {fault['loc'][0]}: this key is required")
    setting = next(s for s in settings if s.key[0] == fault["loc"][0])
    raise setting.error(f"{fault['msg'].replace('Input should', 'must')}, but got {setting.value!r:.60}")


def override_settings(overrides: Overrides, solver: str | None = None) -> list[Setting]:
    if isinstance(overrides, Mapping):
        settings = list(flatten(overrides, "overrides"))
    else:
        texts = [overrides] if isinstance(overrides, str) else overrides
        settings = [setting for text in texts for setting in parse_override(text)]
    chosen = [Setting(("solver", "name"), solver, "solver")] if solver else []
    return merged(refuse_repeats(settings), chosen)


def merged(*layers: list[Setting]) -> list[Setting]:
    """A later layer replaces the keys of an earlier one, and those above or below them."""
    result: list[Setting] = []
    for layer in layers:
        result = [s for s in result if not any(overlap(s.key, later.key) for later in layer)] + layer
    return result


def overlap(one: Key, other: Key) -> bool:
    return all(a.casefold() == b.casefold() for a, b in zip(one, other, strict=False))


def changed(base: Scenario, settings: list[Setting], without: Iterable[str] = ()) -> Scenario:
    """The scenario with these settings. An error names the line that each was written on."""
    values = {".".join(setting.key): setting.value for setting in settings}
    try:
        scenario = load_scenario(base, overrides=values, without=without)
        if any(setting.key == SOURCE for setting in settings):
            following = following_home(scenario, scenario.series.source)
            if following := {key: None for key in following if key not in values}:
                return load_scenario(scenario, overrides=following)
        return scenario
    except InputError as error:
        lines = str(error).splitlines()
    for number, line in enumerate(lines):
        if line.startswith("overrides: "):
            key = tuple(line.split(": ")[1].split("."))
            place = next((s.place for s in reversed(settings) if overlap(s.key, key)), "overrides")
            lines[number] = place + line.removeprefix("overrides")
    raise InputError("\n".join(lines))


def named_series(series: ManySeries | None) -> tuple[dict[str, str], dict[str, Any]]:
    """The `series.source` of each series by its label, and the tables behind those passed from Python."""
    if series is None:
        return {}, {}
    if isinstance(series, pd.DataFrame | pd.Series | xr.Dataset):
        series = {"data passed from Python": series}
    elif not isinstance(series, Mapping):
        names = [series] if isinstance(series, str | os.PathLike) else list(series)
        if not all(isinstance(name, str | os.PathLike) for name in names):
            raise InputError("series: pass several tables as a mapping, so that each has a name")
        series = dict(zip(map(str, names), names, strict=True))
        if len(series) < len(names):
            raise InputError("--series: the same series is given twice")
    sources, tables = {}, {}
    for label, source in series.items():
        if isinstance(source, str | os.PathLike):
            sources[str(label)] = os.fspath(source)
        else:
            sources[str(label)] = name = str(Path(str(label)))
            tables[name] = source
    return sources, tables


def _at_home(name: str | os.PathLike[str]) -> Path:
    return Path(os.path.expanduser(name))  # noqa: PTH111 (Path.expanduser raises on an unknown user)


def _plain(value: Any) -> Any:
    """Ranges, tuples and arrays are the lists of a Python user."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, range) and len(value) > 10**6:
        raise InputError(f"{value} has {len(value):,} values, which is too many")
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, list | tuple | range | np.ndarray | pd.Index):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value
