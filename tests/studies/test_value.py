import json

import pytest
from pytest import approx

import diflexo
from diflexo import InfeasibleError, InputError
from tests import tiny
from tests.tiny import YEAR

# Moving a MWh from the first hour to the second saves 90 € for 2 GW, and then 30 € for 1 GW more.
PLANTS = {"base": tiny.plant(10, gw=3), "mid": tiny.plant(70, gw=1), "peak": tiny.plant(100, gw=9)}
DEMAND = [1, 9]


def value(technologies, demand=DEMAND, sections=None, **options):
    scenario = tiny.scenario(technologies, **(sections or {}))
    return diflexo.value(scenario, series=tiny.series(demand), progress=False, **options)


def test_storage_is_valued_by_default_and_what_exists_stays():
    valuation = value({**PLANTS, "store": tiny.store(gw=0.5, annuity=20 * YEAR)})
    assert valuation.without_result.capacity_gw["store"] == approx(0.5)
    assert (valuation.value_meur, valuation.valued_gw) == approx((1.5 * (45 - 20) * YEAR, 1.5))
    assert valuation.with_result.scenario.solver.threads is None


def test_one_technology_is_worth_only_its_edge_over_the_next_best():
    stores = {"a": tiny.store(annuity=20 * YEAR), "b": tiny.store(annuity=25 * YEAR)}
    assert value(PLANTS | stores, without="A").value_meur == approx(2 * 5 * YEAR)
    assert value(PLANTS | stores, without="a,b").value_meur == approx(2 * 25 * YEAR)


def test_an_existing_fleet_is_worth_nothing_as_new_and_pays_to_retire():
    assert value(PLANTS, without="base").value_meur == 0
    assert value(PLANTS, without="base", existing=True).value_meur == approx((60 + 3 * 90) / 2 * YEAR)

    retiring = {**PLANTS, "base": PLANTS["base"] | {"can_retire": True, "overnight_eur_per_kw": 100}}
    valuation = value(
        retiring, sections={"finance": {"retirement_share": 0.05}}, without="base", existing=True
    )
    assert valuation.tables()["costs"].loc["retirement", "saving_meur"] == approx(15)
    assert valuation.valued_gw == approx(3)


@pytest.mark.parametrize(
    ("amount_gw", "average", "marginal"),
    [(1, 45, 45), (2, 45, 15), (2.5, 39, 15), (4, 26.25, 0)],
)
def test_a_fixed_amount_on_average_and_at_the_margin_even_on_a_kink(amount_gw, average, marginal):
    numbers = value({**PLANTS, "store": tiny.store(annuity=30 * YEAR)}, amount_gw=amount_gw).headlines()
    assert numbers["value_meur"] == approx(amount_gw * (average - 30) * YEAR)
    assert numbers["gross_value_eur_per_kw_year"] == approx(average * YEAR)
    assert numbers["marginal_gross_value_eur_per_kw_year"] == approx(marginal * YEAR, abs=1e-6)
    assert numbers["marginal_value_eur_per_kw_year"] == approx((marginal - 30) * YEAR)


def test_lengthening_a_store_that_exists_has_a_value_but_no_power(caplog):
    longer = tiny.store(1, annuity=9999, hours=9, existing_hours=1, annuity_eur_per_kwh_year=tiny.YEAR)
    valuation = value({"base": tiny.plant(10, 1), "peak": tiny.plant(50, 9), "store": longer}, [0, 0, 2, 2])
    assert (valuation.valued_gw, valuation.valued_gwh) == approx((0, 1))
    assert valuation.value_meur == approx((40 / 4 - 1) * tiny.YEAR)
    assert "0 GW and 1 GWh" in valuation.summary() and "worth nothing" not in caplog.text


def test_barring_storage_from_the_capacity_market_costs_the_plant_that_replaces_it():
    fleet = {"gas": tiny.plant(50, annuity=40, derating=1), "store": tiny.store(2, derating=0.5)}
    valuation = value(fleet, [1], {"capacity_mechanism": {"requirement_gw": 5}}, bar_from="capacity")
    assert (valuation.value_meur, valuation.value_eur_per_kw_year) == approx((40, 20))
    assert valuation.surplus_change_meur["store"] == approx(40)


def test_barring_storage_from_reserves_costs_the_headroom_that_replaces_it():
    fleet = {"gas": tiny.plant(50, annuity=40, reserve_up_per_min=1), "store": tiny.store(2)}
    valuation = value(fleet, [10], {"reserves": tiny.reserves(afrr_up=0.1)}, bar_from=["reserves"])
    assert valuation.value_meur == approx(40)
    assert not valuation.without_result.data.reserve_gw.sel(technology="store").any()


def test_break_even_by_hand_on_a_kink_and_at_the_best_duration():
    """Base exactly covers the dear hours' demand less peak's, so any price from 10 to 100 is a dual."""
    fleet = {
        "base": tiny.plant(10, gw=3),
        "peak": tiny.plant(100, gw=9),
        "rival": tiny.plant(4, annuity=50 * YEAR, overnight_eur_per_kw=1000),
        "useless": tiny.plant(500, annuity=1),
        "store": tiny.store(annuity=80 * YEAR, hours=8) | {"annuity_eur_per_kwh_year": 10 * YEAR},
    }
    table = value(fleet, [1, 1, 3, 3, 5, 5], break_even=True).break_even

    # One more GW saves 6 € in four hours of six, and 96 € in two.
    assert table.loc["rival", ["cost_share", "overnight_eur_per_kw"]].tolist() == approx([36 / 50, 720])
    # 1 GW with 2 GWh earns 180 € in six hours, and costs 100 € an hour.
    assert table.loc["store", ["cost_share", "duration_hours"]].tolist() == approx([0.3, 2])
    assert table.loc["useless", "cost_share"] == 0
    assert table.loc["useless"].drop(["cost_share", "cost_share_error"]).isna().all()


def test_an_infeasible_case_is_named():
    with pytest.raises(InfeasibleError, match=r"case without.*infeasible"):
        value({"base": tiny.plant(10, gw=5), "store": tiny.store(annuity=1)})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"without": "storrage"}, "Did you mean 'storage'"),
        ({"without": "dsm"}, "none to value"),
        ({"without": []}, "name a technology"),
        ({"amount_gw": 1}, "needs one technology"),
        ({"without": "a", "amount_gw": float("nan")}, "above zero"),
        ({"without": "a", "amount_gw": 3}, "2 GW at most"),
        ({"bar_from": "reserve"}, "Did you mean 'reserves'"),
        ({"bar_from": "capacity"}, "no such market"),
        ({"existing": True, "amount_gw": 1}, "one at a time"),
    ],
)
def test_a_question_that_cannot_be_asked(options, message):
    with pytest.raises(InputError, match=message):
        value({**PLANTS, "a": tiny.store(annuity=1, max_gw=2), "b": tiny.store(annuity=1)}, **options)


def test_the_command_saves_a_study_that_opens_with_no_solve(command, monkeypatch):
    first = command("value", "france-2030", "--set", "time.hours=12", "--json")
    answer = json.loads(first.out)
    assert answer["value_meur"] > 0
    for parts in ("surplus_change_meur", "three_market_surplus_change_meur", "saving_meur"):
        assert sum(answer[parts].values()) == approx(answer["value_meur"], abs=1e-3)
    assert "synthetic series" in answer["caveats"]

    monkeypatch.setattr("diflexo.studies.together.solve_problem", None)
    again = json.loads(command("value", answer["folder"], "--json").out)
    assert again["surplus_change_meur"] == approx(answer["surplus_change_meur"], abs=1e-6)
    assert "NOT A REAL HOURLY YEAR" in command("value", answer["folder"]).out
    refused = command("value", answer["folder"], "--without", "dsm")
    assert (refused.code, "stored valuation" in refused.err) == (2, True)


def test_the_reference_value_of_two_real_weeks(real_data):
    series = real_data / "system" / "france-2015.csv"
    valuation = diflexo.value("france-2030", series=series, overrides=["time.hours=336"], progress=False)
    assert valuation.value_meur == approx(28_584.331 - 28_420.172, abs=0.05)
