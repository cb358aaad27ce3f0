"""Capacity, dispatch and the energy market, by hand. Costs are in k€ an hour."""

import numpy as np
import pytest
from pytest import approx

from diflexo import InputError
from diflexo.scenario.annuities import annuity_factor
from diflexo.scenario.section import ByMonth
from tests.model.worked import worked
from tests.tiny import YEAR, plant, series, wind


def test_the_dearest_plant_that_runs_sets_the_price():
    case = worked({"cheap": plant(10, 2), "dear": plant(50, 9)}, [1, 3], binds=["energy", "headroom"])
    assert case("output_gw") == approx(np.array([[1, 2], [0, 1]]))
    assert case.price == approx([10, 50])
    assert case.cost == approx((10 + 20 + 50) / 2)


@pytest.mark.parametrize(("hours", "step"), [(6, 1), (6, 3), (7, 3), (2, 0.25), (168, 1)])
def test_prices_carry_neither_the_step_nor_the_weight(hours, step):
    case = worked({"gas": plant(50, 9)}, [2] * hours, time={"step": step})
    assert case.price == approx(50)
    assert case("output_twh", "gas") == approx(2 * YEAR)


def test_lost_load_caps_the_price():
    case = worked({"gas": plant(50, 2)}, [1, 3], demand={"lost_load_eur_per_mwh": 1000})
    assert case("lost_load_gw") == approx([0, 1])
    assert case.price == approx([50, 1000])
    assert case.cost == approx((50 + 100 + 1000) / 2)


def test_the_peak_pays_for_new_capacity():
    # Running always, base costs 40 and peak 55. Running half the time, they cost 35 and 30.
    fleet = {"base": plant(10, annuity=30 * YEAR), "peak": plant(50, annuity=5 * YEAR)}
    case = worked(fleet, [1, 2])
    assert case("new_gw") == approx([1, 1])
    assert case.price == approx([20, 50 + 2 * 5])
    assert case.cost == approx(40 + 30)


def test_only_new_capacity_pays_an_annuity_but_all_pays_fixed_costs():
    case = worked({"gas": plant(10, gw=2, annuity=7 * YEAR, fixed_om_eur_per_kw_year=3 * YEAR)}, [3])
    assert case("cost_meur", party="gas", category=["investment", "fixed_om"]) == approx([7 * YEAR, 9 * YEAR])
    assert case.price == approx([10 + 7 + 3])


@pytest.mark.parametrize(("limit", "built_gw"), [({"max_gw": 1}, 1), ({"min_gw": 5}, 5)])
def test_capacity_stays_within_its_bounds(limit, built_gw):
    case = worked({"new": plant(10, annuity=YEAR, **limit), "old": plant(50, 9)}, [3])
    assert case("capacity_gw", "new") == approx(built_gw)


def test_minimum_load_retires_plants_and_makes_the_price_negative():
    keys = {"min_load": 0.5, "can_retire": True, "overnight_eur_per_kw": 40 * YEAR}
    case = worked(
        {"nuclear": plant(10, gw=4, annuity=999, **keys), "gas": plant(50, 9)},
        [1, 3],
        binds=["footroom", "capacity_balance"],
        finance={"retirement_share": 0.05},
    )
    assert case("retired_gw", "nuclear") == approx(2)
    assert case.cost == approx(2 * 2 + (10 + 20 + 50) / 2)
    # One more GW at night keeps 2 GW open. Each saves 40 at the peak, and 2 of retirement in both hours.
    assert case.price == approx([10 - 2 * 40 - 2 * 2 * 2, 50])


def test_part_load_burns_extra_fuel_which_also_emits():
    fuel = {"efficiency": 0.4, "fuel_slope": 2, "fuel_eur_per_mwh_fuel": 10, "co2_t_per_mwh_fuel": 0.2}
    case = worked({"coal": plant(0, 2, **fuel)}, [1], policy={"co2_price": 50})
    burnt_gw = 2 * 1 + (2.5 - 2) * 2
    assert case("fuel_twh", "coal") == approx(burnt_gw * YEAR)
    assert case("emissions_mt", "coal") == approx(0.2 * burnt_gw * YEAR)
    assert case.cost == approx(burnt_gw * (10 + 0.2 * 50))
    assert case.price == approx([2 * (10 + 0.2 * 50)])


def test_outages_limit_output():
    fleet = {"cheap": plant(10, 5, max_load=0.8, profile="outages"), "dear": plant(50, 9)}
    assert worked(fleet, series([5, 5], outages=[1, 0.5]))("output_gw", "cheap") == approx([4, 2])


def test_monthly_availability_follows_the_local_month_and_multiplies_the_profile():
    months = dict.fromkeys(ByMonth.model_fields, 1) | {"jan": 0.5}
    fleet = {"cheap": plant(10, 4, availability_by_month=months, profile="outages"), "dear": plant(50, 9)}
    table = series([5, 5], start="2015-01-31 22:00", outages=[0.5, 0.75])
    assert worked(fleet, table, series={"timezone": "Europe/Paris"})("output_gw", "cheap") == approx([1, 3])


def test_outages_below_the_minimum_load_are_refused():
    with pytest.raises(InputError, match=r"technologies.cheap: availability falls to 0.2 at 2015-01-01 01"):
        worked({"cheap": plant(10, 5, min_load=0.5, profile="outages")}, series([5, 5], outages=[1, 0.2]))


def test_load_following_is_paid_both_ways_and_around_the_wrap():
    case = worked({"coal": plant(10, 9, ramp_cost_eur_per_mw=5)}, [1, 2], binds=["change"])
    assert case.cost == approx((10 + 20 + 2 * 5) / 2)
    assert case.price == approx([10 - 2 * 5, 10 + 2 * 5])


@pytest.mark.parametrize("step", [1, 2])
@pytest.mark.parametrize(("limit", "moves"), [("ramp_up", [0, 1, 2]), ("ramp_down", [0, 2, 1])])
def test_ramps_follow_the_length_of_the_step(limit, moves, step):
    fleet = {"slow": plant(10, 10, **{f"{limit}_per_min": 0.1 / 60}), "dear": plant(50, 9)}
    case = worked(fleet, np.repeat([1, 9, 9], step), binds=[limit], time={"step": step})
    assert case("output_gw", "slow") == approx(1 + step * np.array(moves))
    assert case.price == approx([10 - 2 * 40, 50, 50])


def test_annuity_factors():
    assert annuity_factor(0, 20) == approx(0.05)
    assert annuity_factor(0.07, 25) == approx(0.08581, abs=5e-6)


@pytest.mark.parametrize(("own_rate", "factor"), [(None, 0.0858105), (0, 1 / 25)])
def test_an_annuity_that_is_not_stated_is_computed(own_rate, factor):
    gas = {"kind": "generator", "overnight_eur_per_kw": 1000, "life_years": 25, "discount_rate": own_rate}
    assert worked({"gas": gas}, [1], finance={"discount_rate": 0.07}).cost * YEAR == approx(1000 * factor)


def test_wind_is_built_until_its_output_pays_its_annuity():
    # The first 2 GW save (50 + 25) / 2 each, and any more only 25 / 2.
    case = worked(
        {"wind": wind(annuity=20 * YEAR), "gas": plant(50, 9)},
        series([2, 2], wind=[1, 0.5]),
        binds=["weather"],
    )
    assert case("capacity_gw", "wind") == approx(2)
    assert case.price == approx([2 * 20 - 0.5 * 50, 50])


def test_curtailment_is_shared_pro_rata():
    fleet = {"wind": wind(6), "pv": wind(4, profile="solar")}
    case = worked(fleet, series([2], wind=[0.5], solar=[0.25]))
    assert case("curtailment_gw")[:, 0] == approx([1.5, 0.5])
    assert case.price == approx([0])


def test_priced_curtailment_falls_on_the_cheapest_and_sets_a_negative_price():
    fleet = {"cheap": wind(2, curtailment_eur_per_mwh=5), "dear": wind(2, curtailment_eur_per_mwh=9)}
    case = worked(fleet, series([3], wind=[1]))
    assert case("curtailment_gw")[:, 0] == approx([1, 0])
    assert (case.cost, *case.price) == approx((5, -5))
