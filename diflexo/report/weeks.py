"""Cut a week, or any range of days, out of a result, and draw its steps against the local clock."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, DateFormatter, DayLocator, date2num

from diflexo.errors import InputError

_DAY, _WEEK = pd.Timedelta(days=1), pd.Timedelta(days=7)


class Days(NamedTuple):
    """The first and the last, on the local clock. None is the result's own."""

    start: str | date | None
    end: str | date | None


WeekChoice = int | str | date | Days | None
"""A week's number, counted from 1 at the start of the result, or its first day; or any range of days."""


@dataclass(frozen=True)
class Week:
    data: xr.Dataset
    edges: pd.DatetimeIndex
    """The start of each step and the end of the last, on the local clock."""

    def line(self, axes: Axes, values: Any, **style: Any) -> None:
        axes.plot(date2num(self.edges), _closed(values), drawstyle="steps-post", **style)

    def band(self, axes: Axes, low: Any, high: Any, **style: Any) -> None:
        low, high = np.broadcast_arrays(low, high)
        axes.fill_between(date2num(self.edges), _closed(low), _closed(high), step="post", **style)

    def label(self, axes: Axes) -> None:
        first, last, zone = self.edges[0], self.edges[-2], self.edges.tz
        if self.edges[-1] - first > 8 * _DAY:
            axes.xaxis.set_major_locator(
                AutoDateLocator(zone, minticks=3, maxticks=7, interval_multiples=False)
            )
            axes.xaxis.set_major_formatter(DateFormatter("%d %b", zone))
        elif self.edges[-1] - first > pd.Timedelta(hours=60):
            axes.xaxis.set_major_locator(DayLocator(tz=zone))
            axes.xaxis.set_major_formatter(DateFormatter("%a %d", zone))
        else:
            axes.xaxis.set_major_locator(AutoDateLocator(zone, minticks=2, maxticks=7))
            axes.xaxis.set_major_formatter(DateFormatter("%H:%M", zone))
        days = dict.fromkeys(f"{time.day} {time:%b %Y}" for time in (first, last))
        axes.set_xlabel(f"{' to '.join(days)} ({zone} time)")
        axes.set_xlim(date2num(first), date2num(self.edges[-1]))


def local_edges(data: xr.Dataset, timezone: str) -> pd.DatetimeIndex:
    starts = data.indexes["time"]
    end = starts[-1] + pd.Timedelta(hours=float(data.step_hours[-1]))
    return starts.append(pd.DatetimeIndex([end])).tz_localize("UTC").tz_convert(timezone)


def step_ends(data: xr.Dataset, timezone: str) -> pd.DatetimeIndex:
    return local_edges(data, timezone)[:-1] + pd.to_timedelta(data.step_hours.to_numpy(), unit="h")


def week_numbers(data: xr.Dataset, timezone: str) -> np.ndarray:
    """The number of the week that each step starts in."""
    wall = local_edges(data, timezone).tz_localize(None)[:-1]
    return np.maximum((wall - wall[0]) // _WEEK, 0).to_numpy() + 1


def cut_week(data: xr.Dataset, timezone: str, week: WeekChoice) -> Week:
    edges = local_edges(data, timezone)
    wall = edges.tz_localize(None)  # So that a week starts at the same hour after the clocks change.
    if isinstance(week, Days):
        start, end = _range(week, wall[0], wall[-1])
    else:
        end = (start := _start(week, wall[0], wall[-1])) + _WEEK
    ends = step_ends(data, timezone)
    steps = np.flatnonzero((ends.tz_localize(None) > start) & (wall[:-1] < end))
    if not len(steps):
        raise InputError(f"week: {start:%Y-%m-%d} is in none of this result's representative weeks")
    # Representative weeks leave gaps, and only hours that follow each other are drawn together.
    gaps = edges[steps[1:]] - ends[steps[:-1]] > pd.Timedelta(seconds=1)
    steps = max(np.split(steps, np.flatnonzero(gaps) + 1), key=len)
    return Week(data.isel(time=slice(steps[0], steps[-1] + 1)), edges[steps].append(ends[steps[-1:]]))


def _range(days: Days, first: pd.Timestamp, end: pd.Timestamp) -> tuple[pd.Timestamp, pd.Timestamp]:
    limits = first.date(), (end - pd.Timedelta(seconds=1)).date()

    def day(option: str, choice: str | date | None, default: date) -> pd.Timestamp:
        text = choice.strftime("%Y-%m-%d") if isinstance(choice, date) else str(choice or default)
        with suppress(ValueError):
            if limits[0] <= date.fromisoformat(text) <= limits[1]:
                return pd.Timestamp(date.fromisoformat(text))
        raise InputError(f"{option}: expected a day from {limits[0]} to {limits[1]}, but got {choice}")

    start, last = day("start", days.start, limits[0]), day("end", days.end, limits[1])
    if last < start:
        raise InputError(f"end: {days.end} is before the start, {days.start}")
    return start, last + _DAY


def _start(week: WeekChoice, first: pd.Timestamp, end: pd.Timestamp) -> pd.Timestamp:
    count, last_day = max(1, int(np.ceil((end - first) / _WEEK))), (end - pd.Timedelta(seconds=1)).date()
    text = week.strftime("%Y-%m-%d") if isinstance(week, date) else str(week)
    with suppress(ValueError):
        if text.isdecimal():
            if 1 <= int(text) <= count:
                # The last days are too few to be a week, so they are shown with the days before.
                return max(min(first + (int(text) - 1) * _WEEK, end - _WEEK), first)
        elif first.date() <= date.fromisoformat(text) <= last_day:
            return pd.Timestamp(date.fromisoformat(text))
    raise InputError(
        f"week: expected a number from 1 to {count}, or a day from {first.date()} to {last_day}, "
        f"but got {week}"
    )


def _closed(values: Any) -> np.ndarray:
    return np.append(values, np.asarray(values)[-1])
