"""Run a scenario."""

import logging
import os
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from diflexo.errors import InputError, SolveError
from diflexo.files.outputs import write_file
from diflexo.model.own_blocks import BlockFunction
from diflexo.model.problem import Problem, build_problem
from diflexo.model.ties import settle_ties
from diflexo.results.extraction import check_reports, extract
from diflexo.results.folder import check_folder
from diflexo.results.provenance import add_provenance, caveats_of
from diflexo.results.result import Result
from diflexo.scenario.loading import Overrides
from diflexo.solve.driver import solve
from diflexo.solve.highs import write_mps
from diflexo.solve.program import Infeasible, NoOptimum, OutOfTime, Unbounded
from diflexo.solve.progress import Progress
from diflexo.studies.diagnosis import diagnose, proves_infeasible, refuse_empty_renewable_share
from diflexo.studies.inputs import ScenarioSource, SeriesSources, resolve_with_blocks
from diflexo.studies.run_warnings import run_warnings
from diflexo.studies.spread import Spread, spread_for

if TYPE_CHECKING:
    from diflexo.solve.banded.warm_start import Neighbour

SolverName = Literal["auto", "highs", "banded"]
log = logging.getLogger("diflexo")


def run(
    scenario: ScenarioSource,
    *,
    series: SeriesSources | None = None,
    overrides: Overrides = (),
    without: str | Iterable[str] = (),
    solver: SolverName | None = None,
    blocks: Iterable[BlockFunction] = (),
    trust_code: bool = False,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Result:
    """Find the least-cost capacities, their operation and the prices.

    Args:
        scenario: a shipped name, a YAML file, a mapping with the same keys, or a result to run again.
        series: "synthetic", "rte:YEAR", a file, a folder of ZONE-YEAR.csv files or a table; or a mapping with
            one for each zone or weather year. By default, the scenario's own.
        overrides: a mapping whose keys are dotted or nested, or strings of the form `KEY=VALUE`.
        without: technologies, or kinds such as "storage", that get no new capacity.
        solver: replaces the scenario's `solver.name`.
        blocks: functions `add(model, ledger, scenario)` that extend the model.
        trust_code: lets the Python files that the scenario names in `own_blocks` run.
        out: a folder to save the result in.
        workers: solves the weather years apart, on this many local processes, in far less memory.
        scheduler: likewise, on the workers of the Dask scheduler at this address.
        progress: whether a long solve reports to standard error.

    Raises:
        InputError: an input is wrong.
        SolveError: there is no certified optimum. `InfeasibleError` says what cannot be met.
    """
    inputs = resolve_with_blocks(scenario, series, overrides, without, solver, blocks, trust_code)
    if out is not None:
        check_folder(Path(out))
    spread = spread_for(inputs[0], workers, scheduler, out)
    problem = build_problem(*inputs, in_parts=spread is not None)
    result = solve_problem(problem, inputs[0].name if progress else None, spread=spread)
    for warning in result.warnings:
        log.warning("%s", warning)
    if out is not None:
        result.save(out)
    return result


def export_mps(
    scenario: ScenarioSource,
    path: str | os.PathLike[str],
    *,
    series: SeriesSources | None = None,
    overrides: Overrides = (),
    without: str | Iterable[str] = (),
    blocks: Iterable[BlockFunction] = (),
    trust_code: bool = False,
) -> None:
    """Write the linear programme that `run` would solve, in GW, GWh and k€ a year, as a free MPS file."""
    if Path(path).suffix.lower() != ".mps":
        raise InputError(f"{path}: the name must end in .mps")
    problem = build_problem(
        *resolve_with_blocks(scenario, series, overrides, without, None, blocks, trust_code)
    )
    comments = ["Written by diflexo, in GW, GWh and kEUR a year", *caveats_of(problem)]
    with write_file(Path(path)) as temporary:
        bare = temporary.with_suffix(".bare.mps")
        write_mps(problem.compiled.program, bare, *problem.compiled.names())
        with bare.open("rb") as rows, temporary.open("wb") as file:
            file.writelines(f"* {comment}\n".encode() for comment in comments)
            shutil.copyfileobj(rows, file)
        bare.unlink()


def solve_problem(
    problem: Problem,
    progress_label: str | None = None,
    *,
    progress: Progress | None = None,
    threads: int | None = None,
    spread: Spread | None = None,
    neighbour: "Neighbour | None" = None,
) -> Result:
    """`progress` and `threads` are for solves that run side by side. The result records neither."""
    refuse_empty_renewable_share(problem)
    if problem.own_blocks:
        check_reports(problem)
    options = problem.scenario.solver
    options = options.model_copy(update={"threads": threads or options.threads})
    progress = progress or Progress(progress_label, options.time_limit_s)
    try:
        if spread:
            found = spread.solve(problem, progress)
        else:
            found = solve(problem.compiled.program, options, progress, neighbour)
        solution = settle_ties(problem, found)
    except Infeasible:
        raise diagnose(problem, progress) from None
    except Unbounded:
        raise SolveError(
            "The cost has no floor: something that earns more than it costs, such as a technology with a "
            "negative variable cost, can grow without end. Give it a max_gw."
        ) from None
    except NoOptimum as error:
        # An interior method often fails on an infeasible programme without saying that it is one.
        if not isinstance(error, OutOfTime) and proves_infeasible(problem, progress):
            raise diagnose(problem, progress) from None
        raise SolveError(f"No optimum was found, so there is no result: {error}.") from None

    data = extract(problem, solution.answer)
    warnings = list(run_warnings(problem, data))
    if not solution.certificate.passed:  # Only a decomposition may stop short, and only in its gap.
        warnings.append(
            f"The decomposition proves this cost within {solution.certificate.gap:.1e} of the least, "
            "which is looser than the usual certificate."
        )
    return Result(add_provenance(data, problem, solution, warnings))
