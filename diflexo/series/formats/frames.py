"""pandas and xarray objects, and netCDF files."""

from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd
import xarray as xr
from pandas.api import types

from diflexo.errors import InputError
from diflexo.files.archives import Member
from diflexo.files.netcdf import check_readable
from diflexo.files.sheets import MAX_CELLS, MAX_COLUMNS, check_size
from diflexo.series.columns.units import find_unit
from diflexo.series.table import Cells, Table, distinct_headers

InMemory: TypeAlias = pd.Series | pd.DataFrame | xr.DataArray | xr.Dataset


def from_object(data: InMemory, name: str) -> list[Table]:
    if isinstance(data, xr.DataArray):
        data = data.to_dataset(name="value" if data.name is None else data.name)
    if isinstance(data, xr.Dataset):
        return _from_dataset(data, name)
    if isinstance(data, pd.Series):
        data = data.to_frame("value" if data.name is None else data.name)
    return [from_frame(data, name)]


def from_frame(frame: pd.DataFrame, name: str) -> Table:
    if frame.empty:
        raise InputError(f"{name}: the table is empty.")
    check_size(name, *frame.shape)
    index = frame.index.to_timestamp() if isinstance(frame.index, pd.PeriodIndex) else frame.index
    time = index if isinstance(index, pd.DatetimeIndex) else None
    columns = list(frame.items())
    if time is None and (index.name or not types.is_integer_dtype(index)):
        columns = [
            (level or "time", index.get_level_values(n)) for n, level in enumerate(index.names)
        ] + columns
    headers = [" ".join(map(str, key)) if isinstance(key, tuple) else str(key) for key, _ in columns]
    cells = {
        header: _cells(values) for header, (_, values) in zip(distinct_headers(headers), columns, strict=True)
    }
    return Table(name, cells, range(1, len(frame) + 1), time=time)


def _cells(values: pd.Series | pd.Index) -> Cells:
    if types.is_any_real_numeric_dtype(values):
        return values.to_numpy(dtype=float, na_value=np.nan)
    if types.infer_dtype(values) in ("floating", "integer", "mixed-integer-float", "decimal"):
        return np.array([np.nan if pd.isna(value) else float(value) for value in values])
    return ["" if missing else str(value) for value, missing in zip(values, values.isna(), strict=True)]


def _from_dataset(data: xr.Dataset, name: str) -> list[Table]:
    """One table for each time axis. A variable with a second dimension gives a column for each label."""
    if sum(variable.size for variable in data.variables.values()) > MAX_CELLS:
        raise InputError(f"{name}: more than the limit of {MAX_CELLS:,} values.")
    title = "\n".join(str(data.attrs[key]) for key in ("title", "comment", "caveats") if key in data.attrs)
    tables = []
    for axis, time in data.indexes.items():
        if not isinstance(time, pd.DatetimeIndex):
            continue
        columns: dict[str, np.ndarray] = {}
        for key, variable in data.data_vars.items():
            variable = variable.squeeze(
                [dim for dim, size in variable.sizes.items() if size == 1 and dim != axis]
            )
            if axis not in variable.dims or variable.ndim > 2 or variable.size > MAX_COLUMNS * len(time):
                continue
            stated = str(variable.attrs.get("units", ""))
            is_news = stated not in ("", "1") and (
                not find_unit(stated) or find_unit(stated) != find_unit(str(key))
            )
            unit = f" ({stated})" if is_news else ""
            values = variable.transpose(axis, ...).to_pandas()
            labelled = values.items() if variable.ndim == 2 else [("", values)]
            columns |= {f"{key} {label}".strip() + unit: column.to_numpy() for label, column in labelled}
        if columns:
            # The CF conventions put a time with no zone in UTC.
            tables.append(replace(from_frame(pd.DataFrame(columns, time), name), timezone="UTC", title=title))
    if not tables:
        raise InputError(f"{name}: no variable runs along a coordinate of dates and times.")
    return tables


def from_netcdf(file: Member) -> list[Table]:
    import netCDF4

    try:
        # Opening decodes the coordinates, which a small file may declare to be huge.
        check_readable(file.content, MAX_CELLS)
        with netCDF4.Dataset("memory", memory=file.content) as stored:
            data = xr.open_dataset(xr.backends.NetCDF4DataStore(stored), decode_timedelta=False)
            return _from_dataset(data, file.name)
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError, OverflowError) as error:
        raise InputError(f"{file.name}: not a readable netCDF file ({error}).") from None
