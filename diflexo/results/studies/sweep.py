"""The result of a sweep."""

import json
import os
from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from diflexo.errors import InputError
from diflexo.results.result import Result, load_result
from diflexo.results.studies.stored import StoredStudy, as_text, wide_table

HEADLINES = {
    "run": ("system_cost_meur", "mean_price_eur_per_mwh", "total_emissions_mt", "new_storage_gw"),
    "value": ("value_meur", "value_eur_per_kw_year", "valued_gw", "system_cost_meur"),
    "arbitrage": ("profit_eur", "mean_price_eur_per_mwh"),
}
_MAX_REMARKS = 10


class Sweep(StoredStudy):
    """The points of a sweep. A grid has a dimension for each swept key; other designs have `point`."""

    KIND = "sweep"
    _REQUIRED = ("study", "design", "keys", "status", "parameters")
    _TABLE_FILES = ("sweep.csv", "sensitivity.csv")

    def __init__(self, data: xr.Dataset) -> None:
        super().__init__(data)
        self._folder: Path | None = None

    @property
    def keys(self) -> list[str]:
        """The swept keys."""
        return self._described("keys")

    @property
    def parameters(self) -> list[dict[str, Any]]:
        """The swept values of each point, in the order of the table."""
        return [json.loads(text) for text in self.data["parameters"].to_numpy().ravel()]

    def tables(self) -> dict[str, pd.DataFrame]:
        """`sweep` has a row for each point. Morris and Sobol designs add `sensitivity`."""
        numbers = wide_table(self.data, list(map(str, self.data["status"].dims))).drop(columns="parameters")
        points = pd.concat([pd.DataFrame(self.parameters), numbers], axis=1).rename_axis("point")
        tables = {"sweep": points}
        if "sensitivity" in self.data:
            indices = self.data["sensitivity"].to_series().unstack("statistic", sort=False)
            tables["sensitivity"] = indices.assign(caveats="; ".join(self.caveats))
        return tables

    def result(self, point: int, *, counterfactual: bool = False) -> Result:
        """The hourly result of a point, by its number in the table. The sweep must have `hourly: true`."""
        if not self.data.attrs["hourly"] or self.data.attrs["study"] == "arbitrage":
            raise InputError("this sweep holds no hourly results of a system; run it with 'hourly: true'")
        name, status = "counterfactual_solve" if counterfactual else "solve", self.data["status"].to_numpy()
        if name not in self.data:
            raise InputError("only the points of a valuation have a counterfactual")
        if not 0 <= point < status.size or status.ravel()[point] != "optimal":
            raise InputError(f"point {point} has no result; see the table of the sweep")
        key = self.data[name].to_numpy().ravel()[point]
        return load_result(Path(self._folder or "", self.data.attrs["solves_folder"], key))

    def summary(self) -> str:
        about, tables = self.data.attrs, self.tables()
        points = tables["sweep"].astype(dict.fromkeys(self.keys, object)).copy().reset_index()
        counts = ", ".join(f"{count:,} {status}" for status, count in Counter(points["status"]).items())
        headlines = [name for name in HEADLINES[about["study"]] if name in points]
        lines = self._heading(f"{len(points):,} points ({about['design'].replace('_', ' ')}): {counts}")
        points[self.keys] = [[_brief(values[key]) for key in self.keys] for values in self.parameters]
        lines.append(as_text(points[["point", *self.keys, "status", *headlines]]))
        if "sensitivity" in tables and headlines[0] in self.data["quantity"]:
            indices = tables["sensitivity"].loc[headlines[0]].drop(columns="caveats").reset_index()
            lines += ["", f"Sensitivity of {headlines[0]}:", as_text(indices)]
        remarks = [
            f"Point {row.point}: {' '.join((row.cause or row.warnings).split())}"
            for row in points[["point", "cause", "warnings"]].itertuples()
            if row.cause or row.warnings
        ]
        if len(remarks) > _MAX_REMARKS:
            remarks[_MAX_REMARKS:] = [f"... and {len(remarks) - _MAX_REMARKS:,} more, in the table."]
        return "\n".join([*lines, *([""] if remarks else []), *remarks])

    def _as_stored(self, folder: Path) -> xr.Dataset:
        """A cache's folder is stored as the way to it, however long, since `result` has no other."""
        cache = self.data.attrs.get("solves_folder", "")
        if self._folder and cache.startswith(".."):
            cache = os.path.realpath(self._folder / cache)
        if not Path(cache).is_absolute() or Path(cache).anchor != folder.absolute().anchor:
            return self.data
        way = os.path.relpath(os.path.realpath(cache), os.path.realpath(folder))
        return self.data.assign_attrs(solves_folder=Path(way).as_posix())


def _brief(value: object) -> str:
    return (
        f"{value:.6g}" if isinstance(value, float) else value if isinstance(value, str) else json.dumps(value)
    )


def load_sweep(path: str | os.PathLike[str]) -> Sweep:
    """Open a stored sweep, from its folder or its `sweep.nc`."""
    sweep = Sweep._open(Path(path))
    sweep._folder = (Path(path) if Path(path).is_dir() else Path(path).parent).absolute()
    return sweep
