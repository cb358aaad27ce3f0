"""The solves behind a range: the search for one of its ends, the plan there, and the cost on the way."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from diflexo.errors import SolveError
from diflexo.model.problem import Problem
from diflexo.results.result import Result
from diflexo.scenario.loading import load_scenario
from diflexo.scenario.schema import Scenario
from diflexo.solve.certificate import TOLERANCE, typical
from diflexo.solve.driver import solve
from diflexo.solve.program import NoOptimum, Unbounded
from diflexo.solve.progress import Progress
from diflexo.studies.jobs.job import Quantity, Record, labelled
from diflexo.studies.jobs.system import SystemJob, record_of
from diflexo.studies.run import solve_problem


@dataclass(frozen=True)
class SearchJob(SystemJob):
    """The least or greatest capacity of some technologies, within a budget. Its duals are not prices."""

    technologies: tuple[str, ...] = ()
    end: str = "min"
    budget_meur: float = inf

    def solve(self) -> tuple[Record, None]:  # type: ignore[override]
        problem = self.problem()
        program, each = problem.compiled.program, _capacities(problem, self.technologies)
        budget = 1000 * self.budget_meur - program.offset
        # GW are priced like other things, so that the solver's scaling holds.
        weight = typical(program.cost) * (1 if self.end == "min" else -1)
        # The gap is judged against the size of the system. Against a few GW alone, it would ask for more
        # digits than the budget has, and than rounding leaves over a year.
        peak_gw = sum(zone.window.peak_demand_gw for zone in problem.ledger.zones.values())
        search = replace(
            program.with_row(program.cost, -inf, budget),
            cost=weight * np.sum(each, axis=0),
            offset=weight * peak_gw,
        )
        options = self.scenario.solver
        try:
            solution = solve(search, options, Progress(self.progress_label, options.time_limit_s))
        except Unbounded:
            return Record("optimal", numbers={Quantity("total_gw"): inf}), None
        except NoOptimum as error:
            raise SolveError(str(error)) from None
        x = solution.answer.x
        found = {name: float(row @ x) for name, row in zip(self.technologies, each, strict=True)}
        totals = {"total_gw": sum(found.values()), "system_cost_meur": program.objective(x) / 1000}
        numbers = {Quantity(name): value for name, value in totals.items()}
        return Record("optimal", numbers=numbers | labelled("capacity_gw", "technology", found)), None

    def _inputs(self) -> list[object]:
        return [*super()._inputs(), "search", self.technologies, self.end, self.budget_meur]


@dataclass(frozen=True)
class TotalJob(SystemJob):
    """The least-cost plan in which some technologies add up to a given capacity."""

    technologies: tuple[str, ...] = ()
    total_gw: float = 0

    def solve(self) -> tuple[Record, Result]:
        problem = self.problem()
        row = np.sum(_capacities(problem, self.technologies), axis=0)
        program = problem.compiled.program.with_row(row, self.total_gw, self.total_gw)
        held = replace(problem, compiled=replace(problem.compiled, program=program))
        result = solve_problem(held, self.progress_label)
        return record_of(result), result

    def _inputs(self) -> list[object]:
        return [*super()._inputs(), "total", self.technologies, self.total_gw]


def at_end(search: SearchJob, found: Record) -> Scenario:
    """The scenario that holds the technologies to what the search found, and leaves the rest to least cost.

    A plain run of it gives the alternative, so its costs and prices owe nothing to the search.
    """
    scenario, changes = search.scenario, {}
    active = scenario.active_technologies()
    # Where a rule stopped the search before the budget did, the solver needs some room to meet that rule.
    budget_binds = found.total("system_cost_meur") >= search.budget_meur - TOLERANCE * abs(search.budget_meur)
    room = (0 if budget_binds else TOLERANCE) * (1 if search.end == "min" else -1)
    for name, gw in found.by_label("capacity_gw").items():
        lowest, highest = active[name].lowest_gw, active[name].highest_gw
        held = gw if gw in (lowest, highest) else min(max(gw * (1 + room), lowest), highest)
        changes[f"{scenario.key_of(name)}.{'max_gw' if search.end == 'min' else 'min_gw'}"] = held
    return load_scenario(scenario, overrides=changes)


def _capacities(problem: Problem, technologies: tuple[str, ...]) -> list[np.ndarray]:
    """For each technology, the coefficients that give its capacity from the programme's columns."""
    terms = problem.ledger.yearly("capacity_gw").by_owner()
    return [problem.compiled.coefficients(terms.get(name, 0))[0] for name in technologies]
