"""Plants that start and stop, and the fuels that they burn, by hand. Costs are in k€ an hour."""

import numpy as np
import pytest
from pytest import approx

from tests.model.worked import worked
from tests.tiny import YEAR, plant, reserves, series, wind

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def committed(eur_per_mwh=20, gw=9, keys=None, **commitment):
    return plant(eur_per_mwh, gw, commitment=commitment, **(keys or {}))


@pytest.mark.parametrize("step", [1, 2])
def test_the_peak_price_carries_a_start_whatever_the_step(step):
    # 1 GW of demand keeps 2 GW online, so 2 of the peak's 4 GW start. A MW more at night saves two starts.
    fleet = {"gas": committed(min_load=0.5, start_eur_per_mw=6)}
    case = worked(
        fleet, np.repeat([1, 4], step), binds=["stable", "starting", "headroom"], time={"step": step}
    )
    assert case("online_gw", "gas") == approx([2, 4])
    assert case.price == approx([20 - 2 * 6 / step, 20 + 6 / step])
    assert case("cost_meur", party="gas", category="start_up") == approx(2 * 6 / (2 * step) * YEAR)
    assert case("revenue_meur", party="gas").sum() == approx(case("cost_meur", party="gas").sum())


@pytest.mark.parametrize(("start", "online"), [(3, [1, 4]), (5, [4, 4])])
def test_a_plant_idles_if_that_burns_less_than_a_start_costs(start, online):
    # Each MW online burns 2 - 1.6 = 0.4 MWh, which costs 4 €.
    fuel = {"efficiency": 0.5, "fuel_slope": 1.6, "fuel_eur_per_mwh_fuel": 10}
    case = worked({"gas": committed(0, keys=fuel, start_eur_per_mw=start)}, [1, 4])
    assert case("online_gw", "gas") == approx(online)
    assert case("fuel_twh", "gas") == approx((1.6 * 5 + 0.4 * sum(online)) / 2 * YEAR)


def test_fuel_to_start_is_bought_and_taxed_like_the_rest():
    fleet = {"gas": committed(0, keys={"fuel": "gas"}, min_load=1, start_fuel_mwh_per_mw=2)}
    fuels = {"gas": {"price_eur_per_mwh": 10, "co2_t_per_mwh": 0.2}}
    case = worked(fleet, [1, 4], fuels=fuels, policy={"co2_price": 50})
    assert case.price == approx([20 - 40, 20 + 40])
    assert case("emissions_mt", "gas") == approx(0.2 * (5 + 2 * 3) / 2 * YEAR)


def test_only_what_is_available_can_be_online():
    fleet = {"gas": committed(gw=4, keys={"max_load": 0.5}, min_load=0.1), "dear": plant(90, 9)}
    assert worked(fleet, [3], binds=["availability"])("output_gw")[:, 0] == approx([2, 1])


def test_started_capacity_stays_up():
    # What starts for the peak must also run in the hour before, or in the hour after: 2 + 1 GW at most.
    fleet = {"gas": committed(min_load=1, min_up_hours=1.5), "dear": plant(90, 9)}
    case = worked(fleet, [1, 2, 4, 1], binds=["min_up"])
    assert case("output_gw", "gas") == approx([1, 2, 3, 1])


def test_stopped_capacity_stays_down():
    fleet = {"gas": committed(gw=4, min_load=1, min_down_hours=2), "dear": plant(90, 9)}
    case = worked(fleet, [4, 1, 4, 4], binds=["min_down"])
    assert case("output_gw", "gas").sum() == approx(13 - 3)


@pytest.mark.parametrize(
    ("product", "fast", "online"), [("afrr_up", True, 3), ("mfrr_up", False, 3), ("mfrr_up", True, 2)]
)
def test_reserve_comes_from_what_is_online_unless_it_starts_in_time(product, fast, online):
    keys = {"efficiency": 0.5, "fuel_slope": 1.6, "fuel_eur_per_mwh_fuel": 10, "reserve_up_per_min": 1}
    case = worked({"gas": committed(0, keys=keys, fast_start=fast)}, [2], reserves=reserves(**{product: 0.5}))
    assert case("online_gw", "gas") == approx([online])
    assert case("reserve_price_eur_per_mwh", product=product) == approx([4 if online == 3 else 0])


def test_the_speed_of_reserve_is_that_of_the_online_plants():
    keys = {"efficiency": 0.5, "fuel_slope": 1.6, "fuel_eur_per_mwh_fuel": 10, "reserve_up_per_min": 0.04}
    case = worked({"gas": committed(0, keys=keys, min_load=0)}, [2], reserves=reserves(afrr_up=0.5))
    assert case("online_gw", "gas") == approx([1 / (5 * 0.04)])


def test_heat_and_power_must_run_and_wind_gives_way():
    table = series([2, 2], wind=[1, 1], heat=[0.5, 0])
    case = worked({"chp": plant(40, 2, min_profile="heat"), "wind": wind(9)}, table, binds=["footroom"])
    assert case("output_gw", "chp") == approx([1, 0])


def test_one_price_of_gas_serves_every_plant_and_varies_by_month():
    fleet = {"new": plant(0, 1, fuel="gas", efficiency=0.5), "old": plant(0, 9, fuel="gas", efficiency=0.25)}
    monthly = dict.fromkeys(MONTHS, 10) | {"feb": 30}
    table = series([0.5, 2, 0.5, 2], start="2015-01-31 22:00")
    assert worked(fleet, table, fuels={"gas": {"price_eur_per_mwh": monthly}}).price == approx(
        [20, 40, 60, 120]
    )


def test_prices_of_fuel_and_co2_follow_a_series():
    table = series([1, 3]).assign(**{"ttf_price (EUR/MWh)": [10.0, 20.0], "eua_price (EUR/t)": [0.0, 100.0]})
    fuels = {"gas": {"price_eur_per_mwh": "ttf", "co2_t_per_mwh": 0.2}}
    case = worked({"gas": plant(0, 9, fuel="gas")}, table, fuels=fuels, policy={"co2_price": "eua"})
    assert case.price == approx([10, 40])
    assert case("cost_meur", party="gas", category="co2") == approx(3 * 0.2 * 100 / 2 * YEAR)


def test_a_budget_gives_its_fuel_a_rent():
    fleet = {"biogas": plant(0, 9, fuel="biogas", efficiency=0.5), "dear": plant(50, 9)}
    fuels = {"biogas": {"price_eur_per_mwh": 10, "budget_twh": 2 * YEAR}}
    case = worked(fleet, [3], binds=["biogas_budget"], fuels=fuels)
    assert case("output_gw")[:, 0] == approx([1, 2])
    assert case("biogas_budget_price_eur_per_mwh") == approx(25 - 10)
