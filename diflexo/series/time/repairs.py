"""Repairs that a publisher's layout calls for: days of 24 hours, and readings in place of means."""

import numpy as np
import pandas as pd

from diflexo.series.reading import Reading
from diflexo.series.time.axis import find_gaps, regular_index, show_time, step_seconds
from diflexo.series.time.stamps import HOUR


def bridge_doubled_hour(series: pd.Series, clock: str | None, name: str, reading: Reading) -> pd.Series:
    """Add the autumn hour for which a layout of 24-hour days has no row."""
    series = series.copy()
    for first, steps in find_gaps(series):
        if steps * step_seconds(series) != HOUR:
            continue
        wall = series.index[first : first + steps].tz_convert(clock).tz_localize(None)
        if wall.tz_localize(clock, ambiguous="NaT").isna().all():
            around = slice(first - 1, first + steps + 1)
            series.iloc[around] = series.iloc[around].interpolate()
            reading.tell(
                f"{name}: this layout writes the doubled autumn hour once, so the hour from "
                f"{show_time(series.index[first])} is a straight line between its neighbours."
            )
    return series


def hourly_means(
    series: pd.Series, read_at: np.ndarray, first_row: float, name: str, reading: Reading
) -> pd.Series:
    """The mean, over each hour, of the line through readings of power. An hour that lacks one is NaN."""
    step, first = step_seconds(series), round(series.index[0].timestamp())
    if step >= HOUR or HOUR % step:
        return series
    seconds, values = first + step * np.arange(len(series)), series.to_numpy()
    taken = np.isin(seconds, read_at)
    same_hour = np.diff(seconds[taken] // HOUR) == 0
    # Values that never move within an hour are hourly means already.
    if np.diff(values[taken])[same_hour].any():
        reading.tell(f"{name}: readings of power are averaged into hours by the trapezoid rule.")
        following = np.append(values[1:], np.nan)
        values = (values + np.where(np.isnan(following), values, following)) / 2
    before = first % HOUR // step
    padded = np.pad(values, (before, -(before + len(values)) % (HOUR // step)), constant_values=np.nan)
    if before == 1 and first_row == first - step:
        reading.tell(
            f"{name}: the first row has no reading, so the first hour is the mean of its other readings."
        )
        padded[0] = series.iloc[0]
    means = padded.reshape(-1, HOUR // step).mean(axis=1)
    return pd.Series(means, regular_index(first - first % HOUR, len(means), HOUR, name))
