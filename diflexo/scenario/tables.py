"""Read a technology table: one value a row, with its unit, and perhaps its zone and its source."""

from pathlib import Path
from typing import get_args

from diflexo.errors import InputError
from diflexo.files.records import TableRow, read_records
from diflexo.scenario.key_units import in_key_unit
from diflexo.scenario.section import Section
from diflexo.scenario.settings import Key, Setting, refuse_repeats, split_key
from diflexo.scenario.stores import Charger
from diflexo.scenario.technologies import KINDS, Commitment, Link

MAX_BYTES = 2 * 1024 * 1024
COLUMNS = {
    "technology": ("technologie",),
    "parameter": ("paramètre",),
    "value": ("valeur",),
    "unit": ("unité",),
    "source": ("sources", "reference"),
    "zone": ("country", "pays"),
}
_SECTIONS: list[type[Section]] = [*KINDS.values(), Link, Commitment, Charger]
_FIELDS = {
    field.alias or name: field for section in _SECTIONS for name, field in section.model_fields.items()
}
# Other words are keywords, whose letter case is ignored.
_NAMES = ("label", "like", "from", "to")
# Up to this, a value with the unit % is more likely a fraction. It is 1 unless the key is often small.
_SUSPECT_PERCENT = dict.fromkeys(("discount_rate", "loss", "reserve_need", "shed_share", "shift_share"), 0.15)
_SUSPECT_PERCENT["inflow_by_month"] = 0
_BOOLEANS = dict.fromkeys(("true", "vrai", "yes", "oui"), True) | dict.fromkeys(
    ("false", "faux", "no", "non"), False
)


def read_table(path: Path) -> list[Setting]:
    settings = []
    for record in read_records(path, COLUMNS, MAX_BYTES, optional=("source", "zone")):
        name, parameter = record.text("technology"), record.text("parameter")
        if not name or "." in name:
            raise InputError(f"{record.place}: a technology needs a name, with no dot in it")
        section = _section(record)
        key = split_key((*section, name), parameter, record.place)
        below = key[len(section) + 1 :]
        settings.append(
            Setting(key, _value(record, below[-1] if below[-1] in _FIELDS else below[0]), record.place)
        )
    return refuse_repeats(settings)


def _section(record: TableRow) -> Key:
    """The zone column holds a zone, `template`, `link`, or nothing for the home zone."""
    zone = record.text("zone")
    if zone.lower() in ("template", "link"):
        return (f"{zone.lower()}s",)
    if "." in zone:
        raise InputError(f"{record.place}: the name of a zone has no dot in it")
    return ("zones", zone, "technologies") if zone else ("technologies",)


def _takes(parameter: str, kind: type) -> bool:
    def holds(annotation: object) -> bool:
        return annotation is kind or type(annotation) is kind or any(map(holds, get_args(annotation)))

    return holds(_FIELDS[parameter].annotation)


def _value(record: TableRow, parameter: str) -> str | float | bool | None:
    text = record.text("value").lower()
    if not text:
        raise InputError(f"{record.place}: {parameter}: the value is empty; give one, or write null")
    if text in ("null", "none"):
        return None
    # The schema refuses an unknown parameter, and names the nearest valid one.
    if parameter not in _FIELDS or _takes(parameter, str):
        return record.text("value") if parameter in _NAMES else text
    if _takes(parameter, bool):
        return _BOOLEANS.get(text, text)
    value, in_cell = record.quantity("value")
    unit = record.text("unit")
    try:
        converted = in_key_unit(value, unit, parameter)
        # A spreadsheet shows a share as 40%, whatever the next column says.
        own = converted if in_cell.upper() in ("", "€", "EUR") else in_key_unit(value, in_cell, parameter)
    except ValueError as error:
        raise InputError(f"{record.place}: {parameter}: {error}") from None
    if own != converted and in_cell != "%":
        raise InputError(f"{record.place}: {parameter}: the value is in {in_cell}, but its unit is {unit}")
    if unit == "%" and not in_cell and 0 < value <= _SUSPECT_PERCENT.get(parameter, 1):
        raise InputError(
            f"{record.place}: {parameter}: {value:g} with the unit % is {converted:g}. If you mean "
            f"{100 * value:g}%, write {100 * value:g}, or make the unit 'share'. "
            f"If not, write {value:g}% as the value"
        )
    return int(own) if _takes(parameter, int) and own.is_integer() else own
