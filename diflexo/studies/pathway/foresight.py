"""Plan every horizon in one programme, which minimises their discounted cost."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from diflexo.errors import InfeasibleError, SolveError
from diflexo.model.problem import Problem, bytes_to_solve, memory_bytes
from diflexo.results.extraction import extract
from diflexo.scenario.assets import Asset
from diflexo.scenario.loading import load_scenario
from diflexo.scenario.stores import Storage
from diflexo.solve.driver import Solution, solve
from diflexo.solve.joining import JointProgram
from diflexo.solve.program import Infeasible, NoOptimum
from diflexo.solve.progress import Progress
from diflexo.studies.jobs.job import Numbers, Quantity, Record, labelled
from diflexo.studies.jobs.keys import solve_key
from diflexo.studies.jobs.system import SystemJob
from diflexo.studies.pathway.fleet import CHARGER, units_of
from diflexo.studies.pathway.vintages import CarriedStock, Owed, built_in, can_retire
from diflexo.studies.pathway.years import Years


@dataclass(frozen=True)
class ForesightJob:
    """Its record holds each horizon's numbers under names such as `2030:system_cost_meur`."""

    horizons: dict[int, SystemJob]
    years: dict[int, Years]
    reopening: bool
    co2_budget_mt: float | None
    progress_label: str | None

    @cached_property
    def key(self) -> str:
        # A horizon's own key leaves out the lives and prices of what it cannot build itself.
        assets = [
            [tech.model_dump(mode="json") for tech in job.scenario.active_technologies().values()]
            for job in self.horizons.values()
        ]
        horizons = [(year, job.key, vars(self.years[year])) for year, job in self.horizons.items()]
        return solve_key("foresight", horizons, assets, self.reopening, self.co2_budget_mt)

    @property
    def size(self) -> int:
        return sum(job.size for job in self.horizons.values())

    @property
    def threads(self) -> int:
        return 1

    def check(self) -> None:
        """The horizons have been checked one by one."""

    def solve(self) -> tuple[Record, None]:
        problems = {year: self._unpriced(year) for year in self.horizons}
        if (needed := sum(bytes_to_solve(problem.model) for problem in problems.values())) > memory_bytes():
            raise SolveError(
                f"together the horizons need {needed / 1e9:.0f} GB of memory; lengthen time.step"
            )
        # Weights near 1 keep costs, and so the solver's tolerances, as they are in one horizon.
        most = max(years.discounted for years in self.years.values())
        weights = {year: years.discounted / most for year, years in self.years.items()}
        joint = JointProgram([p.compiled.program for p in problems.values()], list(weights.values()))
        stocks, owed = self._carry_fleet(joint, problems)
        for year, bill in owed.items():
            joint.add_cost(bill.terms, weights[year])
            joint.offset += weights[year] * bill.constant
        budget_row = self._add_budget(joint, problems)

        solution = self._solved(joint)
        numbers: dict[Quantity, float] = {}
        for number, (year, problem) in enumerate(problems.items()):
            own = _figures(problem, joint, number, solution)
            own[Quantity("system_cost_meur")] += owed[year].at(solution.answer.x) / 1000
            own |= labelled("new_gw", "technology", built_in(stocks, year, solution.answer.x))
            if budget_row is not None:
                price = -solution.answer.duals[budget_row] * self._share_of_years(year) / weights[year]
                own[Quantity("co2_budget_price_eur_per_t")] = float(price) + 0.0
            numbers |= {column._replace(name=f"{year}:{column.name}"): x for column, x in own.items()}
        return Record("optimal", numbers=numbers), None

    def _unpriced(self, year: int) -> Problem:
        """A horizon whose sizes may be any that the years so far allow, and cost nothing to change."""
        job, changes = self.horizons[year], {"blocks.investment": True, "blocks.retirement": True}
        so_far = [other.scenario for other_year, other in self.horizons.items() if other_year <= year]
        histories = [(scenario, scenario.active_technologies()) for scenario in so_far]
        for name, tech in job.scenario.active_technologies().items():
            past = [(scenario, active[name]) for scenario, active in histories if name in active]
            keys: dict[str, Any] = {"can_build": any(then.can_build for _, then in past)}
            keys |= {"can_retire": any(can_retire(then, scenario) for scenario, then in past)}
            keys |= {"annuity_eur_per_kw_year": 0, "overnight_eur_per_kw": 0}
            if isinstance(tech, Storage):  # Only an energy capacity with a price has a variable.
                keys["annuity_eur_per_kwh_year"] = int(self._carries_energy(name))
            changes[job.scenario.key_of(name)] = keys  # type: ignore[assignment]
        problem = replace(job, scenario=load_scenario(job.scenario, overrides=changes)).problem()
        ledger, program = problem.ledger, problem.compiled.program
        cost, offset = problem.compiled.coefficients(
            (ledger.cost("investment") + ledger.cost("retirement")).total()
        )
        unpriced = replace(program, cost=program.cost - cost, offset=program.offset - offset)
        return replace(problem, compiled=replace(problem.compiled, program=unpriced))

    def _carries_energy(self, name: str) -> bool:
        """Not if it is free at every horizon, and so simply follows the power."""
        techs = (job.scenario.active_technologies().get(name) for job in self.horizons.values())
        return any(_has_own_energy(tech) for tech in techs)

    def _carry_fleet(
        self, joint: JointProgram, problems: dict[int, Problem]
    ) -> tuple[dict[tuple[str, str], CarriedStock], dict[int, Owed]]:
        stocks: dict[tuple[str, str], CarriedStock] = {}
        owed = {year: Owed() for year in problems}
        for number, (year, problem) in enumerate(problems.items()):
            scenario = self.horizons[year].scenario
            for name, tech in scenario.active_technologies().items():
                for unit in units_of(tech):
                    if unit != "gwh" or self._carries_energy(name):
                        account = problem.ledger.yearly(unit if unit == CHARGER else f"capacity_{unit}")
                        size, _ = problem.compiled.coefficients(account.by_owner().get(name, 0))
                        stock = stocks.setdefault((name, unit), CarriedStock(joint, unit, self.reopening))
                        stock.add_horizon(year, tech, scenario, joint.terms(number, size), owed[year])
        return stocks, owed

    def _share_of_years(self, year: int) -> float:
        return self.years[year].count / sum(years.count for years in self.years.values())

    def _add_budget(self, joint: JointProgram, problems: dict[int, Problem]) -> int | None:
        """The mean of the yearly emissions, in kt, is within the budget's. Emissions are not discounted."""
        if self.co2_budget_mt is None:
            return None
        terms: dict[int, float] = {}
        left_kt = 1000 * self.co2_budget_mt / sum(years.count for years in self.years.values())
        for number, (year, problem) in enumerate(problems.items()):
            emissions = sum(zone.emissions.total() for zone in problem.ledger.zones.values())
            coefficients, constant = problem.compiled.coefficients(self._share_of_years(year) * emissions)
            terms, left_kt = terms | joint.terms(number, coefficients), left_kt - constant
        return joint.add_row(terms, upper=left_kt)

    def _solved(self, joint: JointProgram) -> Solution:
        options = next(iter(self.horizons.values())).scenario.solver
        try:
            return solve(joint.program(), options, Progress(self.progress_label, options.time_limit_s))
        except Infeasible:
            raise InfeasibleError("no plan meets every horizon") from None
        except NoOptimum as error:
            raise SolveError(f"no optimum was found: {error}") from None


def _has_own_energy(tech: Asset | None) -> bool:
    if not isinstance(tech, Storage):
        return False
    is_longest = tech.max_hours is not None and tech.existing_hours in (None, tech.max_hours)
    return bool(tech.annuity_eur_per_kwh_year or tech.overnight_eur_per_kwh or not is_longest)


def _figures(problem: Problem, joint: JointProgram, number: int, solution: Solution) -> Numbers:
    """The cost is still without what vintages owe. The price and the lost load are the home zone's."""
    data = extract(problem, joint.answer_of(number, solution.answer))
    home = data.isel(zone=0, missing_dims="ignore")
    totals = {
        "system_cost_meur": data.system_cost_meur,
        "total_emissions_mt": data.emissions_mt.sum(),
        "mean_price_eur_per_mwh": np.average(home.energy_price_eur_per_mwh, weights=data.weight_hours),
        "lost_load_twh": home.lost_load_twh,
        **{f"certificate_{name}": error for name, error in vars(solution.certificate).items()},
    }
    numbers = {Quantity(name): float(value) for name, value in totals.items()}
    for name in ("capacity_gw", "capacity_gwh"):
        numbers |= labelled(name, "technology", data[name].to_series().to_dict())
    return numbers


def in_horizon(record: Record, year: int) -> Numbers:
    """One horizon's numbers, under names that start with `foresight_`."""
    return {
        column._replace(name=column.name.replace(f"{year}:", "foresight_")): value
        for column, value in record.numbers.items()
        if column.name.startswith(f"{year}:")
    }
