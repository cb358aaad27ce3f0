"""`diflexo arbitrage` as a user types it."""

import csv
import json

import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import diflexo
from diflexo.files.shipped import INPUTS

HEADER = "time,price_eur_per_mwh\n"
ROWS = [f"2021-01-04T{hour:02}:00:00Z,{price}\n" for hour, price in enumerate([10, 30, 50, 30])]


@pytest.fixture
def run(command, tmp_path):
    (tmp_path / "p.csv").write_text(HEADER + "".join(ROWS))
    return lambda line: command("arbitrage", "p.csv", *line.split())


def test_json_holds_the_profit_and_null_for_what_is_undefined(run):
    answer = json.loads(run("--power 2 --charge-power 1 --energy 0.9 --round-trip 0.81 --json").out)
    assert (answer["profit_eur"], answer["steps"], answer["mean_price_eur_per_mwh"]) == approx((30.5, 4, 30))
    assert answer["lcos_with_charging_eur_per_mwh"] is answer["npv_eur"] is None
    assert sum(answer["rents_eur"].values()) == approx(30.5)


def test_assumed_sizes_are_stated(run):
    assert "assumed: duration_hours 4, round_trip 0.85" in run("--power 2").err


def test_flags_change_a_named_plant(run):
    plant = json.loads(
        run("--plant battery --round-trip 0.64 --set duration_hours=3 --set life_years=15 --json").out
    )["plant"]
    assert (plant["charge_efficiency"], plant["energy_mwh"], plant["life_years"]) == approx((0.8, 300, 15))


def test_a_plant_comes_from_a_users_table(run, tmp_path):
    (tmp_path / "mine.csv").write_text(
        "plant;parameter;value\nÉté;power_mw;1,5\nÉté;energy_mwh;1\nÉté;round_trip;1\n", "utf-8"
    )
    assert json.loads(run("--plant mine.csv --json").out)["profit_eur"] == approx(40)
    (tmp_path / "mine.csv").write_text("plant,parameter,value,unit\na,power_mw,1,GW\n")
    assert "remove the unit column" in run("--plant mine.csv").err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--round-trip 85", "write 0.85 for 85%"),
        ("--round-trip 1.2", "round_trip: must be less than or equal to 1"),
        ("--charge-efficiency 90 --discharge-efficiency 0.9", "charge_efficiency: must be"),
        ("--charge-efficiency 0.9", "discharge_efficiency: a plant needs this"),
        ("--round-trip 0.9 --charge-efficiency 0.8", "cannot be charge_efficiency times"),
        ("--round-trip nan", "round_trip: must be"),
        ("--power 0", "power_mw: must be greater than 0"),
        ("--power 1e6 --energy 1", "check the units"),
        ("--energy inf", "energy_mwh: must be"),
        ("--min-level 0.5 --initial 0.2", "below the plant's minimum level"),
        ("--initial 50", "a share from 0 to 1"),
        ("--final 0.5", "give --initial too"),
        ("--min-level 0.9 --self-discharge 0.9", "more than charging can replace"),
        ("--plant grand-maison", "grand-maison-as-built"),
        ("--set discount_rate=7", "write 0.07 for 7%"),
        ("--set discont_rate=0.07", "Did you mean 'discount_rate'"),
        ("--set tax_rate=0.3", "need life_years"),
        ("--set life_years", "KEY=NUMBER"),
        ("--power 1 --set power_mw=2", "given twice"),
        ("--foresight month", "whole, day, week"),
        ("--foresight 1.5", "whole number of 1-hour steps"),
        ("--foresight 2 --replan-hours 3", "at most the foresight"),
        ("--foresight 2 --set charge_ramp_per_hour=0.5", "ramp limit"),
        ("--forecast yesterday", "have no past"),
        ("--forecast yesterday --foresight whole", "needs day, week"),
        ("--profile debille", "Did you mean"),
        ("--profile p.csv", "no column"),
        ("--durations 0,2", "above zero"),
        ("--start 2020-01-01", "runs from 2021-01-04"),
        ("--end soon", "not a date"),
        ("--observed-column x", "need --observed"),
        ("--plant battery --against battery", "name of its own"),
    ],
)
def test_a_bad_option_exits_2_with_its_cause(run, line, cause):
    done = run(line)
    assert (done.code, done.out) == (2, "")
    assert cause in done.err


@pytest.mark.parametrize(
    ("text", "cause"), [("", "empty"), (HEADER, "p.csv"), (HEADER + ROWS[0] + ROWS[1] + ROWS[3], "gap")]
)
def test_an_empty_series_or_a_gap_exits_2(run, tmp_path, text, cause):
    (tmp_path / "p.csv").write_text(text)
    done = run("--out out")
    assert (done.code, cause in done.err, (tmp_path / "out").exists()) == (2, True, False)


def test_a_stored_result_opens_with_every_table_and_leaves_none_stale(run, tmp_path):
    done = run("--plant battery --against revin --durations 1,2 --profile debille-max --out out")
    stored = diflexo.load(tmp_path / "out")
    assert stored.summary().partition("\nWarning: ")[0] == done.out.rstrip("\n")
    assert all(done.err.count(warning) == 1 for warning in stored.warnings)
    assert {"schedule", "daily_profiles", "hours_curve", "duration_curve"} <= set(stored.tables())
    assert set(pd.read_csv(tmp_path / "out" / "arbitrage_methods.csv").caveats) == {
        "4 hours scaled to a year"
    }
    stored.save(tmp_path / "again")
    xr.testing.assert_identical(diflexo.load(tmp_path / "again").data, stored.data)

    run("--out out --no-curves")
    assert not list((tmp_path / "out").glob("*_curve.csv"))


def test_every_shipped_value_has_a_source_and_every_plant_is_listed(command):
    with (INPUTS / "plants.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert all(row["source"] for row in rows)
    assert set(json.loads(command("plants", "--json").out)) == {row["plant"] for row in rows}
    assert "1,160" in command("plants").out
