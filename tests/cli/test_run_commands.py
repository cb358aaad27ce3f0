"""`run`, `check`, `init` and `export`, as a user types them."""

import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import highspy
import pytest
from pytest import approx

import diflexo
from diflexo.scenario.yaml_output import as_yaml
from tests import tiny

SHORT = ("--set", "time.hours=12", "--set", "time.step=3", "--solver", "highs")


@pytest.fixture
def small(tmp_path):
    """A scenario file and its series: 2 GW, then 4 GW, of coal at 10 €/MWh."""
    scenario = tiny.scenario({"coal": tiny.plant(10, 9, co2_t_per_mwh_fuel=1)}, series={"source": "load.csv"})
    (tmp_path / "small.yaml").write_text(as_yaml(scenario), "utf-8")
    (tmp_path / "load.csv").write_text("time,demand_mw\n2015-01-01T00:00Z,2000\n2015-01-01T01:00Z,4000\n")
    return "small.yaml"


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_json_is_one_object_and_synthetic_data_is_labelled_everywhere(command):
    done = command("run", "france-2030", *SHORT, "--without", "storage", "--json", "--out", "out")
    answer = json.loads(done.out)
    assert done.code == 0 and "Saved in out" in done.err
    assert answer["system_cost_meur"] == diflexo.load("out").system_cost_meur
    assert answer["capacity_gw"]["acaes"] == 0 < answer["capacity_gw"]["nuclear"]
    assert set(answer["certificate"]) == {"gap", "primal_residual", "dual_residual"}
    assert answer["caveats"] == ["synthetic series", "12 hours scaled to a year", "coarse 3-hour steps"]
    assert [name for name, content in contents("out").items() if b"synthetic" not in content] == []


def test_a_second_run_gets_a_folder_of_its_own_and_needs_no_input_file(command, small):
    first = command("run", small)
    assert re.search(r"System cost +262\.800 M€", first.out)
    Path("load.csv").unlink()
    again = json.loads(command("run", "results/tiny", "--set", "policy.co2_price=10", "--json").out)
    assert again["system_cost_meur"] == approx(2 * 262.8)
    assert Path(again["folder"]) == Path("results/tiny-2")
    assert diflexo.load("results/tiny").system_cost_meur == approx(262.8)


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (["--set", "policy.renewable_share=40"], 2, "write 0.4 for 40%"),
        (["--set", "time.hours=3"], 2, "past the end of the series"),
        (["--series", "gappy.csv"], 2, "gappy.csv"),
        (["--series", "nowhere.csv"], 2, "nowhere.csv"),
        (["--solver", "gurobi"], 2, "gurobi"),
        (["--set", "policy.co2_cap_mt=6.28"], 3, "policy.co2_cap_mt cannot be met: the shortfall is 20 Mt"),
    ],
)
def test_a_failed_run_says_why_and_leaves_the_earlier_result_alone(command, small, arguments, code, cause):
    Path("gappy.csv").write_text("time,demand_mw\n" + "".join(f"2015-01-01T0{h}:00Z,2000\n" for h in "01245"))
    Path("out").mkdir()
    Path("out/result.nc").write_text("an earlier diflexo run")
    done = command("run", small, "--json", "--out", "out", *arguments)
    assert (done.code, done.out) == (code, "") and cause in done.err
    assert contents("out") == {"result.nc": b"an earlier diflexo run"}


@pytest.mark.parametrize("limits", ["time_limit: 1e-9", "simplex_iteration_limit: 1, ipm_iteration_limit: 1"])
def test_an_unfinished_solve_writes_nothing(command, limits):
    done = command("run", "france-2030", *SHORT, "--set", f"solver.highs_options={{{limits}}}")
    assert done.code == 3 and "No optimum was found" in done.err
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize(
    ("out", "cause"), [("load.csv/out", "cannot write there"), (".", "would replace this file")]
)
def test_a_bad_folder_is_refused_before_the_solve(command, small, monkeypatch, out, cause):
    monkeypatch.delattr("diflexo.studies.run.solve")
    Path(small).rename("scenario.yaml")
    done = command("run", "scenario.yaml", "--out", out)
    assert done.code == 2 and cause in done.err


def test_init_copies_a_study_that_owns_its_tables(command):
    assert command("init", "mine").code == 0
    table = Path("mine/inputs/generators.csv")
    table.write_text(table.read_text("utf-8").replace("max_gw,63.2,", "max_gw,70,"), "utf-8")
    resolved = json.loads(command("check", "mine", "--json").out)
    assert resolved["technologies"]["nuclear"]["max_gw"] == 70
    assert resolved["policy"]["renewable_share"] == 0.4

    again = command("init", "mine")
    assert again.code == 2 and "nothing was written" in again.err
    assert "max_gw,70," in table.read_text("utf-8")


def test_init_copies_the_tables_of_every_shipped_scenario(command):
    command("init", "mine")
    for file in Path("mine/scenarios").glob("*outlook.yaml"):
        assert diflexo.load_scenario(file).technologies["nuclear"].existing_gw == 63


def test_a_blank_study_runs_and_holds_nothing_french(command):
    assert command("init", "mine", "--blank").code == 0
    text = "".join(path.read_text("utf-8") for path in Path("mine").iterdir())
    assert not re.search(r"(?i)france|french|paris|\bFR\b|RTE\b|nuclear", text)
    study = Path("mine/study.yaml")
    study.write_text(re.sub(r"(?m)^# (?=[a-z_]+:|  )", "", study.read_text("utf-8")), "utf-8")
    done = json.loads(command("run", "mine", "--json").out)
    assert "synthetic series" in done["caveats"]
    assert float(diflexo.load(done["folder"]).data.reserve_need_gw.sum()) > 0


def test_check_prints_a_scenario_that_loads(command, small):
    done = command("check", small, "--set", "policy.co2_price=7")
    assert "is valid: 2 steps" in done.err
    Path("resolved.yaml").write_text(done.out, "utf-8")
    assert diflexo.load_scenario("resolved.yaml").policy.co2_price == 7
    assert command("check", small, "--set", "time.start=2").code == 2


def test_an_exported_programme_has_the_same_optimum(command):
    assert command("export", "france-2030", "model.mps", *SHORT[:4]).code == 0
    assert "* synthetic series" in Path("model.mps").read_text() and len(contents(".")) == 1
    highs = highspy.Highs()
    highs.readModel("model.mps")
    highs.run()
    result = diflexo.run("france-2030", overrides=SHORT[1:4:2], solver="highs")
    assert highs.getObjectiveValue() / 1000 == approx(result.system_cost_meur)
    assert command("export", "france-2030", "model.txt").code == 2


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_a_long_solve_shows_progress_and_stops_on_ctrl_c(tmp_path):
    arguments = ["run", "france-2030", "--set", "time.hours=672", "--solver", "highs"]
    # A shell that runs the tests in the background makes its children ignore the signal.
    start = "import signal as s, diflexo.cli as c; s.signal(s.SIGINT, s.default_int_handler); c.main()"
    with subprocess.Popen(
        [sys.executable, "-c", start, *arguments], cwd=tmp_path, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            assert any(re.match(r"france-2030: +\d+ s, ", line) for line in process.stderr)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130
            rest = process.stderr.read()
        finally:
            process.kill()
    assert rest.endswith("Interrupted.\n") and "Traceback" not in rest
    assert list(tmp_path.iterdir()) == []
