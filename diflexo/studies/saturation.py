"""What each kW of a store earns in each market, against the GW that are built."""

import logging
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.files.outputs import Output
from diflexo.merchant.economics.finance import Costs
from diflexo.merchant.economics.system import FIXED_CATEGORIES
from diflexo.merchant.system_stores import system_plants
from diflexo.model.problem import build_problem
from diflexo.results.folder import write_tables
from diflexo.results.result import Result
from diflexo.scenario.loading import Overrides, load_scenario
from diflexo.scenario.schema import Scenario
from diflexo.scenario.section import ELECTRICITY
from diflexo.scenario.stores import Storage
from diflexo.studies.inputs import ScenarioSource, SeriesSources, resolve_with_blocks
from diflexo.studies.run import SolverName, solve_problem

SIZES_GW = (0.25, 0.5, 1, 2, 4, 8)
_MOST_SIZES = 100
_FILES = Output("saturation", expected=("saturation.csv", "saturation.svg"))
log = logging.getLogger("diflexo")


def saturation(
    scenario: ScenarioSource,
    of: str | None = None,
    *,
    sizes_gw: Sequence[float] = SIZES_GW,
    duration_hours: float = 2,
    series: SeriesSources | None = None,
    overrides: Overrides = (),
    without: str | Sequence[str] = (),
    solver: SolverName | None = None,
    trust_code: bool = False,
    out: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Solve a system with more and more of one store, and give its revenue per kW in each market.

    The table has a row for each size. Money is in euros per kW a year, and costs are negative.

    Args:
        scenario: as for `run`. All but this store is planned anew at each size.
        of: a storage technology of the home zone. It is needed if there are several.
        sizes_gw: the total capacities to try. They replace what exists.
        duration_hours: its energy over its power.
        series: as for `run`.
        overrides: as for `run`.
        without: technologies, or kinds such as "storage", that get no new capacity to compete with it.
        solver, trust_code: as for `run`.
        out: a folder for saturation.csv and the figure, saturation.svg.
        progress: whether long solves report to standard error.

    Raises:
        InputError: an input is wrong.
        SolveError: one of the sizes has no certified optimum.
    """
    sizes = _positive("--gw", sizes_gw)
    hours = _positive("--hours", [duration_hours])[0]
    base, loaded, blocks = resolve_with_blocks(scenario, series, overrides, without, solver, (), trust_code)
    name = _store(base, of)
    cases = [load_scenario(base, overrides=_fixed(base, name, gw, hours)) for gw in sizes]
    if out is not None:
        _FILES.check(Path(out))

    rows, caveats = [], []
    for number, (gw, case) in enumerate(zip(sizes, cases, strict=True), 1):
        label = f"{gw:g} GW of {name} ({number} of {len(sizes)})"
        log.info("Solving with %s.", label)
        result = solve_problem(build_problem(case, loaded, blocks), label if progress else None)
        for warning in result.warnings:
            log.warning("With %g GW: %s", gw, warning)
        rows.append(_per_kw(result.in_zone(), name, gw))
        caveats += result.caveats
    table = pd.DataFrame(rows, pd.Index(sizes, name="capacity_gw")).add_suffix("_eur_per_kw_year")
    table.attrs = {
        "name": base.name,
        "subject": f"{hours:g}-hour {name}",
        "caveats": list(dict.fromkeys(caveats)),
    }
    if out is not None:
        from diflexo.report.figures.saturation import draw_saturation

        with _FILES.write(Path(out)) as staging:
            write_tables({"saturation": table}, staging, "; ".join(table.attrs["caveats"]))
            (staging / "saturation.svg").write_bytes(draw_saturation(table).as_bytes("svg"))
    return table


def _positive(flag: str, given: Sequence[float]) -> list[float]:
    try:
        numbers = np.unique(np.asarray(given, float))
    except (TypeError, ValueError):
        numbers = np.zeros(0)
    if not 0 < len(numbers) <= _MOST_SIZES or not ((numbers > 0) & np.isfinite(numbers)).all():
        raise InputError(f"{flag}: give numbers above zero, and at most {_MOST_SIZES} of them")
    return numbers.tolist()


def _store(scenario: Scenario, name: str | None) -> str:
    stores = [
        label
        for label, tech in scenario.in_zone(scenario.zone).active_technologies().items()
        if isinstance(tech, Storage) and tech.carrier == ELECTRICITY
    ]
    if not stores:
        raise InputError(f"{scenario.name}: the scenario has no storage technology")
    if name is None and len(stores) == 1:
        return stores[0]
    if name is None or name not in stores:
        raise InputError(f"--of: name one of the stores of {scenario.name}: {', '.join(stores)}")
    return name


def _fixed(scenario: Scenario, name: str, gw: float, hours: float) -> dict[str, Any]:
    """The overrides that make it an existing fleet of this size, which can neither grow nor shrink."""
    keys: dict[str, Any] = {
        "existing_gw": gw,
        "min_gw": 0,
        "max_gw": None,
        "can_build": False,
        "can_retire": False,
    }
    keys |= {"existing_hours": hours, "min_hours": 0, "max_hours": hours, "max_gwh": None}
    tech = scenario.technologies[name]
    if isinstance(tech, Storage) and tech.charger:
        keys |= {"charger.existing_gw": tech.charge_ratio * gw, "charger.max_gw": None}
    return {f"{scenario.key_of(name)}.{key}": value for key, value in keys.items()}


def _per_kw(result: Result, name: str, gw: float) -> dict[str, float]:
    own, plant = result.data.sel(party=name), system_plants(result).get(name)
    row = {str(market): float(meur) / gw for market, meur in own.revenue_meur.to_series().items()}
    row["running_cost"] = 0 - float(own.cost_meur.drop_sel(category=FIXED_CATEGORIES).sum()) / gw
    row["operating_profit"] = sum(row.values())
    row["fixed_cost_if_new"] = -Costs(plant).yearly / (1e6 * gw) if plant else np.nan
    return row
