"""What a plant sells besides energy: reserves and firm capacity, from files or a stored run."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from diflexo.errors import InputError, suggest
from diflexo.merchant.market import MarketPrices
from diflexo.merchant.plant import Plant, hold_hours
from diflexo.merchant.reserve_blocks import joined, on_steps
from diflexo.merchant.reserves import PRODUCTS, ReserveMarket
from diflexo.results.result import Result
from diflexo.series.reading import Reading
from diflexo.series.reserve_prices import ReservePrices, read_reserve_prices
from diflexo.series.sources import Source

Reserves = Mapping[str, Source | Sequence[Source] | None] | Iterable[str]
ByProduct = str | Mapping[str, str] | Iterable[str]
ALL = "all"
RESERVE_OPTIONS = ("column", "unit", "timezone", "sheet", "time_column", "stamps")


@dataclass
class Stack:
    """What the user asked to sell. It can be added to each of several years of energy prices."""

    sources: dict[str, list[Source]]
    """By product. With none, the prices are the stored run's."""
    whole_run: bool
    """Every product that a stored run prices is sold."""
    options: Mapping[str, Mapping[str, str]]
    """How to read the files: for each option, the choice by product, or under ''."""
    reading: Mapping[str, Any]
    _read: dict[tuple[str, str | None], ReservePrices] = field(default_factory=dict)

    @classmethod
    def of(
        cls, reserves: Reserves | None, options: Mapping[str, ByProduct | None], reading: Mapping[str, Any]
    ) -> "Stack":
        sources: dict[str, list[Source]] = {}
        for product, given in _pairs(reserves or ()):
            _check_product("--reserve", product, {ALL} if given is None else set())
            listed = given if isinstance(given, list | tuple) else [] if given is None else [given]
            sources.setdefault(product, []).extend(listed)
        chosen = {}
        for name, given in options.items():
            if name not in RESERVE_OPTIONS:
                raise InputError(
                    f"reserve_reading: unknown option '{name}'. {suggest(name, RESERVE_OPTIONS)}"
                )
            flag = f"--reserve-{name.replace('_', '-')}"
            chosen[name] = choices = _by_product(flag, given or ())
            if not all(sources.get(product) if product else any(sources.values()) for product in choices):
                raise InputError(f"{flag}: this is for a file given as --reserve PRODUCT=FILE")
        shared = {name: reading.get(name) for name in ("timezone", "date_order", "decimal", "first_hour")}
        return cls(sources, sources.pop(ALL, None) is not None, chosen, shared)

    def added_to(
        self, market: MarketPrices, capacity_price: float | None, plant_name: str | None
    ) -> MarketPrices:
        """With no `capacity_price`, a plant that sells reserves on a stored run gets its capacity price."""
        of_run = _run_reserves(market, market.system) if market.system else {}
        if not market.system and (self.whole_run or not all(self.sources.values())):
            asked = next((name for name, files in self.sources.items() if not files), ALL)
            example = "fcr" if asked == ALL else asked
            raise InputError(f"--reserve {asked}: only a stored run has its own prices; write {example}=FILE")
        reserves, notes = dict(of_run) if self.whole_run else {}, list(market.notes)
        if market.system:
            store = market.system.scenario.technologies.get(plant_name or "")
            if not getattr(store, "offers_reserves", True):
                reserves = {}
        for product, files in self.sources.items():
            if files:
                reserves[product] = on_steps(self._prices(product, market, notes), product, market)
            elif product in of_run:
                reserves[product] = of_run[product]
            else:
                raise InputError(f"--reserve {product}: the run has no such market; write {product}=FILE")
        if capacity_price is None and market.system and (self.whole_run or self.sources):
            capacity_price = _run_capacity_price(market.system)
        return replace(
            market,
            reserves={product: reserves[product] for product in PRODUCTS if product in reserves},
            capacity_price_eur_per_kw_year=capacity_price or 0.0,
            notes=tuple(notes),
        )

    def _prices(self, product: str, market: MarketPrices, notes: list[str]) -> ReservePrices:
        if (key := (product, market.country)) not in self._read:
            chosen = {name: each.get(product, each.get("")) for name, each in self.options.items()}
            reading = Reading.of(
                {**self.reading, "flag_prefix": "reserve-"} | {k: v for k, v in chosen.items() if v}
            )
            lone_hours = min(market.hours, 24)
            self._read[key] = joined(
                [
                    read_reserve_prices(
                        file, product, reading, country=market.country, lone_row_hours=lone_hours
                    )
                    for file in self.sources[product]
                ]
            )
            notes += reading.notes
        return self._read[key]


def with_market_rules(plant: Plant, market: MarketPrices) -> Plant:
    """The plant with the hold times and `firm_hours` that apply: its own, else a stored run's."""
    scenario = market.system.scenario if market.system else None
    rules: dict[str, float | None] = {}
    for product in market.reserves:
        if getattr(plant, key := f"{product}_hold_hours") is None:
            is_the_runs = scenario and scenario.reserves and product in scenario.reserves.products
            rules[key] = (
                scenario.hold_hours(product) if scenario and is_the_runs else hold_hours(plant, product)
            )
    if plant.firm_hours is None and scenario and scenario.capacity_mechanism:
        rules["firm_hours"] = scenario.capacity_mechanism.firm_hours
    return plant.model_copy(update=rules)


def pays_beyond_energy(result: Result) -> bool:
    return bool(_run_capacity_price(result) or (result.data.reserve_price_eur_per_mwh > 1e-6).any())


def _run_capacity_price(result: Result) -> float:
    """In euros per firm kW a year."""
    return max(round(float(result.data.capacity_price_eur_per_mw) / 1000, 6), 0.0)


def _run_reserves(market: MarketPrices, result: Result) -> dict[str, ReserveMarket]:
    data, markets = result.data.sel(time=market.starts.tz_convert(None)), {}
    for product in set(PRODUCTS) & set(data["product"].to_numpy()):
        need_mw = 1000 * data.reserve_need_gw.sel(product=product).to_numpy()
        if need_mw.any():
            prices = data.reserve_price_eur_per_mwh.sel(product=product).to_numpy()
            mean_mw = float(np.average(need_mw, weights=market.step_hours))
            markets[product] = ReserveMarket(
                prices, need_mw > 0, np.ones(len(prices), bool), "the run", mean_mw
            )
    return markets


def _pairs(reserves: Reserves) -> Iterator[tuple[str, Any]]:
    if isinstance(reserves, Mapping):
        yield from ((str(product), source) for product, source in reserves.items())
        return
    for text in [reserves] if isinstance(reserves, str | os.PathLike) else reserves:
        product, has_file, file = str(text).partition("=")
        if (has_file and not file) or (not has_file and os.path.isfile(product)):  # noqa: PTH113
            raise InputError(f"--reserve {text}: write PRODUCT=FILE, such as fcr=prices.csv")
        yield product.strip().lower().replace("-", "_"), file or None


def _by_product(flag: str, given: ByProduct) -> dict[str, str]:
    """`afrr_up=NAME` is for that product, and a bare NAME for every other."""
    if isinstance(given, Mapping):
        choices = {str(product): str(choice) for product, choice in given.items()}
    else:
        texts = [given] if isinstance(given, str) else given
        choices = {text.rpartition("=")[0]: text.rpartition("=")[2] for text in texts}
    for product in choices:
        _check_product(flag, product, {""})
    return choices


def _check_product(flag: str, product: str, others: set[str]) -> None:
    if product not in PRODUCTS and product not in others:
        raise InputError(f"{flag}: unknown product '{product}'. The products are {', '.join(PRODUCTS)}.")
