"""A generated French year: regular patterns plus random weather, both fitted to 2012-2019.

`scripts/fit_synthetic_year.py` writes the coefficients, and `docs/synthetic-year.md` explains them.
"""

import json

import numpy as np
import pandas as pd

from diflexo.files.shipped import INPUTS
from diflexo.series.synthetic import patterns

COEFFICIENTS = INPUTS / "synthetic-year.json"
QUANTITIES = ("consumption", "net_exports", "wind", "solar")
CALENDAR_YEAR = 2015
_WARM_UP_HOURS = 1000


def _weather(process: dict, hours: int, seed: int) -> np.ndarray:
    """Hours of x[t] = sum over k of weights[k] x[t - lags[k]] + noise e[t], with e standard normal."""
    lags, noise = np.array(process["lags_hours"]), np.array(process["noise"])
    weights = np.hstack(process["weights"])
    # NumPy promises the same draws in every version for RandomState only.
    values = np.random.RandomState(seed).standard_normal((_WARM_UP_HOURS + hours, len(noise))) @ noise.T
    for hour in range(lags.max(), len(values)):
        values[hour] += weights @ values[hour - lags].ravel()
    return values[_WARM_UP_HOURS:]


def synthetic_year(seed: int) -> pd.DataFrame:
    """8,760 hours of `consumption_mw`, `net_exports_mw`, `wind_cf` and `solar_cf`."""
    fit = json.loads(COEFFICIENTS.read_text(encoding="utf-8"))
    first_hour = pd.Timestamp(year=CALENDAR_YEAR, month=1, day=1, tz=patterns.TIMEZONE)
    time = pd.date_range(first_hour.tz_convert("UTC"), periods=8760, freq="h", name="time")
    local_hour = time.tz_convert(patterns.TIMEZONE).hour.to_numpy()
    calendar, seasons = patterns.calendar(time), patterns.seasons(time, 2)

    # Taking out the year's own drift gives every seed ordinary seasons.
    weather, slow = _weather(fit["weather"], len(time), seed), seasons[:, :3]
    weather -= slow @ np.linalg.lstsq(slow, weather, rcond=None)[0]
    weather /= weather.std(axis=0)

    def draw(name: str) -> np.ndarray:
        profile = np.array(fit[name]["profile"])[local_hour]
        usual = (profile * calendar[:, : profile.shape[1]]).sum(axis=1)
        return usual + (seasons @ fit[name]["spread"]) * weather[:, QUANTITIES.index(name)]

    def onto_quantiles(values: np.ndarray, name: str) -> np.ndarray:
        """Values in the same order, spread like those of the mean real year."""
        return np.interp(np.linspace(0, 1, len(values)), fit["shares"], fit["quantiles"][name])[
            values.argsort(kind="stable").argsort()
        ]

    consumption_mw = onto_quantiles(draw("consumption"), "consumption_mw").round()
    demand_mw = onto_quantiles(consumption_mw + draw("net_exports"), "demand_mw").round()
    solar_cf = patterns.sunlight(time) @ fit["solar"]["light"] * onto_quantiles(draw("solar"), "clearness")
    solar_cf[solar_cf > 0] = onto_quantiles(solar_cf[solar_cf > 0], "daylight_solar_cf")
    columns = {
        "consumption_mw": consumption_mw,
        "net_exports_mw": demand_mw - consumption_mw,
        "wind_cf": onto_quantiles(draw("wind"), "wind_cf").round(4),
        "solar_cf": solar_cf.round(4),
    }
    return pd.DataFrame(columns, index=time)
