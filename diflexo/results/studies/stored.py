"""What sweeps, stress tests and pathways share: one dataset, its tables and its folder."""

import json
import os
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, ClassVar, Self

import pandas as pd
import xarray as xr

from diflexo.files.outputs import Output
from diflexo.results.display import Displayed
from diflexo.results.folder import write_summary, write_tables
from diflexo.results.formats import MAIN_FILES, read_dataset, write_dataset
from diflexo.results.paths import FileNames
from diflexo.results.text import caveat_lines

FORMAT_VERSION = 1


class StoredStudy(Displayed, ABC):
    KIND: ClassVar[str]
    """Names the files, as in KIND.nc, and the format."""
    _FORMAT_VERSION: ClassVar[int] = FORMAT_VERSION
    _REQUIRED: ClassVar[tuple[str, ...]]
    _TABLE_FILES: ClassVar[tuple[str, ...]] = ()
    """Names or patterns to look for before a long solve. By default, KIND.csv."""

    def __init__(self, data: xr.Dataset) -> None:
        self.data = data
        """Every number, labelled and with units."""

    @property
    def caveats(self) -> list[str]:
        """Why some of the numbers are not those of a real hourly year, if they are not."""
        texts = self.data["caveats"].to_numpy().ravel()
        return list(dict.fromkeys(caveat for text in texts for caveat in str(text).split("; ") if caveat))

    @abstractmethod
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables, as `save` writes them to CSV."""

    @abstractmethod
    def summary(self) -> str:
        """The study in a screen of text."""

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the dataset, tables and summary. A failure leaves earlier files whole."""
        self._write(Path(folder), self.tables())

    def _write(
        self, folder: Path, tables: dict[str, pd.DataFrame], prefix: str = "", caveats: str = ""
    ) -> None:
        header = {"format": f"diflexo {self.KIND}", "format_version": self._FORMAT_VERSION}
        data = self._as_stored(folder).assign_attrs(header)
        names = FileNames(data)
        summary = names.in_text(self.summary())
        with study_files(type(self)).write(folder, title=summary.partition("\n")[0]) as staging:
            write_dataset(names.in_dataset(data), staging / MAIN_FILES[self.KIND])
            write_tables({prefix + name: table for name, table in tables.items()}, staging, caveats)
            write_summary(summary, staging / f"{self.KIND}.txt")
            names.in_files(staging)

    def _as_stored(self, folder: Path) -> xr.Dataset:
        return self.data

    def __repr__(self) -> str:
        return self.summary()

    @classmethod
    def _open(cls, path: Path) -> Self:
        data = read_dataset(path, cls.KIND, cls._FORMAT_VERSION, ("name", "caveats", *cls._REQUIRED))
        if "capacity_gw" in data and "output_twh" in data and "net_output_twh" not in data:
            # Release 0.1.0 did not keep it, and it cannot be worked out from the rest.
            data["net_output_twh"] = data.output_twh.where(False)
        return cls(data)

    def _described(self, attribute: str) -> Any:
        return json.loads(self.data.attrs[attribute])

    def _heading(self, text: str) -> list[str]:
        return [f"{self.data.attrs['name']}: {text}", *caveat_lines(self.caveats), ""]


def study_files(study: type[StoredStudy]) -> Output:
    """The guard on the folder of this kind of study."""
    kind = study.KIND
    return Output(kind, MAIN_FILES[kind], (f"{kind}.txt", *(study._TABLE_FILES or [f"{kind}.csv"])))


def wide_table(data: xr.Dataset, dimensions: list[str]) -> pd.DataFrame:
    """A row for each combination of `dimensions`. Labels make columns such as capacity_gw.wind."""
    columns = {}
    for name, array in data.data_vars.items():
        if not set(dimensions) <= set(array.dims):
            continue
        ordered = array.transpose(*dimensions, ...)
        if ordered.ndim == len(dimensions):
            columns[str(name)] = ordered.to_numpy().ravel()
        else:
            for position, label in enumerate(data[ordered.dims[-1]].to_numpy()):
                columns[f"{name}.{label}"] = ordered.to_numpy()[..., position].ravel()
    return pd.DataFrame(columns)


def as_text(table: pd.DataFrame, max_rows: int = 40) -> str:
    def number(value: float) -> str:
        return f"{value:z,.2f}" if abs(value) >= 10 else f"{round(value, 6):z.4g}"

    return table.to_string(index=False, float_format=number, na_rep="-", max_rows=max_rows, min_rows=20)
