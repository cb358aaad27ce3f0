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
from diflexo.merchant.economics.life import LIFE_INTEGER_GAP, Life
from diflexo.merchant.economics.metrics import REQUIRED, earnings_eur, measure
from diflexo.merchant.economics.saturation import size_warnings
from diflexo.merchant.market import MarketPrices
from diflexo.merchant.operation.methods import OPTIMUM, PlantCase, operation_warnings
from diflexo.merchant.plant import Plant
from diflexo.merchant.schedule import Schedule
from diflexo.merchant.solvers.optimum import Optimiser
from diflexo.merchant.stack import pays_beyond_energy

CURVE_INTEGER_GAP = 1e-4
_PACKAGES = ("diflexo", "highspy", "numpy", "scipy")


def build_dataset(
    case: PlantCase, schedules: Mapping[str, Schedule], markets: Sequence[MarketPrices]
) -> xr.Dataset:
    """`markets` are all the years of prices. The schedules are those of the first."""
    market, main, optimum = case.market, schedules[case.headline], schedules[OPTIMUM]
    metrics = {name: measure(case.plant, market, schedule) for name, schedule in schedules.items()}
    for row in metrics.values():
        row["share_of_optimum"] = ratio(row["profit_eur"], metrics[OPTIMUM]["profit_eur"])
    rents = {name: case.plant.availability * eur for name, eur in optimum.rents_eur.items()}
    table = pd.DataFrame(metrics).T.rename_axis(index="approach", columns="metric")
    earnings = [earnings_eur(case.plant, market, schedule) for schedule in schedules.values()]
    by_source = pd.DataFrame(
        [{name: eur.sum() for name, eur in each.items()} for each in earnings], table.index
    )
    if "capacity" in by_source:
        rents["firm_capacity"] = by_source["capacity"][OPTIMUM]
    warnings = [text for each in markets for reserve in each.reserves.values() for text in reserve.warnings]
    warnings += [*operation_warnings(case, schedules, metrics), *size_warnings(market, main)]
    if len({round(each.probability, 9) for each in markets if each.weather_year}) > 1:
        warnings.append("The cash flow takes the run's weather years in turn, whatever their probabilities.")
    data = xr.Dataset(
        {
            "price_eur_per_mwh": ("time", market.prices),
            "step_hours": ("time", market.step_hours),
            **{
                name: (("approach", "time"), [getattr(schedule, name) for schedule in schedules.values()])
                for name in ("charge_mw", "discharge_mw", "level_mwh")
            },
            **{name: ("time", values) for name, values in main.values.items()},
            **{f"{product}_offer_mw": ("time", offer) for product, offer in main.offers_mw.items()},
            **{
                f"{product}_price_eur_per_mw_h": ("time", np.where(reserve.is_open, reserve.prices, np.nan))
                for product, reserve in market.reserves.items()
            },
            "step_profit_eur": (("approach", "time"), [sum(each.values()) for each in earnings]),
            "earnings_eur": _array(by_source.rename_axis(columns="source")),
            "metrics": _array(table),
            "rent_eur": ("rent", list(rents.values())),
        },
        coords={
            "time": market.starts.tz_convert(None).as_unit("ns").rename(None),
            "rent": list(rents),
        },
        attrs={"name": case.plant.name},
    )
    return _with_attributes(
        data,
        plant=case.plant.model_dump(),
        prices={
            "source": market.source,
            "timezone": market.timezone,
            "notes": [note for each in markets for note in each.notes],
        },
        markets=_markets(markets, main),
        operation={
            "headline": case.headline,
            "foresight": str(case.foresight),
            "initial": None if case.opening is None else float(case.opening),
            "final": None if case.final is None else float(case.final),
            "lp": bool(case.lp),
        },
        certificate={name: max(main.certificate[name], worst) for name, worst in optimum.certificate.items()},
        caveats=list(dict.fromkeys(caveat for each in markets for caveat in each.caveats)),
        warnings=list(dict.fromkeys(warnings)),
        versions={name: version(name) for name in _PACKAGES},
    )


def _markets(markets: Sequence[MarketPrices], schedule: Schedule) -> dict[str, Any]:
    first, years = markets[0], [_price_year(each) for each in markets]
    labels = [year["label"] for year in years]
    for number, year in enumerate(years, 1):
        if labels.count(year["label"]) > 1:
            year["label"] += f" (no. {number})"
    return {
        "years": years,
        "runs_pay_more": all(each.system and pays_beyond_energy(each.system) for each in markets),
        "reserves": {
            product: {
                "source": reserve.source,
                "mean_price_eur_per_mw_h": np.average(
                    reserve.prices, weights=first.step_hours * reserve.is_open
                ),
                "mean_offer_mw": np.average(schedule.offers_mw[product], weights=first.step_hours),
            }
            for product, reserve in first.reserves.items()
        },
    }


def _price_year(market: MarketPrices) -> dict[str, Any]:
    price = market.capacity_price_eur_per_kw_year
    return {"label": market.label, "source": market.source, "capacity_price_eur_per_kw_year": price}


def with_life(data: xr.Dataset, life: Life) -> xr.Dataset:
    """The returns become those of the cash flow. Only the headline schedule is followed over the life."""
    cash_flow, returns = life.cash_flow()
    metrics = data.metrics.copy()
    metrics.loc[:, [*returns, *REQUIRED]] = np.nan
    metrics.loc[life.case.headline, list(returns)] = list(returns.values())
    data = data.assign(
        metrics=metrics, cash_flow=_array(cash_flow.rename_axis(index="year", columns="cash_item"))
    )
    if len(life.markets) > 1:
        table = life.price_years().rename(lambda row: row + 1)
        data = data.assign(
            price_years=_array(table.rename_axis(index="price_year", columns="price_year_item"))
        )
    certificate, warnings = (json.loads(data.attrs[key]) for key in ("certificate", "warnings"))
    gap = max(year.integer_gap for year in life.solved.values())
    if gap > max(certificate["integer_gap"], LIFE_INTEGER_GAP):
        warnings.append(f"In some years of the cash flow, another schedule might earn {100 * gap:.2g}% more.")
    certificate["integer_gap"] = max(certificate["integer_gap"], gap)
    return _with_attributes(data, certificate=certificate, warnings=warnings)


def with_hours_curve(data: xr.Dataset, case: PlantCase, caps_hours: Sequence[float] | None) -> xr.Dataset:
    table, break_even = hours_curve(
        _optimiser(case, case.plant), case.market, case.opening, case.final, caps_hours
    )
    if case.market.is_stacked:
        table[[*REQUIRED, "aaop_eur_per_mwh"]] = np.nan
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


def from_format_1(data: xr.Dataset) -> xr.Dataset:
    """Format 1 knew only energy and variable costs, so what format 2 adds follows from its flows."""
    plant, prices = (json.loads(data.attrs[key]) for key in ("plant", "prices"))
    charged, discharged = (data[name].fillna(0) * data.step_hours for name in ("charge_mw", "discharge_mw"))
    sources = {"energy": (discharged - charged) * data.price_eur_per_mwh}
    on_charge, on_discharge = plant["charge_cost_eur_per_mwh"], plant["discharge_cost_eur_per_mwh"]
    if on_charge or on_discharge:
        sources["variable_cost"] = 0 - on_charge * charged - on_discharge * discharged
    earnings = xr.Dataset(sources).to_dataarray("source")
    metrics = data.metrics.to_pandas()
    metrics = metrics.assign(sales_eur=metrics["revenue_eur"], services_eur=0.0)
    market = MarketPrices(
        data.indexes["time"].tz_localize("UTC"),
        data.step_hours.to_numpy(),
        data.price_eur_per_mwh.to_numpy(),
        prices["timezone"],
        prices["source"],
    )
    data = data.drop_vars(["metrics", "metric"]).assign(
        metrics=_array(metrics), step_profit_eur=earnings.sum("source"), earnings_eur=earnings.sum("time").T
    )
    return _with_attributes(
        data, markets={"years": [_price_year(market)], "runs_pay_more": False, "reserves": {}}
    )
