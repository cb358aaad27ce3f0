"""Write invented series in the layouts of their publishers."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd

PARIS = "Europe/Paris"


def hours(start, count, freq="h", zone=PARIS):
    return pd.date_range(start, periods=count, freq=freq, tz=zone)


def lines(*rows):
    return "\n".join(rows) + "\n"


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def invented_system(time):
    """Smooth hourly means of a system the size of France."""
    angle = 2 * np.pi * np.arange(len(time)) / 24
    columns = {
        "consumption_mw": 55000 - 8000 * np.cos(angle),
        "net_exports_mw": 4000 + 3000 * np.sin(angle / 7),
        "wind_mw": 2500 + 2000 * np.sin(angle / 3),
        "solar_mw": np.maximum(0, -3000 * np.cos(angle)),
    }
    return pd.DataFrame(columns, time.tz_convert("UTC").rename("time")).round()


def eco2mix(system, area="France"):
    """96 rows on every day, values at :00 and :30, a tab after each row, a closing notice, and cp1252."""
    wall = system.tz_convert(PARIS).tz_localize(None)
    wall = wall[~wall.index.duplicated()]
    last = wall.index[-1].floor("h") + pd.Timedelta(minutes=45)
    wall = wall.reindex(pd.date_range(wall.index[0], last, freq="15min"), method="ffill")
    rows = ["Périmètre\tNature\tDate\tHeures\tConsommation\tPrévision J-1\tEolien\tSolaire\tEch. physiques"]
    names = ["consumption_mw", "wind_mw", "solar_mw", "net_exports_mw"]
    stamps = np.datetime_as_string(wall.index.to_numpy(), "m").tolist()
    for stamp, (load, wind, solar, exports) in zip(stamps, wall[names].to_numpy().tolist(), strict=True):
        cells = f"{load:g}\t50000\t{wind:g}\t{solar:g}\t{-exports:g}" if stamp[-1] == "0" else "\t50000\t\t\t"
        rows.append(f"{area}\tDonnées définitives\t{stamp[:10]}\t{stamp[11:]}\t{cells}\t")
    return lines(*rows, "Ces données sont inventées.").encode("cp1252")


def entsoe_document(*periods, curve="A03"):
    """Each period is a start, an end, its minutes, and prices by position."""
    series = "".join(
        f"<TimeSeries><currency_Unit.name>EUR</currency_Unit.name><curveType>{curve}</curveType><Period>"
        f"<timeInterval><start>{start}Z</start><end>{end}Z</end></timeInterval>"
        f"<resolution>PT{minutes}M</resolution>"
        + "".join(
            f"<Point><position>{position}</position><price.amount>{price}</price.amount></Point>"
            for position, price in prices.items()
        )
        + "</Period></TimeSeries>"
        for start, end, minutes, prices in periods
    )
    return f'<Publication_MarketDocument xmlns="urn:test">{series}</Publication_MarketDocument>'


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()
