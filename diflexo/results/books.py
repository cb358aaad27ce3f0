"""The ledger's accounts, valued at a solution."""

from collections.abc import Callable, Iterator
from copy import copy

import numpy as np

from diflexo.model.clock import Term
from diflexo.model.ledger import Account, Ledger, Market
from diflexo.model.problem import Problem
from diflexo.scenario.consistency import market_party
from diflexo.scenario.schema import CONSUMERS, POLICY
from diflexo.scenario.section import ELECTRICITY
from diflexo.scenario.technologies import Converter, Link
from diflexo.solve.program import Answer

Labelled = tuple[tuple[str, ...], np.ndarray]
"""Dimensions, and the values along them."""


def is_zone_party(label: str) -> bool:
    """Whether it is a zone's consumers or policy, and so not a technology."""
    return label.rpartition(".")[2] in (CONSUMERS, POLICY)


class Books:
    """Yearly amounts are means over the weather years, unless `in_period` picks one."""

    def __init__(self, problem: Problem, answer: Answer) -> None:
        self.problem, self.ledger, self.answer = problem, problem.ledger, answer
        self.period: int | None = None
        scenario, ledger = problem.scenario, problem.ledger
        self.zones, self.active = ledger.zones, scenario.active_technologies()
        self.links = {name: tech for name, tech in self.active.items() if isinstance(tech, Link)}
        self._outside = {
            scenario.label(zone, market_party(carrier)): carrier
            for zone in self.zones
            for carrier in scenario.in_zone(zone).outside_markets()
        }
        markets = ledger.all_markets().values()
        accounts = [*ledger.costs.values(), *ledger.reports.values(), *(m.positions for m in markets)]
        accounts += [
            account for zone in self.zones.values() for account in (zone.emissions, zone.firm_capacity)
        ]
        owners = dict.fromkeys(
            [*self.active, *(owner for account in accounts for owner in account.by_owner())]
        )
        self.technologies = [owner for owner in owners if not is_zone_party(owner)]
        self.parties = [
            *self.technologies,
            *(p for z in self.zones.values() for p in (z.consumers, z.policy)),
        ]
        self.market_names = list(dict.fromkeys(market.name for market in markets))

    def in_period(self, period: int) -> "Books":
        books = copy(self)
        books.period = period
        return books

    def zone_of(self, party: str) -> str:
        """A link is in no zone."""
        prefix = party.rpartition(".")[0]
        return "" if party in self.links else prefix if prefix in self.zones else self.ledger.zone

    def kind_of(self, name: str) -> str:
        if name in self.active:
            return self.active[name].kind_in_results
        return "market" if name in self._outside else "other"

    def carrier_of(self, name: str) -> str:
        """What its output is."""
        tech = self.active.get(name)
        return (
            tech.to
            if isinstance(tech, Converter)
            else getattr(tech, "carrier", self._outside.get(name, ELECTRICITY))
        )

    def objective(self) -> float:
        return self.problem.compiled.program.objective(self.answer.x)

    def value(self, term: Term) -> Term:
        return self.problem.compiled.evaluate(term, self.answer.x)

    def hours_a_year(self) -> np.ndarray:
        """The hours of a year that each step stands for."""
        return self.ledger.window.weight * self.ledger.window.step_hours * self._in_year()

    def in_all_zones(self, account_of: Callable[[Ledger], Account]) -> Account:
        first, *others = map(account_of, self.zones.values())
        return sum(others, first)

    def by_party(self, account: Account) -> np.ndarray:
        clock = self.ledger.clock
        values = np.zeros((len(self.parties), clock.count) if account.hourly else len(self.parties))
        for owner, term in account.by_owner().items():
            one_year = term if account.hourly or self.period is None else clock.in_period(term, self.period)
            values[self.parties.index(owner)] = self.value(one_year)
        return values

    def by_technology(self, account: Account) -> Labelled:
        dimensions = ("technology", "time") if account.hourly else ("technology",)
        return dimensions, self.by_party(account)[: len(self.technologies)]

    def by_zone(self, account: Account) -> Labelled:
        """What each zone's consumers and policy own."""
        owned = self.by_party(account)[len(self.technologies) :]
        return ("zone", "time") if account.hourly else ("zone",), owned[0::2] + owned[1::2]

    def market_kinds(self) -> list[tuple[str, str, bool]]:
        """Each market's name, its unit, and whether it is hourly."""
        markets = self.ledger.all_markets().values()
        return list(dict.fromkeys((market.name, market.unit, market.positions.hourly) for market in markets))

    def markets_named(self, name: str) -> Iterator[tuple[int, Market]]:
        """With the number of its zone."""
        zones = enumerate(self.zones.values())
        return ((number, zone.markets[name]) for number, zone in zones if name in zone.markets)

    def duals(self, market: Market) -> np.ndarray:
        return self.answer.duals[self.problem.market_rows(market)]

    def yearly_price(self, market: Market) -> float:
        """The dual of one weather year's row is that year's price times its probability."""
        if market.every_year and self.period is not None:
            return self.duals(market)[self.period] / self.ledger.window.periods[self.period].probability
        return self.duals(market).sum()

    def revenues(self) -> np.ndarray:
        """By party and market: the price times the party's own term in that market's rows."""
        revenues = np.zeros((len(self.parties), len(self.market_names)))
        for market in self.ledger.all_markets().values():
            revenues[:, self.market_names.index(market.name)] += self._revenues_in(market)
        return revenues

    def renewable_share(self, zone: Ledger) -> float:
        """Of the generation that policies count."""
        gwh = {name: self.by_party(account).sum() for name, account in zone.generation.items()}
        return gwh["renewable"] / sum(gwh.values()) if sum(gwh.values()) else float("nan")

    def _revenues_in(self, market: Market) -> np.ndarray:
        if market.positions.hourly:
            revenues, duals = np.zeros(len(self.parties)), self.duals(market) * self._in_year()
            for owner, term in market.positions.by_owner().items():
                revenues[self.parties.index(owner)] = np.sum(self.value(term) * duals)
            return revenues
        if market.every_year and self.period is None:
            years = enumerate(self.ledger.window.periods)
            return np.sum(
                [year.probability * self.in_period(n)._revenues_in(market) for n, year in years], axis=0
            )
        return self.by_party(market.positions) * self.yearly_price(market)

    def _in_year(self) -> np.ndarray | float:
        """What turns a step's part in the average year into its part in the chosen one."""
        window = self.ledger.window
        if self.period is None:
            return 1.0
        return (window.period_of_step == self.period) / window.periods[self.period].probability
