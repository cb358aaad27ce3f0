"""One series: the prices of a market, or the metered output of a plant."""

from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from diflexo.files.names import fold
from diflexo.series import plausibility
from diflexo.series.columns import vocabulary as v
from diflexo.series.columns.choice import (
    bare,
    choose,
    find_named,
    is_forecast_or_fuel,
    kind_of,
    only,
    require_kind,
    unnamed,
)
from diflexo.series.columns.countries import find_country
from diflexo.series.columns.pumping import charge_header, net_of_pumping
from diflexo.series.columns.units import find_unit
from diflexo.series.contents import Column, Contents
from diflexo.series.reading import Reading, ReadOptions
from diflexo.series.sources import IN_MEMORY, Source, open_source
from diflexo.series.time import axis
from diflexo.series.time.stamps import HOUR

_POWER = ("power", "energy")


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
    """Power in MW, signed as in the source, and net of pumping where that has a column of its own.

    With `keep_gaps`, a gap that is not filled is NaN.
    """
    return output_in(open_source(source, Reading.of(options)), keep_gaps)


def price_headers(contents: Contents) -> list[str]:
    """The headers that speak of a price of energy. Of one price in several currencies, that in euros."""

    def is_price(header: str) -> bool:
        named = bool(bare(header) & (v.PRICE | v.TARIFF)) and not bare(header) & (v.DEMAND | v.OTHER_SERIES)
        named = named or fold(header) in ("eur", "euro", "euros")
        return kind_of(header) == "price" or (named and kind_of(header) in (None, "money", "unknown"))

    def is_foreign(header: str) -> bool:
        unit = find_unit(header)
        return bool(unit and unit.foreign)

    def subject(header: str) -> set[str]:
        return {word for word in bare(header) if kind_of(word) != "money"}

    prices = list(filter(is_price, contents.headers))
    in_euros = [subject(header) for header in prices if not is_foreign(header)]
    return [header for header in prices if not (is_foreign(header) and subject(header) in in_euros)]


def prices_in(contents: Contents) -> TimeSeries:
    reading, claims = contents.reading, price_headers(contents)
    if reading.column is not None:
        header = find_named(contents, reading.column, "column", claims)
    elif contents.are_copies(contents.headers):
        header = contents.headers[0]
    else:
        rivals = [header for header in unnamed(contents.headers, ("money",)) if header not in claims]
        header = choose(contents, claims, rivals, v.PRICE, "price", "column")
    column = contents.read(header, ("price",), reading.unit)
    hint = f"If it is the price all the same, give its true unit: {reading.option('unit', 'UNIT')}."
    require_kind(column, ("price", "money"), "price of energy", hint)
    unit = f"{(column.unit.currency if column.unit else contents.usual_currency) or 'EUR'}/MWh"
    if contents.name != IN_MEMORY and reading.unit is None:
        if unit == "EUR/MWh":
            plausibility.check_price_level(column, reading)
        _warn_of_assumed_unit(column, contents)
    if reading.column is None and is_forecast_or_fuel(header):
        reading.warn(f"{column.subject} may be a forecast or the price of a fuel, but is the only column.")
    plausibility.warn_of_placeholders(column, reading)
    return _finish(contents, column, unit)


def _warn_of_assumed_unit(column: Column, contents: Contents) -> None:
    reading, unit = contents.reading, column.unit
    if unit is None and contents.usual_currency:
        reading.warn(
            f"{column.subject} states no unit, and its publisher quotes {contents.usual_currency}/MWh: read "
            f"{contents.usual_currency} {axis.KEPT_CURRENCY}, "
            f"or give {reading.option('currency_rate', 'RATE')}."
        )
    elif unit is None:
        confirm = reading.option("unit", "EUR/MWh")
        reading.warn(f"{column.subject} states no unit and is read as EUR/MWh. {confirm} confirms it.")
    elif unit.kind == "money":
        reading.warn(f"{column.subject} does not say for how much energy, and is read as a price per MWh.")
    elif not unit.currency:
        reading.warn(f"{column.subject} states no currency and is read in euros.")


def output_in(contents: Contents, keep_gaps: bool = False) -> TimeSeries:
    reading = contents.reading
    header, pumping = _output_headers(contents)
    column = _read_power(contents, header)
    if pumping:
        column = net_of_pumping(column, _read_power(contents, pumping), reading)
    if bare(header) & v.SOLAR and column.clock_assumed and contents.name != IN_MEMORY:
        plausibility.check_solar_noon(column, reading.local_timezone, reading)
    return _finish(contents, column, "MW", keep_gaps)


def _output_headers(contents: Contents) -> tuple[str, str | None]:
    """The column of output, and that of the pumping to take from it."""
    reading, prices = contents.reading, price_headers(contents)
    fitting = [h for h in contents.headers if kind_of(h) in (*_POWER, "unknown", None) and h not in prices]
    pumping = None
    if reading.pumping_column not in (None, "none"):
        pumping = find_named(contents, reading.pumping_column, "pumping_column", fitting)
        fitting = [header for header in fitting if header != pumping]
    pairs = {} if reading.pumping_column else {h: c for h in fitting if (c := charge_header(h, fitting))}
    # The meter of a storage plant is known to be wanted net.
    of_a_store = reading.flag_prefix == "observed-"
    if reading.column is not None:
        header = find_named(contents, reading.column, "column", fitting)
        if header in pairs and not of_a_store:
            option = reading.option("pumping_column", pairs.pop(header))
            reading.warn(f"{contents.name}: this output is gross of pumping. For net output, add {option}.")
    else:
        fitting = [h for h in fitting if h not in pairs.values() and not (pairs and bare(h) & v.DEMAND)]
        fitting = list(pairs) if pairs and of_a_store else fitting
        claim = "could be the output" if fitting else "hold numbers, and none says that it is the output"
        header = only(contents, fitting or contents.headers, claim, "column")
    return header, pumping or pairs.get(header)


def _read_power(contents: Contents, header: str) -> Column:
    reading = contents.reading
    column = contents.read(header, _POWER, reading.unit)
    require_kind(column, _POWER, "power or energy", f"Name the output: {reading.option('column', 'NAME')}.")
    if not column.unit and contents.name != IN_MEMORY:
        reading.warn(
            f"{column.subject} states no unit and is read as MW. {reading.option('unit', 'MW')} confirms it."
        )
    return column


def _finish(contents: Contents, column: Column, unit: str, keep_gaps: bool = False) -> TimeSeries:
    reading = contents.reading
    contents.tell_blank_ends([column])
    values = axis.close_gaps(column.values, column.subject, reading, keep_gaps)
    reading.tell(column.described(values, unit))
    country = find_country(contents.area_of(column.header) or "")
    local = column.clock if column.clock != "UTC" and " and " not in column.clock else None
    timezone = reading.timezone or local or (country.timezone if country else reading.local_timezone)
    return TimeSeries(
        values, contents.name, column.header, unit, timezone, tuple(reading.notes), contents.synthetic
    )
