"""Reserves, the capacity mechanism and the policies, by hand. Costs are in k€ an hour."""

import pytest
from pytest import approx

from tests.model.worked import worked
from tests.tiny import YEAR, plant, reserves, series, store, wind

SCARCITY = {"lost_load_eur_per_mwh": 1000}
NIMBLE = {"reserve_up_per_min": 1, "reserve_down_per_min": 1}


@pytest.mark.parametrize("product", ["afrr_up", "mfrr_up"])
def test_upward_reserve_costs_the_output_that_is_held_back(product):
    fleet = {"cheap": plant(10, 2, **NIMBLE), "dear": plant(50, 9)}
    case = worked(fleet, [2], binds=[product], reserves=reserves(**{product: 0.25}))
    assert case("output_gw", "cheap") == approx([1.5])
    assert case("reserve_price_eur_per_mwh", product=product) == approx([50 - 10])
    assert case("reserve_price_eur_per_mwh").sum() == approx(40), "a product that nobody needs has no price"
    assert case.price == approx([50])


@pytest.mark.parametrize("product", ["afrr_down", "mfrr_down"])
def test_downward_reserve_costs_running_out_of_merit(product):
    fleet = {"cheap": plant(10, 9), "dear": plant(50, 9, **NIMBLE)}
    case = worked(fleet, [2], binds=[product], reserves=reserves(**{product: 0.25}))
    assert case("output_gw", "dear") == approx([0.5])
    assert case("reserve_price_eur_per_mwh", product=product) == approx([50 - 10])
    assert case.price == approx([10])


@pytest.mark.parametrize(
    ("needs", "limit", "offered_gw"),
    [
        ({"afrr_up": 0.5}, "afrr_up_limit", 0.5),
        ({"afrr_down": 0.5}, "afrr_down_limit", 0.5),
        ({"afrr_up": 0.1, "mfrr_up": 0.9}, "mfrr_up_limit", 1.5),
        ({"afrr_down": 0.1, "mfrr_down": 0.9}, "mfrr_down_limit", 1.5),
    ],
)
def test_reserves_are_what_a_fleet_can_move_in_5_and_in_15_minutes(needs, limit, offered_gw):
    fleet = {"slow": plant(10, 10, reserve_up_per_min=0.01, reserve_down_per_min=0.01)}
    case = worked(fleet, [2], binds=[limit], reserves=reserves(**needs), demand=SCARCITY)
    assert case("reserve_gw").sum() == approx(offered_gw)
    assert case.cost == approx(10 * 2 + 1000 * (2 * sum(needs.values()) - offered_gw))
    assert case("reserve_price_eur_per_mwh", product=limit.removesuffix("_limit")) == approx([1000])


def test_reserves_use_up_the_ramp():
    # Of 1 GW an hour, 0.5 is kept for a tenth of the second hour's demand.
    fleet = {"slow": plant(10, 10, ramp_up_per_min=0.1 / 60, **NIMBLE), "dear": plant(50, 9)}
    assert worked(fleet, [1, 5], reserves=reserves(afrr_up=0.1))("output_gw", "slow") == approx([1, 1.5])


def test_new_wind_raises_the_need_for_reserve():
    fleet = {
        "wind": wind(0.1, annuity=1, max_gw=0.15, reserve_need={"afrr_up": 0.03}),
        "gas": plant(9, 9, **NIMBLE),
    }
    case = worked(fleet, series([1], wind=[0.5]), reserves=reserves())
    assert case("new_gw", "wind") == approx(0.05)
    assert 1000 * case("reserve_need_gw", product="afrr_up") == approx([4.5])


@pytest.mark.parametrize(
    ("product", "binds", "offered_gw"),
    [
        ("mfrr_up", ["charge_floor"], 0.8 * 0.9 / 2),
        ("mfrr_down", ["discharge_floor"], 0.8 / 0.9 / 2),
        ("afrr_up", [], 1),
    ],
)
def test_a_store_offers_what_it_can_hold_for_long_enough(product, binds, offered_gw):
    # Its variable cost keeps it at rest.
    fleet = {
        "gas": plant(10, 9),
        "store": store(1, round_trip=0.81, min_level=0.2, variable_om_eur_per_mwh=900),
    }
    sections = {"reserves": reserves(**{product: 1}), "demand": SCARCITY}
    # By default a second row limits the offer too, so only the paper's rows show that these bind.
    paper = worked(fleet, [2], binds=binds, simplifications={"storage_overlap": True}, **sections)
    for case in (paper, worked(fleet, [2], **sections)):
        assert case("reserve_gw", "store", product=product) == approx([offered_gw])


def test_a_store_offers_to_stop_discharging_and_to_start_charging():
    def charge_first(model, ledger, scenario):
        model.technology["store"].charge[0].fix(0.5)

    fleet = {"gas": plant(10, 9), "store": store(1, hours=9, variable_om_eur_per_mwh=900)}
    case = worked(fleet, [3, 3], own_blocks=[charge_first], reserves=reserves(afrr_down=1), demand=SCARCITY)
    # It discharges 1 GW in one hour, and can stop that. In the second hour it can also start to charge.
    assert case("reserve_gw", "store", product="afrr_down").sum() == approx(1 + 1)


def keep_empty(model, ledger, scenario):
    model.technology["store"].level.setub(0)


def test_no_reserve_comes_from_an_unbuilt_plant_or_an_empty_store():
    fleet = {
        "gas": plant(10, 9),
        "unbuilt": plant(10, annuity=1e6, **NIMBLE),
        "store": store(1, variable_om_eur_per_mwh=900),
    }
    case = worked(fleet, [2], own_blocks=[keep_empty], reserves=reserves(mfrr_up=0.5), demand=SCARCITY)
    assert case("reserve_gw").sum() == 0
    assert case("reserve_shortfall_gw", product="mfrr_up") == approx([1])


def test_reserve_that_an_empty_store_wins_by_overlapping_shows_as_overlap():
    # A limit of the published equations: it charges from its own discharge, and offers to stop charging.
    fleet = {"gas": plant(10, 9), "store": store(1, variable_om_eur_per_mwh=1)}
    case = worked(
        fleet,
        [2],
        own_blocks=[keep_empty],
        reserves=reserves(mfrr_up=0.25),
        demand=SCARCITY,
        simplifications={"storage_overlap": True},
    )
    assert case("reserve_gw").sum() == approx(0.5)
    assert (case("overlap_mwh", "store"), case("idle_overlap_mwh", "store")) == approx((500 * 8760, 0))


def test_the_capacity_price_is_the_annuity_of_a_firm_megawatt():
    fleet = {"old": plant(10, 2, derating=0.5), "peaker": plant(99, annuity=40, derating=0.8)}
    case = worked(fleet, [1], binds=["capacity"], capacity_mechanism={"requirement_gw": 3})
    assert case("new_gw", "peaker") == approx((3 - 1) / 0.8)
    assert case("capacity_price_eur_per_mw") == approx(40_000 / 0.8)


def test_the_requirement_can_follow_the_peak_of_the_whole_series():
    rule = {"peak_share": 0.93, "thermosensitivity_gw_per_degree": 2.4, "cold_spell_degrees": 5.03}
    fleet = {"gas": plant(10, annuity=40, derating=1)}
    case = worked(fleet, [50, 92.63], capacity_mechanism=rule, time={"hours": 1})
    assert case("capacity_gw", "gas") == approx(97.38, abs=0.01)


def test_the_renewable_share_taxes_gas_and_pays_wind():
    # Wind costs 40 a MWh. With 3 x wind >= gas, the price is both 10 + dual and 40 - 3 x dual.
    fleet = {"gas": plant(10, 9), "wind": wind(annuity=20 * YEAR)}
    case = worked(fleet, series([4], wind=[0.5]), binds=["renewable_share"], policy={"renewable_share": 0.25})
    assert case("output_gw")[:, 0] == approx([3, 1])
    assert (case("renewable_share_price_eur_per_mwh"), *case.price) == approx((7.5, 17.5))


@pytest.mark.parametrize(("base", "price"), [("demand", 50), ("generation", 50 - 0.25 * 40)])
def test_the_nuclear_cap_takes_the_rent_of_nuclear(base, price):
    fleet = {"nuclear": plant(10, 9, policy_class="nuclear"), "gas": plant(50, 9)}
    case = worked(fleet, [4], binds=["nuclear_cap"], policy={"nuclear_share": 0.25, "nuclear_share_of": base})
    assert case("output_gw")[:, 0] == approx([1, 3])
    assert (case("nuclear_cap_price_eur_per_mwh"), *case.price) == approx((40, price))


@pytest.mark.parametrize("tax", [0, 30])
def test_the_co2_cap_adds_to_the_tax_until_gas_matches_coal(tax):
    fleet = {"coal": plant(10, 9, co2_t_per_mwh_fuel=1), "gas": plant(50, 9, co2_t_per_mwh_fuel=0.5)}
    case = worked(fleet, [2], binds=["co2_cap"], policy={"co2_cap_mt": 1.5 * YEAR, "co2_price": tax})
    assert case("output_gw")[:, 0] == approx([1, 1])
    assert (case("co2_cap_price_eur_per_t"), *case.price) == approx((80 - tax, 10 + 80))
    assert case.cost == approx(10 + 50 + 1.5 * tax)


@pytest.mark.parametrize(("net_of_losses", "overlap_gw", "retired_gw"), [(False, 0.5, 0), (True, 0, 0.2)])
def test_burning_surplus_to_meet_the_share_is_reported_or_ruled_out(net_of_losses, overlap_gw, retired_gw):
    # 1 GW that must run needs 1.5 GW of wind, where there is demand for 1. The store can lose the rest.
    fleet = {
        "coal": plant(0, 1, min_load=1, can_retire=True, overnight_eur_per_kw=100 * YEAR),
        "wind": wind(3),
        "store": store(9, round_trip=0.5, variable_om_eur_per_mwh=1),
    }
    policy = {"renewable_share": 0.6, "renewable_share_net_of_losses": net_of_losses}
    case = worked(fleet, series([2], wind=[1]), policy=policy, finance={"retirement_share": 1})
    assert case("overlap_mwh", "store") == approx(1000 * 8760 * overlap_gw)
    assert case("retired_gw", "coal") == approx(retired_gw)


def test_what_gas_adds_to_a_store_is_not_renewable():
    # The store turns 1 into 1.25. It is cheaper than bio-gas, but may add only 5% of the 2 GW.
    caes = store(9, round_trip=1.25, fuel_per_mwh=1, fuel_eur_per_mwh_fuel=1)
    fleet = {"wind": wind(0.9), "bio": plant(90, 9, policy_class="renewable"), "caes": caes}
    case = worked(fleet, series([2], wind=[1]), policy={"renewable_share": 0.95})
    assert case("net_output_gw")[:, 0] == approx([0.9, 1, 0.1])


def test_overlap_that_costs_and_earns_nothing_is_called_idle():
    def overlap(model, ledger, scenario):
        model.technology["store"].charge[0].fix(0.5)

    fleet = {"wind": wind(9), "store": store(1, round_trip=0.5)}
    case = worked(fleet, series([2], wind=[1]), own_blocks=[overlap])
    assert case("idle_overlap_mwh", "store") == case("overlap_mwh", "store") == approx(250 * 8760)
    assert (*case("charge_gw", "store"), *case("output_gw", "store")) == approx((0.25, 0))
