"""The cells of an Excel workbook, xlsx or the older xls, as text that has only one reading."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import Any

from diflexo.errors import InputError
from diflexo.files.archives import Member, is_zip

MAX_WORKBOOK_CELLS = 3_000_000
XLS = b"\xd0\xcf\x11\xe0"
# openpyxl holds a whole row, or a whole part such as the styles, before it hands over a cell.
_MAX_TAGS_AT_ONCE = 500_000
_ROW_OR_TEXT = re.compile(rb"<(?:\w{1,20}:)?(?:row|si)[ >]")
Rows = Iterable[list[str]]


def is_workbook(content: bytes) -> bool:
    return is_zip(content) or content.startswith(XLS)


def read_workbook(file: Member, max_columns: int) -> list[tuple[str, list[list[str]], list[int]]]:
    """The name, the rows that hold anything, and their numbers, for each visible sheet."""
    sheets, cells = [], 0
    try:
        # openpyxl warns of styles and extensions that it drops, none of which matters here.
        with warnings.catch_warnings(action="ignore"):
            for title, all_rows in _xlsx_sheets(file) if is_zip(file.content) else _xls_sheets(file):
                name, rows, numbers = f"{file.name}/{title}", [], []
                for number, texts in enumerate(all_rows, start=1):
                    cells += len(texts) or 1
                    if cells > MAX_WORKBOOK_CELLS:
                        raise _too_large(file)
                    if any(texts[max_columns:]):
                        raise InputError(
                            f"{name}, row {number}: more than the limit of {max_columns:,} columns."
                        )
                    if any(map(str.strip, texts)):
                        rows.append(texts[:max_columns])
                        numbers.append(number)
                sheets.append((name, rows, numbers))
    except InputError:
        raise
    # A damaged workbook can raise almost anything from the zip, XML and cell parsers.
    except Exception as error:
        raise InputError(
            f"{file.name}: not a readable Excel workbook ({error}). Save it as xlsx or CSV."
        ) from None
    return sheets


def _too_large(file: Member) -> InputError:
    return InputError(f"{file.name}: more than the limit of {MAX_WORKBOOK_CELLS:,} cells. Save it as CSV.")


def _check_xml_size(file: Member) -> None:
    """Count tags, which is a hundred times quicker than to parse them."""
    cells = tags = 0
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        for entry in archive.infolist():
            if entry.filename == "xl/calcChain.xml":  # It lists every formula, and is never parsed.
                continue
            with archive.open(entry) as stream:
                xml = stream.read(entry.file_size + 1)
            cells += sum(map(xml.count, (b"<c ", b"<c>", b"<c/", b":c ", b":c/")))
            tags += xml.count(b"<")
            rows = xml.count(b"<row") + xml.count(b":row")
            if max(cells, rows) > MAX_WORKBOOK_CELLS or tags > 6 * MAX_WORKBOOK_CELLS:
                raise _too_large(file)
            starts = [0, *(match.start() for match in _ROW_OR_TEXT.finditer(xml)), len(xml)]
            long = [(start, end) for start, end in pairwise(starts) if end - start > _MAX_TAGS_AT_ONCE]
            if any(xml.count(b"<", *span) + xml.count(b"=", *span) // 4 > _MAX_TAGS_AT_ONCE for span in long):
                raise InputError(
                    f"{file.name}: a row or a part passes the limit of {_MAX_TAGS_AT_ONCE:,} XML tags."
                )


def _xlsx_sheets(file: Member) -> Iterator[tuple[str, Rows]]:
    from openpyxl import load_workbook

    def texts(row: tuple[Any, ...]) -> list[str]:
        return ["" if cell.value is None else _text(cell.value, cell.number_format) for cell in row]

    _check_xml_size(file)
    for sheet in load_workbook(io.BytesIO(file.content), read_only=True, data_only=True).worksheets:
        if sheet.sheet_state == "visible":
            # Some writers state a wrong size, and openpyxl would stop there.
            sheet.reset_dimensions()
            yield sheet.title, map(texts, sheet.iter_rows())


def _xls_sheets(file: Member) -> Iterator[tuple[str, Rows]]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=file.content,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )

    def content(cell: Any) -> tuple[Any, str]:
        if cell.ctype == xlrd.XL_CELL_DATE:
            is_time = 0 <= cell.value < 2
            return timedelta(cell.value) if is_time else xlrd.xldate_as_datetime(
                cell.value, book.datemode
            ), ""
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
            return int(cell.value) if cell.value.is_integer() else cell.value, style
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value], ""
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, ""

    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        if not sheet.visibility:
            yield sheet.name, ([_text(*content(cell)) for cell in row] for row in sheet.get_rows())
        book.unload_sheet(index)


def _text(value: Any, number_format: str) -> str:
    if isinstance(value, str | bool):
        return str(value)
    if isinstance(value, int | float):
        if "%" in number_format and '"' not in number_format:
            return f"{_unmistakable(f'{100 * value:.15g}')}%"
        return _unmistakable(repr(value))
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    elif isinstance(value, datetime) and value.year <= 1900:
        # Excel keeps 24:00 as the first midnight of its calendar.
        value -= datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return value.isoformat()


def _unmistakable(digits: str) -> str:
    """A fourth decimal keeps 1.234 from being taken for a thousand."""
    return f"{digits}0" if digits[-4:-3] == "." else digits
