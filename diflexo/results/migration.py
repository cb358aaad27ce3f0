"""Bring a run's dataset of an earlier format up to today's."""

import json
from pathlib import Path
from typing import Any

import xarray as xr

from diflexo.errors import InputError
from diflexo.scenario.schema import Simplifications


def from_format_1(data: xr.Dataset, path: Path) -> xr.Dataset:
    """Format 1 has one zone and one period, and checksums on its arrays alone."""
    costs = data.cost_meur.to_numpy()
    if not abs(float(data.system_cost_meur) - costs.sum()) <= 1e-6 * abs(costs).sum() + 1e-9:
        raise InputError(f"{path}: the result is damaged: its system cost is not the sum of its costs")
    scenario = json.loads(data.attrs["scenario"])
    try:
        share = _renewable_share(data, scenario["technologies"])
        # It had only the paper's rows, and no keys to say so. With them, running it again gives what it gave.
        scenario["simplifications"] = dict.fromkeys(Simplifications.model_fields, True)
        for tech in scenario["technologies"].values():
            if tech["kind"] == "lake":
                tech["balance"] = "week"
    except (AttributeError, KeyError, TypeError) as error:
        raise InputError(
            f"{path}: the result is damaged: its scenario and its numbers do not match"
        ) from error
    data = data.assign(renewable_share=((), share, {"units": "1"}))
    return data.assign_attrs(format_version=2, scenario=json.dumps(scenario, ensure_ascii=False))


def _renewable_share(data: xr.Dataset, technologies: dict[str, Any]) -> float:
    """As the ledger of format 1 counted it."""
    twh = dict.fromkeys(("renewable", "nuclear", "thermal"), 0.0)
    for name, kind in data.kind.to_series().items():
        net_twh = float(data.net_output_gw.sel(technology=name) @ data.weight_hours) / 1000
        if kind in ("generator", "lake", "renewable"):
            twh[technologies[name].get("policy_class", "renewable")] += net_twh
        elif kind == "storage" and technologies[name]["round_trip"] > 1:
            twh["thermal"] += net_twh
    return twh["renewable"] / sum(twh.values()) if sum(twh.values()) else float("nan")
