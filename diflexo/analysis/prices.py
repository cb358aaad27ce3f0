"""Price statistics, as in Tables 5, 7 and 8 of Villavicencio (2017)."""

import pandas as pd
import xarray as xr

_NEGATIVE_EUR_PER_MWH = -1e-3
_YEARLY_UNITS = {"eur_per_mw": "EUR/MW/year", "eur_per_mwh": "EUR/MWh", "eur_per_t": "EUR/t"}


def hourly_prices(data: xr.Dataset) -> pd.DataFrame:
    """The distribution of each hourly price, in €/MWh of energy or €/MW/h of reserve."""
    products = set(data["product"].to_numpy())
    rows = {}
    for market in data.market.to_numpy():
        is_reserve = market in products
        price = data.reserve_price_eur_per_mwh.sel(product=market) if is_reserve else _price(data, market)
        if price.dims == ("time",):
            rows[str(market)] = _statistics(price, data.get(f"{market}_demand_gw", data.demand_gw), data)
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("market")


def yearly_prices(data: xr.Dataset) -> pd.DataFrame:
    """The price of capacity and of each policy, with the money that changes hands at that price."""
    rows = {}
    for market in data.market.to_numpy():
        if market not in data["product"] and not (price := _price(data, market)).dims:
            unit = _YEARLY_UNITS[str(price.name).removeprefix(f"{market}_price_")]
            rows[str(market)] = float(price), unit, float(data.revenue_meur.sel(market=market).clip(0).sum())
    columns = ["price", "unit", "turnover_meur"]
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="market"), columns)


def mean_price(data: xr.Dataset) -> float:
    """The baseload price of energy."""
    return float(data.energy_price_eur_per_mwh.weighted(data.weight_hours).mean())


def price_of(flow_gw: xr.DataArray, data: xr.Dataset) -> xr.DataArray:
    """The mean energy price that a flow meets; NaN where there is no flow."""
    energy_gwh = (flow_gw * data.weight_hours).sum("time")
    paid = (flow_gw * data.weight_hours * data.energy_price_eur_per_mwh).sum("time")
    return paid / energy_gwh.where(energy_gwh > 0)


def _price(data: xr.Dataset, market: str) -> xr.DataArray:
    return next(data[name] for unit in _YEARLY_UNITS if (name := f"{market}_price_{unit}") in data)


def _statistics(price: xr.DataArray, demand_gw: xr.DataArray, data: xr.Dataset) -> dict[str, float]:
    weighted = price.weighted(data.weight_hours)
    q1, median, q3 = weighted.quantile([0.25, 0.5, 0.75]).to_numpy()
    statistics = {
        "min": price.min(),
        "q1": q1,
        "median": median,
        "mean": weighted.mean(),
        "q3": q3,
        "max": price.max(),
        "demand_weighted_mean": price.weighted(data.weight_hours * demand_gw).mean(),
        "standard_deviation": weighted.std(),
        "negative_hours": data.weight_hours[price < _NEGATIVE_EUR_PER_MWH].sum(),
    }
    return {name: float(value) for name, value in statistics.items()}
