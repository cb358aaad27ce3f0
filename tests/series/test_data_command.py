import json

import numpy as np
import pandas as pd
import pytest

from diflexo import InputError, convert_series, estimate_reserve_factors, load_scenario
from diflexo.scenario.series import SeriesOptions
from diflexo.series import load_system_series
from tests.series.layouts import eco2mix, hours, invented_system, lines

PRICES = lines("Date;Prix (€/kWh)", "15/01/2020 00:00;0,04", "15/01/2020 01:00;", "15/01/2020 02:00;0,06")


def test_list(command, monkeypatch, tmp_path):
    monkeypatch.setenv("DIFLEXO_CACHE", str(tmp_path / "none"))
    done = command("data")
    assert done.code == 0 and all(text in done.out for text in ("rte:YEAR", "Licence", "nothing yet"))


def test_inspect_counts_gaps(command, write):
    (column,) = json.loads(command("data", "inspect", write(PRICES), "--timezone", "UTC", "--json").out)[
        "columns"
    ]
    assert column["start"] == "2020-01-15T00:00:00Z"
    assert [column[key] for key in ("unit", "values", "missing", "mean")] == ["EUR/MWh", 2, 1, 50]
    assert "step 1 h, stamped in Europe/Paris" in command("data", "inspect", write(PRICES)).out


def test_convert_writes_the_plain_layout_or_nothing(command, write, tmp_path):
    source, out = write(PRICES, "in.csv"), tmp_path / "out.csv"
    assert command("data", "convert", source, out).code == 2 and not out.exists()
    assert command("data", "convert", source, source, "--fill-gaps-hours", 1).code == 2
    assert command("data", "convert", source, out, "--fill-gaps-hours", 1).code == 0
    rows = [row for row in out.read_text().splitlines() if not row.startswith("#")]
    assert rows[:3] == ["time,price_eur_per_mwh", "2020-01-14T23:00:00Z,40.0", "2020-01-15T00:00:00Z,50.0"]


@pytest.mark.parametrize("suffix", [".csv", ".nc"])
def test_a_converted_system_reads_back_the_same(write, tmp_path, suffix):
    out = tmp_path / f"out{suffix}"
    table = convert_series(write(eco2mix(invented_system(hours("2015-10-24", 49)))), out)
    again = load_system_series(SeriesOptions(source=str(out)))
    assert again.table[list(table)].equals(table) and not again.synthetic and not again.gaps_filled


@pytest.mark.parametrize("suffix", [".csv", ".nc"])
def test_a_converted_file_keeps_its_labels(write, tmp_path, suffix):
    out, system = tmp_path / f"out{suffix}", invented_system(hours("2015-01-01", 6))
    convert_series("synthetic", out)
    assert load_system_series(SeriesOptions(source=str(out))).synthetic
    convert_series(system.drop(system.index[2]), out, fill_gaps_hours=1)
    assert load_system_series(SeriesOptions(source=str(out))).gaps_filled


# Errors spread evenly from -100 to 200 MW: the 1st, 5th, 95th and 99th percentiles are -97, -85, 185 and 197.
ERRORS = pd.DataFrame(
    {"actual_mw": 1000, "forecast_mw": 1000 - np.arange(-100, 201)}, hours("2015-01-01", 301)
)


def test_reserve_factors_for_demand_paste_into_a_scenario(command, write):
    done = command("data", "reserves", write(ERRORS.to_csv()), "--actual", "actual", "--forecast", "forecast")
    need = load_scenario(
        write("version: 1\nextends: france-2030\n" + done.out, "a.yaml")
    ).reserves.need_per_load
    assert dict(need) == {"afrr_up": 0.185, "afrr_down": 0.085, "mfrr_up": 0.012, "mfrr_down": 0.012}


def test_output_above_its_forecast_calls_for_downward_reserve():
    factors = estimate_reserve_factors(ERRORS, "actual", "forecast", installed_mw=2000)
    assert factors.to_dict() == pytest.approx(
        {"afrr_up": 85 / 2000, "afrr_down": 185 / 2000, "mfrr_up": 0.006, "mfrr_down": 0.006}
    )
    assert factors.attrs["bias"] == pytest.approx(-50 / 2000)


@pytest.mark.parametrize(
    ("source", "forecast", "installed_mw", "message"),
    [
        (ERRORS[:50], "forecast", None, "at least 200"),
        (ERRORS, "actual", None, "same column"),
        (ERRORS, "forecast", 2, "times the installed capacity"),
        (ERRORS, "forecast", 0, "above 0"),
        (ERRORS * [1, 0.001], "forecast", None, "same unit"),
    ],
)
def test_bad_forecasts(source, forecast, installed_mw, message):
    with pytest.raises(InputError, match=message):
        estimate_reserve_factors(source, "actual", forecast, installed_mw)


def test_the_error_of_the_french_load_forecast(real_data):
    factors = estimate_reserve_factors(real_data / "system/france-2015.csv", "load_actual", "load_forecast")
    assert factors.attrs["rmse"] == pytest.approx(1135 / 53660, rel=0.03)


def test_the_overrides_of_a_run_can_be_passed_to_a_conversion():
    seed = {"series.seed": 3}
    table = convert_series("synthetic", overrides=seed | {"technologies.coal.max_gw": 9})
    assert table.equals(convert_series("synthetic", overrides=seed))
