"""How often, and how much, a plan fails to serve demand."""

import numpy as np
import xarray as xr

from diflexo.results.result import Result
from diflexo.results.units import label_units, negligible_gw

# A price this near the value of lost load, as a share of it, has reached it.
_AT_THE_CAP = 1 - 1e-4


def lost_load(result: Result) -> xr.Dataset:
    """By zone, expected over the weather years, and as `period_NAME` in each of them.

    A store can spread one shortfall over few hours or many, at the same cost. So `lost_load_hours` is only
    the count of this operation, while no equally cheap one could pass `scarcity_hours`.
    """
    zones = [zone for zone in result.zones if not result.scenario.in_zone(zone).is_only_a_price]
    data = xr.concat([_in_zone(result.in_zone(zone)) for zone in zones], "zone")
    return label_units(data.assign_coords(zone=zones))


def _in_zone(result: Result) -> xr.Dataset:
    data, cap = result.data, result.scenario.demand.lost_load_eur_per_mwh or np.inf
    lost_gw = data.lost_load_gw.where(data.lost_load_gw > negligible_gw(data), 0).to_numpy()
    is_scarce = (data.energy_price_eur_per_mwh.to_numpy() >= _AT_THE_CAP * cap) | (lost_gw > 0)
    hourly = {"lost_load_hours": lost_gw > 0, "scarcity_hours": is_scarce, "lost_load_gwh": lost_gw}
    hours = data.weight_hours.to_numpy()
    found = xr.Dataset({name: hours @ values for name, values in hourly.items()})
    found["peak_lost_load_gw"] = lost_gw.max()
    if result.periods:
        each = (data.time_period == data.period).transpose("period", "time").to_numpy() * hours
        for name, values in hourly.items():
            found[f"period_{name}"] = (each @ values) / data.probability
    return found
