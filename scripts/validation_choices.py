"""Change one choice at a time in europe-2019, and score France on six fixed weeks.

    python scripts/validation_choices.py DIR [--only NAME...] [--out FILE]

DIR holds the files ZONE-2019.csv. Each week is solved alone, and wraps on itself. docs/validation.md reads
the table.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import diflexo
from diflexo.model.problem import build_problem
from diflexo.series import SeriesReader
from diflexo.studies.reproduction.observations import on_steps, read_observations
from diflexo.studies.reproduction.scores import battery_profit_eur, daily_spread
from diflexo.studies.run import solve_problem

# Mondays from 14 January, eight or nine weeks apart.
STARTS_HOURS = [24 * (13 + 7 * week) for week in (0, 9, 17, 26, 35, 43)]
WEEK_HOURS = 168


def changes(shipped):
    """The overrides of each run."""
    fleets = shipped.all_technologies()

    def each(names, keys):
        chosen = [label for label in fleets if label.rpartition(".")[2] in names.split()]
        return {f"{shipped.key_of(label)}.{key}": value for label in chosen for key, value in keys.items()}

    def scaled(labels, factor, keys=("existing_gw",)):
        stated = [(label, key) for label in labels for key in keys if getattr(fleets[label], key)]
        return {
            f"{shipped.key_of(label)}.{key}": factor * getattr(fleets[label], key) for label, key in stated
        }

    steam = "ccgt old_ccgt coal old_coal"
    pumped = [label for label, tech in fleets.items() if tech.kind == "storage"]
    southern_gas = {f"zones.{zone}.fuels": None for zone in ("ES", "IT")}
    return {
        "shipped": {},
        "no-commitment": {"blocks.commitment": False},
        "no-pumped-hydro-cost": each("pumped_storage", {"discharge_eur_per_mwh": 0}),
        "all-pumped-hydro": scaled(pumped, 1 / 0.62),
        "no-lake-limits": each("lakes", {"profile": None, "min_profile": None}),
        "no-lake-ramp-cost": each("lakes", {"ramp_cost_eur_per_mw": 0}),
        "no-reserves": {"blocks.reserves": False},
        "no-start-fuel": each(f"{steam} lignite", {"commitment.start_fuel_mwh_per_mw": 0}),
        "no-must-run": each("chp lignite", {"min_load": 0, "min_profile": None}),
        "no-maintenance": each(steam, {"availability_by_month": None}),
        "nuclear-within-a-week": {"series.derived.nuclear.within_hours": 168},
        "cheaper-nuclear": {"technologies.nuclear.variable_om_eur_per_mwh": 9},
        "larger-links": scaled(shipped.links, 1.25, ("existing_gw", "reverse_gw")),
        "published-efficiencies": each("old_coal", {"efficiency": 0.35, "fuel_slope": 2.38})
        | each("ocgt", {"efficiency": 0.42, "fuel_slope": 2.26}),
        "no-negative-bids": each("wind pv run_of_river other", {"curtailment_eur_per_mwh": 0}),
        "one-gas-price": southern_gas,
        "open-balances": {f"zones.{zone}.series.balance": None for zone in shipped.zones},
    }


def solve_weeks(scenario, read):
    """France's price, nuclear output and net exports in each hour."""
    weeks = []
    for start in STARTS_HOURS:
        week = diflexo.load_scenario(scenario, overrides={"time": {"start": start, "hours": WEEK_HOURS}})
        data = solve_problem(build_problem(week, read(week))).in_zone().data
        columns = {
            "price": data.energy_price_eur_per_mwh,
            "nuclear_mw": 1000 * data.output_gw.sel(technology="nuclear"),
            "net_exports_mw": -1000 * data.net_imports_gw,
        }
        weeks.append(pd.DataFrame({name: values.to_series() for name, values in columns.items()}))
    return pd.concat(weeks).tz_localize("UTC")


def scores(hours, observed_price):
    price, ones = hours["price"].to_numpy(), np.ones(len(hours))
    return {
        "mean_price_eur_per_mwh": price.mean(),
        "correlation": np.corrcoef(price, observed_price)[0, 1],
        "daily_spread_eur_per_mwh": daily_spread(price, ones, np.arange(len(hours)) // 24),
        "battery_profit_eur_per_kw_year": battery_profit_eur(price, ones) * 8.76 / len(hours),
        "nuclear_twh": hours["nuclear_mw"].mean() * 8760 / 1e6,
        "net_exports_twh": hours["net_exports_mw"].mean() * 8760 / 1e6,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("series")
    parser.add_argument("--only", nargs="+", default=())
    parser.add_argument("--out", type=Path, default=Path("results/reproduction/europe-2019-choices.csv"))
    arguments = parser.parse_args()

    shipped = diflexo.load_scenario("europe-2019", overrides={"series.source": arguments.series})
    france, read = read_observations(shipped, arguments.series)["FR"], SeriesReader()
    time = read(shipped).home.table.index[np.add.outer(STARTS_HOURS, np.arange(WEEK_HOURS)).ravel()]
    columns = {"price": france.price} | {
        name: france.power_mw(name) for name in ("nuclear_mw", "net_exports_mw")
    }
    observed = pd.DataFrame({name: on_steps(c, time, np.ones(len(time))) for name, c in columns.items()})
    rows = {"observed": scores(observed, observed["price"])}
    for name, overrides in changes(shipped).items():
        if name in arguments.only or not arguments.only:
            hours = solve_weeks(diflexo.load_scenario(shipped, overrides=overrides), read)
            rows[name] = scores(hours, observed["price"])
            print(name, {key: round(float(value), 3) for key, value in rows[name].items()}, flush=True)
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("run").round(3)
    table.assign(caveats="six weeks scaled to a year").to_csv(arguments.out, lineterminator="\n")


if __name__ == "__main__":
    main()
