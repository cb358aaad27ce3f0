"""The firm capacity of a technology: how much more constant load the fleet carries with it than without."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pyomo.core import ConcreteModel, ConstraintList, Var

from diflexo.errors import SolveError
from diflexo.model.ledger import Ledger
from diflexo.model.problem import build_problem
from diflexo.model.window import HOURS_PER_YEAR
from diflexo.results.result import Result
from diflexo.scenario.loading import load_scenario
from diflexo.scenario.schema import Scenario
from diflexo.solve.certificate import TOLERANCE
from diflexo.solve.driver import solve
from diflexo.solve.program import Infeasible, NoOptimum, Unbounded
from diflexo.solve.progress import Progress
from diflexo.studies.jobs.job import Quantity, Record
from diflexo.studies.jobs.system import SystemJob
from diflexo.studies.stress.operation import fixed_fleet


@dataclass(frozen=True)
class CarriedLoadJob(SystemJob):
    """The most constant load that can be added in a zone, or else the least that must be taken away."""

    zone: str = ""
    allowed_gwh: dict[str, float] = field(default_factory=dict)
    """The expected lost load that each balance may have, by labels such as DE.lost_load_gw."""

    def solve(self) -> tuple[Record, None]:  # type: ignore[override]
        problem, options = (
            build_problem(self.scenario, self.series, [*self.blocks, self._add]),
            self.scenario.solver,
        )
        try:
            solution = solve(problem.compiled.program, options, Progress(None, options.time_limit_s))
        except Unbounded:
            raise SolveError("an outside market with no limit could carry any load") from None
        except Infeasible:
            raise SolveError("without it, lost load elsewhere passes the plan's") from None
        except NoOptimum as error:
            raise SolveError(str(error)) from None
        numbers = {f"certificate_{name}": error for name, error in vars(solution.certificate).items()}
        numbers["carried_gw"] = float(problem.compiled.evaluate(problem.model.added_load, solution.answer.x))
        return Record("optimal", numbers={Quantity(name): value for name, value in numbers.items()}), None

    def _add(self, model: ConcreteModel, ledger: Ledger, scenario: Scenario) -> None:
        zone, clock = ledger.zones[self.zone], ledger.clock
        model.added_load, model.unused, model.reliability = Var(), clock.variable(), ConstraintList()
        zone.energy.post(zone.consumers, -model.added_load - model.unused[clock.t])
        # No plant costs as much as this reward, so only the limits on lost load stop the added load.
        reward_eur_per_mwh = scenario.in_zone(self.zone).demand.lost_load_eur_per_mwh or 0
        zone.cost("lost_load").post(zone.consumers, -reward_eur_per_mwh * HOURS_PER_YEAR * model.added_load)
        for each in ledger.zones.values():
            for name, account in ledger.reports.items():
                lost = account.by_owner().get(each.consumers) if name.endswith("lost_load_gw") else None
                if lost is not None:
                    model.reliability.add(clock.yearly(lost) <= self.allowed_gwh.get(each.label(name), 0))

    def _inputs(self) -> list[object]:
        return [*super()._inputs(), "carried load", self.zone, self.allowed_gwh]


def firm_jobs(
    plan: Result, base: SystemJob, technologies: list[str]
) -> dict[tuple[str, str], CarriedLoadJob]:
    """By zone and technology: the fleet without that technology, and under "" the whole fleet."""
    # In a shortage, demand comes before reserves and policies.
    off = dict.fromkeys(("blocks.reserves", "blocks.capacity_mechanism", "blocks.policy"), False)
    fleet, allowed = load_scenario(fixed_fleet(plan, base.scenario), overrides=off), {}
    for zone in plan.zones:
        data = plan.in_zone(zone).data
        for name in (str(name) for name in data if str(name).endswith("lost_load_gw")):
            allowed[fleet.label(zone, name)] = max(0.0, float(data[name] @ data.weight_hours)) * (
                1 + TOLERANCE
            )

    def job(zone: str, changes: Mapping[str, float]) -> CarriedLoadJob:
        scenario = load_scenario(fleet, overrides=changes)
        return CarriedLoadJob(scenario, base.series, blocks=base.blocks, zone=zone, allowed_gwh=allowed)

    jobs = {}
    for label in technologies:
        zone = label.rpartition(".")[0] or fleet.zone
        jobs[zone, ""], jobs[zone, label] = (
            job(zone, {}),
            job(zone, {f"{fleet.key_of(label)}.existing_gw": 0}),
        )
    return jobs
