"""A daily need of energy that can be met in any hours of the day, such as charging vehicles."""

import numpy as np
from pyomo.core import Block

from diflexo.errors import InputError
from diflexo.model.capacity import fleets
from diflexo.model.clock import Clock
from diflexo.model.ledger import Ledger
from diflexo.model.window import Window
from diflexo.scenario.schema import Scenario
from diflexo.scenario.technologies import FlexibleLoad


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    """load <= availability x capacity, and what has been taken reaches the day's need as the day ends."""
    clock, t, window = ledger.clock, ledger.clock.t, ledger.window
    for name, tech, fleet in fleets(model, ledger, scenario, FlexibleLoad):
        key = ledger.key_of(name)
        available = window.availability(tech.profile, None, f"{key}.profile")
        if tech.available_by_hour:
            available = available * window.mean(np.array(tech.available_by_hour)[window.local_rows.hour])
        day = _days(window, tech.day_starts_hour)
        ends_day = _ends_day(day, clock)
        need_gwh = tech.daily_gwh * np.bincount(day, window.step_hours) / 24
        full_hours = np.bincount(day, available * window.step_hours)
        if (short := need_gwh > (1 + 1e-9) * np.where(full_hours > 0, tech.highest_gw, 0) * full_hours).any():
            step = int(short[day].argmax())
            raise InputError(
                f"{key}: the day around {window.starts[step]:%Y-%m-%d %H:%M} UTC needs "
                f"{need_gwh[day[step]]:.4g} GWh, which is more than its power and availability allow"
            )

        fleet.demand, fleet.taken = clock.variable(), clock.variable(upper=np.where(ends_day, 0, np.inf))
        fleet.plugged_in = clock.every_step(fleet.demand[t] <= clock.series(available) * fleet.capacity)
        due = clock.series(np.where(ends_day, need_gwh[day], 0))
        fleet.daily_need = clock.every_step(
            fleet.taken[t] == fleet.taken[clock.shift(-1)] + clock.hours * fleet.demand[t] - due
        )
        ledger.energy.post(name, -fleet.demand[t])
        ledger.hourly("input_gw").post(name, fleet.demand[t])


def _days(window: Window, day_starts_hour: int) -> np.ndarray:
    """Each step's day. A stretch wraps around, so broken days at its two ends make one."""
    day = window.spans("day", day_starts_hour)
    hours = np.bincount(day, window.step_hours)
    for stretch in range(len(window.stretches)):
        first, last = day[window.stretch_of_step == stretch][[0, -1]]
        # A whole day has 23 hours when summer time starts.
        if min(hours[first], hours[last]) < 23:
            day[day == last] = first
    return day


def _ends_day(day: np.ndarray, clock: Clock) -> np.ndarray:
    following, stretch = clock.shifted(1), clock.window.stretch_of_step
    ends = day != day[following]
    is_one_day = np.bincount(stretch, ends) == 0
    return ends | (is_one_day[stretch] & (following <= np.arange(clock.count)))
