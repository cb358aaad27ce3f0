"""Crampes and Trochet's lemma and propositions, on seeded prices that are never negative."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from diflexo import Plant
from diflexo.merchant.solvers.optimum import Optimiser

pytestmark = pytest.mark.parametrize("seed", range(12))
STEPS, NOISE = 96, 1e-6


@cache
def case(seed):
    """Prices, the round trip, and the sizes: output, input and reservoir."""
    random = np.random.default_rng(seed)
    price = (50 + 25 * np.sin(np.arange(STEPS) / 3.8) + random.normal(0, 15, STEPS)).clip(1)
    return price, random.uniform(0.6, 0.95), random.uniform([0.5, 0.5, 1], [2, 2, 8])


def solve(seed, scale=1, opening=None):
    price, r, sizes = case(seed)
    out, into, reservoir = sizes * scale
    plant = Plant(
        power_mw=out, charge_power_mw=into, energy_mwh=reservoir, charge_efficiency=r, discharge_efficiency=1
    )
    return Optimiser(plant, lp=True).solve(price, np.ones(STEPS), opening=opening)


def profit(seed, scale=1, opening=None):
    schedule = solve(seed, np.array(scale), opening)
    return case(seed)[0] @ (schedule.discharge_mw - schedule.charge_mw)


def water_value(schedule):
    return schedule.values["reserve_value_eur_per_mwh"]


def rises(schedule):
    return (np.roll(water_value(schedule), -1) - water_value(schedule)).clip(0).sum()


def test_lemma_no_price_makes_both_flows_pay(seed):
    # From the duals, since the schedule is netted in any case.
    values = solve(seed).values
    assert (values["buy_below_eur_per_mwh"] < values["sell_above_eur_per_mwh"]).all()


def test_proposition_1_the_water_value_sets_both_thresholds(seed):
    (price, r, (out, into, _)), schedule = case(seed), solve(seed)
    value = water_value(schedule)
    assert schedule.discharge_mw[price > value + NOISE] == approx(out)
    assert not schedule.discharge_mw[price < value - NOISE].any()
    assert schedule.charge_mw[price < r * value - NOISE] == approx(into)
    assert not schedule.charge_mw[price > r * value + NOISE].any()
    assert schedule.values["sell_above_eur_per_mwh"] == approx(value)
    assert schedule.values["buy_below_eur_per_mwh"] == approx(r * value)


def test_the_water_value_rises_only_when_full_and_falls_only_when_empty(seed):
    schedule = solve(seed, np.array([1, 1, 0.3]))
    change = np.roll(water_value(schedule), -1) - water_value(schedule)
    assert (change > NOISE).any()
    assert schedule.level_mwh[change > NOISE] == approx(0.3 * case(seed)[2][2])
    assert schedule.level_mwh[change < -NOISE] == approx(0, abs=NOISE)


def test_the_water_value_is_what_one_more_mwh_in_store_earns(seed):
    gain = (profit(seed, opening=0.5 + 1e-5) - profit(seed, opening=0.5)) / (1e-5 * case(seed)[2][2])
    assert water_value(solve(seed, opening=0.5))[0] == approx(gain, rel=1e-5)


def test_proposition_2_profit_is_homogeneous_rising_and_concave(seed):
    assert profit(seed, 7.3) == approx(7.3 * profit(seed))
    small, extra = np.random.default_rng(seed).uniform(0.2, 2, (2, 3))
    low, middle, high = (profit(seed, small + share * extra) for share in (0, 0.5, 1))
    assert low <= middle <= high
    assert middle >= (low + high) / 2 - NOISE


def test_proposition_3_the_rents_are_the_profit_and_its_slopes(seed):
    (price, r, (out, into, reservoir)), schedule = case(seed), solve(seed)
    value, rents = water_value(schedule), schedule.rents_eur
    expected = [
        out * (price - value).clip(0).sum(),
        into * (r * value - price).clip(0).sum(),
        reservoir * rises(schedule),
    ]
    assert [rents["output"], rents["input"], rents["reservoir"]] == approx(expected)
    assert sum(expected) == approx(profit(seed))
    slopes = [(profit(seed, 1 + 1e-6 * size) - profit(seed)) / 1e-6 for size in np.eye(3)]
    assert slopes == approx(expected, rel=1e-4, abs=1e-3)


def test_proposition_4_spreads_of_the_water_value_shrink_as_the_reservoir_grows(seed):
    spreads = [rises(solve(seed, np.array([1, 1, size]))) for size in (0.25, 1, 2, 4, 200)]
    assert (np.diff(spreads) <= NOISE).all()
    assert spreads[0] > 0 == approx(spreads[-1], abs=NOISE)
