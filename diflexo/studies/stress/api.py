"""Run a stress test."""

import json
import math
from dataclasses import replace
from functools import partial

from diflexo.errors import InputError
from diflexo.model.own_blocks import BlockReader
from diflexo.results.result import Result, json_attribute, load_result, python_blocks
from diflexo.results.studies.stress import StressTest
from diflexo.scenario.loading import Overrides, as_mapping, load_scenario
from diflexo.scenario.schema import Scenario
from diflexo.scenario.settings import Setting
from diflexo.series import SeriesReader
from diflexo.series.folders import is_folder, years_in
from diflexo.studies.inputs import warn_of_edited_blocks
from diflexo.studies.jobs.dataset import gather
from diflexo.studies.jobs.files import SOURCE, ManySeries, changed, merged, named_series, override_settings
from diflexo.studies.jobs.job import Quantity, Record, labelled, said_once
from diflexo.studies.jobs.keys import model_version
from diflexo.studies.jobs.runner import Runner, Task
from diflexo.studies.jobs.store import PathName, open_store
from diflexo.studies.jobs.system import one_thread_by_default, warn_of_one_fleet
from diflexo.studies.run import SolverName
from diflexo.studies.run_warnings.storage import BY_LOSSES
from diflexo.studies.stress.operation import (
    FUEL_BUDGETS,
    PENALTIES,
    TARGETS,
    OperationJob,
    fixed_fleet,
    penalties_for,
)

MAX_SERIES = 1000
_YEAR = ("series", "year")
_CAPITAL = ("investment", "retirement")
_FINDINGS = {
    "lost_load_gwh": "{:.4g} GWh of load is lost",
    "reserve_shortfall_gwh": "reserves fall short by {:.4g} GWh",
    "unusable_output_gwh": "{:.4g} GWh of output cannot be turned down or used",
    **{target.miss: target.text for target in TARGETS.values()},
}
# Only a system with fuel budgets, or with other carriers, has these.
_OTHER_FINDINGS = {
    FUEL_BUDGETS.miss: FUEL_BUDGETS.text,
    "carrier_lost_load_gwh": "{:.4g} GWh of demand for other carriers is not served",
}
_KEPT = (
    *("lost_load_hours", "peak_lost_load_gw", "demand_twh", "renewable_share", "total_emissions_mt"),
    *("total_curtailment_twh", "mean_price_eur_per_mwh", "zone_mean_price_eur_per_mwh"),
    *("zone_lost_load_hours", "output_twh", "overlap_mwh"),
    *("certificate_gap", "certificate_primal_residual", "certificate_dual_residual"),
)
# For each TWh of demand, a miss below this, in its own unit, is the solver's tolerance.
_NOISE = 1e-7


def stress_test(
    result: Result | PathName,
    series: ManySeries | None = None,
    *,
    synthetic_years: int = 0,
    premium_eur: float = 100,
    overrides: Overrides = (),
    solver: SolverName | None = None,
    trust_code: bool = False,
    out: PathName | None = None,
    cache: PathName | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> StressTest:
    """Fix the capacities of a result, and operate them in other weather.

    Args:
        result: the plan, as a result or the folder of one.
        series: the other years, as a list of names or a mapping of tables. A folder of ZONE-YEAR.csv files
            gives each year that it holds for every zone, unless `overrides` sets `series.year`.
        synthetic_years: how many generated years to add, with the seeds 1, 2 and so on.
        premium_eur: how much above the plan's own price for a policy, for each MWh or tonne, operation
            will pay to meet it. Beyond that the policy is missed.
        overrides: changes to the scenario of the fixed fleet.
        solver, trust_code, out, cache, workers, scheduler, progress: as for `sweep`.
    """
    runner = Runner(workers, scheduler, progress)
    plan = result if isinstance(result, Result) else load_result(result)
    if own := python_blocks(plan):
        raise InputError(
            f"a stress test cannot rebuild this result's own blocks: {', '.join(own)}. "
            "Name them in the scenario, under own_blocks"
        )
    if not (math.isfinite(premium_eur) and premium_eur > 0):
        raise InputError(f"--premium: must be above 0, but got {premium_eur}")
    sources, tables = named_series(series)
    if synthetic_years < 0 or not 1 <= len(sources) + synthetic_years <= MAX_SERIES:
        raise InputError(
            f"give from 1 to {MAX_SERIES} years to operate in, with --series or --synthetic-years"
        )
    fleet, changes, read = fixed_fleet(plan), override_settings(overrides, solver), SeriesReader(tables)
    if fleet.weather_years:  # Each of the other years is operated alone.
        fleet = load_scenario(fleet, overrides={"weather_years": None})
    years = _years_of(sources, fleet, changes)
    for seed in range(1, synthetic_years + 1):
        weather = {SOURCE: "synthetic", ("series", "seed"): seed}
        years[f"synthetic {seed}"] = [Setting(key, value, "series") for key, value in weather.items()]

    penalties, read_blocks = penalties_for(plan, premium_eur), BlockReader(trust_code)

    def job(label: str) -> OperationJob:
        scenario = one_thread_by_default(changed(fleet, merged(changes, years[label])))
        return OperationJob(scenario, read(scenario), blocks=read_blocks(scenario), penalties=penalties)

    with said_once():
        common = changed(fleet, changes)
        warn_of_edited_blocks(plan, read_blocks(common))
        warn_of_one_fleet(common.series.model_dump())
        keys, tasks = {}, {}
        for label in years:
            work = job(label)
            work.check()
            work.check_capacities_are_stated("a stress test")
            keys[label], tasks[work.key] = work.key, Task(partial(job, label), work.size, work.threads)
        with open_store(StressTest, out, cache, hourly=False) as store:
            runner.solve(tasks, store)
            rows = (_judge(store.read(keys[label]), plan) for label in years)
            data = gather(rows, {"series": len(years)}).assign_coords(series=list(years))
            data["planned_cost_meur"] = (), plan.system_cost_meur, {"units": "MEUR/year"}
            data.attrs = {
                "name": common.name,
                "scenario": json.dumps(as_mapping(common), ensure_ascii=False),
                "planned_series": json_attribute(plan, "series")["source"],
                "penalties_eur": json.dumps(penalties),
                "notes": json.dumps(_notes(plan, common), ensure_ascii=False),
                "model_version": model_version(),
            }
            test = StressTest(data)
            if out is not None:
                test.save(out)
    return test


def _years_of(sources: dict[str, str], fleet: Scenario, changes: list[Setting]) -> dict[str, list[Setting]]:
    """The settings that choose each year, by its label."""
    years = {}
    for label, source in sources.items():
        chosen = [Setting(SOURCE, source, "series")]
        if any(setting.key == _YEAR for setting in changes):
            years[label] = chosen
        elif is_folder(source) and (held := years_in(source, fleet.zone_names)):
            years |= {f"{label} {year}": [*chosen, Setting(_YEAR, year, "series")] for year in held}
        else:
            years[label] = [*chosen, Setting(_YEAR, None, "series")]
    return years


def _misses(record: Record, zones: list[str]) -> dict[str, dict[str, float]]:
    """What is missed, in each zone."""

    def by_zone(name: str) -> dict[str, float]:
        return record.by_label(f"zone_{name}") if len(zones) > 1 else {zones[0]: record.total(name)}

    found = {name: by_zone(name) for name in _FINDINGS | _OTHER_FINDINGS if Quantity(name) in record.numbers}
    found["lost_load_gwh"] = {zone: 1000 * twh for zone, twh in by_zone("lost_load_twh").items()}
    noise = _NOISE * max(by_zone("demand_twh").values())
    return {
        name: {zone: miss if miss > noise else 0.0 for zone, miss in found[name].items()}
        for name in _FINDINGS | _OTHER_FINDINGS
        if name in found
    }


def _judge(record: Record, plan: Result) -> tuple[Record, dict[str, str]]:
    """The costs and the misses are those of all zones."""
    if record.status != "optimal":
        return record, {"findings": ""}
    costs = record.by_label("cost_meur")
    del costs[PENALTIES]
    costs |= {name: float(plan.data.cost_meur.sel(category=name).sum()) for name in _CAPITAL}
    by_zone = _misses(record, plan.zones)
    misses = {name: sum(zones.values()) for name, zones in by_zone.items()}

    cost_meur = sum(costs.values())
    totals = {"system_cost_meur": cost_meur, "cost_change_meur": cost_meur - plan.system_cost_meur, **misses}
    numbers = {Quantity(name): value for name, value in totals.items()}
    numbers |= {column: value for column, value in record.numbers.items() if column.name in _KEPT}
    numbers |= labelled("cost_meur", "category", costs)
    findings = "; ".join(
        (_FINDINGS | _OTHER_FINDINGS)[name].format(miss) + (f" in {zone}" if len(zones) > 1 else "")
        for name, zones in by_zone.items()
        for zone, miss in zones.items()
        if miss
    )
    caveats = record.caveats + [f"planned on {text}" for text in plan.caveats if text not in record.caveats]
    sentences = [f"{findings}."] if findings else []
    sentences += [warning for warning in record.warnings if BY_LOSSES in warning]
    return replace(record, numbers=numbers, caveats=caveats), {"findings": " ".join(sentences)}


def _notes(plan: Result, scenario: Scenario) -> list[str]:
    notes = []
    if scenario.demand.annual_twh is not None:
        notes.append(
            "demand.annual_twh scales every year to one total, so only the shape of demand differs. "
            "Set it to null, and demand.scale, to let a cold year use more."
        )
    if plan.scenario.demand.lost_load_eur_per_mwh is None:
        cost = scenario.demand.lost_load_eur_per_mwh
        notes.append(f"The plan allowed no lost load; here it costs {cost or 0:,g} €/MWh.")
    return notes
