"""The job of operating a fixed fleet, where whatever cannot be met is measured and not forbidden."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from pyomo.core import Block, ConcreteModel, Var

from diflexo.model.ledger import Ledger
from diflexo.model.problem import build_problem
from diflexo.results.result import Result
from diflexo.scenario.existing import existing_keys
from diflexo.scenario.loading import load_scenario
from diflexo.scenario.schema import Scenario
from diflexo.scenario.stores import Storage
from diflexo.studies.jobs.job import Record
from diflexo.studies.jobs.system import SystemJob, record_of
from diflexo.studies.run import solve_problem

DEFAULT_LOST_LOAD_EUR_PER_MWH = 10_000
PENALTIES = "penalties"
"""The cost category of what is missed. It steers operation, and is no cost to the system."""


class Target(NamedTuple):
    miss: str
    text: str
    scale: float = 1e-3
    """From the market's positions to the unit of the miss."""


TARGETS = {
    "renewable_share": Target(
        "renewable_share_miss_twh", "the renewable share is missed by {:.4g} TWh of other generation"
    ),
    "nuclear_cap": Target("nuclear_cap_miss_twh", "the nuclear cap is passed by {:.4g} TWh"),
    "co2_cap": Target("co2_cap_miss_mt", "the CO2 cap is passed by {:.4g} Mt"),
    "capacity": Target("capacity_miss_gw", "firm capacity is {:.4g} GW short", 1),
}
FUEL_BUDGETS = Target("fuel_budget_miss_twh", "fuel budgets are passed by {:.4g} TWh")


def target_of(market: str) -> Target | None:
    return FUEL_BUDGETS if market.endswith("_budget") else TARGETS.get(market)


def penalties_for(plan: Result, premium_eur: float) -> dict[str, float]:
    """What missing each target costs, by the label of its market: the plan's own price, and a premium."""
    penalties = {}
    for zone in plan.zones:
        for name, price in plan.in_zone(zone).data.items():
            market, _, unit = str(name).partition("_price_eur_per_")
            if unit and not price.dims and target_of(market):
                penalties[plan.scenario.label(zone, market)] = round(float(price), 3) + premium_eur
    return penalties


@dataclass(frozen=True)
class OperationJob(SystemJob):
    penalties: dict[str, float] = field(default_factory=dict)
    """What missing each target costs, in the unit of its price."""

    def solve(self) -> tuple[Record, Result]:
        result = solve_problem(
            build_problem(self.scenario, self.series, [*self.blocks, partial(allow_misses, self.penalties)])
        )
        return record_of(result), result

    def _inputs(self) -> list[object]:
        return [*super()._inputs(), self.penalties]


def fixed_fleet(plan: Result, scenario: Scenario | None = None) -> Scenario:
    """A scenario, by default the plan's own, where what the plan chose exists and nothing can change."""
    scenario = scenario or plan.scenario
    changes: dict[str, Any] = {"blocks.investment": False, "blocks.retirement": False}
    for zone in scenario.zone_names:
        sections = scenario.in_zone(zone)
        demands = {"demand": sections.demand} | {f"carriers.{n}": c for n, c in sections.carriers.items()}
        for key, demand in demands.items():
            if demand.lost_load_eur_per_mwh is None:
                changes[scenario.zone_key(zone, f"{key}.lost_load_eur_per_mwh")] = (
                    DEFAULT_LOST_LOAD_EUR_PER_MWH
                )
    for name, tech in scenario.active_technologies().items():
        built = plan.data.sel(technology=name)
        gw, gwh, charger_gw = (
            max(0.0, float(built.get(k, 0))) for k in ("capacity_gw", "capacity_gwh", "charger_gw")
        )
        keys = {"min_gw": 0, "max_gw": None, "can_build": False, "can_retire": False}
        if isinstance(tech, Storage):
            keys["max_gwh"] = None
        changes[scenario.key_of(name)] = keys | existing_keys(tech, gw, gwh, charger_gw)
    return load_scenario(scenario, overrides=changes)


def allow_misses(
    penalties: dict[str, float], model: ConcreteModel, ledger: Ledger, scenario: Scenario
) -> None:
    """Let each policy be missed at its penalty, and output that cannot be turned down go unused."""
    clock = ledger.clock
    model.stress = Block(list(ledger.zones))
    for name, zone in ledger.zones.items():
        block = model.stress[name]
        for market in dict.fromkeys([*TARGETS, *zone.markets]):
            if target := target_of(market):
                miss = Var(bounds=(0, None if market in zone.markets else 0))
                block.add_component(f"{market}_miss", miss)
                zone.yearly(target.miss).post(zone.policy, target.scale * miss)
                # A target that the plan did not have is worth the least premium.
                penalty = penalties.get(zone.label(market), min(penalties.values()))
                zone.cost(PENALTIES).post(zone.policy, penalty * miss)
                if market in zone.markets:
                    zone.markets[market].positions.post(zone.policy, miss)

        # A fleet whose minimum load passes demand can no longer be retired.
        block.unusable = clock.variable()
        unusable = clock.yearly(block.unusable[clock.t])
        zone.energy.post(zone.consumers, -block.unusable[clock.t])
        zone.yearly("unusable_output_gwh").post(zone.consumers, unusable)
        cost = scenario.in_zone(name).demand.lost_load_eur_per_mwh or DEFAULT_LOST_LOAD_EUR_PER_MWH
        zone.cost(PENALTIES).post(zone.consumers, cost * unusable)
