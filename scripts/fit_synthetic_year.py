"""Fit the synthetic year to real French years, and compare the two.

    python scripts/fit_synthetic_year.py rte:2012 rte:2013 ... rte:2019 [--write] [--plot FILE.png]

Each source is one whole year, in order. Without --write, the shipped coefficients are only compared.
"""

import argparse
import json
import re

import numpy as np
import pandas as pd
from scipy.optimize import nnls
from scipy.stats import norm, rankdata

from diflexo.files.atomic import write_atomically
from diflexo.scenario.series import SeriesOptions
from diflexo.series import load_system_series
from diflexo.series.synthetic import patterns
from diflexo.series.synthetic.year import COEFFICIENTS, QUANTITIES, synthetic_year

SHARES = [0, 0.001, 0.005, 0.01, 0.025, *np.linspace(0.05, 0.95, 19), 0.975, 0.99, 0.995, 0.999, 1]
LAGS_HOURS = [1, 2, 3, 6, 12, 22, 23, 24, 25, 26, 48, 72, 120]


def read_year(source: str) -> pd.DataFrame:
    with_exports, without = (
        load_system_series(SeriesOptions(source=source, add_net_exports=add)).table.resample("h").mean()
        for add in (True, False)
    )
    year = without.rename(columns={"demand_mw": "consumption_mw"})
    return year.assign(net_exports_mw=with_exports["demand_mw"] - without["demand_mw"])


def least_squares(features: np.ndarray, target: np.ndarray) -> np.ndarray:
    return np.linalg.lstsq(features, target, rcond=None)[0]


def fit_weather(weather: np.ndarray) -> dict:
    """A vector autoregression, which holds each quantity's persistence and its links to the others."""
    now = weather[LAGS_HOURS[-1] :]
    past = np.hstack([weather[LAGS_HOURS[-1] - lag : -lag] for lag in LAGS_HOURS])
    weights = least_squares(past, now)
    return {
        "lags_hours": LAGS_HOURS,
        "weights": np.array(np.hsplit(weights.T, len(LAGS_HOURS))),
        "noise": np.linalg.cholesky(np.cov((now - past @ weights).T)),
    }


def fit_pattern(
    values: np.ndarray, time: pd.DatetimeIndex, features: np.ndarray, by_hour: bool = True
) -> tuple[dict, np.ndarray]:
    """The usual value in each local hour and the seasonal spread around it, then the weather left over."""
    hour = time.tz_convert(patterns.TIMEZONE).hour.to_numpy()
    groups = [(hour == each) | (not by_hour) for each in range(24)]
    profile = np.array([least_squares(features[rows], values[rows]) for rows in groups])
    anomaly = values - (profile[hour] * features).sum(axis=1)
    seasons = patterns.seasons(time, 2)
    spread = least_squares(seasons, np.abs(anomaly))
    spread *= np.sqrt(np.mean(anomaly**2) / np.mean((seasons @ spread) ** 2))
    return {"profile": profile, "spread": spread}, anomaly / (seasons @ spread)


def normal_score(values: np.ndarray) -> np.ndarray:
    """A skewed and bounded quantity is fitted through its rank."""
    return norm.ppf((rankdata(values) - 0.5) / len(values))


def fit(real: pd.DataFrame) -> dict:
    time = pd.DatetimeIndex(real.index)
    calendar, seasons = patterns.calendar(time), patterns.seasons(time, 2)

    # Solar output is the usual light times a clearness, measured while the sun is high and bridged by night.
    solar_cf, sunlight = real["solar_cf"].to_numpy(), patterns.sunlight(time)
    light = nnls(sunlight, solar_cf)[0]
    usual_cf = sunlight @ light
    high = np.flatnonzero(usual_cf > 0.15)
    clearness = np.interp(np.arange(len(time)), high, solar_cf[high] / usual_cf[high])

    parts = {
        "consumption": fit_pattern(real["consumption_mw"].to_numpy(), time, calendar),
        "net_exports": fit_pattern(real["net_exports_mw"].to_numpy(), time, calendar),
        "wind": fit_pattern(real["wind_cf"].to_numpy(), time, seasons),
        "solar": fit_pattern(normal_score(clearness), time, seasons, by_hour=False),
    }
    parts["solar"][0]["light"] = light
    spread_like = real[["consumption_mw", "wind_cf"]].assign(
        demand_mw=real["consumption_mw"] + real["net_exports_mw"],
        clearness=clearness,
        daylight_solar_cf=np.where(usual_cf > 0, solar_cf, np.nan),
    )
    by_year = spread_like.groupby(time.tz_convert(patterns.TIMEZONE).year).quantile(SHARES)
    return {name: pattern for name, (pattern, _) in parts.items()} | {
        "weather": fit_weather(np.column_stack([parts[name][1] for name in QUANTITIES])),
        "shares": np.array(SHARES),
        "quantiles": {name: levels.to_numpy() for name, levels in by_year.groupby(level=1).mean().items()},
    }


def write(coefficients: dict, years: list[int]) -> None:
    source = f"Fitted by scripts/fit_synthetic_year.py to RTE eCO2mix national data, {years[0]}-{years[-1]}"
    rounded = np.vectorize(lambda value: float(f"{value:.5g}"))
    text = json.dumps({"source": source} | coefficients, indent=1, default=lambda a: rounded(a).tolist())
    one_row_a_line = re.sub(r"\[[^\[\]{}]*\]", lambda row: json.dumps(json.loads(row[0])), text)
    with write_atomically(COEFFICIENTS) as path:
        path.write_text(one_row_a_line + "\n", encoding="utf-8")


def statistics(year: pd.DataFrame) -> dict[str, float]:
    demand_gw = (year["consumption_mw"] + year["net_exports_mw"]) / 1000
    wind, solar = year["wind_cf"], year["solar_cf"]
    weekend = year.index.tz_convert(patterns.TIMEZONE).day_of_week >= 5
    net_gw = demand_gw - 80 * wind - 20 * solar
    return {
        "Demand, mean, GW": demand_gw.mean(),
        "Demand, standard deviation, GW": demand_gw.std(),
        "Demand, peak, GW": demand_gw.max(),
        "Demand, lowest, GW": demand_gw.min(),
        "Demand, weekday less weekend, GW": demand_gw[~weekend].mean() - demand_gw[weekend].mean(),
        "Demand, mean hourly change, GW": demand_gw.diff().abs().mean(),
        "Wind, mean": wind.mean(),
        "Wind, standard deviation": wind.std(),
        "Wind, mean hourly change": wind.diff().abs().mean(),
        "Wind, autocorrelation at 6 h": wind.autocorr(6),
        "Wind, autocorrelation at 24 h": wind.autocorr(24),
        "Wind, autocorrelation at 72 h": wind.autocorr(72),
        "Wind, calmest week": wind.rolling(168).mean().min(),
        "Solar, mean": solar.mean(),
        "Solar, standard deviation": solar.std(),
        "Solar, peak": solar.max(),
        "Correlation of demand and wind": demand_gw.corr(wind),
        "Correlation of wind and solar": wind.corr(solar),
        "Peak demand net of 80 GW wind and 20 GW PV, GW": net_gw.max(),
    }


def plot(years: list[pd.DataFrame], path: str) -> None:
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(3, 5, figsize=(22, 11), layout="constrained")
    styles = [{"color": "0.65", "linewidth": 0.7}] * len(years) + [{"color": "crimson"}]
    for year, style in zip([*years, synthetic_year(SeriesOptions().seed)], styles, strict=True):
        local = year.tz_convert(patterns.TIMEZONE)
        demand_mw = (local["consumption_mw"] + local["net_exports_mw"]).rename("demand_mw")
        for row, series in zip(axes, (demand_mw, local["wind_cf"], local["solar_cf"]), strict=True):
            views = {
                "daily means": series.resample("D").mean(),
                "mean week": series.groupby([series.index.day_of_week, series.index.hour]).mean(),
                "duration curve": series.sort_values(ascending=False),
                "ten days of January": series.iloc[240:480],
                "ten days of July": series.iloc[4560:4800],
            }
            for axis, (title, view) in zip(row, views.items(), strict=True):
                axis.plot(view.to_numpy(), **style)
                axis.set_title(f"{series.name}: {title}")
    figure.suptitle("The synthetic year (red) and real years (grey)")
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+")
    parser.add_argument("--write", action="store_true", help="replace the shipped coefficients")
    parser.add_argument("--plot", help="draw the comparison in this file (needs matplotlib)")
    arguments = parser.parse_args()
    years = [read_year(source) for source in arguments.sources]
    if arguments.write:
        write(fit(pd.concat(years)), [year.index[-1].year for year in years])
    real = pd.DataFrame([statistics(year) for year in years])
    if arguments.write:
        draws = pd.DataFrame([statistics(synthetic_year(seed)) for seed in range(50)])
        print(
            "The most typical of 50 seeds:", (((draws - real.mean()) / real.std()) ** 2).sum(axis=1).idxmin()
        )
    synthetic = statistics(synthetic_year(SeriesOptions().seed))
    print(real.agg(["min", "mean", "max"]).T.assign(synthetic=synthetic).round(3).to_string())
    if arguments.plot:
        plot(years, arguments.plot)


if __name__ == "__main__":
    main()
