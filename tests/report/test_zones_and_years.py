"""Several zones, carriers and weather years, on one system that is worked by hand.

France needs 1 GW, and its plant costs 10 €/MWh. It also runs 1 GW of electrolysers. Germany needs 0.5 GW and
then 3 (mild) or 5 (cold); it has 1 GW at 30 €/MWh, and more at 90, of which 20 is CO2 tax. The link carries
1 GW, so it is full in the second hour, when Germany pays 90.
"""

import base64
import json
import zlib

import numpy as np
import pandas as pd
import pytest

import diflexo
from diflexo.report import findings, hours
from diflexo.report.html import page_of
from tests import tiny
from tests.report.cases import bars_of, check_texts, drawn_texts
from tests.tiny import YEAR

ELECTROLYSER = {"kind": "converter", "from": "electricity", "to": "hydrogen", "efficiency": 0.5}
FRANCE = {
    "nuclear": tiny.plant(10, gw=9),
    "electrolyser": {"existing_gw": 2, "can_build": False, "can_retire": False},
}
GERMANY = {"coal": tiny.plant(30, gw=1), "ccgt": tiny.plant(70, gw=9, co2_t_per_mwh_fuel=0.5)}
SERIES = {
    "FR": {"mild": [1, 1], "cold": [1, 1]},
    "DE": {"mild": [0.5, 3], "cold": [0.5, 5]},
}


@pytest.fixture(scope="module")
def valuation(tmp_path_factory):
    folder = tmp_path_factory.mktemp("series")
    for zone, years in SERIES.items():
        for year, demand_gw in years.items():
            tiny.series(demand_gw).to_csv(folder / f"{zone}-{year}.csv")
    years = {
        year: {
            "source": f"{folder}/FR-{year}.csv",
            "sources": {"DE": f"{folder}/DE-{year}.csv"},
            "weight": weight,
        }
        for year, weight in {"mild": 0.75, "cold": 0.25}.items()
    }
    scenario = tiny.scenario(
        FRANCE,
        name="plan-2040",
        zone="FR",
        templates={"electrolyser": ELECTROLYSER},
        policy={"co2_price": 40},
        carriers={"hydrogen": {"demand_twh": 0.5 * YEAR}},
        zones={"DE": {"series": {"timezone": "UTC"}, "technologies": GERMANY}},
        links={"border": tiny.link(0.75, "FR", "DE", can_build=True, annuity_eur_per_kw_year=0, max_gw=1)},
        weather_years=years,
    )
    return diflexo.value(scenario, without="border", progress=False)


def test_each_country_and_the_links_owners_have_their_gain(valuation):
    # A further 0.25 GW replaces gas at 90 with nuclear at 10, half of the time. No price moves.
    page = page_of(valuation)
    assert page.setting == "France and 1 other zone, 2040 · 2 weather years · scenario plan-2040"
    table = next(table.cells for table in page.briefs if table.title == "Who gains in each zone")
    assert table["Net"].to_dict() == {
        "France": "0",
        "Germany": f"−{2.5 * YEAR:.0f}",
        "Owners of links": f"+{10 * YEAR:.0f}",
        "Total": f"+{7.5 * YEAR:.0f}",
    }


def test_the_limits_say_when_the_neighbours_cannot_respond(valuation):
    def says_so(result):
        return any("fleets are fixed" in limit for limit in findings.limits_of(result))

    free = {
        f"zones.DE.technologies.ccgt.{k}": v for k, v in [("can_build", True), ("annuity_eur_per_kw_year", 9)]
    }
    assert says_so(valuation.with_result)
    assert not says_so(diflexo.run(valuation.with_result, overrides=free, progress=False))


def test_a_comparison_keeps_states_apart_from_the_other_small_parties(valuation, monkeypatch):
    # Half of the time Germany pays 20 €/MWh more, on 3.5 GW: 1.5 of gas, 1 of coal and 1 from the link.
    monkeypatch.setattr(findings, "MOST_PARTIES", 1)
    dearer = diflexo.run(valuation.with_result, overrides={"policy.co2_price": 80}, progress=False)
    page = page_of(diflexo.compare({"low": valuation.with_result, "high": dearer}))
    table = next(table.cells for table in page.briefs if table.title == "Who gains and who loses")
    assert table["high"].to_dict() == {
        "Consumers (DE)": f"−{35 * YEAR:.0f}",
        "Other states' CO2 revenue": f"+{15 * YEAR:.0f}",
        "All others": f"+{20 * YEAR:.0f}",
        "Total": "0",
    }


def test_a_figure_shows_one_zone_in_one_year_and_says_which(valuation):
    def demand(**choices):
        figure = valuation.with_result.plot("dispatch", **choices)
        return figure.texts[1].get_text(), figure.axes[0].lines[-1].get_ydata()[:2].tolist()

    assert demand() == ("plan-2040: France, weather year cold", [1, 1])
    assert demand(zone="DE", weather_year="mild") == ("plan-2040: Germany, weather year mild", [0.5, 3])
    for choice in ({"zone": "XX"}, {"weather_year": "hot"}):
        with pytest.raises(diflexo.InputError, match="unknown"):
            demand(**choice)


def test_an_electrolyser_uses_electricity_and_makes_hydrogen(valuation):
    def widths(name):
        return {row: bar[1] / YEAR for row, bar in bars_of(valuation.with_result.plot(name).axes[0]).items()}

    assert widths("energy") == pytest.approx({"Nuclear": 2.75, "Net imports": -0.75, "Electrolyser": -1})
    assert widths("carriers") == pytest.approx({"Electrolyser": 0.5, "Demand served": -0.5})


@pytest.mark.parametrize("name", ["network", "links", "zone-prices", "zone-supply", "weather-years"])
def test_the_figures_of_zones_and_years_are_legible(valuation, name):
    _, [drawing] = drawn_texts(lambda: valuation.with_result.plot(name).as_bytes("svg"))
    check_texts(*drawing)


def test_the_page_has_a_view_for_each_zone_year_and_run_while_they_fit(valuation, monkeypatch, tmp_path):
    views = {view["title"]: view for view in json.loads(hours.hours_of(valuation).views)}
    assert len(views) == 8 and next(iter(views)) == "France, weather year cold, with"
    view = views["Germany, weather year mild, without"]
    planes = np.frombuffer(zlib.decompress(base64.b64decode(view["values"])), np.uint8).reshape(4, -1)
    codes = planes.T.copy().view("<i4").reshape(-1, 2)
    rows = iter(((codes >> 1) ^ -(codes & 1)).cumsum(axis=1))
    shown = {
        t["label"]: (next(rows) / 10 ** p["decimals"]).tolist() for p in view["panels"] for t in p["traces"]
    }
    assert shown["Demand"] == [0.5, 3] and shown["FR–DE link"] == [0.5, 0.75] and shown["Price"] == [10, 90]

    monkeypatch.setattr(hours, "MOST_BYTES", 1)
    text = diflexo.write_report(valuation, tmp_path / "a.html").read_text(encoding="utf-8")
    assert "Left out, to keep this file small: France, weather year cold, without" in text


def test_the_iamc_export_has_a_region_for_each_zone_and_link(valuation, tmp_path):
    diflexo.export_iamc(valuation.with_result, tmp_path / "a.csv")
    table = pd.read_csv(tmp_path / "a.csv", index_col=["Region", "Variable"])
    assert table["Scenario"].str.contains("mean of 2 weather years").all()
    gas_gw = (0.75 * 1 + 0.25 * 3) / 2
    expected = {
        ("France", "Capacity|Electricity"): 9,
        ("France", "Capacity|Electricity Use|electrolyser"): 2,
        ("France", "Electricity Use"): YEAR,
        ("France", "Secondary Energy|Electricity"): 2.75 * YEAR,
        ("France", "Secondary Energy|Hydrogen"): 0.5 * YEAR,
        ("France", "Price|Secondary Energy|Hydrogen"): 20,
        ("Germany", "Secondary Energy|Electricity|CCGT"): gas_gw * YEAR,
        ("Germany", "Price|Secondary Energy|Electricity"): 50,
        ("France>Germany", "Trade|Electricity"): 0.75 * YEAR,
        ("System", "Emissions|CO2|Energy|Supply|Electricity"): 0.5 * gas_gw * YEAR,
    }
    assert table["2040"][list(expected)].to_dict() == pytest.approx(expected)


def test_a_block_that_takes_electricity_is_not_generating_capacity(tmp_path):
    def heater(model, ledger, scenario):
        ledger.energy.post("heater", -ledger.clock.series(np.ones(2)))
        ledger.yearly("capacity_gw").post("heater", 1)

    diflexo.export_iamc(
        tiny.solve({"gas": tiny.plant(50, gw=5)}, [1, 2], [heater]), tmp_path / "a.csv", year=2030
    )
    values = pd.read_csv(tmp_path / "a.csv", index_col="Variable")["2030"]
    assert values[["Capacity|Electricity", "Capacity|Electricity Use|heater"]].tolist() == [5, 1]


def test_the_workbook_and_a_comparison_keep_zones_and_years_apart(valuation, tmp_path):
    diflexo.export_xlsx(valuation.with_result, tmp_path / "a.xlsx")
    prices = pd.read_excel(tmp_path / "a.xlsx", "prices")
    assert prices["Weather year"].tolist() == ["mild", "mild", "cold", "cold"]
    assert prices["DE: energy price (€/MWh)"].tolist() == pytest.approx([10, 90, 10, 90])
    comparison = diflexo.compare({"a": valuation.without_result, "b": valuation.with_result})
    gains = comparison.tables()["zones"]["b less a"] / YEAR
    assert gains.to_dict() == pytest.approx({"FR": 0, "DE": -2.5, "links": 10}, abs=1e-6)


def test_storage_revenue_is_given_for_each_weather_year():
    # The store buys at 10 and sells at 90 in the cold year. In the mild one, prices are flat.
    fleet = {"base": tiny.plant(10, gw=3), "peak": tiny.plant(90, gw=9), "store": tiny.store(gw=1)}
    scenario = tiny.scenario(fleet, weather_years={"mild": {"weight": 0.75}, "cold": {"weight": 0.25}})
    result = diflexo.run(scenario, series=tiny.tables({"mild": [1, 1.5], "cold": [1, 5]}), progress=False)
    sentence = f"runs from 0 €/kW in “mild” to {40 * YEAR:.0f} €/kW in “cold”."
    assert sentence in " ".join(page_of(result).answer)
    figure = result.plot("storage-revenue")
    assert bars_of(figure.axes[0]) == {"cold": pytest.approx([0, 40 * YEAR])}
    assert figure.axes[0].lines[-1].get_xdata()[0] == pytest.approx(10 * YEAR)
