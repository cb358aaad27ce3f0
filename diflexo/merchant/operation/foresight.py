"""How much of the future a plant sees when it plans."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from diflexo.errors import InputError, suggest
from diflexo.merchant.market import MarketPrices
from diflexo.merchant.plant import activation, allowed_hours
from diflexo.merchant.schedule import Schedule
from diflexo.merchant.solvers.optimum import Optimiser

Horizon = Literal["whole", "day", "week"] | float
Forecast = Literal["perfect", "yesterday", "last-week"]
_HORIZON_HOURS = {"whole": np.inf, "day": 24.0, "week": 168.0}
_LAG_HOURS = {"perfect": 0, "yesterday": 24, "last-week": 168}


@dataclass(frozen=True)
class Foresight:
    horizon_hours: float
    """How far each plan looks."""
    replan_hours: float
    """How much of it is carried out."""
    lag_hours: int
    """How old the prices that it plans on are."""

    @classmethod
    def of(cls, horizon: Horizon | None, replan_hours: float | None, forecast: Forecast) -> "Foresight":
        if forecast not in _LAG_HOURS:
            raise InputError(
                f"--forecast: unknown forecast '{forecast}'. {suggest(str(forecast), _LAG_HOURS)}"
            )
        lag = _LAG_HOURS[forecast]
        named = ("day" if lag else "whole") if horizon is None else horizon
        try:
            hours = _HORIZON_HOURS[named] if isinstance(named, str) and named.isalpha() else float(named)
        except (KeyError, TypeError, ValueError):
            hours = np.nan
        if not hours > 0:
            raise InputError(f"--foresight: give whole, day, week or a number of hours, not '{horizon}'")
        if np.isinf(hours) and (lag or replan_hours is not None):
            raise InputError(
                "--foresight: a forecast or a rolling horizon needs day, week or a number of hours"
            )
        if replan_hours is not None and not 0 < replan_hours <= hours:
            raise InputError(f"--replan-hours: it must be above 0 and at most the foresight, {hours:g} hours")
        return cls(hours, replan_hours or hours, lag)

    @property
    def perfect(self) -> bool:
        return bool(np.isinf(self.horizon_hours))

    def __str__(self) -> str:
        if self.perfect:
            return "perfect foresight"
        span = f"{self.horizon_hours:g}-hour blocks"
        if self.replan_hours < self.horizon_hours:
            span = f"a {self.horizon_hours:g}-hour horizon renewed every {self.replan_hours:g} hours"
        return span + (f", planned on the prices of {self.lag_hours} hours before" if self.lag_hours else "")


def plan(
    optimiser: Optimiser,
    market: MarketPrices,
    foresight: Foresight,
    opening: float,
    closing: float | None,
    duration_hours: float,
) -> Schedule:
    """Optimise each window in turn, and carry the level over. A plan gives no value to what it leaves."""
    plant, edges, steps = optimiser.plant, market.edges_hours, market.step_hours
    _check(optimiser, market, foresight)
    allowance = allowed_hours(plant, market.years) / market.hours
    parts: list[tuple[Schedule, int]] = []
    first, level, used_hours = 0, opening, 0.0
    breaks = _breaks(market, foresight)
    while first < len(steps):
        # A plan ends between two reserve blocks, at the break that is nearest to its length.
        later = breaks[np.searchsorted(breaks, first, "right") :]
        done, stop = (
            int(later[abs(edges[later] - edges[first] - hours).argmin()])
            for hours in (foresight.replan_hours, foresight.horizon_hours)
        )
        has_no_past = edges[first] < foresight.lag_hours
        seen = _steps_seen(market, first, stop, 0 if has_no_past else foresight.lag_hours)
        part = optimiser.solve(
            np.zeros(stop - first) if has_no_past else market.prices[seen],
            steps[first:stop],
            reserves={
                product: replace(reserve.during(slice(first, stop)), prices=reserve.prices[seen])
                for product, reserve in market.reserves.items()
            },
            duration_hours=duration_hours,
            opening=level,
            closing=closing if stop == len(steps) else None,
            # The cap accrues with time, and what is not used carries over.
            cap_hours=max(allowance * edges[stop] - used_hours, 0),
            idle=has_no_past,
        )
        if has_no_past:
            part = replace(part, values={name: np.nan * each for name, each in part.values.items()})
        kept = done - first
        parts.append((part, kept))
        called_mw = sum(activation(plant, product)[1] * offer for product, offer in part.offers_mw.items())
        used_hours += (part.discharge_mw + called_mw)[:kept] @ steps[first:done] / plant.power_mw
        first, level = done, part.level_mwh[kept - 1] / (duration_hours * plant.power_mw)

    sample = parts[0][0]
    return Schedule(
        np.concatenate([part.charge_mw[:kept] for part, kept in parts]),
        np.concatenate([part.discharge_mw[:kept] for part, kept in parts]),
        np.concatenate([part.level_mwh[:kept] for part, kept in parts]),
        sample.opening_mwh,
        {name: np.concatenate([part.values[name][:kept] for part, kept in parts]) for name in sample.values},
        certificate={name: max(part.certificate[name] for part, _ in parts) for name in sample.certificate},
        offers_mw={
            product: np.concatenate([part.offers_mw[product][:kept] for part, kept in parts])
            for product in sample.offers_mw
        },
    )


def _breaks(market: MarketPrices, foresight: Foresight) -> np.ndarray:
    """The steps at which a plan may end: those at which every reserve product starts a block, and the end."""
    is_break = np.ones(len(market.prices) + 1, bool)
    for reserve in market.reserves.values():
        is_break[:-1] &= reserve.opens_block
    breaks = np.flatnonzero(is_break)
    if (
        market.reserves
        and (block_hours := np.median(np.diff(market.edges_hours[breaks]))) > foresight.replan_hours
    ):
        raise InputError(
            f"--foresight: an offer of reserve holds for {block_hours:g} hours, so the plant cannot plan "
            f"again every {foresight.replan_hours:g}"
        )
    return breaks


def _steps_seen(market: MarketPrices, first: int, stop: int, lag_hours: int) -> np.ndarray:
    """Whose prices a plan counts on. With a lag, the latest day or week before `first`, repeated."""
    if not lag_hours:
        return np.arange(first, stop)
    lag = round(lag_hours / market.step_hours[0])
    return first - lag + np.arange(stop - first) % lag


def _check(optimiser: Optimiser, market: MarketPrices, foresight: Foresight) -> None:
    plant, step = optimiser.plant, market.step_hours[0]
    spans = {"foresight": foresight.horizon_hours, "replan-hours": foresight.replan_hours}
    for flag, hours in (spans | ({"forecast": foresight.lag_hours} if foresight.lag_hours else {})).items():
        if hours < step / 2 or abs(hours / step - round(hours / step)) > 1e-6:
            raise InputError(f"--{flag}: {hours:g} hours is not a whole number of {step:g}-hour steps")
    if foresight.lag_hours >= market.hours:
        raise InputError(
            f"--forecast: the first {foresight.lag_hours} hours have no past, and there are no more"
        )
    ramps = (plant.charge_ramp_per_hour, plant.discharge_ramp_per_hour)
    if any(ramp is not None and ramp * step < 1 for ramp in ramps):
        raise InputError(
            "--foresight: a plant with a ramp limit needs the whole period, since one plan could leave the "
            "next unable to stop in time. Set charge_ramp_per_hour and discharge_ramp_per_hour to null."
        )
