import pytest

import diflexo
from diflexo.report.html import page_of
from tests import tiny
from tests.tiny import YEAR

# Demand is 1 GW and then 3. Each GW of the battery moves a GWh from clean plant at 10 €/MWh to gas at
# 50 + 40 of tax: it earns 40 €/MW an hour and costs 5. Only 0.5 GW may be built.
FLEET = {
    "clean_coal": tiny.plant(10, gw=2),
    "ccgt": tiny.plant(50, gw=5, co2_t_per_mwh_fuel=0.4),
    "li_ion": tiny.store(annuity=5 * YEAR, hours=2, min_hours=2, max_gw=0.5),
}


@pytest.fixture(scope="module")
def page():
    scenario = tiny.scenario(FLEET, name="belgium-2035", policy={"co2_price": 100})
    return page_of(diflexo.value(scenario, without="li_ion", series=tiny.series([1, 3]), progress=False))


def cells(page, title):
    return next(table.cells for table in page.briefs if table.title.startswith(title)).iloc[:, 0].to_dict()


def test_it_says_where_when_and_what_in_plain_words(page):
    assert page.setting == "Belgium, 2035 · weather of 2015 · scenario belgium-2035"
    assert page.title == "The value of new lithium-ion batteries"
    assert page.answer[1:3] == [
        "The plan has 0.50 GW more of lithium-ion batteries (2 hours).",
        "The revenue of what it adds comes 100% from the energy market.",
    ]
    assert cells(page, "What is valued")["Energy market"] == f"{40 * YEAR:.0f} €/kW"
    shown = [*page.answer, *(table.cells.to_string() for table in page.briefs + page.tables)]
    assert not [text for text in shown if "_" in text or "e-" in text.replace("cycle-", "")]


def test_the_state_is_among_the_losers(page):
    assert cells(page, "Who gains") == {
        "Lithium-ion batteries": f"+{17.5 * YEAR:.0f}",
        "System value": f"+{17.5 * YEAR:.0f}",
        "State's CO2 revenue": f"−{10 * YEAR:.0f}",
        "With the state counted": f"+{7.5 * YEAR:.0f}",
    }


def test_a_limit_that_binds_has_its_price(page):
    assert cells(page, "Assumptions") == {
        "CO2 is taxed": "100 €/t",
        "At most 0.50 GW of lithium-ion batteries": "310 €/kW a year",  # 35 x 8.76
    }


def test_a_forced_plant_has_a_price_and_a_free_one_has_none():
    fleet = {
        "gas": tiny.plant(50, annuity=10),
        "dear": tiny.plant(60, annuity=30, min_gw=1),
        "x": tiny.plant(99, gw=9),
    }
    # The forced plant never runs, since building gas plant is cheaper. So each kW wastes its annuity.
    assert cells(page_of(tiny.solve(fleet, [2])), "Assumptions") == {
        "At least 1.0 GW of dear": "30 €/kW a year"
    }
