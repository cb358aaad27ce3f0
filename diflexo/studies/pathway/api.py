"""Read a pathway, and solve its horizons in turn."""

import json
import logging
from itertools import pairwise

from diflexo.errors import InfeasibleError, InputError, SolveError
from diflexo.model.own_blocks import BlockReader
from diflexo.results.studies.pathway import Pathway
from diflexo.scenario.loading import Overrides, as_mapping
from diflexo.scenario.schema import Scenario
from diflexo.scenario.section import Section
from diflexo.scenario.settings import Setting
from diflexo.series import SeriesReader
from diflexo.studies.inputs import SeriesSource
from diflexo.studies.jobs import files
from diflexo.studies.jobs.dataset import gather
from diflexo.studies.jobs.job import Record, said_once
from diflexo.studies.jobs.keys import model_version
from diflexo.studies.jobs.runner import Runner, Task
from diflexo.studies.jobs.store import PathName, Store, open_store
from diflexo.studies.jobs.system import SystemJob
from diflexo.studies.pathway.accounts import account
from diflexo.studies.pathway.fleet import Fleet
from diflexo.studies.run import SolverName

log = logging.getLogger("diflexo")


class Options(Section):
    """The keys of a pathway file, apart from its horizons and its settings."""

    description: str = ""
    reopening: bool = False
    hourly: bool = False


def pathway(
    file: files.FileSource,
    *,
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
        options = study.options(Options, ["horizons", "set"])
        _check(horizons, study.origin)
        read, read_blocks = SeriesReader(tables), BlockReader(trust_code)
        for scenario in horizons.values():
            job = SystemJob(scenario, read(scenario), blocks=read_blocks(scenario))
            job.check()
            job.check_capacities_are_stated("a pathway")

        with open_store(Pathway, out, cache, options.hourly) as store:
            fleet, rows, chain = Fleet(options.reopening), [], {}
            for year, scenario in horizons.items():
                try:
                    chained = fleet.enter(year, scenario)
                except InputError as error:
                    raise InputError(f"{year} cannot take over the earlier fleet: {error}") from None
                job = SystemJob(
                    chained, read(scenario), str(year) if progress else None, read_blocks(scenario)
                )
                record = _solve(job, store)
                if record.status != "optimal":
                    kind = InfeasibleError if record.status == "infeasible" else SolveError
                    raise kind(f"{year}: {record.cause}")
                alone = SystemJob(scenario, job.series, f"{year} alone" if progress else None, job.blocks)
                row = account(fleet, scenario, record, _solve(alone, store))
                rows.append((row, {"solve": job.key, "alone_solve": alone.key}))
                fleet.leave(year, chained, record)
                chain[year] = as_mapping(chained)

            data = gather(rows, {"year": len(rows)}).assign_coords(year=list(horizons))
            data.attrs = {
                "name": study.name,
                "description": options.description,
                "reopening": int(options.reopening),
                "scenarios": json.dumps(chain, ensure_ascii=False),
                "model_version": model_version(),
            }
            result = Pathway(data.drop_vars(["status", "cause"]))
            if out is not None:
                result.save(out)
    return result


def _solve(job: SystemJob, store: Store) -> Record:
    Runner(workers=1, progress=False).solve({job.key: Task(lambda: job, job.size, job.threads)}, store)
    return store.read(job.key)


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
        file.options(Options, ["horizons", "set"])  # A misspelt key is the likely cause.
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
