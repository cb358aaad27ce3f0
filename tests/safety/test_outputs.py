"""A command writes only what is its own, only where it was told, and says what it replaces."""

import json
import shutil
from pathlib import Path

import pytest

import diflexo
from diflexo.files.outputs import Output

FORMAT_1 = Path(__file__).parents[1] / "compatibility/format-1"
COMMANDS = {
    "run": "run study/island.yaml",
    "value": "value study/island.yaml",
    "sweep": "sweep study/sweep.yaml --workers 1",
    "stress": "stress run --series study/cloudy.csv",
    "pathway": "pathway study/pathway.yaml",
    "arbitrage": "arbitrage study/prices.csv",
    "accounts": "accounts run",
    "merchant": "merchant run",
    "reproduce": "reproduce belderbos",
    "plot": "plot run price-duration",
}


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("run", "result.nc"),
        ("value", "with/costs.csv"),
        ("sweep", "sensitivity.csv"),
        ("sweep", "sweep.txt"),
        ("stress", "stress.csv"),
        ("pathway", "pathway.txt"),
        ("arbitrage", "arbitrage_duration_curve.csv"),
        ("accounts", "accounts_parties.csv"),
        ("merchant", "merchant_storage.csv"),
        ("reproduce", "belderbos.csv"),
        ("plot", "price-duration.svg"),
    ],
)
def test_a_users_file_is_refused_before_solving(command, here, monkeypatch, name, file):
    if name != "merchant":
        monkeypatch.setattr("diflexo.solve.highs.load", lambda *_: pytest.fail("it solved"))
        monkeypatch.setattr("diflexo.merchant.api.run_methods", lambda *_: pytest.fail("it solved"))
    (here / "out" / file).parent.mkdir(parents=True)
    (here / "out" / file).write_text("mine")
    done = command(*COMMANDS[name].split(), "--out", "out")
    assert done.code == 2 and f"{Path(file)}: saving would replace this file" in done.err
    assert contents(here / "out") == {file: b"mine"}


def test_a_file_added_to_a_result_is_the_users_too(command, here):
    (here / "sweep/sensitivity.csv").write_text("mine")
    before = contents(here / "sweep")
    assert command(*COMMANDS["sweep"].split(), "--out", "sweep").code == 2
    assert contents(here / "sweep") == before


def test_a_table_that_nobody_listed_is_guarded_and_cleared(tmp_path):
    def save(*names):
        with Output("new", "new.nc").write(tmp_path) as staging:
            for name in names:
                (staging / name).write_text("ours")

    (tmp_path / "zones.csv").write_text("mine")
    with pytest.raises(diflexo.InputError, match=r"zones\.csv: saving would replace"):
        save("new.nc", "zones.csv")
    assert contents(tmp_path) == {"zones.csv": b"mine"}
    save("new.nc", "links.csv")
    save("new.nc")
    assert set(contents(tmp_path)) == {"zones.csv", "new.nc", ".diflexo-new.json"}


def test_it_says_which_study_it_replaces(command, here):
    done = command("run", "study/island.yaml", "--set", "name=other", "--out", "run")
    assert "Warning: Replaced the earlier result in run: island, with a system cost of" in done.err
    assert not (here / "run/kept").exists()
    assert (
        "Replaced the earlier result in sweep: sweep: 2 points"
        in command("sweep", "study/sweep.yaml", "--out", "sweep", "--workers", 1).err
    )


def test_an_edited_scenario_is_neither_ignored_nor_lost(command, here):
    file = here / "run/scenario.yaml"
    file.write_text(edited := file.read_text("utf-8").replace("co2_price: 30", "co2_price: 90"), "utf-8")
    done = command("run", "run", "--out", "run")
    assert done.code == 2 and "scenario.yaml was edited" in done.err and file.read_text("utf-8") == edited
    assert diflexo.run("run/result.nc").scenario.policy.co2_price == 30
    assert diflexo.run("run/scenario.yaml", out="run").scenario.policy.co2_price == 90


def test_an_edited_file_is_kept(command, here):
    for number in (1, 2):
        (here / "run/totals.csv").write_text(f"edit {number}")
        done = command(*COMMANDS["run"].split(), "--out", "run")
        assert done.code == 0 and f"moved totals.csv to {Path('run/kept', str(number))}" in done.err
    assert contents(here / "run/kept") == {"1/totals.csv": b"edit 1", "2/totals.csv": b"edit 2"}


@pytest.mark.parametrize("record", [None, b"{", b'{"files": 3}'])
def test_a_result_with_no_record_is_replaced_and_kept(stored, tmp_path, record):
    folder = shutil.copytree(FORMAT_1 / "run", tmp_path / "old")
    (folder / "costs.csv").write_text("perhaps edited")
    before = contents(folder)
    if record:
        (folder / ".diflexo-run.json").write_bytes(record)
    diflexo.load(stored / "run").save(folder)
    assert contents(folder / "kept/1") == before


def test_a_named_file_is_replaced_aloud_unless_it_is_part_of_a_result(command, here):
    export = ("export", "run", "--iamc", "--year", 2030)
    assert "Replaced" not in command(*export, "a.csv").err
    assert "Replaced the earlier a.csv" in command(*export, "a.csv").err
    before = contents(here / "run")
    assert "part of a stored result" in command(*export, "run/totals.csv").err
    assert command("data", "convert", "study/prices.csv", "run/result.nc").code == 2
    assert contents(here / "run") == before


@pytest.mark.parametrize(
    ("link", "line"),
    [
        ("value/with", "value value --out value"),
        ("run/figures", "plot run"),
        ("sweep/solves", "sweep study/sweep.yaml --out sweep"),
    ],
)
def test_a_link_in_a_result_leads_no_write_outside(command, here, link, line):
    outside = (here / link).rename(here / "outside") if (here / link).exists() else here / "outside"
    outside.mkdir(exist_ok=True)
    (here / link).symlink_to(outside)
    before = contents(outside)
    done = command(*line.split())
    assert done.code == 2 and "this is a link" in done.err and contents(outside) == before


def test_a_record_cannot_name_a_file_outside_its_folder(command, here):
    record = json.loads((here / "run/.diflexo-run.json").read_text())
    record["files"]["../copy.csv"] = record["files"]["totals.csv"]
    (here / "run/.diflexo-run.json").write_text(json.dumps(record))
    shutil.copy(here / "run/totals.csv", here / "copy.csv")
    assert command(*COMMANDS["run"].split(), "--out", "run").code == 0 and (here / "copy.csv").exists()


def test_neither_a_scenario_nor_its_result_makes_highs_write(command, here):
    (here / "notes.txt").write_text("mine")
    options = (
        "write_solution_to_file: true, solution_file: notes.txt, log_file: log.txt, log_to_console: true"
    )
    first = ("run", "study/island.yaml", "--set", f"solver.highs_options={{{options}}}", "--out", "first")
    for line in (first, ("run", "first", "--out", "second")):
        assert "ignoring write_solution_to_file" in " ".join(
            json.loads(command(*line, "--json").out)["warnings"]
        )
        assert (here / "notes.txt").read_text() == "mine" and not (here / "log.txt").exists()


@pytest.mark.parametrize(
    "name", ["% of cost", "a/b", "e\u0301", "x" * 300, "status"], ids=lambda name: name[:9]
)
def test_a_factor_that_cannot_be_saved_is_refused_at_once(here, name):
    file = {
        "base": here / "study/island.yaml",
        "factors": {name: ["policy.co2_price"]},
        "grid": {name: [1, 2]},
    }
    with pytest.raises(diflexo.InputError, match=r"names a dimension|use this name"):
        diflexo.sweep(file, out=here / "out")
    assert not (here / "out").exists()
