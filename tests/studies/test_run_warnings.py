"""A run warns of what gives a plausible but misleading number, and an ordinary run is silent."""

import pandas as pd
import pytest

import diflexo
from tests import tiny


@pytest.mark.parametrize(("efficiency", "warned"), [(0.45, True), (1, False)])
def test_a_co2_factor_per_mwh_of_electricity_is_noticed(efficiency, warned):
    coal = tiny.plant(20, gw=10, efficiency=efficiency, co2_t_per_mwh_fuel=0.9)
    warnings = tiny.solve({"coal": coal}, tiny.series([1, 2])).warnings
    assert ["tonnes a MWh (coal 2.0)" in warning for warning in warnings] == [True] * warned


@pytest.mark.parametrize(("annual_twh", "warned"), [(9.5, False), (52.56, True)])
def test_scaling_another_country_s_year_to_the_scenario_s_total_is_noticed(annual_twh, warned):
    year = pd.DataFrame({"demand_mw": 1000.0}, pd.date_range("2015-01-01", periods=8760, freq="h", tz="UTC"))
    result = tiny.solve(
        {"gas": tiny.plant(50, annuity=60)}, year, demand={"annual_twh": annual_twh}, time={"hours": 2}
    )
    assert ["by 6; set it to null" in warning for warning in result.warnings] == [True] * warned


WINDY = tiny.series([1, 1], wind=[1, 1])
LOST_LOAD = {"lost_load_eur_per_mwh": 3000}
GAS = tiny.plant(50, 1, co2_t_per_mwh_fuel=0.5)
HYDROGEN = {"kind": "converter", "existing_gw": 5, "can_build": False, "can_retire": False, "efficiency": 0.5}
ELECTROLYSER = HYDROGEN | {"from": "electricity", "to": "hydrogen"}
TURBINE = HYDROGEN | {"from": "hydrogen", "to": "electricity"}


def said(result, words):
    """The one warning that has these words."""
    (warning,) = [warning for warning in result.warnings if words in warning]
    return warning


@pytest.mark.parametrize("solver", ["highs", "banded"])
def test_an_ordinary_plan_has_no_warning(solver):
    """It has scarcity prices, a binding share, a store with losses, curtailment and a capacity price."""
    system = {
        "gas": tiny.plant(50, annuity=60, derating=1, ramp_cost_eur_per_mw=1),
        "wind": tiny.wind(annuity=300),
        "store": tiny.store(0.2, hours=6, round_trip=0.8, derating=0.9),
    }
    table = tiny.series([1, 1, 2, 1.5, 1, 1], wind=[1, 0.3, 0, 0, 0.2, 0.1])
    markets = {"policy": {"renewable_share": 0.4}, "capacity_mechanism": {"requirement_gw": 2.5}}
    result = tiny.solve(system, table, solver={"name": solver}, **markets)
    assert result.data.renewable_share_price_eur_per_mwh > 1 and result.data.curtailment_twh.sum() > 0
    assert result.warnings == []


@pytest.mark.parametrize(
    ("burners", "sections", "where"),
    [
        ({"store": tiny.store(annuity=50, round_trip=0.5)}, {}, "store"),
        ({"electrolyser": ELECTROLYSER, "turbine": TURBINE}, {"carriers.hydrogen.demand_twh": 0}, "turbine"),
    ],
)
def test_a_share_that_only_losses_meet_is_noticed(burners, sections, where):
    """Gas must run 0.6 of 1 GW, so 60% needs 0.9 GW of wind, of which 0.5 is wasted."""
    system = {"gas": GAS | {"min_load": 0.6}, "wind": tiny.wind(annuity=100), **burners}
    warning = said(tiny.solve(system, WINDY, policy={"renewable_share": 0.6}, **sections), "only by losses")
    assert f"4.38 TWh a year of surplus is wasted in {where}. Without it the share is 40.0%." in warning


@pytest.mark.parametrize(
    ("sections", "key"),
    [
        ({"policy": {"renewable_share": 0.30025, "co2_price": 50}}, "policy.renewable_share"),
        ({"policy": {"co2_cap_mt": 0.5 * 0.6995 * tiny.YEAR}}, "policy.co2_cap_mt"),
        ({"fuels.gas.budget_twh": 0.6995 * tiny.YEAR}, "fuels.gas.budget_twh"),
    ],
)
def test_a_little_load_lost_to_a_policy_names_it(sections, key):
    system = {"gas": tiny.plant(50, 1, fuel="gas"), "wind": tiny.wind(0.3)}
    fuel = {"fuels.gas.price_eur_per_mwh": 0, "fuels.gas.co2_t_per_mwh": 0.5}
    (warning,) = tiny.solve(system, WINDY, demand=LOST_LOAD, **fuel, **sections).warnings
    assert "8,760 hours a year" in warning and f"is lost, because of {key}:" in warning


def test_load_lost_for_want_of_capacity_is_not_blamed_on_a_binding_policy():
    system = {"coal": GAS, "clean": tiny.plant(60, 1)}
    result = tiny.solve(system, [1, 2.001], demand=LOST_LOAD, policy={"co2_cap_mt": 3})
    assert result.data.co2_cap_price_eur_per_t > 1 and result.data.lost_load_twh > 0
    assert result.warnings == []


def test_a_policy_is_named_in_its_zone_and_in_the_weather_year_that_it_fails(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    zone = {"technologies": {"gas": GAS, "wind": tiny.wind(0.6)}, "demand": LOST_LOAD}
    zone["policy"] = {"renewable_share": 0.30025, "holds": "every_year"}
    calm, windy = (tiny.series([1, 1], wind=[cf, cf]) for cf in (0.5, 1))
    calm.to_csv("calm.csv"), windy.to_csv("windy.csv")
    years = {name: {"source": f"{name}.csv", "sources": {"DE": f"{name}.csv"}} for name in ("calm", "windy")}
    scenario = tiny.scenario({"gas": GAS}, zones={"DE": zone}, weather_years=years)
    (warning,) = diflexo.run(scenario).warnings
    assert warning.startswith("DE: ") and "4,380 hours a year" in warning and "renewable_share" in warning


@pytest.mark.parametrize(
    ("keys", "demand_gw", "price", "cause"),
    [
        # One more MW in the last hour needs one more in each of the two before, in the place of cheap ones.
        ({"ramp_up_per_min": 0.1 / 60}, [0.2, 0.2, 0.2, 0.55], 50 + 2 * 40, "ramp limits"),
        ({"commitment": {"min_load": 1, "start_eur_per_mw": 30}}, [0.1, 0.1, 0.1, 0.55], 50 + 30, "starts"),
    ],
)
def test_a_price_above_the_dearest_plant_s_cost_says_why(keys, demand_gw, price, cause):
    (warning,) = tiny.solve(
        {"cheap": tiny.plant(10, 0.3), "dear": tiny.plant(50, 1, **keys)}, demand_gw
    ).warnings
    assert (
        f"dear could give more (up to {price} €/MWh against 50)" in warning and f"through {cause}." in warning
    )


@pytest.mark.parametrize(("firm_hours", "requirement_gw", "warned"), [(None, 3, 1), (4, 3, 0), (None, 1, 0)])
def test_a_short_store_that_is_paid_as_firm_is_noticed(firm_hours, requirement_gw, warned):
    system = {"gas": tiny.plant(50, 1, annuity=60, derating=1), "battery": tiny.store(1, derating=0.86)}
    rule = {"requirement_gw": requirement_gw, "firm_hours": firm_hours}
    warnings = tiny.solve(system, [1, 1], capacity_mechanism=rule).warnings
    assert ["battery, of 1 h, counts for 0.86 GW" in warning for warning in warnings] == [True] * warned


@pytest.mark.parametrize(("cavern_gw", "warned"), [(0, 1), (1, 0)])
def test_a_firm_turbine_with_no_hydrogen_behind_it_is_noticed(cavern_gw, warned):
    system = {
        "gas": tiny.plant(50, annuity=60, derating=1),
        "turbine": TURBINE | {"derating": 0.2},
        "cavern": tiny.store(cavern_gw, hours=100, carrier="hydrogen"),
    }
    sections = {"capacity_mechanism": {"requirement_gw": 3}, "carriers.hydrogen.demand_twh": 0}
    warnings = tiny.solve(system, [1, 1], **sections).warnings
    assert ["turbine earns 60.00 M€" in warning for warning in warnings] == [True] * warned


@pytest.mark.parametrize(("curtailment_eur", "warned"), [(100, 1), (0, 0)])
def test_a_link_that_wastes_surplus_by_flowing_both_ways_is_noticed(curtailment_eur, warned):
    wind = {"wind": tiny.wind(3, curtailment_eur_per_mwh=curtailment_eur)}
    line = {"from": "home", "to": "DE", "existing_gw": 1, "loss": 0.1}
    scenario = tiny.scenario(wind, zones={"DE": {"technologies": wind}}, links={"line": line})
    warnings = diflexo.run(scenario, series={"home": WINDY, "DE": WINDY}).warnings
    assert ["losses (line 8,760.0 GWh a year)" in warning for warning in warnings] == [True] * warned
