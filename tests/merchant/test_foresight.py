import numpy as np
import pytest
from pytest import approx

from diflexo import arbitrage
from diflexo.merchant.solvers import optimum
from tests.merchant.reference import best_profit, lossless, prices

PLANT = lossless(energy_mwh=6, round_trip=0.8, min_level=0.1, self_discharge_per_hour=0.001)
NOISY = 50 + 20 * np.sin(np.arange(120) / 24 * 2 * np.pi) + np.random.default_rng(1).normal(0, 12, 120)


def test_a_block_cannot_trade_with_the_next():
    series = prices([10, 20, 60, 70])
    result = arbitrage(series, lossless(energy_mwh=2), foresight=2)
    assert result.profit_eur == approx(10 + 10)
    assert result.metrics["share_of_optimum"] == approx(20 / 100)
    # Seeing one step past what it carries out, it holds the first MWh and buys a second.
    assert arbitrage(series, lossless(energy_mwh=2), foresight=4, replan_hours=2).profit_eur == approx(100)


def test_the_level_carries_from_block_to_block():
    assert arbitrage(prices([5, -10, 30, 20]), lossless(), foresight=2).profit_eur == approx(10 + 30)


def test_daily_blocks_are_each_an_optimum():
    days = [best_profit(PLANT, day, initial=0.1, lp=True) for day in NOISY.reshape(-1, 24)]
    assert arbitrage(prices(NOISY), PLANT, foresight="day").profit_eur == approx(sum(days))


def test_a_rolling_horizon_obeys_the_balance_and_lies_below_the_optimum():
    result = arbitrage(prices(NOISY), PLANT, foresight=36, replan_hours=12)
    steps = result.tables()["schedule"]
    inflow = 0.8**0.5 * steps.charge_mw - steps.discharge_mw / 0.8**0.5
    assert steps.level_mwh.to_numpy() == approx(
        (0.999 * steps.level_mwh.shift(fill_value=0.6) + inflow).to_numpy()
    )
    assert arbitrage(prices(NOISY), PLANT, foresight=12).profit_eur < result.profit_eur
    assert result.metrics["share_of_optimum"] <= 1 + 1e-9


def test_a_plan_on_yesterdays_prices_is_paid_at_todays():
    day = [10] + [30] * 22 + [50]
    today = [25] + [30] * 22 + [20]
    result = arbitrage(prices(day + today), lossless(discharge_cost_eur_per_mwh=1), forecast="yesterday")
    assert result.profit_eur == approx(20 - 1 - 25)  # The first day has no past, and is idle.


@pytest.mark.parametrize("options", [{}, {"foresight": 48, "replan_hours": 24}])
def test_a_forecast_never_reads_the_future(options):
    changed = np.concatenate([NOISY[:48], NOISY[48:][::-1]])
    plans = [
        arbitrage(prices(p), PLANT, forecast="yesterday", **options).tables()["schedule"]
        for p in (NOISY, changed)
    ]
    assert plans[0].level_mwh[:72].to_numpy() == approx(plans[1].level_mwh[:72].to_numpy())
    assert plans[0].level_mwh[72:].to_numpy() != approx(plans[1].level_mwh[72:].to_numpy())


def test_unused_hours_of_the_cap_carry_over():
    plant = lossless(max_hours_per_year=8760 / 4)  # Half an hour for each block of two.
    assert arbitrage(prices([10, 50, 10, 50]), plant, foresight=2).profit_eur == approx(40)
    assert arbitrage(prices([50, 10, 10, 90]), plant, foresight=2).profit_eur == approx(80)


def test_blocks_of_one_length_share_a_matrix(monkeypatch):
    built, matrix = [], optimum.PlantMatrix
    monkeypatch.setattr(
        optimum, "PlantMatrix", lambda *args, **keys: built.append(1) or matrix(*args, **keys)
    )
    arbitrage(prices(NOISY), PLANT, foresight="day")
    assert len(built) == 2  # A day, and the whole period.
