"""The one path from a file's bytes to rows of text, for delimited text and workbooks alike."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass

from diflexo.errors import InputError
from diflexo.files.archives import Member
from diflexo.files.text import decode_text
from diflexo.files.workbook import is_workbook, read_workbook

MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 25_000_000

_DELIMITERS = "\t;,|"
_QUOTED = re.compile(r'"[^"]*"')
_COMMA_IN_NUMBER = re.compile(r"(?<=\d),(?=\d)")
_WEB_PAGE = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|table)", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-ZÉ/0]+[!?])")
_OTHER_FORMATS = {b"PAR1": "Parquet", b"%PDF": "PDF"}


@dataclass(frozen=True)
class Sheet:
    """The rows of a table that hold anything, as text."""

    name: str
    rows: list[list[str]]
    lines: list[int]
    """The number that an editor shows beside each row."""
    delimiter: str | None = None
    """None for a workbook."""

    def place(self, row: int) -> str:
        return f"{self.name}, {'line' if self.delimiter else 'row'} {self.lines[row]}"


def check_size(name: str, rows: int, columns: int) -> None:
    """Refuse a table before it is built, if it would pass a limit."""
    sizes = (
        (columns, MAX_COLUMNS, "columns"),
        (rows, MAX_ROWS, "rows"),
        (rows * columns, MAX_CELLS, "cells"),
    )
    for size, limit, what in sizes:
        if size > limit:
            raise InputError(f"{name}: more than the limit of {limit:,} {what}.")


def is_comment(cell: str) -> bool:
    """Whether the first cell of a row opens a comment. A spreadsheet's `#REF!` is a fault to report."""
    return cell.lstrip().startswith(("#", "```")) and not _SPREADSHEET_ERROR.fullmatch(cell.strip())


def read_sheets(file: Member) -> list[Sheet]:
    """The sheets of a workbook, or the single sheet of a text file."""
    for signature, kind in _OTHER_FORMATS.items():
        if file.content.startswith(signature):
            raise InputError(f"{file.name}: this is {kind}, which is not read. Save it as xlsx or CSV.")
    if is_workbook(file.content):
        sheets = [Sheet(*parts) for parts in read_workbook(file, MAX_COLUMNS)]
    elif file.content.count(b"\n") > 2 * MAX_ROWS:  # Decoding so much would only delay the refusal.
        raise InputError(f"{file.name}: more than the limit of {MAX_ROWS:,} lines.")
    else:
        sheets = [_split(decode_text(file.content, file.name), file.name)]
    if not any(sheet.rows for sheet in sheets):
        raise InputError(f"{file.name}: the file is empty.")
    sheets = [_split_again(sheet) for sheet in sheets if sheet.rows]
    for sheet in sheets:
        check_size(sheet.name, len(sheet.rows), max(map(len, sheet.rows), default=0))
    return sheets


def _split_again(sheet: Sheet) -> Sheet:
    """A spreadsheet that expects another delimiter leaves each whole line in its first column."""
    if any(len(row) > 1 for row in sheet.rows) or not set(_DELIMITERS) & set(sheet.rows[0][0]):
        return sheet
    again = _split("\n".join(row[0].replace("\n", " ") for row in sheet.rows), sheet.name)
    return Sheet(sheet.name, again.rows, [sheet.lines[line - 1] for line in again.lines], again.delimiter)


def _find_delimiter(text: str) -> str:
    lines = [line for line in _QUOTED.sub("", text[:500_000]).split("\n", 400)[:400] if line.strip()]
    lines = [line for line in lines if not line.startswith(("#", "```"))]

    def lines_that_agree(delimiter: str, sample: list[str]) -> int:
        counts = Counter(line.count(delimiter) for line in sample if delimiter in line)
        return max(counts.values(), default=0)

    common = [each for each in _DELIMITERS if 2 * sum(each in line for line in lines) >= len(lines)]
    if not common:
        return " " if 2 * lines_that_agree(" ", lines) > len(lines) else ","
    # Beside another delimiter, a comma between digits is part of a number.
    without_numbers = [_COMMA_IN_NUMBER.sub("", line) for line in lines]
    return max(common, key=lambda each: lines_that_agree(each, without_numbers))


def _split(text: str, name: str) -> Sheet:
    if _WEB_PAGE.match(text):
        raise InputError(f"{name}: this is a web page, not a table. Download the data again, as CSV or xlsx.")
    if re.match(r"\s*<[?\w]", text):
        raise InputError(f"{name}: this XML is no reply of ENTSO-E, and is not read. Save it as CSV or xlsx.")
    stated = re.match(r'"?sep=([^\w\n"])"?[,;\t]*\n', text)
    delimiter = stated[1] if stated else _find_delimiter(text)
    if text.count("\n") > MAX_ROWS or text.count(delimiter) > MAX_CELLS:
        raise InputError(f"{name}: more than the limit of {MAX_ROWS:,} lines or {MAX_CELLS:,} cells.")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, lines, line = [], [], 1
    try:
        for row in reader:
            if len(row) > MAX_COLUMNS:
                raise InputError(f"{name}, line {line}: more than the limit of {MAX_COLUMNS:,} columns.")
            if reader.line_num > line and _swallows_rows(row, delimiter):
                raise InputError(f"{name}, line {line}: a quotation mark opens here and is not closed.")
            if row and (row[0].strip() or any(map(str.strip, row))) and not (stated and line == 1):
                rows.append(row)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{name}, line {line}: not a table, or a quotation is not closed ({error})."
        ) from None
    return Sheet(name, rows, lines, delimiter)


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """Whether a quoted cell of several lines holds what were meant as further rows."""
    later_lines = [line for cell in row for line in cell.split("\n")[1:]]
    return any(line.count(delimiter) >= max(len(row) - 1, 1) for line in later_lines)
