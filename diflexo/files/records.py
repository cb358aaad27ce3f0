"""Small tables read row by row, such as technology data."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from diflexo.errors import InputError
from diflexo.files.archives import Member, unpack
from diflexo.files.names import fold, quote, quote_all
from diflexo.files.numbers import AmbiguousNumberError, NumberStyle
from diflexo.files.sheets import Sheet, is_comment, read_sheets
from diflexo.files.text import read_bytes

# The XML of a workbook is many times larger than the same table as text.
_UNPACKED_PER_BYTE = 10
_MAX_TITLE_ROWS = 100


@dataclass(frozen=True)
class TableRow:
    """One row of a table."""

    place: str
    _cells: Mapping[str, str]
    _style: Callable[[str], NumberStyle]

    def text(self, column: str) -> str:
        return self._cells.get(column, "")

    def quantity(self, column: str) -> tuple[float, str]:
        """The number in a cell, with the decimal mark that its column shows, and any unit beside it."""
        try:
            return self._style(column).read(self.text(column))
        except AmbiguousNumberError as error:
            raise InputError(
                f"{self.place}: {error}. Write a fourth decimal, or no thousands separator."
            ) from None
        except ValueError as error:
            raise InputError(f"{self.place}: {error}.") from None

    def number(self, column: str) -> float:
        value, unit = self.quantity(column)
        if unit.upper() not in ("", "€", "EUR"):
            raise InputError(
                f"{self.place}: write {quote(self.text(column))} as a plain number, without {unit}."
            )
        return value


def read_records(
    path: Path, columns: Mapping[str, Sequence[str]], max_bytes: int, optional: Sequence[str] = ()
) -> list[TableRow]:
    """The rows of a table. `columns` maps each column to its other spellings. `optional` ones may be absent.

    Of a workbook or an archive, every sheet that has these columns is read.
    """
    members = unpack(Member(path.name, read_bytes(path, max_bytes)), _UNPACKED_PER_BYTE * max_bytes)
    sheets = [sheet for member in members for sheet in read_sheets(member)]
    spellings = {fold(name): column for column, others in columns.items() for name in (column, *others)}

    def columns_named(row: list[str]) -> int:
        return len({spellings.get(fold(cell)) for cell in row} - {None})

    required = [column for column in columns if column not in optional]
    records, nearest = [], []
    for sheet in sheets:
        top = sheet.rows[:_MAX_TITLE_ROWS]
        header = top.index(max(top, key=columns_named))
        names = [spellings.get(fold(cell)) for cell in top[header]]
        if lacking := [column for column in required if column not in names]:
            message = f"{sheet.place(header)}: the header has no column {quote_all(lacking)}"
            nearest.append((len(lacking), f"{message}. It must name {', '.join(required)}."))
        else:
            records += _records(sheet, header, names)
    # A sheet of notes is passed over, but one that is nearly a table was meant to be read.
    if nearest and (len(nearest) == len(sheets) or 2 * min(nearest)[0] <= len(required)):
        raise InputError(min(nearest)[1])
    if not records:
        raise InputError(f"{path.name}: no rows below the header.")
    return records


def _clean(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).replace("\u200b", "").strip()


def _records(sheet: Sheet, header: int, names: list[str | None]) -> list[TableRow]:
    for name in set(filter(None, names)):
        if names.count(name) > 1:
            raise InputError(f"{sheet.place(header)}: the column '{name}' appears twice.")
    rows = {}
    for index, raw in enumerate(sheet.rows[header + 1 :], start=header + 1):
        row = [_clean(cell) for cell in raw]
        first = next(filter(None, row), "#")
        # Comments, the fence or the rule of a Markdown table, and the header of a joined file.
        if is_comment(first) or first.startswith(("---", ":--")) or raw == sheet.rows[header]:
            continue
        if fold(first) in ("total", "totals"):
            continue
        if first.startswith("#"):
            raise InputError(f"{sheet.place(index)}: {quote(first)} is a spreadsheet's error, not a value.")
        if sheet.delimiter and any(row[len(names) :]):
            raise InputError(
                f"{sheet.place(index)}: more cells than the header has. "
                f"Put quotation marks around a cell that holds {sheet.delimiter!r}."
            )
        row += [""] * len(names)
        rows[sheet.place(index)] = {name: cell for name, cell in zip(names, row, strict=False) if name}

    @cache
    def style(column: str) -> NumberStyle:
        return NumberStyle.of([cells[column] for cells in rows.values()], sheet.delimiter)

    return [TableRow(place, cells, style) for place, cells in rows.items()]
