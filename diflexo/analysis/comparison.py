"""Whether two results can be compared, and what sets them apart."""

from typing import Any

import numpy as np

from diflexo.errors import InputError
from diflexo.results.result import Result, block_digests, json_attribute, python_blocks
from diflexo.scenario.loading import as_mapping
from diflexo.scenario.settings import flatten

_LABELS = ("name", "description", "zone", "solver", "series")


def refuse_unlike(first: Result, second: Result) -> None:
    """A difference in cost is a value only if both runs serve the same demand, in the same hours."""
    for find in (_other_zones, _other_horizon, other_series, _other_demand):
        if reason := find(first, second):
            raise InputError(f"These results cannot be compared: {reason}.")


def other_series(first: Result, second: Result) -> str | None:
    a, b = first.data, second.data
    about = [json_attribute(result, "series") for result in (first, second)]
    names = [{str(name) for name in data if data[name].dims == ("series_time",)} for data in (a, b)]
    if not a.series_time.equals(b.series_time):
        cause = "they cover different times"
    elif about[0]["timezone"] != about[1]["timezone"]:
        cause = f"their time zones are {about[0]['timezone']} and {about[1]['timezone']}"
    elif only := (names[0] ^ names[1]) & {"series_inflow_mw"}:
        cause = f"only one has {only.pop().removeprefix('series_')}"
    elif unlike := [name for name in sorted(names[0] & names[1]) if not _same(a[name], b[name])]:
        cause = f"the values of {', '.join(name.removeprefix('series_') for name in unlike)} differ"
    else:
        return None
    return f"their series differ ({about[0]['source']} against {about[1]['source']}): {cause}"


def differences(first: Result, second: Result) -> dict[str, tuple[Any, Any]]:
    """Each scenario key whose value differs, apart from labels and solver settings."""
    a, b = (_settings(result) for result in (first, second))
    changed = {key: (a.get(key), b.get(key)) for key in a | b if a.get(key) != b.get(key)}
    one, other = block_digests(first), block_digests(second)
    edited = [name for name in one if other.get(name, one[name]) != one[name]]
    changed |= {f"the code of own_blocks.{name}": (one[name], other[name]) for name in edited}
    blocks = python_blocks(first), python_blocks(second)
    return changed if blocks[0] == blocks[1] else {**changed, "own blocks": blocks}


def _other_zones(first: Result, second: Result) -> str | None:
    if first.zones == second.zones or len(first.zones) == len(second.zones) == 1:
        return None
    return f"their zones differ ({', '.join(first.zones)}, against {', '.join(second.zones)})"


def _other_horizon(first: Result, second: Result) -> str | None:
    a, b = first.data, second.data
    if a.indexes["time"].equals(b.indexes["time"]) and _same(a.step_hours, b.step_hours):
        same_years = first.periods == second.periods and _same(a.weight_hours, b.weight_hours)
        return None if same_years else "their weather years, or the weights of those, differ"
    return f"their horizons differ ({_horizon(first)}, against {_horizon(second)})"


def _other_demand(first: Result, second: Result) -> str | None:
    carriers = {
        str(name) for data in (first.data, second.data) for name in data if str(name).endswith("_demand_gw")
    }
    for name in sorted(carriers):
        a, b = (data.get(name, 0 * data.demand_gw) for data in (first.data, second.data))
        if a.dims == first.data.demand_gw.dims and not _same(a, b):
            return f"they serve different demands of {name.removesuffix('_demand_gw')}"
    if _same(first.data.demand_gw, second.data.demand_gw):
        return None
    demands = (
        f"{float((result.data.demand_gw @ result.data.weight_hours).sum()) / 1000:.6g} TWh "
        f"in {result.scenario.name}"
        for result in (first, second)
    )
    return f"they serve different demands, as two horizons would ({', against '.join(demands)})"


def _horizon(result: Result) -> str:
    hours, start = result.data.step_hours, result.data.indexes["time"][0]
    return f"{float(hours.sum()):g} hours from {start:%Y-%m-%d %H:%M} UTC in {float(hours[0]):g}-hour steps"


def _same(a: Any, b: Any) -> bool:
    return bool(np.allclose(a.to_numpy(), b.to_numpy(), rtol=1e-9, atol=0))


def _settings(result: Result) -> dict[str, Any]:
    settings = flatten(as_mapping(result.scenario), "")
    return {
        ".".join(s.key): s.value for s in settings if s.key[0] not in _LABELS and s.key[2:3] != ("series",)
    }
