"""Each party's surplus, in the paper's three markets and in all of them."""

import pandas as pd
import xarray as xr

from diflexo.scenario.schema import CONSUMERS
from diflexo.scenario.section import PRODUCTS

THREE_MARKETS = ("energy", *PRODUCTS, "capacity")


def surplus(data: xr.Dataset) -> pd.DataFrame:
    """M€ a year by party: the three-market view, each step of the bridge, and then the complete view.

    A step only moves money between parties, so both views add up to minus the system cost.
    """
    revenue = data.revenue_meur.to_pandas()
    # The paper bills all reserves to consumers. The model bills wind and PV for those they cause.
    renewables = data.technology[data.kind == "renewable"].to_numpy()
    position = revenue.reindex(columns=list(PRODUCTS)).sum(axis=1)
    need = (position - _reserve_sales(data)).reindex(revenue.index).where(revenue.index.isin(renewables), 0.0)
    for zone_prefix, paid in need.groupby(lambda party: party[: party.rfind(".") + 1]).sum().items():
        if f"{zone_prefix}{CONSUMERS}" in need:
            need[f"{zone_prefix}{CONSUMERS}"] = -paid
    # Hydrogen is energy too, and no policy.
    carriers = [market for market in revenue if f"{market}_demand_gw" in data]
    policies = revenue.drop(columns=[*THREE_MARKETS, *carriers], errors="ignore")
    complete = revenue.sum(axis=1) - data.cost_meur.sum("category").to_series()
    columns = {
        "three_markets": complete - policies.sum(axis=1) - need,
        "reserve_need": need,
        **dict(policies.items()),
        "complete": complete,
    }
    return pd.DataFrame(columns).add_suffix("_meur")


def _reserve_sales(data: xr.Dataset) -> pd.Series:
    """M€ a year that each wind or PV fleet earns by offering reserve, before it pays for its need."""
    fleets = data.isel(technology=(data.kind == "renewable").to_numpy())
    price = fleets.reserve_price_eur_per_mwh
    if "zone" in data.dims:
        price = price.sel(zone=fleets.technology_zone)
    return (fleets.reserve_gw * price * data.weight_hours).sum(["product", "time"]).to_series() / 1000
