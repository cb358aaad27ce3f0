"""A run's folder, and the CSV tables of any result."""

import json
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import xarray as xr

from diflexo.files.names import printable
from diflexo.files.outputs import Output
from diflexo.results.formats import MAIN_FILES, read_dataset, write_dataset
from diflexo.results.migration import from_format_1
from diflexo.results.tables import TABLE_NAMES
from diflexo.scenario.yaml_output import as_yaml

FORMAT_VERSION = 2
DATASET_NAME = MAIN_FILES["run"]
SCENARIO_NAME = "scenario.yaml"
SUMMARY_NAME = "summary.txt"
RUN_FILES = Output("run", DATASET_NAME, (SCENARIO_NAME, SUMMARY_NAME, *(f"{t}.csv" for t in TABLE_NAMES)))
_REQUIRED_ATTRIBUTES = ("scenario", "series", "certificate", "caveats", "warnings", "own_blocks")


def check_folder(folder: Path) -> None:
    """Fail now, and not after a long solve."""
    RUN_FILES.check(folder)


def write_folder(folder: Path, data: xr.Dataset, tables: Mapping[str, pd.DataFrame], summary: str) -> None:
    name = json.loads(data.attrs["scenario"])["name"]
    title = f"{name}, with a system cost of {float(data.system_cost_meur):,.2f} M€ a year"
    if caveats := json.loads(data.attrs["caveats"]):
        title += f" ({'; '.join(caveats)})"
    with RUN_FILES.write(folder, title) as staging:
        write_run_files(staging, data, tables, summary)


def write_run_files(
    staging: Path, data: xr.Dataset, tables: Mapping[str, pd.DataFrame], summary: str
) -> None:
    write_dataset(data.assign_attrs(format_version=FORMAT_VERSION), staging / DATASET_NAME)
    write_tables(tables, staging, "; ".join(json.loads(data.attrs["caveats"])))
    (staging / SCENARIO_NAME).write_text(as_yaml(json.loads(data.attrs["scenario"])), encoding="utf-8")
    write_summary(summary, staging / SUMMARY_NAME)


def write_summary(summary: str, path: Path) -> None:
    path.write_text(printable(summary) + "\n", encoding="utf-8")


def write_tables(tables: Mapping[str, pd.DataFrame], folder: Path, caveats: str) -> None:
    """A table travels alone, so each row carries the caveats."""
    for name, table in tables.items():
        labelled = table.assign(caveats=caveats) if caveats else table
        labelled = labelled.rename(index=as_spreadsheet_text, columns=as_spreadsheet_text)
        for position, kind in enumerate(labelled.dtypes):
            if kind.kind == "O":
                labelled.isetitem(position, labelled.iloc[:, position].map(as_spreadsheet_text))
        labelled.to_csv(folder / f"{name}.csv", float_format="%.9g", date_format="%Y-%m-%dT%H:%M:%SZ")


def read_folder(path: Path) -> xr.Dataset:
    parts = ("system_cost_meur", "cost_meur")
    data = read_dataset(path, "run", FORMAT_VERSION, parts, described=_REQUIRED_ATTRIBUTES)
    return from_format_1(data, path) if int(data.attrs["format_version"]) == 1 else data


def as_spreadsheet_text(label: object) -> object:
    """One line of plain text. A spreadsheet would run a name such as =1+1 as a formula."""
    if not isinstance(label, str):
        return label
    text = printable(label).replace("\n", " ")
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
