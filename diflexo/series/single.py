"""One series: the prices of a market, or the metered output of a plant."""

from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from diflexo.errors import InputError
from diflexo.files.names import words
from diflexo.series.columns.choice import find_named, only, require_kind
from diflexo.series.columns.countries import find_country
from diflexo.series.columns.units import find_unit
from diflexo.series.contents import Column, Contents
from diflexo.series.reading import Reading, ReadOptions
from diflexo.series.sources import IN_MEMORY, Source, open_source
from diflexo.series.time import axis
from diflexo.series.time.stamps import HOUR

_PRICE_WORDS = {
    "price",
    "prices",
    "prix",
    "preis",
    "precio",
    "prezzo",
    "prijs",
    "spot",
    "auction",
    "lmp",
    "lbmp",
}
_PRICE_WORDS |= {"tarif", "tariff", "marketprice", "spotprice"}
_POWER = ("power", "energy")
# What loggers and databases write for a missing value. A store would make a fortune from one.
_PLACEHOLDERS = (999, 9999, 99999, 999999)


@dataclass(frozen=True)
class TimeSeries:
    """Values on a regular UTC axis, each stamped at the start of its step."""

    values: pd.Series
    source: str
    column: str
    unit: str
    timezone: str
    """The local clock, which defines days and months."""
    notes: tuple[str, ...]
    """What was read, assumed and filled."""
    synthetic: bool = False

    @property
    def step_hours(self) -> float:
        return axis.step_seconds(self.values) / HOUR


def read_prices(source: Source, **options: Unpack[ReadOptions]) -> TimeSeries:
    """Prices in EUR/MWh from a file, from `energy-charts:ZONE:YEAR`, or from a pandas or xarray object."""
    return prices_in(open_source(source, Reading.of(options)))


def read_output(source: Source, *, keep_gaps: bool = False, **options: Unpack[ReadOptions]) -> TimeSeries:
    """Power in MW, signed as in the source. With `keep_gaps`, a gap that is not filled is NaN."""
    return output_in(open_source(source, Reading.of(options)), keep_gaps)


def _kind(header: str) -> str | None:
    unit = find_unit(header)
    return unit.kind if unit else None


def price_headers(contents: Contents) -> list[str]:
    named = [header for header in contents.headers if _PRICE_WORDS & set(words(header))]
    return [h for h in contents.headers if _kind(h) == "price" or (h in named and not _kind(h))] or [
        header for header in named if _kind(header) == "other"
    ]


def prices_in(contents: Contents) -> TimeSeries:
    reading = contents.reading
    header = _choose(contents, price_headers(contents), "price")
    column = contents.read(header, ("price",), reading.unit)
    in_euros = reading.option("unit", "EUR/MWh")
    require_kind(
        column, ("price",), "price in euros", f"Convert it, or take its numbers as they are: {in_euros}."
    )
    if not column.unit and contents.name != IN_MEMORY:
        if 0 < (size := column.values.abs().mean()) < 1:
            raise InputError(
                f"{column.subject} states no unit, and its values are near {size:.2g}. "
                f"Say which: {reading.option('unit', 'EUR/kWh')} or {in_euros}."
            )
        reading.warn(f"{column.subject} states no unit and is read as EUR/MWh. {in_euros} confirms it.")
    if len(odd := column.values[column.values.abs().isin(_PLACEHOLDERS)]):
        reading.warn(
            f"{column.subject} is {odd.iloc[0]:g} at {axis.show_time(odd.index[0])} (such values: "
            f"{len(odd):,}). If they stand for missing ones, leave their cells empty."
        )
    return _finish(contents, header, column, "EUR/MWh")


def output_in(contents: Contents, keep_gaps: bool = False) -> TimeSeries:
    reading, prices = contents.reading, price_headers(contents)
    fitting = [
        header for header in contents.headers if _kind(header) in (*_POWER, None) and header not in prices
    ]
    header = _choose(contents, fitting, "output")
    column = contents.read(header, _POWER, reading.unit)
    require_kind(column, _POWER, "power or energy", f"Name the output: {reading.option('column', 'NAME')}.")
    if not column.unit and contents.name != IN_MEMORY:
        reading.warn(
            f"{column.subject} states no unit and is read as MW. {reading.option('unit', 'MW')} confirms it."
        )
    return _finish(contents, header, column, "MW", keep_gaps)


def _choose(contents: Contents, fitting: list[str], quantity: str) -> str:
    if contents.reading.column is not None:
        return find_named(contents, contents.reading.column, "column", fitting)
    claim = (
        f"could be the {quantity}" if fitting else f"hold numbers, and none says that it is the {quantity}"
    )
    return only(contents, fitting or contents.headers, claim, "column")


def _finish(
    contents: Contents, header: str, column: Column, unit: str, keep_gaps: bool = False
) -> TimeSeries:
    reading = contents.reading
    contents.tell_blank_ends([column])
    values = axis.close_gaps(column.values, column.subject, reading, keep_gaps)
    reading.tell(column.described(values, unit))
    country = find_country(contents.area_of(header) or "")
    local = column.clock if column.clock != "UTC" and " and " not in column.clock else None
    timezone = reading.timezone or local or (country.timezone if country else reading.local_timezone)
    return TimeSeries(values, contents.name, header, unit, timezone, tuple(reading.notes), contents.synthetic)
