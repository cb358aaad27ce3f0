"""Shortfalls, and prices that no plant's running cost explains."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from diflexo.scenario.section import ELECTRICITY
from diflexo.scenario.technologies import Converter, DemandSide, Dispatchable, Generator
from diflexo.studies.diagnosis import POLICY_KEYS
from diflexo.studies.run_warnings.zone import ZERO_EUR, SolvedZone

# A few hours of lost load are part of many optima. This share means that something forbids serving it.
_MUCH = 1e-3
# Within this factor, one price is as good as another.
_NEAR = 1.1
# Where plants start and stop, a price this many times the running cost is part of an ordinary day.
_USUAL_WITH_STARTS = 1.5
_RESTRAINTS = {
    "ramp_up": "ramp limits",
    "ramp_down": "ramp limits",
    "change": "ramping costs",
    "starting": "starts",
}
"""By the rows of a fleet that tie one step's output to the next."""


@dataclass(frozen=True)
class RunningCost:
    """What one more MWh from a plant costs in each step."""

    own: np.ndarray
    by_policy: dict[str, np.ndarray]
    """What each policy adds, by its key."""

    @property
    def total(self) -> np.ndarray:
        return self.own + sum(self.by_policy.values())


def lost_load(zone: SolvedZone) -> Iterator[str]:
    demand_twh, lost_twh = zone.ledger.window.yearly_demand_gwh / 1000, float(zone.data.lost_load_twh)
    steps, policies = _forbidding_policies(zone)
    if lost_twh > _MUCH * demand_twh:
        binding = policies or [key for market, key in POLICY_KEYS.items() if _binds(zone, market)]
        cause = f" It is lost while meeting {' and '.join(binding)}." if binding else ""
        yield f"{lost_twh:.4g} TWh a year of load is lost, out of {demand_twh:.4g}.{cause}"
    elif policies:
        lost_gw = zone.data.lost_load_gw.to_numpy()
        is_lost = lost_gw.max() > zone.noticeable_gw / 10
        loss = f", and {lost_gw @ zone.hours:.4g} GWh a year of load is lost" if is_lost else ""
        yield (
            f"The price is at or near the cost of lost load for {zone.duration(steps)}{loss}, because of "
            f"{' and '.join(policies)}: running a plant would cost as much."
        )


def reserve_shortfall(zone: SolvedZone) -> Iterator[str]:
    data = zone.data
    short = data.reserve_shortfall_gw.sum("time") > _MUCH * data.reserve_need_gw.sum("time")
    if short.any():
        yield f"Reserves fall short of the need for {', '.join(data['product'][short].to_numpy())}."


def held_back_plants(zone: SolvedZone) -> Iterator[str]:
    """A high price is ordinary when every plant is full. With room to spare, it needs explaining."""
    plants = {name: tech for name, tech in zone.built(Dispatchable) if _burns_for_power(tech)}
    shedding = [tech.shed_eur_per_mwh or 0 for _, tech in zone.built(DemandSide) if tech.shed_share]
    if not plants:
        return
    dearest = np.max([_running_cost(zone, tech).total for tech in plants.values()], axis=0)
    high = zone.price > _NEAR * dearest.clip(max(shedding, default=0)) + ZERO_EUR
    steps = np.zeros_like(high)
    held: list[str] = []
    causes: list[str] = []
    for name, tech in plants.items() if high.any() else ():
        own = [cause for rows, cause in _RESTRAINTS.items() if zone.model.technology[name].component(rows)]
        usual = _USUAL_WITH_STARTS if "starts" in own else _NEAR
        spare = high & (zone.price > usual * dearest) & (_spare_gw(zone, name, tech) > zone.noticeable_gw)
        if own and spare.any():
            steps, held, causes = steps | spare, [*held, name], causes + own
    if held:
        top = np.where(steps, zone.price, -np.inf).argmax()
        yield (
            f"The price is above the dearest plant's running cost for {zone.duration(steps)} although "
            f"{', '.join(held)} could give more (up to {zone.price[top]:,.0f} €/MWh against "
            f"{dearest[top]:,.0f}). This is right: one more MWh then also costs something in other hours, "
            f"through {' and '.join(dict.fromkeys(causes))}."
        )


def _forbidding_policies(zone: SolvedZone) -> tuple[np.ndarray, list[str]]:
    """The steps in which policies make a plant as dear as losing load, and the keys of those policies."""
    steps = np.zeros(len(zone.hours), bool)
    keys: dict[str, bool] = {}
    limit = (zone.scenario.demand.lost_load_eur_per_mwh or np.inf) / _NEAR
    for _, tech in zone.technologies(Dispatchable) if (zone.price >= limit).any() else ():
        if _burns_for_power(tech):
            cost = _running_cost(zone, tech)
            barred = (zone.price >= limit) & (cost.own < limit) & (cost.total >= limit)
            steps |= barred
            # An ordinary CO2 price is not to blame, beside a limit that cannot be met.
            keys |= {key: True for key, eur in cost.by_policy.items() if (eur[barred] > limit / 4).any()}
    return steps, list(keys)


def _burns_for_power(tech: Dispatchable) -> bool:
    return isinstance(tech, Generator) or (isinstance(tech, Converter) and tech.to == ELECTRICITY)


def _running_cost(zone: SolvedZone, tech: Dispatchable) -> RunningCost:
    assert isinstance(tech, Generator | Converter)
    scenario, policy, ones = zone.scenario, zone.scenario.policy, np.ones(len(zone.hours))
    name = tech.from_ if isinstance(tech, Converter) else tech.fuel
    fuel_per_mwh = max(1 / tech.efficiency, getattr(tech, "fuel_slope", None) or 0)
    if name in scenario.carriers:
        fuel_eur, co2_t = zone.data[f"{name}_price_eur_per_mwh"].to_numpy(), 0.0
    elif name:
        fuel = scenario.fuels[name]
        fuel_eur, co2_t = zone.ledger.price(fuel.price_eur_per_mwh or 0, "fuels"), fuel.co2_t_per_mwh or 0
    else:
        fuel_eur, co2_t = (getattr(tech, key) for key in ("fuel_eur_per_mwh_fuel", "co2_t_per_mwh_fuel"))
    own = (tech.variable_om_eur_per_mwh + fuel_per_mwh * fuel_eur) * ones
    if not scenario.blocks.policy:
        return RunningCost(own, {})

    by_policy = {
        "policy.co2_price": fuel_per_mwh * co2_t * zone.ledger.price(policy.co2_price or 0, "policy"),
        f"fuels.{name}.budget_twh": fuel_per_mwh * zone.dual(f"{name}_budget_price_eur_per_mwh"),
    }
    for other in zone.problem.scenario.zone_names:
        if zone.ledger.zone in (zone.problem.scenario.in_zone(other).policy.co2_cap_zones or [other]):
            key = "policy.co2_cap_mt" if other == zone.ledger.zone else f"{other}'s policy.co2_cap_mt"
            by_policy[key] = fuel_per_mwh * co2_t * zone.dual("co2_cap_price_eur_per_t", other)
    if tech.policy_class in ("thermal", "nuclear"):
        by_policy["policy.renewable_share"] = zone.dual("renewable_share_price_eur_per_mwh")
    if tech.policy_class == "nuclear":
        allowed = (policy.nuclear_share or 0) if policy.nuclear_share_of == "generation" else 0
        by_policy["policy.nuclear_share"] = (1 - allowed) * zone.dual("nuclear_cap_price_eur_per_mwh")
    return RunningCost(own, by_policy)


def _spare_gw(zone: SolvedZone, name: str, tech: Dispatchable) -> np.ndarray:
    available = tech.max_load * zone.ledger.window.availability(
        tech.profile, tech.availability_by_month, name
    )
    upward_gw = zone.data.reserve_gw.sel(technology=name, product=["afrr_up", "mfrr_up"]).sum("product")
    return available * zone.of(name, "capacity_gw") - zone.of(name, "output_gw") - upward_gw.to_numpy()


def _binds(zone: SolvedZone, market: str) -> bool:
    unit = "t" if market == "co2_cap" else "mwh"
    return zone.dual(f"{market}_price_eur_per_{unit}").max() > ZERO_EUR
