"""Hydro plants with a seasonal reservoir."""

import numpy as np
import pandas as pd
from pyomo.core import Block, Constraint, Var

from diflexo.errors import InputError
from diflexo.model.capacity import add_firm_capacity, fleets
from diflexo.model.clock import Clock, Term
from diflexo.model.dispatch import add_dispatch
from diflexo.model.ledger import Ledger
from diflexo.model.window import Window
from diflexo.scenario.schema import Scenario
from diflexo.scenario.technologies import Lake

_FIRST_DAYS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    """level <= previous level + inflow - output, within the reservoir; the rest is spilt (eq. 40 to 42)."""
    clock, window = ledger.clock, ledger.window
    for name, tech, fleet in fleets(model, ledger, scenario, Lake, firm=False):
        run = add_dispatch(fleet, ledger, scenario, name, tech)
        inflow_gw = _inflow_gw(tech, scenario, ledger)
        # A lake cannot hold water that never reached it.
        arriving_gwh = inflow_gw @ (np.maximum(window.weight, 1) * window.step_hours)
        reservoir_gwh = min(tech.reservoir_gwh, float(arriving_gwh))
        if tech.balance == "step":
            before, after = _balance_each_step(fleet, clock, inflow_gw, reservoir_gwh)
            week = window.spans("week")
            week_end = fleet.level[clock.series(np.searchsorted(week, week, side="right") - 1)]
            ledger.hourly("level_gwh").post(name, after)
        else:
            before, after = _balance_each_span(fleet, clock, _spans(window, tech), inflow_gw, reservoir_gwh)
            week_end = after

        if run.upward and not scenario.simplifications.reserves_without_energy:
            held_gwh = sum(scenario.hold_hours(product) * offer for product, offer in run.upward.items())
            fleet.water_before = clock.every_step(held_gwh <= before)
            fleet.water_after = clock.every_step(held_gwh <= after)
        add_firm_capacity(fleet, ledger, scenario, name, tech, reservoir_gwh, float(inflow_gw.min()))

        ledger.generation["renewable"].post(name, clock.yearly(run.output))
        ledger.hourly("output_gw").post(name, run.output)
        ledger.hourly("inflow_gw").post(name, clock.series(inflow_gw))
        ledger.hourly("week_end_level_gwh").post(name, week_end)
        ledger.yearly("spill_twh").post(name, clock.yearly(clock.series(inflow_gw) - run.output) / 1000)


def _balance_each_step(
    fleet: Block, clock: Clock, inflow_gw: np.ndarray, reservoir_gwh: float
) -> tuple[Term, Term]:
    """The level before step `t`, and after it."""
    fleet.level = clock.variable(upper=reservoir_gwh)
    before, after = fleet.level[clock.shift(-1)], fleet.level[clock.t]
    gain = clock.hours * (clock.series(inflow_gw) - fleet.output[clock.t])
    fleet.water = clock.every_step(after <= before + gain)
    return before, after


def _balance_each_span(
    fleet: Block, clock: Clock, span: np.ndarray, inflow_gw: np.ndarray, reservoir_gwh: float
) -> tuple[Term, Term]:
    """The level before the week or month that holds step `t`, and after it."""
    hours, spans = clock.window.step_hours, range(span[-1] + 1)
    previous = span[clock.shifted(-1)[np.searchsorted(span, spans)]]
    fleet.level = Var(spans, bounds=(0, reservoir_gwh))
    fleet.water = Constraint(spans)
    for number in spans:
        steps = np.flatnonzero(span == number)
        inflow = float(inflow_gw[steps] @ hours[steps])
        output = sum(hours[step].item() * fleet.output[step] for step in steps.tolist())
        fleet.water[number] = fleet.level[number] <= fleet.level[int(previous[number])] + inflow - output
    return fleet.level[clock.series(previous[span])], fleet.level[clock.series(span)]


def _inflow_gw(tech: Lake, scenario: Scenario, ledger: Ledger) -> np.ndarray:
    window: Window = ledger.window
    if "inflow_mw" in (table := window.series.table):
        total_twh = sum(lake.inflow_twh for lake in scenario.technologies.values() if isinstance(lake, Lake))
        if total_twh == 0:
            raise InputError(
                f"{ledger.key('technologies')}: inflow_twh: lakes share the series' inflow in proportion to "
                "it, but it is 0 for all"
            )
        return window.mean(table["inflow_mw"].to_numpy()) / 1000 * tech.inflow_twh / total_twh

    local = window.local_rows
    if tech.inflow_by_month is None:
        return window.mean(1000 * tech.inflow_twh / (24 * (365 + np.asarray(local.is_leap_year))))
    month, start, end = _months(local, tech)
    weights = np.array([weight for _, weight in tech.inflow_by_month])
    month_hours = (end - start).total_seconds().to_numpy() / 3600
    return window.mean(1000 * tech.inflow_twh * weights[month] / weights.sum() / month_hours)


def _months(local: pd.DatetimeIndex, tech: Lake) -> tuple[np.ndarray, pd.DatetimeIndex, pd.DatetimeIndex]:
    """The month of each time, from 0, with its start and its end."""
    day, year = local.tz_localize(None).normalize(), local.tz_localize(None).to_period("Y")
    is_leap = (np.asarray(local.is_leap_year) | tech.leap_year_months)[:, None]
    first_days = _FIRST_DAYS + is_leap * (np.arange(13) > 1)
    first_days[:, 12] = 365 + np.asarray(local.is_leap_year)
    month = (first_days < np.asarray(day.day_of_year)[:, None]).sum(axis=1) - 1
    start, end = (
        (year.to_timestamp() + pd.to_timedelta(first_days[np.arange(len(day)), edge], unit="D")).tz_localize(
            local.tz, ambiguous=True, nonexistent="shift_forward"
        )
        for edge in (month, month + 1)
    )
    return month, start, end


def _spans(window: Window, tech: Lake) -> np.ndarray:
    """The number of the week or month that each step starts in."""
    if tech.balance == "week":
        return window.spans("week")
    month, _, _ = _months(window.starts.tz_convert(window.series.timezone), tech)
    return window.runs_of(month)
