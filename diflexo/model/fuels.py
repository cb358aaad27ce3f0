"""Burning a fuel: its cost, its emissions and its budget; or its purchase, if it is a carrier."""

from diflexo.model.clock import Term
from diflexo.model.ledger import Ledger
from diflexo.scenario.schema import Scenario
from diflexo.scenario.stores import Storage
from diflexo.scenario.technologies import Generator


def burn(ledger: Ledger, scenario: Scenario, owner: str, fuel: str, rate_gw: Term) -> None:
    """Take `rate_gw` of one of the scenario's fuels or carriers, in each step."""
    clock = ledger.clock
    if fuel in scenario.carriers:
        ledger.balance(fuel).post(owner, -rate_gw)
    else:
        stated = scenario.fuels[fuel]
        price = ledger.price(stated.price_eur_per_mwh or 0, f"fuels.{fuel}.price_eur_per_mwh")
        ledger.cost("fuel").post(owner, clock.yearly(clock.series(price) * rate_gw))
        ledger.emissions.post(owner, (stated.co2_t_per_mwh or 0) * clock.yearly(rate_gw))
        ledger.fuel_use(fuel).post(owner, clock.yearly(rate_gw))
    ledger.yearly("fuel_twh").post(owner, clock.yearly(rate_gw) / 1000)


def burn_fuel_of(
    tech: Generator | Storage, ledger: Ledger, scenario: Scenario, owner: str, rate_gw: Term
) -> None:
    """A technology names one of the scenario's fuels, or else states the price of its own."""
    if tech.fuel:
        burn(ledger, scenario, owner, tech.fuel, rate_gw)
        return
    yearly_gwh = ledger.clock.yearly(rate_gw)
    ledger.cost("fuel").post(owner, tech.fuel_eur_per_mwh_fuel * yearly_gwh)
    ledger.emissions.post(owner, tech.co2_t_per_mwh_fuel * yearly_gwh)
    ledger.yearly("fuel_twh").post(owner, yearly_gwh / 1000)
