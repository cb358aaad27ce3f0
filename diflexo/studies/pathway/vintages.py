"""The rows that carry a fleet from one horizon to the next, when all are planned at once.

They follow the rules of `fleet`, but any vintage may be the one to retire, and not only the oldest.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from diflexo.model.capacity import KEUR_PER_GW
from diflexo.scenario.assets import Asset
from diflexo.scenario.schema import Scenario
from diflexo.solve.joining import JointProgram, Terms
from diflexo.studies.pathway.fleet import CHARGER, overnight_cost, stated_size, yearly_cost


@dataclass
class Owed:
    """What a horizon pays for vintages and retirements, in k€ a year."""

    terms: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    constant: float = 0

    def at(self, x: np.ndarray) -> float:
        return self.constant + sum(value * x[column] for column, value in self.terms.items())


@dataclass
class _Vintage:
    built: int
    """The column of its size."""
    in_service: int
    """The column of how much of it runs, at the last horizon seen."""
    annuity: float
    end_year: float


class CarriedStock:
    """The power, the energy or the charger of one technology, through the horizons in turn."""

    def __init__(self, joint: JointProgram, unit: str, reopening: bool) -> None:
        self._joint, self._unit, self._reopening = joint, unit, reopening
        self._vintages: list[_Vintage] = []
        self._initial: tuple[int, float] | None = None
        self.built: dict[int, int] = {}
        """The column of what each year builds."""

    def add_horizon(self, year: int, tech: Asset, scenario: Scenario, size: Terms, owed: Owed) -> None:
        """size = what is left of today's fleet + the vintages in service + what is built now."""
        joint, unit, finance = self._joint, self._unit, scenario.finance
        retirement = KEUR_PER_GW * finance.retirement_share * (overnight_cost(tech, unit) or 0)
        may_retire = unit != CHARGER and can_retire(tech, scenario)
        serving = [self._add_initial(stated_size(tech, unit), may_retire)]
        owed.constant += retirement * stated_size(tech, unit)
        owed.terms[serving[0]] -= retirement

        self._vintages = [vintage for vintage in self._vintages if vintage.end_year > year]
        for vintage in self._vintages:
            before, vintage.in_service = (
                vintage.built if self._reopening else vintage.in_service,
                joint.add_column(),
            )
            # Energy capacity may outlive the power that it was built for, and then it lapses.
            lowest = -np.inf if may_retire or unit == "gwh" else 0
            joint.add_row({vintage.in_service: 1, before: -1}, lowest, 0)
            owed.terms[vintage.built] += retirement
            owed.terms[vintage.in_service] -= retirement
        if tech.can_build:
            built = self.built[year] = joint.add_column()
            annuity = KEUR_PER_GW * yearly_cost(tech, unit, finance)
            self._vintages.append(_Vintage(built, built, annuity, year + (tech.life_years or math.inf)))
        for vintage in self._vintages:
            owed.terms[vintage.built] += vintage.annuity
            serving.append(vintage.in_service)
        joint.add_row({**size, **dict.fromkeys(serving, -1.0)}, 0, 0)

    def _add_initial(self, stated: float, may_retire: bool) -> int:
        """A fall in the stated fleet is its end of life, which takes the retired plants first."""
        joint, column = self._joint, self._joint.add_column()
        if self._initial is None or self._reopening:
            joint.add_row({column: 1}, 0 if may_retire else stated, stated)
        else:
            before, change = self._initial[0], stated - self._initial[1]
            joint.add_row({column: 1}, upper=stated)
            joint.add_row({column: 1, before: -1}, -np.inf if may_retire else change, max(change, 0))
        self._initial = column, stated
        return column


def can_retire(tech: Asset, scenario: Scenario) -> bool:
    """With no overnight cost, retiring has no price, and only a limit on capacity can ask for it."""
    is_asked_for = tech.max_gw is not None and not scenario.finance.retirement_share
    return tech.can_retire and (tech.overnight_eur_per_kw is not None or is_asked_for)


def built_in(stocks: Mapping[tuple[str, str], CarriedStock], year: int, x: np.ndarray) -> dict[str, float]:
    """The GW of each technology that a year builds."""
    return {
        name: float(x[stock.built[year]]) if year in stock.built else 0.0
        for (name, unit), stock in stocks.items()
        if unit == "gw"
    }
