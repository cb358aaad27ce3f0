"""Points that are the arbitrage of one plant."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from diflexo.errors import InputError, suggest
from diflexo.merchant.api import PlantResult, arbitrage
from diflexo.merchant.catalogue import resolve_plant, shipped_plants
from diflexo.merchant.market import Prices, holds_a_result, open_market, open_stored
from diflexo.merchant.operation.foresight import Forecast, Foresight
from diflexo.merchant.operation.methods import PlantCase
from diflexo.merchant.plant import KEYS, Plant
from diflexo.scenario.section import Positive, Section, Share
from diflexo.scenario.settings import Setting
from diflexo.series.reading import ReadOptions
from diflexo.series.single import read_prices
from diflexo.studies.jobs.files import SOURCE, StudyFile, validated
from diflexo.studies.jobs.job import Column, Job, Record
from diflexo.studies.jobs.keys import solve_key, table_digest

_READING = tuple(ReadOptions.__annotations__)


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


@dataclass(frozen=True)
class PlantJob:
    plant: Plant
    prices: Prices
    operation: Operation
    threads = 1

    @cached_property
    def case(self) -> PlantCase:
        """Building it validates the job."""
        how = self.operation
        market = open_market(self.prices).between(how.start, how.end)
        sight = Foresight.of(how.foresight, how.replan_hours, how.forecast)  # type: ignore[arg-type]
        return PlantCase(self.plant, market, sight, how.initial, how.final, how.lp)

    @cached_property
    def key(self) -> str:
        market = self.case.market
        prices = table_digest(
            pd.DataFrame({"price": market.prices, "hours": market.step_hours}, market.starts)
        )
        plant, operation = self.plant.model_dump(exclude={"name"}), self.operation.model_dump()
        return solve_key("arbitrage", plant, operation, prices, market.timezone, market.caveats)

    @property
    def size(self) -> int:
        return len(self.case.market.prices)

    def check(self) -> None:
        pass

    def solve(self) -> tuple[Record, PlantResult]:
        result = arbitrage(self.prices, self.plant, **self.operation.model_dump())
        found = result.metrics | {f"certificate_{name}": x for name, x in result.certificate.items()}
        numbers = {Column(name): float("nan") if x is None else float(x) for name, x in found.items()}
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
        return [PlantJob(self._plant(given), self._prices(given), operation)]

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


def _by_name(settings: list[Setting]) -> dict[str, Any]:
    valid, given = ["series", *KEYS, *Operation.model_fields, *_READING], {}
    for setting in settings:
        name = "series" if setting.key == SOURCE else ".".join(setting.key)
        if name not in valid:
            hint = "The key of the prices is 'series'." if name == "prices" else suggest(name, valid)
            raise setting.error(f"unknown key for an arbitrage. {hint}")
        given[name] = setting.value
    return given
