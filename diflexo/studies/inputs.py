"""Turn what a user passes into a resolved scenario and its series."""

import json
import logging
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
import xarray as xr

from diflexo.analysis.valuation import Valuation
from diflexo.errors import InputError, suggest
from diflexo.model.own_blocks import BlockFunction, BlockReader, NamedBlock, block_names
from diflexo.results.folder import DATASET_NAME, SCENARIO_NAME, refuse_edited_scenario
from diflexo.results.paths import change_sources
from diflexo.results.result import (
    Result,
    block_digests,
    load_result,
    python_blocks,
    refuse_part,
    stored_series,
)
from diflexo.scenario.loading import Overrides, as_mapping, load_scenario, shipped_names, split_names
from diflexo.scenario.schema import Scenario
from diflexo.series import ScenarioSeries, SeriesReader
from diflexo.series.downloads.services import find_download
from diflexo.series.formats.frames import InMemory
from diflexo.series.scenario_series import series_request, serves_every_zone
from diflexo.series.sources import IN_MEMORY
from diflexo.solve.highs import check_options
from diflexo.studies.starter import STUDY_NAME

ScenarioSource = str | os.PathLike[str] | Mapping[str, Any] | Scenario | Result
SeriesSource: TypeAlias = str | os.PathLike[str] | pd.DataFrame | xr.Dataset
SeriesSources: TypeAlias = SeriesSource | Mapping[str, SeriesSource]
"""One for the scenario, or one for each zone or weather year by its name."""
log = logging.getLogger("diflexo")


def resolve(
    source: ScenarioSource,
    series: SeriesSources | None = None,
    overrides: Overrides = (),
    without: str | Iterable[str] = (),
    solver: str | None = None,
    blocks: Iterable[BlockFunction] = (),
) -> tuple[Scenario, ScenarioSeries]:
    if not all(callable(block) for block in blocks):
        raise InputError(
            "blocks: give functions add(model, ledger, scenario); "
            "to switch off a part of the model, use overrides such as 'blocks.reserves=false'"
        )
    if not isinstance(source, str | os.PathLike | Mapping | Scenario | Result):
        hint = "; pass its with_result or without_result" if isinstance(source, Valuation) else ""
        raise InputError(
            f"a scenario is a name, a file, a mapping or a run, not a {type(source).__name__}{hint}"
        )
    source = _opened(source)
    earlier = source if isinstance(source, Result) else None
    if earlier:
        refuse_part(earlier, "run again")
    if earlier and (missing := set(python_blocks(earlier)) - set(block_names(blocks))):
        raise InputError(
            f"this result was made with blocks of its own; pass them again: {', '.join(sorted(missing))}"
        )

    scenario = load_scenario(
        source.scenario if isinstance(source, Result) else source,
        overrides=overrides,
        without=split_names(without),
    )
    changes, tables = ({}, {}) if series is None else series_changes(scenario, series)
    if solver is not None:
        changes["solver.name"] = solver
    if changes:
        scenario = load_scenario(scenario, overrides=changes)
    check_options(scenario.solver.highs_options)

    if earlier and series is None and series_request(scenario) == series_request(earlier.scenario):
        return scenario, stored_series(earlier)
    if series is None and (beside := _result_with_the_lost_series(source, scenario)):
        log.info("The series of %s is not where it was; using the copy in the result beside it.", source)
        return scenario, stored_series(beside)
    loaded = SeriesReader(tables)(scenario)
    if os.path.isfile(scenario.series.source) and scenario.series.source != "synthetic":  # noqa: PTH113
        # The stored scenario must find its series from any folder.
        scenario = load_scenario(
            scenario, overrides={"series.source": Path(scenario.series.source).absolute()}
        )
    return scenario, loaded


def resolve_with_blocks(
    source: ScenarioSource,
    series: SeriesSources | None = None,
    overrides: Overrides = (),
    without: str | Iterable[str] = (),
    solver: str | None = None,
    blocks: Iterable[BlockFunction] = (),
    trust_code: bool = False,
) -> tuple[Scenario, ScenarioSeries, tuple[BlockFunction, ...]]:
    """As `resolve`, with every block to run: those that the scenario names, and then those given."""
    source, blocks = _opened(source), tuple(blocks)
    scenario, loaded = resolve(source, series, overrides, without, solver, blocks)
    named = BlockReader(trust_code)(scenario)
    if isinstance(source, Result):
        warn_of_edited_blocks(source, named)
    return scenario, loaded, (*named, *blocks)


def warn_of_edited_blocks(earlier: Result, blocks: Iterable[NamedBlock]) -> None:
    for block in blocks:
        if block_digests(earlier).get(block.name, block.sha256) != block.sha256:
            log.warning("%s is not the code that made this result: its SHA-256 differs.", block.path)


def _opened(source: ScenarioSource) -> ScenarioSource:
    """A folder stands for the study, or else the result, that it holds."""
    if isinstance(source, str | os.PathLike) and _is_stored_result(os.fspath(source)):
        study = Path(source, STUDY_NAME)
        return study if os.path.isfile(study) else _stored_run(Path(source))  # noqa: PTH113
    return source


def series_changes(scenario: Scenario, series: SeriesSources) -> tuple[dict[str, Any], dict[str, InMemory]]:
    """The overrides that make a scenario read `series`, and the tables that they name."""
    keys = {zone: scenario.zone_key(zone, "series.source") for zone in scenario.zone_names}
    keys |= {year: f"weather_years.{year}.source" for year in scenario.weather_years}
    named = (
        {str(name): s for name, s in series.items()}
        if isinstance(series, Mapping) and not isinstance(series, xr.Dataset)
        else None
    )
    changes: dict[str, Any] = {}
    tables = {}
    for name, source in (named if named is not None else {scenario.zone: series}).items():
        if name not in keys:
            raise InputError(f"series: '{name}' is neither a zone nor a weather year. {suggest(name, keys)}")
        if isinstance(source, pd.DataFrame | xr.Dataset):
            changes[keys[name]] = f"{IN_MEMORY} ({name})" if named else IN_MEMORY
            tables[changes[keys[name]]] = source
        elif not isinstance(source, str | os.PathLike):
            raise InputError(
                f"series: give a name, a file, a DataFrame or a Dataset, not a {type(source).__name__}"
            )
        elif not os.fspath(source).strip():
            raise InputError("--series is empty: give synthetic, rte:YEAR, a file or a folder")
        else:
            changes[keys[name]] = source
    if named is None:
        changes |= following_home(scenario, changes["series.source"])
    return changes, tables


def following_home(scenario: Scenario, source: str | os.PathLike[str]) -> dict[str, None]:
    """What else changes with the home zone's series. A folder, or the generator, serves every zone."""
    if scenario.weather_years and all(year.source for year in scenario.weather_years.values()):
        raise InputError(
            "--series would be ignored, since each of weather_years names its own source. "
            "To plan on this series alone, add --set weather_years=null"
        )
    own = [zone for zone, sections in scenario.zones.items() if sections.series.source]
    return {f"zones.{zone}.series.source": None for zone in own if serves_every_zone(os.fspath(source))}


def _stored_run(path: Path) -> Result:
    result = load_result(path)
    refuse_edited_scenario(path)
    return result


def _result_with_the_lost_series(source: ScenarioSource, scenario: Scenario) -> Result | None:
    """A result that is shared carries its series, which then serve its scenario.yaml too."""
    if not isinstance(source, str | os.PathLike) or Path(source).name != SCENARIO_NAME:
        return None
    if not (file := Path(source).with_name(DATASET_NAME)).is_file():
        return None
    result, lost = load_result(file), []

    def by_file_name(path: str) -> str:
        if path != "synthetic" and not find_download(path) and not os.path.exists(path):  # noqa: PTH110
            lost.append(path)
        return Path(path).name

    def request(of: Scenario, change: Callable[[str], str]) -> object:
        return series_request(load_scenario(json.loads(change_sources(json.dumps(as_mapping(of)), change))))

    is_same = request(scenario, by_file_name) == request(result.scenario, os.path.basename)
    return result if is_same and lost else None


def _is_stored_result(name: str) -> bool:
    return name not in shipped_names() and (os.path.isdir(name) or name.endswith(".nc"))  # noqa: PTH112
