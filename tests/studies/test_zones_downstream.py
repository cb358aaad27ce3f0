"""Results, accounts, valuations, sweeps, stress tests and pathways on two zones, by hand.

A has 1 then 4 GW of demand, 3 GW at 10 €/MWh and more at 90. B has 2 GW of demand, and plants at 40.
With 0.5 GW between them, A exports at night and imports at the peak, and its prices are 10 and 90.
Storage at 5 €/MW an hour then grows until A's dear plant stops, at 0.5 GW, and A's peak price is 40.
It goes on until it replaces imports and fills the link the other way, at 1.5 GW; the peak price is then 20.
"""

import pytest
import xarray as xr
from pytest import approx

import diflexo
from tests import tiny
from tests.tiny import YEAR

A = {
    "base": tiny.plant(10, 3),
    "peak": tiny.plant(90, 9),
    "store": tiny.store(annuity=5 * YEAR, life_years=30),
}
B = {"gas": tiny.plant(40, 9), "store": tiny.store(annuity=99 * YEAR, life_years=30)}
DEMAND = {"A": [0.5, 4], "B": [2, 2]}
# k€ an hour. Without storage, base makes 1 and 3, peak 0.5, and gas 1.5 and 2.5. With it, gas makes 3.
WITHOUT = (10 * 4 + 90 * 0.5 + 40 * 4) / 2
WITH = (10 * 5.5 + 40 * 3) / 2 + 5 * 1.5


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("series")
    for year, extra_gw in ((2015, 0), (2016, 9)):
        for zone, demand in DEMAND.items():
            peak = [demand[0], demand[1] + (extra_gw if zone == "B" else 0)]
            tiny.series(peak, start=f"{year}-01-01").to_csv(folder / f"{zone}-{year}.csv")
    return folder


@pytest.fixture(scope="module")
def scenario(folder):
    return tiny.two_zones(
        A, B, tiny.link(0.5), series={"source": str(folder), "year": 2015, "timezone": "UTC"}
    )


@pytest.fixture(scope="module")
def valuation(scenario):
    return diflexo.value(scenario)


def test_the_gains_of_each_zone_and_of_the_link_add_up_to_the_value(valuation):
    assert valuation.value_meur == approx((WITHOUT - WITH) * YEAR)
    gains = valuation.tables()["zones"] / YEAR
    # The peak price falls by 70. The link's peak rent goes from 0.5 x 50 to 0.5 x 20.
    assert gains.loc["A", ["consumers_meur", "producers_meur"]].tolist() == approx([4 * 70 / 2, -3 * 70 / 2])
    assert gains["total_meur"].to_dict() == approx({"A": 35, "B": 0, "links": -7.5})
    assert sum(valuation.surplus_change_meur.values()) == approx(valuation.value_meur)
    assert valuation.valued_gw == approx(1.5)
    assert "Who gains in each zone" in valuation.summary()


def test_each_zone_is_accounted_for_at_its_own_prices(valuation):
    tables = diflexo.accounts(valuation.without_result)
    assert tables["prices"]["mean"].to_dict() == approx({"energy": 50, "B.energy": 40})
    assert tables["technologies"].loc["B.gas", "capture_price_eur_per_mwh"] == approx(40)
    link = tables["links"].loc["ab"]
    assert (link.congestion_rent_meur, link.congested_hours) == approx((0.5 * (30 + 50) / 2 * YEAR, 8760))
    assert tables["parties"]["profit_meur"].sum() == approx(-WITHOUT * YEAR)


def test_a_zone_of_a_result_has_the_shape_of_a_result_with_no_others(valuation, tmp_path):
    alone, part = tiny.solve(B, [2, 2]).data, valuation.without_result.in_zone("B")
    shapes = [
        {n: v.dims for n, v in data.items() if "series_time" not in v.dims} for data in (alone, part.data)
    ]
    assert shapes[1] == shapes[0] | {"net_imports_gw": ("time",)}
    assert part.capacity_gw == approx({"gas": 9, "store": 0})
    assert part.system_cost_meur == approx(40 * 2 * YEAR)
    for action in (lambda: part.save(tmp_path), lambda: diflexo.run(part)):
        with pytest.raises(diflexo.InputError, match="only the zone B of a result"):
            action()


def test_a_stored_result_runs_again_with_the_series_of_every_zone(scenario, tmp_path):
    result = diflexo.run(scenario, series=tiny.tables(DEMAND), out=tmp_path)
    xr.testing.assert_equal(diflexo.run(tmp_path).data, result.data)
    assert diflexo.load(tmp_path).tables()["operation"]["ab_flow_gw"].tolist() == approx([0.5, 0.5])


def test_exports_in_a_zones_demand_are_warned_of_beside_its_links(scenario):
    series = tiny.tables(DEMAND)
    series["B"] = series["B"].rename(columns={"demand_mw": "consumption_mw"}).assign(net_exports_mw=500.0)
    (warning,) = diflexo.run(scenario, series=series).warnings
    assert warning.startswith("B: ") and "set zones.B.series.add_net_exports to false" in warning
    assert not diflexo.run(scenario, series=series, overrides="zones.B.series.add_net_exports=false").warnings


def test_a_link_can_be_valued(scenario):
    valuation = diflexo.value(scenario, without="ab", existing=True, overrides={"blocks.storage": False})
    assert valuation.value_meur == approx(0.5 * (30 + 50) / 2 * YEAR)
    assert valuation.tables()["zones"]["total_meur"].to_dict() == approx({"A": 0, "B": 0, "links": 20 * YEAR})


def test_a_sweep_varies_any_zone_and_reports_each(scenario):
    grid = {"zones.B.technologies.gas.variable_om_eur_per_mwh": [40, 60]}
    data = diflexo.sweep({"base": scenario, "study": "value", "grid": grid}, workers=1).data
    assert data.zone_mean_price_eur_per_mwh.sel(zone="B").values == approx([40, 60])
    assert (data.value_meur[0], data.valued_gw[0]) == approx(((WITHOUT - WITH) * YEAR, 1.5))


def test_a_stress_test_takes_each_year_of_a_folder_and_names_the_zone_that_falls_short(valuation, folder):
    table = diflexo.stress_test(valuation.with_result, folder, workers=1).tables()["stress"]
    assert table["cost_change_meur"].iloc[0] == approx(0, abs=1e-6)
    # B needs 11 GW at the peak of 2016, and has 9.5.
    assert table["findings"].tolist() == ["", f"{1.5 * 4380:.4g} GWh of load is lost in B."]


def test_a_pathway_hands_on_a_link_in_both_directions(scenario):
    built = {"can_build": True, "annuity_eur_per_kw_year": YEAR, "life_years": 40, "max_gw": 1}
    base = scenario | {
        "links": {"ab": tiny.link(0.5, reverse_gw=0.25, **built)},
        "blocks": {"storage": False},
    }
    data = diflexo.pathway({"horizons": {2030: {"base": base}, 2040: {"base": base}}}).data
    assert data.carried_gw.sel(technology="ab").values == approx([0, 0.5])
    assert data.system_cost_meur[1] == approx(float(data.system_cost_meur[0]))


def test_a_pathway_hands_on_a_charger():
    store = tiny.store(annuity=YEAR, life_years=30, charger={"annuity_eur_per_kw_year": YEAR})
    base = tiny.scenario(A | {"store": store})
    data = diflexo.pathway(
        {"horizons": {2030: {"base": base}, 2040: {"base": base}}}, series=tiny.series([0, 0, 4])
    ).data
    assert data.carried_charger_gw.sel(technology="store").values == approx([0, 0.5])
    assert data.system_cost_meur[1] == approx(float(data.system_cost_meur[0]))


@pytest.mark.parametrize("retirement_share", [0, 0.05])
def test_a_phase_out_runs_or_names_the_missing_cost(retirement_share):
    fleet = {"gas": tiny.plant(50, annuity=50, life_years=30, can_retire=True), "clean": tiny.plant(99, 9)}
    base = tiny.scenario(fleet, finance={"retirement_share": retirement_share})
    file = {"horizons": {2020: {"base": base}, 2030: {"base": base, "set": {"technologies.gas.max_gw": 0}}}}
    if retirement_share:
        with pytest.raises(diflexo.InputError, match=r"technologies.gas: .* give overnight_eur_per_kw"):
            diflexo.pathway(file, series=tiny.series([1]))
    else:
        costs = diflexo.pathway(file, series=tiny.series([1])).data.system_cost_meur.values
        assert costs == approx([50 + 50 * YEAR, 50 + 99 * YEAR])
