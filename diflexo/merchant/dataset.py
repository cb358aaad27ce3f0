"""Gather a plant's schedules, metrics and curves into one labelled dataset."""

import json
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from diflexo.merchant.economics.curves import DurationCurve, hours_curve, overtakings
from diflexo.merchant.economics.finance import ratio
from diflexo.merchant.economics.metrics import measure
from diflexo.merchant.operation.methods import OPTIMUM, PlantCase, operation_warnings
from diflexo.merchant.plant import Plant
from diflexo.merchant.schedule import Schedule
from diflexo.merchant.solvers.optimum import Optimiser

CURVE_INTEGER_GAP = 1e-4
_PACKAGES = ("diflexo", "highspy", "numpy", "scipy")


def build_dataset(case: PlantCase, schedules: Mapping[str, Schedule]) -> xr.Dataset:
    market, main, optimum = case.market, schedules[case.headline], schedules[OPTIMUM]
    metrics = {name: measure(case.plant, market, schedule) for name, schedule in schedules.items()}
    for row in metrics.values():
        row["share_of_optimum"] = ratio(row["profit_eur"], metrics[OPTIMUM]["profit_eur"])
    table = pd.DataFrame(metrics).T.rename_axis(index="approach", columns="metric")
    data = xr.Dataset(
        {
            "price_eur_per_mwh": ("time", market.prices),
            "step_hours": ("time", market.step_hours),
            **{
                name: (("approach", "time"), [getattr(schedule, name) for schedule in schedules.values()])
                for name in ("charge_mw", "discharge_mw", "level_mwh")
            },
            **{name: ("time", values) for name, values in main.values.items()},
            "metrics": _array(table),
            "rent_eur": ("rent", list(optimum.rents_eur.values())),
        },
        coords={
            "time": market.starts.tz_convert(None).as_unit("ns").rename(None),
            "rent": list(optimum.rents_eur),
        },
        attrs={"name": case.plant.name},
    )
    return _with_attributes(
        data,
        plant=case.plant.model_dump(),
        prices={"source": market.source, "timezone": market.timezone, "notes": market.notes},
        operation={
            "headline": case.headline,
            "foresight": str(case.foresight),
            "initial": None if case.opening is None else float(case.opening),
            "final": None if case.final is None else float(case.final),
            "lp": bool(case.lp),
        },
        certificate={name: max(main.certificate[name], worst) for name, worst in optimum.certificate.items()},
        caveats=market.caveats,
        warnings=list(operation_warnings(case, schedules, metrics)),
        versions={name: version(name) for name in _PACKAGES},
    )


def with_hours_curve(data: xr.Dataset, case: PlantCase, caps_hours: Sequence[float] | None) -> xr.Dataset:
    table, break_even = hours_curve(
        _optimiser(case, case.plant), case.market, case.opening, case.final, caps_hours
    )
    return data.assign(
        hours_curve=_array(table.rename_axis(columns="hours_metric")), break_even_hours_per_year=break_even
    )


def with_duration_curves(
    data: xr.Dataset, case: PlantCase, rivals: Sequence[Plant], durations_hours: Sequence[float]
) -> xr.Dataset:
    curves = [
        DurationCurve(_optimiser(case, plant), case.market, durations_hours)
        for plant in (case.plant, *rivals)
    ]
    choices = pd.DataFrame({curve.plant.name: curve.choice() for curve in curves}).T
    by_point = ("plant", "duration_hours")
    data = data.assign_coords(duration_hours=list(durations_hours)).assign(
        duration_choice=_array(choices.rename_axis(index="plant", columns="choice")),
        duration_profit_eur_per_kw_year=(by_point, [list(map(c.profit, durations_hours)) for c in curves]),
        duration_cost_eur_per_kw_year=(by_point, [list(map(c.cost, durations_hours)) for c in curves]),
    )
    return _with_attributes(
        data, overtakings=list(overtakings(curves)), rivals=[plant.model_dump() for plant in rivals]
    )


def _optimiser(case: PlantCase, plant: Plant) -> Optimiser:
    return Optimiser(plant, lp=case.lp, allowed_gap=CURVE_INTEGER_GAP)


def _array(table: pd.DataFrame) -> xr.DataArray:
    return xr.DataArray(table.to_numpy(np.float64), [(axis.name, axis.tolist()) for axis in table.axes])


def _with_attributes(data: xr.Dataset, **described: Any) -> xr.Dataset:
    """netCDF attributes hold no booleans, nulls or nesting, so those travel as JSON."""
    return data.assign_attrs({key: json.dumps(value, ensure_ascii=False) for key, value in described.items()})
