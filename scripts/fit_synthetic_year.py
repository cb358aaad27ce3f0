"""Fit the synthetic year to real French years, and compare the two.

    python scripts/fit_synthetic_year.py rte:2012 rte:2013 ... rte:2019 [--write] [--plot FILE.png]

    python scripts/fit_synthetic_year.py --europe DIR 2018 2019 [--write]

The second form fits the weather of France and its neighbours, from a folder of ZONE-YEAR.csv files.
Each source is one whole year, in order. Without --write, the shipped coefficients are only compared.
"""

import argparse
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import nnls
from scipy.stats import norm, rankdata

from diflexo.files.atomic import write_atomically
from diflexo.scenario.loading import load_scenario
from diflexo.scenario.series import SeriesOptions
from diflexo.series import SeriesReader, load_system_series
from diflexo.series.synthetic import patterns
from diflexo.series.synthetic.year import COEFFICIENTS, EUROPEAN_COEFFICIENTS, synthetic_year, synthetic_zone

SHARES = [0, 0.001, 0.005, 0.01, 0.025, *np.linspace(0.05, 0.95, 19), 0.975, 0.99, 0.995, 0.999, 1]
LAGS_HOURS = [1, 2, 3, 6, 12, 22, 23, 24, 25, 26, 48, 72, 120]
# Two years can tell fewer lags apart than eight.
EUROPEAN_LAGS_HOURS = [1, 2, 3, 23, 24, 25, 72]
# Latitude and longitude of points that stand for each PV fleet.
SITES = {
    "FR": patterns.FRENCH_SITES,
    "DE": ((48.5, 11.5), (51.5, 7.5), (52.0, 13.0)),
    "BE": ((50.9, 4.4),),
    "GB": ((51.0, -3.0), (52.5, -0.5)),
    "ES": ((37.5, -5.5), (39.5, -3.0)),
    "IT": ((45.2, 10.0), (41.0, 16.0)),
    "CH": ((47.0, 8.0),),
}


def read_year(source: str) -> pd.DataFrame:
    with_exports, without = (
        load_system_series(SeriesOptions(source=source, add_net_exports=add)).table.resample("h").mean()
        for add in (True, False)
    )
    year = without.rename(columns={"demand_mw": "consumption_mw"})
    return year.assign(net_exports_mw=with_exports["demand_mw"] - without["demand_mw"])


def least_squares(features: np.ndarray, target: np.ndarray) -> np.ndarray:
    return np.linalg.lstsq(features, target, rcond=None)[0]


def fit_weather(weather: np.ndarray, lags: list[int] = LAGS_HOURS) -> dict:
    """A vector autoregression, which holds each quantity's persistence and its links to the others."""
    now = weather[lags[-1] :]
    past = np.hstack([weather[lags[-1] - lag : -lag] for lag in lags])
    weights = least_squares(past, now)
    return {
        "lags_hours": lags,
        "weights": np.array(np.hsplit(weights.T, len(lags))),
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


def fit_solar(
    solar_cf: np.ndarray, time: pd.DatetimeIndex, sites: tuple
) -> tuple[tuple[dict, np.ndarray], dict]:
    """Solar output is the usual light times a clearness, measured in high sun and bridged by night."""
    sunlight = patterns.sunlight(time, sites)
    light = nnls(sunlight, solar_cf)[0]
    usual_cf = sunlight @ light
    high = np.flatnonzero(usual_cf > 0.15)
    clearness = np.interp(np.arange(len(time)), high, solar_cf[high] / usual_cf[high])
    pattern, weather = fit_pattern(normal_score(clearness), time, patterns.seasons(time, 2), by_hour=False)
    spread_like = {"clearness": clearness, "daylight_solar_cf": np.where(usual_cf > 0, solar_cf, np.nan)}
    return (pattern | {"light": light}, weather), spread_like


def coefficients(parts: dict, spread_like: pd.DataFrame, lags: list[int]) -> dict:
    by_year = spread_like.groupby(spread_like.index.tz_convert(patterns.TIMEZONE).year).quantile(SHARES)
    return {name: pattern for name, (pattern, _) in parts.items()} | {
        "weather": fit_weather(np.column_stack([weather for _, weather in parts.values()]), lags),
        "shares": np.array(SHARES),
        "quantiles": {name: levels.to_numpy() for name, levels in by_year.groupby(level=1).mean().items()},
    }


def fit(real: pd.DataFrame) -> dict:
    time = pd.DatetimeIndex(real.index)
    calendar, seasons = patterns.calendar(time), patterns.seasons(time, 2)
    solar, solar_spread = fit_solar(real["solar_cf"].to_numpy(), time, patterns.FRENCH_SITES)
    parts = {
        "consumption": fit_pattern(real["consumption_mw"].to_numpy(), time, calendar),
        "net_exports": fit_pattern(real["net_exports_mw"].to_numpy(), time, calendar),
        "wind": fit_pattern(real["wind_cf"].to_numpy(), time, seasons),
        "solar": solar,
    }
    demand_mw = real["consumption_mw"] + real["net_exports_mw"]
    spread_like = real[["consumption_mw", "wind_cf"]].assign(demand_mw=demand_mw, **solar_spread)
    return coefficients(parts, spread_like, LAGS_HOURS)


def fit_europe(real: dict[str, pd.DataFrame]) -> dict:
    time = pd.DatetimeIndex(real["FR"].index)
    calendar, seasons = patterns.calendar(time), patterns.seasons(time, 2)
    parts, spread_like = {}, {}
    for zone, table in real.items():
        for column, values in table.drop(columns="solar_cf").items():
            name = f"{zone}.{column}"
            spread_like[name] = values.to_numpy()
            if column == "demand_mw":
                parts[name] = fit_pattern(values.to_numpy(), time, calendar)
            else:
                parts[name] = fit_pattern(values.to_numpy(), time, seasons)
        (pattern, weather), solar_spread = fit_solar(table["solar_cf"].to_numpy(), time, SITES[zone])
        parts[f"{zone}.solar"] = pattern | {"sites": SITES[zone]}, weather
        spread_like |= {f"{zone}.{name}": values for name, values in solar_spread.items()}
    return {"quantities": list(parts)} | coefficients(
        parts, pd.DataFrame(spread_like, time), EUROPEAN_LAGS_HOURS
    )


def europe(folder: str, years: list[str], write_it: bool) -> None:
    """The profiles are those that france-2030-outlook makes of observed output."""
    settings = [{"series.source": folder, "series.year": int(year)} for year in years]
    read = [SeriesReader()(load_scenario("france-2030-outlook", overrides=keys)) for keys in settings]
    real = {zone: pd.concat([year.joined(zone).table for year in read]) for zone in SITES}
    if write_it:
        write(fit_europe(real), f"RTE, ENTSO-E and NESO data, {' and '.join(years)}", EUROPEAN_COEFFICIENTS)
    generated = {zone: synthetic_zone(zone, SeriesOptions().seed) for zone in SITES}
    correlations = {
        (column, label): {
            zone: daily(t[zone][column]).corr(daily(t["FR"][column])) for zone in SITES if column in t[zone]
        }
        for column in ("demand_mw", "wind_cf", "solar_cf")
        for label, t in (("real", real), ("synthetic", generated))
    }
    print(f"Correlation of daily means with France's\n{pd.DataFrame(correlations).round(2).to_string()}")


def daily(hours: pd.Series) -> pd.Series:
    return hours.resample("D").mean()


def write(coefficients: dict, data: str, file: Path) -> None:
    source = f"Fitted by scripts/fit_synthetic_year.py to {data}"
    rounded = np.vectorize(lambda value: float(f"{value:.5g}"))
    text = json.dumps({"source": source} | coefficients, indent=1, default=lambda a: rounded(a).tolist())
    one_row_a_line = re.sub(r"\[[^\[\]{}]*\]", lambda row: json.dumps(json.loads(row[0])), text)
    with write_atomically(file) as path:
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
    parser.add_argument("--europe", metavar="DIR", help="fit all zones; the sources are then years")
    arguments = parser.parse_args()
    if arguments.europe:
        europe(arguments.europe, arguments.sources, arguments.write)
        return
    years = [read_year(source) for source in arguments.sources]
    if arguments.write:
        span = f"{years[0].index[-1].year}-{years[-1].index[-1].year}"
        write(fit(pd.concat(years)), f"RTE eCO2mix national data, {span}", COEFFICIENTS)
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
