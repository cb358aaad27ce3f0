"""Reserve factors from the errors of a forecast (Villavicencio 2017, equations 25 to 28)."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.series.columns.choice import bare, find_named, require_kind
from diflexo.series.columns.roles import DEMAND_WORDS, is_factor
from diflexo.series.factors import spread_evenly
from diflexo.series.reading import Reading, ReadOptions
from diflexo.series.sources import Source, open_source
from diflexo.series.time import axis

AFRR_COVERS, FRR_COVERS = 0.95, 0.99
# With fewer, the 99th percentile is no more than the largest error.
MIN_STEPS = 200


def estimate_reserve_factors(
    source: Source,
    actual: str,
    forecast: str,
    installed_mw: float | Sequence[float] | None = None,
    **options: Unpack[ReadOptions],
) -> pd.Series:
    """The need for each of the four reserves, per MW of demand or per MW installed.

    `actual` and `forecast` name two columns. They are a demand, unless `installed_mw` is given (one figure,
    or several from start to end) or they are capacity factors. aFRR covers the error in 95% of steps, and
    aFRR and mFRR together in 99%. `attrs` holds `per` ("load" or "capacity"),
    `steps`, `rmse`, `bias` and `notes`.
    """
    reading = Reading.of(options)
    contents = open_source(source, reading)
    headers = [find_named(contents, actual, "actual"), find_named(contents, forecast, "forecast")]
    if headers[0] == headers[1]:
        raise InputError(f"{contents.name}: the actual and the forecast are the same column, '{headers[0]}'.")
    kinds = ("share",) if is_factor(headers[0]) and installed_mw is None else ("power", "energy")
    columns = {header: contents.read(header, kinds, reading.unit) for header in headers}
    contents.tell_blank_ends(columns.values())
    series = {}
    for header, column in columns.items():
        require_kind(
            column, kinds, "this actual series", "Give both columns in MW, or both as capacity factors."
        )
        series[header] = axis.close_gaps(column.values, column.subject, reading, keep=True)
        reading.tell(column.described(series[header], column.unit.read_as if column.unit else ""))
    real, expected = axis.align(series, contents.name).values()

    per_load = installed_mw is None and kinds != ("share",)
    if per_load and not DEMAND_WORDS & bare(headers[0]):
        reading.warn(
            f"'{headers[0]}' is taken as a demand. For wind or PV, "
            f"give {reading.option('installed_mw', 'MW')}."
        )
    base = real if per_load else _capacity_mw(installed_mw, real, contents.name)
    if per_load and real.min() <= 0:
        raise InputError(
            f"{columns[headers[0]].subject} is {real.min():g} at {axis.show_time(real.idxmin())}, "
            "which no demand is. "
            f"For wind or PV, give {reading.option('installed_mw', 'MW')}."
        )
    # The system is short when demand is above its forecast, or output below it.
    shortage = ((real - expected if per_load else expected - real) / base).dropna()
    if len(shortage) < MIN_STEPS:
        raise InputError(
            f"{contents.name}: {len(shortage)} steps have both values; at least {MIN_STEPS} are needed."
        )
    if abs(shortage.median()) > 0.5:
        raise InputError(f"{contents.name}: the two columns are too far apart. Do they have the same unit?")
    needs: dict[str, float] = {}
    for direction, sign in (("up", 1), ("down", -1)):
        fast, both = np.maximum(np.quantile(sign * shortage, [AFRR_COVERS, FRR_COVERS]), 0)
        needs |= {f"afrr_{direction}": fast, f"mfrr_{direction}": both - fast}
    factors = pd.Series(needs).sort_index(key=lambda names: names.str[0], kind="stable")
    factors.attrs = {
        "per": "load" if per_load else "capacity",
        "steps": len(shortage),
        "rmse": float(np.sqrt((shortage**2).mean())),
        "bias": float(shortage.mean()),
        "notes": reading.notes,
    }
    return factors


def _capacity_mw(installed_mw: float | Sequence[float] | None, output: pd.Series, name: str) -> np.ndarray:
    figures = np.atleast_1d(1.0 if installed_mw is None else installed_mw)
    if not figures.size or not (np.isfinite(figures) & (figures > 0)).all():
        raise InputError("the installed capacity must be above 0 MW.")
    capacity_mw = spread_evenly(figures.tolist(), len(output))
    if (peak := (output / capacity_mw).max()) > 1.02:
        raise InputError(f"{name}: output reaches {peak:.3g} times the installed capacity. Check both units.")
    return capacity_mw


def as_yaml(factors: pd.Series) -> str:
    """The lines of a scenario that apply these factors."""
    about = factors.attrs
    lines = [
        f"# {about['steps']:,} steps. Error per MW of {about['per']}: RMSE {about['rmse']:.4f}, "
        f"mean shortage {about['bias']:+.4f}."
    ]
    if about["per"] == "load":
        lines += ["reserves:", "  need_per_load:"]
    else:
        lines += [
            "technologies:",
            "  wind:  # or the technology that these series describe",
            "    reserve_need:",
        ]
    indent = " " * (4 if about["per"] == "load" else 6)
    return "\n".join(lines + [f"{indent}{name}: {value:.4f}" for name, value in factors.items()])
