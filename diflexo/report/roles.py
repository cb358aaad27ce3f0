"""What each technology does in the system: whether it makes electricity, stores it, uses it or trades it."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd
import xarray as xr

from diflexo.scenario.consistency import market_party
from diflexo.scenario.section import ELECTRICITY

_BY_KIND = {
    **dict.fromkeys(("generator", "lake", "renewable"), "generation"),
    **{kind: kind for kind in ("storage", "dsm", "link", "market", "carrier_storage")},
    "flexible_load": "load",
}
SUPPLY = ("generation", "storage", "dsm")
"""The roles whose capacity can meet a demand for electricity, and so may be added up."""


def scenarios_in(data: xr.Dataset) -> list[dict[str, Any]]:
    if "scenarios" in data.attrs:  # A pathway has one for each year.
        return list(json.loads(data.attrs["scenarios"]).values())
    return [json.loads(data.attrs[key]) for key in ("scenario", "first_point") if key in data.attrs]


def technology_keys(data: xr.Dataset) -> dict[str, Mapping[str, Any]]:
    """What the scenario says of each technology, link and outside market, by its label in results."""
    found: dict[str, Mapping[str, Any]] = {}
    for scenario in scenarios_in(data):
        templates = {name.casefold(): keys for name, keys in scenario.get("templates", {}).items()}
        zones = {"": scenario, **{f"{zone}.": keys for zone, keys in scenario.get("zones", {}).items()}}
        for prefix, zone in zones.items():
            for carrier in (ELECTRICITY, *zone.get("carriers", ())):
                found[prefix + market_party(carrier)] = {"carrier": carrier}
            for name, keys in zone.get("technologies", {}).items():
                found[prefix + name] = templates.get((keys.get("like") or name).casefold(), {}) | keys
        found |= scenario.get("links", {})
    return found


def carriers_of(data: xr.Dataset) -> pd.Series:
    """What each technology gives out."""
    keys, kinds = technology_keys(data), data["kind"].to_series()
    key = {name: "to" if kind == "converter" else "carrier" for name, kind in kinds.items()}
    return pd.Series({name: keys.get(name, {}).get(key[name], ELECTRICITY) for name in kinds.index})


def roles_of(data: xr.Dataset) -> pd.Series:
    """One of `SUPPLY`, or load, conversion, carrier_storage, link, market or other.

    A user's block states no kind, so the sign of the electricity that it gives in a year decides.
    """
    keys, roles = technology_keys(data), {}
    for name, kind in data["kind"].to_series().items():
        if kind == "converter":
            takes, gives = (keys.get(name, {}).get(side) == ELECTRICITY for side in ("from", "to"))
            roles[name] = "load" if takes else "generation" if gives else "conversion"
        elif kind in _BY_KIND:
            roles[name] = _BY_KIND[kind]
        else:
            twh = float(net_electricity_twh(data).sel(technology=name).sum())
            roles[name] = "generation" if twh > 1e-6 else "load" if twh < -1e-6 else "other"
    return pd.Series(roles)


def net_electricity_twh(data: xr.Dataset) -> xr.DataArray:
    """NaN for a study that does not hold it."""
    if "net_output_gw" in data:
        return data.net_output_gw @ data.weight_hours / 1000
    return data.get("net_output_twh", xr.full_like(data["kind"], float("nan"), float))


def electricity_twh(data: xr.Dataset) -> pd.Series:
    """What each technology of a run gives, or takes if negative. A store counts what it discharges."""
    is_net = data.kind.isin(["converter", "flexible_load", "carrier_storage", "link", "market", "other"])
    return net_electricity_twh(data).where(is_net, data.output_twh).to_series()


def home_supply(data: xr.Dataset) -> list[str]:
    """The technologies of the home zone whose capacities may be added up."""
    others = {zone for scenario in scenarios_in(data) for zone in scenario.get("zones", ())}
    roles = roles_of(data)
    return [
        name for name in roles.index[roles.isin([*SUPPLY, "other"])] if name.rpartition(".")[0] not in others
    ]
