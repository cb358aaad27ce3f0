"""Each layout, on small invented files."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from diflexo import InputError, convert_series, inspect_series, read_output, read_prices
from tests.series.layouts import PARIS, eco2mix, entsoe_document, hours, invented_system, lines, zipped

AUTUMN, SPRING = hours("2023-10-28", 73), hours("2023-03-25", 71)
HOUR = pd.Timedelta(hours=1)


def utc(time):
    return f"{time.tz_convert('UTC'):%Y-%m-%d %H:%M}"


# A header, how to write a row, and the column to ask for.
PRICE_LAYOUTS = {
    "older ENTSO-E": (
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|FR"',
        lambda t, p: f'"{t:%d.%m.%Y %H:%M} - {t + HOUR:%d.%m.%Y %H:%M}","{p}","EUR"',
        None,
    ),
    "newer ENTSO-E, two auctions": (
        "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh)",
        lambda t, p: "\n".join(
            f"{t:%d/%m/%Y %H:%M:%S (%Z)} - {t + HOUR:%d/%m/%Y %H:%M:%S},BZN|DE-LU,Sequence {n},{n * p}"
            for n in (1, 2)
        ),
        "sequence 1",
    ),
    "SMARD": (
        "\ufeffDatum von;Datum bis;Belgien [€/MWh] Original;Frankreich [€/MWh] Original",
        lambda t, p: f"{t:%d.%m.%Y %H:%M};{t + HOUR:%d.%m.%Y %H:%M};-;{str(p).replace('.', ',')}",
        None,
    ),
    "Energy-Charts": (
        'Date (GMT+1),Nuclear,Day Ahead Auction\n,Power (MW),"Price (EUR/MWh, EUR/tCO2)"',
        lambda t, p: f"{t:%Y-%m-%dT%H:%M%z},3000,{p}",
        None,
    ),
    "Ember, two countries": (
        "Country,ISO3 Code,Datetime (UTC),Datetime (Local),Price (EUR/MWhe)",
        lambda t, p: f"Spain,ESP,{utc(t)},{t:%Y-%m-%d %H:%M},1\nFrance,FRA,{utc(t)},{t:%Y-%m-%d %H:%M},{p}",
        "FR",
    ),
    "two currencies": (
        "HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR",
        lambda t, p: f"{utc(t)};{t:%Y-%m-%d %H:%M};DK1;{7.5 * p};{p}",
        None,
    ),
    "two clocks, named in a comment": (
        "# time in UTC, local_time in Europe/Paris\ntime,local_time,price",
        lambda t, p: f"{utc(t)},{t:%Y-%m-%d %H:%M},{p}",
        None,
    ),
    "pandas, with its row numbers": (",time,0", lambda t, p: f"{int(p)},{t},{p}", None),
    "Unix time": ("timestamp,price", lambda t, p: f"{t.timestamp():.0f},{p}", None),
}


@pytest.mark.parametrize("time", [SPRING, AUTUMN], ids=["spring", "autumn"])
@pytest.mark.parametrize("layout", PRICE_LAYOUTS)
def test_price_layouts(write, layout, time):
    header, row, column = PRICE_LAYOUTS[layout]
    expected = {stamp: 10.25 + number for number, stamp in enumerate(time)}
    path = write(lines(header, *(row(stamp, price) for stamp, price in expected.items())))
    assert read_prices(path, column=column).values.tz_convert(PARIS).to_dict() == expected


def test_a_row_for_each_day(write):
    header = ["Delivery day", "Hour 1", "Hour 2", "Hour 3A", "Hour 3B", *(f"Hour {n}" for n in range(4, 25))]
    days = {"29/10/2023": range(24, 49), "28/10/2023": [0, 1, 2, "", *range(3, 24)]}
    rows = [",".join([day, *map(str, prices), "99"]) for day, prices in days.items()]
    prices = read_prices(write(lines("Prices in EUR/MWh", ",".join([*header, "Baseload"]), *rows)))
    assert prices.values.tz_convert(PARIS).to_dict() == dict(zip(AUTUMN[:49], range(49), strict=True))


def test_a_lone_wrong_offset_is_mended_and_told(write):
    rows = [f"2022-02-27T0{hour}:00+0{int(hour != 3)}:00,{10 + hour}" for hour in range(1, 6)]
    prices = read_prices(write(lines("Date,Price (EUR/MWh)", *rows)))
    assert prices.values.tolist() == [11, 12, 13, 14, 15]
    assert "line 4: the offset from UTC is out of step" in prices.notes[0]


def test_an_omitted_position_repeats_the_last_price_only_in_a_block_curve(write):
    periods = [
        ("2025-09-30T19:00", "2025-09-30T22:00", 60, {1: 10, 3: 30}),
        ("2025-09-30T22:00", "2025-09-30T23:00", 15, {1: 1, 2: 2}),
    ]
    prices = read_prices(write(entsoe_document(*periods)))
    assert (prices.step_hours, prices.values.tolist()) == (0.25, [10] * 8 + [30] * 4 + [1, 2, 2, 2])
    with pytest.raises(InputError, match=r"a gap \(1 h from 2025-09-30 20:00 UTC"):
        read_prices(write(entsoe_document(*periods, curve="A01")))


def test_two_auctions_for_the_same_hours_are_not_mixed(write):
    span = ("2024-01-01T00:00", "2024-01-01T02:00")
    path = write(entsoe_document((*span, 60, {1: 10}), (*span, 15, {1: 20})))
    with pytest.raises(InputError, match="2 columns could be the price"):
        read_prices(path)
    assert read_prices(path, column="60 min").values.tolist() == [10, 10]


def test_eco2mix_readings_become_hourly_means(write):
    readings = invented_system(hours("2015-06-01", 4, "30min")).assign(consumption_mw=[100, 200, 500, 300])
    output = read_output(write(eco2mix(readings)), column="consommation")
    # The last hour has no closing reading, so its last one is held.
    assert output.values.tolist() == [(100 + 2 * 200 + 500) / 4, (500 + 3 * 300) / 4]


@pytest.mark.parametrize("time", [SPRING, AUTUMN], ids=["spring", "autumn"])
def test_eco2mix_days_of_24_hours(write, time):
    rising = invented_system(time).assign(consumption_mw=50000 + 10 * np.arange(len(time)))
    table = convert_series(write(zipped(year=eco2mix(rising))))
    assert table.index.equals(rising.index)
    np.testing.assert_allclose(
        table["demand_mw"], rising["consumption_mw"] + rising["net_exports_mw"], atol=5
    )
    assert ("doubled autumn hour" in " ".join(table.attrs["notes"])) == (time is AUTUMN)


def test_regional_output_is_not_divided_by_national_capacity(write):
    path = write(eco2mix(invented_system(hours("2015-06-01", 24)), area="Bretagne"))
    assert inspect_series(path).attrs["regional"]
    with pytest.raises(InputError, match=r"regional output \(Bretagne\).*installed_mw.wind"):
        convert_series(path)


def test_rte_output_by_type(write):
    rows = []
    for day in (25, 26):
        rows += [f"Données de réalisation du {day}/03/2017", "Heures\tGaz\tHydraulique STEP\t"]
        rows += [f"{h:02}:00-{h + 1:02}:00\t9\t{'*' if (day, h) == (26, 2) else -h}\t" for h in range(24)] + [
            ""
        ]
    output = read_output(write(lines(*rows).encode("cp1252")), column="STEP").values
    assert output.index.equals(hours("2017-03-25", 47).tz_convert("UTC"))
    assert output.tolist()[24:28] == [0, -1, -3, -4]


def test_json(write):
    reply = {"license_info": "CC BY 4.0", "unix_seconds": [1.7e9 - 800, 1.7e9 + 2800], "price": [5, -6]}
    prices = read_prices(write(gzip.compress(json.dumps(reply).encode())))
    assert prices.values.tolist() == [5, -6] and "CC BY 4.0" in prices.notes[0]
    records = {"data": [{"start": str(time), "price": 2.5, "unit": "ct/kWh"} for time in SPRING[:2]]}
    assert read_prices(write(json.dumps(records))).values.tolist() == [25, 25]


def test_json_lines(write):
    lines = "".join(json.dumps({"time": str(time), "price": n}) + "\r\n" for n, time in enumerate(SPRING[:3]))
    assert read_prices(write(lines)).values.tolist() == [0, 1, 2]
    with pytest.raises(InputError, match=r"cut short or damaged.*line 3"):
        read_prices(write(lines[:-5]))


def test_netcdf_with_units_and_a_second_dimension(tmp_path):
    values = (("zone", "time"), [[0.01, 0.02], [0.03, 0.04]], {"units": "EUR/kWh"})
    data = xr.Dataset({"price": values}, {"zone": ["BE", "FR"], "time": hours("2020-06-01", 2, zone=None)})
    data.to_netcdf(tmp_path / "prices")
    for source in (tmp_path / "prices", data):
        prices = read_prices(source, column="FR").values
        assert (prices.index[0], prices.tolist()) == (pd.Timestamp("2020-06-01T00:00Z"), [30, 40])


def test_pandas_objects():
    series = pd.Series(np.arange(73.0), AUTUMN)
    frame = pd.DataFrame({"when": AUTUMN, "price": pd.array(range(73), "Int64")})
    for source in (series, series[::-1], series.tz_localize(None), frame):
        assert read_prices(source).values.to_dict() == series.tz_convert("UTC").to_dict()
    assert read_prices(series.reset_index(drop=True), first_hour="2023-10-28").values.index.equals(
        AUTUMN.tz_convert("UTC")
    )


def test_the_files_of_an_archive_are_joined_or_picked(write):
    def prices(start, price):
        return lines("time,price_eur_per_mwh", *(f"{time},{price}" for time in hours(start, 24)))

    path = write(zipped(b=prices("2020-01-02", 2), a=prices("2020-01-01", 1), notes="Two days of prices"))
    assert read_prices(path).values.tolist() == [1] * 24 + [2] * 24
    assert read_prices(path, sheet="b").values.tolist() == [2] * 24
    with pytest.raises(InputError, match=r"given twice.*--sheet"):
        read_prices(write(zipped(a=prices("2020-01-01", 1), b=prices("2020-01-01", 2))))


def test_a_block_under_each_date(write):
    rows = ["Day-ahead Prices;", "28.10.2023 00:00 - 31.10.2023 00:00 - CET/CEST;"]
    for number, time in enumerate(AUTUMN):
        if time.hour == 0:
            rows += [f"{time:%d.%m.%Y};", "MTU;Day-ahead Price", ";[EUR/MWh]"]
        rows.append(f"{time:%H:%M} - {(time.hour + 1) % 24:02}:00;{number}")
    prices = read_prices(write(lines(*rows))).values
    assert prices.tz_convert(PARIS).to_dict() == dict(zip(AUTUMN, range(73), strict=True))


def test_an_eco2mix_year_that_opens_without_a_reading_keeps_its_first_hour(write):
    readings = invented_system(hours("2015-01-01", 4, "30min")).assign(consumption_mw=[77, 200, 500, 300])
    output = read_output(write(eco2mix(readings).replace(b"\t77\t", b"\tND\t")), column="consommation")
    assert output.values.tolist() == [(3 * 200 + 500) / 4, 350]
