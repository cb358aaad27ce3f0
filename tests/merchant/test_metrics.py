"""Levelised metrics and returns, against cash flows written out year by year."""

from math import isnan

import numpy as np
import pytest
from pytest import approx

from diflexo import arbitrage
from diflexo.merchant.economics.finance import Costs, Trade, levelised, returns
from diflexo.studies.reproduction.papers.crampes_trochet import peaker_eur_per_kw_year
from tests.merchant.reference import lossless, prices

COSTS = {"overnight_eur_per_kw": 200, "overnight_eur_per_kwh": 100, "fixed_om_eur_per_kw_year": 5}
FINANCED = {**COSTS, "life_years": 20, "discount_rate": 0.07}
TAXED = {**FINANCED, "tax_rate": 0.3, "tax_credit": 0.1, "depreciation_years": 8}


def cash_flows(plant, profit_eur):
    outlay = 300_000 * (1 - plant.tax_credit)
    written_off = [outlay / 8 * (year < 8) for year in range(20)]
    return np.array(
        [-outlay, *(profit_eur - 5000 - plant.tax_rate * (profit_eur - 5000 - d) for d in written_off)]
    )


def discounted(flows, rate):
    return flows / (1 + rate) ** np.arange(len(flows))


def test_belderbos_table_2():
    metrics = levelised(
        Costs(lossless(round_trip=0.8, annuity_eur_per_kw_year=30)), Trade(1000, 1250, 0, 25_000)
    )
    assert [metrics[f"{name}_eur_per_mwh"] for name in ("radp", "raps", "raop", "acc")] == approx(
        [55, 35, 30, 20]
    )


def test_the_peaker_benchmarks_of_crampes_and_trochet():
    assert (peaker_eur_per_kw_year(50, 100, 2.4), peaker_eur_per_kw_year(30, 200, 900)) == approx(
        (50.24, 210)
    )


@pytest.mark.parametrize("keys", [FINANCED, TAXED])
def test_returns_match_the_cash_flows(keys):
    plant = lossless(**keys)
    flows, found = cash_flows(plant, 45_000), returns(Costs(plant), 45_000)
    assert found["npv_eur"] == approx(discounted(flows, 0.07).sum())
    assert discounted(flows, found["irr"]).sum() == approx(0, abs=1e-3)
    assert found["payback_years"] == approx(np.interp(0, flows.cumsum(), range(21)))
    assert found["discounted_payback_years"] == approx(
        np.interp(0, discounted(flows, 0.07).cumsum(), range(21)), abs=0.02
    )


@pytest.mark.parametrize("keys", [FINANCED, TAXED, {**TAXED, "discount_rate": 0}])
def test_selling_at_the_required_price_breaks_even(keys):
    plant = lossless(**keys)
    radp = levelised(Costs(plant), Trade(1000, 1250, 0, 25_000, 2000))["radp_eur_per_mwh"]
    flows = cash_flows(plant, 1000 * radp - 27_000)
    assert discounted(flows, plant.discount_rate).sum() == approx(0, abs=1e-6)
    metrics = levelised(Costs(plant), Trade(1000, 1250, 1000 * radp, 25_000, 2000))
    for pair in ("dp", "ps", "op"):
        assert metrics[f"aa{pair}_eur_per_mwh"] == approx(metrics[f"ra{pair}_eur_per_mwh"])


def test_metrics_of_a_schedule():
    plant = lossless(
        power_mw=2,
        energy_mwh=1.6,
        round_trip=0.64,
        annuity_eur_per_kw_year=8.76,
        discharge_cost_eur_per_mwh=1,
    )
    # In four hours it buys 2 MWh at 10, stores 1.6, and sells 1.28 at 50. Its fixed cost is 8 €.
    expected = {
        "profit_eur": 64 - 20 - 1.28,
        "profit_eur_per_year": 42.72 * 2190,
        "capacity_factor": 1.28 / 8,
        "cycles_per_year": 2190,
        "spread_eur_per_mwh": 40,
        "lcos_without_charging_eur_per_mwh": 8 / 1.28 + 1,
        "lcos_with_charging_eur_per_mwh": 28 / 1.28 + 1,
        "missing_money_eur_per_year": (8 - 42.72) * 2190,
    }
    result = arbitrage(prices([10, 30, 50, 30]), plant)
    assert {name: result.metrics[name] for name in expected} == approx(expected)
    assert result.caveats == ["4 hours scaled to a year"]


def test_a_leap_year_is_one_year():
    result = arbitrage(prices([10, 50] * 183, "24h", "2016-01-01"), lossless())
    assert result.metrics["profit_eur_per_year"] == approx(result.profit_eur)


def test_what_is_undefined_is_never_zero():
    idle = arbitrage(prices([30, 30]), lossless(round_trip=0.8, **FINANCED))
    undefined = {name for name, value in idle.metrics.items() if value is None}
    assert {name for name in idle.metrics if name.endswith("_per_mwh")} <= undefined
    assert {"irr", "payback_years", "pearson_r", "share_of_optimum"} <= undefined
    assert idle.metrics["npv_eur"] < -300_000
    assert "LCOS with charging, €/MWh undefined" in " ".join(idle.summary().split())

    for keys in ({}, {"fixed_om_eur_per_kw_year": 5}, COSTS):
        assert arbitrage(prices([10, 50]), lossless(**keys)).metrics["raop_eur_per_mwh"] is None


def test_a_plant_that_dies_first_has_no_payback_and_a_negative_irr():
    found = returns(Costs(lossless(**FINANCED)), 15_000)
    assert isnan(found["payback_years"])
    assert discounted(cash_flows(lossless(), 15_000), found["irr"]).sum() == approx(0, abs=1e-3)
    assert found["irr"] < 0
