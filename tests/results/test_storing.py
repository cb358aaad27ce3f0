"""A result survives the disk, and is enough to run again."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import diflexo
from diflexo import InputError, Result, load
from diflexo.results.formats import write_dataset
from diflexo.results.tables import TABLE_NAMES
from tests import tiny

FLEET = {"gaz_à_Fos": tiny.plant(50, annuity=40), "=éolien": tiny.wind(1, can_retire=False)}


@pytest.fixture(scope="module")
def result():
    """Accents, booleans, missing values, an unbounded capacity, a time zone, and no storage."""
    table = tiny.series([1, 2, 3], start="2015-03-29", wind=[1, 0.5, 0])
    return tiny.solve(FLEET, table, description="Île d'Yeu €", series={"timezone": "Indian/Reunion"})


@pytest.fixture(scope="module")
def saved(result, tmp_path_factory):
    folder = tmp_path_factory.mktemp("résultat")
    result.save(folder)
    return folder


@pytest.fixture
def folder(saved, tmp_path):
    return shutil.copytree(saved, tmp_path / "copy")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_save_load_save_changes_nothing(result, saved, tmp_path):
    loaded = load(saved)
    xr.testing.assert_identical(loaded.data, result.data)
    assert loaded.scenario == result.scenario and loaded.summary() == result.summary()
    loaded.save(tmp_path)
    xr.testing.assert_identical(load(tmp_path / "result.nc").data, result.data)
    binary = {"result.nc": None, ".diflexo-run.json": None}
    assert contents(tmp_path) | binary == contents(saved) | binary


def test_infinite_and_missing_numbers_survive(result, tmp_path):
    Result(result.data.assign(odd_gw=("time", [np.inf, np.nan, -np.inf]))).save(tmp_path)
    np.testing.assert_array_equal(load(tmp_path).data.odd_gw, [np.inf, np.nan, -np.inf])


def test_every_number_has_a_unit_and_every_origin_is_recorded(result):
    assert [name for name, array in result.data.items() if "units" not in array.attrs] == []
    assert result.data.energy_price_eur_per_mwh.units == "EUR/MWh"
    assert {"diflexo", "pyomo", "highspy"} <= set(json.loads(result.data.attrs["versions"]))
    assert max(result.certificate.values()) < 1e-9


def test_the_tables_hold_the_same_numbers_and_say_what_they_are(result, saved):
    assert tuple(result.tables()) == TABLE_NAMES[:6]
    tables = {name: pd.read_csv(saved / f"{name}.csv", index_col=0) for name in result.tables()}
    assert all((table.caveats == "3 hours scaled to a year").all() for table in tables.values())
    assert tables["totals"].value["system_cost_meur"] == approx(3 * 40 + 50 * 1.5 * tiny.YEAR)
    assert tables["technologies"].capacity_gw.to_dict() == {"gaz_à_Fos": 3, "'=éolien": 1}
    assert tables["prices"].energy_price_eur_per_mwh["2015-03-29T01:00:00Z"] == 50
    assert tables["operation"]["gaz_à_Fos_output_gw"].tolist() == [0, 1.5, 3]


def test_a_stored_result_runs_again_with_its_own_series(result, saved):
    again = diflexo.run(saved)
    xr.testing.assert_equal(again.data, result.data)
    assert again.scenario == result.scenario
    assert diflexo.run(saved, overrides={"demand.scale": 2}).capacity_gw["gaz_à_Fos"] == approx(6)


def test_a_failed_save_leaves_the_earlier_result_whole(result, folder, monkeypatch):
    def full_disk(*arguments, **options):
        raise OSError(28, "No space left on device")

    before = contents(folder)
    monkeypatch.setattr(pd.DataFrame, "to_csv", full_disk)
    with pytest.raises(InputError, match="cannot write there: No space left"):
        Result(result.data.assign(system_cost_meur=0.0)).save(folder)
    assert contents(folder) == before


def test_saving_never_replaces_a_file_of_the_users(result, tmp_path):
    (tmp_path / "prices.csv").write_text("mine")
    with pytest.raises(InputError, match=r"prices.csv: saving would replace this file"):
        result.save(tmp_path)
    assert contents(tmp_path) == {"prices.csv": b"mine"}


@pytest.mark.parametrize(
    ("attributes", "cause"),
    [
        ({"format_version": 99}, "has format 99, and this diflexo reads up to 2; upgrade it"),
        ({"format": "other"}, "not the result of diflexo run"),
        ({"format_version": "x"}, "damaged: it has lost its format_version"),
        ({"scenario": "{"}, "damaged: it has lost its scenario"),
    ],
)
def test_a_file_of_another_kind_or_a_later_format_is_refused(result, tmp_path, attributes, cause):
    write_dataset(result.data.assign_attrs(attributes), tmp_path / "result.nc")
    with pytest.raises(InputError, match=cause):
        load(tmp_path)


def test_a_cut_or_missing_file_is_refused(folder):
    file = folder / "result.nc"
    file.write_bytes(file.read_bytes()[:20_000])
    with pytest.raises(InputError, match="damaged"):
        load(folder)
    file.unlink()
    with pytest.raises(InputError, match="there is no result here"):
        load(folder)
