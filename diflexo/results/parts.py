"""One zone, or one weather year, of a run's dataset, in the shape of a run that has no others."""

import numpy as np
import xarray as xr

from diflexo.errors import InputError, suggest

PER_PERIOD = "period_"
"""With several weather years, `period_NAME` holds each year's value of what `NAME` is the mean of."""


def zone_part(data: xr.Dataset, zone: str) -> xr.Dataset:
    """The zone's own parties, under their plain names, and its own markets."""
    if zone not in data.indexes["zone"]:
        raise InputError(f"unknown zone '{zone}'. {suggest(zone, data.indexes['zone'])}")
    part = data.isel(
        zone=data.indexes["zone"].get_loc(zone),
        technology=(data.technology_zone == zone).to_numpy(),
        party=(data.party_zone == zone).to_numpy(),
    )
    # A cap of another zone may cover this one, and then its parties have a position in it.
    traded = (part.has_market | part.revenue_meur.any("party")).to_numpy()
    part = part.isel(market=traded).drop_dims("link", errors="ignore")
    part = part.drop_vars(["zone", "has_market", "technology_zone", "party_zone"])
    for prefix in ("", PER_PERIOD) if "period" in data.dims else ("",):
        cost = part[f"{prefix}cost_meur"].sum(["party", "category"])
        part[f"{prefix}system_cost_meur"] = cost.assign_attrs(data.system_cost_meur.attrs)
    plain = {
        dim: [name.removeprefix(f"{zone}.") for name in part.indexes[dim]] for dim in ("technology", "party")
    }
    return part.assign_coords({dim: np.array(names, str) for dim, names in plain.items()})


def zone_parts(data: xr.Dataset) -> dict[str, xr.Dataset]:
    """Every zone, by what starts its labels: `DE.`, or nothing for the home zone."""
    if "zone" not in data.dims:
        return {"": data}
    return {
        f"{zone}." if number else "": zone_part(data, zone)
        for number, zone in enumerate(data.indexes["zone"])
    }


def period_part(data: xr.Dataset, period: str) -> xr.Dataset:
    """The year's own steps, costs and revenues, as if every year were like it."""
    if period not in data.indexes["period"]:
        raise InputError(f"unknown weather year '{period}'. {suggest(period, data.indexes['period'])}")
    part = data.isel(
        period=data.indexes["period"].get_loc(period), time=(data.time_period == period).to_numpy()
    )
    own = [str(name) for name in part.data_vars if str(name).startswith(PER_PERIOD)]
    part = part.assign({name.removeprefix(PER_PERIOD): part[name] for name in own})
    part["weight_hours"] = (part.weight_hours / part.probability).assign_attrs(data.weight_hours.attrs)
    return part.drop_vars([*own, "period", "time_period", "probability"])
