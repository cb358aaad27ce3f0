"""Columns of text, which name the area, the unit or the clock of the numbers beside them."""

from collections.abc import Set
from dataclasses import replace

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.files.names import fold, word_set
from diflexo.files.numbers import is_missing
from diflexo.files.sheets import MAX_COLUMNS
from diflexo.series.table import Table
from diflexo.series.time.columns import time_headers

_MAX_LABELS = 500
_AREAS = {"area", "country", "pays", "zone", "region", "perimetre", "libelle region"}
_AREAS |= {"bidding zone", "price area", "delivery area"}
_UNITS = word_set("unit units unite einheit unidad")
_CURRENCIES = word_set("currency devise monnaie wahrung moneda valuta")
_CLOCKS = {"tz", "timezone", "time zone", "fuseau", "fuseau horaire", "zeitzone"}


def split_by_label(table: Table) -> list[Table]:
    """One table for each label, where rows of several countries or products share their stamps."""
    timing = time_headers(table)
    labels = {
        header: cells
        for header, cells in table.columns.items()
        if header not in timing and not table.holds_numbers(header) and 1 < len(set(cells)) <= _MAX_LABELS
    }
    if not labels or not (timing or table.time is not None):
        return [table]
    stamps = [table.columns[header] for header in timing] + ([] if table.time is None else [table.time.asi8])
    rows = pd.DataFrame(dict(enumerate(stamps)))
    telling, repeats = [], rows.duplicated().sum()
    for header, cells in labels.items():
        left = rows.assign(label=cells).duplicated().sum() if repeats else 0
        # A flag on the doubled autumn hour also tells rows apart, but very few of them.
        if repeats - left > len(rows) / 20 and "dst" not in fold(header):
            rows[header], repeats = cells, left
            telling.append(header)
    if not telling:
        return [table]
    tables, groups = [], rows.groupby(telling, sort=False).indices.values()
    if len(groups) * (len(table.columns) - len(timing) - len(labels)) > 10 * MAX_COLUMNS:
        raise InputError(f"{table.name}: its labels make more than the limit of {10 * MAX_COLUMNS:,} series.")
    for picks in groups:
        part = table.take(np.asarray(picks))
        label = " ".join(str(part.columns[header][0]).strip() for header in telling)
        names = {h: f"{h} {label}" if h not in timing and part.holds_numbers(h) else h for h in part.columns}
        tables.append(replace(part, columns={names[header]: cells for header, cells in part.columns.items()}))
    return tables


def _values(table: Table, names: Set[str]) -> list[str]:
    headers = [
        header for header in table.columns if fold(header) in names and not table.holds_numbers(header)
    ]
    return sorted({text.strip() for h in headers for text in set(table.texts(h)) if not is_missing(text)})


def stated_area(table: Table) -> str | None:
    areas = _values(table, _AREAS)
    return areas[0] if len(areas) == 1 else table.area


def unit_labels(table: Table) -> list[str]:
    return _values(table, _UNITS)


def currency_labels(table: Table) -> list[str]:
    return _values(table, _CURRENCIES)


def clock_labels(table: Table) -> list[str]:
    return _values(table, _CLOCKS)
