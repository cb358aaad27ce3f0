"""Another team's model of France in 2050, from scenario keys alone."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import diflexo
from diflexo.studies.reproduction.verdict import judge, published
from tests import tiny

COMMITTED = Path(__file__).parents[2] / "results" / "reproduction" / "eoles.csv"


def test_the_committed_table_meets_an_independent_build_of_the_model():
    table = pd.read_csv(COMMITTED, index_col="key")
    assert "caveats" not in table
    assert table.loc["system_cost_meur", "ours"] == approx(21_831.847, rel=1e-6)
    assert table["verdict"].tolist() == judge(published("eoles"), table["ours"].to_dict())["verdict"].tolist()


def test_the_banded_solver_finds_what_highs_does_in_daily_steps(real_data):
    options = {"overrides": {"time.step": 24}, "solver": "banded", "progress": False}
    table = diflexo.reproduce("eoles", data=real_data / "eoles", **options)["eoles"]
    assert table.loc["system_cost_meur", "ours"] == approx(18_753.698, rel=1e-6)
    assert "coarse 24-hour steps" in table["caveats"].iloc[0]


def test_without_its_series_nothing_is_checked():
    assert set(diflexo.reproduce("eoles")["eoles"]["verdict"]) == {"not checked"}


@pytest.mark.parametrize(("leap", "inflow_gw"), [(False, [1 / 28, 0, 0]), (True, [1 / 29, 1 / 29, 0])])
def test_a_lake_s_february_may_have_29_days_in_any_year(leap, inflow_gw):
    months = dict.fromkeys(
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"], 0
    ) | {"feb": 1}
    lake = tiny.lake(9, 0, balance="month", inflow_by_month=months, leap_year_months=leap)
    system = {"gas": tiny.plant(50, 9), "lake": lake | {"inflow_twh": 0.024}}
    table = tiny.series([0] * 24 + [1] * 48, start="2015-02-28")
    data = tiny.solve(system, table, time={"step": 24}).data.sel(technology="lake")
    assert data.inflow_gw.values == approx(inflow_gw)
    assert data.output_gw.values == approx([0, 2 / 29 if leap else 0, 0])
