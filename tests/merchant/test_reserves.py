"""Reserves and firm capacity beside energy: cases worked by hand, and an independent programme."""

import json

import numpy as np
import pytest
from pytest import approx

import diflexo
from diflexo import InputError, arbitrage
from diflexo.merchant.reserves import PRODUCTS
from diflexo.merchant.solvers import linear
from tests import tiny
from tests.merchant.reference import best_stacked_profit, lossless, prices, random_case


def offers(values, step="h"):
    return prices(values, step).rename("price_eur_per_mw_h")


def stacked(energy, plant, reserves, step="h", **options):
    result = arbitrage(
        prices(energy), plant, reserves={name: offers(eur, step) for name, eur in reserves.items()}, **options
    )
    assert sum(result.revenue_by_source_eur.values()) == approx(result.profit_eur)
    if "foresight" not in options and "forecast" not in options:
        assert result.tables()["rents"]["rent_eur"].sum() == approx(result.profit_eur, rel=1e-6, abs=1e-6)
    return result


@pytest.mark.parametrize(
    ("product", "keys", "offer_mw"),
    [
        ("fcr", {}, 1),  # A quarter of an hour each way takes half of the store.
        ("fcr", {"fcr_hold_hours": 1}, 0.5),
        ("fcr", {"charge_power_mw": 0.3}, 0.3),  # It is symmetric, so the weaker side counts.
        ("fcr", {"fcr_hold_hours": 1, "round_trip": 0.64}, 1 / (1 / 0.8 + 0.8)),
        ("fcr", {"fcr_hold_hours": 1, "min_level": 0.2}, 0.4),
        ("fcr", {"discharge_ramp_per_hour": 0.2}, 0.2),
        ("afrr_up", {}, 1),
        ("afrr_up", {"afrr_hold_hours": 2, "round_trip": 0.64}, 0.8 / 2),
        ("afrr_down", {"afrr_down_hold_hours": 2, "round_trip": 0.64}, 1 / 0.8 / 2),
        ("afrr_down", {"charge_power_mw": 0.3}, 0.3),
        ("mfrr_up", {}, 0.5),  # Two hours by default.
        ("mfrr_down", {"min_level": 0.2}, 0.4),
    ],
)
def test_at_a_flat_energy_price_a_plant_offers_what_it_can_hold(product, keys, offer_mw):
    result = stacked([50, 50], lossless(**keys), {product: [10, 10]})
    assert result.revenue_by_source_eur == approx({"energy": 0, product: 20 * offer_mw})


@pytest.mark.parametrize(
    ("fcr_price", "expected"), [(15, {"energy": 40, "fcr": 0}), (25, {"energy": 0, "fcr": 50})]
)
def test_a_megawatt_trades_or_holds_reserve_but_not_both(fcr_price, expected):
    result = stacked([10, 50], lossless(energy_mwh=9), {"fcr": [fcr_price] * 2})
    assert result.revenue_by_source_eur == approx(expected)


def test_a_plant_that_charges_can_offer_to_stop_and_then_to_discharge():
    result = stacked([10, 50], lossless(energy_mwh=9), {"afrr_up": [7, 0]})
    assert result.revenue_by_source_eur == approx({"energy": 40, "afrr_up": 2 * 7})


def test_products_in_one_direction_share_the_power_and_the_energy():
    # 1 MW and 1.25 MWh: a of half an hour and m of two hours, with a + m = 1 and a / 2 + 2 m = 1.25.
    result = stacked([50, 50], lossless(energy_mwh=1.25), {"afrr_up": [10, 10], "mfrr_up": [16, 16]})
    assert result.revenue_by_source_eur == approx({"energy": 0, "afrr_up": 10, "mfrr_up": 16})


def test_the_energy_is_there_at_the_start_of_a_step_and_at_its_end():
    plant = lossless(afrr_hold_hours=1)
    assert stacked([0, 0], plant, {"afrr_up": [10, 0]}, initial=0).profit_eur == approx(0)
    assert stacked([0, 0], plant, {"afrr_down": [10, 0]}, initial=1).profit_eur == approx(0)
    # It cannot both sell its stock and keep it for a call.
    assert stacked([30, 0], plant.replace(power_mw=2), {"afrr_up": [10, 0]}, initial=1).profit_eur == approx(
        30
    )


def test_an_offer_holds_for_its_whole_row():
    plant, energy = lossless(energy_mwh=9), [0, 100, 50, 50, 50, 50, 50, 50]
    assert stacked(energy, plant, {"fcr": [10] * 8}).profit_eur == approx(100 + 6 * 10)
    assert stacked(energy, plant, {"fcr": [10] * 2}, "4h").profit_eur == approx(100 + 4 * 10)


def test_activation_moves_energy_and_wears_the_cells():
    # A fifth of each MW offered is called. It is bought back at the same price, which frees as much power
    # upward: r = 1 + 0.2 r.
    plant = lossless(energy_mwh=9, afrr_up_activation=0.2, wear_eur_per_mwh=5, grid_fee_eur_per_mwh=2)
    result = stacked([50, 50], plant, {"afrr_up": [10, 10]})
    assert result.revenue_by_source_eur == approx(
        {"energy": -25, "afrr_up": 25, "activation": 25, "grid_fees": -1, "wear": -2.5}
    )
    assert result.metrics["cycles_per_year"] == approx(0.25 * 8760 / 9)


def test_fcr_is_called_both_ways_and_the_losses_are_bought():
    # Each MW loses 0.1 / 0.8 - 0.1 x 0.8 = 0.045 MWh an hour, so c = 0.045 r / 0.8, and c + r = 1.
    offer = 1 / (1 + 0.045 / 0.8)
    result = stacked([50, 50], lossless(round_trip=0.64, fcr_activation=0.1), {"fcr": [10, 10]})
    assert result.revenue_by_source_eur == approx(
        {"energy": -100 * (1 - offer), "fcr": 20 * offer, "activation": 0}
    )


@pytest.mark.parametrize(
    ("keys", "share"),
    [
        ({}, 0.25),
        ({"energy_mwh": 6}, 1),
        ({"energy_mwh": 2, "round_trip": 0.64, "min_level": 0.5}, 0.2),
        ({"firm_hours": 2, "derating": 0.9, "availability": 0.5}, 0.225),
    ],
)
def test_capacity_is_paid_on_power_derated_by_duration(keys, share):
    result = arbitrage(prices([50, 50]), lossless(**keys), capacity_price=30)
    assert result.metrics["profit_eur_per_kw_year"] == approx(30 * share)


@pytest.mark.parametrize("seed", range(24))
def test_random_stacks_match_an_independent_programme(seed, monkeypatch):
    if seed % 5 < 2:  # As a long period is started.
        monkeypatch.setattr(linear, "_COUPLED_PART_STEPS", 3)
    plant, price, _, initial, _ = random_case(seed)
    random, price = np.random.default_rng(seed), np.resize(price, 12)
    products = ["fcr"] if seed % 2 else random.permutation(list(PRODUCTS))[: random.integers(1, 6)]
    keys = dict.fromkeys(("charge_ramp_per_hour", "discharge_ramp_per_hour", "max_cycles_per_year"))
    given, dense = {}, {}
    for product in products:
        block = int(random.choice([1, 2, 4]))
        eur = random.uniform(0, 25, 12 // block)
        given[product], dense[product] = offers(eur, f"{block}h"), (np.repeat(eur, block), block)
        keys[f"{product}_hold_hours"] = random.uniform(0, 1.5)
        keys[f"{product}_activation"] = random.uniform(0, 0.3) if seed % 3 == 0 else 0
    plant, lp = plant.replace(**keys), seed % 8 < 2
    result = arbitrage(prices(price), plant, reserves=given, initial=initial, lp=lp)
    assert result.profit_eur == approx(best_stacked_profit(plant, price, dense, 1, initial, lp), rel=2e-5)
    assert lp or result.metrics["overlap_mwh"] == 0


def test_a_solvers_traces_of_zero_are_no_prices():
    random = np.random.default_rng(0)
    energy, plant = random.uniform(0, 90, 48), lossless(energy_mwh=8, round_trip=0.8)
    traces = {name: 10 ** random.uniform(-7.3, -6.5, 48) for name in list(PRODUCTS)[1:]}
    assert stacked(energy, plant, traces).profit_eur == approx(arbitrage(prices(energy), plant).profit_eur)


def test_plans_end_between_blocks_even_when_clocks_change():
    random = np.random.default_rng(0)
    energy = prices(random.uniform(0, 90, 71), start="2021-03-27")
    fcr = energy[energy.index.hour % 4 == 0].rename("fcr_eur_per_mw_h") / 4
    result = arbitrage(energy, lossless(energy_mwh=2), reserves={"fcr": fcr}, foresight="day")
    held = result.tables()["schedule"]["fcr_offer_mw"].groupby([energy.index.day, energy.index.hour // 4])
    assert (held.max() == held.min()).all() and held.max().max() > 0
    assert 0.8 < result.metrics["share_of_optimum"] <= 1
    with pytest.raises(InputError, match="holds for 4 hours"):
        arbitrage(energy, lossless(), reserves={"fcr": fcr}, foresight=2)


def test_a_forecast_offers_on_yesterdays_reserve_price_and_is_paid_todays():
    plant = lossless(fcr_hold_hours=0)
    result = stacked([50] * 72, plant, {"fcr": [10, -3, 7]}, "24h", forecast="yesterday")
    assert result.profit_eur == approx(-3 * 24)


@pytest.mark.parametrize(("power_mw", "warned"), [(50, False), (100, True)])
def test_a_plant_that_is_large_against_its_market_is_warned(power_mw, warned):
    result = stacked([50, 50], lossless(power_mw=power_mw, energy_mwh=power_mw), {"fcr": [10, 10]})
    assert (
        any("16% of the 610 MW" in warning for warning in result.warnings) == warned == bool(result.warnings)
    )


def test_a_stored_run_gives_its_reserve_and_capacity_prices(command, tmp_path):
    technologies = {
        "gas": tiny.plant(50, gw=9, derating=0),
        "store": tiny.store(annuity=30 * tiny.YEAR, hours=9, derating=0.5),
    }
    need = dict.fromkeys(("afrr_down", "mfrr_up", "mfrr_down"), 0) | {"afrr_up": 0.1}
    rule = {
        "need_per_load": need,
        "afrr_minutes": 5,
        "mfrr_minutes": 15,
        "afrr_hold_hours": 3,
        "mfrr_hold_hours": 4,
    }
    run = tiny.solve(technologies, [9, 9], reserves=rule, capacity_mechanism={"requirement_gw": 0.25})
    # The gas plant is full, so the store holds 0.9 GW of reserve at its own cost, and capacity is in surplus.
    answer = arbitrage(run, "store", reserves="all")
    assert answer.plant.afrr_up_hold_hours == 3
    assert answer.revenue_by_source_eur == approx({"energy": 0, "afrr_up": 900 * 30 * 2}, abs=0.01)
    assert "100% of the 900 MW" in answer.warnings[0]

    run = tiny.solve(technologies, [5, 5], reserves=rule, capacity_mechanism={"requirement_gw": 1})
    run.save(tmp_path / "run")
    answer = json.loads(command("arbitrage", "run", "--plant", "store", "--json").out)
    assert (answer["profit_eur"], answer["revenue_eur"]) == (0, 0)
    assert answer["stacked"]["revenue_eur"]["capacity"] == approx(2000 * 30 * 2)
    assert answer["stacked"]["missing_money_eur_per_year"] == approx(0, abs=1)
    with pytest.raises(InputError, match="no such market"):
        diflexo.arbitrage(run, reserves="fcr")
