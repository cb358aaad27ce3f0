"""One series in random layouts, units, clocks and names: it reads back right, or the reader asks.

A user who answers each question truly must then get the right series.
"""

import csv
import io
import json
import random
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

from diflexo import InputError, read_output, read_prices
from tests.series.layouts import PARIS, workbook

# How files name each clock. Only Paris may go unnamed.
CLOCKS = {
    PARIS: ["", "", "CET", "CET/CEST", "MEZ", "Europe/Paris", "heure de Paris", "local"],
    "UTC": ["UTC", "GMT", "TU", "Z", "temps universel"],
    "Europe/London": ["GMT/BST", "UK time", "Europe/London", "London"],
    "Europe/Helsinki": ["EET", "EET/EEST", "Finland"],
    "America/New_York": ["EPT", "EST/EDT", "Eastern Time", "America/New_York"],
    "Etc/GMT-1": ["UTC+1", "UTC+01:00", "CET, no DST", "heure d'hiver"],
    "Asia/Tokyo": ["JST", "Tokyo"],
}
STARTS = ("2024-03-30", "2024-10-26", "2024-03-09", "2023-11-04", "2024-07-01", "2019-12-30", "2021-02-03")
DATES = {"%Y-%m-%d": None, "%d.%m.%Y": None, "%d/%m/%Y": "day-first", "%m/%d/%Y": "month-first"}
# How a unit is written, the option that says it, its size in EUR/MWh or MW, and its currency's rate.
PRICE_UNITS = [
    *((text, "EUR/MWh", 1, None) for text in ("EUR/MWh", "€/MWh", "euros per MWh", "€ / MWh HT", "€", "")),
    *((text, "ct/kWh", 10, None) for text in ("ct/kWh", "c€/kWh", "eurocent/kWh", "Cent pro kWh", "c€", "")),
    *((text, "EUR/kWh", 1000, None) for text in ("EUR/kWh", "€/kWh", "")),
    *((text, "GBP/MWh", 1.25, 1.25) for text in ("£/MWh", "GBP/MWh", "pounds per MWh", "£")),
    *((text, "p/kWh", 12.5, 1.25) for text in ("p/kWh", "pence/kWh", "p")),
    *((text, "PLN/MWh", 0.25, 0.25) for text in ("zł/MWh", "Kč/MWh", "lei/MWh", "$/MWh", "zł", "₺/MWh")),
    *((text, "öre/kWh", 1, 0.1) for text in ("öre/kWh", "øre/kWh", "Rp./kWh", "US cents/kWh", "¢/kWh")),
    ("EUR/MWh x100", "ct/MWh", 0.01, None),
    ("", "ct/MWh", 0.01, None),
]
POWER_UNITS = [
    *((text, "MW", 1, None) for text in ("MW", "MWe", "megawatts", "MWh/h", "MVA", "")),
    *((text, "GW", 1000, None) for text in ("GW", "thousand MW", "1000 MW", "MW x 1000")),
    ("kW", "kW", 0.001, None),
]
PRICE_NAMES = ("Price", "Prix spot", "EPEX FR", "Actual", "Cena", "Day-ahead", "Wert", "DA price")
PRICE_DECOYS = ("Gas price (EUR/MWh)", "TTF (€/MWh)", "Forecast price (EUR/MWh)", "Volume (MWh)", "Temp")
PRICE_DECOYS += ("CO2 (EUR/t)", "Imbalance price (EUR/MWh)", "Wood pellets (EUR/MWh)", "Load (MW)")
POWER_NAMES = ("Output", "Production", "Net", "Unit 2", "Output of a 50 kW plant")
POWER_DECOYS = ("Price (EUR/MWh)", "Forecast (MW)", "State of charge (%)")


@dataclass
class Written:
    columns: dict = field(default_factory=dict)
    title: list = field(default_factory=list)
    answers: dict = field(default_factory=dict)
    """What the file's author would say to each question."""


def name_the_clock(rng, file, header, zone):
    clock = rng.choice(CLOCKS[zone])
    place = rng.choice(["header", "header", "title", "column"])
    if clock and place == "title" and clock not in ("TU", "Z", "local", "London", "Finland", "Tokyo"):
        file.title.append(f"Times are in {clock}")
    elif clock and place == "column":
        file.columns["Time zone"] = clock
    elif clock:
        return f"{header} ({clock})"
    return header


def write_time(rng, file, time):
    date = rng.choice(list(DATES))
    zone, ends, step = str(time.tz), time + time.freq, pd.Timedelta(time.freq)
    file.answers |= {"timezone": zone, "date_order": DATES[date], "stamps": "start"}
    style = rng.choice(["offset", "one", "two", "interval", "periods", "hours", "ends", "24:00", "both"])
    if style == "offset":
        file.columns["time"] = [stamp.isoformat() for stamp in time]
        return
    if style in ("ends", "24:00"):
        file.answers["stamps"] = "end"
    days, stamps = time.strftime(date), time.strftime(f"{date} %H:%M")
    wall_ends = time.tz_localize(None) + step
    periods = (time - time.normalize()) // step
    per_hour = pd.Timedelta(hours=1) // step
    if style == "24:00":
        closing = rng.choice(["24:00", "00:00"])
        columns = {
            "Date": days,
            "Hour": [text.replace("00:00", closing) for text in wall_ends.strftime("%H:%M")],
        }
    else:
        columns = {
            "one": {"Date": stamps},
            "two": {"Date": days, "Heure": time.strftime("%H:%M")},
            "interval": {"MTU": stamps + " - " + ends.strftime(f"{date} %H:%M")},
            "periods": {"Date": days, "Period": periods + 1},
            "hours": {
                "Date": days,
                "Hour": periods // per_hour + 1,
                "Interval": rng.choice([periods, periods % per_hour]) + 1,
            },
            "ends": {
                rng.choice(["Date", "Interval end"]): rng.choice([ends, wall_ends]).strftime(f"{date} %H:%M")
            },
            "both": {"To": ends.strftime(f"{date} %H:%M"), "From": stamps},
        }[style]
    *others, last = columns
    if style == "hours":
        others, last = ["Hour", "Interval"], "Date"
    file.columns |= {header: list(columns[header]) for header in others}
    file.columns[name_the_clock(rng, file, last, zone)] = list(columns[last])


def write_values(rng, file, values, of_prices):
    names, units, decoys = (
        (PRICE_NAMES, PRICE_UNITS, PRICE_DECOYS) if of_prices else (POWER_NAMES, POWER_UNITS, POWER_DECOYS)
    )
    name, (written, unit, size, rate) = rng.choice(names), rng.choice(units)
    header = rng.choice(["{} ({})", "{} [{}]"]).format(name, written) if written else name
    if not written and "kW" in name:
        header = name = "Output"
    columns = [
        (header, values / size),
        *((decoy, values[::-1] / 2) for decoy in rng.sample(decoys, rng.randrange(3))),
    ]
    rng.shuffle(columns)
    file.columns |= {header: cells.round(8).tolist() for header, cells in columns}
    file.answers |= {"column": header, "unit": unit, "currency_rate": rate}


def save(rng, file):
    table = pd.DataFrame(file.columns)[:: rng.choice([1, 1, -1])]
    form = rng.choice(["csv"] * 6 + ["xlsx", "json"])
    if form == "json" and not file.title:
        records = table.to_dict("records")
        return json.dumps(
            rng.choice([records, {"data": {"rows": records}}, [{"area": "x", "rows": records}]])
        )
    rows = [*([line] for line in file.title), list(table), *table.to_numpy().tolist()]
    if form == "xlsx":
        return workbook(rows)
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",;\t")).writerows(rows)
    return text.getvalue()


def read_back(write, seed):
    """How many questions it took to read a random file right."""
    rng, file = random.Random(seed), Written()
    start = pd.Timestamp(rng.choice(STARTS), tz=rng.choice([PARIS, *CLOCKS]))
    step = rng.choice(["h", "h", "h", "30min", "15min"])
    time = pd.date_range(start, start + pd.DateOffset(days=3), freq=step, inclusive="left")
    values = np.array([round(rng.uniform(-10, 150), 2) for _ in time])
    of_prices = rng.random() < 0.75
    write_time(rng, file, time)
    write_values(rng, file, values, of_prices)
    path, options = write(save(rng, file)), {}
    while True:
        try:
            found = (read_prices if of_prices else read_output)(path, **options).values
            break
        except InputError as error:
            asked = [name.replace("-", "_") for name in re.findall(r"--([a-z-]+)", str(error))]
            assert asked and asked[0] not in options and file.answers.get(asked[0]), error
            options[asked[0]] = file.answers[asked[0]]
            assert asked[0] != "column" or options["column"] in str(error)
    assert found.index.equals(time.tz_convert("UTC")), (list(file.columns), file.title, options)
    assert np.allclose(found, values, rtol=0, atol=1e-4), (list(file.columns), options)
    return len(options)


@pytest.mark.parametrize("first_seed", range(0, 100, 50))
def test_the_series_is_right_or_a_question_leads_to_it(write, first_seed):
    questions = [read_back(write, seed) for seed in range(first_seed, first_seed + 50)]
    assert 0 in questions and any(questions), "some files need no question, and some do"
