"""Checks that span sections: what a key names must exist, and no two parties may share a name."""

from collections.abc import Iterable

from diflexo.errors import suggest
from diflexo.scenario.schema import CONSUMERS, POLICY, Scenario
from diflexo.scenario.section import ELECTRICITY, PRODUCTS
from diflexo.scenario.technologies import AnyTechnology, Converter, Link

# A carrier's market bears its name.
_TAKEN = (
    ELECTRICITY,
    "energy",
    "reserve",
    "capacity",
    "renewable_share",
    "nuclear_cap",
    "co2_cap",
    *PRODUCTS,
)
# Thirds written with three decimals are as near as this.
_WEIGHTS_ROUNDING = 2e-3


class KeyFault(ValueError):
    """A fault in one dotted key, so that the message can say where that key was written."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = tuple(key.split("."))


def market_party(carrier: str) -> str:
    """The name of an outside market in the accounts."""
    return "market" if carrier == ELECTRICITY else f"{carrier}_market"


def check_consistency(scenario: Scenario) -> None:
    for zone in scenario.zone_names:
        _check_zone(scenario, zone)
    for name, link in scenario.links.items():
        _check_link(scenario, name, link)
    for label, tech in scenario.active_technologies().items():
        _check_investment(scenario, scenario.key_of(label), tech)
    _check_weather_years(scenario)


def _require(key: str, name: str, known: Iterable[str], what: str) -> None:
    if name not in (known := list(known)):
        raise KeyFault(
            key, f"unknown {what} '{name}'. {suggest(name, known) if known else 'None is stated.'}"
        )


def _check_zone(scenario: Scenario, name: str) -> None:
    zone, within = scenario.in_zone(name), scenario.zone_key(name, "")
    if not name.replace("-", "").replace("_", "").replace(" ", "").isalnum():
        raise KeyFault(f"zones.{name}", "a zone's name is made of letters, digits, spaces, - and _")
    for other in zone.policy.co2_cap_zones or ():
        _require(f"{within}policy.co2_cap_zones", other, scenario.zone_names, "zone")
    for fuel, stated in zone.fuels.items():
        if fuel in _TAKEN or fuel in zone.carriers:
            raise KeyFault(f"{within}fuels.{fuel}", "a carrier or a market has that name; choose another")
        if stated.price_eur_per_mwh is None:
            hint = suggest(fuel, [other for other in zone.fuels if other != fuel]) if within else ""
            raise KeyFault(f"{within}fuels.{fuel}", f"a new fuel needs price_eur_per_mwh. {hint}".strip())
    for carrier in zone.carriers:
        if carrier in _TAKEN or not carrier.isidentifier():
            raise KeyFault(f"{within}carriers.{carrier}", "choose another name, of letters, digits and _")

    for tech_name, tech in zone.technologies.items():
        key = f"{within}technologies.{tech_name}"
        if tech_name in _parties(zone):
            raise KeyFault(
                key, f"'{tech_name}' is a party in the accounts, so no technology can have that name"
            )
        if not tech.enabled:
            continue
        carriers = [ELECTRICITY, *zone.carriers]
        if fuel := getattr(tech, "fuel", ""):
            _require(f"{key}.fuel", fuel, [*zone.fuels, *zone.carriers], "fuel")
        if isinstance(tech, Converter):
            _require(f"{key}.from", tech.from_, [*carriers, *zone.fuels], "carrier or fuel")
            _require(f"{key}.to", tech.to, carriers, "carrier")
        _require(f"{key}.carrier", getattr(tech, "carrier", ELECTRICITY), carriers, "carrier")


def _parties(zone: Scenario) -> list[str]:
    return [CONSUMERS, POLICY, *map(market_party, zone.outside_markets())]


def _check_link(scenario: Scenario, name: str, link: Link) -> None:
    if name in scenario.technologies or name in _parties(scenario):
        raise KeyFault(f"links.{name}", "a party of the home zone has that name; choose another")
    for end, zone in (("from", link.from_), ("to", link.to)):
        _require(f"links.{name}.{end}", zone, scenario.zone_names, "zone")
        if link.carrier not in (ELECTRICITY, *scenario.in_zone(zone).carriers):
            raise KeyFault(f"links.{name}.carrier", f"the zone {zone} has no carrier '{link.carrier}'")


def _check_investment(scenario: Scenario, key: str, tech: AnyTechnology | Link) -> None:
    if tech.lowest_gw > tech.highest_gw:
        raise KeyFault(
            key, "min_gw or max_gw cannot be met with blocks.investment or blocks.retirement switched off"
        )
    computed = any(
        getattr(tech, f"annuity_eur_per_{unit}_year", 0) is None
        and getattr(tech, f"overnight_eur_per_{unit}") is not None
        for unit in ("kw", "kwh")
    )
    no_rate = tech.discount_rate is None and scenario.finance.discount_rate is None
    if tech.can_build and computed and tech.life_years is not None and no_rate:
        raise KeyFault(key, "its annuity needs finance.discount_rate")


def _check_weather_years(scenario: Scenario) -> None:
    weights = {name: year.weight for name, year in scenario.weather_years.items()}
    if any(weights.values()):
        for name, weight in weights.items():
            if weight is None:
                raise KeyFault(f"weather_years.{name}", "it has no weight; give one for every year, or none")
        if abs((total := sum(filter(None, weights.values()))) - 1) > _WEIGHTS_ROUNDING:
            raise KeyFault(
                "weather_years", f"the weights are probabilities, but add up to {total:g} and not 1"
            )
    for name, year in scenario.weather_years.items():
        for zone in year.sources:
            _require(f"weather_years.{name}.sources.{zone}", zone, scenario.zone_names, "zone")
