"""Turn a question about value into the two scenarios that answer it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from diflexo.errors import InputError, suggest
from diflexo.scenario.assets import Asset
from diflexo.scenario.loading import load_scenario, own_blocks_among, select
from diflexo.scenario.schema import Scenario
from diflexo.scenario.stores import Storage
from diflexo.scenario.technologies import Dispatchable, Link, Renewable

MARKETS = ("reserves", "capacity")


@dataclass(frozen=True)
class Question:
    subject: str
    technologies: list[str]
    with_scenario: Scenario
    without_scenario: Scenario


def counterfactual_for(
    scenario: Scenario, names: list[str], existing: bool, amount_gw: float | None, markets: list[str]
) -> Question:
    if sum((existing, amount_gw is not None, bool(markets))) > 1:
        raise InputError("--existing, --amount-gw and --bar-from ask different questions; give one at a time")
    label, blocks = " and ".join(names), own_blocks_among(scenario, names)
    if blocks and (existing or amount_gw is not None or markets):
        raise InputError(f"--without {blocks[0]}: a block is valued whole, with no other option")
    if off := [name for name in blocks if not scenario.own_blocks[name.lower()].enabled]:
        raise InputError(f"--without {off[0]}: that block is switched off, so there is none to value")
    others = [name for name in names if name not in blocks]
    group = _select(scenario, others) if others or not blocks else {}
    if blocks:
        return Question(label, [*group], scenario, load_scenario(scenario, without=names))
    if markets:
        subject = f"letting {label} sell {' and '.join(markets)}"
        return Question(subject, [*group], scenario, _barred(scenario, group, markets))
    if existing:
        removed = {name: _removal(tech) for name, tech in group.items()}
        return Question(f"all {label}, new and existing", [*group], scenario, _changed(scenario, removed))
    if amount_gw is None:
        banned = load_scenario(scenario, without=list(group))
        return Question(f"new {label}", [*group], scenario, banned)

    name = _only(group, label, amount_gw)
    with_, without = (with_new_capacity(scenario, name, gw) for gw in (amount_gw, 0))
    return Question(f"{amount_gw:g} GW of new {name}", [name], with_, without)


def with_new_capacity(scenario: Scenario, name: str, new_gw: float) -> Scenario:
    """The scenario in which a technology keeps what exists, and adds exactly this much."""
    total_gw = scenario.all_technologies()[name].existing_gw + new_gw
    keys = {"min_gw": total_gw, "max_gw": total_gw, "can_build": new_gw > 0}
    return _changed(scenario, {name: keys})


def _select(scenario: Scenario, names: list[str]) -> dict[str, Asset]:
    if not any(names):
        raise InputError("--without: name a technology to value, or a kind such as storage")
    active = scenario.active_technologies()
    group: dict[str, Asset] = {}
    for name in names:
        found = {key: active[key] for key in select(scenario, name) if key in active}
        if not found:
            raise InputError(
                f"--without {name}: {scenario.name} has none switched on, so there is none to value"
            )
        group |= found
    return group


def _only(group: dict[str, Asset], label: str, amount_gw: float) -> str:
    """The one technology that a fixed amount is of."""
    if not math.isfinite(amount_gw) or amount_gw <= 0:
        raise InputError(f"--amount-gw must be a number above zero, but got {amount_gw:g}")
    if len(group) > 1:
        raise InputError(
            f"--amount-gw needs one technology, but {label} covers {', '.join(group)}; "
            f"name one, as in --without {next(iter(group))}"
        )
    ((name, tech),) = group.items()
    if amount_gw > (room_gw := max(tech.highest_gw - tech.existing_gw, 0)) + 1e-9:
        raise InputError(
            f"--amount-gw: the scenario lets {name} grow by {room_gw:g} GW at most; "
            "see its max_gw and can_build"
        )
    return name


def _removal(tech: Asset) -> dict[str, Any]:
    """What may retire does so at its usual cost, so the counterfactual is a plan that was open anyway."""
    return {"min_gw": 0, "max_gw": 0} if tech.can_retire else {"enabled": False}


def _barred(scenario: Scenario, group: dict[str, Asset], markets: Iterable[str]) -> Scenario:
    # A link belongs to the zones at both its ends.
    names = {zone for label, tech in group.items() for zone in _zones_of(scenario, label, tech)}
    zones = [scenario.in_zone(zone) for zone in names]
    is_open = {
        "reserves": scenario.blocks.reserves and any(zone.reserves for zone in zones),
        "capacity": scenario.blocks.capacity_mechanism and any(zone.capacity_mechanism for zone in zones),
    }
    changes: dict[str, dict[str, Any]] = {name: {} for name in group}
    for market in markets:
        if market not in MARKETS:
            raise InputError(f"--bar-from {market}: unknown market. {suggest(market, MARKETS)}")
        if not is_open[market]:
            raise InputError(f"--bar-from {market}: {scenario.name} has no such market")
        for name, tech in group.items():
            if market == "capacity":
                changes[name]["derating"] = 0
            elif isinstance(tech, Storage):
                changes[name]["offers_reserves"] = False
            elif isinstance(tech, Renewable):
                changes[name]["offers_down_reserve"] = False
            elif isinstance(tech, Dispatchable):
                changes[name] |= {"reserve_up_per_min": 0, "reserve_down_per_min": 0}
    return _changed(scenario, changes)


def _zones_of(scenario: Scenario, label: str, tech: Asset) -> list[str]:
    return [tech.from_, tech.to] if isinstance(tech, Link) else [label.rpartition(".")[0] or scenario.zone]


def _changed(scenario: Scenario, changes: dict[str, dict[str, Any]]) -> Scenario:
    keys = {scenario.key_of(name): keys for name, keys in changes.items() if keys}
    return load_scenario(scenario, overrides=keys)
