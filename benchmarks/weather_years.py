"""france-2030 in one weather year, and in eight as one plan: time, memory and the value of storage.

python benchmarks/weather_years.py FOLDER, where FOLDER holds france-2012.csv to france-2019.csv.
It fails if the eight take over 14 times the processor time of one, or over 12 GB.
"""

import json
import sys
import time
from pathlib import Path

from processes import measure, print_header, print_row

YEARS = range(2012, 2020)
MOST_TIMES, MOST_GB = 14, 12


def solve(folder: Path, years: list[int], without: list[str]) -> dict[str, object]:
    import diflexo

    sources = {str(year): {"source": str(folder / f"france-{year}.csv")} for year in years}
    options = {"overrides": {"weather_years": sources, "solver.threads": 1}, "progress": False}
    diflexo.run("france-2030", overrides={"time.hours": 168}, progress=False)  # Compiles the solver.
    started = time.process_time()
    result = diflexo.run("france-2030", without=without, **options)
    return {
        "cpu_s": time.process_time() - started,
        "cost_meur": result.system_cost_meur,
        "storage_gw": float(result.data.new_gw[result.data.kind == "storage"].sum()),
        "error": max(result.certificate.values()),
        "solver": f"{result.data.attrs['solver']}, {result.data.attrs['solver_iterations']} iterations",
    }


def main(folder: str) -> None:
    print_header("Years", "Storage", "Cost M€", "New storage GW", "Certificate", "Solver", "CPU s", "Peak GB")
    runs = {}
    for years in ("2015", ",".join(map(str, YEARS))):
        for case in ("with", "without"):
            run = runs[len(years.split(",")), case] = measure(__file__, folder, years, case)
            figures = f"{run['cost_meur']:,.1f}", f"{run['storage_gw']:.2f}", f"{run['error']:.0e}"
            print_row(years, case, *figures, run["solver"], f"{run['cpu_s']:.0f}", f"{run['peak_gb']:.1f}")
    for count in (1, len(YEARS)):
        value = runs[count, "without"]["cost_meur"] - runs[count, "with"]["cost_meur"]
        print(f"\nValue of storage in {count} of the years: {value:,.1f} M€ a year")
    one, eight = runs[1, "with"], runs[len(YEARS), "with"]
    print(f"\nEight years take {eight['cpu_s'] / one['cpu_s']:.1f} times as long as one.")
    if eight["cpu_s"] > MOST_TIMES * one["cpu_s"] or eight["peak_gb"] > MOST_GB:
        sys.exit(f"That is over {MOST_TIMES} times, or over {MOST_GB} GB.")


if __name__ == "__main__":
    if len(sys.argv) == 2:
        main(sys.argv[1])
    elif len(sys.argv) == 4:
        without = ["storage"] if sys.argv[3] == "without" else []
        print(json.dumps(solve(Path(sys.argv[1]), list(map(int, sys.argv[2].split(","))), without)))
    else:
        sys.exit(__doc__)
