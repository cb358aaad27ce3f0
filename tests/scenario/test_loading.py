"""Inheritance, tables and overrides."""

import csv

import pytest
from pytest import approx

from diflexo import load_scenario
from diflexo.files.shipped import INPUTS
from diflexo.scenario.loading import as_mapping, shipped_names
from diflexo.scenario.yaml_output import as_yaml


@pytest.fixture(scope="module")
def france():
    return load_scenario("france-2030")


def write(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.yaml").write_text(text, "utf-8")
    return folder / f"{name}.yaml"


@pytest.mark.parametrize("name", shipped_names())
def test_a_shipped_scenario_reads_back_from_its_resolved_form(name, tmp_path):
    scenario = load_scenario(name, overrides={"name": "1,5", "description": "Île: 'null' # no comment"})
    assert load_scenario(write(tmp_path, resolved=as_yaml(as_mapping(scenario)))) == scenario


def test_every_shipped_value_has_a_unit_and_a_source():
    tables = [list(csv.DictReader(path.read_text("utf-8").splitlines())) for path in INPUTS.glob("*.csv")]
    rows = [row for table in tables for row in table if {"technology", "parameter"} <= set(row)]
    assert len(rows) > 300
    figures = [row for row in rows if row["parameter"] != "label"]
    assert [row for row in figures if not (row["unit"] and row["source"])] == []


def test_a_child_changes_only_what_it_sets(france):
    parent = load_scenario("france-2020")
    assert (parent.policy.renewable_share, france.policy.renewable_share) == (0.27, 0.4)
    assert france.policy.co2_price == parent.policy.co2_price == 20
    assert france.technologies["pv"].annuity_eur_per_kw_year == 77.5
    assert france.technologies["nuclear"] == parent.technologies["nuclear"]


@pytest.mark.parametrize(
    "overrides",
    [
        {"policy.co2_price": 50, "policy": {"co2_cap_mt": 9}},
        ["policy.co2_price=50", "policy={co2_cap_mt: 9}"],
        ["Policy.CO2_price = 5e1", "policy.co2_cap_mt=9,0"],
    ],
)
def test_dotted_and_nested_overrides_merge(france, overrides):
    changed = france.policy.model_copy(update={"co2_price": 50, "co2_cap_mt": 9})
    assert load_scenario(france, overrides=overrides) == france.model_copy(update={"policy": changed})


def test_null_removes_a_value_or_a_section(france):
    scenario = load_scenario(france, overrides=["policy.nuclear_share=null", "reserves=null"])
    assert scenario.policy.nuclear_share is scenario.reserves is None
    scenario = load_scenario(france, overrides=["policy=null", "technologies.coal=null"])
    assert scenario.policy.co2_price is None
    assert list(scenario.technologies) == [name for name in france.technologies if name != "coal"]


def test_two_parents_compose_over_their_shared_base(tmp_path):
    path = write(
        tmp_path,
        tax="extends: france-2020\npolicy.co2_price: 90",
        short="extends: france-2020\ntime:\n  hours: 24",
        both="extends: [tax.yaml, short.yaml]",
    )
    scenario = load_scenario(path)
    assert (scenario.name, scenario.policy.co2_price, scenario.time.hours) == ("both", 90, 24)


def test_paths_are_relative_to_the_file_that_holds_them(tmp_path):
    (tmp_path / "base").mkdir()
    (tmp_path / "base" / "gas.csv").write_text(
        "technology,parameter,value,unit,source\n"
        "gas,kind,generator,-,x\ngas,annuity_eur_per_kw_year,50000,EUR/MW/year,x\ngas,max_gw,300,MW,x\n"
    )
    write(tmp_path / "base", base="tables: gas.csv\nseries.source: load.csv\ntechnologies.gas.min_gw: 0.1")
    scenario = load_scenario(write(tmp_path, child="extends: base/base.yaml"))
    gas = scenario.technologies["gas"]
    assert (gas.annuity_eur_per_kw_year, gas.min_gw, gas.max_gw) == approx((50, 0.1, 0.3))
    assert scenario.series.source == str(tmp_path / "base" / "load.csv")


def test_without_bans_new_capacity_and_keeps_what_exists(france):
    technologies = load_scenario(france, without=["storage", "OCOT"]).technologies
    assert (technologies["phs"].highest_gw, technologies["acaes"].highest_gw) == (4.3, 0)
    assert technologies["ocot"].highest_gw == 0 and technologies["ocgt"].can_build
