"""The check against history, on two zones whose scores are worked by hand, and its shipped scenarios."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import diflexo
from diflexo.studies.reproduction.observations import on_steps
from diflexo.studies.reproduction.scores import daily_spread

COMMITTED = Path(__file__).parents[2] / "results" / "reproduction"
SCENARIO = """
zone: FR
templates: {fixed: {kind: generator, can_build: false, can_retire: false}}
series: {source: series, year: 2019, timezone: UTC, add_net_exports: false}
fuels: {gas: {price_eur_per_mwh: 30}}
technologies:
  nuclear: {like: fixed, existing_gw: 3, variable_om_eur_per_mwh: 20}
  ccgt: {like: fixed, existing_gw: 5, fuel: gas, efficiency: 0.5}
zones:
  DE:
    series: {timezone: UTC}
    technologies: {coal: {like: fixed, existing_gw: 9, variable_om_eur_per_mwh: 40}}
links: {fr_de: {from: FR, to: DE, existing_gw: 0.5}}
"""
TIME = pd.date_range("2019-03-01", periods=24, freq="h", tz="UTC", name="time")


def night_and_day(night, day):
    return np.repeat([night, day], 12)


@pytest.fixture
def study(tmp_path):
    """France pays 20 by night, when it exports 0.5 GW, and 60 by day, when it imports as much."""
    (tmp_path / "series").mkdir()
    france = {
        "demand_mw": night_and_day(2000, 5000),
        "price_eur_per_mwh": night_and_day(10, 90),
        "gas_mw": 1000,
        "nuclear_mw": 2750,
        "net_exports_mw": 100,
    }
    pd.DataFrame(france, TIME).to_csv(tmp_path / "series/FR-2019.csv")
    pd.DataFrame({"demand_mw": 4000, "coal_mw": 5000}, TIME).to_csv(tmp_path / "series/DE-2019.csv")
    (tmp_path / "mine.yaml").write_text(SCENARIO)
    return tmp_path


def test_a_scenario_and_its_stored_run_get_the_scores_worked_by_hand(command, study, monkeypatch):
    done = command("reproduce", "mine.yaml", "--out", "out", "--json")
    assert "DE-2019.csv has no column price_eur_per_mwh" in done.err
    figures = json.loads(done.out)["papers"]["mine"]["figures"]
    one_way = 0.85**0.5

    def battery(low, high):
        return 2 * (high * one_way - low / one_way) * 365 / 1000

    expected = {
        "FR.mean_price": (50, 40, "near"),
        "FR.correlation": (1, 1, "reproduced"),
        "FR.daily_spread": (80, 40, "differs"),
        "FR.battery_profit": (battery(10, 90), battery(20, 60), "differs"),
        "FR.output.nuclear": (2.75 * 8.76, 2.75 * 8.76, "reproduced"),
        "FR.output.gas": (8.76, 0.75 * 8.76, "differs"),
        "FR.net_exports": (0.876, 0, "differs"),
        "DE.mean_price": (None, 40, "not checked"),
        "DE.output.coal": (5 * 8.76, 4 * 8.76, "near"),
    }
    for key, (observed, ours, verdict) in expected.items():
        found = [figures[key][column] for column in ("observed", "ours", "verdict")]
        assert found == [observed and approx(observed), approx(ours, abs=1e-4), verdict], key

    monkeypatch.setattr("diflexo.studies.reproduction.runs.solve_problem", None)
    text = command("reproduce", "out/mine", "--out", "again").out
    assert "40.0 / 50.0" in text
    assert "24 hours scaled to a year" in text
    assert (study / "again/mine.csv").read_text() == (study / "out/mine.csv").read_text()


def test_hours_with_no_observed_price_are_left_out_on_both_sides(study):
    result = diflexo.run(study / "mine.yaml", progress=False)
    price = pd.Series(night_and_day(90.0, 10.0), TIME, name="price_eur_per_mwh")
    price.iloc[2:10] = np.nan
    row = diflexo.reproduce(result, observed=price.to_frame())["mine"].loc
    assert row["FR.mean_price", ["observed", "ours"]].tolist() == approx([30, 50])
    assert row["FR.correlation", "ours"] == approx(-1)
    assert row["FR.mean_price", "note"] == "8 h with no observed price are left out"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["mine.yaml", "--observed", "nowhere.csv"], "nowhere.csv"),
        (["mine.yaml", "--observed", "."], "has no file FR-2019.csv"),
        (["mine.yaml", "--observed", "late.csv"], "no price and no output in the hours of this run"),
        (["france-2030"], "give --observed"),
        (["europe-2019"], "--series DIR"),
        (["villavicencio", "--observed", "series"], "--observed scores a scenario"),
    ],
)
def test_a_mistake_is_named(command, study, arguments, message):
    pd.DataFrame({"price_eur_per_mwh": 40}, TIME + pd.Timedelta(days=9)).to_csv(study / "late.csv")
    done = command("reproduce", *arguments)
    assert (done.code, message in done.err) == (2, True), done.err


def test_observations_are_averaged_over_each_step():
    values = pd.Series([10, 20, 60, np.nan, 5], TIME[:5])
    starts = TIME[0] + pd.to_timedelta([-1, 0, 1.5, 3, 4, 4.5], unit="h")
    means = on_steps(values, starts, np.array([1, 1.5, 1.5, 1, 0.5, 1]))
    assert means == approx([np.nan, 20 / 1.5, 70 / 1.5, np.nan, 5, np.nan], nan_ok=True)


def test_the_spread_takes_two_hours_of_whole_days():
    price, hours = np.array([100, 40, 10, 30, 999]), np.array([1, 20, 0.5, 2.5, 3])
    assert daily_spread(price, hours, np.array([1, 1, 1, 1, 2])) == approx((100 + 40) / 2 - (5 + 45) / 2)


@pytest.mark.parametrize("name", ["europe-2019", "europe-2018"])
def test_each_profile_is_a_share_of_the_fleet_that_uses_it(name):
    scenario = diflexo.load_scenario(name)
    for zone in map(scenario.in_zone, scenario.zone_names):
        for tech in zone.technologies.values():
            for profile in filter(None, (getattr(tech, key, None) for key in ("profile", "min_profile"))):
                assert zone.series.installed_mw[profile] == approx(1000 * tech.existing_gw), zone.zone


def test_europe_needs_no_price_column(real_data, tmp_path):
    for path in (real_data / "europe").glob("*-2019.csv"):
        table = pd.read_csv(path, dtype=str)
        table.drop(columns=table.filter(like="price").columns).to_csv(tmp_path / path.name, index=False)
    result = diflexo.run("europe-2019", series=tmp_path, overrides={"time.hours": 6}, progress=False)
    assert len(result.zones) == 8
    assert float(result.data.lost_load_gw.max()) == approx(0, abs=1e-6)


def test_output_that_a_derived_series_sums_is_scored_once(study):
    other = {
        "kind": "renewable",
        "profile": "other",
        "existing_gw": 8,
        "can_build": False,
        "can_retire": False,
    }
    derived = {"demand": {"sum": ["demand_mw"]}, "other": {"sum": ["gas_mw", "net_exports_mw"]}}
    changes = {"series": {"derived": derived, "installed_mw": {"other": 8000}}, "technologies.other": other}
    table = diflexo.reproduce(study / "mine.yaml", overrides=changes, progress=False)["mine"]
    assert "FR.output.gas" not in table.index
    # By day, 5 GW less 1.1 as observed, 3 of nuclear and 0.5 of imports leaves 0.4 to gas.
    row = table.loc["FR.output.other"]
    assert [row["observed"], row["ours"], row["sets_input"]] == [approx(1.1 * 8.76), approx(1.3 * 8.76), True]


def test_the_manual_quotes_the_committed_scores_of_whole_years():
    page = (COMMITTED.parents[1] / "docs" / "validation.md").read_text(encoding="utf-8").replace("**", "")
    for year in (2019, 2018):
        table = pd.read_csv(COMMITTED / f"europe-{year}.csv", index_col="key")
        assert set(table["caveats"]) == {"gaps in the series filled"}
        for zone in table["zone"].unique():
            keys = [f"{zone}.{key}" for key in ("mean_price", "daily_spread", "battery_profit")]
            cells = [f"{row.ours:.1f} / {row.observed:.1f}" for row in table.loc[keys].itertuples()]
            cells.insert(1, f"{table.loc[f'{zone}.correlation', 'ours']:.2f}")
            assert f"| {zone} | {' | '.join(cells)} |" in page
