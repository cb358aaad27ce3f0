"""The job of operating a fixed fleet, where whatever cannot be met is measured and not forbidden."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from pyomo.core import ConcreteModel, Var

from diflexo.model.ledger import Ledger
from diflexo.model.problem import build_problem
from diflexo.results.result import Result
from diflexo.scenario.loading import load_scenario
from diflexo.scenario.schema import CONSUMERS, POLICY, Scenario
from diflexo.scenario.technologies import Storage
from diflexo.studies.jobs.job import Record
from diflexo.studies.jobs.system import SystemJob, record_of
from diflexo.studies.run import solve_problem

DEFAULT_LOST_LOAD_EUR_PER_MWH = 10_000
PENALTIES = "penalties"
"""The cost category of what is missed. It steers operation, and is no cost to the system."""


class Target(NamedTuple):
    price: str
    miss: str
    text: str
    scale: float = 1e-3
    """From the market's positions to the unit of the miss."""


TARGETS = {
    "renewable_share": Target(
        "renewable_share_price_eur_per_mwh",
        "renewable_share_miss_twh",
        "the renewable share is missed by {:.4g} TWh of other generation",
    ),
    "nuclear_cap": Target(
        "nuclear_cap_price_eur_per_mwh", "nuclear_cap_miss_twh", "the nuclear cap is passed by {:.4g} TWh"
    ),
    "co2_cap": Target("co2_cap_price_eur_per_t", "co2_cap_miss_mt", "the CO2 cap is passed by {:.4g} Mt"),
    "capacity": Target(
        "capacity_price_eur_per_mw", "capacity_miss_gw", "firm capacity is {:.4g} GW short", 1
    ),
}


@dataclass(frozen=True)
class OperationJob(SystemJob):
    penalties: dict[str, float] = field(default_factory=dict)
    """What missing each target costs, in the unit of its price."""

    def solve(self) -> tuple[Record, Result]:
        result = solve_problem(
            build_problem(self.scenario, self.series, [partial(allow_misses, self.penalties)])
        )
        return record_of(result), result

    def _inputs(self) -> list[object]:
        return [*super()._inputs(), self.penalties]


def fixed_fleet(plan: Result) -> Scenario:
    """The plan's scenario, where what it chose exists and nothing can change."""
    scenario = plan.scenario
    changes: dict[str, Any] = {"blocks.investment": False, "blocks.retirement": False}
    if scenario.demand.lost_load_eur_per_mwh is None:
        changes["demand.lost_load_eur_per_mwh"] = DEFAULT_LOST_LOAD_EUR_PER_MWH
    for name, tech in scenario.active_technologies().items():
        gw, gwh = (max(0.0, float(plan.data[key].loc[name])) for key in ("capacity_gw", "capacity_gwh"))
        keys = {"existing_gw": gw, "min_gw": 0, "max_gw": None, "can_build": False, "can_retire": False}
        if isinstance(tech, Storage):
            # The solver's tolerance can put the ratio just outside its range.
            hours = min(max(gwh / gw, tech.min_hours, 1e-9), tech.max_hours) if gw else None
            keys["existing_hours"] = hours
        changes[f"technologies.{name}"] = keys
    return load_scenario(scenario, overrides=changes)


def allow_misses(
    penalties: dict[str, float], model: ConcreteModel, ledger: Ledger, scenario: Scenario
) -> None:
    """Let each policy be missed at its penalty, and output that cannot be turned down go unused."""
    for name, target in TARGETS.items():
        miss = Var(bounds=(0, None if name in ledger.markets else 0))
        model.add_component(f"{name}_miss", miss)
        ledger.yearly(target.miss).post(POLICY, target.scale * miss)
        ledger.cost(PENALTIES).post(POLICY, penalties[name] * miss)
        if name in ledger.markets:
            ledger.markets[name].positions.post(POLICY, miss)

    # A fleet whose minimum load passes demand can no longer be retired.
    clock = ledger.clock
    model.unusable = clock.variable()
    unusable = clock.yearly(model.unusable[clock.t])
    ledger.energy.post(CONSUMERS, -model.unusable[clock.t])
    ledger.yearly("unusable_output_gwh").post(CONSUMERS, unusable)
    cost = scenario.demand.lost_load_eur_per_mwh or DEFAULT_LOST_LOAD_EUR_PER_MWH
    ledger.cost(PENALTIES).post(CONSUMERS, cost * unusable)
