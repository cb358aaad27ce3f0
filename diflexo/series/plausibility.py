"""The last check on a series: numbers that no market or power system gives point to a wrong unit or clock."""

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.series.contents import Column
from diflexo.series.reading import Reading
from diflexo.series.time.axis import show_time, step_seconds
from diflexo.series.time.stamps import DAY, HOUR

# Scarcity lifts a few hours above this, but never half of them.
_HIGHEST_MEDIAN_EUR_PER_MWH = 2500
_HIGHEST_UNSTATED_MEDIAN = 1000
# What loggers and databases write for a missing value. A store would make a fortune from one.
_PLACEHOLDERS = (999, 9999, 99999, 999999)
# More than any one grid serves.
_HIGHEST_DEMAND_MW = 2e6
# In hours of standard time: from the east of Poland in November to the west of Spain in February.
_SOLAR_NOON = (11, 14.25)


def check_price_level(column: Column, reading: Reading) -> None:
    """Ask for the unit of prices that would be likelier in another."""
    sizes = column.values.dropna().abs()
    stated = column.unit is not None and column.unit.kind == "price"
    is_long = len(sizes) >= 12
    # Whole numbers are not quoted in cents a kWh.
    could_be_cents = not stated and is_long and sizes.mean() < 12 and (sizes % 1).any()
    too_low = could_be_cents or (0 < sizes.mean() < 1 and (not stated or (is_long and sizes.max() < 1)))
    highest = _HIGHEST_MEDIAN_EUR_PER_MWH if stated else _HIGHEST_UNSTATED_MEDIAN
    too_high = is_long and sizes.median() > highest
    if not (too_low or too_high):
        return
    written = f"is said to be in {column.unit.name}" if stated and column.unit else "states no unit"
    cause = (
        f"{column.subject} {written}, and would have an unlikely mean of {column.values.mean():,.4g} EUR/MWh"
    )
    if reading.currency_rate:
        confirm = reading.option("unit", column.unit.name if stated and column.unit else "per MWh")
        raise InputError(
            f"{cause}. Check that the rate is in euros for one unit of the currency. {confirm} confirms it."
        )
    if too_high:
        cause += ". It may be in another currency, or in cents"
    units = ["ct/MWh", "ct/kWh", "SEK/MWh", "EUR/MWh"] if too_high else ["EUR/kWh", "ct/kWh", "EUR/MWh"]
    raise reading.ask(cause, "unit", units, True)


def warn_of_placeholders(column: Column, reading: Reading) -> None:
    if len(odd := column.values[column.values.abs().isin(_PLACEHOLDERS)]):
        _warn_of_missing(odd, f"{column.subject} is {odd.iloc[0]:g}", reading)


def _warn_of_missing(odd: pd.Series, fact: str, reading: Reading) -> None:
    reading.warn(
        f"{fact} at {show_time(odd.index[0])} (such values: {len(odd):,}). "
        "If they stand for missing ones, leave their cells empty."
    )


def check_not_negative(values: pd.Series, subject: str) -> None:
    if values.min() < 0:
        raise InputError(f"{subject} is negative at {show_time(values.idxmin())}: {values.min():g} MW.")


def check_demand(values: pd.Series, subject: str, unit_given: bool, reading: Reading) -> None:
    if values.median() > _HIGHEST_DEMAND_MW and not unit_given:
        cause = f"{subject} would have a mean of {values.mean():,.0f} MW, more than any grid serves"
        raise reading.ask(cause, "units.demand", ["kW", "W", "MW"])
    # Publishers let through a 0 or a 999999 for a missing demand, and a peak sizes the whole system.
    around = values.rolling(7, center=True, min_periods=1).median()
    odd = values[(values > 1.5 * around) | (values < around / 2) | (values < values.median() / 10)]
    if len(values) > 24 and len(odd):
        _warn_of_missing(odd, f"{subject} jumps to {odd.iloc[0]:g} MW", reading)


def check_solar_noon(column: Column, timezone: str, reading: Reading) -> None:
    """Solar output shows where noon is. If the clock was only assumed, a wrong noon disproves it."""
    output, step = column.values.fillna(0).clip(lower=0), step_seconds(column.values)
    whole_days = len(output) * step // DAY
    if step > HOUR or whole_days < 2 or not output.any():
        return
    output = output.iloc[: whole_days * DAY // step]
    first = output.index[0].tz_convert(timezone)
    middles = (
        first.timestamp() + (first.utcoffset() - (first.dst() or pd.Timedelta(0))).total_seconds()
    ) + step * (np.arange(len(output)) + 0.5)
    centre = np.exp(2j * np.pi * middles / DAY) @ output.to_numpy()
    noon = np.angle(centre) / (2 * np.pi) % 1 * 24
    slack = 0 if column.clock_assumed else 1.5
    # Output that is spread round the clock shows no noon.
    if abs(centre) <= 0.6 * output.sum() or _SOLAR_NOON[0] - slack <= noon <= _SOLAR_NOON[1] + slack:
        return
    cause = (
        f"{column.subject} puts solar noon at {int(noon)}:{int(noon % 1 * 60):02} in {timezone}, winter time"
    )
    if column.clock_assumed:
        raise reading.ask(
            f"{cause}, so its stamps may keep another clock", "timezone", ["UTC", timezone], True
        )
    reading.warn(f"{cause}. Check the clock of its stamps, and the local one.")
