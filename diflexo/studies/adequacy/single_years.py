"""What planning on one weather year would have cost: each year's own plan, operated in all the years."""

from dataclasses import replace

import xarray as xr

from diflexo.model.window import cut_windows
from diflexo.results.result import Result, load_result
from diflexo.scenario.loading import load_scenario
from diflexo.series import ScenarioSeries
from diflexo.studies.jobs.dataset import Row, gather
from diflexo.studies.jobs.job import Quantity, Record
from diflexo.studies.jobs.runner import Runner
from diflexo.studies.jobs.store import Store
from diflexo.studies.jobs.system import SystemJob
from diflexo.studies.stress.operation import PENALTIES, OperationJob, fixed_fleet, penalties_for

# A missed policy is charged the joint plan's own price for it. This only makes meeting it the first choice.
_PREMIUM_EUR = 0.01
_CAPITAL = ("investment", "retirement")


def plans_on_one_year(plan: Result, base: SystemJob, runner: Runner, store: Store) -> xr.Dataset:
    """The dimension is `period`, the year that was planned on. Every name starts with `alone_`."""
    jobs = {year: _alone(base, year) for year in plan.periods}
    planned, penalties = (
        runner.records(jobs, Store(store.folder, hourly=True)),
        penalties_for(plan, _PREMIUM_EUR),
    )
    operations = {
        year: OperationJob(
            fixed_fleet(load_result(store.folder / job.key), base.scenario),
            base.series,
            blocks=base.blocks,
            penalties=penalties,
        )
        for year, job in jobs.items()
        if planned[year].status == "optimal"
    }
    operated = runner.records(operations, store)
    rows: list[Row] = [
        (_costed(planned[year], operated.get(year), plan.system_cost_meur), {}) for year in plan.periods
    ]
    data = gather(rows, {"period": len(rows)}).drop_vars(["caveats", "warnings"])
    return data.rename({name: f"alone_{name}" for name in data}).assign_coords(period=plan.periods)


def _alone(base: SystemJob, year: str) -> SystemJob:
    """The year keeps the demand that it has among the others, which demand.annual_twh would rescale."""
    scenario, others = base.scenario, [name for name in base.scenario.weather_years if name != year]
    changes: dict[str, object] = {f"weather_years.{name}": None for name in others}
    changes[f"weather_years.{year}.weight"] = None
    for zone, window in cut_windows(scenario, base.series).items():
        if scenario.in_zone(zone).demand.annual_twh is not None:
            changes[scenario.zone_key(zone, "demand")] = {"annual_twh": None, "scale": window.demand_scale}
    series = ScenarioSeries({zone: {year: years[year]} for zone, years in base.series.by_zone.items()})
    return replace(base, scenario=load_scenario(scenario, overrides=changes), series=series)


def _costed(planned: Record, operated: Record | None, joint_meur: float) -> Record:
    if operated is None or operated.status != "optimal":
        return operated or planned
    running, capital = operated.by_label("cost_meur"), planned.by_label("cost_meur")
    cost_meur = sum((running | {name: capital[name] for name in _CAPITAL}).values())
    numbers = {
        "planned_cost_meur": planned.total("system_cost_meur"),
        "system_cost_meur": cost_meur,
        "extra_cost_meur": cost_meur - joint_meur,
        "penalties_meur": running[PENALTIES],
        "new_storage_gw": planned.total("new_storage_gw"),
        "lost_load_hours": operated.total("lost_load_hours"),
        "lost_load_gwh": 1000 * operated.total("lost_load_twh"),
    }
    errors = [column.name for column in operated.numbers if column.name.startswith("certificate_")]
    numbers |= {name: max(planned.total(name), operated.total(name)) for name in errors}
    return Record("optimal", numbers={Quantity(name): value for name, value in numbers.items()})
