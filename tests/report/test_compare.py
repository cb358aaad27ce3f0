"""Demand is 1 GW. At 20 €/t coal serves it for 20 + 20 €/MWh; at 80 €/t gas does, for 50 + 32."""

import json

import pandas as pd
import pytest

import diflexo
from diflexo.report.html import page_of
from tests import tiny
from tests.report.cases import VALUE_MEUR
from tests.tiny import YEAR

FLEET = {
    "coal": tiny.plant(20, gw=2, co2_t_per_mwh_fuel=1),
    "gas": tiny.plant(50, gw=2, co2_t_per_mwh_fuel=0.4),
}


@pytest.fixture(scope="module")
def taxed(tmp_path_factory):
    root = tmp_path_factory.mktemp("taxed")
    for name, price in {"low": 20, "high": 80}.items():
        tiny.solve(FLEET, [1, 1], policy={"co2_price": price}).save(root / name)
    return root


def test_a_tax_is_a_transfer_to_the_state(taxed):
    comparison = diflexo.compare([taxed / "low", taxed / "high/result.nc"])
    tables = comparison.tables()
    assert tables["inputs"].to_dict("index") == {"policy.co2_price": {"low": 20, "high": 80}}
    change = {name: table["high less low"] for name, table in tables.items() if name != "inputs"}
    assert (change["surplus"] / YEAR).to_dict() == pytest.approx(
        {"coal": 0, "gas": 0, "consumers": -42, "policy": 0, "state_co2_revenue": 12}, abs=1e-6
    )
    totals = ["system_cost_meur", "co2_tax_meur", "cost_net_of_tax_meur", "total_emissions_mt"]
    assert (change["totals"][totals] / YEAR).tolist() == pytest.approx([42, 12, 30, -0.6])
    assert change["prices"]["energy_mean_eur_per_mwh"] == pytest.approx(42)
    assert page_of(comparison).answer[0] == (
        "Against “low”, “high” costs 263 M€ a year more, net of CO2 tax, and emits 5.26 Mt of CO2 less."
    )
    assert comparison.warnings == []


def test_the_command_names_cases_and_writes_the_page_and_tables(taxed, command, tmp_path):
    done = command("compare", f"20 €/t={taxed / 'low'}", taxed / "high", "--out", "both", "--json")
    answer = json.loads(done.out)
    assert answer["cases"] == ["20 €/t", "high"]
    assert answer["totals"]["co2_tax_meur"]["high less 20 €/t"] == pytest.approx(12 * YEAR)
    assert "State&#39;s CO2 revenue" in (tmp_path / "both/report.html").read_text(encoding="utf-8")
    assert pd.read_csv("both/surplus.csv", index_col=0)["high"].sum() == pytest.approx(-50 * YEAR)


def test_cases_that_are_not_alike_say_so_and_keep_what_only_one_has(stored):
    base = tiny.solve(FLEET, [1, 1])
    others = {
        "more": tiny.solve(FLEET | {"wind": tiny.plant(0, gw=1)}, [1, 3]),
        "short": tiny.solve(FLEET, [1]),
    }
    comparison = diflexo.compare({"base": base, **others, "valued": stored / "valuation"})
    assert "more serves another demand" in comparison.warnings[0]
    assert "short covers other hours" in comparison.warnings[1]
    tables = comparison.tables()
    assert tables["inputs"].loc["technologies.wind"].tolist() == [None, "present", None, None]
    assert tables["capacity"].loc["wind", "more less base"] == 1
    assert tables["totals"].loc["value_meur"].dropna().to_dict() == pytest.approx({"valued": VALUE_MEUR})
    assert "Total" in comparison.summary() and "<table" in comparison._repr_html_()


def test_several_results_share_a_figure(taxed, command):
    low, high = (diflexo.load(taxed / name) for name in ("low", "high"))
    lines = diflexo.plot([low, high], "price-duration").axes[0].lines
    assert {line.get_label(): line.get_ydata()[0] for line in lines} == pytest.approx(
        {"tiny (1): mean 40.0 €/MWh": 40, "tiny (2): mean 82.0 €/MWh": 82}
    )
    assert command("plot", taxed / "low", "prices", "--beside", taxed / "high", "--out", "a.svg").code == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("{taxed}/low", "two cases or more"),
        ("{taxed}/low nowhere", "no such folder"),
        ("a={taxed}/low a={taxed}/high", "two cases are named 'a'"),
        ("{taxed}/low {stored}/grid", "grid: only runs and valuations compare"),
        ("{taxed}/low {taxed}/high --out {taxed}/low", "would replace this file"),
    ],
)
def test_a_wrong_request_is_refused(taxed, stored, command, tmp_path, arguments, cause):
    done = command("compare", *arguments.format(taxed=taxed, stored=stored).split())
    assert done.code == 2 and cause in done.err
    assert not list(tmp_path.iterdir()) and not (taxed / "low/report.html").exists()


def test_a_change_of_a_template_is_an_input_that_differs():
    def case(cost):
        templates = {"gas": tiny.plant(cost, label="gas turbines")}
        return tiny.solve({"gas": {"existing_gw": 2}}, [1], templates=templates)

    page = page_of(diflexo.compare({"a": case(50), "b": case(60)}))
    assert page.briefs[0].cells.to_dict("index") == {
        "Gas turbines, variable O&M (€/MWh)": {"a": "50", "b": "60"}
    }
