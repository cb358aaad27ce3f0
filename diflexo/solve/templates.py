"""Pyomo components with one member a step, each made only when someone asks for it.

They behave as their dense counterparts do. The compiler reads their arrays and templates instead, so
a year's two million members are never made.
"""

from typing import Any

import numpy as np
from pyomo.core import Any as AnyValue
from pyomo.core import Constraint, NonNegativeReals, RangeSet
from pyomo.core.base.constraint import IndexedConstraint
from pyomo.core.base.param import IndexedParam
from pyomo.core.base.var import IndexedVar
from pyomo.core.expr.template_expr import IndexTemplate, resolve_template


class StepVariable(IndexedVar):
    def __init__(self, steps: RangeSet, upper: np.ndarray) -> None:
        self.upper_bounds = upper
        super().__init__(
            steps, within=NonNegativeReals, dense=False, bounds=lambda _, step: (0, upper[step].item())
        )

    def __len__(self) -> int:
        return len(self.index_set())

    def __contains__(self, step: Any) -> bool:
        return step in self.index_set()

    def made(self) -> dict[int, Any]:
        """The members that were asked for, and so may have been changed."""
        return self._data


class StepSeries(IndexedParam):
    def __init__(self, steps: RangeSet, array: np.ndarray) -> None:
        self.array = array
        super().__init__(steps, within=AnyValue, default=lambda _, step: array[step].item())


class StepRows(IndexedConstraint):
    """One relation for every step. Touching any row turns it into an ordinary indexed constraint."""

    def __init__(self, t: IndexTemplate, relation: Any) -> None:
        self.relation, self.expanded, self._t = relation, False, t
        super().__init__(t._set)

    def __len__(self) -> int:
        return super().__len__() if self.expanded else len(self.index_set())

    def __contains__(self, step: Any) -> bool:
        return super().__contains__(step) if self.expanded else step in self.index_set()

    def __getitem__(self, step: Any) -> Any:
        self._expand()
        return super().__getitem__(step)

    def __setitem__(self, step: Any, relation: Any) -> Any:
        self._expand()
        return super().__setitem__(step, relation)

    def __delitem__(self, step: Any) -> None:
        self._expand()
        super().__delitem__(step)

    def clear(self) -> None:
        self.expanded = True
        super().clear()

    def _expand(self) -> None:
        if self.expanded:
            return
        self.expanded = True
        try:
            for step in self.index_set():
                self._t.set_value(step)
                row = resolve_template(self.relation)
                if isinstance(row, bool):  # The step is left with no variable.
                    row = Constraint.Feasible if row else Constraint.Infeasible
                self[step] = row
        finally:
            self._t.set_value()
