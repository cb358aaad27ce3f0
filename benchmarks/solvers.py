"""Where a solve's time goes, as the model grows, and against HiGHS: python benchmarks/solvers.py --help

Each run is the whole `diflexo run` command, in a fresh process. The ratio sets HiGHS's solve alone against
that whole command with the banded solver. HiGHS takes a quarter of an hour or more on a year.
"""

import argparse
import json
import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from processes import measure, print_header, print_row

import diflexo
from diflexo.studies.inputs import resolve

PHASES = ("build", "analyse", "factorise", "substitute", "vectors", "finish")


def run(options: argparse.Namespace, solver: str, hours: int | None, **changes: object) -> dict[str, Any]:
    options = argparse.Namespace(**{**vars(options), **changes})
    keys = ["--set", f"solver.threads={options.threads}", "--set", f"time.hours={hours or 'null'}"]
    with tempfile.TemporaryDirectory() as folder:
        script, out = Path(__file__).with_name("timed_run.py"), Path(folder, "out")
        inputs = options.scenario, "--series", options.series, "--solver", solver
        found = measure(script, *inputs, "--out", out, *keys, *(["--cpu"] if options.clock == "cpu" else []))
        whole_s = found["process_cpu_s" if options.clock == "cpu" else "wall_s"]
        return {**found, "whole_s": whole_s, "result": diflexo.load(out)}


def print_banded(run: dict[str, Any]) -> None:
    run["vectors"] = run["iterate"] - run["factorise"] - run["substitute"]
    result = run["result"]
    iterations, size = result.data.attrs["solver_iterations"], result.data.sizes["time"]
    times = [f"{run[phase]:.1f}" for phase in ("whole_s", *PHASES)]
    each_ms = f"{1000 * run['iterate'] / iterations:,.0f}"
    print_row(f"{size:,}", len(result.zones), *times, iterations, each_ms, f"{run['peak_gb']:.2f}")


def print_highs(hours: int, highs: dict[str, Any], banded: dict[str, Any]) -> None:
    theirs, ours = highs["result"], banded["result"]
    differences = abs(theirs.data.energy_price_eur_per_mwh - ours.data.energy_price_eur_per_mwh)
    print_row(
        f"{hours:,}",
        theirs.data.attrs["solver"],
        f"{highs['highs']:.1f}",
        theirs.data.attrs["solver_iterations"],
        f"{highs['peak_gb']:.2f}",
        f"{highs['highs'] / banded['whole_s']:.1f}",
        f"{theirs.system_cost_meur:,.3f}",
        f"{ours.system_cost_meur:,.3f}",
        "{:.0e}, {:.0e}".format(*np.quantile(differences, [0.99, 1])),
    )


def write_years(options: argparse.Namespace, years: int, path: Path) -> Path:
    """The year again and again, each time with its wind a week later, so that no two are alike."""
    year = resolve(options.scenario, options.series)[1].home.table
    table = pd.concat([year.assign(wind_cf=np.roll(year.wind_cf, 168 * count)) for count in range(years)])
    table.index = pd.date_range(year.index[0], periods=len(table), freq=year.index.freq, name="time")
    table.to_csv(path)
    return path


def write_zones(options: argparse.Namespace, count: int, path: Path) -> Path:
    """The scenario with its first zones only, and the links among them."""
    keys = diflexo.load_scenario(options.scenario).model_dump(mode="json", by_alias=True, exclude_unset=True)
    keys["zones"] = dict(list(keys["zones"].items())[: count - 1])
    names = {keys["zone"], *keys["zones"]}
    keys["links"] = {
        name: link for name, link in keys["links"].items() if {link["from"], link["to"]} <= names
    }
    path.write_text(json.dumps(keys))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", default="france-2030")
    parser.add_argument("--series", default="synthetic")
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    parser.add_argument("--clock", choices=["wall", "cpu"], default="wall")
    parser.add_argument("--hours", type=int, nargs="*", default=[168, 2190, 8760])
    parser.add_argument("--highs-hours", type=int, nargs="*", default=[], help="among --hours")
    parser.add_argument("--years", type=int, nargs="*", default=[], help="of a scenario with one zone")
    parser.add_argument("--zones", type=int, nargs="*", default=[], help="how many of the scenario's to keep")
    options = parser.parse_args()
    print(
        f"Series: {Path(options.series).name}. Threads: {options.threads}. Seconds of {options.clock} time."
    )

    run(options, "banded", 24)  # Fills the cache of compiled kernels.
    print_header(
        "Hours", "Zones", "Whole command", *map(str.title, PHASES), "Iterations", "ms each", "Peak GB"
    )
    banded = {}
    for hours in options.hours:
        banded[hours] = run(options, "banded", hours)
        print_banded(banded[hours])
    with tempfile.TemporaryDirectory() as folder:
        for count in options.zones:
            scenario = write_zones(options, count, Path(folder, "zones.yaml"))
            print_banded(run(options, "banded", None, scenario=scenario))
        for count in options.years:
            series = write_years(options, count, Path(folder, "years.csv"))
            print_banded(run(options, "banded", None, series=series))

    if compared := sorted(set(options.highs_hours) & set(banded)):
        costs = "Its M€", "Banded M€", "Price gap, €/MWh: 99%, worst"
        print_header("Hours", "Solver", "Solve alone", "Iterations", "Peak GB", "Ratio", *costs)
        for hours in compared:
            print_highs(hours, run(options, "highs", hours), banded[hours])


if __name__ == "__main__":
    main()
