"""What commands print, and how they end."""

import json
import logging
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import diflexo
from diflexo.cli import PANELS
from scripts.manual_reference import commands

CONTROL = re.compile("[\x00-\x08\x0b-\x1f\u202e]")
ESCAPES = r"""
extends: study/island.yaml
name: "a\e[2J\e]0;title\a\u202Eb\nsecond 2030"
technologies:
  "t\e[31m\x01red": {kind: renewable, profile: solar, annuity_eur_per_kw_year: 6, min_gw: 5, max_gw: 6}
"""


def test_control_characters_stay_text(command, here):
    Path("esc.yaml").write_text(ESCAPES)
    lines = ("run esc.yaml --out out", "run run --out out", "run esc.yaml --out out", "accounts out")
    lines += ("check esc.yaml", "check esc.yaml --without none", "export out out/iamc.csv --iamc")
    shown = [done.out + done.err for done in (command(*line.split()) for line in lines)]
    files = [path.read_text("utf-8") for path in Path("out").glob("[!.]*") if path.suffix != ".nc"]
    assert [text for text in shown + files if CONTROL.search(text)] == []
    assert r"t\x1b[31m\x01red" in shown[0] and r"t\x1b[31m\x01red" in Path("out/iamc.csv").read_text("utf-8")


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_a_region_named_like_an_empty_cell_still_loads(command, here, name):
    assert "written 'NA_'" in command("export", "run", name, "--iamc", "--region", "NA", "--year", 2030).err
    assert set((pd.read_csv if name == "a.csv" else pd.read_excel)(name)["Region"]) == {"NA_"}


@pytest.mark.parametrize(
    "line",
    [
        "run study/island.yaml",
        "check study/island.yaml",
        "stress run --series study/day.csv --cache cache",
        "sweep study/sweep.yaml --dry-run",
        "pathway study/pathway.yaml --cache cache",
        "arbitrage study/prices.csv",
        "data inspect study/prices.csv",
    ],
)
def test_a_readers_warning_reaches_the_json_and_shows_once(command, here, monkeypatch, line):
    read = Path.open

    def warn_twice(path, *arguments, **options):
        if path.name in ("day.csv", "prices.csv") and path.parent.name == "study":
            for _ in range(2):
                logging.getLogger("diflexo").warning("This file is odd.")
        return read(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", warn_twice)
    done = command(*line.split(), "--json")
    assert (
        json.loads(done.out)["warnings"].count("This file is odd.")
        == 1
        == done.err.count("This file is odd.")
    )


@pytest.mark.parametrize("name", ["run", "value"])
def test_a_results_warning_shows_once(command, here, name):
    done = command(name, "study/island.yaml", "--set", "demand.lost_load_eur_per_mwh=20", "--out", "out")
    shown = [line for line in (done.out + done.err).splitlines() if line.startswith("Warning: ")]
    warnings = diflexo.load("out").warnings
    assert warnings and sorted(shown) == sorted(f"Warning: {text}" for text in warnings)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_under_standard_output_is_a_clear_error():
    with Path("/dev/full").open("w") as full:
        line = [sys.executable, "-m", "diflexo", "plants", "--json"]
        done = subprocess.run(line, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr == "Error: standard output: cannot write there: No space left on device\n"


STOPPED = """
import atexit, sys
import numpy as np, scipy.sparse
atexit.register(lambda: print("running" if highs.is_running() else "ended"))  # Called last
from diflexo.solve import highs
from types import SimpleNamespace as Plain

size, draw = 1500, np.random.default_rng(0)
matrix = scipy.sparse.random(size, size, 0.01, "csc", random_state=draw)
ones = np.ones(size)
bounds = {"lower": 0 * ones, "upper": ones, "row_lower": -ones, "row_upper": ones}
program = Plain(matrix=matrix, offset=0, cost=-ones, **bounds)

def stop(*state):
    raise KeyboardInterrupt

try:
    highs.solve_with_highs(program, highs.HIPO, Plain(update=stop))
except KeyboardInterrupt:
    sys.exit(3)
"""


def test_python_never_shuts_down_under_a_running_highs():
    done = subprocess.run([sys.executable, "-c", STOPPED], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (3, "ended\n", "")


def test_the_help_shows_no_python_types_and_every_command_has_a_group(command):
    paths = [path.split()[1:] for path, _ in commands()]
    assert {words[0] for words in paths} == {name for names in PANELS.values() for name in names}
    for words in ([], ["data"], ["value"], ["data", "inspect"]):
        shown = command(*words, "--help").out
        assert "--help" in shown and "<bool>" not in shown
    assert re.search(".*".join(PANELS), command("--help").out, re.DOTALL)
