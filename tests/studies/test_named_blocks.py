"""A block that a scenario names: in every study, and never without the user's word."""

import hashlib
import json
from pathlib import Path

import pytest
import yaml
from pytest import approx

import diflexo
from diflexo import InputError
from tests import tiny
from tests.tiny import YEAR

IMPORTS = """\
from pathlib import Path

import diflexo

Path(__file__).with_name("ran").touch()


def add(model, ledger, scenario, price, line="line"):
    clock, zone = ledger.clock, ledger.zones[line.rpartition(".")[0] or ledger.zone]
    model.imported = clock.variable()
    imported = model.imported[clock.t]
    model.limit = clock.every_step(imported <= diflexo.capacity_of(model, ledger, scenario, line))
    zone.energy.post(line, imported)
    ledger.cost("purchases").post(line, price * clock.yearly(imported))
    ledger.hourly("bought_gw").post(line, imported)
    ledger.yearly("bought_twh").post(line, clock.yearly(imported) / 1000)
"""
# Each GW of the line saves 30 €/MWh while it is used, so the first pays for itself and the second does not.
LINE = {"kind": "other", "annuity_eur_per_kw_year": 20 * YEAR, "life_years": 40}
SYSTEM = {"gas": tiny.plant(50, 5), "line": LINE}
BLOCKS = {"imports": {"code": "imports.py", "options": {"price": 20}}}
WITH, WITHOUT = (20 + 20 + 25) * YEAR, 75 * YEAR
QUIET = {"trust_code": True, "progress": False}


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = Path("study")
    folder.mkdir()
    (folder / "imports.py").write_text(IMPORTS)
    tiny.series([1, 2]).to_csv(folder / "load.csv")
    scenario = tiny.scenario(SYSTEM, own_blocks=BLOCKS, series={"source": "load.csv", "timezone": "UTC"})
    (folder / "s.yaml").write_text(yaml.safe_dump(scenario))
    (folder / "sweep.yaml").write_text("base: s.yaml\ngrid:\n  own_blocks.imports.options.price: [20, 10]")
    (folder / "path.yaml").write_text(
        "horizons:\n  2030: s.yaml\n  2040: {base: s.yaml, set: {demand.scale: 0.5}}"
    )


def edit(old, new):
    Path("study/imports.py").write_text(IMPORTS.replace(old, new))


def test_it_runs_from_the_command_line_and_reaches_the_tables(command, caplog):
    done = command("run", "study/s.yaml", "--trust-code", "--out", "plan", "--json")
    assert json.loads(done.out)["system_cost_meur"] == approx(WITH)
    result = diflexo.load("plan")
    line = result.tables()["technologies"].loc["line"]
    assert (line["kind"], line["new_gw"], line["bought_twh"]) == ("other", approx(1), approx(YEAR))
    assert result.tables()["operation"]["line_bought_gw"].tolist() == approx([1, 1])
    digest = hashlib.sha256(Path("study/imports.py").read_bytes()).hexdigest()
    assert json.loads(result.data.attrs["own_blocks_sha256"]) == {"imports": digest}

    Path("study/ran").unlink()
    for name, *more in (["run"], ["check"], ["value"], ["stress", "--series", "study/load.csv"]):
        refused = command(name, "plan", *more, *(["--without", "line"] if name == "value" else []))
        assert refused.code == 2 and "--trust-code" in refused.err and "imports.py" in refused.err
    assert command("accounts", "plan").code == 0
    assert not Path("study/ran").exists()

    edit("price * clock", "2 * price * clock")
    assert "is not the code that made this result" in command("run", "plan", "--trust-code").err


@pytest.mark.parametrize(
    "arguments",
    [
        ("run", "study/s.yaml"),
        ("export", "study/s.yaml", "s.mps"),
        ("sweep", "study/sweep.yaml", "--dry-run"),
        ("pathway", "study/path.yaml"),
        ("alternatives", "study/s.yaml", "--of", "line"),
        ("reproduce", "study/s.yaml", "--observed", "study/load.csv"),
    ],
)
def test_no_command_runs_code_that_was_not_trusted(command, arguments):
    assert command(*arguments).code == 2
    assert not Path("study/ran").exists()


@pytest.mark.parametrize("without", ["imports", "line"])
def test_the_block_or_its_capacity_can_be_banned_and_valued(without):
    valuation = diflexo.value("study/s.yaml", without=without, **QUIET)
    assert (valuation.value_meur, valuation.warnings) == (approx(WITHOUT - WITH), [])
    assert valuation.surplus_change_meur["consumers"] == approx(WITHOUT - WITH)


def test_a_banned_block_needs_no_trust():
    assert diflexo.run("study/s.yaml", without="imports").system_cost_meur == approx(WITHOUT)
    assert not Path("study/ran").exists()


def test_workers_get_the_code_and_an_edit_outdates_their_solves():
    def swept(**options):
        return diflexo.sweep("study/sweep.yaml", out="swept", **QUIET, **options).data

    assert swept(workers=2).system_cost_meur.values / YEAR == approx([65, 55])
    assert swept(dry_run=True).attrs["solves_needed"] == 0
    edit("price * clock", "0.5 * price * clock")
    assert swept(dry_run=True).attrs["solves_needed"] == 2


def test_a_stress_test_keeps_its_capacity_and_a_pathway_carries_it():
    plan = diflexo.run("study/s.yaml", **QUIET)
    test = diflexo.stress_test(plan, {"cold": tiny.series([2, 2])}, workers=1, **QUIET)
    assert test.data.system_cost_meur.item() == approx((20 + 20 + 50) * YEAR)
    path = diflexo.pathway("study/path.yaml", **QUIET).data.sel(year=2040)
    assert float(path.annuities_owed_meur) == approx(20 * YEAR)
    assert float(path.system_cost_meur) == approx((20 + 0.75 * 20) * YEAR)


def test_it_may_operate_a_technology_of_another_zone():
    block = {"code": "study/imports.py", "options": {"price": 20, "line": "DE.line"}}
    zones = {"DE": {"technologies": SYSTEM}}
    scenario = tiny.scenario({"gas": SYSTEM["gas"]}, zones=zones, own_blocks={"imports": block})
    result = diflexo.run(scenario, series=dict.fromkeys(("home", "DE"), tiny.series([1, 2])), **QUIET)
    assert (result.system_cost_meur, result.capacity_gw["DE.line"]) == approx((WITH + WITHOUT, 1))


@pytest.mark.parametrize(
    ("old", "new", "override", "message"),
    [
        ("", "", "own_blocks.imports.code=nowhere.py", "own_blocks.imports.code: there is no file"),
        ("", "", "own_blocks.imports.code=study/s.yaml", "ends in .py"),
        ("", "", "own_blocks.imports.function=ad", "no function 'ad'. Did you mean 'add'"),
        ("", "", "own_blocks.imports.options.prize=1", "own_blocks.imports.options: .*'prize'"),
        ("", "", "own_blocks.imports.options.line=lime", "line 12: the scenario has no technology 'lime'"),
        ("", "", "own_blocks=null", "technologies.line: its kind is other, but no block asks for it"),
        ("price * clock", "prize * clock", (), "imports.py, line 14: NameError"),
        ("def add(", "def add((", (), r"imports.py, line \d+: SyntaxError"),
    ],
)
def test_a_fault_names_its_place(old, new, override, message):
    edit(old, new)
    with pytest.raises(InputError, match=message):
        diflexo.run("study/s.yaml", overrides=override, **QUIET)


def test_a_capacity_that_only_the_block_knows_cannot_be_carried():
    edit('ledger.cost("purchases").post(line', 'ledger.cost("investment").post("secret"')
    with pytest.raises(InputError, match="a pathway cannot keep what a block builds of 'secret'"):
        diflexo.pathway("study/path.yaml", **QUIET)
