"""A stored result holds no absolute path of its author's, and still runs again."""

import shutil
from pathlib import Path

import pytest
from pytest import approx

import diflexo
from diflexo.results.paths import from_folder
from tests import tiny


@pytest.fixture(scope="module")
def cost_meur(stored):
    return diflexo.load(stored / "run").system_cost_meur


def test_no_stored_file_names_the_authors_folder(stored):
    files = [path for path in stored.rglob("*") if path.is_file()]
    assert len(files) > 80
    assert [path for path in files if stored.name.encode() in path.read_bytes()] == []


def test_a_study_that_moves_with_its_inputs_finds_them(here, cost_meur):
    assert Path(diflexo.load(here / "run").scenario.series.source) == here / "study/day.csv"
    assert diflexo.run(here / "value/with/scenario.yaml").system_cost_meur == approx(cost_meur)
    shutil.copy(here / "study/cloudy.csv", here / "study/day.csv")
    assert diflexo.run(here / "run", overrides={"series.seed": 5}).system_cost_meur != approx(cost_meur)
    sweep = diflexo.load(here / "sweep")
    assert sweep.data.series.to_numpy().tolist() == ["day.csv", "cloudy.csv"]
    assert sweep.result(0).system_cost_meur == approx(cost_meur)


def test_a_result_runs_again_without_its_inputs(here, cost_meur):
    shutil.rmtree(here / "study")
    for source in ("run", "run/scenario.yaml"):
        assert diflexo.run(here / source).system_cost_meur == approx(cost_meur)
    with pytest.raises(diflexo.InputError, match=r"day\.csv"):
        diflexo.run(here / "run/scenario.yaml", overrides={"series.timezone": "Asia/Tokyo"})


def test_the_series_of_every_zone_and_weather_year_are_relative(here, monkeypatch):
    monkeypatch.chdir(here)
    day, cloudy = str(here / "study/day.csv"), str(here / "study/cloudy.csv")
    gas = {"gas": tiny.plant(50, gw=5)}
    years = {
        "a": {"source": day, "sources": {"B": cloudy}},
        "b": {"source": cloudy, "sources": {"B": "study/day.csv"}},
    }
    zones = {"B": {"series": {"source": day}, "technologies": gas}}
    diflexo.run(tiny.scenario(gas, zone="A", zones=zones, weather_years=years), out="out")
    assert [path.name for path in Path("out").iterdir() if here.name.encode() in path.read_bytes()] == []
    monkeypatch.chdir("study")
    stored = diflexo.load("../out").scenario
    assert (stored.zones["B"].series.source, stored.weather_years["b"].sources) == (day, {"B": day})


def test_series_of_the_same_name_stay_apart(here):
    years = [shutil.copytree(here / "study", here / name) / "day.csv" for name in ("cold", "mild")]
    diflexo.stress_test(here / "run", years, out=here / "out", cache=here / "cache", workers=1)
    assert diflexo.load(here / "out").data.series.to_numpy().tolist() == ["cold/day.csv", "mild/day.csv"]


@pytest.mark.parametrize(
    ("folder", "stored_as"),
    [
        ("/people/ana/study/out", "../../data/2015.csv"),
        ("/people/ana/data", "./2015.csv"),
        ("/people/ben/out", "2015.csv"),
        ("/scratch/out", "2015.csv"),
    ],
)
def test_the_way_to_a_series_never_spells_out_the_authors_home(monkeypatch, folder, stored_as):
    monkeypatch.setenv("HOME", "/people/ana")
    assert from_folder("/people/ana/data/2015.csv", Path(folder)) == stored_as
