"""Runs of the system model for a reproduction: solved, or reused from an earlier one."""

import logging

import numpy as np

from diflexo.analysis.valuation import Valuation, load_valuation
from diflexo.analysis.valuation_folder import is_valuation
from diflexo.files.outputs import subfolder
from diflexo.model.problem import build_problem
from diflexo.results.folder import DATASET_NAME, check_folder
from diflexo.results.result import Result, load_result, stored_series
from diflexo.scenario.loading import Overrides, load_scenario
from diflexo.scenario.schema import Scenario
from diflexo.series import ScenarioSeries
from diflexo.studies.inputs import ScenarioSource, resolve
from diflexo.studies.reproduction.sources import Sources
from diflexo.studies.run import solve_problem
from diflexo.studies.value import value

YEAR = 2015
log = logging.getLogger("diflexo")


def valued(sources: Sources, name: str) -> Valuation:
    """The value of storage in a shipped scenario."""
    folder, valuation = sources.store and subfolder(sources.store, name), None
    if sources.resume and folder and is_valuation(folder):
        scenario, series = resolve(name, sources.series, sources.options["overrides"])
        earlier, banned = load_valuation(folder), load_scenario(scenario, without="storage")
        pairs = (earlier.with_result, scenario), (earlier.without_result, banned)
        if all(is_run_of(*pair, series) for pair in pairs):
            log.info("Reusing %s", folder)
            valuation = earlier
    valuation = valuation or value(name, series=sources.series, out=folder, **sources.options)
    sources.caveats += _caveats(valuation.with_result, sources.options["overrides"])
    return valuation


def solved(sources: Sources, name: str, year: int = YEAR) -> Result:
    """A run of a shipped scenario, whose published figures are for the weather of `year`."""
    result = run_or_reuse(sources, name, *resolved(sources, name))
    sources.caveats += _caveats(result, sources.options["overrides"], year)
    return result


def resolved(sources: Sources, scenario: ScenarioSource) -> tuple[Scenario, ScenarioSeries]:
    return resolve(scenario, sources.series, sources.options["overrides"], solver=sources.options["solver"])


def run_or_reuse(sources: Sources, name: str, scenario: Scenario, series: ScenarioSeries) -> Result:
    """`name` is that of the folder in which the run is kept."""
    folder = sources.store and subfolder(sources.store, name)
    if sources.resume and folder and (folder / DATASET_NAME).is_file():
        earlier = load_result(folder)
        if is_run_of(earlier, scenario, series):
            log.info("Reusing %s", folder)
            return earlier
    if folder:
        check_folder(folder)
    label = scenario.name if sources.options["progress"] else None
    result = solve_problem(build_problem(scenario, series), label)
    if folder:
        result.save(folder)
    return result


def is_run_of(result: Result, scenario: Scenario, series: ScenarioSeries) -> bool:
    """Whether a result answers this very problem, whatever solved it and wherever the series was kept."""
    labels, stored = {"name", "description", "solver", "series"}, list(stored_series(result))
    return result.scenario.model_dump(exclude=labels) == scenario.model_dump(exclude=labels) and all(
        old.timezone == new.timezone
        and list(old.table.columns) == list(new.table.columns)
        and old.table.index.as_unit("s").equals(new.table.index.as_unit("s"))
        and np.allclose(old.table, new.table, rtol=1e-9, atol=0)
        for old, new in zip(stored, series, strict=True)
    )


def changed_keys(overrides: Overrides, wanted: int = YEAR) -> list[str]:
    """The caveat that names the keys which were overridden, if any can change a figure."""
    texts = [overrides] if isinstance(overrides, str) else overrides
    keys = [key for text in texts if (key := text.partition("=")[0]).split(".")[0] != "solver"]
    return [f"changed {', '.join(keys)}"] if keys else []


def _caveats(result: Result, overrides: Overrides, wanted: int = YEAR) -> list[str]:
    """Whatever sets a run apart from the shipped scenario on the real series of the wanted year."""
    caveats = changed_keys(overrides)
    series = stored_series(result).home
    if not series.synthetic and (year := series.table.index[0].tz_convert(series.timezone).year) != wanted:
        caveats.append(f"the series of {year}, not {wanted}")
    return caveats + result.caveats
