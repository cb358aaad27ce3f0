"""Resolve a scenario: its parents, then its tables, then its own keys, then the overrides."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from diflexo.errors import InputError, suggest
from diflexo.files.shipped import SCENARIOS
from diflexo.scenario.annuities import scale_annuities
from diflexo.scenario.schema import FORMAT_VERSION, Scenario
from diflexo.scenario.settings import Key, Setting, flatten, holds_names, refuse_repeats, technology_key
from diflexo.scenario.tables import read_table
from diflexo.scenario.technologies import KINDS
from diflexo.scenario.templates import fill_from_templates, own_keys
from diflexo.scenario.validation import validate
from diflexo.scenario.yaml_file import parse_override, read_settings

MAX_FILES = 32
Overrides = Mapping[str, Any] | Iterable[str]
Layer = list[Setting]


def load_scenario(
    scenario: str | os.PathLike[str] | Scenario | Mapping[str, Any],
    *,
    overrides: Overrides = (),
    without: str | Iterable[str] = (),
) -> Scenario:
    """Read and validate a scenario.

    Args:
        scenario: a shipped name, a YAML file, a mapping with the same keys, or a scenario to change.
        overrides: a mapping whose keys are dotted or nested, or strings of the form `KEY=VALUE`.
        without: technologies, or kinds such as "storage", that get no new capacity. A kind means the
            home zone's; "DE.storage" names another zone's, and "all.storage" those of every zone.
    """
    if isinstance(scenario, Scenario):
        origin = f"scenario {scenario.name}"
        layers = [list(flatten(as_mapping(scenario), origin))]
    elif isinstance(scenario, Mapping):
        origin = "scenario"
        layers = _expand(refuse_repeats(list(flatten(scenario, origin))), Path(), (), set())
    else:
        path = _find(os.fspath(scenario), Path(), "")
        origin = str(path)
        layers = _file_layers(path, (), set())

    if isinstance(overrides, Mapping):
        changes = list(flatten(overrides, "overrides"))
    else:
        texts = [overrides] if isinstance(overrides, str) else overrides
        changes = [setting for text in texts for setting in parse_override(text)]
    for setting in changes:
        if setting.key[0] == "extends":
            raise setting.error("this key belongs in a scenario file, and cannot be overridden")
    layers += _expand(refuse_repeats(changes), Path(), (), set())

    merged: dict[Key, Setting] = {}
    homes = [setting.value for layer in layers for setting in layer if setting.key == ("zone",)]
    for layer in layers:
        _merge(merged, [_at_home(setting, str(homes[-1])) for setting in layer] if homes else layer)
    return _ban(validate(_spell_zones(fill_from_templates(merged)), origin), without)


def as_mapping(scenario: Scenario) -> dict[str, Any]:
    """The scenario as plain data that loads back to the same scenario."""

    def pruned(tree: dict[str, Any]) -> dict[str, Any]:
        branches = {k: pruned(v) if isinstance(v, dict) else v for k, v in tree.items()}
        return {k: v for k, v in branches.items() if v != {}}

    tree = scenario.model_dump(mode="json", by_alias=True)
    zones = [(scenario, tree), *zip(scenario.zones.values(), tree["zones"].values(), strict=True)]
    for zone, sections in zones:
        fleet, rate = zone.technologies.items(), scenario.finance.discount_rate
        sections["technologies"] = {
            name: own_keys(name, tech, scenario.templates, rate) for name, tech in fleet
        }
    return pruned({key: tree[key] for key in ("version", "name", "description", "zone", *tree)})


def split_names(given: str | Iterable[str]) -> list[str]:
    """Names, given one by one or joined by commas."""
    texts = [given] if isinstance(given, str) else given
    return list(dict.fromkeys(name.strip() for text in texts for name in text.split(",")))


def select(scenario: Scenario, names: str | Iterable[str], option: str = "--without") -> list[str]:
    """The labels of the technologies and links that these names, or kinds, stand for.

    `storage` means the home zone's stores of electricity, `DE.storage` another's, and `all.storage` all.
    """
    meanings: dict[str, list[str]] = {kind: [] for kind in (*KINDS, "link", "carrier_storage")}
    abroad: dict[str, list[str]] = {}
    for label, tech in scenario.all_technologies().items():
        zone, _, name = label.rpartition(".")
        for word in (name, tech.kind_in_results):
            for spelling in (f"{zone or scenario.zone}.{word}", f"all.{word}", *([] if zone else [word])):
                meanings.setdefault(spelling.casefold(), []).append(label)
        abroad.setdefault(name.casefold(), []).append(label)
    meanings = {name: labels for name, labels in abroad.items() if len(labels) == 1} | meanings
    for zone in (*scenario.zone_names, "all"):
        meanings = {f"{zone}.{kind}".casefold(): [] for kind in KINDS} | meanings

    found = []
    for name in [names] if isinstance(names, str) else names:
        if name.casefold() in abroad.keys() - meanings.keys():
            raise InputError(f"{option} {name}: name its zone, as in {' or '.join(abroad[name.casefold()])}")
        if name.casefold() not in meanings:
            hint = suggest(name, [*KINDS, *scenario.all_technologies(), *scenario.own_blocks])
            raise InputError(f"{option} {name}: unknown technology or kind. {hint}")
        found += meanings[name.casefold()]
    return list(dict.fromkeys(found))


def own_blocks_among(scenario: Scenario, names: Iterable[str]) -> list[str]:
    """Those that name one of `own_blocks`. A name that a technology or a kind also has means that."""
    taken = {name.casefold() for name in (*KINDS, *scenario.all_technologies())}
    return [name for name in names if name.lower() in scenario.own_blocks and name.casefold() not in taken]


def shipped_names() -> list[str]:
    return sorted(path.stem for path in SCENARIOS.glob("*.yaml"))


def _find(name: str, folder: Path, place: str) -> Path:
    if name in shipped_names():
        return SCENARIOS / f"{name}.yaml"
    path = folder / os.path.expanduser(name)  # noqa: PTH111 (Path.expanduser raises on an unknown user)
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on names that are too long)
        hint = suggest(name, shipped_names())
        raise InputError(f"{place}'{name}' is neither a scenario file nor a shipped scenario. {hint}")
    return path


def _file_layers(path: Path, children: tuple[Path, ...], seen: set[Path]) -> list[Layer]:
    seen.add(path.resolve())
    if len(seen) > MAX_FILES:
        raise InputError(f"{path}: a scenario may extend at most {MAX_FILES} files")
    settings = read_settings(path)
    keys = {setting.key[0] for setting in settings}
    for key, command in (("base", "sweep"), ("horizons", "pathway")):
        if key in keys and not keys & {"extends", "tables", "technologies"}:
            raise InputError(
                f"{path}: the key {key} makes this a file for diflexo {command}, and not a scenario"
            )
    # A child must not pass for its parent in the results.
    labels = [Setting(("name",), path.stem, str(path)), Setting(("description",), "", str(path))]
    *inherited, own = _expand(settings, path.parent, (*children, path.resolve()), seen)
    return [*inherited, labels, own]


def _expand(settings: Layer, folder: Path, chain: tuple[Path, ...], seen: set[Path]) -> list[Layer]:
    """The layers that `settings` stands for, from the lowest priority to the highest."""
    by_key = {setting.key: setting for setting in settings}
    version = by_key.get(("version",))
    if version and isinstance(version.value, int) and version.value > FORMAT_VERSION:
        raise version.error(f"this diflexo reads scenarios up to version {FORMAT_VERSION}; upgrade it")

    layers: list[Layer] = []
    if extends := by_key.pop(("extends",), None):
        for name in _names(extends):
            parent = _find(name, folder, f"{extends.place}: extends: ")
            if parent.resolve() in chain:
                cycle = " -> ".join(path.name for path in (*chain, parent))
                raise extends.error(f"the scenarios extend each other in a cycle: {cycle}")
            # A base shared by two parents applies once, or it would undo the first parent's changes.
            if parent.resolve() not in seen:
                layers += _file_layers(parent, chain, seen)
    if tables := by_key.pop(("tables",), None):
        for name in _names(tables):
            path = Path(os.path.normpath(folder / name))
            if not os.path.isfile(path):  # noqa: PTH113
                raise tables.error(f"there is no file {path}")
            layers.append(read_table(path))

    return [*layers, [_with_path(setting, folder) for setting in by_key.values()]]


def names_code(key: Key) -> bool:
    return key[0] == "own_blocks" and key[2:] == ("code",)


def _with_path(setting: Setting, folder: Path) -> Setting:
    if names_code(setting.key) and isinstance(setting.value, str | os.PathLike):
        # A stored scenario must find its code from any folder, and never other code of the same name.
        path = os.path.abspath(folder / os.path.expanduser(setting.value))  # noqa: PTH100, PTH111
        return replace(setting, value=path)
    return _located(setting, folder) if names_series(setting.key) else setting


def names_series(key: Key) -> bool:
    if key[0] == "weather_years":
        return key[2:3] in (("source",), ("sources",))
    return key[2 if key[0] == "zones" else 0 :] == ("series", "source")


def _located(source: Setting, folder: Path) -> Setting:
    """A file is found from the folder of the scenario that names it."""
    if not isinstance(source.value, str | os.PathLike):
        return source
    name = os.fspath(source.value)
    if name.lower() == "synthetic":
        name = "synthetic"
    elif name and not name.lower().startswith(("rte:", "energy-charts:")):
        name = str(folder / os.path.expanduser(name))  # noqa: PTH111
    return replace(source, value=name)


def _names(setting: Setting) -> list[str]:
    names = setting.value if isinstance(setting.value, list) else [setting.value]
    if not all(isinstance(name, str | os.PathLike) for name in names) or len(names) > MAX_FILES:
        raise setting.error(f"expected a name, or a list of at most {MAX_FILES} names")
    return [os.fspath(name) for name in names]


def _at_home(setting: Setting, home: str) -> Setting:
    """`zones.FR.demand` is another spelling of `demand`, where FR is the home zone."""
    key = setting.key
    if key[0] == "zones" and len(key) > 2 and key[1].casefold() == home.casefold():
        return replace(setting, key=key[2:])
    return setting


def _spell_zones(settings: dict[Key, Setting]) -> dict[Key, Setting]:
    """Letter case is ignored in keys, so it is ignored too where a value names a zone, fuel or carrier."""
    zones = [key[1] for key in settings if key[0] == "zones" and len(key) > 1]
    zones += [str(setting.value) for key, setting in settings.items() if key == ("zone",)]
    spellings = {zone.casefold(): zone for zone in zones}
    for key, setting in settings.items():
        if not isinstance(name := setting.value, str) or key[-1] not in ("from", "to", "fuel", "carrier"):
            continue
        if key[0] == "links" and key[-1] != "carrier":
            settings[key] = replace(setting, value=spellings.get(name.casefold(), name))
        elif key[0] in ("links", "templates") or technology_key(key):
            settings[key] = replace(setting, value=name.lower())
    return settings


def _merge(merged: dict[Key, Setting], layer: Layer) -> None:
    before = dict(merged)
    sections = {key[:length] for key in merged for length in range(1, len(key))}
    spellings = {(*key[:-1], key[-1].casefold()): key[-1] for key in sections if holds_names(key[:-1])}
    for setting in layer:
        key: Key = ()
        for part in setting.key:
            key += (spellings.setdefault((*key, part.casefold()), part) if holds_names(key) else part,)
        # A value replaces the section that stood there, and a section replaces a value.
        if key in sections:
            for below in [k for k in merged if k[: len(key)] == key]:
                del merged[below]
            # In a technology, null must stay, or its template would fill the section again.
            if setting.value is None and not (technology_key(key) and key[-1] == "commitment"):
                continue
        # The key itself goes too, so that the latest setting is the last, and gets the blame for a clash.
        for length in range(1, len(key) + 1):
            merged.pop(key[:length], None)
        merged[key] = replace(setting, key=key)
    scale_annuities(before, merged)


def _ban(scenario: Scenario, without: str | Iterable[str]) -> Scenario:
    names = [without] if isinstance(without, str) else list(without)
    blocks = own_blocks_among(scenario, names)
    technologies = scenario.all_technologies()
    changes: dict[str, Any] = {f"own_blocks.{name}.enabled": False for name in blocks}
    for label in select(scenario, [name for name in names if name not in blocks]):
        tech = technologies[label]
        changes[scenario.key_of(label)] = {"can_build": False, "min_gw": min(tech.min_gw, tech.existing_gw)}
    return load_scenario(scenario, overrides=changes) if changes else scenario
