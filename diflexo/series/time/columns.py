"""Find the columns that say when each row is, and read them."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.files.names import fold, quote, quote_all, word_set, words
from diflexo.series.columns.units import find_unit
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time.clock_names import clock_in_header, clock_in_title
from diflexo.series.time.hours import (
    DATE_PARTS,
    DATE_WORDS,
    HOUR_WORDS,
    edge_named,
    hour_columns,
    names_only_time,
    with_hours,
)
from diflexo.series.time.stamps import DAY, Stamps, is_stamp, is_time_of_day, read_stamps

_PUBLICATION = word_set("publish published publication updated update created issue issued run trade trading")
_EXCEL_DAYS_TO_1970 = 25569


def time_headers(table: Table, named: str | None = None) -> list[str]:
    """Every column that tells the time, whether or not the stamps are read from it."""

    def tells_time(header: str) -> bool:
        if named and fold(header) == fold(named):
            return True
        if names_only_time(header):
            return True
        cells = table.sample(header)
        stamps = sum(is_stamp(cell) or (":" in cell and is_time_of_day(cell)) for cell in cells)
        return 2 * stamps > len(cells) and not find_unit(header)

    return list(filter(tells_time, table.columns))


def has_dates(table: Table) -> bool:
    return table.time is not None or bool(_dated(table) or _part(table, "day"))


def find_stamps(table: Table, reading: Reading) -> tuple[Stamps, list[str]]:
    """The stamp of each row, and the headers of the columns that it comes from."""
    if table.time is not None and not reading.time_column:
        return _from_index(table, table.time), []
    if header := _date_column(table, reading):
        hours = hour_columns(table, header)
        texts, order = table.texts(header), _order_named(header) or table.date_order
        if not is_stamp(table.sample(header)[0]):
            stamps = _from_numbers(table, header, reading)
        else:
            stamps = read_stamps(_filled_down(texts) if hours else texts, order, table.place, reading)
        used = [header]
        if stamps.time_of_day.any() and not (hours and len(set(stamps.time_of_day)) == 1):
            return stamps, used
    elif all(used := [_part(table, name) for name in ("year", "month", "day")]):
        parts = zip(*map(table.texts, used), strict=True)
        stamps = read_stamps(["-".join(map(str.strip, part)) for part in parts], None, table.place, reading)
        hours = hour_columns(table, "")
    else:
        return _undated(table, reading)
    if not hours:
        if len(table.lines) == 1:
            return stamps, used
        raise InputError(
            f"{table.name}: {quote(used[0])} holds no time of day, and no column holds the hour."
        )
    stamps, hour = with_hours(stamps, table, hours, reading)
    if minutes := _part(table, "minute"):
        past = table.numbers(minutes, reading)[0]
        for row in np.flatnonzero(~((past >= 0) & (past < 60)))[:1]:
            raise InputError(f"{table.place(row)}: {quote(minutes)} must be from 0 to 59.")
        stamps = replace(stamps, time_of_day=stamps.time_of_day + 60 * past)
        used.append(minutes)
    return stamps, [*used, hour]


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
    dated = _dated(table)

    def merit(header: str) -> tuple[int, ...]:
        cells, name = table.sample(header), set(words(header))
        zone = clock_in_header(header).zone or clock_in_title(table.title, header).zone
        in_utc = zone == "UTC" or bool(re.search(r"(Z|:\d\d ?[-+]\d\d:?\d\d)$", cells[0]))
        return (
            not name & _PUBLICATION,
            2 * len(set(cells)) > len(cells),
            edge_named(header) != "end",
            edge_named(header) == "start" or bool(name & {"delivery", "livraison"}),
            2 if in_utc else bool(zone),
        )

    merits = {header: merit(header) for header in dated}
    best = [header for header in dated if merits[header] == max(merits.values())]
    if best[1:] and not merits[best[0]][-1] and not _agree(table, *best[:2]):
        cause = f"{table.name}: {quote_all(best)} could each give the time of the rows, and they differ"
        raise reading.ask(cause, "time_column", best)
    return best[0] if best else None


def _agree(table: Table, first: str, second: str) -> bool:
    """Whether two columns of stamps are the same, or the start and the end of each step."""
    starts, others = table.sample(first), table.sample(second)
    if re.search("lo[ck]al", f"{first} {second}".lower()):  # A local time may be one step ahead of UTC.
        return starts == others
    return starts == others or starts[1:] == others[:-1] or starts[:-1] == others[1:]


def _dated(table: Table) -> list[str]:
    """The columns of dates as text, or else the first that holds them as numbers."""
    samples = {header: cells for header in table.columns if (cells := table.sample(header))}
    written = [
        h for h, cells in samples.items() if 2 * sum(map(is_stamp, cells)) > len(cells) and not find_unit(h)
    ]
    counted = [
        header
        for header, cells in samples.items()
        if DATE_WORDS & set(words(header)) and re.fullmatch(r"\d{5}([.,]\d+)?|\d{9,13}(\.0+)?", cells[0])
    ]
    return written or counted[:1]


def _order_named(header: str) -> str | None:
    """The order of a format such as (MM/DD/YYYY) in a header."""
    named = re.search(r"\b(?:(mm) (?:dd|jj|tt)|(?:dd|jj|tt) mm) [yaj]{2}", fold(header))
    return named and ("month-first" if named[1] else "day-first")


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
    return next((header for header in table.columns if fold(header) in DATE_PARTS[name]), "")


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
    return replace(_from_index(table, time), are_starts=True), counters
