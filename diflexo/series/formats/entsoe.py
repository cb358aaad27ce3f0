"""ENTSO-E's Transparency Platform: its CSV exports and the XML replies of its API."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from xml.etree.ElementTree import Element, ParseError

import numpy as np
import pandas as pd
from defusedxml.ElementTree import fromstring

from diflexo.errors import InputError
from diflexo.files.sheets import check_size
from diflexo.series.table import Table
from diflexo.series.time.axis import MAX_STEPS

# Ten years of quarter-hours, at six tags a point.
_MAX_TAGS = 2_500_000
_MAX_SERIES = 50_000
_AREA = re.compile(r"\b(?:BZN|CTA|CTY|MBA)\|\S+")
_PRODUCTION_TYPES = {"B10": "Pumped storage", "B11": "Run of river", "B12": "Lakes", "B14": "Nuclear"}
_PRODUCTION_TYPES |= {"B16": "Solar", "B18": "Wind offshore", "B19": "Wind onshore"}
# What tells apart the series of one document, and how a column's name shows it.
_LABELS = {
    "classificationSequence_AttributeInstanceComponent.position": "sequence",
    "contract_MarketAgreement.type": "contract",
    "in_Domain.mRID": "in",
    "out_Domain.mRID": "out",
    "inBiddingZone_Domain.mRID": "zone",
}


def adapt_export(table: Table) -> Table:
    """Exports put the day first, and the older ones name their area in a header."""
    areas = {area for header in table.columns for area in _AREA.findall(header)}
    if not areas and not any(header.upper().startswith("MTU") for header in table.columns):
        return table
    area = areas.pop() if len(areas) == 1 else None
    return replace(table, date_order="day-first", area=area, publisher="ENTSO-E export")


@dataclass(frozen=True)
class _Period:
    start: int
    step: int
    values: np.ndarray


def from_document(text: str, name: str) -> list[Table]:
    """One table for each series of prices or quantities."""
    if text.count("<") + text.count("=") > _MAX_TAGS:
        raise InputError(f"{name}: more than the limit of {_MAX_TAGS:,} XML tags.")
    try:
        root = fromstring(text.strip(), forbid_dtd=True)
        if root.find("{*}TimeSeries") is None:
            reason = root.findtext("{*}Reason/{*}text") or "it gives no reason"
            raise InputError(f"{name}: this ENTSO-E reply holds no data: {reason[:300]}")
        columns = _columns(root, name)
    except InputError:
        raise
    except (ParseError, ValueError, OverflowError) as error:
        raise InputError(f"{name}: this ENTSO-E reply is cut short or damaged ({error}).") from None
    tables = []
    for header, periods in columns.items():
        periods.sort(key=lambda period: period.start)
        steps = sorted({period.step for period in periods})
        # Hours and quarter-hours of the same day are two auctions, not one series.
        if any(a.step != b.step and a.start + a.step * len(a.values) > b.start for a, b in pairwise(periods)):
            tables += [
                _table(name, f"{header} {s // 60} min", [p for p in periods if p.step == s]) for s in steps
            ]
        else:
            tables.append(_table(name, header, periods))
    return tables


def _text(element: Element, *path: str) -> str:
    return (element.findtext("/".join("{*}" + tag for tag in path)) or "").strip()


def _columns(root: Element, name: str) -> dict[str, list[_Period]]:
    every = root.findall("{*}TimeSeries")
    if len(every) > _MAX_SERIES:
        raise InputError(f"{name}: more than the limit of {_MAX_SERIES:,} series.")
    telling = [tag for tag in _LABELS if len({_text(series, tag) for series in every} - {""}) > 1]
    columns, room = defaultdict(list), MAX_STEPS
    is_load, is_forecast = _text(root, "type") == "A65", _text(root, "process.processType") not in ("", "A16")
    for series in every:
        labels = [f"{_LABELS[tag]} {_text(series, tag)}" for tag in telling if _text(series, tag)]
        header = " ".join([_header(series, is_load, is_forecast), *labels])
        for element in series.findall("{*}Period"):
            period = _period(element, _text(series, "curveType") == "A03", room, name)
            columns[header].append(period)
            room -= len(period.values)
            check_size(name, 1, len(columns))
    if not columns:
        raise ValueError("it has no period")
    return columns


def _header(series: Element, is_load: bool, is_forecast: bool) -> str:
    if currency := _text(series, "currency_Unit.name"):
        if not re.fullmatch("[A-Za-z]{3}", currency):
            raise ValueError(f"'{currency[:40]}' is not a currency")
        return f"Price ({currency}/{_text(series, 'price_Measure_Unit.name') or 'MWh'})"
    unit = _text(series, "quantity_Measure_Unit.name").replace("MAW", "MW")
    kind = _text(series, "MktPSRType", "psrType")
    quantity = _PRODUCTION_TYPES.get(kind, kind) or ("Load" if is_load else "Quantity")
    used = " own use" if kind and _text(series, "outBiddingZone_Domain.mRID") else ""
    forecast = " forecast" if is_forecast else ""
    return f"{quantity}{used}{forecast} ({unit})"


def _period(element: Element, in_blocks: bool, room: int, name: str) -> _Period:
    """`in_blocks`: a position that is left out repeats the one before. Otherwise it is a gap."""
    start, end = (
        int(pd.Timestamp(_text(element, "timeInterval", tag)).timestamp()) for tag in ("start", "end")
    )
    resolution = re.fullmatch(r"PT([1-9]\d*)([MH])", _text(element, "resolution"))
    if not resolution:
        raise InputError(
            f"{name}: the resolution '{_text(element, 'resolution')}' is not in minutes or hours."
        )
    step = int(resolution[1]) * (60 if resolution[2] == "M" else 3600)
    if (end - start) // step > room:
        raise InputError(f"{name}: more than the limit of {MAX_STEPS:,} steps.")
    values = np.full((end - start) // step, np.nan)
    for point in element.findall("{*}Point"):
        position = int(_text(point, "position"))
        if not 1 <= position <= len(values) or not np.isnan(values[position - 1]):
            raise ValueError(f"position {position} is repeated, or outside its period")
        values[position - 1] = float(_text(point, "price.amount") or _text(point, "quantity"))
    return _Period(start, step, pd.Series(values).ffill().to_numpy() if in_blocks else values)


def _table(name: str, header: str, periods: list[_Period]) -> Table:
    step = int(np.gcd.reduce([period.step for period in periods]))
    if sum(len(period.values) * period.step // step for period in periods) > MAX_STEPS:
        raise InputError(f"{name}: more than the limit of {MAX_STEPS:,} steps.")
    values = [np.repeat(period.values, period.step // step) for period in periods]
    seconds = np.concatenate(
        [p.start + step * np.arange(len(v)) for p, v in zip(periods, values, strict=True)]
    )
    time = pd.to_datetime(seconds, unit="s", utc=True)
    lines = range(1, len(time) + 1)
    return Table(name, {header: np.concatenate(values)}, lines, time=time, publisher="ENTSO-E API reply")
