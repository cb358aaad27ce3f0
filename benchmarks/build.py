"""Time and memory to build and compile france-2030, against its hours: python benchmarks/build.py

Each size runs in a fresh process, on the synthetic year. Exits 1 if a target is missed.
"""

import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor

import psutil
from processes import print_header, print_row

from diflexo.model.problem import build_problem
from diflexo.studies.inputs import resolve

HOURS = (1095, 2190, 4380, 8760)
MAX_SECONDS, MAX_MB = 30, 3000
# How much more each hour may cost in the whole year than in a quarter of it.
MAX_GROWTH = 1.5


def measure(hours: int) -> dict[str, float]:
    inputs = resolve("france-2030", overrides={"time.hours": hours})
    process, done = psutil.Process(), threading.Event()
    samples = [process.memory_info().rss]

    def sample() -> None:
        while not done.wait(0.002):
            samples.append(process.memory_info().rss)

    threading.Thread(target=sample, daemon=True).start()
    started = time.perf_counter()
    matrix = build_problem(*inputs).compiled.program.matrix
    seconds = time.perf_counter() - started
    done.set()
    peak = max(*samples, process.memory_info().rss)
    return {
        "rows": matrix.shape[0],
        "columns": matrix.shape[1],
        "nonzeros": matrix.nnz,
        "seconds": seconds,
        "peak_mb": peak / 1e6,
        "added_mb": (peak - samples[0]) / 1e6,
    }


def main() -> None:
    print_header("Hours", "Rows", "Columns", "Coefficients", "Seconds", "Peak MB", "Of which the build")
    runs = {}
    with ProcessPoolExecutor(max_workers=1, max_tasks_per_child=1) as pool:
        for hours, run in zip(HOURS, pool.map(measure, HOURS), strict=True):
            runs[hours] = run
            cells = [f"{value:,.{2 if name == 'seconds' else 0}f}" for name, value in run.items()]
            print_row(f"{hours:,}", *cells)
    year, quarter = runs[8760], runs[2190]
    if year["seconds"] > MAX_SECONDS or year["peak_mb"] > MAX_MB:
        sys.exit(f"The year takes more than {MAX_SECONDS} s or {MAX_MB} MB.")
    if any(year[name] > MAX_GROWTH * 4 * quarter[name] for name in ("seconds", "added_mb")):
        sys.exit("Time or memory grows faster than the hours.")


if __name__ == "__main__":
    main()
