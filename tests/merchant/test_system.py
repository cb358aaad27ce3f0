"""The stores of a system result, as merchants."""

import json

import numpy as np
import pytest
from pytest import approx

import diflexo
from tests import tiny

FLEET = {"base": tiny.plant(10, gw=5), "peak": tiny.plant(50, gw=9)}


@pytest.mark.parametrize("seed", range(6))
def test_with_energy_the_only_market_a_store_earns_what_the_plain_lp_gives_it(seed):
    random = np.random.default_rng(seed)
    losses = {
        "round_trip": 0.8,
        "min_level": 0.1,
        "self_discharge_per_hour": 0.01,
        "variable_om_eur_per_mwh": 1,
    }
    fuel = {"fuel_per_mwh": 0.2, "fuel_eur_per_mwh_fuel": 10, "co2_t_per_mwh_fuel": 0.2}
    technologies = {
        **{f"plant{n}": tiny.plant(15 * n - 20, gw=1.5) for n in range(9)},
        "old": tiny.store(0.5, hours=3, discharge_ramp_per_hour=0.3, **losses, **fuel),
        "new": tiny.store(annuity=40, hours=5, annuity_eur_per_kwh_year=8, **losses),
    }
    demand = 6.5 + 5 * np.sin(np.arange(48) / 3.8) + random.uniform(-1, 1, 48)
    time = {"step": [1, 1, 5][seed % 3]}
    # The plain LP may charge while it discharges, so the system must be free to do the same.
    rules = {"policy": {"co2_price": 30}, "simplifications": {"storage_overlap": True}}
    result = tiny.solve(technologies, list(demand), time=time, **rules)
    table = diflexo.merchant_storage(result)
    for name in ("old", "new"):
        own = result.data.sel(party=name)
        operating_meur = float(own.revenue_meur.sum() - own.cost_meur.drop_sel(category="investment").sum())
        assert operating_meur > 0
        assert diflexo.arbitrage(result, name, lp=True).metrics["profit_eur_per_year"] == approx(
            1e6 * operating_meur
        )
        same = table.loc[name].filter(regex="marginal_value|dispatched|lp_profit")
        assert same.tolist() == approx([operating_meur / table.capacity_gw[name]] * 3)
    assert table.loc["new", "lp_profit_eur_per_kw_year"] == approx(
        table.loc["new", "fixed_cost_eur_per_kw_year"]
    )


def test_a_store_that_burns_fuel_cannot_run_as_a_turbine_when_it_is_a_merchant():
    store = tiny.store(1, hours=9, round_trip=1.44, fuel_per_mwh=1, fuel_eur_per_mwh_fuel=5)
    row = diflexo.merchant_storage(tiny.solve({**FLEET, "caes": store}, [9, 9])).loc["caes"]
    # At 50 €/MWh, each MWh sold earns 45 and needs 1 / 1.44 MWh bought. A real plant sells every other hour.
    assert row.lp_profit_eur_per_kw_year == approx((45 - 50 / 1.44) * tiny.YEAR)
    assert row.merchant_profit_eur_per_kw_year == approx(row.lp_profit_eur_per_kw_year / 2)


def test_money_from_the_capacity_market_is_missing_to_a_merchant():
    # The spread of 40 €/MWh pays 20 €/MW an hour. A store that costs 30 needs 10 from the capacity market.
    store = tiny.store(annuity=30 * tiny.YEAR, derating=1)
    technologies = {**FLEET, "store": store, "dear": tiny.store(annuity=90 * tiny.YEAR)}
    table = diflexo.merchant_storage(
        tiny.solve(technologies, [2, 9], capacity_mechanism={"requirement_gw": 1})
    )
    money = table.filter(regex="marginal|merchant|missing") / tiny.YEAR
    assert money.loc["store"].tolist() == approx([30, 20, 10])
    assert money.loc["dear"].tolist() == approx([np.nan, 20, 70], nan_ok=True)
    assert table.capacity_gw.tolist() == approx([1, 0])


def test_a_stored_valuation_gives_prices_and_sets_its_value_beside_the_profit(command, tmp_path):
    scenario = tiny.scenario({**FLEET, "store": tiny.store(annuity=5 * tiny.YEAR)})
    diflexo.value(scenario, series=tiny.series([2, 9]), out=tmp_path / "value", progress=False)
    store = json.loads(command("merchant", "value", "--json", "--out", "out").out)["technologies"]["store"]
    # 3 GW each save 20 €/MW an hour, and then the spread falls until it only pays the annuity.
    assert store["valued_eur_per_kw_year"] == approx(20 * tiny.YEAR)
    assert store["merchant_profit_eur_per_kw_year"] == approx(5 * tiny.YEAR)
    assert "2 hours scaled to a year" in (tmp_path / "out" / "merchant_storage.csv").read_text()
    assert "System value, on average" in command("merchant", "value").out

    for folder in ("value", "value/with"):
        answer = json.loads(command("arbitrage", folder, "--energy", 1, "--round-trip", 1, "--json").out)
        assert (answer["profit_eur"], answer["caveats"]) == (approx(10), ["2 hours scaled to a year"])


def test_weather_years_are_the_years_of_a_cash_flow_and_a_merchant_expects_their_mean():
    store = tiny.store(1, round_trip=None, charge_efficiency=1, discharge_efficiency=1, charge_ratio=0.5)
    years = {"tight": {"weight": 0.25}, "calm": {"weight": 0.75}}
    series = {"tight": tiny.series([2, 9]), "calm": tiny.series([2, 2])}
    run = diflexo.run(tiny.scenario({**FLEET, "store": store}, weather_years=years), series=series)
    # It charges at half its power, so each kW earns 20 € a MWh of spread in one hour of two.
    answer = diflexo.arbitrage(run, "store")
    assert answer.tables()["price_years"]["profit_eur_per_kw_year"].tolist() == approx([10 * tiny.YEAR, 0])
    assert "whatever their probabilities" in answer.warnings[0]
    same = diflexo.merchant_storage(run).loc["store"].filter(regex="marginal_value|dispatched|_profit")
    assert same.tolist() == approx([2.5 * tiny.YEAR] * 4)


def test_a_run_with_neighbours_gives_the_prices_of_its_home_zone():
    abroad = {"technologies": {"base": tiny.plant(5, gw=99), "store": tiny.store(1)}}
    scenario = tiny.scenario({**FLEET, "store": tiny.store(1)}, zone="FR", zones={"DE": abroad})
    run = diflexo.run(scenario, series={"FR": tiny.series([2, 9]), "DE": tiny.series([2, 9])})
    assert diflexo.arbitrage(run, "store").profit_eur == approx(40_000)
    assert diflexo.merchant_storage(run).index.tolist() == ["store"]
