import json
import shutil

import pandas as pd
import pytest
from pytest import approx

import diflexo
from diflexo import InputError, Valuation
from diflexo.studies.value import add_break_even
from tests import tiny
from tests.tiny import YEAR

PLANTS = {"base": tiny.plant(10, gw=3), "peak": tiny.plant(60, gw=9, co2_t_per_mwh_fuel=1)}


@pytest.fixture(scope="module")
def valuation():
    """Storage at 20 €/MW/h moves the first hour's 2 GW of spare base, and lifts its price to 60."""
    store, policy = tiny.store(annuity=20 * YEAR), {"co2_price": 40}
    with_ = tiny.solve({**PLANTS, "store": store}, [1, 6], policy=policy)
    return Valuation(with_, tiny.solve(PLANTS, [1, 6], policy=policy), "a store")


def test_value_and_its_parts_by_hand(valuation):
    tables = valuation.tables()
    savings = tables["costs"]["saving_meur"] / YEAR
    assert savings[savings != 0].to_dict() == approx({"om": 50, "co2": 40, "investment": -40})
    assert list(savings.index) == [
        "om",
        "co2",
        "dsm",
        "load_following",
        "fuel",
        "retirement",
        "investment",
        "lost_load",
    ]
    expected = {
        "value_meur": 50 * YEAR,
        "valued_gw": 2,
        "value_eur_per_kw_year": 25 * YEAR,
        "gross_value_eur_per_kw_year": 45 * YEAR,
        "share_of_system_cost": 50 / 170,
        "emissions_change_mt": -YEAR,
        "co2_bill_change_meur": -40 * YEAR,
    }
    assert {name: valuation.headlines()[name] for name in expected} == approx(expected)
    assert tables["prices"].loc["energy_min_eur_per_mwh"].tolist() == approx([60, 10, 50])
    assert tables["technologies"].loc["peak", "output_change_twh"] == approx(-YEAR)
    gains = {"base": 75 * YEAR, "peak": 0, "store": 0, "consumers": -25 * YEAR, "policy": 0}
    assert valuation.surplus_change_meur == approx(gains, abs=1e-9)


@pytest.mark.parametrize(
    ("table", "sections", "reason"),
    [
        (tiny.series([1, 6]), {"time": {"hours": 1}}, r"horizons differ \(2 hours .* against 1 hours"),
        (tiny.series([1, 6]), {"time": {"step": 2}}, "horizons differ.* 2-hour steps"),
        (tiny.series([1, 6], start="2016-01-01"), {}, "horizons differ.*2016"),
        (tiny.series([1, 5]), {}, "series differ.*demand_mw"),
        (tiny.series([1, 6, 2]), {"time": {"hours": 2}}, "series differ.*different times"),
        (tiny.series([1, 6]), {"demand": {"scale": 1.01}}, "different demands.*30.66 TWh.*30.9666 TWh"),
    ],
)
def test_unlike_results_are_refused_with_the_reason(valuation, table, sections, reason):
    with pytest.raises(InputError, match=reason):
        Valuation(valuation.with_result, tiny.solve(PLANTS, table, **sections))


def test_other_weather_is_refused():
    fleet = {**PLANTS, "wind": tiny.wind(1)}
    calm, windy = (tiny.solve(fleet, tiny.series([2], wind=[factor])) for factor in (0.1, 0.9))
    with pytest.raises(InputError, match="wind_cf differ"):
        Valuation(calm, windy)


def test_a_change_of_policy_is_named_and_may_be_a_loss(valuation):
    taxed = Valuation(valuation.without_result, tiny.solve(PLANTS, [1, 6]))
    assert taxed.value_meur == approx(-60 * YEAR)
    assert taxed.value_eur_per_kw_year is None
    assert "policy.co2_price" in taxed.warnings[-1]


@pytest.fixture(scope="module")
def stored(valuation, tmp_path_factory):
    folder = tmp_path_factory.mktemp("valuation")
    valuation.save(folder)
    return folder


def test_a_stored_valuation_opens_the_same(valuation, stored):
    again = diflexo.load(stored)
    assert again.summary() == valuation.summary()
    for name, table in valuation.tables().items():
        pd.testing.assert_frame_equal(again.tables()[name], table, check_index_type=False)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 99}, "upgrade"),
        ({"format": "other"}, "not the result of diflexo value"),
        ({"marginal": 3}, "damaged"),
        ({"system_cost_meur": {"with": 1, "without": 2}}, "checksum"),
    ],
)
def test_a_stored_valuation_that_cannot_be_trusted_is_refused(stored, tmp_path, change, message):
    file = shutil.copytree(stored, tmp_path / "copy") / "valuation.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    with pytest.raises(InputError, match=message):
        diflexo.load(file.parent)


def test_a_valuation_whose_run_was_replaced_is_refused(valuation, stored, tmp_path):
    valuation.with_result.save(shutil.copytree(stored, tmp_path / "copy") / "without")
    with pytest.raises(InputError, match="was replaced"):
        diflexo.load(tmp_path / "copy")


def test_saving_replaces_an_earlier_valuation_but_no_one_else_s_files(valuation, stored, tmp_path):
    again = shutil.copytree(stored, tmp_path / "again")
    add_break_even(valuation).save(again)
    assert (again / "break_even.csv").exists()
    valuation.save(again)
    assert not (again / "break_even.csv").exists()

    (tmp_path / "prices.csv").write_text("mine")
    with pytest.raises(InputError, match="not from diflexo value"):
        valuation.save(tmp_path)
    assert (tmp_path / "prices.csv").read_text() == "mine"


def test_format_1_opens(valuation, stored, tmp_path):
    """As the first release wrote it. This must pass in every later one."""
    costs = valuation.with_result.system_cost_meur, valuation.without_result.system_cost_meur
    record = {
        "format": "diflexo value",
        "format_version": 1,
        "system_cost_meur": {"with": costs[0], "without": costs[1]},
        "subject": "2 GW of new store",
        "marginal": {"marginal_value_eur_per_kw_year": -3.0, "marginal_gross_value_eur_per_kw_year": 5.0},
        "break_even": {"index": ["a"], "columns": ["cost_share", "duration_hours"], "data": [[0.5, None]]},
    }
    folder = shutil.copytree(stored, tmp_path / "old")
    (folder / "valuation.json").write_text(json.dumps(record))
    opened = diflexo.load(folder)
    assert opened.break_even.loc["a", "cost_share"] == 0.5
    assert "-3.0 €/kW a year, or 5.0" in opened.summary()
