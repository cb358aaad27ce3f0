"""Eight zones against one: python benchmarks/europe.py DIR, where DIR holds the files ZONE-2019.csv.

Each run is the whole `diflexo run` command on an hourly year, in a fresh process. It fails if europe-2019
is not solved by the banded solver, passes 4 GB, or takes more than four times as long as france-2030.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from processes import measure, print_header, print_row

import diflexo

MAX_RATIO, MAX_GB = 4, 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("series")
    commands = {"france-2030": [], "europe-2019": ["--series", parser.parse_args().series]}
    script, runs = Path(__file__).with_name("timed_run.py"), {}
    with tempfile.TemporaryDirectory() as folder:
        # The solver's first use compiles it, which is no part of either run.
        measure(
            script, "france-2030", "--set", "time.hours=48", "--solver", "banded", "--out", f"{folder}/first"
        )
        print_header("Scenario", "Seconds", "GB", "Solver", "Gap")
        for name, options in commands.items():
            run = runs[name] = measure(script, name, *options, "--out", f"{folder}/{name}")
            result = diflexo.load(f"{folder}/{name}")
            run["solver"], gap = result.data.attrs["solver"], result.certificate["gap"]
            print_row(name, f"{run['wall_s']:.1f}", f"{run['peak_gb']:.2f}", run["solver"], f"{gap:.0e}")
    europe = runs["europe-2019"]
    ratio = europe["wall_s"] / runs["france-2030"]["wall_s"]
    print(f"\neurope-2019 takes {ratio:.1f} times as long.")
    if ratio > MAX_RATIO or europe["peak_gb"] > MAX_GB or europe["solver"] != "banded":
        sys.exit(f"The target is the banded solver, {MAX_RATIO} times and {MAX_GB} GB.")


if __name__ == "__main__":
    main()
