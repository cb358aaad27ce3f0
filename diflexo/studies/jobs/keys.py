"""The key of a solve: a digest of everything that its answer depends on."""

import hashlib
import json
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from diflexo.model.capacity import annuity
from diflexo.scenario.assets import Asset
from diflexo.scenario.schema import Scenario
from diflexo.scenario.stores import Storage
from diflexo.scenario.technologies import Lake, Link

_PACKAGE = Path(__file__).resolve().parents[2]
# These folders only show an answer. All other code counts, so that a new or moved file is never forgotten.
_PRESENTATION = ("cli", "report")


@cache
def model_version() -> str:
    """The release and a digest of its code, so that editing a block outdates stored solves."""
    return f"{version('diflexo')}+{code_digest(_PACKAGE)[:12]}"


def code_digest(package: Path) -> str:
    files = [
        path for path in package.rglob("*.py") if path.relative_to(package).parts[0] not in _PRESENTATION
    ]
    # An editor's lock file is a link to nowhere.
    return _digest(sorted(path.read_text(encoding="utf-8") for path in files if path.is_file()))


def solve_key(*parts: Any) -> str:
    return _digest([model_version(), *parts])[:32]


def table_digest(table: pd.DataFrame) -> str:
    """Of the times and values, and not of the file: a renamed file keeps its solves, an edited one not."""
    digest = hashlib.sha256(pd.DatetimeIndex(table.index).as_unit("ns").asi8.astype("<i8").tobytes())
    for name in sorted(table):
        digest.update(name.encode() + table[name].to_numpy("<f8").tobytes())
    return digest.hexdigest()


def solve_inputs(scenario: Scenario) -> dict[str, Any]:
    """The scenario without what cannot change its optimum. The series count by their values instead."""
    # Templates have been filled in, and technologies are counted below.
    elsewhere = dict.fromkeys(("series", "technologies"), True)
    ignored: Any = elsewhere | dict.fromkeys(
        ("name", "description", "templates", "links", "own_blocks"), True
    )
    ignored |= {"solver": {"threads", "time_limit_s"}, "zones": {"__all__": elsewhere}}
    tree = scenario.model_dump(mode="json", exclude=ignored)
    tree["weather_years"] = list(scenario.weather_weights.items())
    active = scenario.active_technologies()
    tree["technologies"] = {name: _technology(tech, scenario) for name, tech in active.items()}
    # Even a lake that is switched off takes its share of a series' inflow.
    lakes = scenario.all_technologies().items()
    tree["inflows"] = {name: tech.inflow_twh for name, tech in lakes if isinstance(tech, Lake)}
    return _with_floats(tree)


def _technology(tech: Asset, scenario: Scenario) -> dict[str, Any]:
    """Dropping the price of what cannot be built lets the points of a cost sweep share a counterfactual."""
    if tech.highest_gw == tech.existing_gw == 0 and not isinstance(tech, Link):
        return {"kind": tech.kind_in_results}
    keys = tech.model_dump(mode="json")
    if not tech.can_build:
        keys |= {"annuity_eur_per_kw_year": None, "max_gw": tech.highest_gw}
        if not (tech.can_retire and scenario.finance.retirement_share):
            keys |= {key: None for key in keys if key.startswith("overnight_")}
        if isinstance(tech, Storage):
            # Whether energy capacity is free still decides a tie.
            cost = annuity(tech.annuity_eur_per_kwh_year, tech.overnight_eur_per_kwh, tech, scenario.finance)
            keys["annuity_eur_per_kwh_year"] = cost > 0
    return keys


def _with_floats(value: Any) -> Any:
    """A default of 0 and a stated 0.0 are the same."""
    if isinstance(value, dict):
        return {key: _with_floats(item) for key, item in value.items()}
    return float(value) if type(value) is int else value


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
