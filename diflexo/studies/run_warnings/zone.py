"""One zone of a solved run, as the warnings read it."""

from collections.abc import Iterator
from typing import TypeVar

import numpy as np
import xarray as xr

from diflexo.model.problem import Problem
from diflexo.results.parts import PER_PERIOD, zone_part
from diflexo.results.units import negligible_gw
from diflexo.scenario.assets import Asset

Kind = TypeVar("Kind", bound=Asset)
ZERO_EUR = 0.01
"""A price for a MWh, a tonne or an hour of reserve that is this small is the solver's tolerance."""


class SolvedZone:
    def __init__(self, problem: Problem, data: xr.Dataset, name: str) -> None:
        self.problem, self.all_zones = problem, data
        self.data = zone_part(data, name) if "zone" in data.dims else data
        self.scenario, self.ledger = problem.scenario.in_zone(name), problem.ledger.zones[name]
        self.model = problem.model if self.ledger is problem.ledger else problem.model.zone[name]
        self.hours = data.weight_hours.to_numpy()
        """The hours of an average year that each step stands for."""
        self.price = self.data.energy_price_eur_per_mwh.to_numpy()
        self.noticeable_gw = 100 * negligible_gw(data)
        """A ten-thousandth of the peak: well above the traces that an interior answer leaves in a step."""
        self._active = self.scenario.active_technologies()
        self._rows = {technology: row for row, technology in enumerate(self.data.indexes["technology"])}

    def of(self, technology: str, quantity: str) -> np.ndarray:
        return self.data.variables[quantity].to_numpy()[self._rows[technology]]

    def technologies(self, kind: type[Kind]) -> Iterator[tuple[str, Kind]]:
        """Those that exist or could be built."""
        for name, tech in self._active.items():
            if isinstance(tech, kind) and (tech.highest_gw or tech.existing_gw):
                yield name, tech

    def built(self, kind: type[Kind]) -> Iterator[tuple[str, Kind]]:
        return ((n, t) for n, t in self.technologies(kind) if self.of(n, "capacity_gw") > self.noticeable_gw)

    def dual(self, name: str, zone: str | None = None) -> np.ndarray:
        """A yearly price, such as `co2_cap_price_eur_per_t`, in each step: weather years may differ."""
        data, window = self.all_zones, self.ledger.window
        if name not in data:
            return np.zeros(len(self.hours))
        prices = data.get(PER_PERIOD + name, data[name])
        prices = prices.sel(zone=zone or self.ledger.zone) if "zone" in prices.dims else prices
        return np.atleast_1d(prices)[window.period_of_step]

    def duration(self, steps: np.ndarray) -> str:
        """How long some steps last, in words."""
        hours = self.hours @ steps
        return f"{hours:,.0f} hours a year" if hours >= 1.5 else f"{hours:.2g} hour a year"
