"""Output, commitment, reserves and ramping of a fleet that is dispatched: generators, lakes, converters."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from pyomo.core import Block

from diflexo.errors import InputError
from diflexo.model.clock import Clock, Term
from diflexo.model.ledger import Ledger
from diflexo.scenario.schema import Scenario
from diflexo.scenario.technologies import Commitment, Dispatchable
from diflexo.scenario.zone import Reserves

MAX_WINDOW_STEPS = 200
_OPPOSITE = {"up": "down", "down": "up"}


@dataclass(frozen=True)
class Dispatch:
    """A fleet in step `t`, in GW."""

    output: Term
    online: Term
    """All that is available, unless the fleet is committed."""
    started: Term
    upward: Mapping[str, Term]
    """The reserves, by product, that would raise its output."""


def add_dispatch(
    fleet: Block, ledger: Ledger, scenario: Scenario, name: str, tech: Dispatchable, electric_sign: int = 1
) -> Dispatch:
    """Add `fleet.output` (eq. 36, 37). It feeds the grid, draws from it (-1) or does neither (0).

    output + upward reserves <= online <= max_load x capacity
    output - downward reserves >= min_load x capacity, and >= the commitment's min_load x online
    """
    clock, t = ledger.clock, ledger.clock.t
    least, most = _load_range(ledger, name, tech)
    # No change of output, reserves included, can be larger than this share of capacity.
    span = float(most.max() - least.min())
    available = clock.series(most) * fleet.capacity
    fleet.output = clock.variable()
    output, online, started = fleet.output[t], available, 0
    if tech.commitment:
        online, started = _add_commitment(fleet, ledger, name, tech.commitment, available)

    rule = scenario.reserves if scenario.blocks.reserves and electric_sign and span else None
    upward, downward = (
        _offer_reserves(fleet, ledger, name, tech, rule, way, electric_sign, span) if rule else {}
        for way in ("up", "down")
    )
    up, down = sum(upward.values()), sum(downward.values())
    if tech.commitment and tech.commitment.fast_start and "mfrr_up" in upward:
        fleet.headroom = clock.every_step(output + up <= available)
        fleet.spinning = clock.every_step(output + upward.get("afrr_up", 0) <= online)
    else:
        fleet.headroom = clock.every_step(output + up <= online)
    stable_load = tech.commitment.min_load if tech.commitment else 0
    if stable_load:
        fleet.stable = clock.every_step(output - down >= stable_load * online)
    if least.any() or (downward and not stable_load):
        fleet.footroom = clock.every_step(output - down >= clock.series(least) * fleet.capacity)
    if scenario.blocks.ramping:
        _add_ramping(fleet, ledger, name, tech, up, down, span)

    if electric_sign:
        ledger.energy.post(name, electric_sign * output)
    ledger.cost("variable_om").post(name, tech.variable_om_eur_per_mwh * clock.yearly(output))
    return Dispatch(output, online, started, upward)


def _load_range(ledger: Ledger, name: str, tech: Dispatchable) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest output in each step, as shares of capacity."""
    window, key = ledger.window, ledger.key_of(name)
    most = tech.max_load * window.availability(tech.profile, tech.availability_by_month, f"{key}.profile")
    if most.min() < tech.min_load - 1e-12:
        raise InputError(
            f"{key}: availability falls to {most.min():.3g} at "
            f"{window.starts[most.argmin()]:%Y-%m-%d %H:%M} UTC, below min_load "
            f"({tech.min_load:g}), so the whole fleet would have to retire; lower min_load"
        )
    least = np.full(len(most), tech.min_load)
    if tech.min_profile:  # A plant that is not available cannot be made to run.
        least = window.profile(tech.min_profile, f"{key}.min_profile").clip(least, most)
    return least, most


def _add_commitment(
    fleet: Block, ledger: Ledger, name: str, rule: Commitment, available: Term
) -> tuple[Term, Term]:
    """online <= available, and started >= online - the step before's. Both are continuous."""
    clock, t = ledger.clock, ledger.clock.t
    fleet.online = clock.variable()
    fleet.availability = clock.every_step(fleet.online[t] <= available)
    ledger.hourly("online_gw").post(name, fleet.online[t])
    up_steps, down_steps = (
        _whole_steps(clock, getattr(rule, key), f"{ledger.key_of(name)}.commitment.{key}")
        for key in ("min_up_hours", "min_down_hours")
    )
    if not (rule.start_eur_per_mw or rule.start_fuel_mwh_per_mw or max(up_steps, down_steps) > 1):
        return fleet.online[t], 0

    fleet.started = clock.variable()
    fleet.starting = clock.every_step(fleet.started[t] >= fleet.online[t] - fleet.online[clock.shift(-1)])
    ledger.cost("start_up").post(name, rule.start_eur_per_mw * clock.yearly_sum(fleet.started[t]))

    def recent_starts(steps: int) -> Term:
        return sum(fleet.started[clock.shift(-back)] for back in range(steps))

    if up_steps > 1:
        fleet.min_up = clock.every_step(fleet.online[t] >= recent_starts(up_steps))
    if down_steps > 1:
        earlier = fleet.online[clock.shift(-down_steps)]
        fleet.min_down = clock.every_step(earlier + recent_starts(down_steps) <= fleet.capacity)
    return fleet.online[t], fleet.started[t]


def _whole_steps(clock: Clock, hours: float, key: str) -> int:
    """Rounded up, but no longer than a period, round which it would wrap."""
    steps = min(int(np.ceil(hours / clock.window.step_hours[0] - 1e-9)), clock.shortest_period)
    if steps > MAX_WINDOW_STEPS:
        raise InputError(f"{key}: a window may span at most {MAX_WINDOW_STEPS} steps")
    return steps


def _offer_reserves(
    fleet: Block,
    ledger: Ledger,
    name: str,
    tech: Dispatchable,
    rule: Reserves,
    way: str,
    electric_sign: int,
    span: float,
) -> dict[str, Term]:
    """The reserves that move output this way. aFRR, and aFRR + mFRR, must be delivered in their time."""
    direction = way if electric_sign > 0 else _OPPOSITE[way]  # A load gives upward reserve by drawing less.
    clock, per_min = ledger.clock, getattr(tech, f"reserve_{direction}_per_min")
    offers: dict[str, Term] = {}
    for product in (f"afrr_{direction}", f"mfrr_{direction}"):
        if not per_min or product not in rule.products:
            continue
        reserve = clock.variable()
        fleet.add_component(product, reserve)
        offers[product] = reserve[clock.t]
        ledger.reserves[product].post(name, reserve[clock.t])
        share, moving = per_min * rule.delivery_minutes(product), fleet.capacity
        if tech.commitment and not (tech.commitment.fast_start and way == "up" and product == "mfrr_up"):
            moving = fleet.online[clock.t]
        if share < (span if moving is fleet.capacity else 1):
            fleet.add_component(f"{product}_limit", clock.every_step(sum(offers.values()) <= share * moving))
    return offers


def _add_ramping(
    fleet: Block, ledger: Ledger, name: str, tech: Dispatchable, up: Term, down: Term, span: float
) -> None:
    """A change of output has a cost, and with the reserves offered fits the ramp (eq. 11, 38, 39)."""
    clock, t = ledger.clock, ledger.clock.t
    change = fleet.output[t] - fleet.output[clock.shift(-1)]
    if tech.ramp_cost_eur_per_mw:
        fleet.rise, fleet.fall = clock.variable(), clock.variable()
        fleet.change = clock.every_step(change == fleet.rise[t] - fleet.fall[t])
        moved = clock.yearly_sum(fleet.rise[t] + fleet.fall[t])
        ledger.cost("load_following").post(name, tech.ramp_cost_eur_per_mw * moved)

    def can_bind(per_min: float) -> bool:
        return 60 * per_min * clock.window.step_hours.min() < span

    if (rate := tech.ramp_up_per_min) is not None and can_bind(rate):
        fleet.ramp_up = clock.every_step(change + up <= 60 * rate * clock.hours * fleet.capacity)
    if (rate := tech.ramp_down_per_min) is not None and can_bind(rate):
        fleet.ramp_down = clock.every_step(down - change <= 60 * rate * clock.hours * fleet.capacity)
