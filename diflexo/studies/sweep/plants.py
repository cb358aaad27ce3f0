"""Points that are the arbitrage of one plant."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field

from diflexo.errors import InputError, suggest
from diflexo.merchant.api import MAX_CAPACITY_PRICE, PlantResult, arbitrage
from diflexo.merchant.catalogue import resolve_plant, shipped_plants
from diflexo.merchant.market import MarketPrices, Prices, holds_a_result, open_markets, open_stored
from diflexo.merchant.operation.foresight import Forecast, Foresight
from diflexo.merchant.operation.methods import PlantCase
from diflexo.merchant.plant import KEYS, Plant
from diflexo.merchant.reserves import PRODUCTS
from diflexo.merchant.stack import RESERVE_OPTIONS, Stack, with_market_rules
from diflexo.scenario.section import Positive, Section, Share
from diflexo.scenario.settings import Setting
from diflexo.series.reading import ReadOptions
from diflexo.series.single import read_prices
from diflexo.studies.jobs.files import SOURCE, StudyFile, validated
from diflexo.studies.jobs.job import Job, Quantity, Record
from diflexo.studies.jobs.keys import solve_key, table_digest

_READING = tuple(ReadOptions.__annotations__)
_RESERVE_KEYS = (
    "reserve",
    *(f"reserve.{name}" for name in PRODUCTS),
    *(f"reserve_{name}" for name in RESERVE_OPTIONS),
)


class Operation(Section):
    """The options of `arbitrage` that a sweep may set."""

    initial: Share | None = None
    final: Share | None = None
    foresight: str | Positive | None = None
    replan_hours: Positive | None = None
    forecast: Forecast = "perfect"
    lp: bool = False
    start: str | None = None
    end: str | None = None
    capacity_price: Annotated[float, Field(ge=0, le=MAX_CAPACITY_PRICE)] | None = None


@dataclass(frozen=True)
class PlantJob:
    plant: Plant
    prices: Prices
    operation: Operation
    reserves: tuple[str, ...] = ()
    """As `--reserve` takes them."""
    reserve_reading: tuple[tuple[str, str], ...] = ()
    threads = 1

    @cached_property
    def markets(self) -> list[MarketPrices]:
        how, stack = self.operation, Stack.of(self.reserves, dict(self.reserve_reading), {})
        markets = (market.between(how.start, how.end) for market in open_markets(self.prices))
        return [stack.added_to(market, how.capacity_price, None) for market in markets]

    @cached_property
    def case(self) -> PlantCase:
        """Building it validates the job."""
        how, market = self.operation, self.markets[0]
        sight = Foresight.of(how.foresight, how.replan_hours, how.forecast)  # type: ignore[arg-type]
        return PlantCase(with_market_rules(self.plant, market), market, sight, how.initial, how.final, how.lp)

    @cached_property
    def key(self) -> str:
        plant, operation = self.case.plant.model_dump(exclude={"name"}), self.operation.model_dump()
        return solve_key("arbitrage", plant, operation, [_digest(market) for market in self.markets])

    @property
    def size(self) -> int:
        return len(self.case.market.prices)

    def check(self) -> None:
        pass

    def solve(self) -> tuple[Record, PlantResult]:
        result = arbitrage(
            self.prices,
            self.plant,
            reserves=self.reserves,
            reserve_reading=dict(self.reserve_reading),
            **self.operation.model_dump(),
        )
        found = result.metrics | {f"certificate_{name}": x for name, x in result.certificate.items()}
        numbers = {Quantity(name): float("nan") if x is None else float(x) for name, x in found.items()}
        return Record("optimal", "", numbers, result.caveats, result.warnings), result


@dataclass
class Arbitrages:
    base: Plant | str | None
    tables: Mapping[str, Any]
    _read: dict[str, Prices] = field(default_factory=dict)
    roles = ("solve",)

    def jobs(self, settings: list[Setting]) -> list[Job]:
        operation = validated(Operation, [s for s in settings if s.key[0] in Operation.model_fields], "sweep")
        given = _by_name(settings)
        reserves = [f"{name}={given[key]}" for name in PRODUCTS if given.get(key := f"reserve.{name}")]
        reserves += [str(given["reserve"])] if given.get("reserve") else []
        reading = [(name, str(given[key])) for name in RESERVE_OPTIONS if (key := f"reserve_{name}") in given]
        return [PlantJob(self._plant(given), self._prices(given), operation, tuple(reserves), tuple(reading))]

    def combine(self, records: list[Record]) -> Record:
        return records[0]

    def value_of(self, wanted: Setting, settings: list[Setting]) -> Any:
        (name,), given = _by_name([wanted]), _by_name(settings)
        return getattr(self._plant(given), name) if name in KEYS else (dict(Operation()) | given).get(name)

    def describe(self, settings: list[Setting]) -> dict[str, Any]:
        given = _by_name(settings)
        others = {name: value for name, value in given.items() if name not in KEYS}
        return {"plant": self._plant(given).model_dump(mode="json"), **others}

    def _plant(self, given: dict[str, Any]) -> Plant:
        return resolve_plant(self.base, {name: value for name, value in given.items() if name in KEYS})

    def _prices(self, given: dict[str, Any]) -> Prices:
        if "series" not in given:
            raise InputError("an arbitrage needs prices; give --series, or the key 'series' under set")
        source, reading = str(given["series"]), {name: given[name] for name in _READING if name in given}
        if (request := repr((source, reading))) not in self._read:
            if source not in self.tables and holds_a_result(Path(source)):
                self._read[request] = open_stored(Path(source))
            else:
                self._read[request] = read_prices(self.tables.get(source, source), **reading)
        return self._read[request]


def read_arbitrages(file: StudyFile, tables: Mapping[str, Any]) -> Arbitrages:
    base = file.take_value("base")
    if file.settings:
        raise file.settings[0].error(
            "the base of an arbitrage is the name of a plant; put its keys under set"
        )
    if base is None or isinstance(base.value, Plant):
        return Arbitrages(base.value if base else None, tables)
    beside = file.folder / str(base.value)
    is_table = str(base.value) not in shipped_plants() and beside.is_file()
    return Arbitrages(str(beside if is_table else base.value), tables)


def _digest(market: MarketPrices) -> list[Any]:
    """All that a solve takes from its prices."""
    columns = {"price": market.prices, "hours": market.step_hours}
    for product, reserve in market.reserves.items():
        columns[product] = np.where(reserve.is_open, reserve.prices, np.nan)
        columns[f"{product}_blocks"] = reserve.opens_block
    needs_mw = {product: reserve.need_mw for product, reserve in market.reserves.items()}
    prices = table_digest(pd.DataFrame(columns, market.starts))
    return [prices, needs_mw, market.capacity_price_eur_per_kw_year, market.timezone, market.caveats]


def _by_name(settings: list[Setting]) -> dict[str, Any]:
    valid, given = ["series", *KEYS, *Operation.model_fields, *_READING, *_RESERVE_KEYS], {}
    for setting in settings:
        name = "series" if setting.key == SOURCE else ".".join(setting.key)
        if name not in valid:
            hint = "The key of the prices is 'series'." if name == "prices" else suggest(name, valid)
            raise setting.error(f"unknown key for an arbitrage. {hint}")
        given[name] = setting.value
    return given
