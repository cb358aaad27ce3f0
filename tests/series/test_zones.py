"""Folders of zones, derived series, the yearly balance and price columns, on figures worked by hand."""

import numpy as np
import pandas as pd
import pytest

from diflexo import InputError, load_scenario
from diflexo.scenario.series import SeriesOptions
from diflexo.series import SeriesReader
from diflexo.series.zone import load_zone_series

DEMAND = {"demand": {"sum": ["load_mw"]}}


def write(folder, name, year=2019, hours=8760, **columns):
    time = pd.date_range(f"{year}-01-01", periods=hours, freq="h", tz="Europe/Paris", name="time")
    values = {header: column(time) if callable(column) else column for header, column in columns.items()}
    pd.DataFrame(values, time.tz_convert("UTC")).to_csv(folder / f"{name}-{year}.csv")


def load(folder, zone="DE", prices=(), co2_prices=(), needs_demand=True, **keys):
    options = SeriesOptions.model_validate({"source": str(folder), **keys})
    return load_zone_series(options, zone, prices=prices, co2_prices=co2_prices, needs_demand=needs_demand)


def test_a_folder_gives_the_file_of_the_zone_and_year(tmp_path):
    write(tmp_path, "DE", 2018, 3, load_mw=1000)
    write(tmp_path, "DE", 2019, 3, load_mw=2000)
    write(tmp_path, "be", 2019, 3, load_mw=3000)
    assert load(tmp_path, year=2018).table["demand_mw"].tolist() == [1000] * 3
    assert load(tmp_path, "BE").table["demand_mw"].tolist() == [3000] * 3
    with pytest.raises(InputError, match=r"holds DE for 2018, 2019\. Pick one"):
        load(tmp_path)
    with pytest.raises(InputError, match=r"has no file BE-2018\.csv\. It holds BE for 2019"):
        load(tmp_path, "BE", year=2018)


def test_year_cuts_a_longer_file(tmp_path):
    write(tmp_path, "DE", 2018, 8760 + 48, load_mw=lambda time: time.year)
    assert load(tmp_path / "DE-2018.csv", year=2019).table["demand_mw"].tolist() == [2019] * 48
    with pytest.raises(InputError, match="does not cover 2021"):
        load(tmp_path / "DE-2018.csv", year=2021)


def test_sums_and_values_nearby(tmp_path):
    write(tmp_path, "DE", hours=5, load_mw=900, a_mw=[10, 40, 20, None, 0], b_mw=[0, 10, 10, 0, 20])
    nearby = {take: {"sum": ["both"], "take": take, "within_hours": 1} for take in ("highest", "lowest")}
    derived = DEMAND | {"both": {"sum": ["a_mw", "b_mw"]}} | nearby
    derived["inflow"] = {"sum": ["both"], "take": "mean", "within_hours": 1}
    keys = {"derived": derived, "installed_mw": dict.fromkeys(("both", *nearby), 100)}
    with pytest.raises(InputError, match="'a_mw' has a gap"):
        load(tmp_path, **keys)
    series = load(tmp_path, fill_gaps_hours=1, **keys)
    assert series.gaps_filled
    assert series.table["both_cf"].tolist() == pytest.approx([0.1, 0.5, 0.3, 0.1, 0.2])
    assert series.table["highest_cf"].tolist() == pytest.approx([0.5, 0.5, 0.5, 0.3, 0.2])
    assert series.table["lowest_cf"].tolist() == pytest.approx([0.1, 0.1, 0.1, 0.1, 0.1])
    assert series.table["inflow_mw"].tolist() == pytest.approx([30, 30, 30, 20, 15])


def test_the_balance_closes_and_says_by_how_much(tmp_path):
    write(tmp_path, "DE", load_mw=10_000, wind_mw=1000, gas_mw=5000)
    series = load(
        tmp_path,
        derived=DEMAND | {"wind": {"sum": ["wind_mw"], "annual_twh": 17.52}},
        installed_mw={"wind": 8000},
        balance={"output": ["wind", "gas_mw"], "net_exports_twh": 8.76, "outside_exports_twh": 2.19},
    )
    # 10,000 + 1,000 exported - 2,000 - 5,000 leaves 4,000 MW unreported, and 250 MW go outside.
    assert series.table["demand_mw"].to_numpy() == pytest.approx(6250)
    assert series.table["wind_cf"].to_numpy() == pytest.approx(0.25)
    notes = " ".join(series.notes)
    assert "unreported output 35.0" in notes
    assert "-3,750 MW" in notes
    assert "scaled from 8.8 to 17.52 TWh" in notes


def test_borrowing_keeps_weekdays_and_local_hours(tmp_path):
    def pattern(time):
        return 10_000 * time.day_of_year + 100 * time.day_of_week + time.hour

    write(tmp_path, "NL", 2018, wind_mw=1)
    write(tmp_path, "NL", 2019, load_mw=pattern)
    write(tmp_path, "BE", 2018, solar_mw=np.arange(8760))
    derived = {
        "demand": {"sum": ["load_mw"], "year": 2019},
        "inflow": {"sum": ["solar_mw"], "zone": "BE"},
        "wind": {"sum": ["wind_mw"]},
    }
    series = load(tmp_path, "NL", year=2018, derived=derived)
    demand = series.table["demand_mw"].tz_convert("Europe/Paris")
    assert demand["2018-03-27 08:00"] == 10_000 * 85 + 100 * 1 + 8  # Summer time in 2018, not yet in 2019.
    assert demand["2018-01-01 08:00"] == 10_000 * 7 + 8
    assert series.table["inflow_mw"].tolist() == list(range(8760))
    assert "borrowed from NL-2019.csv and moved by 364 days" in " ".join(series.notes)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"derived": {"wind": {"sum": ["wind_mw"]}}}, "demand is missing"),
        ({"derived": {"demand": {"sum": ["lod_mw"]}}}, "derived.demand: DE-2019.csv has no column.*load_mw"),
        ({"derived": {"demand": {"sum": ["price_eur_per_mwh"]}}}, "takes only power"),
        ({"derived": {"demand": {"sum": ["plain"]}}}, "states no unit"),
        ({"derived": {"a": {"sum": ["demand"]}} | DEMAND}, "must be derived above"),
        ({"derived": {"demand": {"sum": ["load_mw"], "annual_twh": 5}}}, "needs a series of one year"),
        ({"derived": DEMAND, "installed_mw": {"wind": 5}}, "installed_mw.wind"),
        ({"derived": DEMAND | {"wind": {"sum": ["wind_mw"]}}, "installed_mw": {"wind": 5}}, "factor of 2"),
        ({"derived": DEMAND | {"pv": {"sum": ["pv_mw"], "zone": "BE"}}}, "no file BE-YEAR.csv"),
        (
            {
                "derived": DEMAND | {"gas": {"sum": ["gas_mw"]}},
                "installed_mw": {"gas": 5},
                "source": "synthetic",
            },
            "--series DIR",
        ),
    ],
)
def test_a_bad_recipe_is_named(tmp_path, keys, message):
    write(tmp_path, "DE", hours=3, load_mw=900, wind_mw=10, price_eur_per_mwh=30, plain=4)
    with pytest.raises(InputError, match=message):
        load(tmp_path, **keys)


def test_only_the_prices_that_are_named_are_read(tmp_path):
    columns = {"price_eur_per_mwh": 50, "gas_price_eur_per_kwh": 0.02, "eua_price_eur_per_t": 25, "x": 7}
    write(tmp_path, "DE", hours=2, load_mw=900, **columns)
    assert list(load(tmp_path).table) == ["demand_mw"]
    series = load(tmp_path, prices=["gas", "oil", "coal"], co2_prices=["eua"], columns={"oil_price": "x"})
    expected = {"demand_mw": 900, "gas_price": 20, "oil_price": 7, "eua_price": 25}
    assert series.table.iloc[0].to_dict() == pytest.approx(expected)
    with pytest.raises(InputError, match="is in EUR/t"):
        load(tmp_path, prices=["eua"])
    with pytest.raises(InputError, match="no unit of CO2 price"):
        load(tmp_path, co2_prices=["gas"])


def test_a_zone_that_is_only_a_price_needs_no_demand(tmp_path):
    write(tmp_path, "GB", hours=2, price_eur_per_mwh=[50, -5], price_gbp_per_mwh=40)
    table = load(tmp_path, "GB", prices=["spot"], needs_demand=False).table
    assert table.to_dict("list") == {"demand_mw": [0, 0], "spot_price": [50, -5]}


def read_zones(source, neighbour):
    plant = {"kind": "generator", "existing_gw": 1, "can_build": False, "can_retire": False}
    zones = {"GB": neighbour if "market" in neighbour else neighbour | {"technologies": {"gas": plant}}}
    scenario = {
        "zone": "FR",
        "series": {"source": str(source)},
        "technologies": {"gas": plant},
        "zones": zones,
    }
    return {zone: years[""].table for zone, years in SeriesReader()(load_scenario(scenario)).by_zone.items()}


def test_a_stated_price_needs_no_file_and_a_named_one_may_be_in_the_home_file(tmp_path):
    write(tmp_path, "FR", hours=6, load_mw=900, price_eur_per_mwh=1, gb_price_eur_per_mwh=50)
    assert read_zones(tmp_path, {"market": {"price_eur_per_mwh": 40}})["GB"]["demand_mw"].tolist() == [0] * 6
    tables = read_zones(tmp_path / "FR-2019.csv", {"market": {"price_eur_per_mwh": "gb"}})
    assert tables["FR"].to_dict("list") == {"demand_mw": [900] * 6, "gb_price": [50] * 6}


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (None, r"^zones\.GB\.series: .* has no file GB-YEAR\.csv"),
        ({"hours": 3, "load_mw": [900, None, 900]}, r"--set zones\.GB\.series\.fill_gaps_hours=1"),
        ({"hours": 4, "load_mw": 900}, r"^zones\.GB\.series: .* Every zone needs the same hours"),
    ],
)
def test_a_fault_in_a_neighbour_names_its_keys(tmp_path, columns, message):
    write(tmp_path, "FR", hours=3, load_mw=900)
    if columns:
        write(tmp_path, "GB", **columns)
    with pytest.raises(InputError, match=message):
        read_zones(tmp_path, {})
