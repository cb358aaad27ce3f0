"""Write any source in the plain layout: UTC stamps, and the unit at the end of each name."""

import os
from pathlib import Path
from typing import Any, Literal, Unpack, get_args

import pandas as pd

from diflexo.errors import InputError, suggest
from diflexo.files.outputs import write_file
from diflexo.scenario.loading import Overrides, load_scenario
from diflexo.scenario.series import SeriesOptions
from diflexo.series.columns.choice import bare, find_named
from diflexo.series.columns.roles import DEMAND_WORDS
from diflexo.series.columns.units import find_unit
from diflexo.series.contents import Contents
from diflexo.series.formats import regelleistung
from diflexo.series.reading import Reading, ReadOptions
from diflexo.series.reserve_prices import read_reserve_prices
from diflexo.series.single import output_in, price_headers, prices_in
from diflexo.series.sources import Source, open_source
from diflexo.series.system import SystemSeries, load_system_series, system_in
from diflexo.series.time.axis import FILLED

Kind = Literal["system", "prices", "output", "fcr", "afrr_up", "afrr_down", "mfrr_up", "mfrr_down"]


def convert_series(
    source: Source,
    out: str | os.PathLike[str] | None = None,
    kind: Kind | None = None,
    overrides: Overrides = (),
    **options: Unpack[ReadOptions],
) -> pd.DataFrame:
    """The source as a plain table, also written to `out` (.csv or .nc) if that is given.

    `kind` is needed only if the source could be of several. `overrides` are the `series.*` keys of a
    scenario, such as `series.installed_mw.wind`. `attrs["notes"]` says what was read.
    """
    if kind not in (None, *get_args(Kind)):
        raise InputError(f"unknown kind '{kind}'. {suggest(str(kind), get_args(Kind))}")
    path = None if out is None else _destination(Path(out), source)
    # Only its `series` is used. Release 0.1.0 accepted this scenario's other keys too, so it must stay.
    series = load_scenario("france-2020", overrides=overrides).series if overrides else SeriesOptions()
    reading = _with_keys(Reading.of(options), series)
    if isinstance(source, str) and source == "synthetic" and kind in (None, "system"):
        table = _system_table(load_system_series(series))
    else:
        contents = open_source(source, reading)
        if (kind := kind or _kind_of(contents, series)) == "system":
            if reading.column or reading.unit:
                raise InputError(
                    "a system has several columns: use --set series.columns.NAME=... or series.units.NAME=..."
                )
            reading.in_scenario = True
            table = _system_table(system_in(contents, series))
        elif kind not in ("prices", "output"):
            table = _reserve_table(source, kind, reading)
        else:
            one = prices_in(contents) if kind == "prices" else output_in(contents)
            table = one.values.to_frame(
                f"price_{one.unit.partition('/')[0].lower()}_per_mwh" if kind == "prices" else "output_mw"
            )
            table.attrs = {"notes": list(one.notes), "synthetic": one.synthetic}
    if path:
        with write_file(path) as staged:
            (_write_netcdf if path.suffix.lower() == ".nc" else _write_csv)(table, staged)
    return table


def _destination(path: Path, source: Source) -> Path:
    if path.suffix.lower() not in (".csv", ".nc"):
        raise InputError(f"{path}: choose a name that ends in .csv or .nc.")
    if isinstance(source, str | os.PathLike) and os.path.realpath(source) == os.path.realpath(path):
        raise InputError(f"{path}: this is the source itself. Choose another name.")
    return path


def _with_keys(reading: Reading, series: SeriesOptions) -> Reading:
    """A message may have named either the option or the scenario key."""
    keys: dict[str, Any] = {"timezone": series.file_timezone, "time_column": series.columns.get("time")}
    keys |= series.model_dump(
        include={"date_order", "decimal", "sheet", "first_hour", "stamps", "currency_rate", "fill_gaps_hours"}
    )
    for name, value in keys.items():
        setattr(reading, name, getattr(reading, name) or value)
    reading.local_timezone = series.timezone
    return reading


def _kind_of(contents: Contents, series: SeriesOptions) -> Kind:
    if contents.tables[0].publisher == regelleistung.PUBLISHER:
        if any(header.endswith((" POS", " NEG")) for header in contents.headers):
            raise contents.reading.ask(f"{contents.name} holds several products", "as", get_args(Kind)[4:])
        return "fcr"
    prices = price_headers(contents)
    if contents.reading.pumping_column is not None:
        return "output"
    if contents.reading.column is not None:
        return "prices" if find_named(contents, contents.reading.column, "column") in prices else "output"
    has_demand = "demand" in series.columns or any(DEMAND_WORDS & bare(h) for h in contents.headers)
    if (
        not prices
        and not has_demand
        and (contents.reading.currency_rate or "/" in (contents.reading.unit or ""))
    ):
        return "prices"
    if bool(prices) == has_demand:
        raise InputError(
            f"{contents.name}: say what to take from it: --as system, --as prices or --as output."
        )
    return "system" if has_demand else "prices"


def _system_table(system: SystemSeries) -> pd.DataFrame:
    system.table.attrs = {"notes": list(system.notes), "synthetic": system.synthetic}
    return system.table


def _reserve_table(source: Source, product: str, reading: Reading) -> pd.DataFrame:
    """A row for each block, so that the converted file binds an offer for as long as the source does."""
    blocks = read_reserve_prices(source, product, reading)
    time = pd.to_datetime(blocks.starts, unit="s", utc=True).rename("time")
    table = pd.DataFrame({f"{product}_eur_per_mw_h": blocks.eur_per_mw_h}, time)
    table.attrs = {"notes": reading.notes, "synthetic": False}
    return table


def _labels(table: pd.DataFrame) -> list[str]:
    """What a later reader of the file must still be told."""
    labels = {
        "Synthetic: generated by diflexo, not measured.": table.attrs["synthetic"],
        f"Gaps were {FILLED}.": any(FILLED in note for note in table.attrs["notes"]),
    }
    return [label for label, applies in labels.items() if applies]


def _write_csv(table: pd.DataFrame, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(f"# {label}\n" for label in _labels(table))
        table.to_csv(file, date_format="%Y-%m-%dT%H:%M:%SZ", lineterminator="\n")


def _write_netcdf(table: pd.DataFrame, path: Path) -> None:
    data = table.tz_convert(None).to_xarray()
    data.attrs = {"history": "\n".join(table.attrs["notes"]), "title": " ".join(_labels(table))}
    for name, variable in data.data_vars.items():
        unit = find_unit(str(name))
        special = {"cf": "1", "h": "EUR/MW/h"}.get(str(name).rpartition("_")[2])
        variable.attrs["units"] = special or (unit.name if unit else "")
    data.to_netcdf(path, engine="netcdf4")
