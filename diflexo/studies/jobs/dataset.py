"""Gather records into one dataset."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
import xarray as xr

from diflexo.results.units import label_units
from diflexo.studies.jobs.job import Quantity, Record

Row = tuple[Record, Mapping[str, str]]
"""A record, and texts to keep beside it."""
_UNITS = {"_eur_per_kw_year": "EUR/kW/year", "_eur": "EUR", "_share": "1"}


def gather(rows: Iterable[Row], sizes: Mapping[str, int]) -> xr.Dataset:
    """The rows fill the dimensions in `sizes`, the last fastest. They are read one at a time."""
    shape, dimensions = tuple(sizes.values()), tuple(sizes)
    count = int(np.prod(shape))
    texts: dict[str, list[str]] = defaultdict(list)
    columns: dict[Quantity, np.ndarray] = defaultdict(lambda: np.full(count, np.nan))
    kinds: dict[str, str] = {}
    for position, (record, own_texts) in enumerate(rows):
        remarks = {"caveats": "; ".join(record.caveats), "warnings": " ".join(record.warnings)}
        for name, text in {"status": record.status, "cause": record.cause, **remarks, **own_texts}.items():
            texts[name].append(text)
        for column, value in record.numbers.items():
            columns[column][position] = value
        kinds |= record.kinds

    labels: dict[str, dict[str, None]] = defaultdict(dict)
    for column in columns:
        if column.dimension:
            labels[column.dimension][column.label] = None
    variables = {"status": (dimensions, np.array(texts.pop("status"), object).reshape(shape))}
    for name, dimension in dict.fromkeys(column[:2] for column in columns):
        if not dimension:
            variables[name] = dimensions, columns[Quantity(name)].reshape(shape)
            continue
        values = np.column_stack([columns[Quantity(name, dimension, label)] for label in labels[dimension]])
        # A technology that one point lacks has nothing there. A point with no optimum has no numbers.
        values[np.isnan(values) & ~np.isnan(values).all(axis=1, keepdims=True)] = 0
        variables[name] = (*dimensions, dimension), values.reshape(*shape, -1)
    variables |= {
        name: (dimensions, np.array(column, object).reshape(shape)) for name, column in texts.items()
    }

    data = label_units(xr.Dataset(variables, {name: list(names) for name, names in labels.items()}))
    for variable in data.data_vars.values():
        if unit := next((unit for end, unit in _UNITS.items() if str(variable.name).endswith(end)), None):
            variable.attrs["units"] = unit
    if "technology" in data.dims:
        data.coords["kind"] = "technology", [kinds[name] for name in labels["technology"]]
    return data
