"""Hydrogen, converters, stores sized in three parts and flexible load, by hand. Costs are in k€ an hour."""

import numpy as np
import pytest
from pytest import approx

from diflexo import InputError
from tests.model.worked import worked
from tests.tiny import YEAR, lake, plant, reserves, series, store, wind

FIXED = {"can_build": False, "can_retire": False}
SYSTEM = {"cheap": plant(10, 3), "dear": plant(90, 9)}


def converter(start, end, efficiency, gw=None, annuity=None, **keys):
    size = {"existing_gw": gw, **FIXED} if annuity is None else {"annuity_eur_per_kw_year": annuity}
    return {"kind": "converter", "from": start, "to": end, "efficiency": efficiency, **size, **keys}


def test_hydrogen_costs_the_power_and_the_electrolyser_that_make_it():
    fleet = {"gas": plant(30, 9), "electrolyser": converter("electricity", "hydrogen", 0.6, annuity=6 * YEAR)}
    case = worked(fleet, [1], carriers={"hydrogen": {"demand_twh": 1.2 * YEAR}})
    assert case("capacity_gw", "electrolyser") == approx(2)
    assert case("hydrogen_price_eur_per_mwh") == approx([(30 + 6) / 0.6])
    assert case("revenue_meur", party="electrolyser") == approx([-2 * 30 * YEAR, 1.2 * 60 * YEAR])


def test_imports_cap_the_price_of_hydrogen():
    fleet = SYSTEM | {"electrolyser": converter("electricity", "hydrogen", 0.5, 9)}
    hydrogen = {"demand_twh": 2 * YEAR, "market": {"price_eur_per_mwh": 70, "purchase_gw": 0}}
    case = worked(fleet, [1], carriers={"hydrogen": hydrogen})
    assert case("output_gw", ["electrolyser", "hydrogen_market"])[:, 0] == approx([1, 1])
    assert case.price == approx([35])


@pytest.mark.parametrize(
    "turbine", [converter("hydrogen", "electricity", 0.5, 9), plant(0, 9, fuel="hydrogen", efficiency=0.5)]
)
def test_power_returns_through_a_cavern_with_both_losses(turbine):
    fleet = SYSTEM | {
        "electrolyser": converter("electricity", "hydrogen", 0.5, 9),
        "cavern": store(9, carrier="hydrogen", hours=9),
        "turbine": turbine,
    }
    case = worked(fleet, [0, 3.5], carriers={"hydrogen": {"demand_twh": 0}})
    assert case.price == approx([10, 40])
    assert case("fuel_twh", "turbine") == approx(0.5 * YEAR)
    assert case("kind", "cavern") == "carrier_storage"


def test_an_electrolyser_gives_upward_reserve_by_stopping():
    fleet = {"gas": plant(30, 9), "e": converter("electricity", "hydrogen", 1, 3, reserve_up_per_min=1)}
    sections = {"reserves": reserves(afrr_up=1), "demand": {"lost_load_eur_per_mwh": 500}}
    case = worked(fleet, [2], carriers={"hydrogen": {"demand_twh": 0.5 * YEAR}}, **sections)
    assert case("reserve_gw", "e", product="afrr_up") == approx([0.5])


def test_charging_discharging_and_energy_are_sized_and_priced_apart():
    keys = {"charge_efficiency": 0.8, "discharge_efficiency": 0.5, "discharge_eur_per_mwh": 4}
    sized = store(annuity=2 * YEAR, hours=None, round_trip=None, annuity_eur_per_kwh_year=YEAR, **keys)
    case = worked(SYSTEM | {"s": sized | {"charger": {"annuity_eur_per_kw_year": YEAR}}}, [0, 0, 0, 4])
    assert [case(name, "s") for name in ("capacity_gw", "capacity_gwh", "charger_gw")] == approx(
        [1, 2, 2.5 / 3]
    )
    assert case.cost == approx((10 * 5.5 + 4) / 4 + 2 + 2 + 2.5 / 3)


def test_energy_can_be_limited_with_no_limit_on_duration():
    sized = store(annuity=YEAR, hours=None, max_gwh=0.25, fixed_om_eur_per_kwh_year=2 * YEAR)
    assert worked(SYSTEM | {"s": sized}, [0, 4]).cost == approx((10 * 3.25 + 90 * 0.75) / 2 + 0.25 * (1 + 2))


@pytest.mark.parametrize(("by_charging", "offer"), [(True, 2), (False, 1)])
def test_stopping_a_charge_may_be_barred_from_reserve(by_charging, offer):
    fleet = SYSTEM | {"s": store(1, hours=9, offers_reserves_by_charging=by_charging)}
    rule = {"products": ["afrr_up"], "need_per_load": {"afrr_up": 1}, "afrr_minutes": 5, "afrr_hold_hours": 1}
    case = worked(fleet, [2, 5], reserves=rule, demand={"lost_load_eur_per_mwh": 500})
    assert case("reserve_gw", "s", product="afrr_up")[0] == approx(offer)
    assert list(case.data.market.values) == ["energy", "afrr_up"]


@pytest.mark.parametrize(("hours", "firm_gw"), [(1, 0.8 * 0.9 / 4), (8, 0.8)])
def test_firm_capacity_follows_duration(hours, firm_gw):
    fleet = {
        "gas": plant(10, annuity=40, derating=1),
        "s": store(1, hours=hours, round_trip=0.81, derating=0.8),
    }
    for requirement in (5, 0):  # With no price on it, the store is as firm.
        rule = {"requirement_gw": requirement, "firm_hours": 4}
        assert worked(fleet, [1], capacity_mechanism=rule)("firm_capacity_gw", "s") == approx(firm_gw)


def test_a_lake_needs_water_behind_its_reserve():
    fleet = SYSTEM | {"lake": lake(9, inflow_gw=0.1, reservoir_gwh=1, reserve_up_per_min=1)}
    case = worked(fleet, [2], reserves=reserves(mfrr_up=1), demand={"lost_load_eur_per_mwh": 500})
    assert case("reserve_gw", "lake", product="mfrr_up") == approx([1 / 2])


def test_a_lake_may_be_held_to_each_months_water():
    fleet = SYSTEM | {"lake": lake(9, inflow_gw=1, balance="month")}
    case = worked(fleet, series([1, 1, 2, 9], start="2015-01-31 22:00"))
    assert case("output_gw", "lake") == approx([1, 1, 0, 2])


def test_wind_that_offers_downward_reserve_still_pays_for_its_need():
    fleet = {"wind": wind(4, offers_down_reserve=True, reserve_need={"mfrr_down": 0.25}), "gas": plant(50, 9)}
    sections = {"reserves": reserves(mfrr_down=0.5), "demand": {"lost_load_eur_per_mwh": 500}}
    case = worked(fleet, series([1], wind=[1]), binds=["footroom"], **sections)
    assert case("reserve_gw", "wind", product="mfrr_down") == approx([1])
    assert case("reserve_need_gw", product="mfrr_down") == approx([1.5])


def vehicles(gw, daily_gwh, **keys):
    return {"ev": {"kind": "flexible_load", "existing_gw": gw, "daily_gwh": daily_gwh, **keys}}


def test_each_day_takes_its_need_in_its_cheapest_plugged_in_hours():
    # Cheap power is left over only in the first morning. Cars are home until 06:00, and from 18:00.
    plugged = [1] * 6 + [0] * 12 + [1] * 6
    fleet = SYSTEM | vehicles(1, 9, available_by_hour=plugged)
    case = worked(fleet, np.repeat([0, 0, 3, 3, 3, 3, 3, 3], 6), binds=["plugged_in"], time={"step": 6})
    taken = 6 * case("input_gw", "ev")
    assert taken[:4] == approx([6, 0, 0, 3])
    assert taken[4:].sum() == approx(9)
    assert case("revenue_meur", party="ev", market="energy") == approx(-(6 * 10 + 12 * 90) / 48 * YEAR)


@pytest.mark.parametrize("days", [1, 2])
def test_a_day_that_starts_in_the_morning_wraps_around_the_period(days):
    fleet = SYSTEM | vehicles(1, 6, day_starts_hour=6)
    case = worked(fleet, np.tile(np.repeat([0, 3, 3, 3], 6), days), time={"step": 6})
    assert case("input_gw", "ev") == approx([1, 0, 0, 0] * days)


def test_a_need_that_the_plugs_cannot_meet_is_refused():
    with pytest.raises(
        InputError, match=r"technologies.ev: the day around 2015-01-01 00:00 UTC needs 30 GWh"
    ):
        worked(SYSTEM | vehicles(1, 30), [1] * 24)
