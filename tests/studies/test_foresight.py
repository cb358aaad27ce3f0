"""Pathways with foresight, against plans worked by hand and against the chain."""

import json

import numpy as np
import pytest
from pytest import approx

import diflexo
from tests import tiny
from tests.tiny import YEAR

LONG_LIVED = {"life_years": 30, "overnight_eur_per_kw": 0, "can_retire": True}
# Coal costs 10 + 10 €/h, and clean power 25. In 2030 a CO2 price makes coal too dear to run.
COAL_OR_CLEAN = {
    "coal": tiny.plant(10, annuity=10 * YEAR, co2_t_per_mwh_fuel=1, **LONG_LIVED),
    "clean": tiny.plant(0, annuity=25 * YEAR, **LONG_LIVED),
}
TAXED_LATER = {2020: {}, 2030: {"policy.co2_price": 100}}


def file(technologies, changes, sections=None, **keys):
    base = tiny.scenario(technologies, **sections or {})
    horizons = {year: {"base": base, **({"set": own} if own else {})} for year, own in changes.items()}
    return {"horizons": horizons, "foresight": True, "discount_rate": 0, **keys}


def pathway(*arguments, series=None, **keys):
    table = tiny.series([1, 1]) if series is None else series
    return diflexo.pathway(file(*arguments, **keys), series=table, progress=False).data


def test_foresight_changes_the_first_horizon():
    data = pathway(COAL_OR_CLEAN, TAXED_LATER)
    assert data.capacity_gw.sel(year=2020).values == approx([1, 0])
    assert data.system_cost_meur.values == approx(np.array([20, 10 + 25]) * YEAR)
    assert data.foresight_new_gw.values == approx(np.array([[0, 1], [0, 0]]))
    assert data.foresight_system_cost_meur.values == approx(np.array([25, 25]) * YEAR)
    assert data.foresight_value_meur == approx(10 * (55 - 50) * YEAR)
    assert data.foresight_mean_price_eur_per_mwh.values == approx([25, 25])


@pytest.mark.parametrize(
    "keys",
    [
        {"discount_rate": 0.08},  # The second decade counts under half of the first.
        {"end_year": 2033},
        {"changes": {2020: {"technologies.coal.life_years": 10}, 2030: TAXED_LATER[2030]}},
    ],
)
def test_a_stranded_plant_that_counts_for_little_is_built_all_the_same(keys):
    data = pathway(COAL_OR_CLEAN, **{"changes": TAXED_LATER} | keys)
    assert data.foresight_capacity_gw.sel(year=2020).values == approx([1, 0])
    assert data.foresight_value_meur == approx(0, abs=1e-6)


def test_a_co2_budget_is_spent_where_it_saves_most():
    # The budget is ten years of coal. Clean power costs 30 € more at first, and 10 € more later.
    fleet = {"coal": tiny.plant(10, gw=2, co2_t_per_mwh_fuel=1), "clean": tiny.plant(40, gw=2)}
    cheaper = {2020: {}, 2030: {"technologies.clean.variable_om_eur_per_mwh": 20}}
    data = pathway(fleet, cheaper, co2_budget_mt=8 * YEAR, discount_rate=0.05)
    assert data.total_emissions_mt.values == approx([0.4 * YEAR] * 2)
    assert data.foresight_total_emissions_mt.values == approx([0.8 * YEAR, 0])
    assert data.foresight_co2_budget_price_eur_per_t.values == approx([30, 30 * 1.05**10])
    first = sum(1.05**-year for year in range(10))
    assert data.foresight_value_meur == approx(0.4 * YEAR * first * (30 - 10 / 1.05**10))


def test_a_plant_that_will_be_needed_again_is_kept():
    old = tiny.plant(0, gw=2, annuity=100, fixed_om_eur_per_kw_year=10, **LONG_LIVED)
    changes = {2020: {}, 2030: {"demand.scale": 2}}
    assert pathway({"old": old}, changes).foresight_value_meur == approx(10 * (100 - 10))
    assert pathway({"old": old}, changes, reopening=True).foresight_value_meur == approx(0, abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_foresight_agrees_with_the_chain_when_nothing_changes_and_never_costs_more(seed):
    rng = np.random.default_rng(seed)
    series = tiny.series(rng.uniform(1, 2, 6), wind=rng.uniform(0, 1, 6))
    priced = {"life_years": 15, "overnight_eur_per_kw": 200, "can_retire": True}
    fleet = {
        "gas": tiny.plant(
            60, gw=3, annuity=50, fixed_om_eur_per_kw_year=30, co2_t_per_mwh_fuel=0.4, **priced
        ),
        "wind": tiny.wind(annuity=150, life_years=25),
        "battery": tiny.store(annuity=10, hours=4, round_trip=0.8, annuity_eur_per_kwh_year=5, **priced),
        "phs": tiny.store(0.1, annuity=25, hours=3, round_trip=0.7, life_years=60),
    }
    sections = {"finance": {"retirement_share": 0.05}}
    same = pathway(fleet, {2020: {}, 2030: {}, 2040: {}}, sections, series=series, discount_rate=0.05)
    assert same.foresight_system_cost_meur.values == approx(same.system_cost_meur.values)
    changes = {
        year: {"policy.co2_price": rng.uniform(0, 200), "demand.scale": rng.uniform(0.5, 2)}
        for year in (2020, 2030, 2040)
    }
    assert pathway(fleet, changes, sections, series=series, discount_rate=0.05).foresight_value_meur > -1e-6


def test_foresight_sizes_links_between_zones(tmp_path):
    for zone, demand in (("A", [1, 1]), ("B", [0, 0])):
        tiny.series(demand).to_csv(tmp_path / f"{zone}-2015.csv")
    line = tiny.link(0, can_build=True, annuity_eur_per_kw_year=25 * YEAR, life_years=40)
    zones = tiny.two_zones({"coal": COAL_OR_CLEAN["coal"]}, {"clean": tiny.plant(0, gw=5)}, line)
    data = pathway(zones.pop("technologies"), TAXED_LATER, zones, series=tmp_path)
    assert data.foresight_capacity_gw.sel(technology="ab").values == approx([1, 1])
    assert data.foresight_value_meur == approx(10 * (55 - 50) * YEAR)


def test_the_command_shows_what_foresight_is_worth(command, tmp_path):
    tiny.series([1, 1]).to_csv(tmp_path / "day.csv")

    def ask(*flags, **keys):
        text = json.dumps(file(COAL_OR_CLEAN, TAXED_LATER, foresight=False, **keys))
        (tmp_path / "path.yaml").write_text(text, "utf-8")
        return command("pathway", "path.yaml", "--series", "day.csv", "--foresight", *flags)

    answer = json.loads(ask("--json").out)
    assert answer["foresight_value_meur"] == approx(50 * YEAR)
    assert "Foresight is worth 438.00 M€" in diflexo.load(answer["folder"]).summary()
    assert "What foresight changes" in diflexo.write_report(answer["folder"]).read_text("utf-8")
    for key, wrong in (("discount_rate", None), ("end_year", 2025), ("co2_budget_mt", -1)):
        refused = ask(**{key: wrong})
        assert refused.code == 2 and key in refused.err
