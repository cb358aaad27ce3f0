"""Find the columns that say when each row is, and read them."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.files.names import fold, quote, quote_all, words
from diflexo.series.columns.units import find_unit
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time.hours import (
    END_WORDS,
    HOUR_WORDS,
    ending_at_24,
    hour_column,
    marks_the_end,
    with_hours,
)
from diflexo.series.time.stamps import DAY, Stamps, is_stamp, is_time_of_day, read_stamps

_TIME = {"time", "date", "datetime", "timestamp", "datum", "unix", "epoch", "utc", "horodate", "horodatage"}
_PARTS = {
    "year": {"year", "annee", "an", "jahr"},
    "month": {"month", "mois", "monat"},
    "day": {"day", "jour", "tag"},
    "minute": {"minute", "minutes"},
}
_CALENDAR = (
    _TIME
    | HOUR_WORDS
    | {word for names in _PARTS.values() for word in names}
    | {"t", "step", "week", "weekday"}
)
_QUALIFIERS = END_WORDS | {
    "start",
    "from",
    "debut",
    "of",
    "de",
    "du",
    "la",
    "local",
    "locale",
    "cet",
    "cest",
    "number",
}
_QUALIFIERS |= {"seconds", "s", "ms", "delivery", "livraison", "settlement", "beginning", "no", "n"}
_EXCEL_DAYS_TO_1970 = 25569


def time_headers(table: Table, named: str | None = None) -> list[str]:
    """Every column that tells the time, whether or not the stamps are read from it."""

    def tells_time(header: str) -> bool:
        if named and fold(header) == fold(named):
            return True
        name, cells = set(words(header)), table.sample(header)
        if name & _CALENDAR and name <= _CALENDAR | _QUALIFIERS:
            return True
        stamps = sum(is_stamp(cell) or (":" in cell and is_time_of_day(cell)) for cell in cells)
        return 2 * stamps > len(cells) and not find_unit(header)

    return list(filter(tells_time, table.columns))


def has_dates(table: Table) -> bool:
    return table.time is not None or bool(_date_column(table, Reading()) or _part(table, "day"))


def find_stamps(table: Table, reading: Reading) -> tuple[Stamps, list[str]]:
    """The stamp of each row, and the headers of the columns that it comes from."""
    if table.time is not None and not reading.time_column:
        return _from_index(table, table.time), []
    order = table.date_order
    if header := _date_column(table, reading):
        hours = hour_column(table, header)
        texts = table.texts(header)
        if not is_stamp(table.sample(header)[0]):
            stamps = _from_numbers(table, header, reading)
        else:
            stamps = read_stamps(_filled_down(texts) if hours else texts, order, table.place, reading)
        used = [header]
        if stamps.time_of_day.any() and not (hours and len(set(stamps.time_of_day)) == 1):
            return ending_at_24(stamps, table, reading), used
    elif all(used := [_part(table, name) for name in ("year", "month", "day")]):
        parts = zip(*map(table.texts, used), strict=True)
        stamps = read_stamps(["-".join(map(str.strip, part)) for part in parts], None, table.place, reading)
        hours = hour_column(table, "")
    else:
        return _undated(table, reading)
    if not hours:
        if len(table.lines) == 1:
            return stamps, used
        raise InputError(
            f"{table.name}: {quote(used[0])} holds no time of day, and no column holds the hour."
        )
    stamps = with_hours(stamps, table, hours, reading)
    if minutes := _part(table, "minute"):
        past = table.numbers(minutes, reading)[0]
        for row in np.flatnonzero(~((past >= 0) & (past < 60)))[:1]:
            raise InputError(f"{table.place(row)}: {quote(minutes)} must be from 0 to 59.")
        stamps = replace(stamps, time_of_day=stamps.time_of_day + 60 * past)
        used.append(minutes)
    return stamps, [*used, hours]


def _from_index(table: Table, time: pd.DatetimeIndex) -> Stamps:
    if time.hasnans:
        raise InputError(f"{table.place(int(time.isna().argmax()))}: the date is missing.")
    seconds = (time if time.tz is None else time.tz_convert("UTC")).round("s").as_unit("s").asi8
    return Stamps(seconds // DAY * DAY, seconds % DAY, np.full(len(time), np.nan if time.tz is None else 0))


def _date_column(table: Table, reading: Reading) -> str | None:
    if reading.time_column:
        named = [h for h in table.columns if fold(h) == fold(reading.time_column) and table.sample(h)]
        if not named:
            raise InputError(
                f"{table.name}: no time column {quote(reading.time_column)} among {quote_all(table.columns)}."
            )
        return named[0]
    samples = {header: table.sample(header) for header in table.columns}
    dated = [
        h for h, cells in samples.items() if 2 * sum(map(is_stamp, cells)) > len(cells) and not find_unit(h)
    ]

    def merit(header: str) -> tuple[bool, ...]:
        cells = samples[header]
        states_zone = "utc" in words(header) or bool(re.search(r"(Z|:\d\d ?[-+]\d\d:?\d\d)$", cells[0]))
        return not marks_the_end(header), 2 * len(set(cells)) > len(cells), states_zone

    if dated:
        return max(dated, key=merit)
    for header, cells in samples.items():
        if (
            _TIME & set(words(header))
            and cells
            and re.fullmatch(r"\d{5}([.,]\d+)?|\d{9,13}(\.0+)?", cells[0])
        ):
            return header
    return None


def _from_numbers(table: Table, header: str, reading: Reading) -> Stamps:
    """Days as a spreadsheet counts them, or Unix time in seconds or milliseconds."""
    values = table.numbers(header, reading)[0]
    if values[0] < 1e6:
        seconds, offset = ((values - _EXCEL_DAYS_TO_1970) * DAY / 60).round() * 60, np.nan
    else:
        seconds, offset = values / (1000 if values[0] > 1e11 else 1), 0
    for row in np.flatnonzero(~((seconds > 1e8) & (seconds < 7e9)))[:1]:
        raise InputError(f"{table.place(row)}: {quote(table.texts(header)[row])} is not a date.")
    return Stamps(seconds // DAY * DAY, seconds % DAY, np.full(len(values), offset))


def _filled_down(texts: Sequence[str]) -> list[str]:
    last = ""
    return [last := text if text.strip() else last for text in texts]


def _part(table: Table, name: str) -> str:
    return next((header for header in table.columns if fold(header) in _PARTS[name]), "")


def _undated(table: Table, reading: Reading) -> tuple[Stamps, list[str]]:
    if not reading.first_hour:
        raise InputError(
            f"{table.name}: none of {quote_all(table.columns)} holds dates. "
            "If the rows are consecutive hours, "
            f"say when they start: {reading.option('first_hour', '2015-01-01T00:00')}."
        )
    where = reading.option("first_hour", reading.first_hour)
    start = read_stamps([reading.first_hour], None, lambda _: where, reading)
    wall = pd.Timestamp(start.midnight[0] + start.time_of_day[0], unit="s")
    if np.isnan(start.offset[0]):
        first = wall.tz_localize(reading.timezone or reading.local_timezone, True, "shift_forward")
    else:
        first = (wall - pd.Timedelta(seconds=start.offset[0])).tz_localize("UTC")
    counters = [h for h in table.columns if fold(h) in HOUR_WORDS | {"t", "step"} and table.holds_numbers(h)]
    for header in counters:
        steps = np.diff(table.numbers(header, reading)[0])
        for row in np.flatnonzero(~np.isin(steps, (1, -23)))[:1]:
            raise InputError(f"{table.place(row + 1)}: {quote(header)} does not count consecutive hours.")
    time = pd.date_range(first, periods=len(table.lines), freq="h")
    return _from_index(table, time), counters
