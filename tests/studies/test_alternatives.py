"""Near-optimal plans, against ranges worked by hand."""

import json

import pytest
import yaml
from pytest import approx

import diflexo
from tests import tiny
from tests.tiny import YEAR

# 1 GW is needed in each of two hours, and the wind blows in the first. A GW of wind costs 20 €/h and saves
# 25 of gas, up to 1 GW. A GW of store with the wind to fill it costs 20 + 10 €/h, and saves 25 too.
FLEET = {
    "gas": tiny.plant(50, gw=2),
    "wind": tiny.wind(annuity=20 * YEAR),
    "battery": tiny.store(annuity=10 * YEAR),
}
SERIES = tiny.series([1, 1], wind=[1, 0])
LEAST = 45 * YEAR


def search(technologies=FLEET, series=SERIES, sections=None, **options):
    scenario = tiny.scenario(technologies, **sections or {})
    return diflexo.alternatives(scenario, series=series, workers=1, progress=False, **options)


def ends(study, name):
    return study.ranges[name]["min_gw"], study.ranges[name]["max_gw"]


@pytest.fixture(scope="module")
def study():
    return search(slack=2 / 45, of=["wind", "storage"])


def test_the_ranges_are_those_worked_by_hand(study):
    # 2 €/h pays for 0.4 GW less of wind, or for 0.4 GW more with its store, each at 5 €/h a GW.
    assert study.system_cost_meur == approx(LEAST)
    assert ends(study, "wind") == approx((0.6, 1.4))
    assert ends(study, "storage") == approx((0, 0.4))
    assert study.data.extra_cost_meur.sel(plan="storage-max-1of2") == approx(YEAR)


def test_an_alternative_has_the_costs_and_prices_of_operating_it(study):
    plan = study.plan("wind-min")
    assert plan.system_cost_meur == approx(47 * YEAR)
    assert plan.data.energy_price_eur_per_mwh.to_numpy() == approx([50, 50])
    assert max(plan.certificate.values()) < 1e-6
    assert diflexo.run(plan).capacity_gw == approx(plan.capacity_gw)


def test_an_end_that_a_limit_sets_is_the_cheapest_plan_there():
    capped = search(FLEET | {"battery": tiny.store(annuity=10 * YEAR, max_gw=0.2)}, slack=0.2, points=0)
    assert ends(capped, "storage") == approx((0, 0.2))
    assert capped.plan("storage-max").system_cost_meur == approx(46 * YEAR)


def test_a_kind_is_the_sum_of_its_members():
    fleet = FLEET | {"cheap": tiny.store(annuity=6 * YEAR, max_gw=0.5)}
    # The cheap store takes 0.5 €/h of the slack, and the other 1.5 buy 0.3 GW.
    assert ends(search(fleet, slack=2 / 45, points=0), "storage") == approx((0, 0.8))


def test_what_costs_nothing_has_no_greatest_capacity(tmp_path):
    free = search(FLEET | {"spare": tiny.plant(900, annuity=0)}, of="spare", slack=0)
    assert ends(free, "spare") == (0, None)
    assert "to any amount" in diflexo.write_report(free, tmp_path / "a.html").read_text("utf-8")


def test_ranges_span_weather_years_and_zones(tmp_path):
    # The wind is abroad, and is as good in either year.
    sections = {
        "zone": "A",
        "zones": {"B": {"series": {"timezone": "UTC"}, "technologies": {"wind": FLEET["wind"]}}},
        "links": {"line": {"from": "B", "to": "A", "existing_gw": 5}},
        "weather_years": {"one": {"year": 2015}, "two": {"year": 2016}},
    }
    hours = {"A": ([1, 1], [0, 0]), "B": ([0, 0], [1, 0])}
    fleet = {name: FLEET[name] for name in ("gas", "battery")}
    for zone, (demand, wind) in hours.items():
        for year, order in ((2015, 1), (2016, -1)):
            tiny.series(demand, f"{year}-01-01", wind=wind[::order]).to_csv(tmp_path / f"{zone}-{year}.csv")
    study = search(fleet, tmp_path, sections, slack=2 / 45, of="B.wind", points=0)
    assert ends(study, "B.wind") == approx((0.6, 1.4))
    assert study.plan("B.wind-max").periods == ["one", "two"]


def test_the_command_stores_plans_and_a_report(command, tmp_path):
    SERIES.to_csv(tmp_path / "day.csv")
    (tmp_path / "s.yaml").write_text(yaml.safe_dump(tiny.scenario(FLEET)), "utf-8")
    ask = ["alternatives", "s.yaml", "--series", "day.csv"]
    done = command(*ask, "--slack", 2 / 45, "--of", "battery", "wind", "--json")
    answer = json.loads(done.out)
    assert answer["system_cost_meur"] == approx(LEAST)
    assert answer["ranges"]["battery"] == approx({"min_gw": 0, "least_cost_gw": 0, "max_gw": 0.4})
    stored = diflexo.load(answer["folder"])
    assert stored.plan("wind-max").capacity_gw["wind"] == approx(1.4)
    page = diflexo.write_report(answer["folder"]).read_text("utf-8")
    assert "Cost against storage built" in page and page.count("<figure") == 3
    diflexo.export_iamc(stored, tmp_path / "iamc.csv", year=2030)
    diflexo.export_xlsx(stored, tmp_path / "all.xlsx")

    for wrong, message in (
        (["--slack", "-0.1"], "--slack: must be 0 or more"),
        (["--slack", "nan"], "--slack: must be 0 or more"),
        (["--of", "batery"], "--of batery: unknown technology"),
        (["--of", "lake"], "--of lake: tiny has none"),
    ):
        refused = command(*ask, *wrong)
        assert refused.code == 2 and message in refused.err
