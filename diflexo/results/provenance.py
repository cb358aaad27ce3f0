"""What a result records of its origin: scenario, series, solver, versions and caveats."""

import json
from dataclasses import asdict
from functools import cache
from importlib.metadata import version

import xarray as xr

from diflexo.model.own_blocks import block_names, digests
from diflexo.model.problem import Problem
from diflexo.results.folder import FORMAT_VERSION
from diflexo.results.stored_series import with_series
from diflexo.results.units import label_units
from diflexo.scenario.loading import as_mapping
from diflexo.solve.driver import Solution

_PACKAGES = ("diflexo", "pyomo", "highspy", "numba", "numpy", "scipy", "pandas", "xarray")


def add_provenance(data: xr.Dataset, problem: Problem, solution: Solution, warnings: list[str]) -> xr.Dataset:
    # netCDF attributes hold no booleans, nulls or nesting, so those travel as JSON.
    described = {
        "scenario": as_mapping(problem.scenario),
        "caveats": caveats_of(problem),
        "warnings": warnings,
        "own_blocks": block_names(problem.own_blocks),
        "own_blocks_sha256": digests(problem.own_blocks),
        "certificate": asdict(solution.certificate),
        "versions": _versions(),
    }
    return label_units(with_series(data, problem.series)).assign_attrs(
        format="diflexo run",
        format_version=FORMAT_VERSION,
        solver=solution.solver,
        solver_iterations=solution.answer.iterations,
        solver_seconds=solution.seconds,
        **{key: json.dumps(value, ensure_ascii=False) for key, value in described.items()},
    )


@cache
def _versions() -> dict[str, str]:
    return {name: version(name) for name in _PACKAGES}


def caveats_of(problem: Problem) -> list[str]:
    """Why the numbers are not those of a real hourly year."""
    window, time = problem.window, problem.scenario.time
    caveats = list(problem.series.caveats)
    for period in window.periods:
        hours = [stretch.edges_hours[-1] - stretch.edges_hours[0] for stretch in period.stretches]
        if len(hours) > 1:
            stood_for = f" of {time.hours:g} hours" if time.hours else ""
            caveats.append(f"{len(hours)} representative weeks{stood_for} scaled to a year")
        elif period.stretches[0].repeats > 1:
            caveats.append(f"{hours[0]:g} hours scaled to a year")
    if window.step_hours[0] > 1:
        caveats.append(f"coarse {window.step_hours[0]:g}-hour steps")
    return list(dict.fromkeys(caveats))
