"""Run Python in a fresh process, and measure it from outside."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil


def watch(*arguments: object, checkout: Path | None = None) -> dict[str, Any]:
    """The last line of output, the wall and processor times, and the peak memory of the main process."""
    # An installed package has its bytecode.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    if checkout:
        environment["PYTHONPATH"] = str(checkout)
    with tempfile.TemporaryFile("w+") as output:
        started, before, peak = time.perf_counter(), os.times(), 0
        line = [sys.executable, *map(str, arguments)]
        process = psutil.Popen(line, stdout=output, stderr=subprocess.STDOUT, env=environment, cwd=checkout)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        wall_s, cpu_s = time.perf_counter() - started, sum(os.times()[2:4]) - sum(before[2:4])
        output.seek(0)
        lines = output.read().splitlines()
    if process.returncode:
        raise RuntimeError("\n".join(lines[-5:]))
    return {"last_line": lines[-1], "wall_s": wall_s, "process_cpu_s": cpu_s, "peak_gb": peak / 1e9}


def measure(*arguments: object) -> dict[str, Any]:
    """As `watch`, with the JSON object on the script's last line of output."""
    found = watch(*arguments)
    return {**json.loads(found.pop("last_line")), **found}


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print("|---" * len(names) + "|")
