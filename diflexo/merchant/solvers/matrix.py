"""The storage block of one plant, compiled once and then given prices and sizes as plain arrays.

Quantities are per MW of discharge power, so that a plant of any size is equally well scaled.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np
from pyomo.core import ConcreteModel, Constraint, Objective, Var
from scipy import sparse

from diflexo.merchant.plant import Plant, activation, charge_power_mw, running_costs_eur_per_mwh
from diflexo.merchant.reserves import ReserveMarket
from diflexo.merchant.solvers.offers import Offers
from diflexo.model.blocks.storage import StoreLimits, operate
from diflexo.model.clock import Clock
from diflexo.model.window import Window
from diflexo.solve.compiler import compile_model
from diflexo.solve.program import Program

ZERO = 1e-9
"""A flow or level that counts as none."""
_LEAST_RESERVE_PRICE = 1e-5
"""In euros per MW and hour. Less is a solver's trace of zero, and would set the scale of the certificate."""


@dataclass(frozen=True)
class _Steps:
    """As much of a window as a clock needs."""

    step_hours: np.ndarray
    weight: float = 1

    @property
    def period_of_step(self) -> np.ndarray:
        return np.zeros(len(self.step_hours), int)

    stretch_of_step = period_of_step


class PlantMatrix:
    """The columns are charge, discharge and level in each step, the opening level if there is one, and then
    the offer of each reserve product in each of its blocks.

    The rows are the balances, the cap on discharge if there is one, the ramps that can bind, and then the
    power and the energy that offers need.
    """

    def __init__(
        self,
        plant: Plant,
        step_hours: np.ndarray,
        *,
        cyclic: bool,
        capped: bool,
        reserves: Mapping[str, ReserveMarket],
        may_overlap: bool,
    ) -> None:
        self.plant, self.step_hours, self.cyclic, self.capped = plant, step_hours, cyclic, capped
        self.steps = count = len(step_hours)
        self.charge, self.discharge, self.level = (slice(n * count, (n + 1) * count) for n in range(3))
        store = _fold_bounds(*_compile(plant, step_hours, cyclic, capped))
        rows, width = store.matrix.shape
        self.opening = width - 1
        """The column of the level before the first step. In a cycle, that is the last level."""
        self.cap_and_ramps = slice(count, rows)
        self.offers = Offers(plant, step_hours, width, reserves, may_overlap)
        self.program = self.offers.added_to(store, capped)
        self.coupled = rows > count + capped or bool(reserves)
        """Whether ramps or offers tie the steps together, and not only the level."""
        self.column_steps = np.concatenate([np.arange(width) % count, *self.offers.first_steps.values()])

    def priced(
        self,
        prices: np.ndarray,
        reserves: Mapping[str, ReserveMarket],
        duration_hours: float,
        opening: float | None,
        closing: float | None,
        cap_hours: float,
    ) -> Program:
        """The same matrix with other costs and bounds. Levels are shares; `closing` is a least one."""
        base, plant = self.program, self.plant
        cost, lower, upper = np.zeros_like(base.cost), base.lower.copy(), base.upper.copy()
        on_charge, on_discharge = running_costs_eur_per_mwh(plant)
        cost[self.charge] = self.step_hours * (on_charge + prices)
        cost[self.discharge] = self.step_hours * (on_discharge - prices)
        for product, market in reserves.items():
            columns, firsts = self.offers.columns[product], self.offers.first_steps[product]
            charged, discharged = activation(plant, product)
            paid = np.where(abs(market.prices) < _LEAST_RESERVE_PRICE, 0, market.prices)
            calls = charged * cost[self.charge] + discharged * cost[self.discharge]
            cost[columns] = np.add.reduceat(calls - self.step_hours * paid, firsts)
            upper[columns] *= np.logical_and.reduceat(market.is_open, firsts)
        if opening is not None:
            lower[self.opening] = upper[self.opening] = opening
        if closing is not None:
            lower[self.level.stop - 1] = max(closing, plant.min_level)
        row_upper = base.row_upper.copy()
        for bounds in (lower, upper):
            bounds[self.level.start : self.opening + 1] *= duration_hours
        row_upper[self.offers.energy_rows] *= duration_hours
        if self.capped:
            row_upper[self.steps] = cap_hours
        return Program(base.matrix, cost, 0.0, lower, upper, base.row_lower, row_upper)

    def capped_hours(self) -> np.ndarray:
        """What each column counts against the cap."""
        return self.program.matrix[[self.steps]].toarray()[0]

    def overlapping(self, x: np.ndarray) -> np.ndarray:
        return np.minimum(x[self.charge], x[self.discharge]) > ZERO

    def discharging(self, x: np.ndarray) -> np.ndarray:
        return x[self.discharge] > np.maximum(x[self.charge], ZERO)

    def mostly_discharging(self, x: np.ndarray) -> np.ndarray:
        """The steps whose two flows together lower the level."""
        return x[self.discharge] > np.maximum(self.plant.round_trip * x[self.charge], ZERO)

    def burning_pays(self, program: Program) -> np.ndarray:
        """The steps where buying more and selling more, at the same level, earns money."""
        return program.cost[self.charge] + self.plant.round_trip * program.cost[self.discharge] < 0


def _compile(plant: Plant, step_hours: np.ndarray, cyclic: bool, capped: bool) -> tuple[Program, list[slice]]:
    """A store of one hour, and its rows in the order that `PlantMatrix` states."""
    model = ConcreteModel()
    clock = Clock(model, cast(Window, _Steps(step_hours)))
    store = StoreLimits(
        charge_power=charge_power_mw(plant) / plant.power_mw,
        discharge_power=1,
        energy=1,
        charge_efficiency=plant.charge_efficiency,
        discharge_efficiency=plant.discharge_efficiency,
        min_level=plant.min_level,
        self_discharge_per_hour=plant.self_discharge_per_hour,
        charge_ramp_per_hour=plant.charge_ramp_per_hour,
        discharge_ramp_per_hour=plant.discharge_ramp_per_hour,
    )
    opening = None if cyclic else Var(bounds=(0, 1))
    operate(model, clock, store, opening=opening)
    if opening is not None:
        model.opening = opening
    if capped:
        model.cap = Constraint(expr=clock.yearly(model.discharge[clock.t]) <= 0)
    model.cost = Objective(expr=0)
    compiled = compile_model(model)
    rows = {constraint.name: rows for constraint, rows in compiled.constraints}
    order = ["balance", *(["cap"] if capped else []), *(name for name in rows if "ramp" in name)]
    return compiled.program, [rows[name] for name in order]


def _fold_bounds(program: Program, kept_rows: list[slice]) -> Program:
    """With sizes given, every other row holds one variable, and so is a bound. That leaves a fifth."""
    by_row = sparse.csr_array(program.matrix)
    kept = np.concatenate([np.arange(rows.start, rows.stop) for rows in kept_rows])
    folded = np.setdiff1d(np.arange(by_row.shape[0]), kept)
    singles = by_row[folded]
    assert (np.diff(singles.indptr) == 1).all()
    ends = np.sort(
        [program.row_lower[folded] / singles.data, program.row_upper[folded] / singles.data], axis=0
    )
    lower, upper = program.lower.copy(), program.upper.copy()
    np.maximum.at(lower, singles.indices, ends[0])
    np.minimum.at(upper, singles.indices, ends[1])
    matrix = sparse.csc_array(by_row[kept])
    return Program(matrix, program.cost, 0.0, lower, upper, program.row_lower[kept], program.row_upper[kept])
