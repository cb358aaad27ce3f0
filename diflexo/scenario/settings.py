"""Settings: the flat form in which files, tables and overrides are merged, each with its origin."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from diflexo.errors import InputError

Key = tuple[str, ...]


@dataclass(frozen=True)
class Setting:
    key: Key
    value: Any
    place: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {'.'.join(self.key)}: {cause}")


def holds_names(key: Key) -> bool:
    """Whether the keys below this one are names that the user chose, and that results show."""
    # A sweep or pathway file may hold a scenario below a key of its own.
    if key[-3::2] in (("zones", "technologies"), ("weather_years", "sources")):
        return True
    return key in (("technologies",), ("templates",)) or key[-1:] in (
        ("zones",),
        ("links",),
        ("weather_years",),
    )


def technology_key(key: Key) -> Key | None:
    """The start of a key that names a technology, if it has one."""
    start = 2 if key[0] == "zones" else 0
    return key[: start + 2] if key[start : start + 1] == ("technologies",) and len(key) > start + 1 else None


def split_key(parent: Key, dotted: str, place: str) -> Key:
    """Extend a key by a dotted name. Letter case is ignored, except in the names that results show."""
    key = parent
    for part in dotted.split("."):
        if not part.strip():
            raise InputError(f"{place}: the key '{dotted}' has an empty name")
        key += (part.strip() if holds_names(key) else part.strip().lower(),)
    return key


def flatten(values: Mapping[str, Any], place: str, parent: Key = ()) -> Iterator[Setting]:
    """The settings in a Python mapping, whose keys may be nested, dotted or both."""
    for name, value in values.items():
        key = split_key(parent, str(name), place)
        if not isinstance(value, Mapping):
            yield Setting(key, value.item() if isinstance(value, np.generic) else value, place)
        elif value:
            yield from flatten(value, place, key)
        else:
            raise Setting(key, value, place).error("the key is empty")


def refuse_repeats(settings: list[Setting]) -> list[Setting]:
    """Within one file, or one set of overrides, a key set twice would lose one of its values."""
    values: dict[Key, Setting] = {}
    sections: dict[Key, Setting] = {}
    for setting in settings:
        key = tuple(part.casefold() for part in setting.key)
        parents = [key[:length] for length in range(1, len(key))]
        clash = sections.get(key) or next((values[k] for k in (*parents, key) if k in values), None)
        if clash:
            raise setting.error(f"the key is repeated; it is also set at {clash.place}")
        values[key] = setting
        sections.update(dict.fromkeys(parents, setting))
    return settings


def nest(settings: Mapping[Key, Setting]) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    for key, setting in settings.items():
        branch = tree
        for part in key[:-1]:
            branch = branch.setdefault(part, {})
        branch[key[-1]] = setting.value
    return tree
