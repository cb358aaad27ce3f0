"""Representative weeks."""

import numpy as np
import pytest
from pytest import approx

import diflexo
from tests import tiny
from tests.tiny import YEAR

# Five mild weeks, two cold ones, and one whose evening peak is the year's.
LEVELS = [1, 1, 2, 1, 1, 3, 2, 1]
DEMAND = np.repeat(np.array(LEVELS, float), 168)
DEMAND[5 * 168 + 24 : 5 * 168 + 48] = 5
FLEET = {"base": tiny.plant(10, annuity=20 * YEAR), "peak": tiny.plant(100, annuity=YEAR)}
WEEKS = {"step": 24, "representative_weeks": 3}


def test_weeks_that_repeat_give_the_whole_years_answer():
    whole, weeks = (tiny.solve(FLEET, DEMAND, time=time) for time in ({"step": 24}, WEEKS))
    assert weeks.system_cost_meur == approx(whole.system_cost_meur)
    assert weeks.capacity_gw == approx({"base": 2, "peak": 3})
    shares = weeks.data.weight_hours.groupby(weeks.data.demand_gw).sum() / 8760
    assert shares.to_series().to_dict() == approx({1: 5 / 8, 2: 2 / 8, 3: 6 / 56, 5: 1 / 56})
    assert weeks.data.energy_price_eur_per_mwh.max() == approx(100 + 56)
    assert "3 representative weeks scaled to a year" in weeks.caveats
    assert "representative weeks" in weeks.summary()


def test_a_peak_in_the_days_left_over_is_kept():
    demand = np.append(DEMAND, np.full(24, 7))
    assert tiny.solve(FLEET, demand, time=WEEKS).data.demand_gw.max() == 7


def test_no_energy_passes_from_one_week_to_another():
    # The lake's inflow is the mean demand. It could serve it all, were it able to keep water for the cold.
    fleet = {"lakes": tiny.lake(9, DEMAND.mean(), reservoir_gwh=1e4), "gas": tiny.plant(50, gw=9)}
    whole, weeks = (tiny.solve(fleet, DEMAND, time=time) for time in ({"step": 24}, WEEKS))
    short_gw = (DEMAND.reshape(8, 168).mean(axis=1) - DEMAND.mean()).clip(0).mean()
    assert (whole.system_cost_meur, weeks.system_cost_meur) == approx((0, 50 * YEAR * short_gw), abs=1e-6)
    assert "undervalues lakes" in weeks.warnings[0]


def test_each_weather_year_has_its_own_weeks_and_keeps_its_weight():
    years = {"low": {"weight": 0.25}, "high": {"weight": 0.75}}
    series = tiny.tables({"low": DEMAND, "high": 2 * DEMAND[::-1]})
    scenario = tiny.scenario({"gas": tiny.plant(50, gw=20)}, weather_years=years, time=WEEKS)
    plan = diflexo.run(scenario, series=series, progress=False)
    assert plan.periods == ["low", "high"]
    assert plan.in_period("low").system_cost_meur == approx(50 * YEAR * DEMAND.mean())
    assert plan.system_cost_meur == approx(1.75 * 50 * YEAR * DEMAND.mean())


def test_zones_share_their_weeks():
    scenario = tiny.two_zones(FLEET, FLEET, tiny.link(0), time=WEEKS)
    plan = diflexo.run(scenario, series=tiny.tables({"A": DEMAND, "B": 2 * DEMAND}), progress=False)
    assert plan.data.demand_gw.sel(zone="B").to_numpy() == approx(2 * plan.data.demand_gw.sel(zone="A"))
    assert plan.in_zone("B").capacity_gw == approx({"base": 4, "peak": 6})


def test_too_many_weeks_are_refused():
    with pytest.raises(diflexo.InputError, match=r"time.representative_weeks: 8 weeks .* the 8 that"):
        tiny.solve(FLEET, DEMAND, time={"representative_weeks": 8})


def test_the_gaps_between_weeks_are_neither_drawn_nor_traded_across():
    plan = tiny.solve(FLEET | {"battery": tiny.store(1, hours=24)}, DEMAND, time=WEEKS)
    cells = plan.plot("storage-map").axes[0].images[0].get_array()
    assert cells.count() == 3 * 168
    with pytest.raises(diflexo.InputError, match="representative weeks"):
        diflexo.merchant_storage(plan)
