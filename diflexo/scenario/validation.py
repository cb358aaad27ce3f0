"""Validate merged settings, and say where each fault was written."""

from collections.abc import Iterator, Mapping
from functools import reduce
from operator import getitem
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from diflexo.errors import InputError, suggest
from diflexo.scenario.assets import Asset
from diflexo.scenario.consistency import KeyFault
from diflexo.scenario.schema import OwnBlock, Scenario, WeatherYear
from diflexo.scenario.section import PRICE_FORMS
from diflexo.scenario.settings import Key, Setting, nest, technology_key
from diflexo.scenario.technologies import KINDS, Link
from diflexo.scenario.zone import Carrier, Fuel, Zone

MAX_FAULTS_SHOWN = 10
# Keys that steer loading, and so are gone from the resolved scenario.
_FILE_KEYS = ("extends", "tables")
_NAMED_SECTIONS: dict[str, type[BaseModel]] = {
    "zones": Zone,
    "links": Link,
    "weather_years": WeatherYear,
    "own_blocks": OwnBlock,
    "fuels": Fuel,
    "carriers": Carrier,
}


def validate(settings: Mapping[Key, Setting], origin: str) -> Scenario:
    tree = nest(settings)
    try:
        return Scenario.model_validate(tree)
    except ValidationError as error:
        # An unknown key comes first, since it is often the cause of a missing one.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        lines = list(dict.fromkeys(_describe(fault, settings, tree, origin) for fault in faults))
    if len(lines) > MAX_FAULTS_SHOWN:
        lines[MAX_FAULTS_SHOWN:] = [f"... and {len(lines) - MAX_FAULTS_SHOWN} more"]
    raise InputError("\n".join(lines))


def _describe(fault: Mapping[str, Any], settings: Mapping[Key, Setting], tree: dict, origin: str) -> str:
    key, section, below = _locate(fault["loc"])
    if isinstance(error := fault.get("ctx", {}).get("error"), KeyFault):
        key = error.key
    cause = _cause(fault, key, section, below, tree)
    return f"{_place(key, settings) or origin}: {'.'.join(key) + ': ' if key else ''}{cause}"


def _locate(location: tuple[Any, ...]) -> tuple[Key, type[BaseModel], Key]:
    """The key of a fault, the innermost named section that holds it, and the key within that section."""
    # Pydantic puts the kind of a technology, and the form of a price, into the path.
    key = tuple(str(part) for part in location if part not in (*PRICE_FORMS, "[key]"))
    if (tech := technology_key(key or ("",))) and len(key) > len(tech):
        below = key[len(tech) + 1 :]
        return tech + below, KINDS[key[len(tech)]], below
    section: type[BaseModel] = Scenario
    below = key
    while len(below) > 2 and below[0] in _NAMED_SECTIONS and below[0] in section.model_fields:
        section, below = _NAMED_SECTIONS[below[0]], below[2:]
    return key, section, below


def _cause(fault: Mapping[str, Any], key: Key, section: type[BaseModel], below: Key, tree: dict) -> str:
    kind, value = fault["type"], fault["input"]
    if kind == "extra_forbidden":
        kinds = [name for name, other in KINDS.items() if key[-1] in other.model_fields]
        if kinds and len(below) == 1 and issubclass(section, Asset):
            own = get_args(section.model_fields["kind"].annotation)[0]
            return f"unknown key for the kind {own}. Only these kinds have it: {', '.join(kinds)}."
        homes = [".".join(path) for path in _paths(section) if path[-1] == key[-1]]
        if homes:
            return f"unknown key here. Did you mean '{homes[0]}'? Check the indentation."
        siblings = [path[-1] for path in _paths(section) if path[:-1] == below[:-1]]
        return f"unknown key. {suggest(key[-1], [*siblings, *(_FILE_KEYS if len(key) == 1 else ())])}"
    if kind == "union_tag_not_found":
        fleet = reduce(getitem, key[:-1], tree)
        known = [name for name, tech in fleet.items() if isinstance(tech, dict) and "kind" in tech]
        return f"unknown technology. {suggest(key[-1], known)} A new one needs a kind: {', '.join(KINDS)}."
    if kind == "union_tag_invalid":
        return f"unknown kind '{value['kind']}'. {suggest(str(value['kind']), KINDS)}"
    if kind == "string_pattern_mismatch" and section is OwnBlock:
        return f"expected a file whose name ends in .py, but got {value!r:.60}"
    if kind == "string_pattern_mismatch":
        return f"{value!r:.60} is not a valid {'number or ' if PRICE_FORMS[2] in fault['loc'] else ''}name"
    if kind == "missing":
        return "this key is required"
    if kind == "value_error":
        return str(fault["ctx"]["error"])
    if kind in ("model_type", "model_attributes_type", "dict_type"):
        return f"expected keys below this one, but got {value!r}"
    cause = f"must{fault['msg'].partition(' should')[2] or ' be valid'}, but got {value!r:.60}"
    if kind.startswith("less_than") and 1 in fault["ctx"].values() and 1 < value <= 100:
        cause += f". Shares and rates are fractions: write {value / 100:g} for {value:g}%"
    return cause


def _place(key: Key, settings: Mapping[Key, Setting]) -> str | None:
    """Where the key was last written, or failing that its nearest section."""
    for length in range(len(key), 0, -1):
        for written, setting in reversed(list(settings.items())):
            if written[:length] == key[:length]:
                return setting.place
    return None


def _paths(section: type[BaseModel]) -> Iterator[Key]:
    for name, field in section.model_fields.items():
        yield (field.alias or name,)
        for inner in () if name in _NAMED_SECTIONS else (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, BaseModel):
                yield from ((name, *path) for path in _paths(inner))
