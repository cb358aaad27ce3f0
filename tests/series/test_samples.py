"""Small files in the layouts of publishers and analysts. Their values are invented."""

import json
from pathlib import Path

import pandas as pd
import pytest

from diflexo import InputError, convert_series, inspect_series, read_output, read_prices
from tests.series.layouts import lines, zipped

SAMPLES = Path(__file__).parent / "samples"
JULY = "2024-06-30 22:00"
TWO_DAYS = (JULY, 48, 60.25, 62.252)
ONE_DAY = (JULY, 24, 60.25, 62.136)


def assert_holds(values, start, steps, first, mean):
    assert (values.index[0], len(values)) == (pd.Timestamp(start, tz="UTC"), steps)
    assert (values.iloc[0], values.mean()) == pytest.approx((first, mean), abs=0.002)


@pytest.mark.parametrize(
    ("name", "kind", "expected"),
    [
        ("price-eurocent-nl.csv", "prices", (JULY, 48, 60.3, 62.252)),
        ("hour-24-excel.xlsx", "prices", TWO_DAYS),
        ("hour-ending-24-shown-as-0.csv", "prices", TWO_DAYS),
        ("aemo-end-stamps.csv", "prices", ("2024-03-31 14:00", 48, 60.25, 62.252)),
        ("analyst-gas-beside.xlsx", "prices", TWO_DAYS),
        ("neso-demand.csv", "system", ("2024-06-30 23:00", 48, 24100, 24900.75)),
        ("energinet-hourutc.csv", "prices", TWO_DAYS),
        ("heure-tu.csv", "prices", TWO_DAYS),
        ("ninja-point.csv", "output", ("2019-07-01 00:00", 48, 0.40025, 0.403)),
        ("entsoe-generation-eet.csv", "output", ("2024-06-30 21:00", 48, 60.25, 62.252)),
        ("entsoe-pumped-two-columns.csv", "output", (JULY, 48, -1.75, 0.252)),
        # The readings have a mean of 18.073. The trapezoid rule adds half of the last (881) and drops half
        # of the first (0), among 192.
        ("eco2mix-step.xls", "output", (JULY, 48, 440.5, 18.073 + 881 / 2 / 192)),
        ("belpex-two-signs.csv", "prices", TWO_DAYS),
        ("belpex-autumn.csv", None, ("2024-10-25 22:00", 49, 60.25, 62.514)),
        ("nordpool-api.json", "prices", ONE_DAY),
        ("nordpool-portal.json", "prices", ONE_DAY),
        ("caiso-oasis.csv", "prices", ONE_DAY),
        ("gme-quarters.xlsx", "prices", ("2025-10-05 22:00", 192, 60.25, 62.763)),
        ("ercot-hour-and-interval.csv", "prices", ("2024-07-01 05:00", 56, 60.25, 65.695)),
        ("entsoe-load-de-lu.csv", "system", (JULY, 48, 60250, 62251.875)),
        ("excel-97.xls", "prices", TWO_DAYS),
    ],
)
def test_read_with_no_option(name, kind, expected):
    assert_holds(convert_series(SAMPLES / name, kind=kind).iloc[:, 0], *expected)


@pytest.mark.parametrize(
    ("name", "question", "answer", "expected"),
    [
        ("price-zloty.csv", "one PLN is worth: --currency-rate", {"currency_rate": 1 / 4.3}, TWO_DAYS),
        ("price-ore.csv", "one kr is worth: --currency-rate", {"currency_rate": 0.1}, TWO_DAYS),
        (
            "price-pence.csv",
            "one GBP is worth: --currency-rate",
            {"currency_rate": 2},
            (JULY, 48, 120.5, 124.504),
        ),
        ("end-stamps-next-midnight.csv", "--stamps end", {"stamps": "end"}, TWO_DAYS),
        ("analyst-forecast-price.csv", "--column Actual", {"column": "Actual"}, TWO_DAYS),
        ("omie-day.txt", "--column 'Precio ES", {"column": "Spain"}, ONE_DAY),
    ],
)
def test_read_after_one_question(name, question, answer, expected):
    with pytest.raises(InputError, match=question):
        read_prices(SAMPLES / name)
    assert_holds(read_prices(SAMPLES / name, **answer).values, *expected)


def test_one_border_is_not_all_trade():
    path = SAMPLES / "system-imports-one-border.csv"
    with pytest.raises(InputError, match=r"add_net_exports=false.*columns.net_exports=Imports from Spain"):
        convert_series(path)
    for answer, less in {"add_net_exports=false": 0, "columns.net_exports=Spain": 1500}.items():
        assert convert_series(path, overrides=[f"series.{answer}"])["demand_mw"].iloc[0] == 60250 - less


def test_a_kept_currency_is_never_called_euros(command, tmp_path):
    done = command("arbitrage", SAMPLES / "price-pence.csv", "--currency-rate", 1, "--json")
    assert "money in the currency of the prices, not euros" in json.loads(done.out)["caveats"]
    for out in (tmp_path / "out.csv", tmp_path / "out.nc"):
        assert list(convert_series(SAMPLES / "price-pence.csv", out, currency_rate=1)) == [
            "price_gbp_per_mwh"
        ]
        with pytest.raises(InputError, match="not in euros"):
            read_prices(out)
    assert read_prices(SAMPLES / "caiso-oasis.csv").unit == "USD/MWh"


def test_a_named_output_is_gross_unless_it_is_a_stores_meter(command):
    path = SAMPLES / "entsoe-pumped-two-columns.csv"
    gross = read_output(path, column="Aggregated")
    assert gross.values.iloc[0] == 0 and "--pumping-column" in " ".join(gross.notes)
    assert read_output(path, column="Aggregated", pumping_column="Consumption").values.iloc[0] == -1.75
    arbitrage = ("arbitrage", SAMPLES / "heure-tu.csv", "--observed", path, "--observed-column", "Aggregated")
    assert "mean 0.25" in command(*arbitrage).err
    assert "mean 0.25" not in command(*arbitrage, "--observed-pumping-column", "none").err


def test_percentages_in_an_xls_workbook():
    assert inspect_series(SAMPLES / "excel-97.xls").loc["Part", ["unit", "mean"]].tolist() == [
        "fraction",
        0.125,
    ]


def test_omies_daily_files_without_a_header(write):
    def day(date, periods):
        return lines(
            "MARGINALPDBC;", *(f"{date};{n};{n + 0.5};{n + 20};" for n in range(1, periods + 1)), "*"
        )

    autumn = write(zipped(a=day("2024;10;26", 24), b=day("2024;10;27", 25)))
    assert_holds(read_prices(autumn, column="Spain").values, "2024-10-25 22:00", 49, 21, 20 + 625 / 49)
    to_quarters = write(zipped(a=day("2025;09;30", 24), b=day("2025;10;01", 96)))
    assert_holds(read_prices(to_quarters, column="PT").values, "2025-09-29 22:00", 192, 1.5, 31)


def test_a_first_page_says_that_the_rest_is_missing(write):
    def page(first):
        rows = [{"date_heure": f"2021-01-01T{hour:02}:00Z", "load_mw": 5} for hour in (first, first + 1)]
        return json.dumps({"total_count": 4, "results": rows})

    assert "only 2 of the 4 records" in convert_series(write(page(0))).attrs["notes"][0]
    assert "records" not in " ".join(convert_series(write(zipped(a=page(0), b=page(2)))).attrs["notes"])
