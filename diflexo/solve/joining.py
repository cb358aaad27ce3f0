"""Set several programmes side by side, and tie them with further columns and rows."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse

from diflexo.solve.program import Answer, Program

Terms = Mapping[int, float]
"""Coefficients, by the number of their column in the joint programme."""


class JointProgram:
    """Its cost is the weighted sum of theirs."""

    def __init__(self, programs: Sequence[Program], weights: Sequence[float]) -> None:
        self._programs, self._weights = programs, weights
        self._row_starts, self._column_starts = np.cumsum(
            [(0, 0), *(p.matrix.shape for p in programs)], axis=0
        ).T
        self._rows: list[tuple[Terms, float, float]] = []
        self._added_columns = 0
        self._costs: list[tuple[Terms, float]] = []
        self.offset = sum(weight * p.offset for p, weight in zip(programs, weights, strict=True))

    def terms(self, number: int, coefficients: np.ndarray) -> dict[int, float]:
        """From the coefficients of one programme's own columns."""
        columns = np.flatnonzero(coefficients)
        return dict(zip((self._column_starts[number] + columns).tolist(), coefficients[columns], strict=True))

    def add_column(self) -> int:
        """One that is zero or more."""
        self._added_columns += 1
        return int(self._column_starts[-1]) + self._added_columns - 1

    def add_row(self, terms: Terms, lower: float = -np.inf, upper: float = np.inf) -> int:
        self._rows.append((terms, lower, upper))
        return int(self._row_starts[-1]) + len(self._rows) - 1

    def add_cost(self, terms: Terms, weight: float) -> None:
        self._costs.append((terms, weight))

    def program(self) -> Program:
        programs, added = self._programs, np.zeros(self._added_columns)
        cost = np.concatenate([*(w * p.cost for p, w in zip(programs, self._weights, strict=True)), added])
        for terms, weight in self._costs:
            cost[list(terms)] += weight * np.array(list(terms.values()))
        apart = sparse.block_diag([p.matrix for p in programs], format="csc")
        apart.resize(apart.shape[0], len(cost))
        ties = sparse.csr_array(
            (
                np.array([value for terms, *_ in self._rows for value in terms.values()], float),
                np.array([column for terms, *_ in self._rows for column in terms], np.int32),
                np.cumsum([0, *(len(terms) for terms, *_ in self._rows)], dtype=np.int32),
            ),
            shape=(len(self._rows), len(cost)),
        )
        matrix = sparse.csc_array(sparse.vstack([apart, ties], format="csc"))
        matrix.eliminate_zeros()
        return Program(
            matrix,
            cost,
            self.offset,
            np.concatenate([*(p.lower for p in programs), added]),
            np.concatenate([*(p.upper for p in programs), added + np.inf]),
            np.concatenate([*(p.row_lower for p in programs), [lower for _, lower, _ in self._rows]]),
            np.concatenate([*(p.row_upper for p in programs), [upper for *_, upper in self._rows]]),
            self._steps("row_steps", len(self._rows)),
            self._steps("column_steps", self._added_columns),
        )

    def answer_of(self, number: int, answer: Answer) -> Answer:
        """One programme's columns, and its duals as they would be with a weight of 1."""
        rows, columns = (
            slice(*starts[number : number + 2]) for starts in (self._row_starts, self._column_starts)
        )
        return Answer(answer.x[columns], answer.duals[rows] / self._weights[number], answer.iterations)

    def _steps(self, name: str, added: int) -> np.ndarray:
        """The steps of each programme follow those of the one before."""
        steps, first = [], 0
        for program in self._programs:
            own = getattr(program, name)
            steps.append(np.where(own < 0, -1, own + first))
            first += 1 + int(np.max(program.row_steps))  # type: ignore[arg-type]
        return np.concatenate([*steps, np.full(added, -1)]).astype(np.int32)
