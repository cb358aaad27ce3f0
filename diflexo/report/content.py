"""What a report holds, whatever the kind of result, before it is laid out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from diflexo.analysis.cases import every_key, without_folders
from diflexo.report.names import Names, zone_name
from diflexo.report.wording import decimals_for, fixed, setting, term, unit_of
from diflexo.results.units import NEGLIGIBLE_SHARE_OF_PEAK
from diflexo.scenario.loading import load_scenario
from diflexo.solve.certificate import TOLERANCE

MOST_ROWS = 200
_KINDS = {
    "generator": "Generators",
    "lake": "Lakes",
    "renewable": "Wind and PV",
    "storage": "Storage",
    "dsm": "Demand response",
    "converter": "Converters",
    "flexible_load": "Flexible loads",
    "link": "Links",
}


class PageTable(NamedTuple):
    title: str
    cells: pd.DataFrame
    """As text. The index gives the first column."""
    note: str = ""
    is_numeric: bool = True
    is_folded: bool = False
    """On a screen, it shows only its title until it is opened."""
    totals: tuple[str, ...] = ("Total",)
    """The rows that sum others up."""


class Headline(NamedTuple):
    label: str
    number: str
    unit: str


@dataclass
class Page:
    title: str
    description: str
    answer: list[str]
    headlines: list[Headline]
    tables: list[PageTable]
    assumptions: list[PageTable]
    source: list[str]
    certificate: PageTable
    warnings: list[str] = field(default_factory=list)
    setting: str = ""
    """The place, year and weather, above the title. By default, the result's name."""
    briefs: list[PageTable] = field(default_factory=list)
    """Short tables for the first screen."""
    limits: list[str] = field(default_factory=list)


def numbers_table(
    title: str,
    table: pd.DataFrame,
    labels: Mapping[str, str],
    note: str = "",
    digits: int = 4,
    *,
    alike: bool = False,
) -> PageTable:
    """The columns in `labels`, each with decimals that suit it.

    Columns that are `alike` have one unit, and share their decimals.
    """
    cells = {}
    for name, label in labels.items():
        if name not in table:
            continue
        column = table[name][:MOST_ROWS]
        if pd.api.types.is_numeric_dtype(column):
            numbers = np.ravel(table.filter(labels) if alike else column).round(6)
            decimals = min(decimals_for(numbers, digits), max(decimals_for(numbers, 3), 2))
            column = column.map(lambda value, decimals=decimals: _cell(value, decimals))
        cells[label] = column
    if len(table) > MOST_ROWS:
        note += f" These are the first {MOST_ROWS} of {len(table):,} rows; the CSV file has them all."
    return PageTable(title, pd.DataFrame(cells, table.index[:MOST_ROWS]), note.strip())


def in_use(table: pd.DataFrame) -> pd.DataFrame:
    """The rows that hold more than a solver's traces."""
    sizes = table.abs()
    return table[(sizes > NEGLIGIBLE_SHARE_OF_PEAK * sizes.max(axis=None)).any(axis=1)]


def settings_table(title: str, settings: Mapping[str, Any]) -> PageTable:
    rows = [(key, setting(value), unit_of(key)) for key, value in _flat(settings)]
    return PageTable(
        title, pd.DataFrame(rows, columns=["Key", "Value", "Unit"]).set_index("Key"), is_numeric=False
    )


def scenario_tables(scenario: Mapping[str, Any], suffix: str = "") -> list[PageTable]:
    """Every key that has a value: the home zone, the links, and then each other zone."""
    if scenario.get("templates"):  # A stored scenario leaves out what a technology takes from its template.
        scenario = every_key(load_scenario(scenario))
    names, scenario = Names.of_scenario(scenario), without_folders(scenario)
    apart = ("version", "name", "description", "solver", "templates", "technologies", "links", "zones")
    general = {key: value for key, value in scenario.items() if key not in apart}
    general["blocks"] = {name: False for name, is_on in scenario["blocks"].items() if not is_on}
    general["simplifications"] = {
        name: True for name, is_on in scenario.get("simplifications", {}).items() if is_on
    }
    tables = [settings_table(f"Scenario{suffix}", general)]
    tables += _technology_tables({**scenario["technologies"], **scenario.get("links", {})}, names, suffix)
    for zone, keys in scenario.get("zones", {}).items():
        fleet = {f"{zone}.{name}": tech for name, tech in keys.pop("technologies", {}).items()}
        tables.append(settings_table(f"{zone_name(zone)}{suffix}", keys)._replace(is_folded=True))
        tables += _technology_tables(fleet, names, f" in {zone_name(zone)}{suffix}")
    return tables


def _technology_tables(technologies: Mapping[str, Any], names: Names, suffix: str) -> Iterator[PageTable]:
    active = {name: keys for name, keys in technologies.items() if keys.get("enabled", True)}
    for kind in dict.fromkeys(keys["kind"] for keys in active.values()):
        columns = {
            names(name): {"name": name}
            | {
                key: setting(value)
                for key, value in _flat(keys)
                if key not in ("kind", "enabled", "label", "like")
            }
            for name, keys in active.items()
            if keys["kind"] == kind
        }
        yield PageTable(_KINDS.get(kind, kind) + suffix, pd.DataFrame(columns).fillna("–"), is_folded=True)


def certificate_table(rows: Mapping[str, Mapping[str, float]], note: str = "") -> PageTable:
    cells = pd.DataFrame(rows).T.map(_power_of_ten)
    limit = _power_of_ten(TOLERANCE)
    meaning = f"Relative errors, measured on the original problem. Above {limit}, an answer is refused."
    labelled = cells.rename(columns=term)
    return PageTable("Certificate", labelled, f"{meaning} {note}".strip())


def worst_certificate(table: pd.DataFrame) -> PageTable:
    """For a study of many solves, from its table."""
    errors = table.filter(regex="(^|_)certificate_").rename(
        columns=lambda name: name.rpartition("certificate_")[2]
    )
    if errors.empty:
        return PageTable("Certificate", pd.DataFrame(), "No certificate is stored with this result.")
    return certificate_table({"The worst solve": errors.max().groupby(level=0, sort=False).max().to_dict()})


def file_name(source: object) -> str:
    return str(source).replace("\\", "/").rpartition("/")[2]


def _power_of_ten(error: float) -> str:
    digit, _, exponent = f"{error:.0e}".partition("e")
    if not error or not exponent:
        return digit
    return f"{digit} × 10{str(int(exponent)).translate(str.maketrans('-0123456789', '⁻⁰¹²³⁴⁵⁶⁷⁸⁹'))}"


def _cell(value: float, decimals: int) -> str:
    return "n/a" if pd.isna(value) else fixed(value, decimals) if round(value, decimals) else "0"


def _flat(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", value
