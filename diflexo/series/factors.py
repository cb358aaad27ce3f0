"""Capacity factors, as a file gives them or from output and installed capacity."""

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.files.names import quote_all
from diflexo.scenario.series import SeriesOptions
from diflexo.series.columns.countries import countries_in, countries_spelt_in, find_country
from diflexo.series.columns.roles import Roles
from diflexo.series.contents import Contents
from diflexo.series.formats import rte
from diflexo.series.installed import NationalFleet
from diflexo.series.time import axis

# Meters show a plant's own use at night, and capacity is known only roughly between two year ends.
_TOLERANCE = 0.02


def within_bounds(factors: pd.Series, subject: str, hint: str, contents: Contents) -> pd.Series:
    outside = (factors - factors.clip(0, 1)).abs()
    if outside.max() > _TOLERANCE:
        time = outside.idxmax()
        raise InputError(
            f"{subject} gives a capacity factor of {factors[time]:.4g} at {axis.show_time(time)}, "
            f"outside 0 to 1. {hint if factors[time] > 1 else ''}".strip()
        )
    if outside.any():
        contents.reading.tell(
            f"{subject}: {(outside > 0).sum():,} capacity factors lie up to {outside.max():.2g} "
            "outside 0 to 1, and are set to the bound."
        )
    return factors.clip(0, 1)


def from_output(
    name: str, table: pd.DataFrame, roles: Roles, contents: Contents, options: SeriesOptions
) -> tuple[pd.Series, str]:
    """The capacity factors of the output `table[name]`, and in words the capacity behind them."""
    reading, subject = contents.reading, f"{contents.name}, {quote_all(roles.terms[name])}"
    option = reading.option(f"installed_mw.{name}", "[START,END]")
    fleet, is_shipped = rte.FLEET, name in ("wind", "solar") and roles.is_whole_fleet(name)
    if name in options.installed_mw:
        capacity_mw, origin = (
            spread_evenly(options.installed_mw[name], len(table)),
            "the capacity given",
        )
    elif headers := roles.capacity_headers(name):
        capacity_mw = np.sum([_capacity_column(h, table.index, contents, option) for h in headers], axis=0)
        origin = quote_all(headers)
    elif is_shipped and _is_of(fleet, table, roles, contents, options):
        capacity_mw, origin = fleet.capacity_mw(name, table.index), f"{fleet.name}'s capacity"
        if np.isnan(capacity_mw).any():
            years = fleet.year_ends().index
            raise InputError(
                f"{subject}: {fleet.name}'s installed capacity is shipped for {years[1]} to {years[-1]} "
                f"only. Give it in MW at the start and the end of the series: {option}."
            )
    else:
        area = f"regional output ({contents.area})" if contents.regional else "output"
        message = (
            f"{subject} is {area}, and needs the installed capacity behind it. Give one figure in MW, or "
            f"those at the start and the end of the series: {option}."
        )
        if is_shipped and not (contents.area or options.country):
            message += f" If this is {fleet.name}, say so: {reading.option('country', fleet.country.code)}."
        raise InputError(message)
    factors = within_bounds(
        table[name] / capacity_mw, subject, f"Check its unit and {origin}: {option}.", contents
    )
    return factors, f"{origin}, {capacity_mw[0]:,.0f} to {capacity_mw[-1]:,.0f} MW"


def _capacity_column(header: str, time: pd.DatetimeIndex, contents: Contents, option: str) -> np.ndarray:
    column = contents.read(header, ("power",))
    known = column.values.dropna()
    end = known.index[-1] + pd.Timedelta(days=1)
    if known.index[0] > time[0] + pd.Timedelta(days=1) or end < time[-1] or known.min() <= 0:
        raise InputError(
            f"{column.subject} does not give a capacity above 0 for the whole series. Give it in MW: "
            f"{option}."
        )
    return np.interp(time.asi8, known.index.asi8, known)


def _is_of(
    fleet: NationalFleet, table: pd.DataFrame, roles: Roles, contents: Contents, options: SeriesOptions
) -> bool:
    """Whether a system's series are those of the fleet's whole country."""
    country = fleet.country
    if contents.regional:
        return False
    demand = next(iter(roles.terms["demand"]))
    if (
        stated := options.country
        or contents.area_of(demand)
        or next(iter(sorted(countries_in(demand))), None)
    ):
        return find_country(stated) == country
    if options.timezone != country.timezone or table["demand"].mean() < fleet.least_demand_mw:
        return False
    # A file's name is weak evidence, so it only settles what would otherwise be a guess.
    if named := countries_spelt_in(contents.name):
        return named == {country.code}
    contents.reading.warn(
        f"{contents.name} names no country, so output is divided by {fleet.name}'s installed capacity. "
        f"{contents.reading.option('country', country.code)} confirms it; elsewhere, set series.installed_mw."
    )
    return True


def spread_evenly(capacity_mw: float | list[float], steps: int) -> np.ndarray:
    """One figure throughout, or a line through figures that stand evenly from the first step to the last."""
    figures = np.atleast_1d(capacity_mw)
    return np.interp(np.linspace(0, len(figures) - 1, steps), np.arange(len(figures)), figures)
