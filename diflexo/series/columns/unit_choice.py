"""The unit of a column: from its header or cells, else a column of units, else the title."""

import re

from diflexo.errors import InputError
from diflexo.files.names import quote
from diflexo.series.columns.units import Unit, find_unit
from diflexo.series.formats.labels import unit_labels
from diflexo.series.reading import Reading
from diflexo.series.table import Table


def stated_units(header: str, in_cells: set[str], tables: list[Table], kinds: tuple[str, ...]) -> set[Unit]:
    """What a file says. A title speaks of several columns, so its unit counts only if it is of `kinds`."""
    stated = set(filter(None, map(find_unit, [header, *in_cells])))
    beside = set(filter(None, (find_unit(text) for table in tables for text in unit_labels(table))))
    if not stated and beside:
        return beside
    if {unit.kind for unit in stated} == {"price"}:
        # A column of currencies may contradict the header.
        return {unit for unit in beside if unit.kind == "other"} or stated
    if stated:
        return stated
    # The 50 MW of "Output of a 50 MW plant" is no unit of the table.
    titles = (re.sub(r"(?<![\d-])(?!(19|20)\d\d )\d+ ?(?:[kMGT]Wh?|%)", "", table.title) for table in tables)
    units = (find_unit(part) for title in titles for part in re.split(r"[\n;,]| and | et ", title))
    wanted = {*kinds, "other"} if "price" in kinds else kinds
    return {unit for unit in units if unit and (not kinds or unit.kind in wanted)}


def choose_unit(stated: set[Unit], given: str | None, subject: str, reading: Reading) -> Unit | None:
    names = " and ".join(sorted(unit.name for unit in stated))
    if given is None:
        if len(stated) > 1:
            raise InputError(f"{subject} is said to be in {names}. Give it one unit, in its header.")
        return next(iter(stated), None)
    if (unit := find_unit(given)) is None:
        raise InputError(
            f"{quote(given)} is not a unit such as EUR/MWh, EUR/kWh, MW, GW, MWh, percent or fraction."
        )
    if stated - {unit}:
        reading.warn(f"{subject} is said to be in {names}, but is read in {unit.name} as asked.")
    return unit
