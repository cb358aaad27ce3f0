"""Storage and lakes, by hand. Costs are in k€ an hour."""

import numpy as np
import pytest
from pytest import approx

from diflexo import InputError
from tests.model.worked import worked
from tests.tiny import YEAR, lake, plant, series, store


def system(cheap_gw, **others):
    return {"cheap": plant(10, cheap_gw), "dear": plant(50, 9), **others}


@pytest.mark.parametrize(("overlap", "limit"), [(True, "charge_ceiling"), (False, "converter")])
def test_charging_is_limited_by_power_and_loses_half_on_each_way(overlap, limit):
    fleet = system(2, store=store(0.5, hours=4, round_trip=0.81))
    case = worked(fleet, [1, 3], binds=[limit, "balance"], simplifications={"storage_overlap": overlap})
    assert case("charge_gw", "store") == approx([0.5, 0])
    assert case("output_gw", "store") == approx([0, 0.405])
    assert -np.diff(case("level_gwh", "store")) == approx([0.45])
    assert case.price == approx([10, 50])


@pytest.mark.parametrize(("overlap", "limit"), [(True, "discharge_ceiling"), (False, "converter")])
def test_discharging_is_limited_by_power(overlap, limit):
    fleet = system(2, store=store(0.5, hours=4))
    case = worked(fleet, [1, 1, 4], binds=[limit], simplifications={"storage_overlap": overlap})
    assert case.cost == approx((10 * 4.5 + 50 * 1.5) / 3)


def test_only_the_energy_above_the_minimum_level_can_be_used():
    fleet = system(2, store=store(1, min_level=0.25, variable_om_eur_per_mwh=1))
    case = worked(fleet, [1, 4], binds=["level_floor", "level_ceiling"])
    assert case("level_gwh", "store") == approx([1, 0.25])


def test_a_marginal_store_passes_on_its_losses_fuel_and_variable_costs():
    costs = {"variable_om_eur_per_mwh": 2, "fuel_per_mwh": 0.5, "fuel_eur_per_mwh_fuel": 6}
    fleet = system(2, store=store(5, round_trip=0.8, co2_t_per_mwh_fuel=0.2, **costs))
    case = worked(fleet, [1, 2.4], policy={"co2_price": 10})
    assert case.price == approx([10, (10 + 2) / 0.8 + 2 + 0.5 * (6 + 0.2 * 10)])
    assert case("emissions_mt", "store") == approx(0.4 / 2 * 0.5 * 0.2 * YEAR)


@pytest.mark.parametrize(
    ("hours", "binds", "gw", "gwh"),
    [((0, 9), [], 1, 2), ((3, 9), ["shortest"], 1, 3), ((0, 1), ["longest"], 2, 2)],
)
def test_power_and_energy_are_sized_apart_within_their_ratio(hours, binds, gw, gwh):
    sized = store(annuity=2 * YEAR, annuity_eur_per_kwh_year=YEAR, min_hours=hours[0], hours=hours[1])
    case = worked(system(1.5, store=sized), [0, 0, 2.5, 2.5], binds=binds)
    assert (case("capacity_gw", "store"), case("capacity_gwh", "store")) == approx((gw, gwh))
    assert case.cost == approx(10 * 1.25 + 2 * gw + gwh)
    # The spread on 1 GW, half of the time, pays both annuities.
    assert case.price[2:].mean() == approx(10 + 2 * (2 * gw + gwh))


def test_an_existing_store_pays_only_for_the_energy_that_it_adds():
    keys = {"can_retire": True, "overnight_eur_per_kw": 9, "overnight_eur_per_kwh": 9, "existing_hours": 1}
    grown = store(1, annuity=999, annuity_eur_per_kwh_year=YEAR, hours=9, **keys)
    case = worked(system(1.5, store=grown), [0, 0, 2.5, 2.5], binds=["energy_balance"])
    assert case("capacity_gwh", "store") == approx(2)
    assert case.cost == approx(10 * 1.25 + 1)


@pytest.mark.parametrize("step", [1, 2])
def test_self_discharge_applies_around_the_wrap_and_follows_the_step(step):
    # The store is filled in the last step, and emptied in the first.
    fleet = system(1, store=store(5, hours=9, self_discharge_per_hour=0.1))
    case = worked(fleet, np.repeat([3, 0], step), time={"step": step})
    assert case("level_gwh", "store") == approx([0, step])
    assert case.cost == approx((10 * 2 + 50 * (2 - 0.9**step)) / 2)
    assert case.price == approx([50, 50 * 0.9**step])


@pytest.mark.parametrize(
    ("flow", "demand", "quantity", "binds"),
    [
        ("charge", [0, 0, 3], "charge_gw", ["charge_ramp_up", "charge_ramp_down"]),
        ("discharge", [2, 2, 0], "output_gw", ["discharge_ramp_up", "discharge_ramp_down"]),
    ],
)
def test_a_slow_store_moves_only_as_far_as_it_can_come_back(flow, demand, quantity, binds):
    slow = store(1, hours=9, variable_om_eur_per_mwh=15, **{f"{flow}_ramp_per_hour": 0.25})
    case = worked(system(1, store=slow), demand, binds=binds)
    assert case(quantity, "store") == approx([0.25, 0.25, 0])


def test_an_initial_level_is_refused_since_the_period_wraps_around():
    with pytest.raises(InputError, match=r"technologies.store.initial_level: unknown key"):
        worked(system(1, store=store(1, initial_level=0.5)), [1, 2])


def test_a_lake_spends_its_water_in_the_dearest_hour():
    case = worked(system(1, lake=lake(3, inflow_gw=1, balance="week")), [0.5, 4], binds=["water"])
    assert case("output_gw", "lake") == approx([0, 2])
    assert case.price == approx([10, 50])


def test_scarce_water_is_worth_the_fuel_that_it_saves():
    # Turbines are to spare in both hours, so both have the price of the water.
    case = worked(system(1, lake=lake(3, inflow_gw=1, reservoir_gwh=9)), [0.5, 2.8])
    assert case.price == approx([10, 10])
    assert case.cost == approx(10 * (3.3 - 2) / 2)


@pytest.mark.parametrize("step", [24, 168])
def test_the_reservoir_limits_what_one_week_leaves_to_the_next(step):
    fleet = system(1, lake=lake(3, inflow_gw=1, reservoir_gwh=84))
    case = worked(fleet, np.repeat([0.75, 4], 168), time={"step": step})
    assert case("output_gw", "lake").reshape(2, -1).mean(axis=1) == approx([0.5, 1.5])
    assert case("week_end_level_gwh", "lake")[[0, -1]] == approx([84, 0])
    assert case.price[[0, -1]] == approx([10, 50])


def test_the_last_week_takes_the_remainder():
    # With no reservoir, only the 8 days of the second week can serve the last day.
    case = worked(
        system(1, lake=lake(99, inflow_gw=1, balance="week")),
        np.repeat([0] * 14 + [10], 24),
        time={"step": 24},
    )
    assert case("output_gw", "lake")[-1] == approx(8)


def test_water_that_the_turbines_cannot_take_is_spilt():
    assert worked(system(1, lake=lake(0.25, inflow_gw=1)), [2])("spill_twh", "lake") == approx(0.75 * YEAR)


def test_lakes_share_the_inflow_of_the_series():
    table = series([9, 9]).assign(inflow_mw=[4000.0, 0.0])
    case = worked(system(1, big=lake(9, inflow_gw=3), small=lake(9, inflow_gw=1)), table)
    assert case("inflow_gw", ["big", "small"]) == approx(np.array([[3, 0], [1, 0]]))
