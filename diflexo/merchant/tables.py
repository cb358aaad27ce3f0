"""The tables of a plant's result, from its dataset alone."""

import json

import pandas as pd
import xarray as xr

from diflexo.merchant.operation.observation import daily_shape
from diflexo.model.window import years_from


def plant_tables(data: xr.Dataset) -> dict[str, pd.DataFrame]:
    time = data.indexes["time"].tz_localize("UTC")
    local = time.tz_convert(json.loads(data.attrs["prices"])["timezone"])
    main = data.sel(approach=json.loads(data.attrs["operation"])["headline"])
    schedule = {
        str(name): array.to_numpy() for name, array in main.data_vars.items() if array.dims == ("time",)
    }
    del schedule["step_profit_eur"]
    schedule["water_value_eur_per_mwh"] = schedule["reserve_value_eur_per_mwh"]  # Its first name is kept.
    tables = {
        "methods": data.metrics.to_pandas().rename_axis(columns=None),
        "schedule": pd.DataFrame(schedule, time),
        "daily_profiles": _daily_profiles(data, local),
        "years": _years(data, local),
        "rents": data.rent_eur.to_dataframe(),
        "revenue": _revenue(main),
    }
    if "cash_flow" in data:
        tables["cash_flow"] = data.cash_flow.to_pandas().rename_axis(columns=None)
    if "price_years" in data:
        tables["price_years"] = data.price_years.to_pandas().rename_axis(columns=None)
        labels = [year["label"] for year in json.loads(data.attrs["markets"])["years"]]
        tables["price_years"].insert(0, "prices", labels)
    if "hours_curve" in data:
        tables["hours_curve"] = data.hours_curve.to_pandas().rename_axis(columns=None)
    if "duration_choice" in data:
        profit, cost = data.duration_profit_eur_per_kw_year, data.duration_cost_eur_per_kw_year
        curves = {"profit": profit, "cost": cost, "net": profit - cost}
        columns = {f"{name}_eur_per_kw_year": curve.to_series() for name, curve in curves.items()}
        tables["duration_curve"] = pd.DataFrame(columns)
        tables["duration_choice"] = data.duration_choice.to_pandas().rename_axis(columns=None)
        if overtakings := json.loads(data.attrs["overtakings"]):
            tables["overtakings"] = pd.DataFrame(overtakings).set_index("plant")
    return tables


def _revenue(main: xr.Dataset) -> pd.DataFrame:
    eur, kw = main.earnings_eur.to_series(), 1000 * json.loads(main.attrs["plant"])["power_mw"]
    years = years_from(main.indexes["time"][0].tz_localize("UTC"), round(float(main.step_hours.sum()), 7))
    return pd.DataFrame({"revenue_eur": eur, "revenue_eur_per_kw_year": eur / years / kw})


def _daily_profiles(data: xr.Dataset, local: pd.DatetimeIndex) -> pd.DataFrame:
    hours, net = (local.hour + local.minute / 60).to_numpy(), data.discharge_mw - data.charge_mw
    price = data.price_eur_per_mwh.to_pandas().groupby(hours).mean()
    shapes = {
        str(method): daily_shape(hours, net.sel(approach=method).to_numpy()).add_suffix("_mw")
        for method in data.approach.to_numpy()
    }
    return pd.concat(
        {name: shape.assign(mean_price_eur_per_mwh=price) for name, shape in shapes.items()},
        names=["approach"],
    )


def _years(data: xr.Dataset, local: pd.DatetimeIndex) -> pd.DataFrame:
    by_step = data.step_profit_eur.T.to_pandas().rename(
        columns=lambda name: f"{name}_profit_eur".replace(" ", "_")
    )
    by_step.insert(0, "hours", data.step_hours.to_numpy())
    return by_step.groupby(local.year.rename("year")).sum().rename_axis(columns=None)
