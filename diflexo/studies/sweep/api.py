"""Sweep keys over a design."""

import json
import logging
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from diflexo.errors import InputError
from diflexo.results.studies.sweep import Sweep
from diflexo.scenario.loading import Overrides
from diflexo.studies.jobs.dataset import Row, gather
from diflexo.studies.jobs.files import FileSource, ManySeries
from diflexo.studies.jobs.job import Record, said_once
from diflexo.studies.jobs.keys import model_version
from diflexo.studies.jobs.runner import Runner
from diflexo.studies.jobs.store import SOLVES, PathName, Store, open_store, solves_folder
from diflexo.studies.jobs.system import forget_neighbours
from diflexo.studies.run import SolverName
from diflexo.studies.sweep.indices import add_indices
from diflexo.studies.sweep.plan import Plan, read_plan

_POINTS_CHECKED_AT_ONCE = 100
log = logging.getLogger("diflexo")


def sweep(
    file: FileSource,
    *,
    series: ManySeries | None = None,
    overrides: Overrides = (),
    solver: SolverName | None = None,
    trust_code: bool = False,
    out: PathName | None = None,
    cache: PathName | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    dry_run: bool = False,
    progress: bool = True,
) -> Sweep:
    """Solve every point of a design, and gather the answers into one dataset.

    Args:
        file: a sweep file, the name of a shipped one, or a mapping with the same keys.
        series: one series for every point, or several to sweep: a list of names, or a mapping of tables.
        overrides: changes to every point, on top of the file's `set`.
        solver: replaces `solver.name`.
        trust_code: lets the Python files that the scenario names in `own_blocks` run.
        out: a folder for the dataset, its table and each solve. The same call carries on from it.
        cache: a folder for the solves instead, which several studies may share.
        workers: how many processes. By default, as many as the cores and the memory allow.
        scheduler: the address of a Dask scheduler, whose workers then do the solves.
        dry_run: only validate every point, and count the solves in `data.attrs`. Nothing is written.
        progress: whether progress and time left go to standard error.

    Raises:
        InputError: an input is wrong. A point with no optimum raises nothing: see its status and cause.
    """
    runner = Runner(workers, scheduler, progress)
    with said_once():
        plan = read_plan(file, series, overrides, solver, trust_code)
        parameters = plan.parameters()
        if progress and len(parameters) > _POINTS_CHECKED_AT_ONCE:
            log.info("Validating %s points.", f"{len(parameters):,}")
        keys, tasks = plan.tasks(build_models=dry_run)
        if len(keys) > 1 and all(own == keys[0] for own in keys):
            log.warning("Every point is the same problem: the swept keys have no effect on it.")

        def assemble(read: Callable[[str], Record], needed: int) -> Sweep:
            data = _dataset(plan, parameters, keys, read)
            data.attrs |= {"solves": len(tasks), "solves_needed": needed}
            data.attrs["solves_folder"] = SOLVES if cache is None else os.path.abspath(cache)  # noqa: PTH100
            return Sweep(data)

        if dry_run:
            folder = solves_folder(out, cache)
            earlier = Store(folder, plan.options.hourly) if folder else None
            stored = {key: earlier for key in tasks if earlier and earlier.has(key)}
            return assemble(
                lambda key: stored[key].read(key) if key in stored else Record("pending"),
                len(tasks) - len(stored),
            )
        with open_store(Sweep, out, cache, plan.options.hourly) as store:
            try:
                result = assemble(store.read, runner.solve(tasks, store))
            finally:
                forget_neighbours()
            result.data = add_indices(result.data, plan.design)
            if out is not None:
                result.save(out)
                result._folder = Path(out).absolute()
    return result


def _dataset(
    plan: Plan, parameters: list[dict[str, Any]], keys: list[list[str]], read: Callable[[str], Record]
) -> xr.Dataset:
    def rows() -> Iterator[Row]:
        for values, own in zip(parameters, keys, strict=True):
            texts = {"parameters": json.dumps(values), **dict(zip(plan.study.roles, own, strict=True))}
            yield plan.study.combine([read(key) for key in own]), texts

    axes, coordinates = plan.design.axes, {}
    if plan.design.kind == "grid":
        sizes = {name: len(axis.value) for name, axis in axes.items()}
        coordinates = {name: (name, _coordinate(axis.value)) for name, axis in axes.items()}
    else:
        sizes = {"point": len(parameters)}
        coordinates = {name: ("point", _coordinate([row[name] for row in parameters])) for name in axes}
        coordinates["point"] = "point", np.arange(len(parameters))
    if plan.design.kind == "one_at_a_time":
        coordinates["varied"] = "point", np.array([next(iter(point), "") for point in plan.points], object)

    data = gather(rows(), {f"_{name}": size for name, size in sizes.items()})
    if plan.options.study == "arbitrage":  # Its totals are those of the period, and not of a year.
        for variable in data.filter_by_attrs(units="MWh/year").values():
            variable.attrs["units"] = "MWh"
    if taken := set(axes) & set(map(str, data.variables)):
        raise InputError(f"{plan.file.origin}: the results use the name '{taken.pop()}'; rename that factor")
    return (
        data.rename_dims({f"_{name}": name for name in sizes})
        .assign_coords(coordinates)
        .assign_attrs(
            name=plan.file.name,
            description=plan.options.description,
            study=plan.options.study,
            valued=", ".join(getattr(plan.study, "of", ())),
            design=plan.design.kind,
            keys=json.dumps(list(axes)),
            hourly=int(plan.options.hourly),
            model_version=model_version(),
            first_point=json.dumps(plan.study.describe(plan.settings(plan.points[0])), ensure_ascii=False),
        )
    )


def _coordinate(values: list[Any]) -> np.ndarray:
    """Numbers or switches if they all are. A mix, such as a cap and null, becomes text."""
    types = set(map(type, values))
    if types <= {int, float} or types == {bool}:
        return np.array(values)
    return np.array([value if isinstance(value, str) else json.dumps(value) for value in values], object)
