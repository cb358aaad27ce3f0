"""Generated years: regular patterns plus random weather. One is for France alone, and one for Europe.

`scripts/fit_synthetic_year.py` writes the coefficients, and `docs/synthetic-year.md` explains them.
"""

import json
from functools import cache, lru_cache

import numpy as np
import pandas as pd

from diflexo.files.shipped import INPUTS
from diflexo.series.synthetic import patterns

COEFFICIENTS = INPUTS / "synthetic-year.json"
EUROPEAN_COEFFICIENTS = INPUTS / "synthetic-europe.json"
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


class _Year:
    """One draw of the weather, which holds a number for each quantity and hour."""

    def __init__(self, fit: dict, quantities: tuple[str, ...], seed: int) -> None:
        self._fit, self._quantities = fit, quantities
        first_hour = pd.Timestamp(year=CALENDAR_YEAR, month=1, day=1, tz=patterns.TIMEZONE)
        self.time = pd.date_range(first_hour.tz_convert("UTC"), periods=8760, freq="h", name="time")
        self._local_hour = self.time.tz_convert(patterns.TIMEZONE).hour.to_numpy()
        self._calendar, self._seasons = patterns.calendar(self.time), patterns.seasons(self.time, 2)
        # Taking out the year's own drift gives every seed ordinary seasons.
        weather, slow = _weather(fit["weather"], len(self.time), seed), self._seasons[:, :3]
        weather -= slow @ np.linalg.lstsq(slow, weather, rcond=None)[0]
        self._weather = weather / weather.std(axis=0)

    def draw(self, name: str) -> np.ndarray:
        profile = np.array(self._fit[name]["profile"])[self._local_hour]
        usual = (profile * self._calendar[:, : profile.shape[1]]).sum(axis=1)
        return (
            usual
            + (self._seasons @ self._fit[name]["spread"]) * self._weather[:, self._quantities.index(name)]
        )

    def onto_quantiles(self, values: np.ndarray, name: str) -> np.ndarray:
        """Values in the same order, spread like those of the mean real year."""
        ordered = np.interp(np.linspace(0, 1, len(values)), self._fit["shares"], self._fit["quantiles"][name])
        return ordered[values.argsort(kind="stable").argsort()]

    def solar_cf(self, zone: str = "") -> np.ndarray:
        fit = self._fit[f"{zone}solar"]
        usual_cf = patterns.sunlight(self.time, fit.get("sites", patterns.FRENCH_SITES)) @ fit["light"]
        solar_cf = usual_cf * self.onto_quantiles(self.draw(f"{zone}solar"), f"{zone}clearness")
        solar_cf[solar_cf > 0] = self.onto_quantiles(solar_cf[solar_cf > 0], f"{zone}daylight_solar_cf")
        return solar_cf.round(4)


def synthetic_year(seed: int) -> pd.DataFrame:
    """8,760 French hours of `consumption_mw`, `net_exports_mw`, `wind_cf` and `solar_cf`."""
    year = _Year(json.loads(COEFFICIENTS.read_text(encoding="utf-8")), QUANTITIES, seed)
    consumption_mw = year.onto_quantiles(year.draw("consumption"), "consumption_mw").round()
    demand_mw = year.onto_quantiles(consumption_mw + year.draw("net_exports"), "demand_mw").round()
    columns = {
        "consumption_mw": consumption_mw,
        "net_exports_mw": demand_mw - consumption_mw,
        "wind_cf": year.onto_quantiles(year.draw("wind"), "wind_cf").round(4),
        "solar_cf": year.solar_cf(),
    }
    return pd.DataFrame(columns, index=year.time)


def european_zones() -> list[str]:
    return list(dict.fromkeys(name.partition(".")[0] for name in _european_fit()["quantities"]))


def synthetic_zone(zone: str, seed: int) -> pd.DataFrame:
    """One country's `demand_mw` and capacity factors. With the same seed, all share one weather."""
    year, columns = _european_year(seed), {}
    for name in _european_fit()["quantities"]:
        own, _, column = name.partition(".")
        if own == zone and column == "solar":
            columns["solar_cf"] = year.solar_cf(f"{zone}.")
        elif own == zone:
            columns[column] = year.onto_quantiles(year.draw(name), name).round(4)
    return pd.DataFrame(columns, index=year.time)


@cache
def _european_fit() -> dict:
    return json.loads(EUROPEAN_COEFFICIENTS.read_text(encoding="utf-8"))


@lru_cache(4)
def _european_year(seed: int) -> _Year:
    return _Year(_european_fit(), tuple(_european_fit()["quantities"]), seed)
