"""Profit against a cap on discharging hours (Belderbos et al., section 5), and against duration (Crampes
and Trochet, section 2).
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
from scipy.optimize import brentq, minimize_scalar

from diflexo.merchant.economics.finance import Costs, Trade, levelised
from diflexo.merchant.economics.metrics import yearly_trade
from diflexo.merchant.market import MarketPrices
from diflexo.merchant.plant import allowed_hours, charge_power_mw
from diflexo.merchant.solvers.optimum import Optimiser

DURATIONS_HOURS = tuple(float(f"{hours:.2g}") for hours in np.geomspace(0.5, 500, 30))
_PRECISION = 1e-3
_CAPS_TRIED = 10


def hours_curve(
    optimiser: Optimiser,
    market: MarketPrices,
    opening: float | None,
    closing: float | None,
    caps_hours: Sequence[float] | None = None,
) -> tuple[pd.DataFrame, float]:
    """The metrics at each yearly cap, and the fewest hours that break even (NaN if none do).

    By default the caps divide equally the hours that the uncapped plant runs. Its own caps do not apply.
    """
    plant, costs = optimiser.plant, Costs(optimiser.plant)

    @cache
    def year(cap: float) -> Trade:
        schedule = optimiser.solve(
            market.prices,
            market.step_hours,
            reserves=market.reserves,
            opening=opening,
            closing=closing,
            cap_hours=cap * market.years / plant.availability,
        )
        return yearly_trade(plant, market, schedule)

    def margin(cap: float) -> float:
        return capped(cap).profit_eur - costs.required

    def capped(cap: float) -> Trade:
        return year(cap if cap < most else np.inf)

    most = (year(np.inf).discharged_mwh + year(np.inf).called_mwh) / plant.power_mw
    caps = np.unique(np.linspace(0, most, _CAPS_TRIED + 1)[1:] if caps_hours is None else caps_hours).tolist()
    rows = [
        {
            "discharge_hours_per_year": capped(cap).discharged_mwh / plant.power_mw,
            "profit_eur_per_year": capped(cap).profit_eur,
            **levelised(costs, capped(cap)),
        }
        for cap in caps
    ]
    table = pd.DataFrame(rows, pd.Index(caps, float, name="cap_hours_per_year"))
    if not margin(most) >= 0:
        return table, np.nan
    above = min(cap for cap in (*caps, most) if margin(cap) >= 0)
    below = max((cap for cap in caps if cap < above), default=0.0)
    return table, below if margin(below) >= 0 else brentq(margin, below, above, rtol=1e-4)


class DurationCurve:
    """One technology at any duration, in €/kW a year. The store is cyclic, and its powers do not change."""

    def __init__(self, optimiser: Optimiser, market: MarketPrices, durations_hours: Sequence[float]) -> None:
        self.optimiser, self.market, self.plant = optimiser, market, optimiser.plant
        self._profits = {0.0: 0.0}
        self.hours = [0.0, *(hours for hours in durations_hours if not np.isnan(self.profit(hours)))]

    def profit(self, hours: float) -> float:
        """NaN for a store so large that charging cannot make up for its self-discharge."""
        if hours not in self._profits:
            plant, market = (
                self.plant.model_copy(update={"energy_mwh": hours * self.plant.power_mw}),
                self.market,
            )
            leak_mw = plant.self_discharge_per_hour * plant.min_level * plant.energy_mwh
            if leak_mw > plant.charge_efficiency * charge_power_mw(plant):
                return np.nan
            cap_hours = allowed_hours(plant, market.years)
            schedule = self.optimiser.solve(
                market.prices,
                market.step_hours,
                reserves=market.reserves,
                cap_hours=cap_hours,
                duration_hours=hours,
            )
            self._profits[hours] = yearly_trade(plant, market, schedule).profit_eur / plant.power_mw / 1000
        return self._profits[hours]

    def cost(self, hours: float) -> float:
        return Costs(self.plant, hours).required / self.plant.power_mw / 1000

    def net(self, hours: float) -> float:
        return self.profit(hours) - self.cost(hours)

    def choice(self) -> dict[str, float]:
        """The best duration and the profitable range. NaN if there is none up to the last point."""
        best = shortest = longest = np.nan
        if not np.isnan(self.cost(1)):
            best = self._best()
            top = self.hours[-1] if np.isnan(best) else best
            if self.net(top) >= 0:
                roots = list(_roots(self.net, sorted({*self.hours, top})))
                shortest = 0 if self.net(0) >= 0 else roots[0]
                longest = roots[-1] if self.net(self.hours[-1]) < 0 and roots else np.nan
        return {
            "best_hours": best,
            "best_net_eur_per_kw_year": np.nan if np.isnan(best) else self.net(best),
            "shortest_profitable_hours": shortest,
            "longest_profitable_hours": longest,
        }

    def _best(self) -> float:
        """The net profit is concave, so its peak lies between the neighbours of the best point."""
        top = int(np.argmax(np.round([self.net(hours) for hours in self.hours], 9)))
        last = self.hours[-1]
        if self.hours[top] == last and self.net(last) > self.net(last * (1 - _PRECISION)):
            return np.nan
        low, high = self.hours[max(top - 1, 0)], self.hours[min(top + 1, len(self.hours) - 1)]
        found = minimize_scalar(
            lambda hours: -self.net(hours), bounds=(low, high), options={"xatol": _PRECISION * high}
        )
        return max(self.hours[top], float(found.x), key=self.net)


def overtakings(curves: Sequence[DurationCurve]) -> Iterator[dict[str, str | float]]:
    """Each duration past which one technology earns more than another, net, or costs less."""
    for first, second in combinations(curves, 2):
        hours = [point for point in first.hours if point in second.hours]
        for measure, score in (("net profit", DurationCurve.net), ("cost", _cheapness)):
            lead = partial(_lead, score, first, second)
            for root in filter(None, _roots(lead, hours)):
                after = next((point for point in hours if point > root), hours[-1])
                ahead, behind = (first, second) if lead(after) >= 0 else (second, first)
                yield {
                    "plant": ahead.plant.name,
                    "overtakes": behind.plant.name,
                    "in": measure,
                    "hours": root,
                }


def _cheapness(curve: DurationCurve, hours: float) -> float:
    return -curve.cost(hours)


def _lead(
    score: Callable[[DurationCurve, float], float], first: DurationCurve, second: DurationCurve, hours: float
) -> float:
    return round(score(first, hours) - score(second, hours), 9)


def _roots(function: Callable[[float], float], points: Sequence[float]) -> Iterator[float]:
    for low, high in pairwise(points):
        ends = function(low), function(high)
        if min(ends) < 0 <= max(ends):
            yield brentq(function, low, high, rtol=_PRECISION / 10)
