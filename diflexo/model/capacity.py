"""Investment and retirement, shared by every kind of technology."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

from pyomo.core import Block, Constraint, Var

from diflexo.model.clock import Term
from diflexo.model.ledger import Ledger
from diflexo.scenario.annuities import annuity_factor
from diflexo.scenario.assets import Asset
from diflexo.scenario.schema import Finance, Scenario

KEUR_PER_GW = 1000
"""What 1 €/kW is in the model's units; likewise 1 €/kWh in k€/GWh."""
LEAST_FIRM_HOURS = 1
"""What is asked of a store where the scenario states no duration: to cover the peak hour."""
Kind = TypeVar("Kind", bound=Asset)


@dataclass(frozen=True)
class Sizing:
    """The range and the costs of a capacity, of power (GW, €/kW) or of energy (GWh, €/kWh)."""

    existing: float
    lowest: float
    highest: float
    annuity: float
    retirement_cost: float


def annuity(stated: float | None, overnight: float | None, tech: Asset, finance: Finance) -> float:
    if stated is not None:
        return stated
    rate = finance.discount_rate if tech.discount_rate is None else tech.discount_rate
    if overnight is None or tech.life_years is None or rate is None:
        return 0  # The schema allows this only where nothing can be built.
    return overnight * annuity_factor(rate, tech.life_years)


def fleets(
    model: Block, ledger: Ledger, scenario: Scenario, kind: type[Kind], firm: bool = True
) -> Iterator[tuple[str, Kind, Block]]:
    """Size each technology of a kind. Yield its label, its keys and its block, whose `capacity` is in GW.

    With `firm` false, the caller says how much of it counts in the capacity mechanism.
    """
    for name, tech in scenario.active_technologies().items():
        if isinstance(tech, kind) and (tech.highest_gw or tech.existing_gw):
            label, fleet = ledger.label(name), model.technology[name]
            capacity = add_capacity(fleet, ledger, label, tech, scenario.finance)
            if firm:
                ledger.firm_capacity.post(label, tech.derating * capacity)
            yield label, tech, fleet


def add_capacity(fleet: Block, ledger: Ledger, owner: str, tech: Asset, finance: Finance) -> Term:
    """Add `fleet.capacity`, in GW, with its investment, retirement and fixed costs."""
    sizing = Sizing(
        tech.existing_gw,
        tech.lowest_gw,
        tech.highest_gw,
        annuity(tech.annuity_eur_per_kw_year, tech.overnight_eur_per_kw, tech, finance),
        finance.retirement_share * (tech.overnight_eur_per_kw or 0),
    )
    capacity = add_size(fleet, "capacity", ledger, owner, sizing)
    ledger.cost("fixed_om").post(owner, KEUR_PER_GW * tech.fixed_om_eur_per_kw_year * capacity)
    ledger.yearly("capacity_gw").post(owner, capacity)
    return capacity


def add_firm_capacity(
    fleet: Block, ledger: Ledger, scenario: Scenario, owner: str, tech: Asset, gwh: Term, steady_gw: float = 0
) -> None:
    """firm <= derating x the power that `gwh`, and a steady inflow, sustain for firm_hours."""
    limits = [tech.derating * fleet.capacity]
    if tech.derating == 0 or scenario.simplifications.firm_without_energy:
        ledger.firm_capacity.post(owner, limits[0])
        return
    rule = scenario.capacity_mechanism
    firm_hours = rule.firm_hours if rule and rule.firm_hours else LEAST_FIRM_HOURS
    limits.append(tech.derating * (gwh / firm_hours + steady_gw))
    fleet.firm = Var(bounds=(0, None))
    fleet.firm_power = Constraint(expr=fleet.firm <= limits[0])
    fleet.firm_energy = Constraint(expr=fleet.firm <= limits[1])
    ledger.firm_capacity.post(owner, fleet.firm)
    ledger.firm_limits.append((fleet.firm, limits))


def add_size(fleet: Block, label: str, ledger: Ledger, owner: str, size: Sizing) -> Term:
    """total = existing + new - retired. New capacity pays its annuity; retiring costs too (eq. 2, 7, 35)."""
    total = Var(bounds=(size.lowest, size.highest))
    fleet.add_component(label, total)
    if size.lowest >= size.existing:
        new, retired = total - size.existing, 0
    elif size.highest <= size.existing:
        new, retired = 0, size.existing - total
    else:
        new, retired = Var(bounds=(0, None)), Var(bounds=(0, size.existing))
        fleet.add_component(f"{label}_new", new)
        fleet.add_component(f"{label}_retired", retired)
        fleet.add_component(f"{label}_balance", Constraint(expr=total == size.existing + new - retired))
    ledger.cost("investment").post(owner, KEUR_PER_GW * size.annuity * new)
    ledger.cost("retirement").post(owner, KEUR_PER_GW * size.retirement_cost * retired)
    return total
