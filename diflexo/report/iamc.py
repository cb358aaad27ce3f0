"""Write yearly results in the IAMC format, which pyam and scenario databases read."""

import json
import logging
import os
import re
from collections.abc import Iterator
from importlib.metadata import version
from io import StringIO
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from diflexo.analysis.prices import mean_price
from diflexo.analysis.valuation import Valuation
from diflexo.errors import InputError
from diflexo.files.names import printable
from diflexo.files.outputs import write_file
from diflexo.merchant.result import PlantResult
from diflexo.report.points import points_of
from diflexo.report.sources import Source, Stored, name_of, open_source, read_as_whole
from diflexo.report.wording import ABBREVIATIONS
from diflexo.report.workbook import write_workbook
from diflexo.results.folder import as_spreadsheet_text
from diflexo.results.result import Result
from diflexo.results.studies.adequacy import Adequacy
from diflexo.results.studies.alternatives import Alternatives
from diflexo.results.studies.pathway import Pathway
from diflexo.results.studies.sweep import Sweep

_COLUMNS = ["Model", "Scenario", "Region", "Variable", "Unit"]
_TOTALS = {
    "system_cost_meur": ("System Cost|Electricity", "million EUR/yr"),
    "value_meur": ("System Value|Electricity", "million EUR/yr"),
    "demand_twh": ("Demand|Electricity", "TWh/yr"),
    "total_curtailment_twh": ("Curtailment|Electricity", "TWh/yr"),
    "total_emissions_mt": ("Emissions|CO2|Energy|Supply|Electricity", "Mt CO2/yr"),
    "mean_price_eur_per_mwh": ("Price|Secondary Energy|Electricity", "EUR/MWh"),
}
# Stores and demand response stand apart, so that the totals of generation count nothing twice.
_GROUPS = {"storage": "Electricity Storage", "dsm": "Demand Response"}
_BY_TECHNOLOGY = {
    "capacity_gw": ("Capacity", "GW"),
    "new_gw": ("New Capacity", "GW"),
    "retired_gw": ("Retired Capacity", "GW"),
    "capacity_gwh": ("Energy Capacity", "GWh"),
    "output_twh": ("Secondary Energy", "TWh/yr"),
}
# Scripts filter on these, so they follow a technology's key and never its label.
_SHORT_NAMES = {
    **{
        name: ABBREVIATIONS[name]
        for name in ("ccgt", "ocgt", "ocot", "pv", "dsm", "dcaes", "acaes", "vrfb", "nas")
    },
    **{name: name.capitalize() for name in ("nuclear", "coal", "bioenergy", "lakes", "wind", "flywheel")},
    "run_of_river": "Run-of-river",
    "phs": "Pumped hydro",
    "li_ion": "Li-ion",
    "lead_acid": "Lead-acid",
}


class _Case(NamedTuple):
    scenario: str
    data: xr.Dataset
    year: int | None = None


def export_iamc(
    result: Source, path: str | os.PathLike[str], *, year: int | None = None, region: str | None = None
) -> None:
    """Write a system's yearly results in the IAMC format, as .csv or .xlsx.

    Args:
        result: a run, valuation, sweep, pathway or stress test, or its folder.
        path: the file to write.
        year: the year that the scenario describes. By default, the one in its name.
        region: by default France if the scenario's name has that word, and otherwise System.
    """
    if (suffix := Path(path).suffix.lower()) not in (".csv", ".xlsx"):
        raise InputError(f"{path}: the name must end in .csv or .xlsx")
    stored = open_source(result)
    if isinstance(stored, PlantResult) or (
        isinstance(stored, Sweep) and stored.data.attrs["study"] == "arbitrage"
    ):
        raise InputError("the IAMC format describes a power system, and this result is of a plant")
    if isinstance(stored, Adequacy):
        raise InputError(
            "the IAMC format has no place for a study of adequacy; export the run that it measures"
        )
    with read_as_whole(result):
        table = _table(stored, year, region)
    if suffix == ".xlsx":
        write_workbook({"data": table}, Path(path))
    else:
        with write_file(Path(path)) as temporary:
            table.map(as_spreadsheet_text).to_csv(temporary, index=False)


def _table(result: Stored, year: int | None, region: str | None) -> pd.DataFrame:
    name = (
        json.loads(result.data.attrs["first_point"])["name"] if isinstance(result, Sweep) else name_of(result)
    )
    if isinstance(result, Pathway):
        if year is not None:
            raise InputError("year: a pathway has its own years")
    elif year is None:
        year = _year_of(result, name)
    elif year not in range(1000, 10000):
        raise InputError(f"year: expected one such as 2030, but got {year}")
    model, region = (
        f"diflexo {version('diflexo')}",
        region or ("France" if "france" in name.lower() else "System"),
    )
    # The format has no place for remarks, so the caveats join the scenario's name.
    flag = f" [{'; '.join(result.caveats)}]" if result.caveats else ""
    rows = [
        (model, case.scenario + flag, region, *variable, case.year or year, value)
        for case in _cases(result)
        for *variable, value in _variables(case.data)
        if pd.notna(value)
    ]
    if not rows:
        raise InputError("there is nothing to export, since no point has an optimum")
    values = pd.DataFrame(rows, columns=[*_COLUMNS, "year", "value"]).set_index([*_COLUMNS, "year"])["value"]
    table = values.unstack().rename_axis(columns=None).reset_index()
    for column in ("Scenario", "Region"):
        table[column] = table[column].map({name: _readable(name) for name in set(table[column])})
    return table.map(lambda cell: printable(cell) if isinstance(cell, str) else cell)


def _readable(name: str) -> str:
    """pyam takes a name such as NA for an empty cell, even in quotes."""
    if not pd.isna(pd.read_csv(StringIO(pd.Series([name]).to_csv()), dtype=str).iloc[0, 1]):
        return name
    logging.getLogger("diflexo").warning("pyam would read '%s' as empty, so it is written '%s_'.", name, name)
    return f"{name}_"


def _year_of(result: Stored, name: str) -> int:
    years = set(re.findall(r"(?<!\d)(?:19|20|21)\d\d(?!\d)", name))
    if len(years) != 1 or (isinstance(result, Sweep) and "base" in result.keys):
        raise InputError(
            f"year: the name '{name}' does not tell the year of every result; give it with --year"
        )
    return int(years.pop())


def _cases(result: Stored) -> Iterator[_Case]:
    name = name_of(result)
    if isinstance(result, Result):
        yield _Case(name, _with_totals(result.data))
    elif isinstance(result, Valuation):
        data = _with_totals(result.with_result.data).assign(value_meur=result.value_meur)
        yield _Case(f"{name}, with {result.subject}", data)
        yield _Case(f"{name}, without {result.subject}", _with_totals(result.without_result.data))
    elif isinstance(result, Pathway):
        yield from (_Case(name, result.data.sel(year=year), year) for year in result.data.indexes["year"])
    elif isinstance(result, Alternatives):
        yield from (_Case(f"{name}, {p}", result.data.sel(plan=p)) for p in result.data.indexes["plan"])
    elif isinstance(result, Sweep):
        points, status = points_of(result), result.data["status"]
        for point in points.table.index[~points.failed]:
            where = dict(zip(status.dims, np.unravel_index(point, status.shape), strict=True))
            yield _Case(f"{name}, point {point}: {points.place(point)}", result.data.isel(where))
    else:
        for series in result.data.indexes["series"]:
            yield _Case(f"{name}, operated on {series}", result.data.sel(series=series))


def _with_totals(data: xr.Dataset) -> xr.Dataset:
    """As the studies of many solves hold them."""
    return data.assign(
        demand_twh=(data.demand_gw * data.weight_hours).sum() / 1000,
        total_curtailment_twh=data.curtailment_twh.sum(),
        total_emissions_mt=data.emissions_mt.sum(),
        mean_price_eur_per_mwh=mean_price(data),
    )


def _variables(data: xr.Dataset) -> Iterator[tuple[str, str, float]]:
    yield from ((*variable, float(data[name])) for name, variable in _TOTALS.items() if name in data)
    if "technology" not in data.dims:
        return
    names = [_SHORT_NAMES.get(name, name).replace("|", "/") for name in data.technology.to_numpy()]
    # Two technologies may now read alike, as pv and PV do.
    names = [f"{name} ({row + 1})" if names.count(name) > 1 else name for row, name in enumerate(names)]
    groups = [_GROUPS.get(kind, "Electricity") for kind in data["kind"].to_numpy()]
    for key, (quantity, unit) in _BY_TECHNOLOGY.items():
        if key not in data:
            continue
        values = pd.Series(data[key].to_numpy(), names).round(9) + 0.0
        for group, members in values.groupby(np.array(groups), sort=False):
            if key != "capacity_gwh" or group == _GROUPS["storage"]:
                yield f"{quantity}|{group}", unit, members.sum(skipna=False)
                yield from ((f"{quantity}|{group}|{name}", unit, value) for name, value in members.items())
