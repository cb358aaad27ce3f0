"""The renewable share, the nuclear cap, CO2 prices and caps, and fuel budgets. Each limit is a market."""

from functools import partial

from pyomo.core import Block

from diflexo.model.ledger import Account, Ledger, position
from diflexo.scenario.schema import Scenario


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    if not scenario.blocks.policy:
        return
    clock, policy = ledger.clock, scenario.policy
    limit = partial(ledger.open_market, every_year=policy.holds == "every_year")
    renewable, nuclear, thermal = (ledger.generation[name] for name in ("renewable", "nuclear", "thermal"))

    # thermal + nuclear <= (1 - share) / share x renewable (eq. 71)
    if share := policy.renewable_share:
        counted = renewable - ledger.storage_losses if policy.renewable_share_net_of_losses else renewable
        limit("renewable_share", (1 - share) / share * counted - thermal - nuclear, "mwh")

    # nuclear <= share x demand, or share x generation (eq. 72)
    if policy.nuclear_share is not None:
        demand = position(ledger.policy, clock.yearly(clock.series(ledger.window.demand_gw)))
        base = demand if policy.nuclear_share_of == "demand" else renewable + nuclear + thermal
        limit("nuclear_cap", policy.nuclear_share * base - nuclear, "mwh")

    if policy.co2_price:
        price = ledger.price(policy.co2_price, "policy.co2_price")
        if (price == price[0]).all():
            ledger.cost("co2").include(float(price[0]) * ledger.emissions)
        else:
            # Emissions that belong to no step pay the mean price.
            mean = float(abs(price).mean())
            relative = clock.series(price / mean)
            ledger.cost("co2").include(ledger.emissions, lambda total: mean * clock.reweigh(total, relative))

    if policy.co2_cap_mt is not None:
        covered = Account(hourly=False)
        for zone in dict.fromkeys(policy.co2_cap_zones or [ledger.zone]):
            covered.include(ledger.zones[zone].emissions)
        limit("co2_cap", position(ledger.policy, 1000 * policy.co2_cap_mt) - covered, "t")

    for name, fuel in scenario.fuels.items():
        if fuel.budget_twh is not None:
            limit(
                f"{name}_budget",
                position(ledger.policy, 1000 * fuel.budget_twh) - ledger.fuel_use(name),
                "mwh",
            )
