"""A fully renewable France in 2050, in the weather of 2006: another team's model, from scenario keys."""

import os
from dataclasses import replace
from pathlib import Path

from diflexo.studies.reproduction.runs import solved
from diflexo.studies.reproduction.sources import Sources

CITATION = (
    "Shirizadeh, Perrier and Quirion, the EOLES model: "
    "outputs of github.com/BehrangShirizadeh/EOLES_elecRES, commit 6e05a54"
)
_SERIES = "eoles-2006.*"
_FLEETS = ("offshore", "onshore", "pv", "turbine", "methanation", "battery")


def compute(sources: Sources) -> dict[str, float]:
    # The other papers take France in 2015 as their series, so only the name tells this one's apart.
    given = sources.series
    is_given = isinstance(given, str | os.PathLike) and Path(given).match(_SERIES)
    if (series := given if is_given else sources.find(_SERIES)) is None:
        return {}
    data = solved(replace(sources, series=series), "france-2050-eoles", year=2006).data
    return {
        "system_cost_meur": float(data.system_cost_meur),
        **{f"capacity_gw.{name}": float(data.capacity_gw.loc[name]) for name in _FLEETS},
        "capacity_gwh.battery": float(data.capacity_gwh.loc["battery"]),
        "price.mean": float(data.energy_price_eur_per_mwh.weighted(data.weight_hours).mean()),
    }
