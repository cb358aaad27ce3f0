"""Cut the modelled periods out of a zone's series, and average them into steps."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from diflexo.errors import InputError, suggest
from diflexo.scenario.schema import Scenario, Time
from diflexo.scenario.section import ByMonth
from diflexo.series import ScenarioSeries, SystemSeries

HOURS_PER_YEAR = 8760
HOURS_PER_WEEK = 168
MAX_STEPS_TIMES_TECHNOLOGIES = 20_000_000
"""Far beyond any memory. It only keeps the size of a model cheap to estimate."""
_HOUR = pd.Timedelta(hours=1)
_ROUNDING_HOURS = 1e-6


@dataclass(frozen=True)
class Stretch:
    """Consecutive steps that wrap on themselves: a whole year, a part of one, or a representative week."""

    edges_hours: np.ndarray
    """Where each step starts, and the last one ends, from the first row of the window's series."""
    repeats: float
    """How many times it occurs in its year."""


@dataclass(frozen=True)
class Period:
    """A weather year, with its probability."""

    name: str
    stretches: tuple[Stretch, ...]
    probability: float = 1


@dataclass(frozen=True)
class Window:
    """One zone's view of the modelled time. Every zone has the same periods."""

    series: SystemSeries
    """With several weather years, their rows follow one another."""
    periods: tuple[Period, ...]
    row_hours: float
    """The step of the series."""
    demand_scale: float

    @cached_property
    def stretches(self) -> list[Stretch]:
        return [stretch for period in self.periods for stretch in period.stretches]

    @cached_property
    def step_hours(self) -> np.ndarray:
        return np.concatenate([np.diff(stretch.edges_hours).round(9) for stretch in self.stretches])

    @cached_property
    def stretch_of_step(self) -> np.ndarray:
        return np.repeat(range(len(self.stretches)), [len(s.edges_hours) - 1 for s in self.stretches])

    @cached_property
    def period_of_step(self) -> np.ndarray:
        counts = [len(period.stretches) for period in self.periods]
        return np.repeat(range(len(self.periods)), counts)[self.stretch_of_step]

    @cached_property
    def weight(self) -> np.ndarray:
        """How many times each step occurs in an average year."""
        weights = [s.repeats * period.probability for period in self.periods for s in period.stretches]
        return np.array(weights)[self.stretch_of_step]

    @cached_property
    def starts(self) -> pd.DatetimeIndex:
        hours = np.concatenate([stretch.edges_hours[:-1] for stretch in self.stretches])
        rows = (hours / self.row_hours).round(9).astype(int)
        seconds = ((hours - rows * self.row_hours) * 3600).round()
        return self.series.table.index[rows] + pd.to_timedelta(seconds, unit="s")

    @cached_property
    def demand_gw(self) -> np.ndarray:
        return self.mean(_demand_mw(self.series)) * self.demand_scale / 1000

    @property
    def yearly_demand_gwh(self) -> float:
        return float(self.demand_gw @ (self.weight * self.step_hours))

    @property
    def peak_demand_gw(self) -> float:
        """The peak of the whole series, inside the window or not."""
        return float(_demand_mw(self.series).max()) * self.demand_scale / 1000

    @property
    def local_rows(self) -> pd.DatetimeIndex:
        """The start of every row of the series, on the zone's clock."""
        return self.series.table.index.tz_convert(self.series.timezone)

    def mean(self, values: np.ndarray) -> np.ndarray:
        """Each step's mean of values given for every row of the series."""
        means = []
        for stretch in self.stretches:
            edges = (stretch.edges_hours / self.row_hours).round(9)
            # Split at every step edge and every row edge, so that each piece has one value.
            cuts = np.union1d(edges, np.arange(np.ceil(edges[0]), edges[-1]))
            pieces = values[cuts[:-1].astype(int)] * np.diff(cuts)
            means.append(np.add.reduceat(pieces, np.searchsorted(cuts, edges[:-1])) / np.diff(edges))
        return np.concatenate(means)

    def by_month(self, figures: ByMonth) -> np.ndarray:
        """For every row of the series, the figure of its local month."""
        return np.array([figure for _, figure in figures])[self.local_rows.month - 1]

    def profile(self, name: str, key: str) -> np.ndarray:
        """Each step's capacity factor. `key` is the scenario key that asks for it."""
        return self._column(name, "_cf", "capacity factors", key)

    def price(self, price: float | ByMonth | str, key: str) -> np.ndarray:
        """Each step's price, from a number, twelve of them, or the name of a series."""
        if isinstance(price, str):
            return self._column(price, "_price", "prices", key)
        if isinstance(price, ByMonth):
            return self.mean(self.by_month(price))
        return np.full(len(self.step_hours), float(price))

    def availability(self, profile: str | None, by_month: ByMonth | None, key: str) -> np.ndarray:
        """The product of an hourly profile and of monthly shares, either of which may be absent."""
        shares = self.profile(profile, key) if profile else np.ones(len(self.step_hours))
        return shares * self.mean(self.by_month(by_month)) if by_month else shares

    def spans(self, length: Literal["day", "week"], day_starts_hour: int = 0) -> np.ndarray:
        """The number of the day or week that each step starts in. None crosses a stretch.

        Days are local. Weeks run from the start of a stretch, and its last takes the remainder.
        """
        if length == "week":
            elapsed = [(stretch.edges_hours - stretch.edges_hours[0]).round(6) for stretch in self.stretches]
            weeks = [hours // HOURS_PER_WEEK for hours in elapsed]
            labels = np.concatenate([np.minimum(week[:-1], max(0, week[-1] - 1)) for week in weeks])
        else:
            local = self.starts.tz_convert(self.series.timezone).tz_localize(None) - day_starts_hour * _HOUR
            labels = local.to_period("D").asi8
        return self.runs_of(labels)

    def runs_of(self, labels: np.ndarray) -> np.ndarray:
        """Number the runs of consecutive steps that share a label and a stretch."""
        return np.cumsum(np.append(False, (np.diff(labels) != 0) | (np.diff(self.stretch_of_step) != 0)))

    def _column(self, name: str, suffix: str, what: str, key: str) -> np.ndarray:
        table = self.series.table
        if name + suffix not in table:
            offered = [column.removesuffix(suffix) for column in table if column.endswith(suffix)]
            raise InputError(
                f"{key}: the series {self.series.source} has no {what} "
                f"for '{name}' (a column {name}{suffix}). {suggest(name, offered)}"
            )
        return self.mean(table[name + suffix].to_numpy())


def cut_windows(scenario: Scenario, series: ScenarioSeries) -> dict[str, Window]:
    """The window of each zone, with the home zone first."""
    years, weights = series.by_zone[scenario.zone], scenario.weather_weights
    row_hours, offset, periods = _row_hours(series.home), 0.0, []
    for name, year in years.items():
        stretches = _cut_stretches(scenario, [zone[name] for zone in series.by_zone.values()])
        placed = tuple(replace(stretch, edges_hours=offset + stretch.edges_hours) for stretch in stretches)
        periods.append(Period(name, placed, weights.get(name, 1)))
        offset += len(year.table) * row_hours
    return {
        zone: Window(
            series.joined(zone),
            tuple(periods),
            row_hours,
            _demand_scale(scenario, zone, series.by_zone[zone]),
        )
        for zone in scenario.zone_names
    }


def _cut_stretches(scenario: Scenario, zones: list[SystemSeries]) -> list[Stretch]:
    """Of one weather year, given its series in each zone."""
    time, series = scenario.time, zones[0]
    available = len(series.table) * _row_hours(series)
    hours = available - time.start if time.hours is None else time.hours
    if hours <= 0 or time.start + hours > available + _ROUNDING_HOURS:
        asked = (
            f"starts at hour {time.start:g}" if time.hours is None else f"ends at hour {time.start + hours:g}"
        )
        raise InputError(
            f"time.start, time.hours: the window {asked}, past the end of the series "
            f"{series.source}, which has {available:g} hours"
        )
    modelled_hours = min(hours, HOURS_PER_WEEK * (time.representative_weeks or np.inf))
    all_steps = _count_steps(modelled_hours, time) * max(1, len(scenario.weather_years))
    technologies = len(scenario.active_technologies())
    if all_steps * technologies > MAX_STEPS_TIMES_TECHNOLOGIES:
        raise InputError(
            f"time.hours, time.step: {all_steps:,} steps of {technologies} technologies pass the limit of "
            f"{MAX_STEPS_TIMES_TECHNOLOGIES:,} for their product, and would need over 50 GB of memory; "
            "shorten the window or lengthen the step"
        )
    repeats = 1 / years_from(series.table.index[0] + time.start * _HOUR, hours)
    if time.representative_weeks is None:
        return [Stretch(np.minimum(_edges(time.start, hours, time), available), repeats)]
    return [
        Stretch(_edges(start, HOURS_PER_WEEK, time), repeats * share * hours / HOURS_PER_WEEK)
        for start, share in _weeks(time, hours, zones).items()
    ]


def _weeks(time: Time, hours: float, zones: list[SystemSeries]) -> dict[float, float]:
    """The hour at which each representative week starts, and the share of the window that it stands for."""
    from diflexo.model.weeks import choose_weeks  # Its libraries would slow the start of every run.

    count, row_hours = time.representative_weeks or 0, _row_hours(zones[0])
    first, last = round(time.start / row_hours), round((time.start + hours) / row_hours)
    week_rows = round(HOURS_PER_WEEK / row_hours)
    if abs(week_rows * row_hours - HOURS_PER_WEEK) > _ROUNDING_HOURS:
        raise InputError(f"time.representative_weeks: the step of {zones[0].source} does not divide a week")
    if last - first <= count * week_rows:
        raise InputError(
            f"time.representative_weeks: {count} weeks are no fewer than the {hours / HOURS_PER_WEEK:.3g} "
            f"that are modelled of {zones[0].source}; lower it, or set it to null to model them all"
        )
    weights = choose_weeks([zone.table.iloc[first:last] for zone in zones], week_rows, count)
    return {(first + row) * row_hours: weight / sum(weights.values()) for row, weight in weights.items()}


def _edges(start: float, hours: float, time: Time) -> np.ndarray:
    return np.append(start + time.step * np.arange(_count_steps(hours, time)), start + hours)


def _count_steps(hours: float, time: Time) -> int:
    return max(1, int(np.ceil(hours / time.step - _ROUNDING_HOURS)))


def _demand_scale(scenario: Scenario, zone: str, years: Mapping[str, SystemSeries]) -> float:
    """One factor serves all weather years, so that a cold year keeps its higher demand."""
    sections = scenario.in_zone(zone)
    if sections.is_only_a_price:
        return 0
    if sections.demand.annual_twh is None:
        return sections.demand.scale
    annual_twh = 0.0
    for name, series in years.items():
        hours = len(series.table) * _row_hours(series)
        year_twh = float(_demand_mw(series).mean()) * hours / years_from(series.table.index[0], hours) / 1e6
        annual_twh += scenario.weather_weights.get(name, 1) * year_twh
    if annual_twh <= 0:
        key = scenario.zone_key(zone, "demand.annual_twh")
        raise InputError(f"{key}: the series {series.source} has no demand to scale")
    return sections.demand.annual_twh / annual_twh * sections.demand.scale


def years_from(start: pd.Timestamp, hours: float) -> float:
    """Whole years count as such, leap days included. Any other length is a fraction of 8,760 hours."""
    years = round(hours / HOURS_PER_YEAR)
    whole = years > 0 and abs((start + pd.DateOffset(years=years) - start) / _HOUR - hours) < _ROUNDING_HOURS
    return years if whole else hours / HOURS_PER_YEAR


def _demand_mw(series: SystemSeries) -> np.ndarray:
    table = series.table
    return table["demand_mw"].to_numpy() if "demand_mw" in table else np.zeros(len(table))


def _row_hours(series: SystemSeries) -> float:
    index = series.table.index
    return (index[1] - index[0]) / _HOUR if len(index) > 1 else 1.0
