"""Nothing is guessed in silence, and nothing bad ends in a traceback."""

import contextlib
import gzip
import io
import json
import random
import zipfile
from pathlib import Path

import pytest

from diflexo import InputError, convert_series, inspect_series, read_prices
from diflexo.series.formats import recognise
from tests.series.layouts import eco2mix, entsoe_document, hours, invented_system, lines, workbook, zipped


def table(header, *cells, day="2020-01-15", delimiter=","):
    return lines(header, *(f"{day} {hour:02}:00{delimiter}{cell}" for hour, cell in enumerate(cells)))


@pytest.mark.parametrize(
    ("text", "message", "option", "first"),
    [
        (table("t,price", 5, 6, day="01/02/2020"), "--date-order", {"date_order": "day-first"}, 5),
        (table("t,FR price,BE price", "5,7", "6,8"), "--column", {"column": "be"}, 7),
        (table("t;price", "1,234", "2,345", delimiter=";"), "--decimal", {"decimal": "comma"}, 1.234),
        (table("t,price", 0.05, 0.06), "--unit EUR/kWh", {"unit": "EUR/kWh"}, 50),
        (
            table("t,price (£/MWh)", 5, 6),
            "GBP/MWh.*--currency-rate",
            {"currency_rate": 2, "timezone": "UTC"},
            10,
        ),
        (table("t,SpotPriceDKK", 5, 6), "DKK.*--currency-rate", {"currency_rate": 2}, 10),
        (table("t,price,currency", "5,PLN", "6,PLN"), "PLN.*--currency-rate", {"currency_rate": 2}, 10),
        (lines("price", "5", "6"), "--first-hour", {"first_hour": "2020-01-01"}, 5),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(write, text, message, option, first):
    with pytest.raises(InputError, match=message):
        read_prices(write(text))
    assert read_prices(write(text), **option).values.iloc[0] == first


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("time,price\n", "no rows"),
        (table("t,price", 5, "#DIV/0!", 6), "line 3.*not a number"),
        (table("t,price", 5, "inf", 6), "line 3.*not a number"),
        (table("t,price", "5,5", "6,5"), "line 2: more cells than the header"),
        (table("t,price", 5, 6, 7) + "#REF!,8", "line 5.*not a date"),
        (table("t,load (MW)", 5, 6), "no unit of price"),
        (table("t,price", 5, 6, 7) + "2020-02-30 00:00,7", "line 5.*not a date"),
        (table("t,price", 5, 6, 7, 8) + "2020-01-15 03:07,7", "line 6.*between the steps"),
        (table("t,price", 5, 6, 7).replace(":00,", "x,"), "."),
        ("<!DOCTYPE html><html>Service unavailable</html>", "web page"),
        (b"\xd0\xcf\x11\xe0 old Excel", "not a readable Excel workbook"),
        (b"\x89HDF broken", "netCDF"),
        (zipped(a=table("t,price", 5, 6))[:60], "cut short"),
        ('{"unix_seconds": [1', "cut short"),
        ('{"detail": "no data"}', "no table"),
        (entsoe_document(("2020-01-01T00:00", "2020-01-01T01:00", 60, {2: 5})), "position 2"),
        (entsoe_document(("2000-01-01T00:00", "2100-01-01T00:00", 1, {1: 5})), "limit of 2,000,000 steps"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><A_MarketDocument/>', "damaged"),
        ("<A_MarketDocument><Reason><text>No match</text></Reason></A_MarketDocument>", "no data: No match"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files_name_their_fault(write, content, message):
    with pytest.raises(InputError, match=f"series.dat.*{message}"):
        read_prices(write(content))


def test_bad_options(write):
    path = write(table("t,price", 5, 6))
    for name, value in {"colum": "a", "timezone": "Paris", "unit": "m", "column": "x", "sheet": "y"}.items():
        with pytest.raises(InputError, match=value if name != "colum" else "Did you mean 'column'"):
            read_prices(path, **{name: value})


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: zipped(a=content)])
def test_size_limits_hold_for_what_an_archive_unpacks_to(write, monkeypatch, pack):
    monkeypatch.setattr(recognise, "MAX_BYTES", 5000)
    monkeypatch.setattr("diflexo.series.sources.MAX_BYTES", 5000)
    with pytest.raises(InputError, match="limit of 5 kB"):
        read_prices(write(pack(b"0" * 5001)))


@pytest.mark.parametrize("seed", range(4))
def test_damaged_files_are_read_or_refused_but_never_crash(write, seed):
    rng = random.Random(seed)
    system = invented_system(hours("2015-10-25", 6))
    samples = [
        (Path(__file__).parent / "samples/excel-97.xls").read_bytes(),
        (Path(__file__).parent / "samples/omie-day.txt").read_bytes(),
        system.to_csv().encode(),
        eco2mix(system),
        entsoe_document(("2020-01-01T00:00", "2020-01-01T04:00", 60, {1: 5, 3: 6})).encode(),
        b'{"unix_seconds": [1600002000, 1600005600, 1600009200], "price": [1, null, 3], "unit": "EUR/MWh"}',
        lines("Prix €/MWh", "Date;Heure;Prix", *(f"25/10/2015;{h};{h},5" for h in range(1, 26))).encode(),
    ]
    for _ in range(40):
        content = bytearray(rng.choice(samples))
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(content))
            content[start : start + rng.choice([0, 1, 1, 30])] = rng.choice(
                [b"", *b'0 9 , ; " - :'.split(), b"\n"]
            )
        with contextlib.suppress(InputError):
            rng.choice([inspect_series, convert_series])(write(bytes(content)))


def workbook_with(sheet_xml):
    plain, content = zipfile.ZipFile(io.BytesIO(workbook([[1]]))), io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in plain.namelist():
            archive.writestr(name, sheet_xml if name.endswith("sheet1.xml") else plain.read(name))
    return content.getvalue()


# None of the first three is well formed, so the limit must hold before any parsing.
TOO_WIDE = {
    "3,000,000 cells": lambda: workbook_with("<row>" + "<c/>" * 3_000_001),
    "500,000 XML tags": lambda: workbook_with("<row>" + "<c/>" * 500_001),
    "2,500,000 XML tags": lambda: "<A_MarketDocument>" + "<a/>" * 2_500_000,
    "2,000 columns": lambda: workbook([[1] * 2001]),
    "2,000 columns(?# a key each)": lambda: json.dumps([{f"k{n}": 1} for n in range(30_000)]),
    "2,000 columns(?# a list each)": lambda: json.dumps({f"k{n}": [1] for n in range(30_000)}),
    "25,000,000 cells": lambda: "time" + ",a" * 1999 + "\n" + "2020-01-01,1\n" * 13_000,
}


@pytest.mark.parametrize("limit", TOO_WIDE)
def test_limits_hold_for_width(write, limit):
    with pytest.raises(InputError, match=f"limit of {limit}"):
        read_prices(write(TOO_WIDE[limit]()))
