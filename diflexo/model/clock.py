"""Time in the model: the steps, and the symbol `t` that stands for each of them.

A row written once with `t` is a Pyomo template. It is never expanded step by step unless someone asks
for one of its rows, and that is what makes a year quick to build.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyomo.core import Block, ConcreteModel, Constraint, RangeSet, Var
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr.template_expr import IndexTemplate, TemplateSumExpression

from diflexo.errors import InputError
from diflexo.model.window import Window
from diflexo.solve.templates import StepRows, StepSeries, StepVariable

Term = Any
"""A number, or a linear Pyomo expression."""


class Clock:
    def __init__(self, model: ConcreteModel, window: Window) -> None:
        self.window = window
        self.count = len(window.step_hours)
        # Stretches are consecutive, so these are the first step and the length of each step's own.
        period, stretch = window.period_of_step, window.stretch_of_step
        self._first, self._length = np.searchsorted(stretch, stretch), np.bincount(stretch)[stretch]
        self.shortest_period = int(self._length.min())
        """In steps."""
        model.steps = self.steps = RangeSet(0, self.count - 1)
        model.series = self._series = Block()
        self._shifts: dict[int, Term] = {}
        self._masks: dict[int, Term] = {}
        self._rows: list[StepRows] = []
        self.t = IndexTemplate(self.steps)
        self.hours = self.series(window.step_hours)
        """The length of step `t`."""
        # With several periods the weight stays inside each sum, so that a sum can be split by period.
        self._weight = self._parameter(window.weight) if period.any() else self.series(window.weight)

    def variable(self, upper: ArrayLike = np.inf) -> Var:
        """A variable that is zero or more in each step."""
        return StepVariable(self.steps, self._per_step(upper))

    def series(self, values: ArrayLike) -> Term:
        """The value in step `t` of numbers given for every step."""
        array = self._per_step(values)
        return array[0].item() if (array == array[0]).all() else self._parameter(array)

    def shift(self, steps: int) -> Term:
        """The step `t + steps`. Each year, or representative week, wraps around on itself."""
        if steps not in self._shifts:
            self._shifts[steps] = self.series(self.shifted(steps))
        return self._shifts[steps]

    def shifted(self, steps: int) -> np.ndarray:
        """The same for every step, as numbers."""
        return self._first + (np.arange(self.count) - self._first + steps) % self._length

    def every_step(self, relation: Term) -> Constraint:
        """The constraint that `relation`, written with `t`, holds in every step."""
        self._rows.append(StepRows(self.t, relation))
        return self._rows[-1]

    def refuse_loose_rows(self) -> None:
        """Rows that were never given a name on the model would be left out without a word."""
        for rows in self._rows:
            if not rows.is_constructed():
                raise InputError(
                    f"the rows '{rows.relation}' are not part of the model; "
                    "write model.NAME = clock.every_step(...)"
                )

    def yearly_sum(self, term: Term) -> Term:
        """A year's total of an amount that occurs once a step. Over several weather years, its mean."""
        weighted = self._weight * term
        if isinstance(weighted, int | float):
            return self.count * weighted
        return TemplateSumExpression((weighted,), [(self.t,)])

    def yearly(self, rate: Term) -> Term:
        """A year's total of a rate per hour: GW becomes GWh."""
        return self.yearly_sum(self.hours * rate)

    def in_period(self, total: Term, period: int) -> Term:
        """What a yearly total would be, were every year like one period."""
        if period not in self._masks:
            inside = self.window.period_of_step == period
            self._masks[period] = self.series(inside / self.window.periods[period].probability)
        return self.reweigh(total, self._masks[period])

    def reweigh(self, total: Term, factor: Term) -> Term:
        """A yearly total in which step `t` counts `factor` times. What is not a sum over steps stays."""
        if isinstance(total, TemplateSumExpression):
            return TemplateSumExpression((factor * total.template_args()[0],), [(self.t,)])
        if isinstance(total, nodes.SumExpression | nodes.NPV_SumExpression):
            return sum(self.reweigh(part, factor) for part in total.args)
        if isinstance(total, nodes.ProductExpression | nodes.DivisionExpression | nodes.NegationExpression):
            return total._apply_operation([self.reweigh(part, factor) for part in total.args])
        named = hasattr(total, "is_named_expression_type") and total.is_named_expression_type()
        return self.reweigh(total.expr, factor) if named else total

    def _parameter(self, array: np.ndarray) -> Term:
        parameter = StepSeries(self.steps, array.copy())
        self._series.add_component(f"s{len(self._series.component_map())}", parameter)
        return parameter[self.t]

    def _per_step(self, values: ArrayLike) -> np.ndarray:
        array = np.asarray(values)
        if array.shape not in ((), (1,), (self.count,)):
            raise InputError(
                f"{array.size:,} values were given for {self.count:,} steps; "
                "clock.window.mean(values) averages the rows of the series into steps"
            )
        if np.isnan(array).any():
            raise InputError(f"the value given for step {np.isnan(array).argmax()} is not a number")
        return np.broadcast_to(array, self.count)
