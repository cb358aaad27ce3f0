"""Solve a system with and without something, to find what it is worth."""

import logging
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from diflexo.analysis.valuation import Valuation
from diflexo.analysis.valuation_folder import check_valuation_folder
from diflexo.errors import InputError
from diflexo.model.own_blocks import BlockFunction, digests
from diflexo.model.window import cut_windows
from diflexo.results.result import Result, block_digests
from diflexo.scenario.loading import Overrides, split_names
from diflexo.series import ScenarioSeries
from diflexo.studies.counterfactual import Question, counterfactual_for, with_new_capacity
from diflexo.studies.inputs import ScenarioSource, SeriesSources, resolve_with_blocks
from diflexo.studies.margins import break_even_costs, increment_gw, marginal_value
from diflexo.studies.run import SolverName
from diflexo.studies.spread import Spread, spread_for
from diflexo.studies.together import Case, solve_together

log = logging.getLogger("diflexo")


def value(
    scenario: ScenarioSource,
    *,
    without: str | Iterable[str] = "storage",
    existing: bool = False,
    amount_gw: float | None = None,
    bar_from: str | Iterable[str] = (),
    break_even: bool = False,
    series: SeriesSources | None = None,
    overrides: Overrides = (),
    solver: SolverName | None = None,
    blocks: Iterable[BlockFunction] = (),
    trust_code: bool = False,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Valuation:
    """What storage, or any technology, saves the system, and who gains and loses.

    Args:
        scenario: a shipped name, a YAML file, a mapping with the same keys, or a result to run again.
        without: the technologies, or kinds, to value. The counterfactual builds no more of them.
        existing: the counterfactual loses their existing capacity too.
        amount_gw: value exactly this much new capacity of one technology, on average and at the margin.
        bar_from: "reserves", "capacity" or both. The counterfactual only keeps them out of those markets.
        break_even: also find the cost at which each unbuilt technology would enter, at one solve each.
        series: "synthetic", "rte:YEAR", a file, a folder of ZONE-YEAR.csv files or a table; or a mapping with
            one for each zone or weather year. By default, the scenario's own.
        overrides: changes to both cases: a mapping, or strings of the form `KEY=VALUE`.
        solver: replaces the scenario's `solver.name`.
        blocks: functions `add(model, ledger, scenario)` that extend the model.
        trust_code: lets the Python files that the scenario names in `own_blocks` run.
        out: a folder to save the valuation in.
        workers: solves the weather years apart, on this many local processes, in far less memory.
        scheduler: likewise, on the workers of the Dask scheduler at this address.
        progress: whether a long solve reports to standard error.

    Raises:
        InputError: an input is wrong.
        SolveError: a case has no certified optimum. The message says which.
    """
    resolved, loaded, blocks = resolve_with_blocks(
        scenario, series, overrides, (), solver, blocks, trust_code
    )
    question = counterfactual_for(resolved, split_names(without), existing, amount_gw, split_names(bar_from))
    if out is not None:
        check_valuation_folder(Path(out))

    spread = spread_for(resolved, workers, scheduler, out)
    valuation = _solve(question, loaded, blocks, amount_gw, progress, spread)
    for warning in valuation.warnings:
        log.warning("%s", warning)
    if question.technologies and not (valuation.valued_gw or valuation.valued_gwh or existing or bar_from):
        _explain_zero(question, valuation.with_result)
    if out is not None:
        valuation.save(out)  # Before the further solves, so that stopping them loses nothing.
    if break_even:
        valuation = replace(valuation, break_even=break_even_costs(valuation.with_result, blocks, progress))
        if out is not None:
            valuation.save(out)
    return valuation


def add_break_even(valuation: Valuation, trust_code: bool = False) -> Valuation:
    """For a stored valuation. Its trials are compared with its own cost, so its code must be unchanged."""
    *_, blocks = resolve_with_blocks(valuation.with_result, trust_code=trust_code)
    if digests(blocks) != block_digests(valuation.with_result):
        raise InputError("--break-even: a block has changed since this valuation; value its scenario again")
    return replace(valuation, break_even=break_even_costs(valuation.with_result, blocks, progress=True))


def _solve(
    question: Question,
    series: ScenarioSeries,
    blocks: tuple[BlockFunction, ...],
    amount_gw: float | None,
    progress: bool,
    spread: Spread | None,
) -> Valuation:
    cases = [Case("with", question.with_scenario, blocks)]
    if question.without_scenario != question.with_scenario:
        cases.append(Case("without", question.without_scenario, blocks))
    home = cut_windows(question.with_scenario, series)[question.with_scenario.zone]
    step_gw = increment_gw(float(home.demand_gw.max()))
    if amount_gw is not None:
        more = with_new_capacity(question.with_scenario, question.technologies[0], amount_gw + step_gw)
        cases.append(Case("with a little more", more, blocks, may_be_infeasible=True))
    results = {
        case.label: result for case, result in solve_together(cases, series, progress, spread) if result
    }
    valuation = Valuation(results["with"], results.get("without", results["with"]), question.subject)
    if extra := results.get("with a little more"):
        return replace(valuation, marginal=marginal_value(valuation, extra, step_gw))
    return valuation


def _explain_zero(question: Question, result: Result) -> None:
    exists = any(result.capacity_gw[name] for name in question.technologies)
    hint = " Use --existing to value the capacity that exists." if exists else ""
    log.info("No %s is built, so it is worth nothing.%s", question.subject, hint)
