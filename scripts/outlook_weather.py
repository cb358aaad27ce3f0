"""Write the folder of ZONE-YEAR.csv files behind docs/outlook.md, from ENTSO-E's modelled weather years.

    python scripts/outlook_weather.py SOURCE OUT

SOURCE holds two kinds of file, which cannot ship:

- eraa2023-REGION.csv.gz, from ERAA 2023: time in UTC, consumption_mw, wind_cf, offshore_wind_cf and solar_cf;
- pecd-inflows-weekly-1982-2017.csv.gz, from the PECD: zone, year, week and reservoir_inflow_gwh.

A year that any region lacks in part is left out.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import diflexo

REGIONS = {"FR": "FR", "DE": "DE", "IT": "IT", "BE": "BENELUX", "GB": "BENELUX", "ES": "IBERIA", "CH": "DE"}
"""The region whose weather each zone takes."""
WEEKS, WEEK_HOURS = 52, 168


def profiles(weather: pd.DataFrame, zone: diflexo.Scenario) -> pd.DataFrame:
    """Each profile has the scenario's mean over all the years, so that years still differ."""
    table = pd.DataFrame({"demand_mw": weather["consumption_mw"]})
    for name, recipe in zone.series.derived.items():
        if recipe.mean_cf:
            factors = weather[f"{name}_cf"]
            table[f"{name}_cf"] = (factors * recipe.mean_cf / factors.mean()).clip(upper=1).round(4)
    return table


def inflow_mw(inflows: pd.DataFrame, zone: str, year: int, hours: int) -> np.ndarray:
    """The year's last day continues week 52, since week 53 is often missing."""
    weekly_gwh = inflows.loc[(zone, year), "reservoir_inflow_gwh"].loc[1:WEEKS].to_numpy()
    return (1000 * weekly_gwh / WEEK_HOURS)[np.minimum(np.arange(hours) // WEEK_HOURS, WEEKS - 1)].round()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("source", type=Path)
    parser.add_argument("out", type=Path)
    options, scenario = parser.parse_args(), diflexo.load_scenario("france-2030-outlook")
    weather = {
        region: pd.read_csv(options.source / f"eraa2023-{region}.csv.gz", index_col="time", parse_dates=True)
        for region in set(REGIONS.values())
    }
    inflows = pd.read_csv(options.source / "pecd-inflows-weekly-1982-2017.csv.gz")
    inflows = inflows.set_index(["zone", "year", "week"]).sort_index()
    incomplete = {year for table in weather.values() for year in table.index[table.isna().any(axis=1)].year}

    options.out.mkdir(parents=True, exist_ok=True)
    for name, region in REGIONS.items():
        zone = scenario.in_zone(name)
        table = profiles(weather[region], zone)
        for year, rows in table.groupby(table.index.year):
            if year in incomplete:
                continue
            if "lakes" in zone.technologies:
                rows = rows.assign(inflow_mw=inflow_mw(inflows, name, year, len(rows)))
            rows.to_csv(options.out / f"{name}-{year}.csv", date_format="%Y-%m-%dT%H:%M:%SZ")


if __name__ == "__main__":
    main()
