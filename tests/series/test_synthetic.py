import numpy as np
import pytest

from diflexo.scenario.series import SeriesOptions
from diflexo.series import load_system_series
from diflexo.series.synthetic.year import synthetic_year
from scripts.fit_synthetic_year import read_year, statistics
from tests.series.layouts import PARIS


@pytest.fixture(scope="module")
def year():
    return synthetic_year(SeriesOptions().seed)


def test_the_seed_decides_the_weather_but_not_the_yearly_totals(year):
    other = synthetic_year(1)
    assert year.equals(synthetic_year(SeriesOptions().seed))
    assert abs(year["wind_cf"].corr(other["wind_cf"])) < 0.5
    np.testing.assert_allclose(other.mean(), year.mean(), rtol=1e-3)


def test_it_is_labelled_and_whole():
    series = load_system_series(SeriesOptions())
    assert series.synthetic and series.source == "synthetic" and "not measured" in series.notes[0]
    assert len(series.table) == 8760 and not series.table.isna().any(axis=None)
    factors = series.table[["wind_cf", "solar_cf"]]
    assert factors.min(axis=None) >= 0 and factors.max(axis=None) <= 1


def test_demand_has_french_seasons_weeks_and_days(year):
    load = year["consumption_mw"].tz_convert(PARIS)
    by_month, by_day, by_hour = (
        load.groupby(getattr(load.index, k)).mean() for k in ("month", "day_of_week", "hour")
    )
    assert by_month.idxmax() in (12, 1, 2) and by_month.idxmin() == 8
    assert by_day.idxmin() == 6 and by_hour.idxmin() in (3, 4, 5)


def test_solar_follows_the_sun(year):
    solar = year["solar_cf"]
    assert solar.between_time("21:00", "03:00").max() == 0
    assert solar.groupby(solar.index.hour).mean().idxmax() in (11, 12)
    lit_hours = (solar > 0).groupby(solar.index.month).mean() * 24
    assert 15 < lit_hours[6] < 18 and 8 < lit_hours[12] < 11


def test_its_statistics_are_like_those_of_the_real_years(real_data, year):
    real = [statistics(read_year(str(path))) for path in sorted(real_data.glob("system/france-201[2-9].csv"))]
    assert len(real) == 8
    for name, value in statistics(year).items():
        values = [each[name] for each in real]
        # A ninth real year would often fall outside the range of eight, but seldom by this much.
        assert abs(value - np.mean(values)) < 3 * np.std(values, ddof=1), name
