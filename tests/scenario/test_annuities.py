"""A stated annuity follows its overnight cost, life and rate, with no jump."""

import pytest
from pytest import approx

from diflexo import load_scenario
from diflexo.scenario.loading import as_mapping

# The share of an investment that is due each year, from an annuity table.
AT_5_FOR_20, AT_5_FOR_10, AT_10_FOR_20 = 0.080243, 0.129505, 0.117460
COSTS = {"annuity_eur_per_kw_year": 100, "overnight_eur_per_kw": 1000, "life_years": 20}
GAS = {"kind": "generator", **COSTS}
STORE = {"kind": "storage", "round_trip": 0.8, "max_hours": 4, "charger": {"annuity_eur_per_kw_year": 50}}
SYSTEM = {
    "zone": "FR",
    "finance": {"discount_rate": 0.05},
    "templates": {"ccgt": GAS, "ageless": {"kind": "generator", "annuity_eur_per_kw_year": 100}},
    "technologies": {
        "gas": GAS,
        "ccgt": {"existing_gw": 1},
        "aged": {"like": "ageless", "life_years": 20},
        "store": STORE | COSTS | {"annuity_eur_per_kwh_year": 0, "overnight_eur_per_kwh": 0},
    },
    "zones": {"DE": {"technologies": {"gas": GAS, "ccgt": {"overnight_eur_per_kw": 2000}}}},
    "links": {"line": {"from": "FR", "to": "DE", "can_build": True, **COSTS}},
}
BASE = {"gas": 100, "ccgt": 100, "aged": 100, "store": 100, "DE.gas": 100, "DE.ccgt": 200, "line": 100}


def annuities(scenario):
    return {name: tech.annuity_eur_per_kw_year for name, tech in scenario.all_technologies().items()}


@pytest.mark.parametrize("resolved_first", [False, True])
@pytest.mark.parametrize(
    ("override", "factors", "said"),
    [
        ("finance.discount_rate=0.05", {}, ""),
        (
            "finance.discount_rate=0.1",
            dict.fromkeys(BASE, AT_10_FOR_20 / AT_5_FOR_20),
            "gas from 100 to 146.38",
        ),
        ("technologies.gas.discount_rate=0.1", {"gas": AT_10_FOR_20 / AT_5_FOR_20}, "gas from 100 to 146.38"),
        ("technologies.ccgt.overnight_eur_per_kw=900", {"ccgt": 0.9}, "ccgt from 100 to 90"),
        ("zones.DE.technologies.gas.overnight_eur_per_kw=500", {"DE.gas": 0.5}, "DE.gas from 100 to 50"),
        ("zones.DE.technologies.ccgt.overnight_eur_per_kw=500", {"DE.ccgt": 0.25}, "DE.ccgt from 200 to 50"),
        ("links.line.life_years=10", {"line": AT_5_FOR_10 / AT_5_FOR_20}, "line from 100 to 161.39"),
        ("templates.ccgt.overnight_eur_per_kw=500", {"ccgt": 0.5}, "the template ccgt from 100 to 50"),
        ("templates.ccgt.annuity_eur_per_kw_year=50", {"ccgt": 0.5, "DE.ccgt": 0.5}, ""),
        ("technologies.gas={overnight_eur_per_kw: 1, annuity_eur_per_kw_year: 80}", {"gas": 0.8}, ""),
    ],
)
def test_a_stated_annuity_is_scaled(caplog, resolved_first, override, factors, said):
    scenario = load_scenario(load_scenario(SYSTEM) if resolved_first else SYSTEM, overrides=override)
    assert annuities(scenario) == approx({n: eur * factors.get(n, 1) for n, eur in BASE.items()}, rel=1e-5)
    assert said in caplog.text and len(caplog.records) == bool(said)
    assert load_scenario(as_mapping(scenario)) == scenario


def test_an_annuity_that_is_stated_beside_its_template_s_stays():
    own = {"overnight_eur_per_kw": 2000, "annuity_eur_per_kw_year": 100}
    scenario = load_scenario(SYSTEM, overrides={"technologies.ccgt": own})
    assert annuities(load_scenario(scenario))["ccgt"] == 100


def test_a_store_s_charger_and_free_energy_follow_too():
    changes = {"life_years": 10, "overnight_eur_per_kwh": 100}
    store = load_scenario(SYSTEM, overrides={"technologies.store": changes}).technologies["store"]
    assert store.charger.annuity_eur_per_kw_year == approx(50 * AT_5_FOR_10 / AT_5_FOR_20, rel=1e-5)
    assert store.annuity_eur_per_kwh_year == approx(100 * AT_5_FOR_10, rel=1e-5)


def test_an_annuity_with_no_life_cannot_follow_the_rate_and_says_so(caplog):
    gas = {"kind": "generator", "annuity_eur_per_kw_year": 100}
    system = {"finance.discount_rate": 0.05, "technologies.gas": gas}
    assert annuities(load_scenario(system, overrides="finance.discount_rate=0.1")) == {"gas": 100}
    assert "gas stays as stated" in caplog.text


def test_a_slightly_lower_rate_makes_every_french_plant_slightly_cheaper():
    before = annuities(load_scenario("france-2030"))
    after = annuities(load_scenario("france-2030", overrides="finance.discount_rate=0.069"))
    assert before.pop("dsm") == after["dsm"]  # It states no life.
    assert all(0.985 < after[name] / eur < 1 for name, eur in before.items() if eur)
