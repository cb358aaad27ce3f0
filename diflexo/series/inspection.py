"""What a source holds, column by column. Gaps are counted, not refused."""

import json
from typing import Any, Unpack

import pandas as pd

from diflexo.errors import InputError
from diflexo.series.columns.choice import find_named
from diflexo.series.contents import Column
from diflexo.series.reading import Reading, ReadOptions
from diflexo.series.sources import Source, open_source
from diflexo.series.time import axis
from diflexo.series.time.stamps import HOUR


def inspect_series(source: Source, **options: Unpack[ReadOptions]) -> pd.DataFrame:
    """One row for each column of numbers, or for `column` alone. `attrs` holds the area and the notes."""
    reading = Reading.of(options)
    contents = open_source(source, reading)
    headers = contents.headers if reading.column is None else [find_named(contents, reading.column, "column")]
    columns, problems = [], []
    for header in headers:
        try:
            columns.append(contents.read(header, unit=reading.unit))
        except InputError as error:
            problems.append(error)
    if not columns:
        raise problems[0]
    contents.tell_blank_ends(columns)
    rows = {c.header: _facts(c, axis.close_gaps(c.values, c.subject, reading, keep=True)) for c in columns}
    for problem in problems:
        reading.warn(f"Left out: {problem}")
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("column")
    table.attrs = {
        "source": contents.name,
        "area": contents.area,
        "regional": contents.regional,
        "notes": reading.notes,
    }
    return table


def _facts(column: Column, values: pd.Series) -> dict[str, Any]:
    step_hours = axis.step_seconds(values) / HOUR
    return {
        "unit": column.unit.read_as if column.unit else "",
        "timezone": column.clock,
        "start": values.index[0],
        "end": values.index[-1] + pd.Timedelta(hours=step_hours),
        "step_hours": step_hours,
        "values": values.count(),
        "missing": values.isna().sum(),
        "mean": values.mean(),
        "min": values.min(),
        "max": values.max(),
        "total_twh": values.sum() * step_hours / 1e6 if column.unit and column.unit.read_as == "MW" else None,
    }


def as_text(table: pd.DataFrame) -> str:
    """The columns that share a period and a step, under one heading."""
    parts = []
    for (start, end, step_hours, clock), group in table.groupby(["start", "end", "step_hours", "timezone"]):
        shown = group[["unit", "values", "missing", "mean", "min", "max"]].rename_axis(None)
        if group["total_twh"].notna().any():
            shown["TWh"] = group["total_twh"].astype(float)
        period = f"{axis.show_time(start)} to {axis.show_time(end)}"
        rows = shown.to_string(float_format="{:.7g}".format, na_rep="")
        parts.append(f"{period}, step {axis.show_length(step_hours * HOUR)}, stamped in {clock}\n{rows}")
    return "\n\n".join(parts)


def as_mapping(table: pd.DataFrame) -> dict[str, Any]:
    columns = json.loads(table.reset_index().to_json(orient="records", date_format="iso", date_unit="s"))
    return {**table.attrs, "columns": columns}
