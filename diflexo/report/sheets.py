"""The sheets of a result's workbook, with headings and names in plain words."""

import re
from collections.abc import Iterator
from importlib.metadata import version
from typing import Any

import pandas as pd
import xarray as xr

from diflexo.analysis.cases import Comparison
from diflexo.analysis.valuation import Valuation
from diflexo.report.content import Page
from diflexo.report.html import page_of
from diflexo.report.names import Names
from diflexo.report.scope import runs_of
from diflexo.report.sources import Stored, name_of
from diflexo.report.wording import term, unit_of, with_unit
from diflexo.results.studies.sweep import Sweep

# The tables of a comparison have a column for each case, so their unit goes beside its name.
_COMPARED = {
    "costs": "meur",
    "surplus": "meur",
    "zones": "meur",
    "capacity": "gw",
    "storage": "gwh",
    "output": "twh",
    "emissions": "mt",
}


def sheets_of(result: Stored) -> dict[str, pd.DataFrame]:
    page, datasets = page_of(result), _datasets(result)
    names, caveats = Names(*datasets), "; ".join(result.caveats)
    tables = result.tables()
    if isinstance(result, Valuation):
        totals = pd.Series(result.headlines(), name="value", dtype=float).rename_axis("quantity").to_frame()
        tables = {"totals": totals, **tables}
    keys = result.keys if isinstance(result, Sweep) else ()  # They stay as one would type them.
    sheets = {"about": _about(result, page), "assumptions": _assumptions(page)}
    for name, table in tables.items():
        # A sheet can be copied out alone, so each row carries the caveats, as in the CSV files.
        if caveats and "caveats" not in table:
            table = table.assign(caveats=caveats)
        if not isinstance(result, Comparison):
            table = table.rename(
                columns=lambda column: names.heading(str(column)) if column not in keys else column
            )
        elif name in _COMPARED:
            table = table.rename(
                columns=lambda c, end=_COMPARED[name]: c if c == "caveats" else f"{c} ({unit_of(f'_{end}')})"
            )
        sheets[name] = _with_row_labels(table.map(_plain) if name == "inputs" else table, names)
    return sheets


def _datasets(result: Stored) -> list[xr.Dataset]:
    if isinstance(result, Valuation | Comparison):
        return [run.data for run in runs_of(result)]
    return [result.data]


def _with_row_labels(table: pd.DataFrame, names: Names) -> pd.DataFrame:
    """Each row in words, and then by the key that scenarios and CSV files use."""
    if isinstance(table.index, pd.DatetimeIndex):  # A cell holds no time zone.
        return table.tz_convert(None).rename_axis("Time (UTC)").reset_index(allow_duplicates=True)
    in_words = {
        "technology": names,
        "party": names,
        "category": term,
        "quantity": with_unit,
        "price": names.heading,
    }
    keys, kind = table.index, str(table.index.name)
    table = table.rename_axis([term(name or "row") for name in keys.names]).reset_index(allow_duplicates=True)
    if kind in in_words:
        table.isetitem(0, keys.map(in_words[kind]))
        table.insert(len(table.columns), "Key", keys, allow_duplicates=True)
    return table


def _about(result: Stored, page: Page) -> pd.DataFrame:
    rows = {
        "name": [name_of(result)],
        "subject": [page.title],
        "setting": [page.setting] if page.setting else [],
        "not a real hourly year": result.caveats,
        "answer": page.answer,
        "warning": page.warnings,
        "limit of the model": page.limits,
        "source": page.source,
        "units": [
            "Each heading gives its unit. Cells hold more digits than they show. An empty one is undefined."
        ],
        "written by": [f"diflexo {version('diflexo')}"],
    }
    return pd.DataFrame(
        [(item, text) for item, texts in rows.items() for text in texts], columns=["Item", "Text"]
    )


def _assumptions(page: Page) -> pd.DataFrame:
    def rows() -> Iterator[tuple[Any, ...]]:
        for table in page.assumptions:
            for column, cells in table.cells.drop(columns="Unit", errors="ignore").items():
                for key, text in cells[cells != "–"].items():
                    yield (
                        table.title,
                        "" if column == "Value" else column,
                        key,
                        _typed(text),
                        unit_of(str(key)),
                    )

    return pd.DataFrame(list(rows()), columns=["Section", "Applies to", "Key", "Value", "Unit"], dtype=object)


def _typed(text: Any) -> Any:
    return float(text) if re.fullmatch(r"-?\d+(\.\d+)?", str(text)) else text


def _plain(value: Any) -> Any:
    return str(value) if isinstance(value, list) else value
