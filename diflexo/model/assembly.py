"""Run every block in every zone, then build the markets and the objective from what they posted."""

from collections.abc import Iterable, Mapping

from pyomo.core import Block, ConcreteModel, Constraint, Objective, Var

from diflexo.model.blocks import (
    balances,
    capacity_mechanism,
    converters,
    demand_side,
    flexible_load,
    generators,
    lakes,
    links,
    outside_markets,
    policies,
    renewables,
    reserves,
    storage,
)
from diflexo.model.clock import Clock, Term
from diflexo.model.ledger import Ledger, Market
from diflexo.model.own_blocks import BlockFunction, add_own_blocks
from diflexo.model.window import Window
from diflexo.scenario.schema import Scenario

ZONE_BLOCKS = (
    # Those that supply and use.
    generators,
    lakes,
    renewables,
    storage,
    converters,
    demand_side,
    flexible_load,
    outside_markets,
    # Those that open markets, in the order in which results list them.
    capacity_mechanism,
    balances,
    policies,
    reserves,
)
"""Each runs once for each zone. It is given that zone's part of the model, its ledger and its scenario."""


def build_model(
    scenario: Scenario, windows: Mapping[str, Window], own_blocks: Iterable[BlockFunction] = ()
) -> tuple[ConcreteModel, Ledger]:
    """The model, and the home zone's ledger. `ledger.zones` leads to the others."""
    model = ConcreteModel(scenario.name)
    ledger = Ledger(Clock(model, windows[scenario.zone]), scenario.zone)
    model.zone = Block(list(scenario.zones))
    for zone in scenario.zones:
        ledger.add_zone(zone, windows[zone])
    for zone, accounts in ledger.zones.items():
        part, sections = model if accounts is ledger else model.zone[zone], scenario.in_zone(zone)
        part.technology = Block(list(sections.active_technologies()))
        for block in ZONE_BLOCKS:
            block.add(part, accounts, sections)
    links.add(model, ledger, scenario)
    add_own_blocks(model, ledger, scenario, own_blocks)

    # Keeps a market that nobody supplies a row, and not a Python bool.
    model.zero = Var(bounds=(0, 0))
    model.market = Block(list(ledger.all_markets()))
    for label, market in ledger.all_markets().items():
        model.market[label].clearing = market.rows = _clearing(market, ledger.clock, model.zero)
    ledger.clock.refuse_loose_rows()
    model.cost = Objective(expr=sum(account.total() for account in ledger.costs.values()))
    return model, ledger


def _clearing(market: Market, clock: Clock, zero: Var) -> Constraint:
    def cleared(total: Term) -> Term:
        if isinstance(total, int | float) or not total.is_potentially_variable():
            total = zero + total
        return total == 0 if market.balanced else total >= 0

    total = market.positions.total()
    if market.positions.hourly:
        return clock.every_step(cleared(total))
    if market.every_year:
        periods = range(len(clock.window.periods))
        return Constraint(periods, rule=lambda _, period: cleared(clock.in_period(total, period)))
    return Constraint(expr=cleared(total))
