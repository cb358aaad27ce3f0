"""Plants by name: the shipped ones, those in a user's table, and the stores of a system result."""

import logging
import os
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from diflexo.errors import InputError, suggest
from diflexo.files.records import read_records
from diflexo.files.shipped import INPUTS
from diflexo.merchant.plant import KEYS, Plant
from diflexo.merchant.system_stores import system_plants
from diflexo.results.result import Result

PlantSource = Plant | str | os.PathLike[str]
_COLUMNS = {"plant": ("centrale", "name"), "parameter": ("paramètre",), "value": ("valeur",)}
_MAX_BYTES = 1024 * 1024
# What is assumed of a plant with no name, and the keys that each stands in for.
_ASSUMED = {
    "power_mw": (1.0, ()),
    "duration_hours": (4.0, ("energy_mwh",)),
    "round_trip": (0.85, ("charge_efficiency", "discharge_efficiency")),
}
log = logging.getLogger("diflexo")


def resolve_plant(
    plant: PlantSource | None,
    overrides: Mapping[str, Any] | Iterable[str] | None = None,
    system: Result | None = None,
) -> Plant:
    """The plant, with the overrides applied."""
    changes = (
        {str(key): value for key, value in overrides.items()}
        if isinstance(overrides, Mapping)
        else _parse(overrides or ())
    )
    if plant is not None:
        found = plant if isinstance(plant, Plant) else _find(plant, system)
        return found.replace(**changes) if changes else found
    assumed = {key: value for key, (value, others) in _ASSUMED.items() if not changes.keys() & {key, *others}}
    made = Plant(**assumed, **changes)
    if assumed:
        log.info(
            "Not given, so assumed: %s.", ", ".join(f"{key} {value:g}" for key, value in assumed.items())
        )
    return made


@cache
def shipped_plants() -> dict[str, Plant]:
    return read_plants(INPUTS / "plants.csv")


def read_plants(path: Path) -> dict[str, Plant]:
    """A table with one value a row. A parameter's name gives its unit."""
    if _states_units(path):
        raise InputError(
            f"{path.name}: remove the unit column. Each value is in the unit that its parameter names."
        )
    values: dict[str, dict[str, float]] = {}
    for record in read_records(path, _COLUMNS, _MAX_BYTES):
        name, key = record.text("plant"), record.text("parameter").lower()
        if not name:
            raise InputError(f"{record.place}: the plant has no name")
        if key not in KEYS or key == "name":
            raise InputError(f"{record.place}: a plant has no parameter '{key}'. {suggest(key, KEYS[1:])}")
        if key in values.setdefault(name, {}):
            raise InputError(f"{record.place}: {key} of {name} is given twice")
        values[name][key] = record.number("value")
    plants = {}
    for name, given in values.items():
        try:
            plants[name] = Plant(name=name, **given)
        except InputError as error:
            raise InputError(f"{path.name}, plant {name}: {error}") from None
    return plants


def _parse(settings: Iterable[str]) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for setting in [settings] if isinstance(settings, str) else settings:
        key, _, text = (part.strip() for part in str(setting).partition("="))
        if key in changes:
            raise InputError(f"--set {setting}: {key} is given twice")
        try:
            changes[key] = (
                text if key == "name" else None if text.lower() in ("null", "none") else float(text)
            )
        except ValueError:
            raise InputError(f"--set {setting}: write KEY=NUMBER, such as discount_rate=0.07") from None
    return changes


def _states_units(path: Path) -> bool:
    """Technology tables do, and 0.02 beside %/h must not pass for 2%."""
    try:
        return bool(read_records(path, {**_COLUMNS, "unit": ("unité", "units")}, _MAX_BYTES))
    except InputError:
        return False


def _find(source: str | os.PathLike[str], system: Result | None) -> Plant:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"plant: give a Plant, a name or a file, not {source!r:.60}")
    known = shipped_plants() | (system_plants(system) if system else {})
    if str(source) in known:
        return known[str(source)]
    if not os.path.isfile(source):  # noqa: PTH113
        raise InputError(f"--plant: '{source}' is no file or known plant. The plants are {', '.join(known)}.")
    plants = read_plants(Path(source))
    if len(plants) > 1:
        raise InputError(f"{source}: a file given as a plant holds one, and this has {', '.join(plants)}")
    return next(iter(plants.values()))
