"""The point that the iteration starts from. It is centred, and meets few of the rows.

An interior method nears a variable's answer in long steps from above, and in short ones from far below.
So each variable starts at no less than the size that it is likely to have.
"""

import numpy as np

from diflexo.solve.banded.newton import Iterate, Point
from diflexo.solve.banded.standard_form import StandardForm
from diflexo.solve.banded.system import BandedSystem

START_MU, START_Z, START_YEARLY_Z = 27.0, 9.0, 1.3
"""In the form's units: an hourly variable starts at a seventh of demand, and a capacity at all of it."""
WEIGHT_FACTOR = 2.0
"""A yearly variable stands against many hourly ones. Its barrier weighs this x the root of their number."""
STOCK_FACTOR = 50.0
"""A store's level sums its flows, so it starts this many times as high as they do. So does its capacity."""
FARTHEST_MIDDLE = 10.0
"""An hourly variable starts midway between its bounds, but a loose bound raises it at most this much."""


def starting_point(form: StandardForm, system: BandedSystem, warm: Iterate | None = None) -> Point:
    weight = np.where(form.reach > 1, WEIGHT_FACTOR * np.sqrt(form.reach), 1)
    return Point(system, form.cost, form.rhs, weight, warm or _cold_start(form, weight))


def _cold_start(form: StandardForm, weight: np.ndarray) -> Iterate:
    is_yearly = form.reach > 1
    z = np.where(is_yearly, START_YEARLY_Z, START_Z)
    stocks = _stocks(form)
    z[stocks] /= STOCK_FACTOR
    holds_stock = np.zeros(len(form.rhs))
    holds_stock[form.matrix[:, stocks].indices] = 1
    dense = np.flatnonzero(form.dense_columns)
    z[dense[abs(form.matrix[:, dense]).T @ holds_stock > 0]] /= STOCK_FACTOR
    x = START_MU / (np.maximum(form.cost, 0) / weight + z)
    highest = x[form.bounded] * np.where(is_yearly[form.bounded], 1, FARTHEST_MIDDLE)
    x[form.bounded] = np.minimum(form.rhs[len(form.rhs) - len(form.bounded) :] / 2, highest)

    # A slack takes all the room that its row leaves.
    terms = form.matrix.indptr[form.slacks]
    room = (form.rhs - form.matrix @ x)[form.matrix.indices[terms]] / form.matrix.data[terms]
    x[form.slacks] += np.maximum(room, 0)
    return Iterate(x, np.zeros(len(form.rhs)), START_MU * weight / x)


def _stocks(form: StandardForm) -> np.ndarray:
    """The columns that cost nothing, and that one equation hands on to that of another step."""
    is_equation = np.ones(len(form.rhs), bool)
    is_equation[form.matrix.indices[form.matrix.indptr[form.slacks]]] = False
    terms = form.matrix[is_equation & (form.row_steps >= 0)]
    steps = form.row_steps[is_equation & (form.row_steps >= 0)]
    columns = np.flatnonzero((np.diff(terms.indptr) == 2) & (form.cost == 0))
    one, other = terms.indptr[columns], terms.indptr[columns] + 1
    is_later = steps[terms.indices[one]] != steps[terms.indices[other]]
    return columns[is_later & (terms.data[one] * terms.data[other] < 0)]
