"""The years that each horizon stands for, their discounting, and their share of a CO2 budget."""

from dataclasses import dataclass

from diflexo.errors import InputError
from diflexo.scenario.loading import load_scenario
from diflexo.scenario.schema import Scenario


@dataclass(frozen=True)
class Years:
    """From a horizon until the year before the next."""

    count: int
    discounted: float
    """Their sum, with each discounted to the first horizon."""


def years_of(horizons: list[int], end_year: int | None, rate: float) -> dict[int, Years]:
    """By default the last horizon stands for as many years as the one before it."""
    end = 2 * horizons[-1] - horizons[-2] if end_year is None else end_year + 1
    return {
        first: Years(after - first, sum((1 + rate) ** (horizons[0] - year) for year in range(first, after)))
        for first, after in zip(horizons, [*horizons[1:], end], strict=True)
    }


def with_co2_cap(scenario: Scenario, cap_mt: float) -> Scenario:
    """The horizon, with its share of the budget as a cap on all its zones."""
    policy, zones = scenario.policy, scenario.zone_names
    if not scenario.blocks.policy:
        raise InputError("co2_budget_mt: it is a policy, but blocks.policy is false")
    if policy.co2_cap_mt is not None:
        if set(policy.co2_cap_zones or [scenario.zone]) != set(zones):
            raise InputError(
                "co2_budget_mt: it covers every zone, and policy.co2_cap_mt only some; drop one of the two"
            )
        cap_mt = min(cap_mt, policy.co2_cap_mt)
    changes: dict[str, object] = {"policy.co2_cap_mt": max(cap_mt, 0.0)}
    if scenario.zones:
        changes["policy.co2_cap_zones"] = zones
    return load_scenario(scenario, overrides=changes)
