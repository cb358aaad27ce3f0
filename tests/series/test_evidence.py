"""What counts as evidence of a unit, a clock or a column, and what leads to a question."""

import json

import numpy as np
import pandas as pd
import pytest

from diflexo import InputError, convert_series, inspect_series, read_output, read_prices
from diflexo.files.numbers import NumberStyle, is_number
from diflexo.series.columns.units import find_unit
from diflexo.series.time.clock_names import clock_in_header, clock_in_title
from tests.series.layouts import PARIS, hours, lines

DAYS = hours("2024-07-01", 48)
SHAPE = 60.25 + 20 * np.sin(np.arange(48)).round(2)


def csv(columns, time=DAYS):
    return pd.DataFrame(columns, time.rename("time")).to_csv()


@pytest.mark.parametrize(
    ("texts", "currency", "factor"),
    [
        ("Price (€2020/MWh)|priceEurPerMwh|Zone C €/MWh|Price (k€/GWh)|Prix (â‚¬/MWh)", "EUR", 1),
        ("cts€/kWh|centimes d'euro/kWh|c EUR/kWh|€c/kWh|Euro-Cent/kWh|Price per kWh (ct)", "EUR", 10),
        ("Price per kWh|price/kWh", "", 1000),
        ("pence per kilowatt hour|p/kWh", "GBP", 10),
        ("US cents/kWh|¢/kWh", "USD", 10),
        ("Ár (Ft/MWh)", "FT", 1),
    ],
)
def test_the_word_before_the_energy_names_the_money(texts, currency, factor):
    assert {(unit.currency, unit.factor) for unit in map(find_unit, texts.split("|"))} == {(currency, factor)}


@pytest.mark.parametrize(
    "header",
    ["Price (kr)", "Price cents", "Price (€/GJ)", "Price [€/100kWh]", "Price (EUR/MWh) / 100"],
)
def test_a_unit_that_is_not_understood_is_asked_for(write, header):
    with pytest.raises(InputError, match=r"not understood.*--unit"):
        read_prices(write(csv({header: SHAPE})))


@pytest.mark.parametrize(
    ("text", "value"),
    [("4-", -4), ("1 234,5-", -1234.5), ("€ € 6,5", 6.5), ("€ -€ 6,5", -6.5), ("€ € -6,5", -6.5)],
)
def test_signs(text, value):
    assert NumberStyle(",").read(text)[0] == value
    assert not any(map(is_number, ("-4-", "4-5", "€ $ 4")))


@pytest.mark.parametrize(
    ("read", "zone", "texts"),
    [
        (clock_in_header, "UTC", "HOURUTC|utctimestamp|Heure T.U."),
        (clock_in_header, "Europe/Copenhagen", "HourDK"),
        (clock_in_header, "doubt", "Time (IST)|Time SAST|datetime_beginning_ept|Time (PT)|Tid (svensk tid)"),
        (
            clock_in_header,
            None,
            "DATE ET HEURE|Date (dd/mm/yyyy hh:mm)|Hour (1-24)|date_de_livraison|Time (Local)",
        ),
        (lambda title: clock_in_title(title, ""), "doubt", "All times are in EST|Time zone: Mars"),
        (
            lambda title: clock_in_title(title, ""),
            None,
            "Le prix est bas|Wet year|Exported 2024-07-03 10:00 UTC",
        ),
    ],
)
def test_names_of_clocks(read, zone, texts):
    assert {"doubt" if named.doubt else named.zone for named in map(read, texts.split("|"))} == {zone}


def test_the_local_clock_is_not_assumed_for_another_country(write):
    path = write(csv({"Price FI (EUR/MWh)": SHAPE}, DAYS.tz_localize(None)))
    with pytest.raises(InputError, match="--timezone Europe/Helsinki or --timezone Europe/Paris"):
        read_prices(path)


def test_cet_after_a_summer_time_is_asked_about(write):
    path = write(lines("time,price", *(f"{time:%Y-%m-%d %H:%M} CET,50" for time in DAYS)))
    with pytest.raises(InputError, match=r"--timezone CET or --timezone UTC\+1"):
        read_prices(path)
    assert read_prices(path, timezone="CET").values.index[0] == DAYS[0]


@pytest.mark.parametrize("first", ["2018-12-31 23:00+00:00", "2019-01-01 03:00-05:00"])
def test_an_offset_is_not_the_end_of_an_interval(write, first):
    time = pd.date_range(first, periods=2, freq="h")
    assert read_prices(write(csv({"price": 50}, time))).values.index[0] == time[0]


def counted_hours(time):
    """Hours from midnight, which run to 22 in spring and to 24 in autumn."""
    return (time - time.normalize()) // pd.Timedelta(hours=1)


@pytest.mark.parametrize("start", ["2024-03-30", "2024-10-26"])
@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("Date", lambda t: f"{t:%d.%m.%Y} {counted_hours(t) % 24}:00:00"),
        ("Date", lambda t: f"{t:%d.%m.%Y} {counted_hours(t) + 1}:00"),
        ("Date", lambda t: f"{t:%d.%m.%Y %H}:59"),
        ("Date;Hour ending", lambda t: f"{t:%d.%m.%Y};{t.hour + 1}"),
        ("Date;Hour", lambda t: f"{t:%d.%m.%Y};{(t.hour + 1) % 24}"),
        ("Date;Hours", lambda t: f"{t:%d.%m.%Y};{t.hour:02} - {(t.hour + 1) % 24:02}"),
    ],
    ids=["counted from 0", "counted from 1", "last minute", "hour ending", "24 as 0", "interval"],
)
def test_ways_to_count_through_a_change_of_clock(write, header, stamp, start):
    time = pd.date_range(start, pd.Timestamp(start) + pd.Timedelta(days=3), freq="h", tz=PARIS)[:-1]
    path = write(lines(f"{header};Price", *(f"{stamp(t)};{20 + n}" for n, t in enumerate(time))))
    assert read_prices(path).values.to_dict() == {t: 20 + n for n, t in enumerate(time.tz_convert("UTC"))}


def test_ends_of_hours_then_of_quarter_hours(write):
    ends = hours("2025-09-30 01:00", 24).append(hours("2025-10-01 00:15", 96, "15min"))
    prices = read_prices(write(csv({"price": range(20, 140)}, ends)), stamps="end").values
    assert prices.index[0] == pd.Timestamp("2025-09-30", tz=PARIS)
    assert prices.tolist() == [*np.repeat(range(20, 44), 4), *range(44, 140)]


def test_a_scenario_says_that_stamps_are_ends(write):
    path = write(csv({"load_mw": SHAPE}, DAYS + pd.Timedelta(hours=1)))
    with pytest.raises(InputError, match=r"--set series\.stamps=end"):
        convert_series(path)
    assert convert_series(path, overrides=["series.stamps=end"]).index[0] == DAYS[0]


@pytest.mark.parametrize(
    ("kind", "headers", "is_chosen"),
    [
        ("prices", "Price (EUR/MWh)|Temp|Gas price (EUR/MWh)|Cost (EUR)", True),
        ("prices", "Marginal cost (EUR/MWh)|Demand (MW)", True),
        ("prices", "Electricité|THE (€/MWh)", False),
        ("prices", "Erdgaspreis (€/MWh)|Load (MW)", False),
        ("prices", "FR|Price DE (EUR/MWh)", False),
        ("prices", "Price FR (EUR/MWh)|Price GB (GBP/MWh)", False),
        ("system", "Load (MW)|Industrial load (MW)|Other (MW)", True),
        ("system", "Total (MW)|Industrial load (MW)", False),
        ("system", "Load (MW)|Exports (MW)", False),
        ("system", "Load (MW)|Net exports ES (MW)", False),
        ("system", "Load (MW)|Exports to Italy (MW)|Imports from Italy (MW)", False),
        ("output", "Generation (MW)|Consumption (MW)", False),
    ],
)
def test_a_column_is_chosen_only_on_proof(write, kind, headers, is_chosen):
    path = write(csv({header: SHAPE + n for n, header in enumerate(headers.split("|"))}))
    if is_chosen:
        assert convert_series(path, kind=kind).iloc[0, 0] == SHAPE[0]
    else:
        with pytest.raises(InputError, match=r"Say which: --(column|set)"):
            convert_series(path, kind=kind)


def test_pumping_of_either_sign_with_blanks(write):
    for sign in (1, -1):
        columns = {"Turbinage (MW)": [5, np.nan, 0], "Pompage (MW)": sign * np.array([np.nan, 3, 2])}
        assert read_output(write(csv(columns, DAYS[:3]))).values.tolist() == [5, -3, -2]
    with pytest.raises(InputError, match=r"net already.*--pumping-column none"):
        read_output(write(csv({"Generation (MW)": [5, -3], "Pumping (MW)": [0, 3]}, DAYS[:2])))


@pytest.mark.parametrize(
    ("header", "scale", "unit"),
    [("price_eur_per_mwh", 100, "ct/MWh"), ("price_eur_per_mwh", 0.001, "EUR/kWh"), ("price", 0.1, "ct/kWh")],
)
def test_an_unlikely_price_is_asked_about(write, header, scale, unit):
    path = write(csv({header: scale * SHAPE}))
    with pytest.raises(InputError, match=f"unlikely mean.*--unit {unit}"):
        read_prices(path)
    assert read_prices(path, unit=unit).values.tolist() == pytest.approx(SHAPE)
    assert read_prices(path, unit="EUR/MWh").values.tolist() == pytest.approx(scale * SHAPE)


def test_a_rate_is_checked(write):
    with pytest.raises(InputError, match="in euros already"):
        read_prices(write(csv({"price_eur_per_mwh": SHAPE})), currency_rate=2)
    with pytest.raises(InputError, match="Check that the rate is in euros for one unit"):
        read_prices(write(csv({"price_huf_per_mwh": 400 * SHAPE})), currency_rate=400)


def test_solar_noon_disproves_an_assumed_clock(write):
    utc = hours("2024-07-01", 48, zone="UTC")
    columns = {"load_mw": 1, "solar_cf": np.maximum(0, np.cos((utc.hour - 10.5) * np.pi / 12))}
    path = write(csv(columns, utc.tz_localize(None)))
    with pytest.raises(InputError, match=r"solar noon at (9:59|10:00).*file_timezone=UTC"):
        convert_series(path)
    assert convert_series(path, timezone="UTC").index.equals(utc)
    stated = convert_series(write(csv(columns, utc + pd.Timedelta(hours=15))))
    assert "puts solar noon at" in " ".join(stated.attrs["notes"])


def test_a_summary_in_json_is_not_the_series(write):
    rows = [{"start": str(time), "entry": {"FR": 50, "BE": 60}} for time in DAYS]
    reply = {"currency": "NOK", "blocks": rows[:3], "entries": rows}
    with pytest.raises(InputError, match="one NOK is worth"):
        read_prices(write(json.dumps(reply)), column="BE")
    assert read_prices(write(json.dumps(reply)), column="BE", currency_rate=0.5).values.tolist() == [30] * 48


def test_reserve_auctions_are_inspected_by_the_hour_and_converted_by_the_block(write):
    header = "DATE_FROM,DATE_TO,PRODUCT_TYPE,TENDER_NUMBER,PRODUCTNAME,FR_PRICE_[EUR/MW]"
    blocks = [(1, "00_04", 12), (1, "04_08", 40), (2, "04_08", 99)]
    path = write(
        lines(header, *(f"28/03/2021,28/03/2021,FCR,{n},NEGPOS_{b},{price}" for n, b, price in blocks))
    )
    # The first block of that day lasts three hours.
    assert inspect_series(path).iloc[0][["unit", "values", "min", "max"]].tolist() == ["EUR/MW/h", 7, 4, 10]
    assert convert_series(path)["fcr_eur_per_mw_h"].tolist() == [4, 10]
