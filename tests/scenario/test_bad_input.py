"""A mistake is refused with its place and its cause."""

import re

import pytest

from diflexo import InputError, load_scenario
from diflexo.model.problem import build_problem
from diflexo.studies.inputs import resolve
from tests import tiny

GAS = "technologies:\n  gas:\n    kind: generator\n    annuity_eur_per_kw_year: 50\n"


def refusal(*arguments, **options):
    with pytest.raises(InputError) as error:
        load_scenario(*arguments, **options)
    return str(error.value)


@pytest.mark.parametrize(
    ("lines", "line", "cause"),
    [
        ("polcy:\n  co2_price: 1", 6, "polcy: unknown key. Did you mean 'policy'?"),
        ("    fuel_eur_per_mwh: 9", 5, "unknown key. Did you mean 'fuel_eur_per_mwh_fuel'?"),
        ("co2_price: 9", 5, "Did you mean 'policy.co2_price'? Check the indentation"),
        ("  max_gw: 9", 5, "technologies.max_gw: expected keys below this one"),
        ("policy:\nco2_price: 9", 5, "policy: the key is empty"),
        ("    max_gw:", 5, "technologies.gas.max_gw: the key is empty"),
        ("policy: {}", 5, "policy: the key is empty"),
        ("    max_gw: 1\n    max_gw: 2", 6, "the key is repeated; it is also set at"),
        ("    max_gw: 1\ntechnologies.gas.max_gw: 2", 6, "the key is repeated"),
        ("policy:\n  renewable_share: 40", 6, "write 0.4 for 40%"),
        ("finance:\n  discount_rate: 7", 6, "write 0.07 for 7%"),
        ("    discount_rate: 25\n    life_years: 0.07", 6, "life_years: must be greater than or equal to 1"),
        ("  s: {kind: storage, can_build: false, max_hours: 1, round_trip: 85}", 5, "write 0.9 for 90%"),
        ("  s: {kind: storage, can_build: false, max_hours: 1, round_trip: 1.1}", 5, "fuel_per_mwh makes up"),
        ("    existing_gw: -1", 5, "existing_gw: must be greater than or equal to 0, but got -1"),
        ("    max_gw: .nan", 5, "must be a valid number"),
        ("    max_gw: 1e999", 5, "must be a finite number"),
        ("    max_gw: true", 5, "must be a valid number"),
        ("    max_gw: 1,500", 5, "'1,500' is ambiguous"),
        ("    min_gw: 3\n    max_gw: 2", 6, "at least 3 GW and at most 2 GW"),
        ("  coal:\n    kind: generator", 6, "technologies.coal: new capacity has no cost"),
        ("  coal:\n    kind: generater", 6, "Did you mean 'generator'?"),
        ("time:\n  hours: 0", 6, "time.hours: must be greater than 0"),
        ("version: 2", 5, "reads scenarios up to version 1; upgrade it"),
        ("extends: france-2300", 5, "neither a scenario file nor a shipped scenario. Did you mean"),
        ("tables: none.csv", 5, "there is no file"),
        ("time:\n\thours: 1", 6, "indent with spaces"),
        ("a: &x 1\nb: *x", 6, "aliases are not supported"),
        ("a: " + "{a: " * 5000 + "1" + "}" * 5000, 5, "nested more than 8 deep"),
        ("a: " + "[" * 5000 + "]" * 5000, 5, "not nested lists"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_in_a_file_names_its_line(tmp_path, lines, line, cause):
    path = tmp_path / "mine.yaml"
    path.write_text(GAS + lines)
    first = refusal(path).splitlines()[0]
    assert first.startswith(f"{path}, line {line}: ") and cause in first


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        (
            "policy.co2_prize=9",
            "--set policy.co2_prize=9: policy.co2_prize: unknown key. Did you mean 'co2_price'?",
        ),
        ("technologies.gaz.max_gw=9", "unknown technology. Did you mean 'gas'?"),
        ("technologies.gaz=null", "technologies.gaz"),
        (
            "technologies.gas.kind=nuclear",
            "--set technologies.gas.kind=nuclear: technologies.gas: unknown kind",
        ),
        ("policy.co2_price=", "write KEY=VALUE"),
        ("policy.co2_price", "write KEY=VALUE"),
        ("policy..co2_price=1", "has an empty name"),
        ("extends=france-2020", "cannot be overridden"),
        (["time.hours=1", "time.hours=2"], "the key is repeated"),
        ({"policy": {}}, "the key is empty"),
        (
            "capacity_mechanism={requirement_gw: 1, peak_share: 1}",
            "give one of requirement_gw and peak_share",
        ),
    ],
)
def test_an_override_of_nothing_fails(override, cause):
    assert cause in refusal(tiny.scenario({"gas": tiny.plant(1, 1)}), overrides=override)


def test_without_refuses_an_unknown_name():
    assert "Did you mean 'storage'?" in refusal(tiny.scenario({"gas": tiny.plant(1, 1)}), without="storge")


def test_a_cycle_of_extends_is_spelt_out(tmp_path):
    (tmp_path / "a.yaml").write_text("extends: b.yaml")
    (tmp_path / "b.yaml").write_text("\nextends: a.yaml")
    assert re.search("b.yaml, line 2: .*cycle: a.yaml -> b.yaml -> a.yaml", refusal(tmp_path / "a.yaml"))


def test_a_chain_of_extends_has_a_limit(tmp_path):
    for n in range(40):
        (tmp_path / f"{n}.yaml").write_text(f"extends: {n + 1}.yaml")
    assert "at most 32 files" in refusal(tmp_path / "0.yaml")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"#" * 300_000, "limit"), (b"- 1", "key: value")],
    ids=["empty", "large", "list"],
)
def test_a_file_that_is_no_scenario_is_refused(tmp_path, content, cause):
    (tmp_path / "mine.yaml").write_bytes(content)
    assert re.match(f".*mine.yaml.*{cause}", refusal(tmp_path / "mine.yaml"))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("gas,max_gw,3,GWh,x", "line 2: max_gw: the unit 'GWh' does not fit"),
        ("gas,max_gw,,GW,x", "line 2: max_gw: the value is empty"),
        ("gas,max_gw,-3,GW,x", "line 2: technologies.gas.max_gw: must be greater than or equal to 0"),
        ("gas,maxgw,3,GW,x", "line 2: technologies.gas.maxgw: unknown key. Did you mean 'max_gw'?"),
        ("gas,max_gw,3,GW,x\ngas,max_gw,4,GW,x", "line 3: technologies.gas.max_gw: the key is repeated"),
        ("gas,max_gw,3,GW," + "x" * 3_000_000, "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_in_a_table_names_its_line(tmp_path, rows, cause):
    (tmp_path / "costs.csv").write_text(f"technology,parameter,value,unit,source\n{rows}\n")
    (tmp_path / "mine.yaml").write_text(GAS + "tables: costs.csv")
    text = refusal(tmp_path / "mine.yaml")
    assert "costs.csv" in text and cause in text


SHIFTING = tiny.dsm(1, shift_share=0.1, shift_eur_per_mwh=1, shift_window_hours=3)


@pytest.mark.parametrize(
    ("fleet", "time", "cause"),
    [
        ({}, {"start": 8700, "hours": 61}, "window ends at hour 8761, past the end .* 8760 hours"),
        ({}, {"start": 8760}, "window starts at hour 8760, past the end"),
        ({"w": tiny.wind(1, profile="wnd")}, {}, "technologies.w.profile: .* Did you mean 'wind'"),
        ({f"g{n}": tiny.plant(1, 1) for n in range(40)}, {"step": 1 / 60}, "pass the limit of 20,000,000"),
        ({"dsm": SHIFTING}, {"step": 0.25}, r"about [\d.]+ GB of memory, and this machine has 0.5 GB"),
        ({"dsm": {**SHIFTING, "shift_window_hours": 201}}, {}, "may span at most 200 steps"),
    ],
)
def test_a_model_that_cannot_be_built_is_refused(fleet, time, cause, monkeypatch):
    monkeypatch.setattr("diflexo.model.problem.memory_bytes", lambda: 0.5e9)
    with pytest.raises(InputError, match=cause):
        build_problem(*resolve(tiny.scenario({"gas": tiny.plant(1, 1), **fleet}, time={"start": 0, **time})))


def test_the_matrix_has_a_limit(monkeypatch):
    monkeypatch.setattr("diflexo.solve.compiler.MAX_NONZEROS", 10)
    with pytest.raises(InputError, match=r"^time.hours, time.step: .* limit of 10 coefficients"):
        tiny.solve({"gas": tiny.plant(1, 1)}, [1] * 9)
