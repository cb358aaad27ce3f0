"""Write tables to an xlsx workbook, in which text stays text."""

import math
import os
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from diflexo.analysis.valuation import Valuation
from diflexo.errors import InputError
from diflexo.files.outputs import write_file
from diflexo.report.html import page_of
from diflexo.report.sources import Source, Stored, name_of, open_source, read_as_whole

_MOST_ROWS, _MOST_COLUMNS = 1_048_575, 16_384


def export_xlsx(result: Source, path: str | os.PathLike[str]) -> None:
    """Write every table of a result, or of its folder, to one workbook. The first sheet sums them up."""
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the name must end in .xlsx")
    stored = open_source(result)
    with read_as_whole(result):
        tables, caveats = {"about": _about(stored), **_tables(stored)}, "; ".join(stored.caveats)
    for name, table in tables.items():
        # A sheet can be copied out alone, so each row carries the caveats, as in the CSV files.
        if caveats and name != "about" and "caveats" not in table:
            table = table.assign(caveats=caveats)
        if isinstance(table.index, pd.DatetimeIndex):  # A cell holds no time zone.
            table = table.tz_convert(None).rename_axis("time_utc")
        tables[name] = table.reset_index(allow_duplicates=True)
    write_workbook(tables, Path(path))


def write_workbook(tables: Mapping[str, pd.DataFrame], path: Path) -> None:
    for name, table in tables.items():
        if len(table) > _MOST_ROWS or len(table.columns) > _MOST_COLUMNS:
            raise InputError(f"{path}: the table '{name}' is too large for a sheet; use its CSV file")
    with write_file(path) as temporary:
        book = Workbook(write_only=True)
        for name, table in tables.items():
            sheet = book.create_sheet(name)
            sheet.freeze_panes = "B2"
            for position, (label, column) in enumerate(table.items(), 1):
                texts = [] if pd.api.types.is_numeric_dtype(column) else column[:100]
                width = max(len(str(text)) for text in (label, *texts))
                sheet.column_dimensions[get_column_letter(position)].width = min(max(width + 3, 12), 100)
            sheet.append([_heading(sheet, label) for label in table.columns])
            for row in table.itertuples(index=False, name=None):
                sheet.append([_cell(sheet, value) for value in row])
        book.save(temporary)


def _tables(result: Stored) -> dict[str, pd.DataFrame]:
    if not isinstance(result, Valuation):
        return result.tables()
    totals = pd.Series(result.headlines(), name="value", dtype=float).rename_axis("quantity").to_frame()
    return {"totals": totals, **result.tables()}


def _about(result: Stored) -> pd.DataFrame:
    page = page_of(result)
    rows = {
        "name": [name_of(result)],
        "subject": [page.title],
        "not a real hourly year": result.caveats,
        "answer": page.answer,
        "warning": page.warnings,
        "source": page.source,
        "units": ["A column's name ends in its unit. An empty cell is undefined."],
        "written by": [f"diflexo {version('diflexo')}"],
    }
    lines = [(item, text) for item, texts in rows.items() for text in texts]
    return pd.DataFrame(lines, columns=["item", "text"]).set_index("item")


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None if math.isnan(value) else str(value)
    if not isinstance(value, str) or not value:
        return None if value == "" else value
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
    if cell.data_type != "s":  # It was taken for a formula, or for an error such as #N/A.
        cell.data_type, cell.quotePrefix = "s", True
    return cell


def _heading(sheet: Any, label: Any) -> Any:
    cell = _cell(sheet, label) if isinstance(label, str) else WriteOnlyCell(sheet, label)
    cell.font = Font(name="Calibri", size=11, bold=True)
    return cell
