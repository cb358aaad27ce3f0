"""The series of one zone: from its own file or from a folder, with the prices that its scenario names."""

import logging
import re
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from diflexo.errors import InputError
from diflexo.scenario.series import SeriesOptions
from diflexo.series.columns.choice import bare, find_named, only, require_kind
from diflexo.series.contents import Contents
from diflexo.series.derived import derived_columns, derived_table
from diflexo.series.folders import is_folder, zone_file
from diflexo.series.formats.frames import InMemory
from diflexo.series.single import price_headers
from diflexo.series.sources import open_source
from diflexo.series.synthetic.year import european_zones, synthetic_zone
from diflexo.series.system import SystemSeries, load_system_series, reading_for, system_in
from diflexo.series.time import axis

_PER_TONNE = re.compile(r"(eur|€)[ _]?(/|per)[ _]?t(onne)?[ _]?(co2)?(?![a-z])", re.IGNORECASE)
log = logging.getLogger("diflexo")


def load_zone_series(
    options: SeriesOptions,
    zone: str | None = None,
    *,
    prices: Iterable[str] = (),
    co2_prices: Iterable[str] = (),
    needs_demand: bool = True,
    has_neighbours: bool = False,
    data: InMemory | None = None,
) -> SystemSeries:
    """The series that `options` describes for a zone. `data`, if given, replaces its source.

    Each name in `prices` (€/MWh) and `co2_prices` (€/t) becomes a column NAME_price, if the source has it.
    No other price is read. Without `needs_demand` only prices are read, and demand is zero.
    """
    if data is None and options.source == "synthetic":
        return _synthetic(options, zone, needs_demand, has_neighbours)
    in_folder = data is None and is_folder(options.source)
    zone, reading = zone or options.country, reading_for(options)

    def open_file(other_zone: str | None, year: int | None) -> Contents:
        if not in_folder:
            raise InputError(
                "series.derived: only a folder has files of other zones and years to borrow from."
            )
        if not (name := other_zone or zone):
            raise InputError(f"{options.source} is a folder. Name the zone to read, as in --set zone=FR.")
        return open_source(zone_file(options.source, name, year or options.year), reading)

    contents = (
        open_file(None, None) if in_folder else open_source(options.source if data is None else data, reading)
    )
    headers = {name: header for name, header in options.columns.items() if name.endswith("_price")}
    rest = options.model_copy(
        update={"columns": {n: h for n, h in options.columns.items() if n not in headers}}
    )
    columns: dict[str, pd.Series] = {}
    if needs_demand:
        # A file that holds the model's own columns needs nothing derived.
        if set(derived_columns(options)) <= set(contents.headers) and options.derived:
            rest = rest.model_copy(update={"derived": {}, "installed_mw": {}})
        table = derived_table(contents, rest, open_file) if rest.derived else system_in(contents, rest).table
        columns = dict(table.items())
    units = dict.fromkeys(prices, "EUR/MWh") | dict.fromkeys(co2_prices, "EUR/t")
    for name, unit in units.items():
        is_only_price = not needs_demand and len(units) == 1
        if header := _price_header(contents, name, headers.get(f"{name}_price"), is_only_price):
            columns[f"{name}_price"] = _read_price(contents, header, f"{name}_price", unit, options)
    if not columns and not units:
        columns["demand_mw"] = contents.read(contents.headers[0]).values.fillna(0) * 0
    if not columns:
        wanted = " or ".join(f"{name}_price" for name in units)
        raise InputError(f"{contents.name} has no column {wanted}, and its zone is only a price.")

    table = _on_one_axis(columns, contents.name)
    if "demand_mw" not in table:
        table.insert(0, "demand_mw", 0.0)
    if options.year is not None and not in_folder:
        table = _calendar_year(table, options.year, options.timezone, contents.name)
    return SystemSeries(table, contents.name, contents.synthetic, options.timezone, tuple(reading.notes))


def _synthetic(
    options: SeriesOptions, zone: str | None, needs_demand: bool, has_neighbours: bool
) -> SystemSeries:
    """Zones share one European weather. A zone alone, or one that it lacks, gets the French year."""
    country = (options.country or zone or "").upper()
    if (has_neighbours or options.derived) and country in european_zones():
        note = f"A synthetic year for {country} (seed {options.seed}): generated, not measured."
        series = SystemSeries(
            synthetic_zone(country, options.seed), "synthetic", True, options.timezone, (note,)
        )
    else:
        series = load_system_series(options)
        if has_neighbours and needs_demand:
            log.warning(
                "The synthetic weather covers %s. Any other zone gets a French year that is unrelated to it.",
                ", ".join(european_zones()),
            )
    if not set(derived_columns(options)) <= set(series.table):
        raise InputError(
            "this scenario is driven by observed series, which do not ship. Pass a folder of ZONE-YEAR.csv "
            "files with --series DIR. `diflexo data zones` downloads one."
        )
    return series if needs_demand else replace(series, table=series.table[["demand_mw"]] * 0)


def _price_header(contents: Contents, name: str, given: str | None, is_only_price: bool) -> str | None:
    if given:
        return find_named(contents, given, f"columns.{name}_price")
    wanted, candidates = bare(f"{name} price"), price_headers(contents)
    found = [header for header in contents.headers if bare(_PER_TONNE.sub("", header)) == wanted]
    found = found or [header for header in candidates if bare(header) == bare(name)]
    if not found and is_only_price:
        found = candidates
    return only(contents, found, f"could be {name}_price", f"columns.{name}_price") if found else None


def _read_price(contents: Contents, header: str, name: str, unit: str, options: SeriesOptions) -> pd.Series:
    reading, stated = contents.reading, options.units.get(name)
    per_tonne = bool(_PER_TONNE.search(stated or header))
    column = contents.read(header, ("price",), None if per_tonne else stated, f"units.{name}")
    hint = f"Convert it, or take its numbers as they are: {reading.option(f'units.{name}', unit)}."
    if unit == "EUR/t" and not per_tonne:
        require_kind(column, (), "CO2 price in euros", hint)
    elif unit != "EUR/t" and per_tonne:
        raise InputError(f"{column.subject} is in EUR/t, but {name} is a price in EUR/MWh. {hint}")
    elif unit != "EUR/t":
        require_kind(column, ("price", "money"), "price in euros", hint)
    if not column.unit and not per_tonne:
        option = reading.option(f"units.{name}", unit)
        reading.warn(f"{column.subject} states no unit and is read as {unit}. {option} confirms it.")
    values = axis.close_gaps(column.values, column.subject, reading)
    reading.tell(f"  {name}: '{header}', {axis.describe_mean(values, unit)}.")
    return values


def _on_one_axis(columns: dict[str, pd.Series], source: str) -> pd.DataFrame:
    table = pd.DataFrame(axis.align(columns, source))
    for name in table.columns[table.isna().any()]:
        raise InputError(
            f"{source}: {name} has {axis.describe_gaps(table[name])}, where other columns go on."
        )
    return table


def _calendar_year(table: pd.DataFrame, year: int, timezone: str, source: str) -> pd.DataFrame:
    rows = (table.index.tz_convert(timezone).year == year).nonzero()[0]
    step = axis.step_seconds(table)
    # A year cut on another clock runs a few hours into its neighbour, and is left whole.
    if (len(table) - len(rows)) * step < 86_400 and len(rows):
        return table
    if len(rows) * step < 86_400:
        held = axis.describe_period(table.iloc[:, 0])
        raise InputError(f"series.year: {source} does not cover {year}. It holds {held}.")
    return table.iloc[rows[0] : rows[-1] + 1]
