"""The tables of a plant's result, from its dataset alone."""

import json

import pandas as pd
import xarray as xr

from diflexo.merchant.operation.observation import daily_shape


def plant_tables(data: xr.Dataset) -> dict[str, pd.DataFrame]:
    time = data.indexes["time"].tz_localize("UTC")
    local = time.tz_convert(json.loads(data.attrs["prices"])["timezone"])
    main = data.sel(approach=json.loads(data.attrs["operation"])["headline"])
    schedule = {
        str(name): array.to_numpy() for name, array in main.data_vars.items() if array.dims == ("time",)
    }
    tables = {
        "methods": data.metrics.to_pandas().rename_axis(columns=None),
        "schedule": pd.DataFrame(schedule, time),
        "daily_profiles": _daily_profiles(data, local),
        "years": _years(data, local),
        "rents": data.rent_eur.to_dataframe(),
    }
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
    plant, price = json.loads(data.attrs["plant"]), data.price_eur_per_mwh
    sales = data.discharge_mw * (price - plant["discharge_cost_eur_per_mwh"])
    profit = (sales - data.charge_mw * (price + plant["charge_cost_eur_per_mwh"])) * data.step_hours
    by_step = (
        profit.T.to_pandas().add_suffix("_profit_eur").rename(columns=lambda name: name.replace(" ", "_"))
    )
    by_step.insert(0, "hours", data.step_hours.to_numpy())
    return by_step.groupby(local.year.rename("year")).sum().rename_axis(columns=None)
