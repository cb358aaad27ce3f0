"""Turn a zone's observed columns into demand, profiles and inflow, and close its yearly balance."""

import logging
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from diflexo.errors import InputError, suggest
from diflexo.scenario.series import Derived, SeriesOptions, YearlyBalance
from diflexo.series import factors
from diflexo.series.columns.choice import require_kind
from diflexo.series.contents import Contents
from diflexo.series.time import axis

OpenOther = Callable[[str | None, int | None], Contents]
"""Opens the file of another zone or year. None stands for this one's."""
_POWER = ("power", "energy")
_WEEK = pd.Timedelta(days=7)
_STATISTICS = {"highest": "max", "lowest": "min", "mean": "mean"}


def derived_table(contents: Contents, options: SeriesOptions, open_other: OpenOther) -> pd.DataFrame:
    """The columns `demand_mw`, `inflow_mw` and `NAME_cf` that `series.derived` describes."""
    _check_names(options)
    series = _Observed(contents, options, open_other)
    contents.reading.tell(f"Read {contents.name}: {axis.describe_period(series.time.to_series())}.")
    for name, recipe in options.derived.items():
        series.derive(name, recipe)

    table = pd.DataFrame({"demand_mw": series.derived["demand"]})
    if options.balance:
        table["demand_mw"] += _correction_mw(options.balance, series)
    if "inflow" in series.derived:
        table["inflow_mw"] = series.derived["inflow"]
    for column in table:
        if table[column].min() < 0:
            raise InputError(
                f"series.derived.{column.removesuffix('_mw')}: in {contents.name} it comes to "
                f"{table[column].min():g} MW at {axis.show_time(table[column].idxmin())}, which is negative."
            )
    for name, installed_mw in options.installed_mw.items():
        # A plant that stands still draws a little power, which its meter shows as negative output.
        share = series.derived[name].clip(lower=0) / factors.spread_evenly(installed_mw, len(table))
        subject, hint = f"{contents.name}, series.derived.{name}", f"Check series.installed_mw.{name}."
        table[f"{name}_cf"] = factors.within_bounds(share, subject, hint, contents)
    for name, recipe in options.derived.items():
        if recipe.mean_cf:
            table[f"{name}_cf"] = _with_mean(
                series.derived[name], recipe.mean_cf, f"series.derived.{name}.mean_cf"
            )
    return table


def derived_columns(options: SeriesOptions) -> list[str]:
    """The columns that the model needs of `series.derived`."""
    profiles = [
        name for name, recipe in options.derived.items() if recipe.mean_cf or name in options.installed_mw
    ]
    return ["demand_mw", *(f"{name}_cf" for name in profiles)]


def _with_mean(output_mw: pd.Series, mean_cf: float, key: str) -> pd.Series:
    yearly_twh(output_mw, key)  # A season has another mean.
    shape = output_mw.clip(lower=0)
    if (shape > 0).mean() <= mean_cf:
        raise InputError(f"{key}: output is zero in too many hours to have a mean of {mean_cf:g}.")
    from scipy.optimize import brentq  # It is slow to import.

    highest = 1 / shape[shape > 0].min()
    factor = brentq(lambda factor: (factor * shape).clip(upper=1).mean() - mean_cf, 0, highest, xtol=1e-15)
    return (factor * shape).clip(upper=1)


def _check_names(options: SeriesOptions) -> None:
    if "demand" not in options.derived:
        raise InputError("series.derived: demand is missing. Add demand: {sum: [HEADER]}.")
    for name in options.installed_mw:
        if name not in options.derived:
            hint = suggest(name, options.derived)
            raise InputError(f"series.installed_mw.{name}: series.derived has no such series. {hint}")
        if options.derived[name].mean_cf:
            raise InputError(f"series.installed_mw.{name}: its profile has a mean_cf; give only one of them.")
    for name in options.columns:
        if name != "time":
            raise InputError(
                f"series.columns.{name}: beside series.derived, write derived.{name}: {{sum: [HEADER]}}."
            )


class _Observed:
    """The columns of one zone's file and the series derived from them, in MW on one axis without gaps."""

    def __init__(self, contents: Contents, options: SeriesOptions, open_other: OpenOther) -> None:
        self.contents, self._options, self._open_other = contents, options, open_other
        self.derived: dict[str, pd.Series] = {}
        own = {
            header: f"series.derived.{name}"
            for name, recipe in options.derived.items()
            if recipe.zone is None and recipe.year is None
            for header in recipe.sum
        }
        own |= dict.fromkeys(options.balance.output if options.balance else (), "series.balance.output")
        # A name is first a series derived above, and then a header.
        wanted = {h: key for h, key in own.items() if h in contents.headers or h not in options.derived}
        if not wanted:
            raise InputError(f"series.derived: no series is made from {contents.name} itself.")
        self._columns = self._read(contents, wanted)
        self.time = next(iter(self._columns.values())).index

    def _read(self, contents: Contents, keys: dict[str, str]) -> dict[str, pd.Series]:
        """Columns by their headers. `keys` says which scenario key names each."""
        columns = {}
        for header, key in keys.items():
            if header not in contents.headers:
                hint = suggest(header, [*contents.headers, *self._options.derived])
                raise InputError(f"{key}: {contents.name} has no column of numbers called '{header}'. {hint}")
            column = columns[header] = contents.read(header, _POWER, self._options.units.get(header))
            require_kind(column, _POWER, "power", f"{key} takes only power or energy.")
            if not column.unit:
                option = contents.reading.option(f"units.{header}", "MW")
                raise InputError(f"{column.subject} states no unit. Say which, as in {option}.")
        aligned = axis.align({header: column.values for header, column in columns.items()}, contents.name)
        # The notes name each gap, but one warning serves for the file.
        unspoken = replace(contents.reading, quiet=True)
        closed = {h: axis.close_gaps(aligned[h], columns[h].subject, unspoken) for h in columns}
        if longest := {h: max(n for _, n in gaps) for h in columns if (gaps := axis.find_gaps(aligned[h]))}:
            worst = max(longest, key=longest.__getitem__)
            length = axis.show_length(longest[worst] * axis.step_seconds(aligned[worst]))
            contents.reading.warn(
                f"{contents.name} had gaps in {len(longest)} of the columns read, {axis.FILLED}. "
                f"The longest is {length}, in {worst}."
            )
        return closed

    def named(self, name: str, key: str) -> pd.Series:
        if name not in self.derived and name not in self._columns:
            raise InputError(f"{key}: '{name}' must be derived above the series that uses it.")
        return self.derived[name] if name in self.derived else self._columns[name]

    def derive(self, name: str, recipe: Derived) -> None:
        key, steps = f"series.derived.{name}", [" + ".join(recipe.sum)]
        if recipe.zone is None and recipe.year is None:
            values: pd.Series = sum(self.named(term, key) for term in recipe.sum)
        else:
            other = self._open_other(recipe.zone, recipe.year)
            borrowed = sum(self._read(other, dict.fromkeys(recipe.sum, key)).values())
            values, days = _moved_onto(borrowed, self.time, self._options.timezone, f"{key}: {other.name}")
            steps[0] += f", borrowed from {other.name}" + (f" and moved by {days} days" if days else "")
        if recipe.annual_twh is not None:
            read_twh = yearly_twh(values, key)
            if read_twh <= 0:
                raise InputError(f"{key}.annual_twh: the sum is {read_twh:g} TWh, so it cannot be scaled.")
            values = values * recipe.annual_twh / read_twh
            steps.append(f"scaled from {read_twh:.1f} to {recipe.annual_twh:g} TWh")
        if recipe.take and recipe.within_hours:
            reach = int(recipe.within_hours * 3600 // axis.step_seconds(values))
            values = values.rolling(2 * reach + 1, center=True, min_periods=1).agg(_STATISTICS[recipe.take])
            steps.append(f"the {recipe.take} within {recipe.within_hours:g} h")
        self.derived[name] = values
        # Every step stays in the notes of the result. Only what departs from the file is printed.
        level = logging.INFO if recipe.annual_twh or recipe.zone or recipe.year else logging.DEBUG
        note = f"  {name}: {', '.join(steps)}; mean {values.mean():,.0f} MW."
        self.contents.reading.tell(note, level)


def _moved_onto(
    values: pd.Series, time: pd.DatetimeIndex, timezone: str, place: str
) -> tuple[pd.Series, int]:
    """Values moved by whole weeks on the local clock, and by how many days.

    The day or two that this leaves uncovered at one end take the same weekdays from inside.
    """
    if axis.step_seconds(values) != axis.step_seconds(time.to_series()):
        raise InputError(f"{place} has another time step than the zone's own file.")
    source, target = (index.tz_convert(timezone).tz_localize(None) for index in (values.index, time))
    shift = round((source[0] - target[0]) / _WEEK) * _WEEK
    wanted = target + shift
    if shift:
        wanted = wanted.where(wanted >= source[0], wanted + _WEEK)
        wanted = wanted.where(wanted <= source[-1], wanted - _WEEK)
    if wanted.min() < source[0] or wanted.max() > source[-1]:
        raise InputError(f"{place} does not cover the zone's hours: it holds {axis.describe_period(values)}.")
    if not shift:
        return values.reindex(time), 0
    local = values.set_axis(source).groupby(level=0).mean()
    return pd.Series(local.reindex(wanted, method="nearest").to_numpy(), time), abs(shift.days)


def yearly_twh(values: pd.Series, key: str) -> float:
    """The energy of a series in MW, which must last a year, since `key` sets it against a yearly figure."""
    hours = _hours(values)
    if not np.isclose(hours, (8760, 8784), atol=24).any():
        raise InputError(f"{key}: a yearly total needs a series of one year, and this has {hours:,g} hours.")
    return float(values.mean()) * hours / 1e6


def _hours(values: pd.Series) -> float:
    return len(values) * axis.step_seconds(values) / 3600


def _correction_mw(balance: YearlyBalance, series: _Observed) -> float:
    """Demand loses unreported output (demand + net exports - reported output), and gains outside trade."""
    key, demand = "series.balance", series.derived["demand"]
    demand_twh = yearly_twh(demand, key)
    output_twh = sum(yearly_twh(series.named(name, key), key) for name in balance.output)
    unreported_twh = demand_twh + balance.net_exports_twh - output_twh
    correction_mw = (balance.outside_exports_twh - unreported_twh) * 1e6 / _hours(demand)
    series.contents.reading.tell(
        f"  balance, in TWh: demand {demand_twh:.1f} + net exports "
        f"{balance.net_exports_twh:.1f} - output {output_twh:.1f} = unreported output {unreported_twh:.1f}. "
        f"With net exports of {balance.outside_exports_twh:.1f} to zones left out, demand changes by "
        f"{correction_mw:+,.0f} MW in every hour."
    )
    return correction_mw
