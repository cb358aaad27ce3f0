"""RTE's layouts: éCO2mix, as RTE and ODRE serve it, and output by type."""

import re
from dataclasses import replace

from diflexo.errors import InputError
from diflexo.files.names import fold, word_set, words
from diflexo.files.sheets import Sheet
from diflexo.files.shipped import INPUTS
from diflexo.series.columns.countries import COUNTRIES
from diflexo.series.columns.units import find_unit
from diflexo.series.installed import NationalFleet
from diflexo.series.table import Table

FLEET = NationalFleet(COUNTRIES["FR"], "France", INPUTS / "installed-france.csv", least_demand_mw=20_000)
"""RTE gives the output of wind and PV, and not the capacity behind it."""
_CLOCK = FLEET.country.timezone
_OWN_COLUMNS = {"perimetre", "ech physiques", "prevision j 1", "prevision j1", "taux de co2", "taux co2"}
_NOT_POWER = word_set("date heure heures perimetre region nature code taux tco tch column")
_DAY_TITLE = re.compile(r"donnees de realisation du (\d\d?) (\d\d?) (\d{4})")


def _with_unit(header: str) -> str:
    return header if find_unit(header) or _NOT_POWER & set(words(header)) else f"{header} (MW)"


def adapt_eco2mix(table: Table) -> Table:
    """éCO2mix gives readings of power on the Paris wall clock, with 96 rows on every day."""
    names = {fold(header).removesuffix(" mw"): header for header in table.columns}
    if "consommation" not in names or not _OWN_COLUMNS & set(names):
        return table
    if not {"date", "date heure", "date et heure"} & set(names):
        return table
    # ODRE adds a stamp with an offset, which puts the padding of the spring day on top of real rows.
    wall_clock = "date" in names and bool({"heure", "heures"} & set(names))
    dropped = {names.get("date heure"), names.get("date et heure")} if wall_clock else set()
    columns = {_with_unit(header): cells for header, cells in table.columns.items() if header not in dropped}
    regional = {"region", "libelle region"} & set(names)
    return replace(
        table,
        columns=columns,
        timezone=_CLOCK,
        date_order="day-first",
        area=None if regional or "perimetre" in names else "France",
        publisher="RTE éCO2mix",
        full_days=True,
        stamps="start",
        instantaneous=True,
    )


def from_daily_blocks(sheet: Sheet) -> Table | None:
    """Output by type: a title, a header and 24 rows for each day. None for any other sheet."""
    if not any(_DAY_TITLE.match(fold(row[0])) for row in sheet.rows[:10]):
        return None
    records, lines, day, headers = [], [], "", None
    for index, row in enumerate(sheet.rows):
        if row[0].strip()[:1].isdigit() and day:
            if headers is None or any(map(str.strip, row[len(headers) :])):
                raise InputError(f"{sheet.place(index)}: the row does not fit the header of its day.")
            records.append({"Date": day, **dict(zip(headers, row, strict=False))})
            lines.append(sheet.lines[index])
        elif title := _DAY_TITLE.match(fold(row[0])):
            day, headers = f"{title[3]}-{title[2]}-{title[1]}", None
        elif fold(row[0]) == "heures":
            headers = ["Heures", *(cell.strip() and _with_unit(cell.strip()) for cell in row[1:])]
    if not records:
        raise InputError(f"{sheet.name}: no rows of hours and numbers.")
    names = dict.fromkeys(name for record in records for name in record if name)
    return Table(
        sheet.name,
        {name: [record.get(name, "") for record in records] for name in names},
        lines,
        sheet.delimiter,
        timezone=_CLOCK,
        area="France",
        publisher="RTE output by type",
        full_days=True,
    )
