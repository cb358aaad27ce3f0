import numpy as np
import pytest

import diflexo
from diflexo.files.shipped import SCENARIOS
from diflexo.studies.jobs.dataset import gather
from diflexo.studies.jobs.files import read_study_file
from diflexo.studies.jobs.job import Quantity, Record
from diflexo.studies.sweep.designs import read_design
from diflexo.studies.sweep.indices import add_indices
from diflexo.studies.sweep.plan import read_plan
from tests import tiny
from tests.sweep import cases


def design(**sample):
    return read_design(read_study_file({"sample": sample}, "sweep"))


def test_a_grid_has_its_keys_as_dimensions(unbroken):
    cost = unbroken[1].data.system_cost_meur
    assert cost.dims == ("policy.co2_price", "demand.scale")
    for (price, scale), meur in cost.to_series().items():
        assert meur == pytest.approx(cases.cost_meur(price, scale))
    point = unbroken[1].data.sel({"policy.co2_price": 50, "demand.scale": 2})
    assert point.mean_price_eur_per_mwh == pytest.approx(65)
    assert point.output_twh.to_series().to_dict() == pytest.approx({"coal": 0, "gas": 4 * tiny.YEAR})
    assert point.total_emissions_mt == pytest.approx(2 * tiny.YEAR)


def test_one_at_a_time_starts_from_the_base_that_set_gives():
    swept = {"policy.co2_price": [10, 50], "demand.scale": [2]}
    result = cases.sweep(set={"policy.co2_price": 10}, one_at_a_time=swept)
    points = [tuple(values.values()) for values in result.parameters]
    assert points == [(10, 1), (10, 1), (50, 1), (10, 2)]
    assert result.data.system_cost_meur.values == pytest.approx([cases.cost_meur(*p) for p in points])
    assert list(result.data.varied.values) == ["", "policy.co2_price", "policy.co2_price", "demand.scale"]
    assert result.data.attrs["solves"] == 3


def test_a_latin_hypercube_fills_each_stratum_once_and_follows_its_seed():
    ranges = {"a": [0, 10], "b": [100, 200]}
    first, again, other = (design(size=10, seed=seed, ranges=ranges).draw() for seed in (1, 1, 2))
    assert sorted(first[:, 0] // 1) == sorted((first[:, 1] - 100) // 10) == list(range(10))
    assert (first == again).all() and (first != other).all()


def test_morris_gives_the_effect_of_each_key_over_its_range(tmp_path):
    ranges = {"policy.co2_price": [0, 10], "technologies.gas.variable_om_eur_per_mwh": [40, 60]}
    cases.sweep(sample={"method": "morris", "size": 2, "ranges": ranges}, call={"out": tmp_path})
    indices = diflexo.load(tmp_path).tables()["sensitivity"].loc["system_cost_meur"]
    assert indices.mu_star.to_dict() == pytest.approx(dict(zip(ranges, [20 * tiny.YEAR, 0], strict=True)))

    cases.sweep(grid={"demand.scale": [1]}, call={"out": tmp_path})
    assert not (tmp_path / "sensitivity.csv").exists()


def test_sobol_shares_out_the_variance_and_needs_every_point(caplog):
    sobol = design(method="sobol", size=256, ranges={"a": [0, 1], "b": [0, 1]})
    rows = [(Record("optimal", numbers={Quantity("y"): p["a"] + 2 * p["b"]}), {}) for p in sobol.points()]
    data = gather(rows, {"point": sobol.count()})
    indices = add_indices(data, sobol).sensitivity
    assert indices.sel(quantity="y", statistic="first_order").values == pytest.approx([0.2, 0.8], abs=0.01)
    assert indices.sel(quantity="y", statistic="total").values == pytest.approx([0.2, 0.8], abs=0.01)
    assert indices.equals(add_indices(data, sobol).sensitivity)

    data["status"][0] = "infeasible"
    assert "sensitivity" not in add_indices(data, sobol)
    assert "they need every point" in caplog.text


def test_a_factor_multiplies_several_keys():
    keys = [f"technologies.{name}.variable_om_eur_per_mwh" for name in cases.PLANTS]
    result = cases.sweep(set={"policy.co2_price": 30}, factors={"fuel": keys}, grid={"fuel": [1, 0.5]})
    assert result.data.mean_price_eur_per_mwh.values == pytest.approx([20 + 30, 20 + 15])


def test_sweeping_an_investment_cost_scales_the_stated_annuity_and_says_so_once(caplog):
    gas = tiny.plant(0, annuity=99, overnight_eur_per_kw=100, life_years=10, discount_rate=0)
    result = cases.sweep({"gas": gas}, grid={"technologies.gas.overnight_eur_per_kw": [100, 200, 300]})
    assert result.data.system_cost_meur.values == pytest.approx([3 * 99, 6 * 99, 9 * 99])
    assert caplog.text.count("annuities are scaled") == 1


def test_a_grid_may_sweep_the_base(tmp_path):
    file = cases.write(tmp_path, "grid:\n  base: [plants.yaml, taxed.yaml]")
    file.write_text(file.read_text().removeprefix("base: plants.yaml\n"))
    (tmp_path / "taxed.yaml").write_text("extends: plants.yaml\npolicy.co2_price: 10")
    costs = diflexo.sweep(file).data.system_cost_meur.to_series().to_dict()
    assert costs == pytest.approx({"plants.yaml": cases.cost_meur(), "taxed.yaml": cases.cost_meur(10)})


def test_several_series_add_a_dimension():
    years = {"mild": tiny.series([1, 1]), "cold": tiny.series([2, 4])}
    result = cases.sweep(grid={"policy.co2_price": [0]}, call={"series": years})
    by_year = result.data.system_cost_meur.squeeze().to_series().to_dict()
    assert by_year == pytest.approx({"mild": 20 * tiny.YEAR, "cold": 60 * tiny.YEAR})


def test_null_and_switches_are_values_and_are_stored(tmp_path):
    grid = {"policy.co2_cap_mt": [None, 10], "technologies.coal.enabled": [True, False]}
    result = cases.sweep(grid=grid, call={"out": tmp_path})
    stored = diflexo.load(tmp_path)
    assert stored.data.equals(result.data)
    assert stored.parameters[1] == dict(zip(grid, [None, False], strict=True))
    point = stored.data.sel(dict(zip(grid, ["null", False], strict=True)))
    assert point.capacity_gw.to_series().to_dict() == {"coal": 0, "gas": 20}
    assert not np.isnan(stored.data.system_cost_meur).any()


@pytest.mark.parametrize("path", sorted((SCENARIOS / "sweeps").glob("*.yaml")), ids=lambda path: path.stem)
def test_shipped_sweeps_are_valid(path):
    plan = read_plan(path.stem, "synthetic", {"time.hours": 24}, None)
    keys, tasks = plan.tasks(build_models=False)
    if path.stem == "outlook-weather":  # Its years are those of a folder. Synthetic weather has only one.
        assert (len(keys), len(tasks)) == (8, 2)
    else:
        assert len(tasks) == (len(keys) + 1 if path.stem.endswith("battery-cost") else 2 * len(keys))
