"""The outlooks, and the weather that they run on."""

import numpy as np
import pytest
from pytest import approx

import diflexo
from diflexo.scenario.series import SeriesOptions
from diflexo.series.synthetic.year import synthetic_zone
from diflexo.series.zone import load_zone_series
from diflexo.studies.inputs import resolve
from tests import tiny


@pytest.mark.parametrize(("name", "rte_twh", "electrolysis_twh"), [("2030", 510, 15), ("2035", 580, 30)])
def test_an_outlook_has_the_published_demand_and_no_simplification(name, rte_twh, electrolysis_twh):
    scenario = diflexo.load_scenario(f"france-{name}-outlook")
    charging_twh = scenario.technologies["vehicles"].daily_gwh * 365 / 1000
    consumed_twh = scenario.demand.annual_twh * scenario.demand.scale + charging_twh + electrolysis_twh
    assert consumed_twh == approx(rte_twh, abs=0.5)
    assert not any(dict(scenario.simplifications).values())
    assert not any(tech.can_build for label, tech in scenario.active_technologies().items() if "." in label)


def test_an_outlook_runs_offline_and_its_accounts_add_up():
    result = diflexo.run("france-2035-outlook", overrides={"time": {"start": 4000, "hours": 24, "step": 3}})
    assert "synthetic series" in result.caveats
    assert result.data.revenue_meur.sum("party").values == approx(0, abs=1e-3)
    assert 55 <= result.capacity_gw["pv"] <= 80


def test_neighbours_share_one_synthetic_weather():
    def wind(zone, seed):
        return synthetic_zone(zone, seed)["wind_cf"].resample("D").mean()

    assert wind("FR", 1).corr(wind("BE", 1)) > 0.7 > 0.3 > wind("FR", 1).corr(wind("BE", 2))
    assert synthetic_zone("ES", 1)["solar_cf"].between_time("23:00", "03:00").max() == 0


def test_a_profile_with_a_stated_mean_is_scaled_and_cut_off_at_one():
    # Scaled by 1/200, these are 0.25, 0.25, 0.5 and 1.5, whose mean is 0.5 once the last is cut off.
    table = tiny.series(np.ones(8760)).assign(wind_mw=np.tile([50.0, 50, 100, 300], 2190))
    derived = {"demand": {"sum": ["demand_mw"]}, "wind": {"sum": ["wind_mw"], "mean_cf": 0.5}}
    options = SeriesOptions.model_validate({"source": "observed", "timezone": "UTC", "derived": derived})
    assert load_zone_series(options, data=table).table["wind_cf"].iloc[:4].tolist() == approx(
        [0.25, 0.25, 0.5, 1]
    )


def test_files_that_hold_the_models_own_columns_are_taken_as_they_are():
    table = tiny.series([50, 60], wind=[0.1, 0.2], offshore_wind=[0.3, 0.4], solar=[0, 0])
    zones = diflexo.load_scenario("france-2030-outlook").zone_names
    series = resolve("france-2030-outlook", dict.fromkeys(zones, table), {"series.year": None})[1]
    assert series.home.table["offshore_wind_cf"].tolist() == [0.3, 0.4]


@pytest.mark.parametrize(("demand_gw", "warned"), [(12, True), (85, False)])
def test_french_figures_on_a_small_countrys_series_are_warned_of(demand_gw, warned):
    fleet = {"old": tiny.plant(10, 90, derating=1), "peaker": tiny.plant(99, annuity=40, derating=1)}
    sections = {"capacity_mechanism": {"requirement_gw": 98}, "time": {"step": 24}}
    warnings = " ".join(tiny.solve(fleet, [demand_gw] * 168, **sections).warnings)
    assert (
        ("requirement_gw (98) is 8.2 times" in warnings) == ("existing plants (90 GW)" in warnings) == warned
    )
