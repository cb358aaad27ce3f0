"""What one horizon hands to the next: vintages that were built, and what was retired."""

import math
from dataclasses import dataclass, field
from typing import Any

from diflexo.errors import InputError
from diflexo.model.capacity import annuity
from diflexo.scenario.assets import Asset
from diflexo.scenario.existing import existing_keys
from diflexo.scenario.loading import load_scenario
from diflexo.scenario.schema import Finance, Scenario
from diflexo.scenario.stores import Storage
from diflexo.studies.jobs.job import Record

UNITS = {"gw": "kw", "gwh": "kwh"}
"""A stock's unit, and that of its prices. GW times €/kW is M€, and likewise GWh times €/kWh."""
CHARGER = "charger_gw"
"""A third stock, of a store whose charging is sized apart."""
_ROUNDING = 1e-7
"""Any larger change is carried on, even one too small to report, since a horizon may have needed it."""


@dataclass
class Vintage:
    size: float
    annuity: float
    """What each unit owes every year until `end_year`, in service or not."""
    end_year: float
    retired: float = 0


@dataclass
class Stock:
    """The power, or the energy, of one technology."""

    initial: Vintage = field(default_factory=lambda: Vintage(0, 0, math.inf))
    """What the scenarios state as existing. Its investment is sunk."""
    built: list[Vintage] = field(default_factory=list)

    def advance(self, year: int, stated: float) -> None:
        """A fall in the stated fleet is its end of life, which takes the retired plants first."""
        self.initial.retired = max(0, self.initial.retired - max(0, self.initial.size - stated))
        self.initial.size = stated
        self.built = [vintage for vintage in self.built if vintage.end_year > year]

    def retire(self, amount: float) -> None:
        """The oldest go first."""
        for vintage in (self.initial, *self.built):
            taken = min(amount, vintage.size - vintage.retired)
            vintage.retired, amount = vintage.retired + taken, amount - taken

    @property
    def built_size(self) -> float:
        return sum(vintage.size for vintage in self.built)

    @property
    def retired(self) -> float:
        return sum(vintage.retired for vintage in (self.initial, *self.built))

    @property
    def in_service(self) -> float:
        return max(0.0, self.initial.size + self.built_size - self.retired)

    @property
    def annuities_meur(self) -> float:
        return sum(vintage.size * vintage.annuity for vintage in self.built)


class Fleet:
    def __init__(self, reopening: bool) -> None:
        self._reopening = reopening
        self.stocks: dict[tuple[str, str], Stock] = {}
        """By technology and unit."""

    def enter(self, year: int, scenario: Scenario) -> Scenario:
        """Age the fleet to this year, and return the horizon's scenario with that fleet existing."""
        changes = {}
        for name, tech in scenario.active_technologies().items():
            stocks = [self.stocks.setdefault((name, unit), Stock()) for unit in units_of(tech)]
            for unit, stock in zip(units_of(tech), stocks, strict=True):
                stock.advance(year, stated_size(tech, unit))
            if any(stock.built or stock.retired for stock in stocks):
                key, sizes = scenario.key_of(name), (stock.in_service for stock in stocks)
                changes[key] = _existing(key, tech, scenario.finance, *sizes)
        return load_scenario(scenario, overrides=changes)

    def leave(self, year: int, scenario: Scenario, record: Record) -> None:
        """Take in what the horizon, as `enter` returned it, built and retired."""
        for name, tech in scenario.active_technologies().items():
            for unit in units_of(tech):
                stock = self.stocks[name, unit]
                change = sizes_in(record, unit).get(name, 0.0) - stated_size(tech, unit)
                if change > _ROUNDING:
                    end_year = year + (tech.life_years or math.inf)
                    stock.built.append(Vintage(change, yearly_cost(tech, unit, scenario.finance), end_year))
                elif change < -_ROUNDING and not self._reopening:
                    stock.retire(-change)


def units_of(tech: Asset) -> list[str]:
    return [*UNITS, CHARGER] if isinstance(tech, Storage) and tech.charger else [*UNITS]


def sizes_in(record: Record, unit: str) -> dict[str, float]:
    return record.by_label(unit if unit == CHARGER else f"capacity_{unit}")


def stated_size(tech: Asset, unit: str) -> float:
    if isinstance(tech, Storage) and tech.charger and unit == CHARGER:
        return tech.charger.existing_gw
    return getattr(tech, f"existing_{unit}", 0.0)


def yearly_cost(tech: Asset, unit: str, finance: Finance) -> float:
    """The annuity of a new unit in this horizon."""
    if unit == CHARGER:
        return tech.charger.annuity_eur_per_kw_year if isinstance(tech, Storage) and tech.charger else 0
    stated = getattr(tech, f"annuity_eur_per_{UNITS[unit]}_year", 0.0)
    return annuity(stated, overnight_cost(tech, unit), tech, finance)


def overnight_cost(tech: Asset, unit: str) -> float | None:
    return getattr(tech, f"overnight_eur_per_{UNITS[unit]}", None) if unit in UNITS else None


def _existing(
    key: str, tech: Asset, finance: Finance, gw: float, gwh: float, charger_gw: float = 0
) -> dict[str, Any]:
    if isinstance(tech, Storage) and gwh < tech.min_hours * gw - _ROUNDING:
        gw = gwh / tech.min_hours  # Power is of no use once its energy capacity has worn out.
    # The solver's tolerance must not put a fleet just outside its limits.
    for limit in (0, tech.min_gw, tech.max_gw):
        if limit is not None and math.isclose(gw, limit, rel_tol=1e-6, abs_tol=_ROUNDING):
            gw = limit
    keys = existing_keys(tech, gw, gwh, charger_gw)
    if tech.overnight_eur_per_kw is not None:
        return keys
    if tech.max_gw is None or gw <= tech.max_gw or not tech.can_retire:
        return keys | {"can_retire": False}  # Retiring has no price, and is not asked for.
    if finance.retirement_share:
        raise InputError(
            f"{key}: max_gw retires {gw - tech.max_gw:g} GW, which costs finance.retirement_share of its "
            "overnight cost; give overnight_eur_per_kw"
        )
    return keys | {"overnight_eur_per_kw": 0}
