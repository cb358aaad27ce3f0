"""Fees, outages, ageing and the cash flow of a life, worked by hand.

Two hours at 10 and 50 €/MWh stand for a year. A lossless store of 1 MWh then makes 4,380 cycles a year, and
earns 40 € in each.
"""

import json

import numpy as np
import pytest
from pytest import approx

import diflexo
from diflexo import InputError, arbitrage
from diflexo.merchant.economics.life import internal_rate, payback_years
from tests.merchant.reference import lossless, prices

CYCLES, YEAR_EUR = 4380, 4380 * 40
COSTS = {"overnight_eur_per_kwh": 300, "life_years": 3, "discount_rate": 0.1}


def life(**keys):
    result = arbitrage(prices([10, 50]), lossless(**COSTS | keys))
    return result, result.tables()["cash_flow"]


def test_grid_fees_fall_on_what_is_bought_and_on_the_connection():
    plant = lossless(**COSTS, charge_power_mw=2, grid_fee_eur_per_mwh=6, grid_fee_eur_per_mw_year=5000)
    result, free = arbitrage(prices([10, 50]), plant), arbitrage(prices([10, 50]), lossless(**COSTS))
    assert result.revenue_by_source_eur == approx({"energy": 40, "grid_fees": -6})
    missing = "missing_money_eur_per_year"
    assert result.metrics[missing] - free.metrics[missing] == approx(6 * CYCLES + 2 * 5000)
    assert arbitrage(prices([10, 50]), plant.replace(grid_fee_eur_per_mwh=41)).metrics["charged_mwh"] == 0


def test_outages_scale_the_trade_but_not_a_cap():
    result = arbitrage(prices([10, 50]), lossless(availability=0.9))
    assert (result.profit_eur, result.metrics["cycles_per_year"]) == approx((36, 0.9 * CYCLES))
    assert result.tables()["rents"]["rent_eur"].sum() == approx(36)
    capped = arbitrage(prices([10, 50]), lossless(availability=0.9, max_cycles_per_year=1000))
    assert capped.metrics["cycles_per_year"] == approx(1000)


@pytest.mark.parametrize(
    ("keys", "profit_eur"),
    [
        ({}, 40 - 6),  # A cycle fades 0.02 kWh, at 300 € each.
        ({"replace_cells_at": 0.8}, 40 - 30),  # It uses up five times as much of the cells' life.
        ({"replace_cells_at": 0.8, "replacement_eur_per_kwh": 500}, 0),  # 50 € of wear is not worth 40.
        ({"wear_eur_per_mwh": 1}, 39),
    ],
)
def test_wear_is_priced_in_the_schedule(keys, profit_eur):
    assert life(fade_per_cycle=2e-5, **keys)[0].profit_eur == approx(profit_eur)


def test_calendar_ageing_fades_the_store_year_by_year():
    result, table = life(fade_per_year=0.1, fixed_om_eur_per_kw_year=10)
    flows = [-300_000, *(YEAR_EUR * health - 10_000 for health in (1, 0.9, 0.8))]
    assert table["cash_flow_eur"].tolist() == approx(flows)
    metrics = result.metrics
    assert metrics["npv_eur"] == approx(sum(eur / 1.1**year for year, eur in enumerate(flows)))
    assert sum(eur / (1 + metrics["irr"]) ** year for year, eur in enumerate(flows)) == approx(0, abs=1e-3)
    assert metrics["payback_years"] == approx(1 + (300_000 - flows[1]) / flows[2])
    sold_mwh = CYCLES * (1 / 1.1 + 0.9 / 1.21 + 0.8 / 1.331)
    spent_eur = 300_000 + 10_000 * (1 / 1.1 + 1 / 1.21 + 1 / 1.331)
    assert metrics["lcos_with_charging_eur_per_mwh"] == approx(spent_eur / sold_mwh + 10)


def test_cycles_fade_the_store_and_wear_is_not_paid_twice():
    _, table = life(fade_per_cycle=0.1 / CYCLES)
    # A smaller store makes fewer cycles of its first size.
    assert table["energy_mwh"][1:].tolist() == approx([1, 0.9, 0.81])
    assert table["cash_flow_eur"][1:].tolist() == approx([YEAR_EUR, 0.9 * YEAR_EUR, 0.81 * YEAR_EUR])


def test_cells_are_replaced_but_not_in_the_last_year():
    _, table = life(fade_per_year=0.1, replace_cells_at=0.8, replacement_eur_per_kwh=100, life_years=4)
    assert table["energy_mwh"][1:].tolist() == approx([1, 0.9, 1, 0.9])
    assert table["replacement_eur"].tolist() == [0, 0, -100_000, 0, 0]


def test_a_spent_store_earns_nothing_and_the_capacity_payment_fades_too():
    result = arbitrage(prices([10, 50]), lossless(**COSTS, fade_per_year=0.5), capacity_price=40)
    table = result.tables()["cash_flow"]
    assert table["capacity_eur"].tolist() == approx([0, 10_000, 5_000, 0])
    assert table["energy_eur"].tolist() == approx([0, YEAR_EUR, YEAR_EUR / 2, 0])


def test_a_life_of_equal_years_has_the_returns_of_one_mean_year():
    plant = lossless(**COSTS | {"life_years": 7}, tax_rate=0.25, tax_credit=0.1, depreciation_years=4)
    one, two = (arbitrage([prices([10, 50])] * count, plant).metrics for count in (1, 2))
    for name in (
        "npv_eur",
        "irr",
        "payback_years",
        "missing_money_eur_per_year",
        "lcos_with_charging_eur_per_mwh",
    ):
        assert two[name] == approx(one[name])


@pytest.mark.parametrize(
    ("years", "index", "spreads"),
    [
        (None, [0, 1, 2, 3, 4], [40, 10, 40, 10]),
        ([2030, 2032], [2029, 2030, 2031, 2032, 2033], [40, 40, 10, 10]),
    ],
)
def test_years_of_prices_come_in_turn_or_from_their_dates(years, index, spreads):
    plant = lossless(**COSTS | {"life_years": 4})
    result = arbitrage([prices([10, 50]), prices([10, 20], start="2022-01-04")], plant, years=years)
    tables = result.tables()
    assert tables["cash_flow"].index.tolist() == index
    assert tables["cash_flow"]["energy_eur"].tolist() == approx([0, *(CYCLES * np.array(spreads))])
    assert tables["price_years"]["profit_eur_per_kw_year"].tolist() == approx([175.2, 43.8])
    assert "from 43.8 €/kW a year (2022-01-04" in result.summary()


def test_each_year_finds_its_own_reserve_file_and_capacity_price(command, tmp_path):
    for year, fcr in ((2021, 10), (2022, 20)):
        prices([50, 50], start=f"{year}-01-04").to_csv(tmp_path / f"p{year}.csv")
        prices([fcr] * 2, start=f"{year}-01-04").rename("eur_per_mw_h").to_csv(tmp_path / f"r{year}.csv")
    line = "p2021.csv p2022.csv --reserve fcr=r2022.csv --reserve fcr=r2021.csv"
    line += " --capacity-price 0,30 --round-trip 1"
    answer = json.loads(command("arbitrage", *line.split(), "--json", "--out", "out").out)
    assert [year["fcr_eur"] for year in answer["cash_flow"]] == approx([0, 87_600, 175_200])
    assert [year["capacity_eur"] for year in answer["cash_flow"]] == approx([0, 0, 30_000])
    assert answer["npv_eur"] is answer["irr"] is None
    assert (
        diflexo.load(tmp_path / "out").summary()
        == (tmp_path / "out" / "arbitrage.txt").read_text("utf-8")[:-1]
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"years": [2030]}, "one for each"),
        ({"years": [2031, 2030]}, "rising order"),
        ({"years": [2030, 2040]}, "year 11 of a life of 3"),
        ({"capacity_price": [1, 2, 3]}, "one for each"),
        ({"capacity_price": 30_000}, "write 30"),
        ({"start": "2021-01-04"}, "several are given"),
        ({"overrides": {"fade_per_year": 2}}, "write 0.02"),
        ({"overrides": {"overnight_eur_per_kwh": None, "fade_per_cycle": 1e-5}}, "wear needs a price"),
    ],
)
def test_a_life_that_makes_no_sense_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        arbitrage([prices([10, 50])] * 2, lossless(**COSTS), **options)


def test_returns_of_uneven_flows():
    assert internal_rate(np.array([-100, 0, 121.0])) == approx(0.1)
    assert internal_rate(np.array([-100, 50.0])) == approx(-0.5)
    assert np.isnan(internal_rate(np.array([-100, -1.0])))
    # Three rates, 0%, 100% and 200%, make this NPV zero.
    assert np.isnan(internal_rate(np.array([-1, 6, -11, 6.0])))
    assert payback_years(np.array([-100, 150, -100, 100.0])) == approx(2.5)


def test_the_summary_says_what_the_answer_rests_on():
    text = " ".join(arbitrage(prices([10, 50]), "battery").summary().split())
    for fact in ("energy alone", "costs of 2017", "perfect foresight", "Left out: FCR", "min_level=0.2"):
        assert fact in text
    own = arbitrage(prices([10, 50]), "battery", overrides={"overnight_eur_per_kwh": 100})
    assert "no stated date" in own.summary()
