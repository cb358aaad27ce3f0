"""Fixed daily profiles, followed whatever the price (Debille et al., section 3.3)."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from diflexo.errors import InputError, suggest
from diflexo.files.records import TableRow, read_records
from diflexo.files.shipped import INPUTS
from diflexo.merchant.market import MarketPrices
from diflexo.merchant.plant import Plant, charge_power_mw
from diflexo.merchant.schedule import Schedule

ProfileSource = str | os.PathLike[str] | Sequence[float] | np.ndarray
_COLUMNS = {"hour": ("heure", "time", "hours"), "share": ("part", "capacity factor")}
_MAX_BYTES = 1024 * 1024
_CET = "Etc/GMT-1"  # The shipped profiles ignore summer time, as their paper does.


@dataclass(frozen=True)
class Profile:
    hours: np.ndarray
    """When in the day each share starts. It lasts until the next."""
    shares: np.ndarray
    """Of the discharge power if positive; of the charge power if negative."""
    timezone: str | None = None
    """None for the market's clock."""

    def by_step(self, market: MarketPrices) -> np.ndarray:
        """The mean share in each step."""
        edges = np.append(self.hours, self.hours[0] + 24)
        totals = np.append(0, np.cumsum(self.shares * np.diff(edges)))

        def total_by(hours: np.ndarray) -> np.ndarray:
            days, within = np.divmod(hours - edges[0], 24)
            return days * totals[-1] + np.interp(edges[0] + within, edges, totals)

        starts = market.hours_of_day(self.timezone)
        return ((total_by(starts + market.step_hours) - total_by(starts)) / market.step_hours).round(12)


def load_profile(source: ProfileSource) -> Profile:
    """A shipped name, a table of `hour` and `share`, or shares that divide the day equally."""
    if not isinstance(source, str | os.PathLike):
        try:
            shares = np.asarray(source, float)
        except (TypeError, ValueError):
            shares = np.zeros(0)
        if shares.ndim != 1 or not len(shares) or 1440 % len(shares):
            raise InputError("profiles: a profile is a list of shares that divides the day, such as 24 or 96")
        return _checked(np.arange(len(shares)) * 24 / len(shares), shares, ["profiles"] * len(shares), None)

    shipped = {file.stem: file for file in (INPUTS / "profiles").glob("*.csv")}
    if str(source) not in shipped and not os.path.exists(source):  # noqa: PTH110
        raise InputError(
            f"--profile: '{source}' is no file or shipped profile. {suggest(str(source), shipped)}"
        )
    records = read_records(shipped.get(str(source), Path(source)), _COLUMNS, _MAX_BYTES)
    hours, shares = np.array([(_hour(record), _share(record)) for record in records]).T
    return _checked(
        hours, shares, [record.place for record in records], _CET if str(source) in shipped else None
    )


def simulate(plant: Plant, market: MarketPrices, profile: Profile, opening: float | None) -> Schedule:
    """Follow the profile as far as the store allows. With no `opening` share, end where it began."""
    shares, hours = profile.by_step(market), market.step_hours
    asked_in, asked_out = charge_power_mw(plant) * (-shares).clip(0), plant.power_mw * shares.clip(0)
    into, out_of = hours * plant.charge_efficiency, hours / plant.discharge_efficiency
    kept, moves = (1 - plant.self_discharge_per_hour) ** hours, into * asked_in - out_of * asked_out
    lowest, highest = plant.min_level * plant.energy_mwh, plant.energy_mwh

    def levels_from(level: float) -> list[float]:
        levels = [level]
        for share, move in zip(kept.tolist(), moves.tolist(), strict=True):
            levels.append(min(max(share * levels[-1] + move, lowest), highest))
        return levels

    def drift(level: float) -> float:
        change = levels_from(level)[-1] - level
        return change if abs(change) > 1e-12 * highest else 0

    start = brentq(drift, lowest, highest, xtol=1e-12 * highest) if opening is None else opening * highest
    levels = np.array(levels_from(start))
    moved = levels[1:] - kept * levels[:-1]
    moved[abs(moved) < 1e-12 * highest] = 0
    charge, discharge = moved.clip(0) / into, (-moved).clip(0) / out_of
    unmet = {
        "charge": (asked_in - charge).clip(0) @ hours,
        "discharge": (asked_out - discharge).clip(0) @ hours,
    }
    unmet = {flow: float(mwh) if mwh > 1e-6 * highest else 0.0 for flow, mwh in unmet.items()}
    return Schedule(charge, discharge, levels[1:], start, unmet_mwh=unmet)


def _hour(record: TableRow) -> float:
    if clock := re.match(r"(\d{1,2})\s*[:h]\s*([0-5]\d)?", record.text("hour")):
        return int(clock[1]) + int(clock[2] or 0) / 60
    return record.number("hour")


def _share(record: TableRow) -> float:
    if percent := re.fullmatch(r"([-+]?\d+(?:[.,]\d+)?)\s*%", record.text("share").replace("−", "-")):
        return float(percent[1].replace(",", ".")) / 100
    return record.number("share")


def _checked(hours: np.ndarray, shares: np.ndarray, places: list[str], timezone: str | None) -> Profile:
    for n, (hour, share, place) in enumerate(zip(hours, shares, places, strict=True)):
        if not 0 <= hour < 24 or hour in hours[:n]:
            raise InputError(f"{place}: hour {hour:g}: each row starts at its own hour, from 0 and before 24")
        if not abs(share) <= 1:
            raise InputError(
                f"{place}: the share {share:g} must lie from -1 (full charge) to 1 (full discharge)"
            )
    order = hours.argsort()
    return Profile(hours[order], shares[order], timezone)
