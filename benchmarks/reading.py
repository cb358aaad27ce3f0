"""Time the reading of ten years of quarter-hours in several layouts, and the refusal of oversized files.

python benchmarks/reading.py
"""

import gzip
import json
import logging
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from diflexo import InputError, convert_series

TARGET_S = 5
REFUSAL_TARGET_S = 3


def write_series(folder: Path) -> tuple[list[Path], int]:
    local = pd.date_range("2015-01-01", "2025-01-01", freq="15min", tz="Europe/Paris")
    iso = pd.Series(np.datetime_as_string(local.tz_convert(None).to_numpy()[:-1], "s")) + "Z"
    wall = pd.Series(np.datetime_as_string(local.tz_localize(None).to_numpy(), "m"))
    day, clock = wall.str[8:10] + "/" + wall.str[5:7] + "/" + wall.str[:4], wall.str[11:]
    stamp = (day + " " + clock).to_numpy()
    random = np.random.default_rng(0)
    price = random.normal(60, 40, len(iso)).round(2)
    system = {
        "time": iso,
        "demand_mw": random.uniform(50e3, 60e3, len(iso)).round(1),
        "wind_cf": random.random(len(iso)).round(4),
        "solar_cf": random.random(len(iso)).round(4),
    }
    export = {"MTU (CET/CEST)": stamp[:-1] + " - " + stamp[1:], "Area": "BZN|FR", "Price (EUR/MWh)": price}
    french = pd.DataFrame({"Date": day[:-1], "Heure": clock[:-1], "Prix (€/MWh)": price})[::-1]
    pd.DataFrame({"time": iso, "price_eur_per_mwh": price}).to_csv(folder / "plain prices", index=False)
    pd.DataFrame(export).to_csv(folder / "ENTSO-E export", index=False)
    french.to_csv(folder / "French, newest first", index=False, sep=";", decimal=",", encoding="utf-16")
    pd.DataFrame(system).to_csv(folder / "plain system", index=False)
    return sorted(folder.iterdir()), len(iso)


def write_oversized(folder: Path) -> list[Path]:
    with (folder / "1 GB file").open("wb") as file:
        file.truncate(10**9)
    archive = zipfile.ZipFile(folder / "zip of 200 MB", "w", zipfile.ZIP_DEFLATED)
    with archive, archive.open("prices.csv", "w") as member:
        for _ in range(200):
            member.write(b"0" * 10**6)
    with zipfile.ZipFile(folder / "xlsx, one wide row", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("xl/worksheets/sheet1.xml", "<row>" + "<c/>" * 30_000_000 + "</row>")
    (folder / "gzipped XML, as wide").write_bytes(gzip.compress(b"<A_MarketDocument>" + b"<a/>" * 30_000_000))
    (folder / "JSON of 30,000 keys").write_text(json.dumps([{f"k{n}": 1} for n in range(30_000)]))
    names = (
        "1 GB file",
        "zip of 200 MB",
        "xlsx, one wide row",
        "gzipped XML, as wide",
        "JSON of 30,000 keys",
    )
    return [folder / name for name in names]


def main() -> None:
    logging.disable(logging.WARNING)
    missed = []
    with tempfile.TemporaryDirectory() as name:
        files, steps = write_series(Path(name))
        for path in [*files, *write_oversized(Path(name))]:
            started = time.perf_counter()
            try:
                rows = len(convert_series(path))
            except InputError:
                rows = 0
            seconds = time.perf_counter() - started
            print(f"{path.name:24}{seconds:6.2f} s  {f'{rows:,} rows' if rows else 'refused'}", flush=True)
            expected_rows, target_s = (steps, TARGET_S) if path in files else (0, REFUSAL_TARGET_S)
            if rows != expected_rows or seconds > target_s:
                missed.append(path.name)
    sys.exit(f"Missed: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
