"""Metered output, set beside the prices (Debille et al., section 4.1)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.merchant.market import HOUR, MarketPrices
from diflexo.merchant.operation.profiles import Profile
from diflexo.merchant.plant import Plant, charge_power_mw
from diflexo.merchant.schedule import Schedule
from diflexo.series.single import TimeSeries


def observe(metered: TimeSeries, market: MarketPrices) -> Schedule:
    """The output in each step of the market. A step that the meter missed, even in part, is NaN."""
    output = metered.values.to_numpy(float)
    offset = (metered.values.index[0] - market.starts[0]) / HOUR
    edges = (offset + metered.step_hours * np.arange(len(output) + 1)).round(7)
    if edges[0] > 0 or edges[-1] < market.hours:
        first, last = (market.local(market.starts[0] + hours * HOUR) for hours in edges[[0, -1]])
        raise InputError(
            f"--observed: {metered.source} runs from {first} to {last} ({market.timezone}), which does not "
            f"cover the {market.hours:,g} hours of prices from {market.local(market.starts[0])}. "
            "Choose a period that both hold with --start and --end."
        )

    def mean(values: np.ndarray) -> np.ndarray:
        totals = np.interp(market.edges_hours, edges, np.append(0, np.cumsum(values * metered.step_hours)))
        return (np.diff(totals) / market.step_hours).round(6)

    missed = np.where(mean(np.isnan(output)) > 0, np.nan, 0)
    if np.isnan(missed).all():
        raise InputError(f"--observed: {metered.source} has no value in the period of the prices")
    known = np.nan_to_num(output)
    return Schedule(mean((-known).clip(0)) + missed, mean(known.clip(0)) + missed, missed * np.nan, np.nan)


def daily_shape(hours_of_day: np.ndarray, net_mw: np.ndarray) -> pd.DataFrame:
    """By time of day, the mean output, and the most ever seen in the direction of that mean."""
    slots = pd.Series(net_mw).groupby(hours_of_day).agg(["mean", "min", "max"]).rename_axis("hour")
    return pd.DataFrame({"mean": slots["mean"], "max": slots["max"].where(slots["mean"] >= 0, slots["min"])})


def observed_profiles(plant: Plant, market: MarketPrices, observed: Schedule) -> dict[str, Profile]:
    shape = daily_shape(market.hours_of_day(), observed.discharge_mw - observed.charge_mw).fillna(0)
    shares = (shape / np.where(shape > 0, plant.power_mw, charge_power_mw(plant))).clip(-1, 1)
    return {str(name): Profile(shape.index.to_numpy(), shares[name].to_numpy()) for name in shape}


def meter_warnings(plant: Plant, market: MarketPrices, observed: Schedule) -> Iterator[str]:
    """Signs that the meter does not show this plant, or not all of it."""
    charge, discharge, hours = observed.charge_mw, observed.discharge_mw, market.step_hours
    if missed := hours[np.isnan(charge)].sum():
        yield f"The metered output misses {missed:g} hours, which count as idle."
    for flow, peak, power in (
        ("discharge", np.nanmax(discharge), plant.power_mw),
        ("charge", np.nanmax(charge), charge_power_mw(plant)),
    ):
        if peak > 1.05 * power:
            yield f"The metered {flow} reaches {peak:,.6g} MW, beyond the plant's {power:,.6g} MW."
    bought, sold = np.nansum(charge * hours), np.nansum(discharge * hours)
    if not bought:
        yield "The metered output is never negative, so it has no charging cost. Give the net output."
    elif sold > 1.02 * plant.round_trip * bought + plant.energy_mwh:
        yield (
            f"The meter shows {sold / bought:.0%} of the energy bought sold again, against a round trip of "
            f"{plant.round_trip:.0%}. Inflows, or a reversed sign, distort its share of the optimum."
        )
