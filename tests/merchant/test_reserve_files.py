"""Reserve prices as users and publishers write them. The figures in these files are made up."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import diflexo
from tests.merchant.reference import best_stacked_profit, lossless, prices

AUCTION = (
    "DATE_FROM,DATE_TO,PRODUCT_TYPE,TENDER_NUMBER,PRODUCTNAME,DE_DEMAND_[MW],"
    "DE_SETTLEMENTCAPACITY_PRICE_[EUR/MW],FR_DEMAND_[MW],FR_SETTLEMENTCAPACITY_PRICE_[EUR/MW]\n"
)


def auction_day(day, tender=1):
    return "".join(
        f"{day},{day},FCR,{tender},NEGPOS_{h:02}_{h + 4:02},500,80,5,{40 * tender}\n" for h in range(0, 24, 4)
    )


def rows(header, step="4h", count=18, value=10, start="2021-03-27", without=()):
    wall = pd.date_range(start, periods=count, freq=step).delete(list(without))
    return f"time,{header}\n" + "".join(f"{time},{value}\n" for time in wall.tz_localize("Europe/Paris"))


@pytest.fixture
def run(command, tmp_path):
    """Three days, of which the second has 23 hours, at a flat energy price."""
    prices([50] * 71, start="2021-03-27").to_csv(tmp_path / "FR-2021.csv")

    def sell(text, line="--reserve fcr=r.csv"):
        (tmp_path / "r.csv").write_text(text, "utf-8")
        return command("arbitrage", "FR-2021.csv", "--json", *line.split())

    return sell


@pytest.mark.parametrize(
    ("header", "flags", "eur"),
    [
        ("price_eur_per_mw_h", "", 710),
        ("FCR (€/MW/h)", "", 710),
        ("Price [(EUR/MW)/h]", "", 710),
        ("prix en €/MW par heure", "", 710),
        ("price_eur_per_mwh", "", 710),
        ("price (EUR/kW/h)", "", 710_000),
        ("price EUR/MW/30min", "", 1420),
        ("price (EUR/MW per block)", "", 180),
        ("price (EUR/MW/4h)", "", 180),
        ("price (EUR/MW)", "--reserve-unit EUR/MW/block", 180),
        ("price", "--reserve-unit fcr=EUR/MW/h", 710),
    ],
)
def test_a_stated_unit_is_followed(run, header, flags, eur):
    answer = json.loads(run(rows(header), f"--reserve fcr=r.csv {flags}").out)
    assert answer["revenue_eur"] == approx({"energy": 0, "fcr": eur})
    assert answer["profit_eur"] == approx(eur)


def test_one_file_can_hold_several_products(run):
    text = rows("price_eur_per_mwh,afrr_up_eur_per_mw_h,afrr_down_eur_per_mw_h", value="50,3,2")
    answer = json.loads(run(text, "--reserve afrr_up=r.csv --reserve afrr_down=r.csv --round-trip 0.5").out)
    assert answer["revenue_eur"] == approx({"energy": 0, "afrr_up": 213, "afrr_down": 142})


def test_an_auction_file_is_read_per_block_for_the_country_of_the_prices(run):
    text = (
        AUCTION
        + "".join(auction_day(f"{day}/03/2021") for day in (27, 28, 29))
        + auction_day("27/03/2021", 2)
    )
    done = run(text)
    assert json.loads(done.out)["profit_eur"] == approx(18 * 40)
    assert "20% of the 5 MW" in done.err
    assert json.loads(run(text, "--reserve fcr=r.csv --reserve-column Germany").out)["profit_eur"] == approx(
        18 * 80
    )


def test_an_auction_of_afrr_gives_each_direction_its_rows(run):
    text = (
        "DATE_FROM;DATE_TO;TYPE_OF_RESERVES;PRODUCT;GERMANY_AVERAGE_CAPACITY_PRICE_[(EUR/MW)/h]\n"
        + "".join(
            f"2021-03-{day};2021-03-{day};aFRR;{way}_{h:02}_{h + 4:02};{eur}\n"
            for day in (27, 28, 29)
            for way, eur in (("POS", "3,5"), ("NEG", "2"))
            for h in range(0, 24, 4)
        )
    )
    answer = json.loads(run(text, "--reserve afrr_up=r.csv --reserve afrr_down=r.csv --round-trip 0.5").out)
    assert answer["revenue_eur"] == approx({"energy": 0, "afrr_up": 3.5 * 71, "afrr_down": 2 * 71})


@pytest.mark.parametrize(
    "text",
    [
        AUCTION + auction_day("27/03/2021") + auction_day("28/03/2021", 2) + auction_day("29/03/2021"),
        rows("EUR/MW/h", without=range(6, 12)),
    ],
)
def test_a_missing_day_is_named_and_earns_nothing(run, text):
    answer = json.loads(run(text).out)
    assert answer["profit_eur"] == approx(480)
    assert any("no price from 2021-03-28 00:00 to 2021-03-29 00:00" in line for line in answer["warnings"])


def test_a_block_price_written_in_each_of_its_hours_needs_its_unit(run):
    text = prices(np.arange(71) // 4, start="2021-03-27").rename("Price (EUR/MW)").to_csv()
    assert "--reserve-unit EUR/MW/4h" in run(text).err
    answer = json.loads(run(text, "--reserve fcr=r.csv --reserve-unit EUR/MW/4h").out)
    assert answer["profit_eur"] == approx((np.arange(71) // 4).sum() / 4)


def test_shorter_rows_than_the_energy_prices_are_averaged():
    quarters = prices([0, 0, 0, 40] * 2, "15min").rename("EUR/MW/h")
    result = diflexo.arbitrage(prices([50, 50]), lossless(), reserves={"fcr": quarters})
    assert result.profit_eur == approx(20) and "takes their mean" in result.warnings[0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (rows("price (EUR/MW)"), "fcr=r.csv", "per block or per hour"),
        (rows("fcr"), "fcr=r.csv", "per block or per hour"),
        (rows("EUR/MW/h"), "fcr=r.csv --reserve-unit EUR/MW/block", "states its own unit"),
        (rows("price"), "fcr=r.csv --reserve-unit EUR/MW", "write EUR/MW/h or"),
        (rows("price (GBP/MW/h)"), "fcr=r.csv", "not in euros"),
        (rows("EUR/MW/h", start="2022-03-27"), "fcr=r.csv", "covers 2022-03-27 00:00 to"),
        (rows("EUR/MW/h", count=17), "fcr=r.csv", "to 2021-03-29 20:00"),
        (rows("EUR/MW/h", without=range(3, 15)), "fcr=r.csv", "most of the period"),
        (rows("EUR/MW/h", start="2021-03-26 23:30", count=19), "fcr=r.csv", "ends within the step"),
        (rows("EUR/MW/h") + "2021-03-27 00:00:00+01:00,11\n", "fcr=r.csv", "given twice"),
        (rows("EUR/MW/h"), "fcr=r.csv --reserve fcr=r.csv", "the same hours"),
        (rows("EUR/MW/h"), "afrr=r.csv", "unknown product 'afrr'"),
        (rows("EUR/MW/h"), "r.csv", "write PRODUCT=FILE"),
        (rows("EUR/MW/h"), "fcr", "only a stored run"),
        (rows("EUR/MW/h"), "fcr=lost.csv", "lost.csv"),
        (rows("afrr_up EUR/MW/h"), "afrr_down=r.csv", "another product"),
        (rows("low EUR/MW/h,high EUR/MW/h", value="1,2"), "fcr=r.csv", "--reserve-column"),
        (AUCTION + auction_day("27/03/2021"), "afrr_up=r.csv", "results of fcr"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_reserve_prices_exit_2_with_their_cause(run, text, line, cause):
    done = run(text, f"--reserve {line}")
    assert (done.code, done.out) == (2, "")
    assert cause in done.err


@pytest.mark.skipif("DIFLEXO_TEST_DATA" not in os.environ, reason="needs real series")
def test_real_fcr_results_with_arbitrage_match_the_independent_programme():
    data = Path(os.environ["DIFLEXO_TEST_DATA"])
    energy, fcr = data / "europe" / "FR-2021.csv", data / "reserves" / "RESULT_CAPACITY_2021_FCR.csv"
    plant = diflexo.Plant(power_mw=10, energy_mwh=20, round_trip=0.85, fcr_hold_hours=0.25)
    # A week with negative prices, and no change of the clock.
    week = {"start": "2021-08-02", "end": "2021-08-09", "fill_gaps_hours": 2}
    price = pd.read_csv(energy, index_col="time")["price_eur_per_mwh"]["2021-08-01T22":"2021-08-08T22"]
    blocks = pd.read_csv(fcr).query(
        "DATE_FROM in @days", local_dict={"days": [f"0{d}/08/2021" for d in range(2, 9)]}
    )
    hourly = np.repeat(blocks["FR_SETTLEMENTCAPACITY_PRICE_[EUR/MW]"].to_numpy(float) / 4, 4)
    for lp in (False, True):
        result = diflexo.arbitrage(energy, plant, reserves={"fcr": fcr}, lp=lp, **week)
        assert result.profit_eur == approx(
            best_stacked_profit(plant, price, {"fcr": (hourly, 4)}, lp=lp), rel=1e-5
        )


def test_a_sweep_sells_reserves_from_files_beside_it(tmp_path):
    prices([50] * 71, start="2021-03-27").to_csv(tmp_path / "p.csv")
    for name, eur in (("low", 10), ("high", 20)):
        (tmp_path / f"{name}.csv").write_text(rows("price", value=eur))
    (tmp_path / "s.yaml").write_text(
        "study: arbitrage\nset: {series: p.csv, reserve_unit: EUR/MW/h}\n"
        "grid: {reserve.fcr: [low.csv, high.csv]}"
    )
    table = diflexo.sweep(tmp_path / "s.yaml", workers=1).tables()["sweep"]
    assert table["profit_eur"].tolist() == approx([710, 1420])
