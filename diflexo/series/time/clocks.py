"""Find which clock the stamps of a table keep, and turn them into UTC."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from diflexo.errors import InputError
from diflexo.files.names import fold
from diflexo.scenario.series import known_timezone
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time.columns import find_stamps
from diflexo.series.time.hours import marks_the_end
from diflexo.series.time.stamps import DAY, HOUR, Stamps
from diflexo.series.time.summer_time import counted_through, in_utc, localise

_NAMED_ZONE = re.compile(
    r"(?<![a-z])(?:(?P<city>(?:europe|america|asia|africa|australia|atlantic|pacific)/[a-z_]+)"
    r"|(?P<short>cest|cet|mesz|mez|eest|eet|wet)|(?P<fixed>(?:utc|gmt)(?: ?[-+]\d\d?(?::00)?)?))(?![a-z])",
    re.IGNORECASE,
)
_ZONE_HEADERS = {"tz", "timezone", "time zone", "fuseau", "fuseau horaire"}
_CLOCKS = {"c": "CET", "m": "CET", "e": "EET", "w": "WET"}
_WINTER_TIME = {"CET": "Etc/GMT-1", "EET": "Etc/GMT-2", "WET": "UTC"}


@dataclass(frozen=True)
class Instants:
    seconds: np.ndarray
    """The start of each row, from 1970 in UTC. NaN for a time that the clock skips."""
    clock: str
    """The time zone in which the stamps were read."""
    headers: list[str]


def stated_zone(text: str) -> str | None:
    """The one time zone that a header or a title names."""
    zones = set()
    for named in _NAMED_ZONE.finditer(text):
        name = named[0].upper().replace("GMT", "UTC")
        try:
            zones.add(_CLOCKS[named[0][0].lower()] if named["short"] else known_timezone(name))
        except ValueError:
            continue
    if "UTC" in zones and len(zones) > 1:
        return None
    # "CET (UTC+1)" and "Europe/Paris (CET)" explain a clock rather than name two.
    for family in ({z for z in zones if "/" in z and "Etc" not in z}, zones & set(_WINTER_TIME), zones):
        if family:
            return family.pop() if len(family) == 1 else None
    return None


def find_instants(table: Table, reading: Reading) -> Instants:
    stamps, headers = find_stamps(table, reading)
    wall = stamps.midnight + stamps.time_of_day
    # Spreadsheets keep time as a fraction of a day, so 01:00 can come back as 00:59:59.
    minutes = (wall / 60).round() * 60
    wall = np.where(np.abs(wall - minutes) <= 1, minutes, wall.round())
    for row in np.flatnonzero(np.isnan(wall))[:1]:
        raise InputError(f"{table.place(row)}: the time is missing.")
    stamps = _without_stray_offsets(stamps, wall, table, reading)
    if np.isnan(stamps.offset).any():
        clock = _choose_clock(table, headers, wall, stamps, reading)
        seconds = np.where(
            np.isnan(stamps.offset), localise(wall, stamps, clock, table), wall - stamps.offset
        )
    else:
        seconds, clock = wall - stamps.offset, "UTC"
    if not stamps.counted and headers and marks_the_end(headers[-1]) and len(seconds) > 1:
        reading.tell(f"{table.name}: each stamp is taken as the end of its step, as its header says.")
        seconds = seconds - np.median(np.diff(np.unique(seconds[~np.isnan(seconds)])))
    return Instants(seconds, clock, headers)


def _without_stray_offsets(stamps: Stamps, wall: np.ndarray, table: Table, reading: Reading) -> Stamps:
    """Energy-Charts' exports give a row or two the wrong offset, which would put them on top of others."""
    offset = stamps.offset.copy()
    if np.isnan(offset).any():
        return stamps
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


def _zone_beside(table: Table, headers: list[str]) -> str | None:
    """The clock that a column of zones or the title states. "time in UTC, local_time in CET" states two."""
    labels = [" ".join(set(table.texts(header))) for header in table.columns if fold(header) in _ZONE_HEADERS]
    phrases = re.split(r"[,;\n]", table.title)
    own = [phrase for phrase in phrases if headers and re.search(rf"\b{re.escape(headers[0])}\b", phrase)]
    return stated_zone(" ".join(labels)) or stated_zone(" ".join(own)) or stated_zone(table.title)


def _choose_clock(
    table: Table, headers: list[str], wall: np.ndarray, stamps: Stamps, reading: Reading
) -> str:
    stated = stated_zone(" ".join(headers)) or (None if reading.timezone else _zone_beside(table, headers))
    if reading.timezone and stated and stated.startswith("Etc/"):
        stated = None  # People write GMT+1 for a clock that keeps summer time.
    if stated and reading.timezone and stated != reading.timezone:
        reading.warn(
            f"{table.name}: the header puts the stamps in {stated}, "
            f"so they are not read in {reading.timezone}."
        )
    clock = stated or reading.timezone or table.timezone or reading.local_timezone
    assumed = not (stated or reading.timezone or table.timezone)
    option = reading.option("timezone", "ZONE")
    # Marks such as (CEST), or hours numbered up to 23 or 25, prove that the clock changes.
    changes = not np.isnan(stamps.offset).all() or not np.isnan(counted_through(stamps, clock)).all()
    if (
        (assumed or stated in _WINTER_TIME)
        and not changes
        and _ignores_summer_time(wall, clock, table, headers)
    ):
        clock = _WINTER_TIME[stated] if stated else "UTC"
        reading.warn(
            f"{table.name}: every day has 24 hours, even when clocks change, so the stamps are read as "
            + (f"{stated} without summer time." if stated else f"UTC. If they are not, use {option}.")
        )
    elif assumed:
        reading.warn(
            f"{table.name}: the stamps state no time zone and are read as {clock}. If not, use {option}."
        )
    return clock


def _ignores_summer_time(wall: np.ndarray, clock: str, table: Table, headers: list[str]) -> bool:
    """Whether the rows run through each change of `clock` as if there were none."""
    times, counts = np.unique(wall, return_counts=True)
    early, late = in_utc(times, clock, True), in_utc(times, clock, False)
    skipped, doubled = np.isnan(early), early < late
    # A local file jumps over the spring hour or leaves it blank, and has more rows on the autumn day.
    jumps = np.diff(early[~skipped]) < np.diff(times[~skipped])
    if jumps.sum() > len(np.unique(times[skipped] // DAY)) or (counts[doubled] > np.median(counts)).any():
        return False
    if not skipped.any():
        return bool(doubled.any())
    rows = table.take(np.flatnonzero(np.isin(wall, times[skipped])))
    return any(rows.holds_numbers(header) for header in table.columns if header not in headers)
