"""Change one thing at a time in france-2030, for the two tables of docs/reproduction.md.

    python scripts/controlled_runs.py [differences|simplifications] [--series FILE] [--out FOLDER]

`differences` looks for why our figures differ from Villavicencio (2017). `simplifications` lifts each of the
paper's simplifications, to show what the value of storage rests on. By default it makes both.
Each run is kept in a folder under --out, and is reused if it is there.
"""

import argparse
from pathlib import Path

import pandas as pd

import diflexo
from diflexo.studies.inputs import resolve
from diflexo.studies.reproduction.runs import is_run_of
from diflexo.studies.reproduction.system_figures import run_figures
from diflexo.studies.reproduction.verdict import published

PEAK = {"series.add_net_exports": False, "demand.annual_twh": 479.2}
SLOPE = {"technologies.ccgt.fuel_slope": 1.95}
FIGURES = [
    *(f"capacity_gw.{name}" for name in ("nuclear", "coal", "ccgt", "ocot", "wind", "pv")),
    *(f"price.{name}" for name in ("min", "median", "mean", "q3", "max")),
    *("renewable_share_price_eur_per_mwh", "nuclear_cap_price_eur_per_mwh", "emissions_mt"),
]
# Start costs are those of CIRED's EOLES-Dispatch (baseline thr_specs): €/MW, and MWh of fuel for each MW.
STARTS = {"coal": (42, 5), "ccgt": (25, 2.11)}


def differences():
    """Each run's overrides, and whether it is solved with new storage too, for the value."""
    fleets = diflexo.load_scenario("france-2030").technologies
    per_electricity = {
        f"technologies.{name}.{key}": getattr(tech, key) * tech.efficiency
        for name, tech in fleets.items()
        if tech.kind == "generator"
        for key in ("fuel_eur_per_mwh_fuel", "co2_t_per_mwh_fuel")
    }
    installed_mw = {"wind": [9313, 10312], "solar": [5297, 6191]}
    smaller = {
        f"series.installed_mw.{name}": [mw / 1.14 for mw in ends] for name, ends in installed_mw.items()
    }
    return {
        "base": ({}, True),
        "no-retirement-cost": ({"finance.retirement_share": 0}, False),
        "no-part-load-term": ({f"technologies.{name}.fuel_slope": None for name in ("coal", "ccgt")}, False),
        "fuel-per-electricity": (per_electricity, False),
        "more-wind-and-sun": (smaller, False),
        "more-hydro": ({"technologies.lakes.inflow_twh": 31}, False),
        "printed-slope": (SLOPE, True),
        "printed-peak": (PEAK, False),
        "printed-slope-and-peak": (SLOPE | PEAK, True),
    }


def committed():
    """The paper's minimum load then holds for the capacity that is online, and not for the whole fleet."""
    fleets, overrides = diflexo.load_scenario("france-2030").technologies, {}
    for name, (eur, fuel) in STARTS.items():
        start = {"start_eur_per_mw": eur, "start_fuel_mwh_per_mw": fuel}
        overrides[f"technologies.{name}"] = {
            "min_load": 0,
            "commitment": {"min_load": fleets[name].min_load, **start},
        }
    return overrides


def simplifications():
    """Each run's overrides."""
    lifted = {
        "down-reserve": {f"technologies.{name}.offers_down_reserve": True for name in ("wind", "pv")},
        "no-retirement-cost": {"finance.retirement_share": 0},
        "firm-for-4-hours": {
            "simplifications.firm_without_energy": False,
            "capacity_mechanism.firm_hours": 4,
        },
        "no-overlap": {"simplifications.storage_overlap": False},
        "commitment": committed(),
        "lakes-and-shedding": {
            "simplifications.reserves_without_energy": False,
            "simplifications.shedding_by_first_step": False,
            "technologies.lakes.balance": "step",
        },
    }
    together = {key: value for overrides in lifted.values() for key, value in overrides.items()}
    return {
        "base": {},
        **lifted,
        "all-together": together,
        "discount-rate-6.9": {"finance.discount_rate": 0.069},
    }


def solved(folder, series, overrides, without):
    if folder.is_dir():
        earlier = diflexo.load(folder)
        if is_run_of(earlier, *resolve("france-2030", series, overrides, without)):
            return earlier
    return diflexo.run("france-2030", series=series, overrides=overrides, without=without, out=folder)


def differences_table(folder, series):
    paper = published("villavicencio")["paper"]
    rows = {"paper": {key: float(paper[f"2030_without.{key}"]) for key in FIGURES}}
    rows["paper"]["value_meur"] = float(paper["2030.value_meur"])
    for name, (overrides, is_valued) in differences().items():
        without = solved(folder / name / "without", series, overrides, "storage")
        figures = run_figures(without)
        rows[name] = {key: figures[key] for key in FIGURES}
        if is_valued:
            with_ = solved(folder / name / "with", series, overrides, ())
            rows[name]["value_meur"] = diflexo.Valuation(with_, without).value_meur
        if without.caveats:
            rows[name]["caveats"] = "; ".join(without.caveats)
    return pd.DataFrame.from_dict(rows, orient="index").round(2)


def simplifications_table(folder, series):
    rows = {}
    for name, overrides in simplifications().items():
        with_ = solved(folder / name / "with", series, overrides, ())
        without = solved(folder / name / "without", series, overrides, "storage")
        figures = run_figures(with_)
        rows[name] = {
            "value_meur": diflexo.Valuation(with_, without).value_meur,
            "system_cost_meur": with_.system_cost_meur,
            "system_cost_without_meur": without.system_cost_meur,
            **{key: figures[key] for key in ("new_storage_gw", "new_gw.dcaes", "new_gw.acaes")},
            "capacity_gw.nuclear": figures["capacity_gw.nuclear"],
            "curtailment_without_twh": float(without.data.curtailment_twh.sum()),
        }
        if without.caveats:
            rows[name]["caveats"] = "; ".join(without.caveats)
    return pd.DataFrame.from_dict(rows, orient="index").round(3)


TABLES = {
    "differences": (differences_table, "controlled-runs.csv"),
    "simplifications": (simplifications_table, "simplifications.csv"),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", nargs="?", choices=list(TABLES))
    parser.add_argument("--series", default="rte:2015")
    parser.add_argument("--out", type=Path, default=Path("results/reproduction"))
    arguments = parser.parse_args()

    for name in [arguments.table] if arguments.table else TABLES:
        make, file = TABLES[name]
        table = make(arguments.out / "controlled-runs", arguments.series).rename_axis("run")
        table.to_csv(arguments.out / file, lineterminator="\n")
        print(table.T.to_string())


if __name__ == "__main__":
    main()
