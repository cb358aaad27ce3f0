"""A whole year in diflexo and in PyPSA, on each of HiGHS's methods: python benchmarks/peer.py

Each run is a fresh process that reads the series, builds, solves and extracts the prices.
"""

import argparse
import json
import os
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from peer_case import with_diflexo, with_pypsa
from processes import measure, print_header, print_row

HIGHS_METHODS = {
    "HiPO": {"solver": "hipo", "run_crossover": "off"},
    "HiPO, no presolve": {"solver": "hipo", "run_crossover": "off", "presolve": "off"},
    "IPX": {"solver": "ipx", "run_crossover": "off"},
    "simplex": {"solver": "simplex"},
}


def run_one(name: str, file: str, threads: int) -> None:
    table = pd.read_csv(file, index_col=0, parse_dates=True)
    if name in HIGHS_METHODS:
        found = with_pypsa(table, {**HIGHS_METHODS[name], "threads": threads, "time_limit": 60})
    else:
        found = with_diflexo(table, {"threads": threads})
    print(json.dumps(found))


def compare(series: str, threads: int) -> None:
    from diflexo.studies.inputs import resolve

    print(f"Series: {Path(series).name}. Threads: {threads}.")
    print_header("Model", "Seconds", "Peak GB", "M€ a year", "CO2, €/t", "Worst price gap, €/MWh")
    with tempfile.TemporaryDirectory() as folder:
        file, prices = Path(folder) / "year.csv", None
        table = resolve("france-2030", series)[1].home.table
        table.to_csv(file)
        with_diflexo(table[:24], {"name": "banded"})  # Fills the cache of compiled kernels.
        for name in ("diflexo", *HIGHS_METHODS):
            label = f"PyPSA, {name}" if name in HIGHS_METHODS else name
            try:
                run = measure(__file__, "--one", name, "--series", file, "--threads", threads)
            except RuntimeError as error:
                print_row(label, str(error).splitlines()[-1], "", "", "", "")
                continue
            prices = prices or run["price_eur_per_mwh"]
            gap = abs(np.subtract(prices, run["price_eur_per_mwh"])).max()
            figures = f"{run['cost_meur']:,.3f}", f"{run['co2_eur_per_t']:.2f}", f"{gap:.0e}"
            print_row(label, f"{run['wall_s']:.1f}", f"{run['peak_gb']:.2f}", *figures)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", default="synthetic")
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    parser.add_argument("--one", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        run_one(options.one, options.series, options.threads)
    else:
        compare(options.series, options.threads)
