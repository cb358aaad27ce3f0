"""Local times in UTC, through the hour that spring skips and the one that autumn doubles."""

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.series.table import Table
from diflexo.series.time.stamps import DAY, HOUR, Stamps


def in_utc(wall: np.ndarray, clock: str, summer: bool) -> np.ndarray:
    local = pd.DatetimeIndex(wall.astype("int64").astype("datetime64[s]"))
    local = local.tz_localize(clock, ambiguous=np.full(len(wall), summer), nonexistent="NaT")
    return np.where(local.isna(), np.nan, local.as_unit("s").asi8)


def localise(stamps: Stamps, clock: str, table: Table) -> np.ndarray:
    wall = stamps.wall
    early, late = in_utc(wall, clock, True), in_utc(wall, clock, False)
    counted = counted_through(stamps, clock)
    for row in np.flatnonzero(stamps.counted & (stamps.time_of_day >= DAY) & np.isnan(counted))[:1]:
        raise InputError(f"{table.place(row)}: this day has no 25th hour in {clock}.")
    doubled = np.flatnonzero((early < late) & np.isnan(stamps.offset) & np.isnan(counted))
    for day in np.unique(wall[doubled] // DAY):
        rows = doubled[wall[doubled] // DAY == day]
        if len(set(wall[rows])) == len(rows):
            continue
        # Only the order of the rows tells the first pass through the hour from the second.
        for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1):
            before, after = wall[max(run[0] - 1, 0)], wall[min(run[-1] + 1, len(wall) - 1)]
            if min(abs(before - wall[run[0]]), abs(after - wall[run[-1]])) > HOUR:
                raise InputError(
                    f"{table.place(run[0])}: this time occurs twice in {clock}, "
                    "and the rows are not in order, "
                    "so it could be either. Sort the rows, or give the stamps their offset from UTC."
                )
            seen = set()
            for row in run if before <= after else run[::-1]:
                if wall[row] in seen:
                    early[row] = late[row]
                seen.add(wall[row])
    return np.where(np.isnan(counted), early, counted)


def counted_through(stamps: Stamps, clock: str) -> np.ndarray:
    """UTC for the rows of days whose times run straight up to 23 or 25 hours, and NaN for the others."""
    days, of_row, rows = np.unique(stamps.midnight, return_inverse=True, return_counts=True)
    start, end = in_utc(days, clock, True), in_utc(days + DAY, clock, True)
    length, last = end - start, np.zeros(len(days))
    np.maximum.at(last, of_row, stamps.time_of_day)
    straight = (length != DAY) & (last < length) & (last >= length - HOUR)
    if not stamps.counted:
        # Times of day may be a count in disguise, but only on a whole day that is not merely cut short.
        straight &= (last * rows == length * (rows - 1)) & ((length > DAY) | np.isin(days + DAY, days))
    return np.where(straight[of_row], start[of_row] + stamps.time_of_day, np.nan)
