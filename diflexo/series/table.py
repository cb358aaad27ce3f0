"""A decoded table: what every format becomes before its time axis is built."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.files.names import fold, quote
from diflexo.files.numbers import AmbiguousNumberError, NumberStyle, is_missing, is_number, read_plain
from diflexo.series.reading import Reading

Cells = Sequence[str] | np.ndarray
"""Text as it was written, or floats from a format that has them."""

_SAMPLE = 2000
_ROW_NUMBERS = {"column 1", "unnamed 0", "index", "id", "row", "n", "no", ""}


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: dict[str, Cells]
    lines: Sequence[int]
    """The number by which messages call each row."""
    delimiter: str | None = None
    title: str = ""
    """The text around the table, which may state a unit, a clock or an origin."""
    time: pd.DatetimeIndex | None = None
    """The stamps, from a format that does not write them as text."""
    timezone: str | None = None
    """The clock that the format implies, unless the user names another."""
    date_order: str | None = None
    """The order that the format implies, where the dates leave it open."""
    publisher: str | None = None
    licence: str | None = None
    area: str | None = None
    """The country or region that the table says it covers."""
    stamps: str | None = None
    """Is "end" if the format stamps each step at its end, and "start" if it is known not to."""
    usual_currency: str | None = None
    """The currency of its publisher's prices, which the table does not state."""
    rows_in_all: int = 0
    """How many rows the whole has, if the table is one page of a service's reply."""
    full_days: bool = False
    """Every day has 24 hours: the one that spring skips is padding, and the doubled one is written once."""
    instantaneous: bool = False
    """Values are readings at their stamp, not means over the step that follows it."""

    def place(self, row: int) -> str:
        return f"{self.name}, {'line' if self.delimiter else 'row'} {self.lines[row]}"

    def take(self, rows: np.ndarray) -> "Table":
        """The table cut down to some of its rows."""
        picks = rows.tolist()
        columns: dict[str, Cells] = {
            header: cells[rows] if isinstance(cells, np.ndarray) else [cells[row] for row in picks]
            for header, cells in self.columns.items()
        }
        time = None if self.time is None else self.time[rows]
        return replace(self, columns=columns, lines=[self.lines[row] for row in picks], time=time)

    def sample(self, header: str, size: int = 30) -> list[str]:
        """The first cells of a column that hold anything, as text."""
        cells = self.columns[header]
        if isinstance(cells, np.ndarray):
            return [f"{value:.15g}" for value in cells[~np.isnan(cells)][:size]]
        return list(islice((cell.strip() for cell in filter(None, cells) if not is_missing(cell)), size))

    def texts(self, header: str) -> Sequence[str]:
        cells = self.columns[header]
        return [f"{value:.15g}" for value in cells] if isinstance(cells, np.ndarray) else cells

    def holds_numbers(self, header: str) -> bool:
        sample = self.sample(header)
        return 2 * sum(map(is_number, sample)) >= len(sample) > 0

    def identifies_rows(self, header: str) -> bool:
        """Whether a column is a row number or a code, and no quantity."""
        if fold(header).endswith((" id", "geoid", "ptid", " code")) or fold(header).startswith("code "):
            return True
        if fold(header) not in _ROW_NUMBERS:
            return False
        sample = self.sample(header)
        return (
            len(self.columns) > 2
            and all(cell.isdecimal() for cell in sample)
            and (set(np.abs(np.diff([int(cell) for cell in sample]))) <= {0, 1})
        )

    def numbers(self, header: str, reading: Reading) -> tuple[np.ndarray, set[str]]:
        """The values of a column, NaN where they are missing, and the units written in its cells."""
        cells = self.columns[header]
        if isinstance(cells, np.ndarray):
            if (infinite := np.flatnonzero(np.isinf(cells))).size:
                raise InputError(f"{self.place(infinite[0])}: {quote(header)} is infinite.")
            return cells, set()
        texts = [text for text in dict.fromkeys(cells) if not is_missing(text)]
        values, units = read_plain(texts), set()
        if values is None:
            style, values = self._style(header, texts, reading), []
            for text in texts:
                try:
                    value, unit = style.read(text)
                except ValueError as error:
                    cause = f"{self.place(cells.index(text))}: in {quote(header)}, {error}"
                    if isinstance(error, AmbiguousNumberError):
                        raise reading.ask(cause, "decimal", ["point", "comma"]) from None
                    raise InputError(f"{cause}.") from None
                values.append(value)
                units.add(unit)
        known = dict(zip(texts, values, strict=True))
        return np.array([known.get(cell, np.nan) for cell in cells]), units - {""}

    def _style(self, header: str, texts: list[str], reading: Reading) -> NumberStyle:
        if reading.decimal:
            return NumberStyle("." if reading.decimal == "point" else ",")
        beside = (self.sample(other, _SAMPLE) for other in islice(self.columns, 50) if other != header)
        return NumberStyle.of(texts, self.delimiter, beside)


def distinct_headers(headers: Sequence[str]) -> list[str]:
    """Headers on one line each. Those that are blank or repeated get their column's number."""
    names = [" ".join(header.split()) for header in headers]
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else f"{name} column {number}".strip()
        for number, name in enumerate(names, start=1)
    ]
