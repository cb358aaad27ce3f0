"""Write tables to an xlsx workbook, in which text stays text."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from diflexo.errors import InputError
from diflexo.files.outputs import write_file
from diflexo.report.sheets import sheets_of
from diflexo.report.sources import Source, open_source, read_as_whole

_MOST_ROWS, _MOST_COLUMNS = 1_048_575, 16_384


def export_xlsx(result: Source, path: str | os.PathLike[str]) -> None:
    """Write a result, or its folder, to one workbook: the answer, the assumptions, and then every table."""
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the name must end in .xlsx")
    stored = open_source(result)
    with read_as_whole(result):
        sheets = sheets_of(stored)
    write_workbook(sheets, Path(path))


def write_workbook(tables: Mapping[str, pd.DataFrame], path: Path) -> None:
    for name, table in tables.items():
        if len(table) > _MOST_ROWS or len(table.columns) > _MOST_COLUMNS:
            raise InputError(f"{path}: the table '{name}' is too large for a sheet; use its CSV file")
    with write_file(path) as temporary:
        book = Workbook(write_only=True)
        for name, table in tables.items():
            sheet = book.create_sheet(name)
            sheet.freeze_panes = "B2"
            formats = [_number_format(column) for _, column in table.items()]
            for position, (label, column) in enumerate(table.items(), 1):
                texts = [] if pd.api.types.is_numeric_dtype(column) else column[:100]
                width = max([len(str(label)) // 2 + 3, *(len(str(text)) for text in texts)])
                sheet.column_dimensions[get_column_letter(position)].width = min(max(width + 3, 14), 100)
            sheet.append([_heading(sheet, label) for label in table.columns])
            for row in table.itertuples(index=False, name=None):
                sheet.append([_cell(sheet, *pair) for pair in zip(row, formats, strict=True)])
        book.save(temporary)


def _number_format(column: pd.Series) -> str | None:
    """A cell keeps every digit, but shows a solver's trace such as 9.66e-13 as 0.00."""
    if column.dtype.kind != "f" or "certificate" in str(column.name).lower():
        return None
    return "#,##0.00" if not 1e-5 < column.abs().max() < 1 else "0.00000"


def _cell(sheet: Any, value: Any, number_format: str | None = None) -> Any:
    if isinstance(value, float) and number_format and value and math.isfinite(value):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = number_format
        return cell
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
    cell.alignment = Alignment(wrap_text=True, vertical="top")
    return cell
