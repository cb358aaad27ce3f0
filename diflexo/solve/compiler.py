"""Compile a Pyomo model to one sparse matrix."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Constraint, LogicalConstraint, Objective, SOSConstraint, Var, minimize
from pyomo.core.expr.relational_expr import EqualityExpression, InequalityExpression
from scipy import sparse

from diflexo.errors import InputError
from diflexo.solve.linear import Linear, Numbers, Reader, add
from diflexo.solve.program import Program
from diflexo.solve.templates import StepRows, StepVariable

MAX_NONZEROS = 100_000_000
# A matrix that is solved in parts is limited only by its 32-bit indices.
_MAX_NONZEROS_IN_PARTS = 2_000_000_000


@dataclass(frozen=True)
class Compiled:
    """A programme, with the way back from its rows and columns to the model."""

    program: Program
    reader: Reader
    variables: list[Var]
    constraints: list[tuple[Constraint, slice]]

    def rows(self, constraint: Constraint) -> slice:
        return next(rows for component, rows in self.constraints if component is constraint)

    def names(self) -> tuple[list[str], list[str]]:
        """A distinct name, with no spaces, for each column and for each row."""
        taken: Counter[str] = Counter()

        def numbered(component: Any, count: int) -> list[str]:
            stem = re.sub(r"[^A-Za-z0-9]+", "_", component.name.removeprefix("technology[")).strip("_")
            taken[stem] += 1
            stem += f".{taken[stem]}" if taken[stem] > 1 else ""
            return [f"{stem}({n})" for n in range(count)] if component.is_indexed() else [stem] * count

        columns = [name for variable in self.variables for name in numbered(variable, len(variable))]
        return columns, [
            name for part, rows in self.constraints for name in numbered(part, rows.stop - rows.start)
        ]

    def evaluate(self, expression: Any, x: np.ndarray) -> Numbers:
        return self.reader.read(expression).evaluate(x)

    def coefficients(self, expression: Any) -> tuple[np.ndarray, float]:
        """An expression that has one value, as a coefficient for each column and a constant."""
        linear = self.reader.read(expression)
        return np.bincount(*linear.flat(), minlength=self.reader.count).astype(float), float(linear.constant)


def compile_model(model: ConcreteModel, in_parts: bool = False) -> Compiled:
    for component in model.component_objects(active=True):
        # Disjunctions are named, since importing them would slow every run.
        if component.ctype in (SOSConstraint, LogicalConstraint) or component.ctype.__name__ == "Disjunction":
            raise InputError(f"model component {component.name}: it is not linear, as prices need it to be")
    variables = list(model.component_objects(Var))
    reader = Reader(variables)
    lower, upper = np.concatenate([_bounds(variable) for variable in variables]).T.copy()

    rows = _Rows(reader, _MAX_NONZEROS_IN_PARTS if in_parts else MAX_NONZEROS)
    constraints = []
    for constraint in model.component_objects(Constraint, active=True):
        first = rows.count
        with _blame(constraint):
            rows.add_constraint(constraint)
        constraints.append((constraint, slice(first, rows.count)))

    objectives = list(model.component_data_objects(Objective, active=True))
    if len(objectives) != 1 or objectives[0].sense != minimize:
        raise InputError("the model must have one objective, to be minimised; post costs to the ledger")
    with _blame(objectives[0]):
        objective = reader.read(objectives[0].expr)
        cost = np.bincount(*objective.flat(), minlength=reader.count).astype(float)
        if not np.isfinite(cost).all() or not np.isfinite(objective.constant):
            raise ValueError("a cost is not a finite number")

    limits = np.concatenate(rows.lower), np.concatenate(rows.upper)
    steps = np.concatenate(rows.steps), np.concatenate([_steps(variable) for variable in variables])
    program = Program(rows.matrix(), cost, float(objective.constant), lower, upper, *limits, *steps)
    return Compiled(program, reader, variables, constraints)


@contextmanager
def _blame(component: Any) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"model component {component.name}: {error}") from error


def _bounds(variable: Var) -> np.ndarray:
    bounds = np.zeros((len(variable), 2))
    if isinstance(variable, StepVariable):
        bounds[:, 1], members = variable.upper_bounds, variable.made()
    else:
        members = dict(enumerate(variable.values()))
    for position, member in members.items():
        if not member.is_continuous():
            raise InputError(
                f"model component {member.name}: it is not continuous, and prices need a linear model"
            )
        if member.fixed and member.value is None:
            raise InputError(f"model component {member.name}: it is fixed, but to no value")
        bounds[position] = np.array((member.value, member.value) if member.fixed else member.bounds, float)
    return np.where(np.isnan(bounds), [-np.inf, np.inf], bounds)


def _steps(variable: Var) -> np.ndarray:
    count = len(variable)
    return (
        np.arange(count, dtype=np.int32)
        if isinstance(variable, StepVariable)
        else np.full(count, -1, np.int32)
    )


class _Rows:
    def __init__(self, reader: Reader, max_nonzeros: int) -> None:
        self.reader, self._max_nonzeros = reader, max_nonzeros
        self.count = self.nonzeros = 0
        self.entries: list[list[np.ndarray]] = [[np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)]]
        self.lower: list[np.ndarray] = []
        self.upper: list[np.ndarray] = []
        self.steps: list[np.ndarray] = []

    def add_constraint(self, constraint: Constraint) -> None:
        if isinstance(constraint, StepRows) and not constraint.expanded:
            self._add(constraint.relation, steps=len(constraint))
        else:
            for row in constraint.values():
                if row.active:
                    self._add(row.expr, steps=None)

    def matrix(self) -> sparse.csc_array:
        rows, columns, values = (np.concatenate(part) for part in zip(*self.entries, strict=True))
        matrix = sparse.csc_array((values, (rows, columns)), shape=(self.count, self.reader.count))
        matrix.eliminate_zeros()
        return matrix

    def _add(self, relation: Any, steps: int | None) -> None:
        body, lower, upper = self._split(relation)
        count = steps or 1
        if steps and body.pooled:
            raise ValueError("a yearly total cannot be part of an hourly row; give it a variable of its own")
        rows = np.arange(self.count, self.count + count)
        for columns, values in body.terms if steps else [body.flat()]:
            if not np.isfinite(values).all():
                raise ValueError("a coefficient is not a finite number")
            entry = np.broadcast_arrays(rows, columns, values)
            self.nonzeros += entry[0].size
            if self.nonzeros > self._max_nonzeros:
                raise InputError(
                    f"time.hours, time.step: the model passes the limit of {self._max_nonzeros:,} "
                    "coefficients; shorten the window, lengthen the step, or use fewer technologies"
                )
            self.entries.append([entry[0].astype(np.int32), entry[1].astype(np.int32), entry[2]])
        if np.isnan(body.constant).any():
            raise ValueError("a constant is not a number")
        self.lower.append(np.broadcast_to(lower - body.constant, count))
        self.upper.append(np.broadcast_to(upper - body.constant, count))
        self.steps.append(np.arange(steps, dtype=np.int32) if steps else np.full(1, -1, np.int32))
        self.count += count

    def _split(self, relation: Any) -> tuple[Linear, Numbers, Numbers]:
        """The relation as lower <= body <= upper."""
        if not hasattr(relation, "args"):
            raise ValueError("it must be a relation, such as a <= b, that holds a variable")
        sides = [self.reader.read(side) for side in relation.args]
        if not isinstance(relation, EqualityExpression | InequalityExpression):
            if len(sides) != 3 or any(side.terms or side.pooled for side in sides[::2]):
                raise ValueError("it must be an equality, an inequality, or a range between two numbers")
            return sides[1], sides[0].constant, sides[2].constant
        left, right = sides
        equal = isinstance(relation, EqualityExpression)
        # Pyomo stores `total >= 0` as `0 <= total`. With the variables as the body, duals keep their sign.
        if not (left.terms or left.pooled) and not equal:
            return add([right, left.times(-1.0)]), 0.0, np.inf
        return add([left, right.times(-1.0)]), 0.0 if equal else -np.inf, 0.0
