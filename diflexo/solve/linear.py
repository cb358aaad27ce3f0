"""Read a Pyomo expression as arrays of columns and coefficients, for all its steps at once."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pyomo.core import Expression, Param, Var, value
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr.template_expr import GetItemExpression, IndexTemplate, TemplateSumExpression
from pyomo.repn import generate_standard_repn

from diflexo.solve.templates import StepSeries, StepVariable

Numbers = Any
"""One number, or an array with one for each step."""


@dataclass
class Linear:
    """constant + sum of coefficient * x[column]."""

    constant: Numbers = 0.0
    terms: list[tuple[Numbers, Numbers]] = field(default_factory=list)
    """Pairs of columns and coefficients. In an array, each entry belongs to one step."""
    pooled: list[tuple[np.ndarray, np.ndarray]] = field(default_factory=list)
    """Likewise, but each whole array is one sum."""

    def times(self, factor: Numbers) -> "Linear":
        if self.pooled and np.ndim(factor):
            raise ValueError("a yearly total cannot be part of an hourly term; give it a variable of its own")
        return Linear(
            self.constant * factor,
            [(columns, coefficients * factor) for columns, coefficients in self.terms],
            [(columns, coefficients * factor) for columns, coefficients in self.pooled],
        )

    def evaluate(self, x: np.ndarray) -> Numbers:
        total = self.constant + sum(float(coefficients @ x[columns]) for columns, coefficients in self.pooled)
        return sum((coefficients * x[columns] for columns, coefficients in self.terms), total)

    def flat(self) -> tuple[np.ndarray, np.ndarray]:
        """The columns and coefficients of an expression that has one value."""
        if np.ndim(self.constant) or any(np.ndim(part) for term in self.terms for part in term):
            raise ValueError("it uses clock.t, so it needs clock.every_step or clock.yearly")
        singles = np.array([c for c, _ in self.terms], int), np.array([a for _, a in self.terms], float)
        columns, coefficients = zip(singles, *self.pooled, strict=True)
        return np.concatenate(columns), np.concatenate(coefficients)


class Reader:
    """Numbers the variables, and reads expressions in them."""

    def __init__(self, variables: list[Var]) -> None:
        self._first: dict[int, int] = {}
        self._positions: dict[int, dict[Any, int]] = {}
        self._tables: dict[int, np.ndarray] = {}
        self.count = 0
        for variable in variables:
            self._first[id(variable)] = self.count
            self.count += len(variable)

    def columns(self, variable: Var) -> np.ndarray:
        return self._first[id(variable)] + np.arange(len(variable))

    def read(self, node: Any) -> Linear:
        if isinstance(node, int | float | np.number):
            return Linear(float(node))
        if isinstance(node, IndexTemplate):
            return Linear(np.arange(len(node._set)))
        if isinstance(node, GetItemExpression):
            return self._item(*node.args)
        if isinstance(node, TemplateSumExpression):
            return self._sum_over_steps(node)
        if node.is_variable_type():
            return Linear(terms=[(self._column(node), 1.0)])
        if not node.is_expression_type():
            return Linear(float(value(node)))
        if node.is_named_expression_type():
            return self.read(node.expr)
        return self._operation(node, [self.read(argument) for argument in node.args])

    def _operation(self, node: Any, parts: list[Linear]) -> Linear:
        constant = [not (part.terms or part.pooled) for part in parts]
        if isinstance(node, nodes.SumExpression | nodes.NPV_SumExpression):
            return add(parts)
        if isinstance(node, nodes.NegationExpression):
            return parts[0].times(-1.0)
        if isinstance(node, nodes.ProductExpression) and any(constant):
            factor, other = parts if constant[0] else parts[::-1]
            return other.times(factor.constant)
        if isinstance(node, nodes.DivisionExpression) and constant[1]:
            return parts[0].times(1 / parts[1].constant)
        if all(constant):
            apply = np.vectorize(lambda *values: node._apply_operation(values), otypes=[float])
            return Linear(apply(*(part.constant for part in parts))[()])
        raise ValueError("it is not linear")

    def _column(self, variable: Any) -> int:
        component = variable.parent_component()
        if id(component) not in self._first:
            raise ValueError(f"the variable {variable.name} is not part of the model")
        if isinstance(component, StepVariable):
            return self._first[id(component)] + variable.index()
        if id(component) not in self._positions:
            self._positions[id(component)] = {key: n for n, key in enumerate(component.keys())}
        return self._first[id(component)] + self._positions[id(component)][variable.index()]

    def _item(self, component: Any, *index: Any) -> Linear:
        """`component[index]`, where some part of the index differs from step to step."""
        parts = [self._index(part) for part in index]
        table = self._table(component) if len(parts) == 1 else None
        if table is not None and parts[0].min() >= 0 and parts[0].max() < len(table):
            found = table[parts[0]]
            return Linear(terms=[(found, 1.0)]) if component.ctype is Var else Linear(found)

        keys = list(zip(*(part.tolist() for part in np.broadcast_arrays(*parts)), strict=True))
        if missing := [key for key in keys if (key if len(key) > 1 else key[0]) not in component.index_set()]:
            raise ValueError(f"{component.name} has no index {missing[0]}; clock.shift(n) wraps around")
        if component.ctype is Param:
            return Linear(np.array([value(component[key]) for key in keys]))
        if component.ctype is Var:
            # Asking for a member of a sparse variable would make it, after the columns were numbered.
            if any((key if len(key) > 1 else key[0]) not in component for key in keys):
                raise ValueError(f"{component.name} is sparse; make it with clock.variable() or dense=True")
            return Linear(terms=[(np.array([self._column(component[key]) for key in keys]), 1.0)])
        if component.ctype is Expression:
            return self._stack([component[key].expr for key in keys])
        raise ValueError(f"{component.name} cannot be indexed by clock.t")

    def _index(self, part: Any) -> np.ndarray:
        if not hasattr(part, "is_expression_type"):
            return np.array(part, object)
        numbers = np.asarray(self.read(part).constant)
        if (numbers != numbers.round()).any():
            raise ValueError("an index is not a whole number")
        return numbers.astype(int)

    def _table(self, component: Any) -> np.ndarray | None:
        """The columns of a Var, or the values of a Param, if it is indexed 0, 1, 2 and so on."""
        if component.ctype is Var and id(component) not in self._first:
            raise ValueError(f"the variable {component.name} is not part of the model")
        if isinstance(component, StepSeries):
            return component.array
        if isinstance(component, StepVariable):
            return self.columns(component)
        if id(component) not in self._tables:
            if component.ctype not in (Var, Param) or list(component) != list(range(len(component))):
                return None
            if component.ctype is Var:
                self._tables[id(component)] = self.columns(component)
            else:
                self._tables[id(component)] = np.array(list(component.extract_values().values()), float)
        return self._tables[id(component)]

    def _stack(self, expressions: list[Any]) -> Linear:
        """One ordinary expression a step, padded with zero coefficients to a common length."""
        forms = [generate_standard_repn(expression, quadratic=False) for expression in expressions]
        if not all(form.is_linear() for form in forms):
            raise ValueError("it is not linear")
        shape = max(len(form.linear_vars) for form in forms), len(forms)
        columns, coefficients = np.zeros(shape, int), np.zeros(shape)
        for step, form in enumerate(forms):
            columns[: len(form.linear_vars), step] = [self._column(v) for v in form.linear_vars]
            coefficients[: len(form.linear_vars), step] = form.linear_coefs
        return Linear(
            np.array([form.constant for form in forms], float), list(zip(columns, coefficients, strict=True))
        )

    def _sum_over_steps(self, node: TemplateSumExpression) -> Linear:
        ((t,),) = node.template_iters()
        each, steps = self.read(node.template_args()[0]), len(t._set)
        total = Linear(float(np.broadcast_to(each.constant, steps).sum()))
        total.pooled = [(columns, coefficients * steps) for columns, coefficients in each.pooled]
        for columns, coefficients in each.terms:
            coefficients = np.broadcast_to(coefficients, steps)
            if np.ndim(columns):
                total.pooled.append((columns, coefficients))
            else:
                total.terms.append((columns, float(coefficients.sum())))
        return total


def add(parts: list[Linear]) -> Linear:
    return Linear(
        sum(part.constant for part in parts),
        [term for part in parts for term in part.terms],
        [term for part in parts for term in part.pooled],
    )
