"""Demand, capacity factors and inflows, for any country."""

import numpy as np
import pandas as pd
import pytest

import diflexo
from diflexo import InputError
from diflexo.results.result import stored_series
from diflexo.scenario.series import SeriesOptions
from diflexo.series import load_system_series
from diflexo.series.formats.rte import FLEET
from tests.series.layouts import hours, invented_system


def load(columns, /, start="2015-06-01", **options):
    return load_system_series(SeriesOptions(**options), pd.DataFrame(columns, hours(start, 3)))


def test_french_capacity_runs_from_one_year_end_to_the_next():
    table = load({"consumption_mw": 5e4, "wind_mw": 1000}, "2015-12-31 22:00").table
    assert (1000 / table["wind_cf"]).tolist() == pytest.approx([10312 - 999 / 8759, 10312, 10312])


def test_a_part_of_a_year_has_the_factors_of_the_whole():
    year = invented_system(hours("2016-01-01", 8784))
    whole, part = (load_system_series(SeriesOptions(), rows).table for rows in (year, year[5000:5048]))
    assert len(whole) == 8784 and whole[5000:5048].equals(part)


def test_shipped_capacities_have_sources_and_grow():
    ends = FLEET.year_ends()
    assert ends.index.tolist() == list(range(2007, 2026)) and ends["source"].str.len().min() > 10
    assert (ends[["wind_mw", "solar_mw"]].diff().iloc[1:] > 0).all(axis=None)


@pytest.mark.parametrize(
    ("columns", "options", "expected"),
    [
        ({"Net imports (GW)": 0.01}, {}, {"demand_mw": [90] * 3}),
        ({"Exports (MW)": 30, "Imports (MW)": 10}, {}, {"demand_mw": [120] * 3}),
        ({"net_exports_mw": 30}, {"add_net_exports": False}, {"demand_mw": [100] * 3}),
        ({"wind_mw": 20}, {"installed_mw": {"wind": [40.0, 80.0]}}, {"wind_cf": [1 / 2, 1 / 3, 1 / 4]}),
        ({"pv_mw": 10, "pv_capacity_mw": [20, 40, 50]}, {}, {"solar_cf": [0.5, 0.25, 0.2]}),
        (
            {"Wind onshore (MW)": 6, "Wind offshore (MW)": 4},
            {"installed_mw": {"wind": 20.0}},
            {"wind_cf": [0.5] * 3},
        ),
        ({"Eolien (%)": 50, "Eolien terrestre (%)": 40}, {}, {"wind_cf": [0.5] * 3}),
        ({"solar_cf": [-0.001, 0.5, 1.01]}, {}, {"solar_cf": [0, 0.5, 1]}),
        ({"tidal_cf": 0.3, "wind_speed": 7, "load forecast (MW)": 5}, {}, {"tidal_cf": [0.3] * 3}),
        ({"run_of_river_mw": 5}, {"installed_mw": {"run_of_river": 10.0}}, {"run_of_river_cf": [0.5] * 3}),
        ({"x": 25}, {"columns": {"wind": "x"}, "units": {"wind": "%"}}, {"wind_cf": [0.25] * 3}),
        ({"Apports (GWh)": 2}, {}, {"inflow_mw": [2000] * 3}),
    ],
)
def test_columns_find_their_roles(columns, options, expected):
    table = load({"demand_mw": 100} | columns, **options).table
    assert table.to_dict("list") == {"demand_mw": [100] * 3} | expected


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"x": 1}, {}, "series.columns.demand"),
        ({"demand_mw": 1, "load_mw": 2}, {}, "2 columns could be the demand"),
        ({"demand": 55}, {}, "series.units.demand"),
        ({"demand_mw": [1, -1, 1]}, {}, "negative at 2015-05-31 23:00"),
        ({"demand_mw": 1, "wind_cf": 40}, {}, "factor of 40.*percent"),
        ({"demand_mw": 1, "wind_cf": [np.nan, 1, 1]}, {}, "'wind_cf' has a gap"),
        ({"demand_mw": 9000, "wind_mw": 500}, {}, "series.installed_mw.wind"),
        ({"demand_mw": 5e4, "wind_mw": 500}, {"country": "DE"}, "series.installed_mw.wind"),
        ({"demand_mw": 5e4, "wind_offshore_mw": 500}, {"country": "FR"}, "series.installed_mw.wind"),
        ({"DE_load_mw": 5e4, "DE_wind_mw": 500}, {}, "series.installed_mw.wind"),
        ({"demand_mw": 5e4, "wind_mw": 3e4}, {}, "outside 0 to 1"),
        ({"demand_mw": 5e4, "wind_mw": 500}, {"start": "2005-01-01"}, "shipped for 2008 to 2025"),
        ({"demand_mw": 1, "wind_cf": 1}, {"units": {"wnd": "%"}}, "Did you mean 'wind'"),
        ({"demand_mw": 1, "wind_cf": 1}, {"installed_mw": {"wind": 5.0}}, "need none"),
        ({"AT_load_mw": 1, "CH_load_mw": 2}, {"country": "FR"}, "no series for FR. It holds AT, CH"),
    ],
)
def test_bad_systems(columns, options, message):
    with pytest.raises(InputError, match=message):
        load(columns, **options)


def test_one_country_of_several():
    columns = {"AT_load_mw": 1, "AT_wind_mw": 1, "CH_load_mw": 2, "CH_wind_mw": 3}
    table = load(columns, country="Switzerland", installed_mw={"wind": 6.0}).table
    assert table.iloc[0].to_dict() == {"demand_mw": 2, "wind_cf": 0.5}


def test_a_gap_exits_2_and_a_filled_one_is_stored_with_the_result(command, write):
    system = invented_system(hours("2015-01-01", 6))
    run = ("run", "france-2020", "--series", write(system.drop(system.index[2]).to_csv()), "--out", "out")
    refused = command(*run)
    assert refused.code == 2 and "1 h from 2015-01-01 01:00 UTC" in refused.err
    assert command(*run, "--set", "series.fill_gaps_hours=1").code == 0
    stored = stored_series(diflexo.load("out")).home
    assert stored.gaps_filled and len(stored.table) == 6


def french_sized(folder, name):
    table = pd.DataFrame({"consumption_mw": 5e4, "wind_mw": 931.3}, hours("2015-01-01", 3))
    table.to_csv(folder / name, index_label="time")
    return SeriesOptions(source=str(folder / name))


def test_a_system_is_told_in_a_line_a_role(tmp_path):
    assert load_system_series(french_sized(tmp_path, "france-2015.csv")).notes == (
        "Read france-2015.csv, stamped in UTC: 3 values from 2014-12-31 23:00 UTC to 2015-01-01 02:00 UTC, "
        "step 1 h.",
        "  demand: 'consumption_mw', mean 50000 MW, 0.15 TWh.",
        "  wind: 'wind_mw', mean 931.3 MW, 0.002794 TWh; "
        "factor 0.100 of France's capacity, 9,313 to 9,313 MW.",
    )


def test_a_file_named_for_another_country_never_gets_french_capacity(tmp_path):
    assert "names no country" in load_system_series(french_sized(tmp_path, "no_gaps.csv")).notes[0]
    with pytest.raises(InputError, match="needs the installed capacity"):
        load_system_series(french_sized(tmp_path, "germany-2015.csv"))
