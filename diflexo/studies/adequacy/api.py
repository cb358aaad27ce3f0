"""Measure the adequacy of a plan."""

import json
import math
from collections.abc import Iterable

import xarray as xr

from diflexo.analysis.lost_load import lost_load
from diflexo.errors import InputError
from diflexo.results.result import Result, json_attribute, load_result
from diflexo.results.studies.adequacy import Adequacy
from diflexo.results.units import label_units, negligible_gw
from diflexo.scenario.loading import as_mapping, select, split_names
from diflexo.studies.adequacy.firm import firm_jobs
from diflexo.studies.adequacy.single_years import plans_on_one_year
from diflexo.studies.inputs import resolve_with_blocks
from diflexo.studies.jobs.dataset import Row, gather
from diflexo.studies.jobs.job import Quantity, Record, said_once
from diflexo.studies.jobs.keys import model_version
from diflexo.studies.jobs.runner import Runner
from diflexo.studies.jobs.store import PathName, Store, open_store
from diflexo.studies.jobs.system import SystemJob, one_thread_by_default
from diflexo.studies.run import SolverName


def adequacy(
    result: Result | PathName,
    *,
    standard_hours: float = 3,
    of: str | Iterable[str] = "storage",
    single_years: bool = True,
    solver: SolverName | None = None,
    trust_code: bool = False,
    out: PathName | None = None,
    cache: PathName | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Adequacy:
    """Lost load against a standard, the firm share of storage, and the cost of planning on one year.

    Args:
        result: the plan, as a result or the folder of one.
        standard_hours: the expected hours of lost load that a zone may have in a year.
        of: the technologies, or kinds, whose firm share to find, at one solve each.
        single_years: whether to plan on each weather year alone, and operate that plan in all of them.
        solver, trust_code, out, cache, workers, scheduler, progress: as for `sweep`.
    """
    runner = Runner(workers, scheduler, progress)
    if not (math.isfinite(standard_hours) and standard_hours >= 0):
        raise InputError(f"--standard-hours: must be 0 or more, but got {standard_hours:g}")
    plan = result if isinstance(result, Result) else load_result(result)
    scenario, series, blocks = resolve_with_blocks(plan, solver=solver, trust_code=trust_code)
    base = SystemJob(one_thread_by_default(scenario), series, blocks=blocks)
    base.check_capacities_are_stated("a study of adequacy")
    chosen = select(scenario, split_names(of), "--of")
    if links := [name for name in chosen if name in scenario.links]:
        raise InputError(f"--of: {links[0]} is a link, and a firm share is that of a plant in one zone")
    built = [name for name in chosen if plan.capacity_gw.get(name, 0) > negligible_gw(plan.data)]

    with said_once(), open_store(Adequacy, out, cache, hourly=False) as store:
        data = lost_load(plan).merge(_firm_shares(plan, base, built, runner, store))
        if single_years and plan.periods:
            data = data.merge(plans_on_one_year(plan, base, runner, store))
        data["system_cost_meur"] = plan.system_cost_meur
        home = plan.in_zone().data
        data["new_storage_gw"] = float(home.new_gw[home.kind == "storage"].sum())
        data = label_units(data).assign(caveats="; ".join(plan.caveats))
        data.attrs = {
            "name": scenario.name,
            "standard_hours": standard_hours,
            "scenario": json.dumps(as_mapping(scenario), ensure_ascii=False),
            "planned_series": json_attribute(plan, "series")["source"],
            "certificate": json.dumps(plan.certificate),
            "notes": json.dumps(_notes(plan), ensure_ascii=False),
            "model_version": model_version(),
        }
        study = Adequacy(data)
        if out is not None:
            study.save(out)
    return study


def _firm_shares(plan: Result, base: SystemJob, built: list[str], runner: Runner, store: Store) -> xr.Dataset:
    if not built:
        return xr.Dataset()
    jobs = firm_jobs(plan, base, built)
    records = runner.records({f"{zone}:{name}": job for (zone, name), job in jobs.items()}, store)
    rows: list[Row] = []
    for name in built:
        zone = next(zone for zone, removed in jobs if removed == name)
        pair, own = (records[f"{zone}:"], records[f"{zone}:{name}"]), plan.data.sel(technology=name)
        capacity_gw = float(own.capacity_gw)
        numbers = {
            "capacity_gw": capacity_gw,
            "duration_hours": float(own.capacity_gwh) / capacity_gw or math.nan,
        }
        numbers |= {"firm_gw": math.nan, "firm_share": math.nan}
        numbers["credited_share"] = float(own.firm_capacity_gw) / capacity_gw
        cause = pair[0].cause or pair[1].cause
        if not cause:
            numbers |= {c.name: max(each.numbers[c] for each in pair) for c in pair[0].numbers}
            numbers["firm_gw"] = numbers.pop("carried_gw") - pair[1].total("carried_gw")
            numbers["firm_share"] = numbers["firm_gw"] / capacity_gw
        rows.append((Record("optimal", cause, {Quantity(key): value for key, value in numbers.items()}), {}))
    data = gather(rows, {"plant": len(rows)}).drop_vars(["status", "caveats", "warnings"])
    kinds = plan.data["kind"].sel(technology=built).to_numpy()
    return data.rename(plant="technology").assign_coords(technology=built, kind=("technology", kinds))


def _notes(plan: Result) -> list[str]:
    """What the figures rest on."""
    notes = [
        "Operation foresees each whole year, and no plant fails unless the series says so. "
        "Lost load is therefore a lower bound, and the firm share of a store an upper one."
    ]
    years = max(1, len(plan.periods))
    notes.append(
        f"The plan was made for {'the year' if years == 1 else f'the {years} years'} that it is measured "
        "in. diflexo stress operates it in others."
    )
    zones = map(plan.scenario.in_zone, plan.zones)
    if strict := [z.zone for z in zones if z.demand.lost_load_eur_per_mwh is None and not z.is_only_a_price]:
        notes.append(f"The scenario allows no lost load in {', '.join(strict)}, so there is none.")
    return notes
