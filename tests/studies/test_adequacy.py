"""Lost load, firm shares and plans made on one year, against figures worked by hand."""

import json

import pytest
from pytest import approx

import diflexo
from tests import tiny
from tests.studies.test_weather_years import EITHER, WINDY_OR_SUNNY, plan
from tests.tiny import YEAR

LOST_AT_1000 = {"demand": {"lost_load_eur_per_mwh": 1000}}


def measure(result, **options):
    return diflexo.adequacy(result, workers=1, progress=False, **options).tables()


def test_expected_lost_load_is_set_against_the_standard():
    # One year in ten, 1 GW is missing for a quarter of the time.
    series, weights = {"cold": [1, 1, 1, 3], "mild": [1, 1, 1, 1]}, {"cold": 0.1, "mild": 0.9}
    result = plan({"gas": tiny.plant(50, gw=2)}, series, weights, LOST_AT_1000)
    tables = measure(result, single_years=False)
    assert tables["lost_load"].iloc[0].tolist() == approx([219, 219, 219, 1, False])
    assert tables["lost_load_by_year"]["lost_load_hours"].to_dict() == approx({"cold": 2190, "mild": 0})
    assert measure(result, standard_hours=219, single_years=False)["lost_load"]["meets_standard"].all()


@pytest.mark.parametrize(("hours", "share"), [(1, 1 / 2), (2, 1), (0.5, 1 / 4)])
def test_a_store_is_firm_as_far_as_it_outlasts_the_peak(hours, share):
    # The peak lasts two hours, so each GWh carries half a GW.
    fleet = {"gas": tiny.plant(50, gw=5), "battery": tiny.store(1, hours=hours, derating=0.9)}
    firm = measure(tiny.solve(fleet, [1, 1, 5, 5]), of=["storage", "gas"])["firm_shares"]
    assert firm["firm_share"]["battery"] == approx(share)
    assert firm["firm_share"]["gas"] == approx(1)


def test_each_zone_has_its_own_lost_load_and_firm_shares():
    abroad = {"technologies": {"gas": tiny.plant(50, gw=3), "battery": tiny.store(1)}, **LOST_AT_1000}
    scenario = tiny.two_zones({"gas": tiny.plant(50, gw=2)}, abroad, tiny.link(0), **LOST_AT_1000)
    result = diflexo.run(scenario, series=tiny.tables({"A": [1] * 4, "B": [1, 1, 5, 5]}), progress=False)
    tables = measure(result, of="all.storage")
    assert tables["lost_load"]["lost_load_gwh"].to_dict() == approx({"A": 0, "B": 3 * 2190})
    assert tables["lost_load"]["scarcity_hours"].to_dict() == approx({"A": 0, "B": 4380})
    assert tables["firm_shares"]["firm_share"].to_dict() == approx({"B.battery": 0.5}, rel=1e-4)


def test_a_missed_policy_is_charged_at_the_joint_plans_price():
    # The cap is on the mean. The low year alone needs no clean plant, which together is worth 30 €/t.
    fleet = {"gas": tiny.plant(10, gw=9, co2_t_per_mwh_fuel=1), "clean": tiny.plant(0, annuity=40 * YEAR)}
    result = plan(fleet, {"low": [1, 1], "high": [3, 3]}, sections={"policy": {"co2_cap_mt": 1.5 * YEAR}})
    low = measure(result)["single_years"].loc["low"]
    assert (low["penalties_meur"], low["extra_cost_meur"]) == approx((0.5 * 30 * YEAR, 0), abs=0.05)


def test_the_command_says_what_planning_on_one_year_would_have_cost(command, tmp_path):
    plan(EITHER, WINDY_OR_SUNNY, {"windy": 0.6, "sunny": 0.4}, LOST_AT_1000).save(tmp_path / "plan")
    answer = json.loads(command("adequacy", "plan", "--of", "gas", "--json").out)
    # The joint plan is gas, at 35 €/h. One on a single year pays 20, and loses all load in the other year.
    extra = {year: row["extra_cost_meur"] / YEAR for year, row in answer["single_years"].items()}
    assert extra == approx({"windy": 20 + 400 - 35, "sunny": 20 + 600 - 35})
    assert answer["lost_load"]["home"]["meets_standard"] is True
    page = diflexo.write_report(answer["folder"]).read_text("utf-8")
    assert "What planning on one year would have cost" in page and "on sunny" in page
    diflexo.export_xlsx(answer["folder"], tmp_path / "all.xlsx")
    assert command("adequacy", "plan", "--standard-hours", "-1").code == 2
    assert "--of coal: unknown" in command("adequacy", "plan", "--of", "coal").err
