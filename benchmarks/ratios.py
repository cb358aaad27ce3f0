"""Whole commands side by side: python benchmarks/ratios.py FRANCE.csv EUROPE_FOLDER [--before CHECKOUT]

FRANCE.csv is an hourly year, EUROPE_FOLDER holds the series of europe-2019, and CHECKOUT is a git worktree of
an earlier release. Run it on idle cores. It exits 1 if a row misses what is required.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from processes import print_header, print_row, watch

HERE = Path(__file__).resolve().parent.parent
CO2_PRICES = np.arange(20, 40)


class Row(NamedTuple):
    case: str
    figure: float
    against: float
    required: float
    """The least `against / figure`. Below 1, it says how much longer the case may take."""
    peak_gb: float


def rows(options: argparse.Namespace, folder: Path) -> Iterator[Row]:
    window = ["--set", f"time.hours={options.hours}"] if options.hours else []

    def command(*arguments: object, checkout: Path = HERE) -> dict[str, Any]:
        out = tempfile.mkdtemp(dir=folder)
        return watch("-m", "diflexo", *arguments, "--out", Path(out, "out"), checkout=checkout)

    def row(case: str, run: dict[str, Any], against_s: float, required: float) -> Row:
        return Row(case, run["wall_s"], against_s, required, run["peak_gb"])

    france = ["france-2030", "--series", options.france, *window]
    for checkout in filter(None, [HERE, options.before]):  # This compiles the kernels, once.
        command("run", "france-2030", "--set", "time.hours=96", "--solver", "banded", checkout=checkout)
    lines = {
        "year": ["run", *france],
        "without": ["run", *france, "--without", "storage"],
        "value": ["value", *france],
        "europe": ["run", "europe-2019", "--series", options.europe, *window],
    }
    # A shared machine changes its pace, so the commands take turns, and each counts by its median.
    rounds = []
    for _ in range(options.rounds):
        rounds.append({name: command(*line) for name, line in lines.items()})
        if options.before:
            rounds[-1]["before"] = command(*lines["year"], checkout=options.before)
    found = {name: median([each[name] for each in rounds]) for name in rounds[0]}
    year = found["year"]
    yield Row("Peak GB of `run france-2030`, against 1.5", year["peak_gb"], 1.5, 1, year["peak_gb"])
    if options.before:
        yield row(f"`run france-2030`, against {options.before.name}", year, found["before"]["wall_s"], 1.8)
    yield row("`run europe-2019`, against `run france-2030`", found["europe"], year["wall_s"], 1 / 4)
    both_s = year["wall_s"] + found["without"]["wall_s"]
    yield row("`value france-2030`, against its two runs", found["value"], both_s, 1.4)

    if not options.no_sweep:
        sweep, hours = folder / "sweep.yaml", options.hours or "null"
        sweep.write_text(
            f"base: france-2030\nset: {{series.source: '{options.france}', time.hours: {hours}}}\n"
            f"grid: {{policy.co2_price: {CO2_PRICES.tolist()}}}\n"
        )
        singles = (command("run", *france, "--set", f"policy.co2_price={price}") for price in CO2_PRICES)
        # Half the runs come before the sweep, and half after.
        runs_s = sum(run["wall_s"] for run in islice(singles, len(CO2_PRICES) // 2))
        swept = command("sweep", sweep)
        runs_s += sum(run["wall_s"] for run in singles)
        yield row(f"A sweep of {len(CO2_PRICES)} CO2 prices, against as many runs", swept, runs_s, 1.8)


def median(runs: list[dict[str, Any]]) -> dict[str, Any]:
    return {name: float(np.median([run[name] for run in runs])) for name in ("wall_s", "peak_gb")}


def main() -> None:
    def path(text: str) -> Path:
        return Path(text).resolve()

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("france", type=path)
    parser.add_argument("europe", type=path)
    parser.add_argument("--before", type=path)
    parser.add_argument("--hours", type=int, help="a short window, to try the script")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--no-sweep", action="store_true")
    options, missed = parser.parse_args(), False
    print_header("Case", "Seconds", "Against", "Times faster", "Required", "Peak GB")
    with tempfile.TemporaryDirectory() as folder:
        for case, figure, against, required, peak_gb in rows(options, Path(folder)):
            print_row(case, *(f"{x:.2f}" for x in (figure, against, against / figure, required, peak_gb)))
            missed |= against / figure < required
    sys.exit(missed)


if __name__ == "__main__":
    main()
