"""All the series that a scenario needs: one for each zone and weather year, on the same hours."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache

import pandas as pd

from diflexo.errors import InputError
from diflexo.scenario.schema import UNNAMED_ZONE, Scenario, WeatherYear
from diflexo.scenario.series import SeriesOptions
from diflexo.series.folders import is_folder
from diflexo.series.formats.frames import InMemory
from diflexo.series.system import SystemSeries
from diflexo.series.zone import load_zone_series

ONLY_YEAR = ""
"""The name of the year in a scenario that has no `weather_years`."""
Names = tuple[str, ...]
_SERIES_KEPT = 128
_HOUR = pd.Timedelta(hours=1)


@dataclass(frozen=True)
class ScenarioSeries:
    by_zone: dict[str, dict[str, SystemSeries]]
    """By zone, with the home zone first, and then by weather year."""

    def __iter__(self) -> Iterator[SystemSeries]:
        return (series for years in self.by_zone.values() for series in years.values())

    @property
    def home(self) -> SystemSeries:
        """The home zone's first year."""
        return next(iter(self))

    @property
    def caveats(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(caveat for series in self for caveat in series.caveats))

    def joined(self, zone: str) -> SystemSeries:
        """A zone's weather years, one after the other."""
        first, *others = years = list(self.by_zone[zone].values())
        if not others:
            return first
        return replace(
            first,
            table=pd.concat([year.table for year in years]),
            source=", ".join(dict.fromkeys(year.source for year in years)),
            synthetic=any(year.synthetic for year in years),
            notes=tuple(note for year in years for note in year.notes),
        )


class SeriesReader:
    """Reads each series once, however many scenarios use it."""

    def __init__(self, tables: Mapping[str, InMemory] | None = None) -> None:
        """`tables` are series passed from Python, by the name that stands for each as a source."""
        self._tables = tables or {}
        self._read = lru_cache(_SERIES_KEPT)(self._load)

    def __call__(self, scenario: Scenario) -> ScenarioSeries:
        years = scenario.weather_years or {ONLY_YEAR: WeatherYear()}
        by_zone: dict[str, dict[str, SystemSeries]] = {}
        for zone in scenario.zone_names:
            by_zone[zone] = {}
            for name, year in years.items():
                if _needs_no_file(scenario, zone, name, year):
                    home = by_zone[scenario.zone][name]
                    by_zone[zone][name] = replace(home, table=home.table[["demand_mw"]] * 0, notes=())
                    continue
                options = _options(scenario, zone, name, year).model_dump_json()
                with _naming(scenario, zone):
                    by_zone[zone][name] = self._read(
                        options, zone, *_needs(scenario, zone), bool(scenario.zones)
                    )
        return _on_one_axis(scenario, by_zone)

    def _load(
        self,
        options_json: str,
        zone: str,
        prices: Names,
        co2_prices: Names,
        needs_demand: bool,
        has_neighbours: bool,
    ) -> SystemSeries:
        options = SeriesOptions.model_validate_json(options_json)
        return load_zone_series(
            options,
            None if zone == UNNAMED_ZONE else zone,
            prices=prices,
            co2_prices=co2_prices,
            needs_demand=needs_demand,
            has_neighbours=has_neighbours,
            data=self._tables.get(options.source),
        )


def series_request(scenario: Scenario) -> object:
    """All that decides which series a scenario reads, to compare with another's."""
    zones = [(zone, scenario.in_zone(zone).series, _needs(scenario, zone)) for zone in scenario.zone_names]
    return zones, [
        (name, year.model_dump(exclude={"weight"})) for name, year in scenario.weather_years.items()
    ]


def serves_every_zone(source: str) -> bool:
    return source == "synthetic" or is_folder(source)


@contextmanager
def _naming(scenario: Scenario, zone: str) -> Iterator[None]:
    """Make a fault in a neighbour's series name that zone, and its keys."""
    try:
        yield
    except InputError as error:
        if zone == scenario.zone:
            raise
        key = scenario.zone_key(zone, "series")
        message = re.sub(r"(?<![\w./-])series(?=\.[a-z_]+[.:= ])", key, str(error))
        raise InputError(message if message.startswith(key) else f"{key}: {message}") from None


def _needs_no_file(scenario: Scenario, zone: str, name: str, year: WeatherYear) -> bool:
    """Whether a zone is only a price, which the scenario states or the home zone's file holds."""
    if zone == scenario.zone or scenario.zones[zone].series.source or zone in year.sources:
        return False
    prices, _, needs_demand = _needs(scenario, zone)
    source = _options(scenario, scenario.zone, name, year).source
    return not needs_demand and not (prices and is_folder(source))


def _needs(scenario: Scenario, zone: str) -> tuple[Names, Names, bool]:
    """The prices and the CO2 prices that a zone's series may hold, and whether it must hold a demand."""
    # A zone that lacks a price borrows the home zone's.
    asking = map(scenario.in_zone, scenario.zone_names if zone == scenario.zone else [zone])
    prices: list[object] = []
    co2_prices: list[object] = []
    for sections in asking:
        prices += [market.price_eur_per_mwh for market in sections.outside_markets().values()]
        if not sections.is_only_a_price:
            prices += [fuel.price_eur_per_mwh for fuel in sections.fuels.values()]
            co2_prices.append(sections.policy.co2_price)
    named = (tuple(sorted({p for p in found if isinstance(p, str)})) for found in (prices, co2_prices))
    return next(named), next(named), not scenario.in_zone(zone).is_only_a_price


def _options(scenario: Scenario, zone: str, name: str, year: WeatherYear) -> SeriesOptions:
    """How to read one zone's series in one weather year."""
    options, at_home = scenario.in_zone(zone).series, zone == scenario.zone
    follows_home = at_home or scenario.zones[zone].series.source is None
    stated = year.sources.get(zone) or (year.source if at_home else None)
    source = stated or (year.source if follows_home else None) or options.source
    if not stated and not serves_every_zone(source) and not (year.year and (at_home or not follows_home)):
        if name != ONLY_YEAR:
            key = f"weather_years.{name}." + ("source" if at_home else f"sources.{zone}")
            raise InputError(f"{key}: name this year's series, or use a folder of ZONE-YEAR.csv files")
        if follows_home and not at_home:
            raise InputError(
                f"zones.{zone}.series.source: name this zone's series, or give --series a folder of "
                "ZONE-YEAR.csv files"
            )
    seed = next(seed for seed in (year.seed, year.year, options.seed) if seed is not None)
    return options.model_copy(update={"source": source, "seed": seed, "year": year.year or options.year})


def _on_one_axis(scenario: Scenario, by_zone: dict[str, dict[str, SystemSeries]]) -> ScenarioSeries:
    """Zones must cover the same hours, and years have the same columns. The finest step serves all."""
    step = min(_step(series) for series in ScenarioSeries(by_zone))
    for zone, years in by_zone.items():
        first_name, first = next(iter(years.items()))
        for name, series in years.items():
            home = by_zone[scenario.zone][name]
            if _extent(series) != _extent(home) or _step(series) % step:
                raise InputError(
                    f"{scenario.zone_key(zone, 'series')}: {series.source} covers {_described(series)}, but "
                    f"{home.source} covers {_described(home)}. Every zone needs the same hours."
                )
            if unlike := sorted(set(series.table) ^ set(first.table)):
                raise InputError(
                    f"weather_years.{name}: {series.source} and {first.source}, of the year {first_name}, "
                    f"have different columns: only one has {', '.join(unlike)}"
                )
    return ScenarioSeries(
        {zone: {name: _in_steps(s, step) for name, s in years.items()} for zone, years in by_zone.items()}
    )


def _step(series: SystemSeries) -> pd.Timedelta:
    index = series.table.index
    return index[1] - index[0] if len(index) > 1 else _HOUR


def _extent(series: SystemSeries) -> tuple[pd.Timestamp, pd.Timestamp]:
    return series.table.index[0], series.table.index[-1] + _step(series)


def _described(series: SystemSeries) -> str:
    start, end = _extent(series)
    return f"{start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} UTC in {_step(series) / _HOUR:g}-hour steps"


def _in_steps(series: SystemSeries, step: pd.Timedelta) -> SystemSeries:
    """Every value is a mean over its row, so it holds for each part of that row."""
    if _step(series) == step:
        return series
    index = pd.date_range(*_extent(series), freq=step, inclusive="left", name=series.table.index.name)
    return replace(series, table=series.table.reindex(index, method="ffill"))
