"""The series that a result carries, so that it can be run again on any machine."""

import json
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from diflexo.series import ScenarioSeries, SystemSeries
from diflexo.series.scenario_series import ONLY_YEAR

_PREFIX = "series_"


def with_series(data: xr.Dataset, series: ScenarioSeries) -> xr.Dataset:
    """The home zone's columns are `series_NAME`, and others `series_ZONE.NAME`. Years follow each other."""
    home, *others = series.by_zone
    tables = {zone: series.joined(zone).table for zone in series.by_zone}
    data = data.assign_coords(series_time=tables[home].index.tz_convert(None).as_unit("ns").rename(None))
    for zone, table in tables.items():
        prefix = _PREFIX if zone == home else f"{_PREFIX}{zone}."
        data = data.assign({prefix + name: ("series_time", table[name].to_numpy()) for name in table})
    about = _about(series.joined(home))
    if others or list(series.by_zone[home]) != [ONLY_YEAR]:
        about["zones"] = {
            zone: {name: {**_about(year), "rows": len(year.table)} for name, year in years.items()}
            for zone, years in series.by_zone.items()
        }
    return data.assign_attrs(series=json.dumps(about, ensure_ascii=False))


def series_in(data: xr.Dataset, home: str) -> ScenarioSeries:
    about = json.loads(data.attrs["series"])
    zones = about.pop("zones", None) or {home: {ONLY_YEAR: {**about, "rows": data.sizes["series_time"]}}}
    index = data.indexes["series_time"].tz_localize("UTC").rename("time")
    columns: dict[str, dict[str, np.ndarray]] = {zone: {} for zone in zones}
    for name, array in data.data_vars.items():
        if array.dims == ("series_time",):
            zone, _, column = str(name).removeprefix(_PREFIX).partition(".")
            if zone not in zones or not column:
                zone, column = next(iter(zones)), str(name).removeprefix(_PREFIX)
            columns[zone][column] = array.to_numpy()
    by_zone: dict[str, dict[str, SystemSeries]] = {zone: {} for zone in zones}
    for zone, years in zones.items():
        table, first = pd.DataFrame(columns[zone], index), 0
        for name, year in years.items():
            rows = table.iloc[first : (first := first + year["rows"])]
            by_zone[zone][name] = SystemSeries(
                rows, year["source"], year["synthetic"], year["timezone"], tuple(year["notes"])
            )
    return ScenarioSeries(by_zone)


def _about(series: SystemSeries) -> dict[str, Any]:
    return {key: getattr(series, key) for key in ("source", "synthetic", "timezone", "notes")}
