"""An interior point, and the Newton directions that lead from it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from diflexo.solve.banded.compiled import inlined, kernel
from diflexo.solve.banded.fronts import Columns
from diflexo.solve.banded.lanes import larger, load, repeat, smaller, store
from diflexo.solve.banded.system import BandedSystem, add_column, column_product

_PRIMAL_REGULARISATION = 1e-10
"""It caps theta = x / z, which would otherwise drown the other terms of its rows in rounding."""
_DUAL_REGULARISATION = 1e-9
"""It gives a pivot to a row that repeats others, or whose columns are all at their bounds."""


class Iterate(NamedTuple):
    """A point's values, in the order of the standard form's columns and rows."""

    x: np.ndarray
    y: np.ndarray
    z: np.ndarray


@dataclass
class Direction:
    x: np.ndarray
    y: np.ndarray
    z: np.ndarray
    room: np.ndarray
    """The primal and the dual step at which an x, or a z, reaches zero."""

    def steps(self, share: float = 1) -> np.ndarray:
        """The primal and dual steps that go this share of the way to the boundary, and no further than 1."""
        return np.minimum(share * self.room, 1)


@dataclass(frozen=True)
class Measures:
    primal_residual: float
    """Its norm, relative to the right-hand side's; likewise the dual one to the cost's."""
    dual_residual: float
    worst_residual: float
    """The largest entry of either, in the form's own units."""
    cost: float
    bound: float
    products: float
    """x @ z, which is cost - bound once the residuals are zero."""
    ray_error: float
    """max(matrix.T @ y, 0) @ max(x, 1): how far y is from proving that no x is feasible."""


class Point:
    """x and z are positive. At the optimum, matrix @ x = rhs, matrix.T @ y + z = cost and x * z = 0.

    mu is the mean of x * z / weight, as last measured. An empty slot has x = 1 and z = 0, and never moves.
    Two directions are kept: the latest, and the one that it corrects.
    """

    def __init__(
        self, system: BandedSystem, cost: np.ndarray, rhs: np.ndarray, weight: np.ndarray, start: Iterate
    ) -> None:
        columns, rows = system.column_vector, system.row_vector
        self.x, self.y, self.z = columns(), rows(start.y), columns(start.z)
        self.x[:] = 1
        self.x[system.column_places] = start.x
        self._system, self._cost, self._rhs, self._weight = system, columns(cost), rows(rhs), columns(weight)
        self._theta, self._primal_residual = columns(), rows()
        self._total_weight = float(weight.sum())
        self.mu = float(start.x @ start.z) / self._total_weight
        self._yearly = system.column_places[weight > 1]
        self._sizes = 1 + float(np.linalg.norm(rhs)), 1 + float(np.linalg.norm(cost))
        self._directions = [Direction(columns(), rows(), columns(), np.zeros(2)) for _ in range(2)]

    def iterate(self) -> Iterate:
        columns, rows = self._system.column_places, self._system.row_places
        return Iterate(self.x[columns], self.y[rows], self.z[columns])

    def measure(self) -> Measures:
        system, residual = self._system, self._primal_residual
        residual[:] = self._rhs
        system.start_transposed(self.y)
        report = system.each(_measure, [self.x, self.z, self._cost], [self.y, residual])
        system.finish_product(residual)
        squares, cost, products, ray_error = report[:4].sum(axis=1)
        self.mu = products / self._total_weight
        primal, dual = np.sqrt([residual @ residual, squares]) / self._sizes
        worst = max(residual.max(), -residual.min(), report[4].max())
        return Measures(primal, dual, worst, cost, self._rhs @ self.y, products, ray_error)

    def predictor(self) -> Direction:
        """The affine-scaling direction. Factorise, and aim at no residual and x * z = 0. Measure first."""
        new = self._directions[0]
        new.y[:] = self._primal_residual
        self._system.each(
            _aim_at_zero, [self.x, self.z, self._cost, self._theta, new.x, new.z], [self.y, new.y]
        )
        self._system.factorise(self._theta, _DUAL_REGULARISATION)
        return self._project(new)

    def corrector(self, old: Direction, target: float, step: float) -> Direction:
        """Aim at x * z = target x weight instead, allowing for the curvature over a step of this length."""
        return self._corrected(old, _aim_at_target, target, step)

    def centrality_corrector(self, old: Direction, steps: np.ndarray, low: float, high: float) -> Direction:
        """Pull back the products that these steps would leave outside low to high times their weight."""
        return self._corrected(old, _aim_at_range, *steps, low, high)

    def mu_after(self, direction: Direction, steps: np.ndarray) -> float:
        products = self._system.each(_products, [self.x, self.z, direction.x, direction.z], [], *steps)
        return float(products[0].sum() / self._total_weight)

    def yearly_room(self, direction: Direction) -> np.ndarray:
        """As `Direction.room`, for the yearly variables alone."""
        at = self._yearly
        return 1 / np.max([-direction.x[at] / self.x[at], -direction.z[at] / self.z[at]], axis=1, initial=0.5)

    def advance(self, direction: Direction, steps: np.ndarray, floor: float) -> None:
        """No x or z falls below `floor` times itself."""
        self._system.each(_advance, [self.x, self.z, direction.x, direction.z], [], *steps, floor)
        direction.y *= steps[1]
        self.y += direction.y

    def _corrected(self, old: Direction, aim: Any, *numbers: float) -> Direction:
        """Add the Newton step for an aim. It also takes up the primal residual that `old` leaves."""
        new = self._directions[old is self._directions[0]]
        new.y[:] = self._primal_residual
        self._system.each(aim, [self.x, self.z, self._weight, old.x, old.z, new.x, new.z], [new.y], *numbers)
        self._project(new, old.x)
        new.y += old.y
        return new

    def _project(self, new: Direction, old_x: np.ndarray | None = None) -> Direction:
        """`new` meets its aim with dy = 0, and holds the residual left. Find the dy that leaves none."""
        self._system.solve(new.y, old_x)
        rates = self._system.each(_add_dual_step, [self.x, self.z, new.x, new.z], [new.y])
        new.room = 1 / rates[:2].max(axis=1)
        return new


V = np.ndarray


@inlined
def _theta(x: Any, z: Any) -> Any:
    return x / (z + _PRIMAL_REGULARISATION * x)


@kernel
def _measure(matrix: Columns, xs: V, zs: V, costs: V, y: V, residual: V, report: V) -> None:
    squares = total = products = ray_error = worst = repeat(0.0)
    for j in range(len(matrix.starts) - 1):
        x, z, cost, earned = load(xs, j), load(zs, j), load(costs, j), column_product(matrix, j, y)
        add_column(matrix, j, 0.0 - x, residual)
        error = cost - earned - z
        squares += error * error
        total += cost * x
        products += x * z
        ray_error += larger(earned, 0.0) * larger(x, 1.0)
        worst = larger(worst, larger(error, 0.0 - error))
    for place, lanes in enumerate((squares, total, products, ray_error, worst)):
        store(report, place, lanes)


@kernel
def _aim_at_zero(
    matrix: Columns, xs: V, zs: V, costs: V, thetas: V, dxs: V, dzs: V, y: V, residual: V, report: V
) -> None:
    for j in range(len(matrix.starts) - 1):
        x, z = load(xs, j), load(zs, j)
        theta = _theta(x, z)
        dx = theta * (column_product(matrix, j, y) - load(costs, j))
        store(thetas, j, theta)
        store(dxs, j, dx)
        store(dzs, j, 0.0 - z - z * dx / x)
        add_column(matrix, j, 0.0 - dx, residual)


@inlined
def _aim(
    matrix: Columns, j: int, x: Any, z: Any, dx: Any, dz: Any, change: Any, dxs: V, dzs: V, residual: V
) -> None:
    """Change the product that a direction aims at. Its dual residual stays as it was."""
    more = change / (z + _PRIMAL_REGULARISATION * x)
    store(dxs, j, dx + more)
    store(dzs, j, dz + _PRIMAL_REGULARISATION * more)
    add_column(matrix, j, 0.0 - dx - more, residual)


@kernel
def _aim_at_target(
    matrix: Columns, xs: V, zs: V, weights: V, old_dxs: V, old_dzs: V, dxs: V, dzs: V, residual: V, report: V,
    target: float, step: float,
) -> None:  # fmt: skip
    for j in range(len(matrix.starts) - 1):
        dx, dz = load(old_dxs, j), load(old_dzs, j)
        change = target * load(weights, j) - step * dx * dz
        _aim(matrix, j, load(xs, j), load(zs, j), dx, dz, change, dxs, dzs, residual)


@kernel
def _aim_at_range(
    matrix: Columns, xs: V, zs: V, weights: V, old_dxs: V, old_dzs: V, dxs: V, dzs: V, residual: V, report: V,
    primal_step: float, dual_step: float, low: float, high: float,
) -> None:  # fmt: skip
    for j in range(len(matrix.starts) - 1):
        x, z, dx, dz, weight = load(xs, j), load(zs, j), load(old_dxs, j), load(old_dzs, j), load(weights, j)
        product = (x + primal_step * dx) * (z + dual_step * dz)
        wanted = smaller(larger(product, low * weight), high * weight)
        # A very large product blocks no step, and pulling it all the way would swamp the rest.
        _aim(matrix, j, x, z, dx, dz, larger(wanted - product, -high * weight), dxs, dzs, residual)


@kernel
def _add_dual_step(matrix: Columns, xs: V, zs: V, dxs: V, dzs: V, dy: V, report: V) -> None:
    """Reports the fastest relative fall of an x, and of a z."""
    primal = dual = repeat(0.5)
    for j in range(len(matrix.starts) - 1):
        x, z = load(xs, j), load(zs, j)
        share = column_product(matrix, j, dy) / (z + _PRIMAL_REGULARISATION * x)
        dx, dz = load(dxs, j) + x * share, load(dzs, j) - z * share
        store(dxs, j, dx)
        store(dzs, j, dz)
        primal, dual = larger(primal, 0.0 - dx / x), larger(dual, 0.0 - dz / z)
    store(report, 0, primal)
    store(report, 1, dual)


@kernel
def _products(
    matrix: Columns, x: V, z: V, dx: V, dz: V, report: V, primal_step: float, dual_step: float
) -> None:
    total = repeat(0.0)
    for j in range(len(matrix.starts) - 1):
        total += (load(x, j) + primal_step * load(dx, j)) * (load(z, j) + dual_step * load(dz, j))
    store(report, 0, total)


@kernel
def _advance(
    matrix: Columns, x: V, z: V, dx: V, dz: V, report: V, primal_step: float, dual_step: float, floor: float
) -> None:
    for j in range(len(matrix.starts) - 1):
        store(x, j, larger(load(x, j) + primal_step * load(dx, j), floor * load(x, j)))
        store(z, j, larger(load(z, j) + dual_step * load(dz, j), floor * load(z, j)))
