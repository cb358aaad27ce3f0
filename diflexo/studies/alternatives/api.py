"""Find how little and how much of a technology a plan can hold, for a little more cost."""

import json
import logging
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import xarray as xr

from diflexo.errors import InfeasibleError, InputError, SolveError
from diflexo.results.result import load_result
from diflexo.results.studies.alternatives import BEST, ENDS, Alternatives
from diflexo.scenario.loading import Overrides, as_mapping, select, split_names
from diflexo.scenario.schema import Scenario
from diflexo.studies.alternatives.jobs import SearchJob, TotalJob, at_end
from diflexo.studies.inputs import ScenarioSource, SeriesSources, resolve_with_blocks
from diflexo.studies.jobs.dataset import gather
from diflexo.studies.jobs.job import Record, said_once
from diflexo.studies.jobs.keys import model_version
from diflexo.studies.jobs.runner import Runner
from diflexo.studies.jobs.store import PathName, Store, open_store
from diflexo.studies.jobs.system import SystemJob, one_thread_by_default
from diflexo.studies.run import SolverName

MAX_POINTS = 20
# A budget of exactly the least cost could lie just below what a solver can reach.
_LEAST_SLACK = 1e-7
log = logging.getLogger("diflexo")
Groups = Mapping[str, tuple[str, ...]]


def alternatives(
    scenario: ScenarioSource,
    *,
    slack: float = 0.01,
    of: str | Iterable[str] = "storage",
    points: int = 1,
    series: SeriesSources | None = None,
    overrides: Overrides = (),
    solver: SolverName | None = None,
    trust_code: bool = False,
    out: PathName | None = None,
    cache: PathName | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Alternatives:
    """The least and the greatest capacity of each named technology, or kind, within a slack on cost.

    Args:
        scenario: a shipped name, a YAML file, a mapping with the same keys, or a result to run again.
        slack: how much more than the least cost a plan may cost, as a share: 0.01 is 1%.
        of: the technologies, or kinds such as "storage". Each has a range of its own.
        points: how many more plans to cost between the least-cost plan and each end, for the figure.
        series, overrides, solver, trust_code: as for `run`.
        out, cache, workers, scheduler, progress: as for `sweep`.

    Raises:
        InputError: an input is wrong.
        SolveError: a plan has no certified optimum. The solves that ended are kept in `out`.
    """
    runner = Runner(workers, scheduler, progress)
    _check(slack, points)
    resolved, loaded, blocks = resolve_with_blocks(scenario, series, overrides, (), solver, (), trust_code)
    # Plans are solved side by side, unless there is one worker.
    resolved = resolved if workers == 1 else one_thread_by_default(resolved)
    groups = _groups(resolved, split_names(of))
    base = SystemJob(resolved, loaded, blocks=blocks)
    base.check()

    with said_once(), open_store(Alternatives, out, cache, hourly=False) as store:
        whole = Store(store.folder, hourly=True)
        best = _solved(runner, {BEST: base}, whole)[BEST]
        least_meur = best.total("system_cost_meur")
        budget_meur = least_meur + max(slack, _LEAST_SLACK) * abs(least_meur)
        searches = {
            _label(name, end): SearchJob(
                resolved, loaded, blocks=blocks, technologies=members, end=end, budget_meur=budget_meur
            )
            for name, members in groups.items()
            for end in ENDS
        }
        needed = {label: search for label, search in searches.items() if not _is_at_limit(search, best)}
        found = _solved(runner, needed, store)

        ends, between = dict.fromkeys([BEST, *searches], base), {}
        for label, record in found.items():
            search, end_gw = searches[label], record.total("total_gw")
            if math.isinf(end_gw):
                del ends[label]
                continue
            ends[label] = replace(base, scenario=at_end(search, record))
            best_gw = _total_gw(best, search.technologies)
            for point in range(1, 1 + (0 if math.isclose(end_gw, best_gw, rel_tol=1e-4) else points)):
                total_gw = best_gw + (end_gw - best_gw) * point / (points + 1)
                between[f"{label}-{point}of{points + 1}"] = TotalJob(
                    resolved, loaded, blocks=blocks, technologies=search.technologies, total_gw=total_gw
                )
        records = _solved(runner, ends, whole) | _solved(runner, between, store)

        data = _dataset(records, groups).assign(budget_meur=((), budget_meur, {"units": "MEUR/year"}))
        data.attrs = {
            "name": resolved.name,
            "slack": slack,
            "groups": json.dumps(groups, ensure_ascii=False),
            "scenario": json.dumps(as_mapping(resolved), ensure_ascii=False),
            "model_version": model_version(),
        }
        plans = {label: load_result(store.folder / job.key) for label, job in ends.items()}
        study = Alternatives(data, plans)
        if out is not None:
            study.save(out)
    return study


def _check(slack: float, points: int) -> None:
    if not (math.isfinite(slack) and slack >= 0):
        raise InputError(f"--slack: must be 0 or more, such as 0.01 for 1% of the cost, but got {slack:g}")
    if slack >= 0.5:
        log.warning("--slack %g lets a plan cost %g%% more. For 1%%, write 0.01.", slack, 100 * slack)
    if not 0 <= points <= MAX_POINTS:
        raise InputError(f"--points: must be from 0 to {MAX_POINTS}, but got {points}")


def _groups(scenario: Scenario, names: list[str]) -> Groups:
    if not any(names):
        raise InputError("--of: name a technology, or a kind such as storage")
    active, groups = scenario.active_technologies(), {}
    for name in names:
        groups[name] = tuple(label for label in select(scenario, name, "--of") if label in active)
        if not groups[name]:
            raise InputError(f"--of {name}: {scenario.name} has none switched on")
    if len({_label(name, "").casefold() for name in groups}) < len(groups):
        raise InputError(f"--of: two of {', '.join(groups)} differ only in case or punctuation; name one")
    return groups


def _label(name: str, end: str) -> str:
    """It also names the plan's folder."""
    return re.sub(r"[^\w.-]+", "-", f"{name}-{end}")


def _is_at_limit(search: SearchJob, best: Record) -> bool:
    """Whether the least-cost plan already holds as little, or as much, as the scenario allows."""
    active, gw = search.scenario.active_technologies(), best.by_label("capacity_gw")
    limit = "lowest_gw" if search.end == "min" else "highest_gw"
    return all(gw[name] == getattr(active[name], limit) for name in search.technologies)


def _total_gw(record: Record, technologies: Iterable[str]) -> float:
    return sum(record.by_label("capacity_gw")[name] for name in technologies)


def _solved(runner: Runner, jobs: Mapping[str, SystemJob], store: Store) -> dict[str, Record]:
    records = runner.records(jobs, store)
    for label, record in records.items():
        if record.status != "optimal":
            kind = InfeasibleError if record.status == "infeasible" and label == BEST else SolveError
            raise kind(f"The plan {label}: {record.cause}")
    return records


def _dataset(records: Mapping[str, Record], groups: Groups) -> xr.Dataset:
    owners = {_label(name, end): name for name in groups for end in ENDS}
    rows = [
        (record, {"of": owners.get(label) or owners.get(label.rpartition("-")[0], "")})
        for label, record in records.items()
    ]
    data = gather(rows, {"plan": len(rows)}).assign_coords(plan=list(records), group=list(groups))
    cost = data.system_cost_meur
    data["extra_cost_meur"] = (cost - cost.sel(plan=BEST, drop=True)).assign_attrs(cost.attrs)
    for end in (BEST, *ENDS):
        plans = [records.get(BEST if end == BEST else _label(name, end)) for name in groups]
        totals = [
            _total_gw(plan, members) if plan else math.inf
            for plan, members in zip(plans, groups.values(), strict=True)
        ]
        data[f"{end.replace('-', '_')}_gw"] = "group", totals, {"units": "GW"}
    return data.drop_vars(["status", "cause"])
