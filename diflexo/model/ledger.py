"""The ledger: accounts that blocks post terms to, and the markets built from those accounts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pyomo.core import Constraint, Var

from diflexo.model.clock import Clock, Term
from diflexo.model.window import Window
from diflexo.scenario.schema import CONSUMERS, POLICY
from diflexo.scenario.section import ELECTRICITY, PRODUCTS, ByMonth

COST_CATEGORIES = (
    "investment",
    "retirement",
    "fixed_om",
    "variable_om",
    "fuel",
    "co2",
    "load_following",
    "dsm",
    "lost_load",
)


class Account:
    """Terms, each with its owner. Sums and multiples of accounts also see what is posted later."""

    def __init__(self, hourly: bool) -> None:
        self.hourly = hourly
        self._posted: list[tuple[str, Term]] = []
        self._included: list[tuple[Account, Callable[[Term], Term]]] = []
        self._read = False

    def post(self, owner: str, term: Term) -> "Account":
        self._check_open()
        self._posted.append((owner, term))
        return self

    def include(self, other: "Account", convert: Callable[[Term], Term] = lambda term: term) -> "Account":
        self._check_open()
        self._included.append((other, convert))
        return self

    def by_owner(self) -> dict[str, Term]:
        self._read = True
        included = [
            (o, convert(term)) for part, convert in self._included for o, term in part.by_owner().items()
        ]
        terms: dict[str, Term] = {}
        for owner, term in self._posted + included:
            terms[owner] = terms[owner] + term if owner in terms else term
        return terms

    def total(self) -> Term:
        return sum(self.by_owner().values())

    def __add__(self, other: "Account") -> "Account":
        if self.hourly != other.hourly:
            raise ValueError("an hourly account and a yearly one cannot be added")
        return Account(self.hourly).include(self).include(other)

    def __rmul__(self, factor: float) -> "Account":
        return Account(self.hourly).include(self, lambda term: factor * term)

    def __sub__(self, other: "Account") -> "Account":
        return self + -1 * other

    def _check_open(self) -> None:
        if self._read:
            raise ValueError(
                "this account was already read into a row, which would miss the new term; "
                "put the block that posts before the block that reads"
            )


@dataclass(eq=False)
class Market:
    """Positions that add up to zero or more. The dual is the price; times a position, it is a revenue."""

    name: str
    positions: Account
    unit: Literal["mwh", "mw", "t"]
    """What is traded. Positions are a thousand times that: GW or GWh, GW, or kt."""
    balanced: bool
    """Whether the positions add up to exactly zero."""
    zone: str
    every_year: bool
    """Whether a yearly market clears in each weather year, and not only on average."""
    rows: Constraint = None


@dataclass(frozen=True)
class Curtailable:
    """An output that may lie anywhere in a range."""

    output: Var
    least: Term
    most: Term


class Ledger:
    """One zone's accounts, which its blocks share. Hourly ones hold terms in `clock.t`; yearly ones, totals.

    Costs and reported quantities are common to all zones.
    """

    def __init__(self, clock: Clock, zone: str, home: "Ledger | None" = None) -> None:
        self.clock = clock
        self.zone = zone
        """The name of this zone."""
        self.window: Window = clock.window
        """This zone's demand and weather."""
        self.zones: dict[str, Ledger] = home.zones if home else {zone: self}
        """The ledger of every zone, with the home zone first."""
        self._home: Ledger = home or self
        self.consumers, self.policy = self.label(CONSUMERS), self.label(POLICY)
        self.energy = Account(hourly=True)
        """GW of electricity fed in; negative if taken."""
        self.balances = {ELECTRICITY: self.energy}
        self.reserves = {product: Account(hourly=True) for product in PRODUCTS}
        """GW offered; negative if needed."""
        self.firm_capacity = Account(hourly=False)
        """De-rated GW."""
        self.emissions = Account(hourly=False)
        """kt of CO2 a year."""
        self.generation = {name: Account(hourly=False) for name in ("renewable", "nuclear", "thermal")}
        """GWh a year, by the class that policies put it in."""
        self.storage_losses = Account(hourly=False)
        """GWh a year."""
        self.costs: dict[str, Account] = (
            home.costs if home else {category: Account(hourly=False) for category in COST_CATEGORIES}
        )
        self.reports: dict[str, Account] = home.reports if home else {}
        self.firm_limits: list[tuple[Var, list[Term]]] = home.firm_limits if home else []
        """Each variable of firm capacity, with the limits whose least it may reach."""
        self.markets: dict[str, Market] = {}
        self.curtailable: dict[float, list[Curtailable]] = {}
        """By marginal cost. Any split of curtailment among fleets of one cost is optimal."""
        self._fuel_use: dict[str, Account] = {}

    def add_zone(self, zone: str, window: Window) -> None:
        self.zones[zone] = Ledger(self.clock, zone, self)
        self.zones[zone].window = window

    def label(self, name: str) -> str:
        """What results call a party of this zone: `ccgt` in the home zone, and `DE.ccgt` in another."""
        return name if self is self._home else f"{self.zone}.{name}"

    def key(self, key: str) -> str:
        """Where this zone's `key` is written in a scenario, for messages."""
        return key if self is self._home else f"zones.{self.zone}.{key}"

    def key_of(self, label: str) -> str:
        return self.key(f"technologies.{label.rpartition('.')[2]}")

    def price(self, price: float | ByMonth | str, key: str) -> np.ndarray:
        """A scenario's price in each step. A series that this zone lacks may be the home zone's."""
        column, home = f"{price}_price", self._home.window
        borrowed = column not in self.window.series.table and column in home.series.table
        return (home if borrowed else self.window).price(price, self.key(key))

    def balance(self, carrier: str) -> Account:
        """GW of a carrier fed in; negative if taken. That of electricity is `energy`."""
        return self.balances.setdefault(carrier, Account(hourly=True))

    def fuel_use(self, fuel: str) -> Account:
        """GWh a year burnt of one of the scenario's fuels, which its budget limits."""
        return self._fuel_use.setdefault(fuel, Account(hourly=False))

    def cost(self, category: str) -> Account:
        """k€ a year. The objective is the sum of these accounts."""
        return self.costs.setdefault(category, Account(hourly=False))

    def hourly(self, name: str) -> Account:
        """A quantity that the result holds for each technology and step. Its name ends in its unit."""
        return self._report(name, hourly=True)

    def yearly(self, name: str) -> Account:
        """A quantity that the result holds for each technology. Its name ends in its unit."""
        return self._report(name, hourly=False)

    def open_market(
        self,
        name: str,
        positions: Account,
        unit: Literal["mwh", "mw", "t"],
        *,
        balanced: bool = False,
        every_year: bool = False,
    ) -> None:
        """Require the positions to add up to zero or more. The rows are built once every block has posted.

        A yearly market clears on average over the weather years, or else in `every_year`.
        """
        if name in self.markets:
            raise ValueError(f"the market '{name}' is already open")
        every_year = every_year and not positions.hourly and len(self.window.periods) > 1
        self.markets[name] = Market(name, positions, unit, balanced, self.zone, every_year)

    def all_markets(self) -> dict[str, Market]:
        """Those of every zone, by labels such as `energy` and `DE.energy`."""
        return {z.label(name): market for z in self.zones.values() for name, market in z.markets.items()}

    def _report(self, name: str, hourly: bool) -> Account:
        account = self.reports.setdefault(name, Account(hourly))
        if account.hourly != hourly:
            raise ValueError(f"'{name}' cannot be both hourly and yearly")
        return account


def position(owner: str, term: Term) -> Account:
    """A yearly account with one term, such as a requirement."""
    return Account(hourly=False).post(owner, term)
