"""State what a plan has built as the fleet that exists, to operate it or to plan on from it."""

from math import inf
from typing import Any

from diflexo.scenario.assets import Asset
from diflexo.scenario.stores import Storage
from diflexo.scenario.technologies import Link


def existing_keys(tech: Asset, gw: float, gwh: float, charger_gw: float) -> dict[str, Any]:
    """The keys that give a technology these sizes, as sunk investment."""
    keys: dict[str, Any] = {"existing_gw": gw}
    if isinstance(tech, Link):  # New capacity serves both directions.
        keys["reverse_gw"] = max(0.0, tech.existing_reverse_gw + gw - tech.existing_gw)
    if isinstance(tech, Storage):
        # The solver's tolerance can put a size just outside its range.
        longest = tech.max_hours or 1e9
        keys["existing_hours"] = min(max(gwh / gw, tech.min_hours, 1e-9), longest) if gw else None
        if charger := tech.charger:
            keys["charger.existing_gw"] = min(charger_gw, inf if charger.max_gw is None else charger.max_gw)
    return keys
