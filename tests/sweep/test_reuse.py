"""Never solve twice, and never take one solve for another."""

from pathlib import Path

import pytest

import diflexo
from diflexo.series import SeriesReader
from diflexo.solve.banded.warm_start import Neighbour
from diflexo.studies.jobs import files, keys
from diflexo.studies.jobs.system import SystemJob
from tests import tiny
from tests.sweep import cases

# A store of 1 GW moves 1 GWh from the peaker to the base plant in every two hours.
SYSTEM = {"base": tiny.plant(10, gw=2), "peak": tiny.plant(110, gw=5), "battery": tiny.store(annuity=100)}
ANNUITY = "technologies.battery.annuity_eur_per_kw_year"


def key(table=cases.DEMAND, without=(), **overrides):
    scenario = diflexo.load_scenario(tiny.scenario(SYSTEM), overrides=overrides, without=without)
    return SystemJob(scenario, SeriesReader({"synthetic": table})(scenario)).key


def test_valuations_share_their_counterfactual_and_agree_with_value(solves):
    data = cases.sweep(SYSTEM, study="value", grid={ANNUITY: [100, 400, 500]}).data
    assert len(solves) == 4
    assert data.value_meur.values == pytest.approx([50 * tiny.YEAR - 100, 50 * tiny.YEAR - 400, 0])
    assert data.value_eur_per_kw_year.isnull().values.tolist() == [False, False, True]

    alone, point = (
        diflexo.value(tiny.scenario(SYSTEM), series=cases.DEMAND, progress=False),
        data.sel({ANNUITY: 100}),
    )
    assert point.value_eur_per_kw_year == pytest.approx(alone.value_eur_per_kw_year)
    assert point.surplus_change_meur.to_series().to_dict() == pytest.approx(alone.surplus_change_meur)
    assert point.saving_meur.sum() == pytest.approx(alone.value_meur)


def test_a_sweep_that_gains_a_value_solves_only_that_point(solves, tmp_path):
    cases.sweep(grid={"policy.co2_price": [0, 10]}, call={"out": tmp_path})
    grown = {"policy.co2_price": [5, 10.0, 0]}
    counts = cases.sweep(grid=grown, call={"out": tmp_path, "dry_run": True}).data.attrs
    assert (counts["solves"], counts["solves_needed"], len(solves)) == (3, 1, 2)
    result = cases.sweep(grid=grown, call={"out": tmp_path})
    assert [scenario.policy.co2_price for scenario in solves] == [0, 10, 5]
    assert result.data.system_cost_meur.values == pytest.approx(list(map(cases.cost_meur, [5, 10, 0])))


def test_two_sweeps_share_a_cache(solves, tmp_path):
    for name, values in (("policy.co2_cap_mt", [None]), ("demand.scale", [1, 2])):
        cases.sweep(grid={name: values}, call={"out": tmp_path / name, "cache": tmp_path / "cache"})
    assert len(solves) == 2


def test_the_key_ignores_only_what_cannot_change_the_answer(monkeypatch):
    same = [{"name": "other"}, {"solver.threads": 7}, {"solver.time_limit_s": 5}, {"time.start": 0.0}]
    assert {key(**overrides) for overrides in same} == {key()}
    assert key(without="storage") == key(without="storage", **{ANNUITY: 5})
    existing = {"technologies.battery.existing_gw": 1}
    others = [
        key(),
        key(without="storage"),
        key(without="storage", **existing),
        key(without="storage", **existing, **{"technologies.battery.round_trip": 0.9}),
        key(**{ANNUITY: 100.000001}),
        key(**{"series.timezone": "Europe/Paris"}),
        key(tiny.series([1, 3.000001], wind=[1, 0])),
        key(tiny.series([1, 3], start="2015-06-01", wind=[1, 0])),
    ]
    monkeypatch.setattr(keys, "model_version", lambda: "later")
    assert len({*others, key()}) == len(others) + 1


@pytest.mark.parametrize(
    ("file", "counts"),
    [("solve/linear.py", True), ("model/new/block.py", True), ("new.py", True), ("report/html.py", False)],
)
def test_the_model_version_follows_all_code_that_can_change_an_answer(tmp_path, file, counts):
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    digests = {keys.code_digest(tmp_path)}
    for text in ("a = 1", "a = 2"):
        (tmp_path / file).write_text(text)
        digests.add(keys.code_digest(tmp_path))
    assert len(digests) == (3 if counts else 1)
    assert keys.model_version().endswith(keys.code_digest(Path(diflexo.__file__).parent)[:12])


def test_a_sweep_file_of_an_earlier_version_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "FORMAT_VERSION", 2)
    file = cases.write(tmp_path, "version: 1\ngrid:\n  demand.scale: [1]")
    assert diflexo.sweep(file, dry_run=True).data.attrs["solves"] == 1


def test_an_edited_series_is_solved_again(tmp_path):
    file = cases.write(tmp_path, "grid:\n  demand.scale: [1]")
    diflexo.sweep(file, out=tmp_path / "out")
    tiny.series([2, 6]).to_csv(tmp_path / "demand.csv")
    result = diflexo.sweep(file, out=tmp_path / "out")
    assert result.data.system_cost_meur.item() == pytest.approx(cases.cost_meur(scale=2))


def test_hourly_detail_is_kept_only_on_request(tmp_path):
    study = {"study": "value", "grid": {ANNUITY: [100]}, "call": {"out": tmp_path / "a"}}
    with pytest.raises(diflexo.InputError, match="hourly: true"):
        cases.sweep(SYSTEM, **study).result(0)
    assert not list((tmp_path / "a").glob("solves/*/*.nc"))

    cases.sweep(SYSTEM, hourly=True, **study)
    first, second = (tmp_path / "a").glob("solves/*/result.nc")
    first.unlink()  # As if a kill had cut this result short.
    second.write_bytes(second.read_bytes()[:-100])
    cases.sweep(SYSTEM, hourly=True, **study)
    moved = diflexo.load((tmp_path / "a").rename(tmp_path / "b"))
    assert moved.result(0).data.charge_gw.sel(technology="battery").values == pytest.approx([1, 0])
    assert moved.result(0, counterfactual=True).data.energy_price_eur_per_mwh.values == pytest.approx(
        [10, 110]
    )


def test_points_that_share_a_start_have_the_numbers_of_plain_runs(monkeypatch):
    starts, start_for = [], Neighbour.start_for
    monkeypatch.setattr(Neighbour, "start_for", lambda *args: starts.append(start_for(*args)) or starts[-1])
    prices, fixed = list(range(26, 34)), {"time.hours": 48, "solver.name": "banded"}
    design = {"base": "france-2030", "set": fixed, "grid": {"policy.co2_price": prices}}
    point = diflexo.sweep(design, workers=1, progress=False).data.sel({"policy.co2_price": 26})
    assert len(starts) == 8 and None not in starts

    alone = diflexo.run("france-2030", overrides=fixed | {"policy.co2_price": 26}, solver="highs")
    assert point.system_cost_meur == pytest.approx(alone.system_cost_meur, rel=1e-8)
    assert point.capacity_gw.to_series().to_dict() == pytest.approx(alone.capacity_gw, abs=1e-4)
    assert point.mean_price_eur_per_mwh == pytest.approx(
        float(alone.data.energy_price_eur_per_mwh.mean()), rel=1e-5
    )
