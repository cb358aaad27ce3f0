"""An interior answer only nears its bounds. Put it on them, as far as the certificate allows."""

from dataclasses import replace

import numpy as np

from diflexo.solve.certificate import Certificate, certify, typical
from diflexo.solve.program import Answer, Program

_REACHES = (3e-7, 1e-7, 1e-8, 0)
"""How near a bound, against a typical quantity, a value must be. The first that passes is used."""


def snap_to_bounds(program: Program, answer: Answer) -> tuple[Answer, Certificate]:
    quantity = typical(program.row_lower, program.row_upper, program.lower, program.upper)
    # A value that its reduced cost presses hard against a bound is taken from further away.
    pressure = (program.cost - program.matrix.T @ answer.duals) / typical(program.cost)
    down, up = (quantity * np.clip(1000 * sign * pressure, 1, 100) for sign in (1, -1))
    for reach in _REACHES:
        x = np.where(answer.x >= program.upper - reach * up, program.upper, answer.x)
        x = np.where(x <= program.lower + reach * down, program.lower, x)
        cleaned = replace(answer, x=_settled(program, x))
        certificate = certify(program, cleaned)
        if certificate.passed:
            return cleaned, certificate
    return answer, certify(program, answer)


def _settled(program: Program, x: np.ndarray) -> np.ndarray:
    """Solve each equation with one variable off its bounds, so that a kept fleet is exactly what existed."""
    loose = np.flatnonzero((x > program.lower) & (x < program.upper))
    terms = program.matrix[:, loose].tocoo()
    lone = (np.bincount(terms.row, minlength=terms.shape[0]) == 1) & (program.row_lower == program.row_upper)
    chosen = lone[terms.row] & (abs(terms.data) == 1)
    rows, columns = terms.row[chosen], loose[terms.col[chosen]]
    rest = x.copy()
    rest[loose] = 0
    exact = (program.row_lower - program.matrix @ rest)[rows] / terms.data[chosen]
    settled = x.copy()
    settled[columns] = np.clip(exact, program.lower[columns], program.upper[columns])
    return settled
