"""Read a pathway, and solve its horizons in turn, and with foresight all at once."""

import json
import logging
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any

import xarray as xr
from pydantic import Field

from diflexo.errors import InfeasibleError, InputError, SolveError
from diflexo.model.own_blocks import BlockReader
from diflexo.results.studies.pathway import Pathway
from diflexo.scenario.loading import Overrides, as_mapping
from diflexo.scenario.schema import Scenario
from diflexo.scenario.section import Amount, Rate, Section
from diflexo.scenario.settings import Setting
from diflexo.series import SeriesReader
from diflexo.studies.inputs import SeriesSource
from diflexo.studies.jobs import files
from diflexo.studies.jobs.dataset import Row, gather
from diflexo.studies.jobs.job import Job, Record, said_once
from diflexo.studies.jobs.keys import model_version
from diflexo.studies.jobs.runner import Runner
from diflexo.studies.jobs.store import PathName, Store, open_store
from diflexo.studies.jobs.system import SystemJob
from diflexo.studies.pathway.accounts import account
from diflexo.studies.pathway.fleet import Fleet
from diflexo.studies.pathway.foresight import ForesightJob, in_horizon
from diflexo.studies.pathway.years import Years, with_co2_cap, years_of
from diflexo.studies.run import SolverName

log = logging.getLogger("diflexo")


class PathwayOptions(Section):
    """The keys of a pathway file, apart from its horizons and its settings."""

    description: str = ""
    reopening: bool = False
    hourly: bool = False
    foresight: bool = False
    discount_rate: Rate | None = None
    end_year: Annotated[int, Field(le=9999)] | None = None
    co2_budget_mt: Amount | None = None


def pathway(
    file: files.FileSource,
    *,
    foresight: bool | None = None,
    series: SeriesSource | None = None,
    overrides: Overrides = (),
    solver: SolverName | None = None,
    trust_code: bool = False,
    out: PathName | None = None,
    cache: PathName | None = None,
    progress: bool = True,
) -> Pathway:
    """Plan each horizon with the fleet that the last one left, and compare it with planning that year alone.

    Args:
        file: a pathway file, the name of a shipped one, or a mapping with the same keys.
        foresight: whether to plan all the horizons at once too. By default, as the file says.
        series: the series of every horizon. By default, each scenario's own.
        overrides: changes to every horizon.
        solver, trust_code, out, cache, progress: as for `sweep`.

    Raises:
        InputError: an input is wrong.
        SolveError: a horizon of the chain has no optimum. The solves before it are kept in `out`.
    """
    study = files.read_study_file(file, "pathway")
    sources, tables = files.named_series(series)
    if len(sources) > 1:
        raise InputError("series: give one for every horizon, or set each horizon's own in the file")
    given = [Setting(files.SOURCE, source, "series") for source in sources.values()]
    with said_once():
        horizons = _horizons(study, files.merged(files.override_settings(overrides, solver), given))
        options = study.options(PathwayOptions, ["horizons", "set"])
        _check(horizons, study.origin)
        read, read_blocks = SeriesReader(tables), BlockReader(trust_code)
        jobs = {
            year: SystemJob(each, read(each), blocks=read_blocks(each)) for year, each in horizons.items()
        }
        for job in jobs.values():
            job.check()
            job.check_capacities_are_stated("a pathway")
        foresight = options.foresight if foresight is None else foresight
        rate = _discount_rate(options, horizons, study.origin) if foresight else 0
        if options.end_year is not None and options.end_year < max(horizons):
            raise InputError(f"{study.origin}: end_year: it is before the last horizon, {max(horizons)}")
        years = years_of(list(horizons), options.end_year, rate)

        with open_store(Pathway, out, cache, options.hourly) as store:
            rows, chain = _chain(jobs, years, options, store, progress)
            if foresight:
                label = "with foresight" if progress else None
                joint = ForesightJob(jobs, years, options.reopening, options.co2_budget_mt, label)
                record = _optimum(joint, Store(store.folder, hourly=False), "With foresight")
                for year, (row, _) in zip(horizons, rows, strict=True):
                    row.numbers |= in_horizon(record, year)
            data = gather(rows, {"year": len(rows)}).assign_coords(year=list(horizons))
            data.attrs = {
                "name": study.name,
                "description": options.description,
                "reopening": int(options.reopening),
                "scenarios": json.dumps(chain, ensure_ascii=False),
                "model_version": model_version(),
            }
            if options.co2_budget_mt is not None:
                data.attrs["co2_budget_mt"] = options.co2_budget_mt
            if foresight:
                data = _with_present_costs(data, years).assign_attrs(discount_rate=rate)
            result = Pathway(data.drop_vars(["status", "cause"]))
            if out is not None:
                result.save(out)
    return result


def _chain(
    jobs: dict[int, SystemJob], years: dict[int, Years], options: PathwayOptions, store: Store, progress: bool
) -> tuple[list[Row], dict[int, Any]]:
    """A row for each horizon in turn, and the scenario that it was planned with."""
    fleet, rows, chain, budget_mt = Fleet(options.reopening), [], {}, options.co2_budget_mt
    for year, job in jobs.items():
        scenario = job.scenario
        if budget_mt is not None:
            # With no foresight, what is left of the budget is spread evenly over the years to come.
            scenario = with_co2_cap(scenario, budget_mt / sum(years[y].count for y in years if y >= year))
        try:
            chained = fleet.enter(year, scenario)
        except InputError as error:
            raise InputError(f"{year} cannot take over the earlier fleet: {error}") from None
        inheriting = replace(job, scenario=chained, progress_label=str(year) if progress else None)
        alone = replace(job, scenario=scenario, progress_label=f"{year} alone" if progress else None)
        record = _optimum(inheriting, store, str(year))
        row = account(fleet, scenario, record, _solve(alone, store))
        rows.append((row, {"solve": inheriting.key, "alone_solve": alone.key}))
        fleet.leave(year, chained, record)
        chain[year] = as_mapping(chained)
        if budget_mt is not None:
            budget_mt -= years[year].count * record.total("total_emissions_mt")
    return list(rows), chain


def _with_present_costs(data: xr.Dataset, years: dict[int, Years]) -> xr.Dataset:
    data["years"] = "year", [each.count for each in years.values()]
    data["discounted_years"] = "year", [each.discounted for each in years.values()]
    myopic, foreseen = (
        float(data[f"{prefix}system_cost_meur"] @ data["discounted_years"]) for prefix in ("", "foresight_")
    )
    totals = {
        "present_cost_meur": myopic,
        "foresight_present_cost_meur": foreseen,
        "foresight_value_meur": myopic - foreseen,
    }
    return data.assign({name: ((), total, {"units": "MEUR"}) for name, total in totals.items()})


def _discount_rate(options: PathwayOptions, horizons: dict[int, Scenario], origin: str) -> float:
    rate = (
        horizons[min(horizons)].finance.discount_rate
        if options.discount_rate is None
        else options.discount_rate
    )
    if rate is None:
        raise InputError(f"{origin}: discount_rate: foresight needs one, and the first horizon states none")
    return rate


def _solve(job: Job, store: Store) -> Record:
    return Runner(workers=1, progress=False).records({"": job}, store)[""]


def _optimum(job: Job, store: Store, label: str) -> Record:
    record = _solve(job, store)
    if record.status != "optimal":
        kind = InfeasibleError if record.status == "infeasible" else SolveError
        raise kind(f"{label}: {record.cause}")
    return record


def _horizons(file: files.StudyFile, overrides: list[Setting]) -> dict[int, Scenario]:
    common, horizons = list(map(file.with_paths, file.take("set"))), {}
    if listed := file.take_value("horizons"):
        raise listed.error("expected a line for each year below this one, such as '2030: france-2030'")
    written = {s.key[1]: s for s in file.settings if s.key[0] == "horizons" and len(s.key) > 1}
    for year, setting in written.items():
        if not (year.isascii() and year.isdigit() and len(year) == 4):
            raise setting.error("a horizon is named by its year, such as 2030")
        short = len(setting.key) == 2
        own = [] if short else list(map(file.with_paths, file.take("horizons", year, "set")))
        base = file.take_scenario("horizons", year, *(() if short else ("base",)))
        if stray := file.take("horizons", year):
            raise stray[0].error(f"unknown key of the horizon {year}, which has base and set")
        horizons[int(year)] = files.changed(base, files.merged(common, own, overrides))
    if len(horizons) < 2:
        file.options(PathwayOptions, ["horizons", "set"])  # A misspelt key is the likely cause.
        raise InputError(f"{file.origin}: horizons: give at least two, as lines such as '2030: france-2030'")
    return dict(sorted(horizons.items()))


def _check(horizons: dict[int, Scenario], origin: str) -> None:
    for (year, earlier), (next_year, later) in pairwise(horizons.items()):
        kinds = {name: tech.kind for name, tech in later.active_technologies().items()}
        for name, tech in earlier.active_technologies().items():
            if kinds.get(name) != tech.kind:
                raise InputError(
                    f"{origin}: {next_year} lacks the {tech.kind} '{name}' of {year}. "
                    "To phase it out, keep it with max_gw: 0, so that what it owes is counted."
                )
            if tech.can_build and tech.life_years is None:
                log.warning("%s has no life_years, so what is built of it outlasts the pathway.", name)
