"""The prices that a plant faces, from a series or from a system result."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Unpack

import numpy as np
import pandas as pd

from diflexo.analysis.valuation import Valuation, load_valuation
from diflexo.analysis.valuation_folder import is_valuation
from diflexo.errors import InputError
from diflexo.merchant.reserves import ReserveMarket
from diflexo.model.window import years_from
from diflexo.results.formats import kinds_in
from diflexo.results.result import Result, json_attribute, load_result
from diflexo.series.columns.countries import countries_in
from diflexo.series.reading import ReadOptions
from diflexo.series.single import Source, TimeSeries, read_prices
from diflexo.series.time.axis import series_caveats

Prices = Source | TimeSeries | Result | Valuation
Moment = str | date
HOUR = pd.Timedelta(hours=1)
MAX_PRICE_EUR_PER_MWH = 1e9


@dataclass(frozen=True)
class MarketPrices:
    starts: pd.DatetimeIndex
    """Of each step, in UTC."""
    step_hours: np.ndarray
    prices: np.ndarray
    timezone: str
    source: str
    notes: tuple[str, ...] = ()
    inherited_caveats: tuple[str, ...] = ()
    system: Result | None = None
    """The result that the prices come from, if they do."""
    weather_year: str = ""
    probability: float = 1
    """Of that weather year, in a run that has several."""
    country: str | None = None
    """Its code, if the source of the prices names one."""
    reserves: Mapping[str, ReserveMarket] = field(default_factory=dict)
    capacity_price_eur_per_kw_year: float = 0

    @property
    def is_stacked(self) -> bool:
        """Whether anything is sold besides energy."""
        return bool(self.reserves or self.capacity_price_eur_per_kw_year)

    @property
    def label(self) -> str:
        """The year of the prices, or the name of their run."""
        if self.system:
            return " in ".join(filter(None, (self.system.scenario.name, self.weather_year)))
        first, last = self.starts[[0, -1]].tz_convert(self.timezone)
        # A year in UTC starts or ends an hour into the next local one.
        years = (
            (self.starts[[len(self.starts) // 50, -1 - len(self.starts) // 50]])
            .tz_convert(self.timezone)
            .year
        )
        if self.years < 0.99:
            return " to ".join(dict.fromkeys(f"{moment:%Y-%m-%d}" for moment in (first, last)))
        return str(years[0]) if years[0] == years[1] else f"{years[0]} to {years[1]}"

    @property
    def edges_hours(self) -> np.ndarray:
        """Where each step starts, and the last one ends."""
        return np.append(0, np.cumsum(self.step_hours)).round(7)

    @property
    def hours(self) -> float:
        return float(self.edges_hours[-1])

    @property
    def years(self) -> float:
        return years_from(self.starts[0], self.hours)

    @property
    def caveats(self) -> list[str]:
        own = [f"{self.hours:g} hours scaled to a year"] if self.years < 1 else []
        own += [f"coarse {self.step_hours[0]:g}-hour steps"] if self.step_hours[0] > 1 else []
        return list(dict.fromkeys([*self.inherited_caveats, *own]))

    def hours_of_day(self, timezone: str | None = None) -> np.ndarray:
        """What the clock shows at the start of each step."""
        local = self.starts.tz_convert(timezone or self.timezone)
        return (local.hour + local.minute / 60 + local.second / 3600).to_numpy()

    def between(self, start: Moment | None, end: Moment | None) -> "MarketPrices":
        """The steps from `start` and before `end`, on the local clock."""
        first, last = self.starts[0], self.starts[0] + self.hours * HOUR
        lower = first if start is None else self._moment("--start", start)
        upper = last if end is None else self._moment("--end", end)
        kept = (self.starts >= lower) & (self.starts < upper)
        if lower < first or upper > last or not kept.any():
            raise InputError(
                f"--start, --end: they must hold at least one step of {self.source}, "
                f"which runs from {self.local(first)} to {self.local(last)} ({self.timezone})"
            )
        if kept.all():
            return self
        return replace(
            self,
            starts=self.starts[kept],
            step_hours=self.step_hours[kept],
            prices=self.prices[kept],
            reserves={product: market.during(kept) for product, market in self.reserves.items()},
        )

    def local(self, moment: pd.Timestamp) -> str:
        return f"{moment.tz_convert(self.timezone):%Y-%m-%d %H:%M}"

    def _moment(self, flag: str, given: Moment) -> pd.Timestamp:
        try:
            moment = pd.to_datetime(str(given), format="ISO8601")
            if pd.isna(moment):
                raise ValueError
        except ValueError:
            raise InputError(f"{flag}: '{given}' is not a date such as 2017-03-01") from None
        return moment if moment.tz else moment.tz_localize(self.timezone, True, "shift_forward")


def open_markets(prices: Prices, **reading: Unpack[ReadOptions]) -> list[MarketPrices]:
    """One set of prices; or, from a run with several weather years, one for each."""
    if isinstance(prices, str | os.PathLike) and holds_a_result(Path(prices)):
        prices = open_stored(Path(prices))
    if isinstance(prices, Result | Valuation):
        if given := [name for name, value in reading.items() if value]:
            raise InputError(
                f"--{given[0].replace('_', '-')}: this is for a file, and the prices are a result's"
            )
        return system_markets(prices if isinstance(prices, Result) else prices.with_result)

    series = prices if isinstance(prices, TimeSeries) else read_prices(prices, **reading)
    values = series.values.to_numpy(float)
    if (wild := ~(abs(values) <= MAX_PRICE_EUR_PER_MWH)).any():
        raise InputError(
            f"{series.source}: {values[wild][0]:g} at {series.values.index[wild][0]} is not a price"
        )
    steps = np.full(len(values), series.step_hours)
    caveats = series_caveats(series.synthetic, series.notes)
    market = MarketPrices(
        series.values.index,
        steps,
        values,
        series.timezone,
        series.source,
        series.notes,
        caveats,
        country=_country(series.column) or _country(series.source),
    )
    return [market]


def system_markets(result: Result) -> list[MarketPrices]:
    """The prices of the home zone, in each weather year."""
    if result.scenario.time.representative_weeks:
        raise InputError(
            f"{result.scenario.name}: its prices are of representative weeks, but a plant trades through "
            "consecutive hours. Run it again with --set time.representative_weeks=null"
        )
    home = result.in_zone()
    if not home.periods:
        return [_system_market(home)]
    shares = home.data.probability.to_series()
    return [
        replace(_system_market(home.in_period(name)), weather_year=name, probability=float(shares[name]))
        for name in home.periods
    ]


def _system_market(result: Result) -> MarketPrices:
    data = result.data
    return MarketPrices(
        data.indexes["time"].tz_localize("UTC"),
        data.step_hours.to_numpy(),
        data.energy_price_eur_per_mwh.to_numpy(),
        json_attribute(result, "series")["timezone"],
        f"the energy price of {result.scenario.name}",
        inherited_caveats=tuple(result.caveats),
        system=result,
        country=_country(result.scenario.zone) or _country(result.scenario.name),
    )


def _country(text: str) -> str | None:
    named = countries_in(text)
    return named.pop() if len(named) == 1 else None


def holds_a_result(path: Path) -> bool:
    return bool(kinds_in(path)) or os.path.isdir(path)  # noqa: PTH112


def open_stored(path: Path) -> Result | Valuation:
    return load_valuation(path) if is_valuation(path) else load_result(path)
