"""Our compiler reads templates whole. Pyomo's own reads every row, and must find the same programme."""

import numpy as np
import pytest
from pyomo.core import Constraint, Objective
from pyomo.core.expr.template_expr import resolve_template
from pyomo.repn import generate_standard_repn
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler
from pytest import approx

from diflexo.solve.compiler import compile_model
from diflexo.solve.templates import StepRows
from tests.model.test_coverage import EVERYTHING
from tests.model.worked import france


@pytest.fixture(
    params=[{"start": 6, "hours": 7, "step": 2}, {"start": 12, "hours": 1}], ids=["4 steps", "1 step"]
)
def problem(request):
    return france(**{**EVERYTHING, "time": request.param})


def test_the_programme_is_the_one_that_pyomo_compiles(problem):
    model, ours = problem.model, problem.compiled.program
    rows = [row for constraint, _ in problem.compiled.constraints for row in constraint.values()]
    for part in (*rows, *model.component_data_objects(Objective)):
        part.set_value(resolve_template(part.expr))  # Writes out the yearly sums.
    columns = [member for variable in problem.compiled.variables for member in variable.values()]
    theirs = LinearStandardFormCompiler().write(model, mixed_form=True, set_sense=None)

    place = {id(part): n for parts in (rows, columns) for n, part in enumerate(parts)}
    their_rows = [place[id(row.constraint)] for row in theirs.rows]
    their_columns = [place[id(column)] for column in theirs.columns]
    side = np.array([row.bound_type for row in theirs.rows])
    matrix = ours.matrix.toarray()
    assert set(np.flatnonzero(matrix.any(axis=1))) <= set(their_rows)
    assert set(np.flatnonzero(matrix.any(axis=0) | (ours.cost != 0))) <= set(their_columns)

    # Either may write a row as its negative.
    matrix = matrix[np.ix_(their_rows, their_columns)]
    flipped = (matrix * theirs.A.toarray()).sum(axis=1) < 0
    lower, upper = ours.row_lower[their_rows], ours.row_upper[their_rows]
    np.testing.assert_allclose(np.where(flipped[:, None], -matrix, matrix), theirs.A.toarray(), atol=1e-9)
    assert np.where(flipped, -upper, lower) == approx(np.where(side <= 0, theirs.rhs, -np.inf))
    assert np.where(flipped, -lower, upper) == approx(np.where(side >= 0, theirs.rhs, np.inf))
    assert ours.cost[their_columns] == approx(theirs.c.toarray()[0])
    assert ours.offset == approx(generate_standard_repn(model.cost.expr).constant)
    assert ours.lower == approx([-np.inf if column.lb is None else column.lb for column in columns])
    assert ours.upper == approx([np.inf if column.ub is None else column.ub for column in columns])


def test_touching_every_template_leaves_the_programme_as_it_was(problem):
    for component in problem.model.component_objects(Constraint):
        if isinstance(component, StepRows):
            assert component[0].active and component.expanded
    before, after = problem.compiled.program, compile_model(problem.model).program
    # A row with its variables on the right alone comes back as its negative.
    sign = np.where((after.matrix * before.matrix).sum(axis=1) < 0, -1, 1)
    assert abs(after.matrix * sign[:, None] - before.matrix).max() < 1e-12
    assert np.where(sign > 0, after.row_lower, -after.row_upper) == approx(before.row_lower)
    assert np.where(sign > 0, after.row_upper, -after.row_lower) == approx(before.row_upper)
