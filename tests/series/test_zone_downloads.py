"""`diflexo data zones`, against a server on this machine."""

import json

import pandas as pd
import pytest

from diflexo import InputError, download_zones
from diflexo.scenario.series import SeriesOptions
from diflexo.series.zone import load_zone_series
from tests.series.test_downloads import prices, reply, server  # noqa: F401

pytestmark = pytest.mark.usefixtures("server")
NEW_YEAR_2017 = 1483225200  # Midnight in Paris.


def power(series, step_s=3600):
    count = len(next(iter(series.values())))
    kinds = [{"name": name, "data": values} for name, values in series.items()]
    seconds = list(range(NEW_YEAR_2017, NEW_YEAR_2017 + count * step_s, step_s))
    return reply(json.dumps({"unix_seconds": seconds, "production_types": kinds}).encode())


def test_a_download_is_a_folder_that_scenarios_read(request, command, tmp_path):
    served = request.getfixturevalue("server")
    year = {"Load": 900, "Biomass": 30, "Waste": 5, "Cross border electricity trading": 100}
    year |= {"Residual load": 1, "Renewable share of load": 40, "Nuclear": None}
    whole = power({name: [value] * 8760 for name, value in year.items()})
    served.replies = [whole, reply(prices()), whole]
    done = command("data", "zones", "europe", "--year", 2017, "--zone", "fr", "--zone", "GB")
    assert (done.code, done.out.split()) == (0, ["europe/FR-2017.csv", "europe/GB-2017.csv"])
    assert "country=fr&start=2016-12-31T23%3A00Z&end=2017-12-31T22%3A59Z" in served.asked[0]
    assert "country=uk" in served.asked[2]
    assert "GB-2017.csv gets no price column" in done.err

    table = pd.read_csv(tmp_path / "europe/FR-2017.csv", index_col="time")
    expected = {"consumption_mw": 900, "bioenergy_mw": 35, "net_exports_mw": -100, "price_eur_per_mwh": 40}
    assert table.drop_duplicates().to_dict("records") == [expected]
    series = load_zone_series(SeriesOptions(source=str(tmp_path / "europe")), "GB")
    assert series.table["demand_mw"].tolist() == [800] * 8760


def test_quarter_hours_become_means_and_a_failure_keeps_earlier_files(request, tmp_path):
    served = request.getfixturevalue("server")
    served.replies = [power({"Load": [1, 2, 3, 6, 5, None, 5, 5, 7, 7, 7, 7]}, 900), reply(status=404)]
    with pytest.raises(InputError, match=r"BE 2017: .*404"):
        download_zones(tmp_path / "e", 2017, ["DE", "BE"], prices=False)
    assert [path.name for path in (tmp_path / "e").iterdir()] == ["DE-2017.csv"]
    load = pd.read_csv(tmp_path / "e/DE-2017.csv")["consumption_mw"]
    assert (len(load), load.dropna().to_dict()) == (8760, {0: 3, 2: 7})

    download_zones(tmp_path / "e", 2017, "DE")
    assert len(served.asked) == 2


@pytest.mark.parametrize(
    ("year", "zone", "answer", "message"),
    [
        (2017, "XX", reply(), "--zone XX"),
        (1990, "DE", reply(), "--year 1990"),
        (2018, "DE", power({"Load": [5, 5]}), "no load for that year"),
        (2017, "DE", power({"Solar": [5, 5]}), "no load for that year"),
        (2017, "DE", reply(b'{"unix_seconds": [1,'), "cut short"),
    ],
)
def test_a_wrong_request_or_reply_writes_nothing(request, tmp_path, year, zone, answer, message):
    request.getfixturevalue("server").replies = [answer]
    with pytest.raises(InputError, match=message):
        download_zones(tmp_path / "e", year, zone)
    assert not list(tmp_path.glob("e/*"))
