"""Time the merchant engine against its targets, and PyPSA on the same plant.

    python benchmarks/merchant.py PRICES [PRICES ...]

The first file is one hourly year. The files, joined and repeated, make the ten years. Each time is the best
of three calls of `diflexo.arbitrage`, metrics included; reading the file and importing are left out.
"""

import logging
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import diflexo
from diflexo.merchant.economics.curves import DURATIONS_HOURS

PLANT = diflexo.Plant(
    power_mw=100, duration_hours=4, round_trip=0.81, annuity_eur_per_kw_year=10, annuity_eur_per_kwh_year=2
)
TARGETS_S = {"one year": 2, "365 daily blocks": 5, "30-point duration curve": 20}
TEN_YEARS_AT_MOST = 15
"""Times one year."""


def best_of_three(call: Callable[[], Any]) -> tuple[float, Any]:
    seconds = []
    for _ in range(3):
        started = time.perf_counter()
        answer = call()
        seconds.append(time.perf_counter() - started)
    return min(seconds), answer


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


def main(files: list[str]) -> int:
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)  # PyPSA's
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
    seconds, profits = {}, {}
    for name, call in calls.items():
        seconds[name], profits[name] = best_of_three(call)
        print(f"{name:28}{seconds[name]:7.2f} s{profits[name]:18,.2f} €", flush=True)

    ours, peer = "one year, plain LP", "PyPSA, one year, plain LP"
    growth = seconds["ten years"] / seconds["one year"]
    checks = {f"{name} under {limit} s": seconds[name] < limit for name, limit in TARGETS_S.items()} | {
        f"ten years cost {growth:.1f} times one, at most {TEN_YEARS_AT_MOST}": growth <= TEN_YEARS_AT_MOST,
        f"{seconds[peer] / seconds[ours]:.1f} times as fast as PyPSA": seconds[ours] < seconds[peer],
        "the same profit as PyPSA": np.isclose(profits[ours], profits[peer], rtol=1e-6),
    }
    for text, met in checks.items():
        print("met:   " if met else "MISSED:", text)
    return not all(checks.values())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)
