"""Cut a programme into parts and a small master, and say what solving one part proves."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from diflexo.solve.certificate import bound_value
from diflexo.solve.program import Answer, Program

MAX_SHARED_COLUMNS = 2000
_MASTER = -1


class Inseparable(Exception):
    """The parts share too much for a decomposition."""


@dataclass(frozen=True)
class Part:
    own: Program
    """Its own rows and columns."""
    coupling: sparse.csc_array
    """The coefficients of the shared columns in its rows."""
    alone: Program
    """The master as it would be if every part were like this one, with this part's share of its cost."""
    rows: np.ndarray
    columns: np.ndarray


@dataclass(frozen=True)
class Split:
    """Rows and columns are numbered as in the whole programme, and those that the split added come last."""

    master: Program
    rows: np.ndarray
    columns: np.ndarray
    parts: list[Part]
    shape: tuple[int, int]
    quota_rows: np.ndarray
    """Which of the master's rows add up the quotas of the parts."""
    spans: np.ndarray
    """For a quota, the sum of the sizes of the coefficients that it stands for. For any other column, 1."""

    def join(self, master: Answer, parts: list[Answer], whole: Program) -> Answer:
        duals, x = (np.zeros(size) for size in self.shape)
        for piece, answer in zip((self, *self.parts), (master, *parts), strict=True):
            x[piece.columns], duals[piece.rows] = answer.x, answer.duals  # type: ignore[attr-defined]
        return Answer(x[: len(whole.cost)], duals[: len(whole.row_lower)], master.iterations)


@dataclass(frozen=True)
class Cut:
    """A part costs at least constant + slope @ y, whatever the shared columns y."""

    constant: float
    slope: np.ndarray
    cost: float
    """What it did cost, with the shared columns at `used`."""
    used: np.ndarray


@dataclass(frozen=True)
class Trial:
    """One solve of one part.

    The part may depart from the master's `point`, at a `penalty` a unit. So it always has an answer, and the
    slope of its cut is bounded. With no point, it chooses the shared columns itself, as if it were alone.
    """

    part: Part
    point: np.ndarray | None = None
    penalty: np.ndarray | None = None

    def program(self) -> Program:
        own, shared = self.part.own, self.part.alone
        if self.point is not None and self.penalty is not None:
            unit, zeros = sparse.eye_array(len(self.point)), np.zeros(len(self.point))
            shared = Program(
                sparse.hstack([unit, -unit, unit], format="csc"),
                np.r_[zeros, self.penalty, self.penalty],
                0.0,
                np.r_[shared.lower, zeros, zeros],
                np.r_[shared.upper, zeros + np.inf, zeros + np.inf],
                self.point,
                self.point,
            )
        rows, columns = shared.matrix.shape
        coupling = self.part.coupling.copy()
        coupling.resize(coupling.shape[0], columns)
        return Program(
            sparse.bmat([[own.matrix, coupling], [None, shared.matrix]], format="csc"),
            np.r_[own.cost, shared.cost],
            shared.offset,
            **{name: np.r_[getattr(own, name), getattr(shared, name)] for name in _LIMITS},
            row_steps=np.r_[own.row_steps, np.full(rows, -1)].astype(np.int32),
            column_steps=np.r_[own.column_steps, np.full(columns, -1)].astype(np.int32),
        )

    def own_answer(self, answer: Answer) -> Answer:
        return Answer(answer.x[: len(self.part.columns)], answer.duals[: len(self.part.rows)], 0)

    def cut(self, answer: Answer) -> Cut:
        """Weak duality: any duals of the part's own rows give a bound, however they were found."""
        own, found, count = self.part.own, self.own_answer(answer), self.part.coupling.shape[1]
        on_rows, _ = bound_value(found.duals, own.row_lower, own.row_upper)
        on_columns, _ = bound_value(own.cost - own.matrix.T @ found.duals, own.lower, own.upper)
        used = answer.x[len(found.x) :][:count]
        return Cut(on_rows + on_columns, -(self.part.coupling.T @ found.duals), own.objective(found.x), used)


_LIMITS = ("lower", "upper", "row_lower", "row_upper")


def split(program: Program, part_of_step: np.ndarray, shares: list[float]) -> Split:
    """A row or column with no step belongs to a part if it touches no other. `shares` add up to 1."""
    if program.row_steps is None or program.column_steps is None:
        raise Inseparable
    labels = np.append(part_of_step, _MASTER).astype(np.int16)  # So that the step -1 is the master's.
    row_part, column_part = labels[program.row_steps], labels[program.column_steps]
    first, last = _parts_touched(program.matrix.tocsr(), column_part, ignore_master=True)
    row_part = np.where(first == last, first, np.where(first < last, _MASTER, row_part))
    joining = np.flatnonzero(first < last)
    first, last = _parts_touched(program.matrix, row_part, ignore_master=False)
    column_part = np.where((column_part == _MASTER) & (first == last), first, column_part)
    if (column_part == _MASTER).sum() + len(joining) * len(shares) > MAX_SHARED_COLUMNS:
        raise Inseparable

    # Each part gets a quota of every row that joins them, such as a cap on the mean of their emissions.
    quota_part = np.tile(np.arange(len(shares)), len(joining))
    program = _with_quotas(program, joining, column_part, len(shares))
    row_part, column_part = np.r_[row_part, quota_part], np.r_[column_part, np.full(len(quota_part), _MASTER)]
    rows, columns = np.flatnonzero(row_part == _MASTER), np.flatnonzero(column_part == _MASTER)
    master, parts = replace(_within(program, rows, columns), offset=program.offset), []
    for number, share in enumerate(shares):
        scale = np.r_[np.ones(len(columns) - len(quota_part)), (quota_part == number) / share]
        matrix = sparse.csc_array(master.matrix @ sparse.diags_array(scale))
        alone = replace(master, matrix=matrix, cost=share * master.cost, offset=share * master.offset)
        own_rows, own_columns = np.flatnonzero(row_part == number), np.flatnonzero(column_part == number)
        own = _within(program, own_rows, own_columns, first_step=int(np.argmax(part_of_step == number)))
        parts.append(Part(own, program.matrix[:, columns][own_rows], alone, own_rows, own_columns))
    quotas = abs(program.matrix[len(row_part) - len(quota_part) :]).sum(axis=1)
    spans = np.r_[np.ones(len(columns) - len(quota_part)), quotas]
    return Split(master, rows, columns, parts, program.matrix.shape, np.isin(rows, joining), spans)


def _parts_touched(
    matrix: sparse.csr_array | sparse.csc_array, part: np.ndarray, ignore_master: bool
) -> tuple[np.ndarray, np.ndarray]:
    """For each compressed row or column, the first and the last part in it. With none, first > last."""
    touched, filled = part.astype(np.int16)[matrix.indices], np.flatnonzero(np.diff(matrix.indptr))
    none = np.iinfo(np.int16).max
    first, last = (np.full(len(matrix.indptr) - 1, fill, np.int16) for fill in (none, _MASTER))
    last[filled] = np.maximum.reduceat(touched, matrix.indptr[filled])
    if ignore_master:
        touched[touched == _MASTER] = none
    first[filled] = np.minimum.reduceat(touched, matrix.indptr[filled])
    return first, last


def _with_quotas(program: Program, joining: np.ndarray, column_part: np.ndarray, count: int) -> Program:
    """A part's terms in a joining row move to a new row, against a new column that takes their place."""
    terms, added = program.matrix[joining].tocoo(), len(joining) * count
    rows, columns = program.matrix.shape
    moves = column_part[terms.col] != _MASTER
    row, column, value = terms.row[moves], terms.col[moves], terms.data[moves]
    quotas, ones = np.arange(added), np.ones(added)
    change = sparse.csc_array(
        (
            np.r_[-value, value, ones, -ones],
            (
                np.r_[
                    joining[row],
                    rows + row * count + column_part[column],
                    joining.repeat(count),
                    rows + quotas,
                ],
                np.r_[column, column, columns + quotas, columns + quotas],
            ),
        ),
        shape=(rows + added, columns + added),
    )
    # The matrix is large, so it is widened with no copy, and keeps its narrow indices.
    old, kind = program.matrix, program.matrix.indices.dtype
    matrix = sparse.csc_array((old.data, old.indices, np.pad(old.indptr, (0, added), "edge")), change.shape)
    change.indices, change.indptr = change.indices.astype(kind), change.indptr.astype(kind)
    row_lower, row_upper = (
        np.r_[side, np.where(np.isinf(side[joining]), side[joining], 0).repeat(count)]
        for side in (program.row_lower, program.row_upper)
    )
    return Program(
        matrix + change,
        np.r_[program.cost, 0 * ones],
        program.offset,
        np.r_[program.lower, -np.inf * ones],
        np.r_[program.upper, np.inf * ones],
        row_lower,
        row_upper,
        row_steps=np.r_[program.row_steps, np.full(added, -1, np.int32)],
        column_steps=np.r_[program.column_steps, np.full(added, -1, np.int32)],
    )


def _within(program: Program, rows: np.ndarray, columns: np.ndarray, first_step: int = 0) -> Program:
    steps = np.asarray(program.row_steps)[rows], np.asarray(program.column_steps)[columns]
    return Program(
        program.matrix[:, columns][rows],
        program.cost[columns],
        0.0,
        program.lower[columns],
        program.upper[columns],
        program.row_lower[rows],
        program.row_upper[rows],
        *(np.maximum(each - first_step, -1) for each in steps),
    )
