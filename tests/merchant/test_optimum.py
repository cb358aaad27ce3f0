"""The optimum, against cases worked by hand and against a dense programme with a binary in every step."""

import numpy as np
import pytest
from pytest import approx

from diflexo import InfeasibleError, SolveError, arbitrage
from diflexo.merchant.solvers import exclusion, linear, optimum
from diflexo.merchant.solvers.linear import LinearSolver
from diflexo.merchant.solvers.mixed_integer import MixedInteger
from tests.merchant.reference import best_profit, lossless, prices, random_case


def test_one_cyclic_hour_at_a_negative_price_pays_only_the_plain_lp():
    plant = lossless(round_trip=0.81)
    burning = arbitrage(prices([-50]), plant, lp=True)
    assert burning.profit_eur == approx(9.5)
    assert burning.metrics["overlap_mwh"] == approx(0.81)
    assert "while it discharges" in burning.warnings[0]
    real = arbitrage(prices([-50]), plant)
    assert (real.profit_eur, real.metrics["overlap_mwh"], real.warnings) == (0, 0, [])


def test_a_real_plant_alternates_at_negative_prices():
    # Buy 1 MWh in one hour, and pay to be rid of 0.81 in the other.
    assert arbitrage(prices([-50, -50]), lossless(round_trip=0.81)).profit_eur == approx(9.5)


@pytest.mark.parametrize(
    ("keys", "options", "profit_eur"),
    [
        ({}, {}, 40),
        ({"round_trip": 0.64}, {}, 0.64 * 50 - 10),
        (
            {"round_trip": None, "charge_efficiency": 0.5, "discharge_efficiency": 1, "energy_mwh": 0.5},
            {},
            15,
        ),
        (
            {"round_trip": None, "charge_efficiency": 1, "discharge_efficiency": 0.5, "energy_mwh": 0.5},
            {},
            7.5,
        ),
        ({"charge_power_mw": 0.25}, {}, 10),
        ({"min_level": 0.25}, {}, 30),
        ({"self_discharge_per_hour": 0.1}, {}, 0.9 * 50 - 10),
        ({"charge_cost_eur_per_mwh": 3, "discharge_cost_eur_per_mwh": 7}, {}, 30),
        ({"max_hours_per_year": 8760 / 4}, {}, 20),
        ({"max_cycles_per_year": 8760 / 8}, {}, 10),
        ({}, {"initial": 1}, 50),
        ({}, {"initial": 0.5, "final": 0.5}, 20),
    ],
)
def test_buying_at_10_and_selling_at_50(keys, options, profit_eur):
    assert arbitrage(prices([10, 50]), lossless(**keys), **options).profit_eur == approx(profit_eur)


def test_self_discharge_crosses_the_wrap_around_and_follows_the_step():
    plant = lossless(self_discharge_per_hour=0.1)
    assert arbitrage(prices([50, 10]), plant).profit_eur == approx(35)
    assert arbitrage(prices([50, 10], "15min"), plant).profit_eur == approx(0.25 * (0.9**0.25 * 50 - 10))


def test_the_least_flow_is_kept_if_it_makes_up_for_self_discharge():
    plant = lossless(energy_mwh=1e-3, min_level=0.2, self_discharge_per_hour=4e-6)
    assert arbitrage(prices([50] * 24), plant).metrics["charged_mwh"] == approx(24 * 8e-10, rel=1e-4)


def test_quarter_hours_of_equal_price_earn_what_the_hours_do():
    hourly, plant = np.random.default_rng(0).uniform(0, 100, 48), lossless(energy_mwh=3, round_trip=0.8)
    quarters = arbitrage(prices(np.repeat(hourly, 4), "15min"), plant).metrics
    for name, value in arbitrage(prices(hourly), plant).metrics.items():
        if name in ("profit_eur", "profit_eur_per_year", "capacity_factor", "cycles_per_year"):
            assert quarters[name] == approx(value)


@pytest.mark.parametrize("seed", range(40))
def test_random_plants_match_the_dense_programme(seed):
    plant, price, hours, initial, final = random_case(seed)
    series, lp = prices(price, f"{60 * hours:g}min"), seed % 4 == 0
    result = arbitrage(series, plant, initial=initial, final=final, lp=lp)
    expected = best_profit(plant, price, hours, initial, final, lp)
    assert result.profit_eur == approx(expected, rel=1e-5, abs=1e-5 * plant.power_mw)
    assert lp or result.metrics["overlap_mwh"] == 0


@pytest.mark.parametrize("seed", range(4))
def test_pieces_give_the_optimum_of_the_whole_mixed_integer_programme(seed, monkeypatch):
    random = np.random.default_rng(seed)
    series = prices(25 + 45 * np.sin(np.arange(96) / 3.8) + random.normal(0, 10, 96))
    plant = lossless(
        energy_mwh=1.7, charge_power_mw=1.3, round_trip=0.75, self_discharge_per_hour=0.002 * seed
    )
    with monkeypatch.context() as patch:
        patch.setattr(exclusion, "MixedInteger", None)
        by_piece = arbitrage(series, plant, initial=[None, 0.5][seed % 2]).profit_eur
    monkeypatch.setattr(exclusion, "choose_by_piece", lambda *_: (np.zeros(96, bool), -np.inf))
    assert arbitrage(series, plant, initial=[None, 0.5][seed % 2]).profit_eur == approx(by_piece, rel=1e-5)
    assert arbitrage(series, plant, initial=[None, 0.5][seed % 2], lp=True).profit_eur > by_piece + 1


def test_a_cycle_with_nowhere_to_cut_needs_no_integers_either(monkeypatch):
    monkeypatch.setattr(exclusion, "MixedInteger", None)
    price, plant = np.random.default_rng(0).uniform(-90, -1, 30), lossless(energy_mwh=1.3, round_trip=0.7)
    assert arbitrage(prices(price), plant).profit_eur == approx(best_profit(plant, price))


@pytest.mark.parametrize("initial", [None, 0.5])
def test_starting_a_long_period_from_its_parts_changes_nothing(initial, monkeypatch):
    price = np.random.default_rng(0).uniform(0, 100, 50)
    plant = lossless(energy_mwh=5, round_trip=0.8, min_level=0.2, self_discharge_per_hour=0.01)
    monkeypatch.setattr(linear, "_PART_STEPS", 7)
    expected = best_profit(plant, price, initial=initial, lp=True)
    assert arbitrage(prices(price), plant, initial=initial).profit_eur == approx(expected)


@pytest.mark.parametrize("cap_hours", [0, 300, 2000, 8000])
def test_approaching_a_cap_by_its_price_changes_nothing(cap_hours, monkeypatch):
    price, plant = np.random.default_rng(0).uniform(0, 100, 50), lossless(max_hours_per_year=cap_hours)
    for name, steps in (("_PART_STEPS", 7), ("_SLOW_CAP_STEPS", 0), ("_NEAR_STEPS", 1)):
        monkeypatch.setattr(linear, name, steps)
    assert arbitrage(prices(price), plant).profit_eur == approx(best_profit(plant, price, lp=True))


def test_no_integers_are_used_unless_the_linear_optimum_overlaps(monkeypatch):
    monkeypatch.setattr(optimum, "exclude_overlap", None)
    # A zero price, where overlap is a tie, and a negative one with room in the store.
    assert arbitrage(prices([0, 0, -10, 50]), lossless(energy_mwh=9, round_trip=0.5)).profit_eur == approx(60)


def test_a_wrong_answer_from_the_solver_is_refused(monkeypatch):
    solve = LinearSolver.solve

    def timid(self, program):
        answer = solve(self, program)
        answer.x[:] *= 0.99
        return answer

    monkeypatch.setattr(LinearSolver, "solve", timid)
    with pytest.raises(SolveError, match="certificate"):
        arbitrage(prices([10, 50]), lossless())


def test_a_final_level_out_of_reach_has_no_optimum():
    with pytest.raises(InfeasibleError, match="final"):
        arbitrage(prices([10, 50]), lossless(energy_mwh=10), initial=0, final=1)


def test_selling_the_opening_stock_is_pointed_out():
    assert "opening stock" in arbitrage(prices([10, 50]), lossless(), initial=1).warnings[0]


def sunny_days(count):
    """Prices that fall below zero around each noon."""
    noise = np.random.default_rng(0).normal(0, 8, 24 * count)
    return (45 + 70 * np.cos(np.arange(24 * count) * np.pi / 12) + noise).round()


SLOW = {"energy_mwh": 2, "round_trip": 0.8, "charge_ramp_per_hour": 0.3, "discharge_ramp_per_hour": 0.3}


def test_a_ramp_limit_with_negative_prices_is_settled_window_by_window(monkeypatch):
    monkeypatch.setattr(MixedInteger, "solve_whole", None)
    price, plant = sunny_days(2), lossless(**SLOW)
    result = arbitrage(prices(price), plant)
    assert result.profit_eur == approx(best_profit(plant, price), rel=1e-5)
    assert (result.metrics["overlap_mwh"], result.warnings) == (0, [])


@pytest.mark.parametrize("windows", [(), ((1, 4, 99),), ((3, 12, 99),)])
def test_a_search_cut_short_gives_a_real_schedule_and_a_gap_that_holds(windows, monkeypatch):
    price, plant = sunny_days(2), lossless(**SLOW)
    best = arbitrage(prices(price), plant).profit_eur
    monkeypatch.setattr(exclusion, "_WINDOW_ROUNDS", windows)
    monkeypatch.setattr(exclusion, "_MOST_WHOLE_INTEGERS", 0)
    result = arbitrage(prices(price), plant)
    gap = result.certificate["integer_gap"]
    assert result.profit_eur - 1e-3 <= best <= result.profit_eur * (1 + gap) + 1e-6
    assert result.metrics["overlap_mwh"] == 0
    assert (gap > 1e-4) == any("not proven the best" in warning for warning in result.warnings)
