"""Find which clock the stamps of a table keep, and turn them into UTC."""

import contextlib
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.files.names import quote, words
from diflexo.series.columns.countries import find_country
from diflexo.series.formats.labels import clock_labels
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time.clock_names import WINTER_TIME, NamedClock, clock_in_header, clock_in_title
from diflexo.series.time.columns import find_stamps, time_headers
from diflexo.series.time.stamps import DAY, HOUR, Stamps
from diflexo.series.time.step_ends import closing_midnights, lengths_before, mark_ends
from diflexo.series.time.summer_time import counted_through, in_utc, localise

_CURRENCIES_ON_CET = {"", "EUR", "CHF", "CZK", "DKK", "HUF", "NOK", "PLN", "RSD", "SEK", "kr"}


@dataclass(frozen=True)
class Instants:
    seconds: np.ndarray
    """The start of each row, from 1970 in UTC. NaN for a time that the clock skips."""
    clock: str
    """The time zone in which the stamps were read."""
    assumed: bool = False
    """Neither the file nor the user named that zone."""


def find_instants(table: Table, reading: Reading) -> Instants:
    stamps, headers = find_stamps(table, reading)
    for row in np.flatnonzero(np.isnan(stamps.wall))[:1]:
        raise InputError(f"{table.place(row)}: the time is missing.")
    stamps = _trusted_offsets(closing_midnights(stamps), table, headers, reading)
    # Each reading is a set of stamps, and the time from the start of each step to its stamp.
    readings = [(stamps, np.zeros(len(stamps.midnight)))]
    if mark_ends(stamps, table, headers, reading):
        # Where clocks change, an end is written on the clock of its start, or on that of the moment.
        lengths = lengths_before(stamps.wall, table)
        counted = stamps.counted or bool(stamps.time_of_day.max() >= DAY)
        starts = replace(stamps, time_of_day=stamps.time_of_day - lengths, counted=counted)
        readings = [(starts.in_own_days(), 0 * lengths), (replace(stamps, counted=False), lengths)]
    if not np.isnan(stamps.offset).any():
        return Instants(readings[0][0].wall - stamps.offset, "UTC")
    clock, assumed = _choose_clock(table, headers, [each for each, _ in readings], reading)
    found = [_in_utc(*readings[0], clock, table)]
    for other in readings[1:]:
        with contextlib.suppress(InputError):
            found.append(_in_utc(*other, clock, table))
    return Instants(min(found, key=_irregularity), clock, assumed)


def _in_utc(stamps: Stamps, lead: np.ndarray, clock: str, table: Table) -> np.ndarray:
    return (
        np.where(np.isnan(stamps.offset), localise(stamps, clock, table), stamps.wall - stamps.offset) - lead
    )


def _irregularity(seconds: np.ndarray) -> int:
    known = np.sort(seconds[~np.isnan(seconds)])
    return len(seconds) - len(known) + int(np.count_nonzero(np.diff(known, 2)))


def _trusted_offsets(stamps: Stamps, table: Table, headers: list[str], reading: Reading) -> Stamps:
    """The stamps, less the offsets from UTC that the other rows belie."""
    offset, wall = stamps.offset.copy(), stamps.wall
    if np.isnan(offset).any() or not headers:
        return stamps
    # People write CET after a summer time too.
    marks = set(words(table.sample(headers[-1])[0].upper())) & {"cet", "mez", "eet", "wet"}
    if marks and np.ptp(offset) == 0:
        clock = marks.pop().upper().replace("MEZ", "CET")
        if (wall - in_utc(wall, clock, False) > offset).any():
            if reading.timezone:
                return replace(stamps, offset=offset * np.nan)
            cause = (
                f"{table.name}: summer stamps are marked {clock}, which may or may not include summer time"
            )
            raise reading.ask(cause, "timezone", [clock, f"UTC+{offset[0] / HOUR:g}"])
    # Energy-Charts' exports give a row or two the wrong offset, which would put them on top of others.
    for first, end in pairwise(np.flatnonzero(np.diff(offset)) + 1):
        if offset[first - 1] != offset[end] or abs(wall[end] - wall[first]) > 3 * HOUR:
            continue
        steps = set(np.diff(wall[first - 1 : end + 1]))
        if abs(offset[first] - offset[end]) == HOUR and len(steps) == 1 and 0 not in steps:
            offset[first:end] = offset[end]
            reading.warn(
                f"{table.place(int(first))}: the offset from UTC is out of step. "
                "That of the rows around is used."
            )
    return replace(stamps, offset=offset)


def _named_clock(table: Table, headers: list[str]) -> NamedClock:
    """The clock that the file names. Only the columns of the stamps can overrule the user."""
    firsts = [table.sample(header)[0] for header in headers]
    # An interval may be followed by its clock, as in "00:00 - 01:00 (EET/EEST)".
    after = [cell[cell.rfind(":") + 3 :] for cell in firsts if ":" in cell]
    if own := clock_in_header(" ".join(headers)) or clock_in_title(" ".join(after), ""):
        return own
    labels = " ".join(clock_labels(table))
    named = (clock_in_header(labels) or NamedClock(doubt=labels)) if labels else NamedClock()
    values = " ".join(sorted(table.columns.keys() - time_headers(table)))
    named = named or clock_in_title(table.title, headers[0] if headers else "") or clock_in_title(values, "")
    return replace(named, firm=False)


def _choose_clock(
    table: Table, headers: list[str], readings: list[Stamps], reading: Reading
) -> tuple[str, bool]:
    """The time zone of stamps that have no offset, and whether it is only assumed."""
    named = _named_clock(table, headers)
    if reading.timezone and not (named.zone and named.firm):
        return reading.timezone, False
    if named.doubt and not table.timezone:
        cause = f"{table.name}: {quote(named.doubt)} does not settle which clock the stamps keep"
        raise reading.ask(
            cause, "timezone", ["UTC", reading.local_timezone, "UTC+1", "America/New_York"], True
        )
    if named.zone and reading.timezone and not _same_clock(named.zone, reading.timezone):
        reading.warn(
            f"{table.name}: the header puts the stamps in {named.zone}, "
            f"so they are not read in {reading.timezone}."
        )
    clock = named.zone or table.timezone or reading.local_timezone
    assumed = not (named.zone or table.timezone)
    option = reading.option("timezone", "ZONE")
    steady = (assumed or clock in WINTER_TIME) and all(
        _ignores_summer_time(stamps, clock, table, headers) for stamps in readings
    )
    cause = f"{table.name}: every day has 24 hours, even when clocks change"
    if steady and assumed and {"local", "locale"} & set(words(" ".join(headers))):
        raise reading.ask(
            f"{cause}, yet the stamps are called local", "timezone", ["UTC+1", "UTC", clock], True
        )
    if steady:
        how = f"UTC. If they are not, use {option}" if assumed else f"{clock} without summer time"
        reading.warn(f"{cause}, so the stamps are read as {how}.")
        return "UTC" if assumed else WINTER_TIME[clock], assumed
    if assumed:
        reading.warn(
            f"{table.name}: the stamps state no time zone and are read as {clock}. If not, use {option}."
        )
    return clock, assumed


def _same_clock(one: str, other: str) -> bool:
    days = pd.DatetimeIndex(["2020-01-01", "2020-07-01"])
    return bool((days.tz_localize(one) == days.tz_localize(other)).all())


def check_assumed_clock(areas: set[str], currency: str, subject: str, reading: Reading) -> None:
    """The local clock is not assumed for a series whose country or currency is from elsewhere."""
    local = reading.local_timezone
    zones = sorted({country.timezone for country in map(find_country, areas) if country})
    abroad = currency not in _CURRENCIES_ON_CET and _same_clock(local, "CET")
    if abroad or (zones and not any(_same_clock(zone, local) for zone in zones)):
        sign = "currency" if abroad else "area"
        cause = f"{subject} states no time zone, and its {sign} is not that of {local}"
        likely = zones or (["Europe/London"] if currency == "GBP" else [])
        raise reading.ask(cause, "timezone", [*likely, local, "UTC"], True)


def _ignores_summer_time(stamps: Stamps, clock: str, table: Table, headers: list[str]) -> bool:
    """Whether the rows run through each change of `clock` as if there were none."""
    # Marks such as (CEST), or days of 23 or 25 numbered hours, prove that the clock changes.
    if not np.isnan(stamps.offset).all() or not np.isnan(counted_through(stamps, clock)).all():
        return False
    times, counts = np.unique(stamps.wall, return_counts=True)
    early, late = in_utc(times, clock, True), in_utc(times, clock, False)
    skipped, doubled = np.isnan(early), early < late
    # A local file jumps over the spring hour or leaves it blank, and has more rows on the autumn day.
    jumps = np.diff(early[~skipped]) < np.diff(times[~skipped])
    if jumps.sum() > len(np.unique(times[skipped] // DAY)) or (counts[doubled] > np.median(counts)).any():
        return False
    if not skipped.any():
        return bool(doubled.any())
    rows = table.take(np.flatnonzero(np.isin(stamps.wall, times[skipped])))
    return any(rows.holds_numbers(header) for header in table.columns if header not in headers)
