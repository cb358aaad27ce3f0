"""The columns of a source, each read onto a regular UTC axis in a known unit."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.files.names import quote, quote_all, words
from diflexo.series.columns.countries import countries_in, find_country
from diflexo.series.columns.unit_choice import choose_unit, in_euros, stated_units
from diflexo.series.columns.units import Unit, find_unit
from diflexo.series.formats.labels import split_by_label, stated_area
from diflexo.series.formats.recognise import adapt
from diflexo.series.formats.regelleistung import by_hour
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time import axis, repairs
from diflexo.series.time.clocks import check_assumed_clock, find_instants
from diflexo.series.time.columns import time_headers
from diflexo.series.time.stamps import HOUR


@dataclass(frozen=True)
class Column:
    header: str
    subject: str
    """The file and the header, as messages name them."""
    values: pd.Series
    """In EUR/MWh, MW or fractions if `unit` is one of those kinds, and as written otherwise. NaN in gaps."""
    unit: Unit | None
    clock: str
    clock_assumed: bool
    """Neither the file nor the user named the clock."""
    blank_ends: list[str]
    """The rows with no value before the first and after the last that have one."""

    def written_in(self, unit: str) -> str:
        """The file's unit, if it was converted to `unit`."""
        return f" in {self.unit.name}" if self.unit and self.unit.name not in (unit, "") else ""

    def described(self, values: pd.Series, unit: str, use: str = "") -> str:
        """What the user is told was read."""
        return (
            f"Read {self.subject}{self.written_in(unit)}{use}, stamped in {self.clock}: "
            f"{axis.describe_period(values)}, {axis.describe_mean(values, unit)}."
        )


class Contents:
    def __init__(self, name: str, tables: list[Table], reading: Reading) -> None:
        self.name, self.reading = name, reading
        adapted = [each for table in tables for each in by_hour(adapt(table), reading)]
        self.tables = [part for table in adapted for part in split_by_label(table)]
        self._instants = cache(lambda table: find_instants(table, reading))
        self._holders: dict[str, list[Table]] = {}
        for table in self.tables:
            timing = time_headers(table, reading.time_column)
            for header in table.columns:
                if header not in timing and table.holds_numbers(header) and not table.identifies_rows(header):
                    self._holders.setdefault(header, []).append(table)
        if not self._holders:
            raise InputError(f"{name}: no column of numbers beside the dates.")
        self.headers = list(self._holders)
        areas = {stated_area(table) for table in self.tables}
        self.area = areas.pop() if len(areas) == 1 else None
        self.synthetic = any("synthetic" in words(table.title) for table in self.tables)
        self.usual_currency = self.tables[0].usual_currency
        self._introduce(self.tables[0])
        held, whole = sum(len(table.lines) for table in tables), max(table.rows_in_all for table in tables)
        if held < whole:
            reading.warn(
                f"{name} holds only {held:,} of the {whole:,} records that the service counted: the rest is "
                "missing. Export them all, or put every page in one zip file."
            )

    @property
    def regional(self) -> bool:
        return self.tables[0].publisher == "RTE éCO2mix" and not find_country(self.area or "")

    def _introduce(self, table: Table) -> None:
        facts = [
            table.publisher,
            self.area and f"area {self.area}",
            table.licence and f"licence {table.licence}",
        ]
        if any(facts):
            self.reading.tell(f"{self.name}: {', '.join(filter(None, facts))}.")
        if self.regional:
            self.reading.warn(f"{self.name}: these are regional data, not those of France as a whole.")
        if self.synthetic:
            self.reading.warn(f"{self.name} says that it is synthetic.")
        if axis.FILLED in table.title:
            self.reading.warn(f"{self.name} says that its gaps were {axis.FILLED}.")

    def area_of(self, header: str) -> str | None:
        return stated_area(self._holders[header][0])

    def are_copies(self, headers: list[str]) -> bool:
        """Whether these columns hold the same cells in the same unit, so that any will do."""
        first = self._holders[headers[0]]
        return all(
            self._holders[header] == first
            and find_unit(header) == find_unit(headers[0])
            and all(table.texts(header) == table.texts(headers[0]) for table in first)
            for header in headers[1:]
        )

    def read(
        self, header: str, kinds: tuple[str, ...] = (), unit: str | None = None, unit_option: str = "unit"
    ) -> Column:
        """A column, joined over the tables that have it.

        `kinds` are those of the units that the caller can use. `unit` is the user's, set by `unit_option`.
        """
        tables, subject = self._holders[header], f"{self.name}, {quote(header)}"
        numbers = [table.numbers(header, self.reading) for table in tables]
        stated = stated_units(header, set().union(*(units for _, units in numbers)), tables, kinds)
        found = choose_unit(stated, unit, kinds, subject, unit_option, self.reading)
        clock_assumed = any(self._instants(table).assumed for table in tables)
        currency = found.currency if found else ""
        if "price" in kinds:
            found = in_euros(found, subject, self.reading)
        if clock_assumed and kinds:
            areas = {*countries_in(header), *filter(None, map(stated_area, tables))}
            check_assumed_clock(areas, currency, subject, self.reading)
        values = np.concatenate([values for values, _ in numbers]) * (found.factor if found else 1)
        seconds = np.concatenate([self._instants(table).seconds for table in tables])
        clock = " and ".join(dict.fromkeys(self._instants(table).clock for table in tables))
        firsts = np.cumsum([0, *(len(table.lines) for table in tables)])

        def place(row: int) -> str:
            index = np.searchsorted(firsts, row, side="right") - 1
            return tables[index].place(row - firsts[index])

        self._drop_skipped_hour(seconds, values, place, tables[0].full_days, clock)
        if np.isnan(values).all():
            raise InputError(f"{subject} holds no values.")
        hint = "Keep one of the two" + (
            f", or pick one table: {self.reading.option('sheet', 'NAME')}." if tables[1:] else "."
        )
        rows = axis.merge_overlaps(seconds, values, place, hint)
        stamped = np.unique(seconds[~np.isnan(seconds)])
        blank_step = np.diff(stamped).min() if len(stamped) > 1 else HOUR
        lengths = axis.row_lengths(seconds[rows], blank_step, lambda row: place(rows[row]))
        per_hour = HOUR / lengths if found and found.kind == "energy" else 1
        series = axis.spread(seconds[rows], lengths, values[rows] * per_hour, subject)
        if tables[0].full_days:
            series = repairs.bridge_doubled_hour(series, tables[0].timezone, self.name, self.reading)
        if tables[0].instantaneous:
            series = repairs.hourly_means(series, seconds[rows], stamped[0], self.name, self.reading)
        if not series.count():
            raise InputError(f"{subject} holds less than one whole hour.")
        series = series.loc[series.first_valid_index() : series.last_valid_index()]
        blank_ends = axis.blank_ends(series, stamped[0], stamped[-1])
        return Column(header, subject, series, found, clock, clock_assumed, blank_ends)

    def _drop_skipped_hour(
        self, seconds: np.ndarray, values: np.ndarray, place: axis.Place, padded: bool, clock: str
    ) -> None:
        for row in np.flatnonzero(np.isnan(seconds) & ~np.isnan(values))[: 0 if padded else 1]:
            cause = f"{place(row)}: this time does not exist in {clock}, where clocks go forward"
            if self.reading.fill_gaps_hours < 1:
                raise InputError(
                    f"{cause}. If the stamps keep another clock, name it: "
                    f"{self.reading.option('timezone', 'UTC')}. "
                    f"If the file pads every day to 24 hours, {self.reading.option('fill_gaps_hours', 1)} "
                    "drops this hour and bridges the one that autumn adds."
                )
            self.reading.warn(f"{cause}. Its rows are dropped.")
        values[np.isnan(seconds)] = np.nan

    def tell_blank_ends(self, columns: Iterable[Column]) -> None:
        headers: dict[str, list[str]] = {}
        for column in columns:
            for gap in column.blank_ends:
                headers.setdefault(gap, []).append(column.header)
        for gap, names in headers.items():
            self.reading.warn(f"{self.name}: {gap} is left out of {quote_all(names, 4)}.")
