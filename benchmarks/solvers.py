"""The banded solver against HiGHS, on the same matrix and threads: python benchmarks/solvers.py

Each run is the whole `diflexo run france-2030` command, in a fresh process. The ratio sets HiGHS's solve
alone against that whole command with the banded solver. HiGHS takes about a quarter of an hour on the year.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from processes import measure, print_header, print_row

import diflexo
from diflexo.studies.inputs import resolve

MIN_RATIO, MAX_GB = 5, 3
PHASES = ("build", "analyse", "factorise", "substitute", "vectors", "finish")


def run(folder: Path, series: object, solver: str, threads: int, hours: int | None) -> dict[str, Any]:
    keys = ["--set", f"solver.threads={threads}", "--set", f"time.hours={hours or 'null'}"]
    script, out = Path(__file__).with_name("timed_run.py"), folder / solver
    found = measure(script, "france-2030", "--series", series, "--solver", solver, "--out", out, *keys)
    return {**found, "result": diflexo.load(out)}


def print_banded(hours: int, run: dict[str, Any]) -> None:
    run["vectors"] = run["iterate"] - run["factorise"] - run["substitute"]
    iterations = run["result"].data.attrs["solver_iterations"]
    phases = [f"{run[phase]:.1f}" for phase in PHASES]
    each_ms = f"{1000 * run['iterate'] / iterations:,.0f}"
    print_row(f"{hours:,}", f"{run['wall_s']:.1f}", *phases, iterations, each_ms, f"{run['peak_gb']:.2f}")


def print_highs(hours: int, highs: dict[str, Any], banded: dict[str, Any]) -> None:
    theirs, ours = highs["result"], banded["result"]
    differences = abs(theirs.data.energy_price_eur_per_mwh - ours.data.energy_price_eur_per_mwh)
    print_row(
        f"{hours:,}",
        theirs.data.attrs["solver"],
        f"{highs['highs']:.1f}",
        theirs.data.attrs["solver_iterations"],
        f"{highs['peak_gb']:.2f}",
        f"{highs['highs'] / banded['wall_s']:.1f}",
        f"{theirs.system_cost_meur:,.3f}",
        f"{ours.system_cost_meur:,.3f}",
        "{:.0e}, {:.0e}".format(*np.quantile(differences, [0.99, 1])),
    )


def write_years(series: str, years: int, path: Path) -> None:
    """The year again and again, each time with its wind a week later, so that no two are alike."""
    year = resolve("france-2030", series)[1].home.table
    table = pd.concat([year.assign(wind_cf=np.roll(year.wind_cf, 168 * count)) for count in range(years)])
    table.index = pd.date_range(year.index[0], periods=len(table), freq=year.index.freq, name="time")
    table.to_csv(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", default="synthetic")
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    parser.add_argument("--hours", type=int, nargs="*", default=[168, 876, 2190, 4380, 8760])
    parser.add_argument("--highs-hours", type=int, nargs="*", default=[168, 876, 8760], help="among --hours")
    parser.add_argument("--years", type=int, nargs="*", default=[2, 4], help="for the banded solver alone")
    options = parser.parse_args()
    print(f"Series: {Path(options.series).name}. Threads: {options.threads}. Times are in seconds.")

    with tempfile.TemporaryDirectory() as name:
        folder, banded, highs = Path(name), {}, {}
        run(folder, options.series, "banded", options.threads, 24)  # Fills the cache of compiled kernels.
        print_header("Hours", "Whole command", *map(str.title, PHASES), "Iterations", "ms each", "Peak GB")
        for hours in options.hours:
            banded[hours] = run(folder, options.series, "banded", options.threads, hours)
            print_banded(hours, banded[hours])
        for years in options.years:
            write_years(options.series, years, folder / "years.csv")
            found = run(folder, folder / "years.csv", "banded", options.threads, None)
            print_banded(found["result"].data.sizes["time"], found)

        print_header(
            "Hours",
            "Solver",
            "Solve alone",
            "Iterations",
            "Peak GB",
            "Ratio",
            "Its M€",
            "Banded M€",
            "Price gap, €/MWh: 99%, worst",
        )
        for hours in sorted(set(options.highs_hours) & set(banded)):
            highs[hours] = run(folder, options.series, "highs", options.threads, hours)
            print_highs(hours, highs[hours], banded[hours])
    if 8760 in banded and banded[8760]["peak_gb"] > MAX_GB:
        sys.exit(f"The year takes more than {MAX_GB} GB.")
    if 8760 in highs and highs[8760]["highs"] < MIN_RATIO * banded[8760]["wall_s"]:
        sys.exit(f"The year is less than {MIN_RATIO} times faster than with HiGHS.")


if __name__ == "__main__":
    main()
