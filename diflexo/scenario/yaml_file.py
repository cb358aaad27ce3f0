"""Read YAML into settings that remember their line."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError, events

from diflexo.errors import InputError
from diflexo.files.numbers import NumberStyle
from diflexo.files.text import read_text, without_fences
from diflexo.scenario.key_units import in_key_unit
from diflexo.scenario.settings import Key, Setting, refuse_repeats, split_key

MAX_BYTES = 256 * 1024
MAX_DEPTH = 8
_WORDS = {"null": None, "~": None, "none": None, "true": True, "false": False}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_QUANTITY = re.compile(
    r"(?P<euro>€ ?)?(?P<digits>[-+]?[\d.][\d.,_'’\s]*?(?:[eE][-+]?\d+)?)"
    r"\s?(?P<unit>(?:[%€/]|[^\W\d_])[^\n]*)?"
)
_TEXT_KEYS = {"source", "sheet", "first_hour", "country", "extends", "tables", "base", "profile"}
_TEXT_KEYS |= {"zone", "from", "to", "like", "label", "co2_cap_zones"}
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def read_settings(path: Path) -> list[Setting]:
    text = _as_typed(read_text(path, MAX_BYTES))
    settings = _parse(text, (), lambda line: f"{path}, line {line}")
    if not settings:
        raise InputError(f"{path}: the file is empty")
    return refuse_repeats(settings)


def _as_typed(text: str) -> str:
    """YAML as people paste and type it: with no-break spaces, or indented with tabs throughout."""
    text = without_fences(text).replace("\u00a0", " ").replace("\u202f", " ").replace("\u200b", "")
    if re.search(r"(?m)^\t* +[^\s#]", text):
        return text  # Beside spaces, the depth of a tab is anyone's guess.
    return re.sub(r"(?m)^\t+", lambda tabs: "  " * len(tabs[0]), text)


def parse_override(text: str) -> list[Setting]:
    """The settings in one `KEY=VALUE`, whose value is YAML."""
    place = f"--set {text}"
    name, equals, value = text.partition("=")
    if not equals or not value.strip():
        raise InputError(f"{place}: write KEY=VALUE, or KEY=null to remove a value")
    return _parse(value, split_key((), name, place), lambda _: place)


def _parse(text: str, root: Key, place_of: Callable[[int], str]) -> list[Setting]:
    # Events, unlike loaded data, keep line numbers, repeated keys, and "empty" apart from "null".
    stream = iter(YAML(typ="safe", pure=True).parse(text))
    settings: list[Setting] = []
    try:
        for event in stream:
            if isinstance(event, events.NodeEvent):
                place = place_of(event.start_mark.line + 1)
                if settings:
                    raise InputError(f"{place}: a scenario is one YAML document, and a second starts here")
                if not root and not isinstance(event, events.MappingStartEvent):
                    raise InputError(f"{place}: a scenario is made of 'key: value' lines")
                settings = list(_walk(event, stream, root, place, place_of))
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1
        problem = getattr(error, "problem", None) or getattr(error, "reason", "unreadable")
        hint = " (indent with spaces, not tabs)" if "'\\t'" in problem else ""
        raise InputError(f"{place_of(line)}: not valid YAML: {problem}{hint}") from None
    return settings


def _walk(
    event: events.Event, stream: Iterator[events.Event], key: Key, place: str, place_of: Callable[[int], str]
) -> Iterator[Setting]:
    here = Setting(key, None, place)
    if len(key) > MAX_DEPTH:
        raise here.error(f"keys are nested more than {MAX_DEPTH} deep")
    if isinstance(event, events.SequenceStartEvent):
        items = []
        while not isinstance(item := next(stream), events.SequenceEndEvent):
            items.append(_scalar(item, here))
        yield Setting(key, items, place)
    elif isinstance(event, events.MappingStartEvent):
        seen: dict[Key, str] = {}
        while not isinstance(name := next(stream), events.MappingEndEvent):
            line = place_of(name.start_mark.line + 1)
            if not isinstance(name, events.ScalarEvent):
                raise InputError(f"{line}: a key must be a plain name")
            child = split_key(key, name.value, line)
            if child in seen:
                raise Setting(child, None, line).error(
                    f"the key is repeated; it is also set at {seen[child]}"
                )
            seen[child] = line
            yield from _walk(next(stream), stream, child, line, place_of)
        if key and not seen:
            raise here.error("the key is empty")
    else:
        yield Setting(key, _scalar(event, here), place)


def _scalar(event: events.Event, here: Setting) -> Any:
    if isinstance(event, events.AliasEvent):
        raise here.error("YAML aliases are not supported; share values with 'extends'")
    if not isinstance(event, events.ScalarEvent):
        raise here.error("a list holds plain values, not nested lists or keys")
    text = event.value
    if here.key in (("name",), ("description",)) or (event.style and (not text or _takes_text(here.key))):
        return text
    if not text:
        raise here.error("the key is empty; give a value, indent the lines below it, or write null")
    if text.lower() in _WORDS and not event.style:
        return _WORDS[text.lower()]
    quantity = (
        None if _takes_text(here.key) or len(text) > 400 else _QUANTITY.fullmatch(text.replace("\u2212", "-"))
    )
    if not quantity or (value := _number(quantity["digits"], here)) is None:
        return text
    unit = quantity["unit"] or ""
    if unit == "%":
        return value / 100
    if quantity["euro"] and unit.startswith("/"):
        unit = "€" + unit
    if unit.upper() in ("", "€", "EUR"):
        return value
    try:
        return in_key_unit(value, unit, next((p for p in here.key[::-1] if "_" in p), ""))
    except ValueError:
        return text  # The schema says what the key takes.


def _takes_text(key: Key) -> bool:
    return bool(_TEXT_KEYS & set(key[-1:]) or {"columns", "units", "sources"} & set(key[-2:-1]))


def _number(digits: str, here: Setting) -> float | None:
    if _THOUSANDS_OR_DECIMALS.fullmatch(digits):
        raise here.error(
            f"'{digits}' is ambiguous; write {digits.replace(',', '')} or {digits.replace(',', '.')}"
        )
    if _NUMBER.fullmatch(digits):
        return int(digits) if digits.lstrip("+-").isdigit() and len(digits) < 19 else float(digits)
    try:
        value = NumberStyle(None).read(digits.replace("_", " "))[0]
    except ValueError:
        return None
    return int(value) if value.is_integer() and not re.search(r"[.,]\d{1,2}$|e", digits) else value
