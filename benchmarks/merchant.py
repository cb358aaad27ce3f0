"""Time the merchant engine against its targets, and PyPSA on the same plant.

    python benchmarks/merchant.py PRICES [PRICES ...] [--fcr PRICES FCR_PRICES]

The first file is one hourly year. The files, joined and repeated, make the ten years. Each time is the best
of three calls of `diflexo.arbitrage`, metrics included; reading the file and importing are left out.
`--fcr` names a year of energy prices and its FCR prices, for the cases that stack them.
"""

import argparse
import logging
import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

import diflexo
from diflexo.merchant.economics.curves import DURATIONS_HOURS

PLANT = diflexo.Plant(
    power_mw=100, duration_hours=4, round_trip=0.81, annuity_eur_per_kw_year=10, annuity_eur_per_kwh_year=2
)
TARGETS_S = {"one year": 2, "365 daily blocks": 5, "30-point duration curve": 20}
STACKED_TARGETS_S = {
    "energy and FCR, one year": 2,
    "the same, 15 years with fade": 30,
    "ramp limit, four weeks": 15,
}
TEN_YEARS_AT_MOST = 15
"""Times one year."""


def timed(calls: dict[str, Callable[[], float]]) -> tuple[dict[str, float], dict[str, float]]:
    """The best of three times, and the euros, of each call."""
    seconds, euros = {}, {}
    for name, call in calls.items():
        times = []
        for _ in range(3):
            started = np.array([time.perf_counter(), time.process_time()])
            euros[name] = call()
            times.append([time.perf_counter(), time.process_time()] - started)
        seconds[name], cpu = np.min(times, axis=0)
        print(f"{name:30}{seconds[name]:7.2f} s{cpu:7.2f} s of CPU{euros[name]:18,.2f} €", flush=True)
    return seconds, euros


def pypsa_profit_eur(prices: pd.Series) -> float:
    """The plain LP, through PyPSA's quickest route to HiGHS."""
    import pypsa

    network = pypsa.Network()
    network.set_snapshots(prices.index.tz_convert(None))
    network.add("Bus", "grid")
    network.add(
        "Generator",
        "market",
        bus="grid",
        p_nom=PLANT.power_mw,
        p_min_pu=-1,
        marginal_cost=prices.tz_convert(None),
    )
    network.add(
        "StorageUnit",
        "plant",
        bus="grid",
        p_nom=PLANT.power_mw,
        max_hours=PLANT.duration_hours,
        efficiency_store=PLANT.charge_efficiency,
        efficiency_dispatch=PLANT.discharge_efficiency,
        cyclic_state_of_charge=True,
    )
    network.optimize(
        solver_name="highs", io_api="direct", output_flag=False, include_objective_constant=False
    )
    return -network.objective


def stacked(energy_file: str, fcr_file: str) -> dict[str, bool]:
    prices, reserves = diflexo.read_prices(energy_file, fill_gaps_hours=2), {"fcr": fcr_file}
    hours = np.arange(28 * 24)
    sunny = pd.Series(
        40 + 70 * np.cos(hours * np.pi / 12) + np.random.default_rng(0).normal(0, 10, len(hours)),
        pd.date_range("2024-05-06", periods=len(hours), freq="h", tz="UTC"),
    )
    slow = PLANT.replace(duration_hours=2, charge_ramp_per_hour=0.3, discharge_ramp_per_hour=0.3)
    calls = (
        lambda: diflexo.arbitrage(prices, PLANT, reserves=reserves).profit_eur,
        lambda: diflexo.arbitrage(prices, "battery-2h", reserves=reserves).metrics["npv_eur"],
        lambda: diflexo.arbitrage(sunny, slow).profit_eur,
    )
    seconds, _ = timed(dict(zip(STACKED_TARGETS_S, calls, strict=True)))
    return {f"{name} under {limit} s": seconds[name] < limit for name, limit in STACKED_TARGETS_S.items()}


def energy_alone(files: list[str]) -> dict[str, bool]:
    years = [diflexo.read_prices(file) for file in files]
    first = years[0]
    decade = np.resize(np.concatenate([year.values for year in years]), 87_600)
    ten = diflexo.read_prices(
        pd.Series(decade, pd.date_range("2010", periods=len(decade), freq="h", tz="UTC"))
    )
    calls = {
        "one year": lambda: diflexo.arbitrage(first, PLANT).profit_eur,
        "one year, plain LP": lambda: diflexo.arbitrage(first, PLANT, lp=True).profit_eur,
        "365 daily blocks": lambda: diflexo.arbitrage(first, PLANT, foresight="day").profit_eur,
        "30-point duration curve": lambda: (
            diflexo.arbitrage(first, PLANT, durations_hours=DURATIONS_HOURS).profit_eur
        ),
        "ten years": lambda: diflexo.arbitrage(ten, PLANT).profit_eur,
        "PyPSA, one year, plain LP": lambda: pypsa_profit_eur(first.values),
    }
    seconds, profits = timed(calls)

    ours, peer = "one year, plain LP", "PyPSA, one year, plain LP"
    growth = seconds["ten years"] / seconds["one year"]
    return {f"{name} under {limit} s": seconds[name] < limit for name, limit in TARGETS_S.items()} | {
        f"ten years cost {growth:.1f} times one, at most {TEN_YEARS_AT_MOST}": growth <= TEN_YEARS_AT_MOST,
        f"{seconds[peer] / seconds[ours]:.1f} times as fast as PyPSA": seconds[ours] < seconds[peer],
        "the same profit as PyPSA": np.isclose(profits[ours], profits[peer], rtol=1e-6),
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", metavar="PRICES")
    parser.add_argument("--fcr", nargs=2, metavar=("PRICES", "FCR_PRICES"))
    given = parser.parse_args()
    if not (given.files or given.fcr):
        parser.error("name some prices")
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)  # PyPSA's
    checks = energy_alone(given.files) if given.files else {}
    checks |= stacked(*given.fcr) if given.fcr else {}
    for text, met in checks.items():
        print("met:   " if met else "MISSED:", text)
    return not all(checks.values())


if __name__ == "__main__":
    sys.exit(main())
