"""A run's folder, and the CSV tables of any result."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from ruamel.yaml import YAML, YAMLError

from diflexo.errors import InputError
from diflexo.files.names import printable
from diflexo.files.outputs import Output
from diflexo.files.text import read_text
from diflexo.results.formats import MAIN_FILES, read_dataset, write_dataset
from diflexo.results.migration import from_format_1
from diflexo.results.paths import FileNames, with_absolute_sources, with_relative_sources
from diflexo.results.tables import TABLE_NAMES
from diflexo.scenario.yaml_file import MAX_BYTES
from diflexo.scenario.yaml_output import as_yaml

FORMAT_VERSION = 2
DATASET_NAME = MAIN_FILES["run"]
SCENARIO_NAME = "scenario.yaml"
SUMMARY_NAME = "summary.txt"
RUN_FILES = Output("run", DATASET_NAME, (SCENARIO_NAME, SUMMARY_NAME, *(f"{t}.csv" for t in TABLE_NAMES)))
_NUMBER = "%.9g"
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
        write_run_files(staging, folder, data, tables, summary)


def write_run_files(
    staging: Path, folder: Path, data: xr.Dataset, tables: Mapping[str, pd.DataFrame], summary: str
) -> None:
    """Write in `staging` the files that are meant for `folder`."""
    names = FileNames(data)
    data = names.in_dataset(with_relative_sources(data, folder))
    write_dataset(data.assign_attrs(format_version=FORMAT_VERSION), staging / DATASET_NAME)
    write_tables(tables, staging, "; ".join(json.loads(data.attrs["caveats"])))
    (staging / SCENARIO_NAME).write_text(as_yaml(json.loads(data.attrs["scenario"])), encoding="utf-8")
    write_summary(summary, staging / SUMMARY_NAME)
    names.in_files(staging)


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
            elif isinstance(kind, np.dtype) and kind.kind == "f":
                labelled.isetitem(position, _as_texts(labelled.iloc[:, position].to_numpy()))
        labelled.to_csv(folder / f"{name}.csv", float_format=_NUMBER, date_format="%Y-%m-%dT%H:%M:%SZ")


def _as_texts(numbers: np.ndarray) -> np.ndarray:
    """As pandas would write them, but all at once, which is several times as fast."""
    texts = (f"{_NUMBER}," * len(numbers) % tuple(numbers.tolist())).replace("nan", "").split(",")
    return np.array(texts[:-1], object)


def read_folder(path: Path) -> xr.Dataset:
    parts = ("system_cost_meur", "cost_meur")
    data = read_dataset(path, "run", FORMAT_VERSION, parts, described=_REQUIRED_ATTRIBUTES)
    if int(data.attrs["format_version"]) == 1:
        return from_format_1(data, path)
    return with_absolute_sources(data, path if path.is_dir() else path.parent)


def refuse_edited_scenario(folder: Path) -> None:
    """A run's folder stands for the scenario in its dataset, so an edit to its copy would be ignored."""
    if not (copy := folder / SCENARIO_NAME).is_file() or RUN_FILES.is_as_written(copy):
        return
    stored = json.loads(read_dataset(folder, "run", FORMAT_VERSION).attrs["scenario"])
    with suppress(InputError, YAMLError, ValueError, RecursionError):
        if YAML(typ="safe", pure=True).load(read_text(copy, MAX_BYTES)) == stored:
            return
    raise InputError(
        f"{copy} was edited after the result was saved. To use the edit, name {copy}; "
        f"to use the result's own scenario, name {folder / DATASET_NAME}."
    )


def as_spreadsheet_text(label: object) -> object:
    """One line of plain text. A spreadsheet would run a name such as =1+1 as a formula."""
    if not isinstance(label, str):
        return label
    text = printable(label).replace("\n", " ")
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
