"""Write yearly results in the IAMC format, which pyam and scenario databases read."""

import logging
import os
from collections.abc import Iterator
from importlib.metadata import version
from io import StringIO
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from diflexo.analysis.cases import Comparison
from diflexo.analysis.valuation import Valuation
from diflexo.errors import InputError
from diflexo.files.names import printable
from diflexo.files.outputs import write_file
from diflexo.merchant.result import PlantResult
from diflexo.report.iamc_variables import rows_of, with_totals
from diflexo.report.names import country_of, year_in, zone_name
from diflexo.report.points import points_of
from diflexo.report.roles import scenarios_in
from diflexo.report.scope import runs_of
from diflexo.report.sources import Source, name_of, open_source, read_as_whole
from diflexo.report.wording import counted
from diflexo.report.workbook import write_workbook
from diflexo.results.folder import as_spreadsheet_text
from diflexo.results.result import Result
from diflexo.results.studies.adequacy import Adequacy
from diflexo.results.studies.alternatives import Alternatives
from diflexo.results.studies.pathway import Pathway
from diflexo.results.studies.stress import StressTest
from diflexo.results.studies.sweep import Sweep

_COLUMNS = ["Model", "Scenario", "Region", "Variable", "Unit"]
System = Result | Valuation | Sweep | Pathway | StressTest | Alternatives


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
        region: that of the whole system. By default, the country of a scenario with one zone, or else System.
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
    if isinstance(stored, Comparison):
        raise InputError("a comparison has no IAMC export; export each of its cases")
    with read_as_whole(result):
        table = _table(stored, year, region)
    if suffix == ".xlsx":
        write_workbook({"data": table}, Path(path))
    else:
        with write_file(Path(path)) as temporary:
            table.map(as_spreadsheet_text).to_csv(temporary, index=False)


def _table(result: System, year: int | None, region: str | None) -> pd.DataFrame:
    scenario = scenarios_in((runs_of(result)[0] if isinstance(result, Valuation) else result).data)[0]
    name = scenario["name"] if isinstance(result, Sweep) else name_of(result)
    if isinstance(result, Pathway):
        if year is not None:
            raise InputError("year: a pathway has its own years")
    elif year is None:
        year = _year_of(result, name)
    elif year not in range(1000, 10000):
        raise InputError(f"year: expected one such as 2030, but got {year}")
    if scenario.get("zones") and region in [zone_name(z) for z in (scenario["zone"], *scenario["zones"])]:
        raise InputError(f"region: {region} is one of the zones; name the region that holds them all")
    country = None if scenario.get("zones") else country_of(scenario | {"name": name})
    model, region = f"diflexo {version('diflexo')}", region or country or "System"
    # The format has no place for remarks, so they join the scenario's name.
    remarks = list(result.caveats)
    if len(years := scenario.get("weather_years", ())) > 1 and not isinstance(result, StressTest):
        remarks.append(f"mean of {counted(len(years), 'weather year')}")
    flag = f" [{'; '.join(remarks)}]" if remarks else ""
    rows = [
        (model, case.scenario + flag, row.region, row.variable, row.unit, case.year or year, row.value)
        for case in _cases(result)
        for row in rows_of(case.data, region)
        if pd.notna(row.value)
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


def _year_of(result: System, name: str) -> int:
    if (year := year_in(name)) is None or (isinstance(result, Sweep) and "base" in result.keys):
        raise InputError(
            f"year: the name '{name}' does not tell the year of every result; give it with --year"
        )
    return year


def _cases(result: System) -> Iterator[_Case]:
    name = name_of(result)
    if isinstance(result, Result):
        yield _Case(name, with_totals(result.data))
    elif isinstance(result, Valuation):
        data = with_totals(result.with_result.data).assign(value_meur=result.value_meur)
        yield _Case(f"{name}, with {result.subject}", data)
        yield _Case(f"{name}, without {result.subject}", with_totals(result.without_result.data))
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
