"""Time and size of whole-year reports: python benchmarks/report.py [DIR...]

Each DIR is a stored run or valuation. With none, it first values storage in france-2030-outlook.
Writing is a fresh command, imports included. Opening lasts from Chromium's request for the file until the
hours are drawn. Exits 1 if a target is missed.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

import diflexo

MAX_OPENING_SECONDS, MAX_MB = 3, 10


def writing_seconds(folder: Path, page: Path) -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "diflexo", "report", folder, "--out", page]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def opening_seconds(browser: Browser, page: Path) -> tuple[float, float, float]:
    """Until the page is loaded; until its hours are drawn; and the processor's time in its main thread."""
    tab = browser.new_page(offline=True)
    tab.set_default_timeout(300_000)
    tools = tab.context.new_cdp_session(tab)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})
    started = time.perf_counter()
    tab.goto(page.as_uri())
    loaded = time.perf_counter() - started
    tab.wait_for_selector("#hours-panels[data-view]")
    seconds = time.perf_counter() - started
    metrics = {metric["name"]: metric["value"] for metric in tools.send("Performance.getMetrics")["metrics"]}
    tab.close()
    return loaded, seconds, metrics["TaskDuration"]


def main(scratch: Path, browser: Browser) -> None:
    folders = [Path(name) for name in sys.argv[1:]]
    if not folders:
        diflexo.value("france-2030-outlook", out=scratch / "value")
        folders = [scratch / "value", scratch / "value/with"]
    print("| Result | Zones | Writing, s | MB | Loaded, s | Hours drawn, s | Processor, s |")
    print("|---" * 7 + "|")
    missed = []
    for number, folder in enumerate(folders):
        result, page = diflexo.load(folder), scratch / f"{number}.html"
        run = getattr(result, "with_result", result)
        if run.data.sizes["time"] < 8760:
            sys.exit(f"{folder} is not a whole hourly year.")
        writing = writing_seconds(folder, page)
        megabytes, (loaded, opening, processor) = page.stat().st_size / 1e6, opening_seconds(browser, page)
        figures = " | ".join(f"{figure:.1f}" for figure in (writing, megabytes, loaded, opening, processor))
        print(f"| {folder.name} | {len(run.zones)} | {figures} |", flush=True)
        if opening > MAX_OPENING_SECONDS or megabytes > MAX_MB:
            missed.append(folder.name)
    if missed:
        sys.exit(f"Over {MAX_OPENING_SECONDS} s or {MAX_MB} MB: {', '.join(missed)}.")


if __name__ == "__main__":
    path = shutil.which(os.environ.get("DIFLEXO_TEST_BROWSER", "chromium"))
    if path is None:
        sys.exit("Put chromium on the PATH, or name a browser in DIFLEXO_TEST_BROWSER.")
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic"]
        main(Path(name), playwright.chromium.launch(executable_path=path, args=flags))
