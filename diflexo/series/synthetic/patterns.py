"""The regular patterns of a year: a French calendar, and the sun. Synthetic years are fitted on them."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from dateutil.easter import easter

TIMEZONE = "Europe/Paris"

# Latitude and longitude, in degrees, of three points that stand for the PV fleet: west, south-east, north.
FRENCH_SITES = ((44.8, -0.6), (43.8, 5.0), (47.5, 2.5))
_PANEL_TILT = np.radians(25)
_FIXED_HOLIDAYS = (101, 501, 508, 714, 815, 1101, 1111, 1225)
# Easter Monday, Ascension and Whit Monday, in days after Easter.
_MOVING_HOLIDAYS = (1, 39, 50)


def seasons(time: pd.DatetimeIndex, harmonics: int) -> np.ndarray:
    """A constant, then the cosine and sine of each harmonic of the year: one row a step."""
    angle = 2 * np.pi * (time.day_of_year.to_numpy() - 1 + time.hour.to_numpy() / 24) / 365.25
    waves = [wave(order * angle) for order in range(1, harmonics + 1) for wave in (np.cos, np.sin)]
    return np.column_stack([np.ones(len(time)), *waves])


def calendar(time: pd.DatetimeIndex) -> np.ndarray:
    """The seasons, then a mark for summer time, each kind of day and each holiday period."""
    local = time.tz_convert(TIMEZONE)
    month_day = 100 * local.month.to_numpy() + local.day.to_numpy()
    moving = [easter(year) + pd.Timedelta(days=days) for year in set(local.year) for days in _MOVING_HOLIDAYS]
    weekday = local.day_of_week.to_numpy()
    holiday = np.isin(month_day, _FIXED_HOLIDAYS) | np.isin(local.date, moving)
    marks = [
        local.tz_localize(None) - time.tz_localize(None) > pd.Timedelta(hours=1),
        weekday == 0,
        weekday == 4,
        weekday == 5,
        weekday == 6,
        holiday & (weekday < 5),
        (month_day >= 803) & (month_day <= 822),
        (month_day >= 1223) | (month_day <= 102),
    ]
    return np.column_stack([seasons(time, 3), *marks])


def sunlight(time: pd.DatetimeIndex, sites: Iterable[Sequence[float]] = FRENCH_SITES) -> np.ndarray:
    """Diffuse and direct light on south-facing panels under a clear sky, in the hour from each UTC stamp.

    Both are in arbitrary units, and zero while the sun is down at every site.
    """
    day = 2 * np.pi * time.day_of_year.to_numpy() / 365.25
    declination = np.radians(23.45) * np.sin(day - 2 * np.pi * 81 / 365.25)
    equation_of_time_hours = -0.128 * np.sin(day - 0.05) - 0.165 * np.sin(2 * day + 0.34)

    def sun_height(latitude: float, hour_angle: np.ndarray) -> np.ndarray:
        height = np.sin(latitude) * np.sin(declination)
        return np.maximum(height + np.cos(latitude) * np.cos(declination) * np.cos(hour_angle), 0)

    samples = []
    for latitude, longitude in sites:
        for part_of_hour in (1 / 6, 1 / 2, 5 / 6):
            solar_hour = time.hour.to_numpy() + part_of_hour + longitude / 15 + equation_of_time_hours
            hour_angle = np.radians(15 * (solar_hour - 12))
            height = sun_height(np.radians(latitude), hour_angle)
            # A panel tilted to the south sees the sun as level ground does that much further south.
            on_panel = sun_height(np.radians(latitude) - _PANEL_TILT, hour_angle)
            through_air = 0.7 ** (np.maximum(height, 1e-6) ** -0.678)
            samples.append(np.column_stack([height, on_panel * through_air * (height > 0)]))
    return np.mean(samples, axis=0)
