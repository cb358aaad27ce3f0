"""Wind, PV and any other fleet that follows the weather."""

from pyomo.core import Block

from diflexo.errors import InputError
from diflexo.model.capacity import fleets
from diflexo.model.clock import Term
from diflexo.model.ledger import Curtailable, Ledger
from diflexo.scenario.schema import Scenario
from diflexo.scenario.technologies import Renewable


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    """output <= capacity factor x capacity, and each GW needs more reserves (eq. 15, 22, 25 to 28)."""
    clock = ledger.clock
    for name, tech, fleet in fleets(model, ledger, scenario, Renewable):
        available = (
            clock.series(ledger.window.profile(tech.profile, f"{ledger.key_of(name)}.profile"))
            * fleet.capacity
        )
        fleet.output = clock.variable()
        output = fleet.output[clock.t]
        fleet.weather = clock.every_step(output <= available)
        down = _offer_down_reserve(fleet, ledger, scenario, name) if tech.offers_down_reserve else 0

        ledger.energy.post(name, output)
        for product, need in tech.reserve_need:
            if need and scenario.reserves and product not in scenario.reserves.products:
                raise InputError(
                    f"{ledger.key_of(name)}.reserve_need.{product} is above zero, "
                    "but reserves.products leaves it out"
                )
            ledger.reserves[product].post(name, -need * fleet.capacity)
        ledger.generation["renewable"].post(name, clock.yearly(output))
        ledger.cost("variable_om").post(name, tech.variable_om_eur_per_mwh * clock.yearly(output))
        ledger.cost("variable_om").post(name, tech.curtailment_eur_per_mwh * clock.yearly(available - output))
        ledger.hourly("output_gw").post(name, output)
        ledger.hourly("curtailment_gw").post(name, available - output)

        marginal_cost = tech.variable_om_eur_per_mwh - tech.curtailment_eur_per_mwh
        ledger.curtailable.setdefault(marginal_cost, []).append(Curtailable(fleet.output, down, available))


def _offer_down_reserve(fleet: Block, ledger: Ledger, scenario: Scenario, name: str) -> Term:
    """downward reserves <= output, since turning down is curtailing."""
    clock, offers = ledger.clock, []
    for product in scenario.reserves.products if scenario.reserves and scenario.blocks.reserves else ():
        if product.endswith("_down"):
            reserve = clock.variable()
            fleet.add_component(product, reserve)
            offers.append(reserve[clock.t])
            ledger.reserves[product].post(name, offers[-1])
            ledger.hourly(f"{product}_offer_gw").post(name, offers[-1])
    if offers:
        fleet.footroom = clock.every_step(sum(offers) <= fleet.output[clock.t])
    return sum(offers)
