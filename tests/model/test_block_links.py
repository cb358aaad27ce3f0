"""Zones and links, by hand. A is the home zone. Costs are in k€ an hour."""

import numpy as np
import pytest
from pytest import approx

from tests.model.worked import worked_scenario as worked
from tests.tiny import YEAR, link, plant, reserves, series, two_zones, wind

CHEAP, DEAR = {"gas": plant(10, 9)}, {"gas": plant(50, 9)}
DEMAND = {"A": [1], "B": [4]}


def rent(case):
    return case("revenue_meur", party="ab", market="energy") / YEAR


def test_a_full_link_earns_the_difference_of_prices_on_what_arrives():
    case = worked(two_zones(CHEAP, DEAR, link(2, loss=0.1, cost_eur_per_mwh=1)), DEMAND, binds=["limit"])
    assert case.price[:, 0] == approx([10, 50])
    assert case("net_imports_gw")[:, 0] == approx([-2, 1.8])
    assert rent(case) == approx(1.8 * 50 - 2 * 10)
    assert case.cost == approx(3 * 10 + 2 * 1 + 2.2 * 50)


def test_a_link_with_room_passes_on_the_price_with_its_loss_and_cost():
    case = worked(two_zones(CHEAP, DEAR, link(9, loss=0.2, cost_eur_per_mwh=2)), DEMAND)
    assert case.price[:, 0] == approx([10, (10 + 2) / 0.8])
    assert rent(case) == approx(5 * 2)  # Just its own cost.


def test_the_reverse_direction_has_its_own_limit_and_shares_new_capacity():
    built = link(3, reverse_gw=1, can_build=True, annuity_eur_per_kw_year=15 * YEAR, max_gw=4.5)
    case = worked(two_zones(DEAR, CHEAP, built), {"A": [4], "B": [1]}, binds=["reverse_limit"])
    assert case("capacity_gw", "ab") == approx(4.5)
    assert case("reverse_flow_gw", link="ab") == approx([1 + 1.5])


def test_a_link_is_built_until_the_rent_of_a_megawatt_is_its_annuity():
    built = link(0, can_build=True, annuity_eur_per_kw_year=15 * YEAR)
    case = worked(two_zones(CHEAP, DEAR, built), DEMAND)
    assert case("new_gw", "ab") == approx(4)
    assert case.price[:, 0] == approx([10, 25])


def test_a_limit_follows_its_profile():
    tables = {"A": series([1, 1], line=[1, 0.25]), "B": [4, 4]}
    assert worked(two_zones(CHEAP, DEAR, link(2, profile="line")), tables)("flow_gw")[0] == approx([2, 0.5])


def test_at_negative_prices_a_lossy_link_burns_energy_and_is_reported_net():
    paid = {"wind": wind(9, curtailment_eur_per_mwh=20)}
    case = worked(two_zones(paid, paid, link(1, loss=0.1)), {zone: series([1], wind=[1]) for zone in "AB"})
    assert (case("overlap_mwh", "ab"), case("idle_overlap_mwh", "ab")) == approx((1000 * 8760, 0))
    assert (*case("flow_gw")[0], *case("reverse_flow_gw")[0]) == approx((0, 0))
    assert rent(case) == approx(2 * 0.1 * 20)


def test_the_home_price_of_co2_holds_where_none_is_stated():
    coal = {"coal": plant(0, 9, co2_t_per_mwh_fuel=1)}
    for own, expected in ({}, 30), ({"policy": {"co2_price": 0}}, 0), ({"policy": {"co2_price": 45}}, 45):
        scenario = two_zones(coal, {"technologies": coal, **own}, link(0), policy={"co2_price": 30})
        assert worked(scenario, DEMAND).price[:, 0] == approx([30, expected])


@pytest.mark.parametrize(("covered", "coal_gw"), [(None, 5), (["A", "B"], 2)])
def test_a_cap_leaks_to_the_neighbour_unless_it_covers_both(covered, coal_gw):
    fleet = {"coal": plant(10, 9, co2_t_per_mwh_fuel=1), "clean": plant(50, 9)}
    policy = {"co2_cap_mt": 2 * YEAR, "co2_cap_zones": covered}
    case = worked(two_zones(fleet, fleet, link(9), policy=policy), DEMAND)
    assert case("emissions_mt").sum() == approx(coal_gw * YEAR)
    assert case("co2_cap_price_eur_per_t") == approx([40 if covered else 0, 0])


def test_reserves_and_firm_capacity_belong_to_their_zone_and_imports_are_derated():
    peaker = {"gas": plant(50, annuity=40, derating=1, reserve_up_per_min=1)}
    other = {"technologies": peaker, "capacity_mechanism": {"requirement_gw": 10}}
    scenario = two_zones(peaker, other, link(2, loss=0.1, derating=0.5), reserves=reserves(afrr_up=0.5))
    case = worked(scenario, {"A": [4], "B": [1]})
    assert case("capacity_gw", "B.gas") == approx(10 - 0.5 * 0.9 * 2)
    assert case("capacity_price_eur_per_mw") == approx([0, 40_000])
    assert case("revenue_meur", party="ab", market="capacity") == approx(0.9 * 40)
    assert case("reserve_gw", ["gas", "B.gas"], product="afrr_up")[:, 0] == approx([2, 0])


def test_a_zone_cannot_lose_more_load_than_it_has_to_serve_a_neighbour():
    other = {"technologies": {"gas": plant(1, 0)}, "demand": {"lost_load_eur_per_mwh": 100}}
    scenario = two_zones({"gas": plant(1, 0)}, other, link(9), demand={"lost_load_eur_per_mwh": 1000})
    assert worked(scenario, DEMAND)("lost_load_gw")[:, 0] == approx([1, 4])


@pytest.mark.parametrize(
    ("slope", "imports_gw", "price"),
    # With a slope, it supplies at 25, 35, 45 and 55, and buys at 85, 75, 65 and so on down to 45.
    [(0, [6, -6], [[50, 50], [20, 90]]), (10, [3, -4], [[50, 50], [50, 50]])],
)
def test_a_zone_may_be_only_a_price(slope, imports_gw, price):
    market = {"market": {"price_eur_per_mwh": "spot", "slope_eur_per_mwh_per_gw": slope}}
    prices = series([0, 0]).drop(columns="demand_mw").assign(spot_eur_per_mwh=[20.0, 90.0])
    case = worked(two_zones({"gas": plant(50, 20)}, market, link(6)), {"A": [8, 8], "B": prices})
    assert case("net_imports_gw", zone="A") == approx(imports_gw)
    assert case.price == approx(np.array(price))
