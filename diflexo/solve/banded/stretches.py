"""Cut time into stretches, and lay them over one another, so that one pattern stands for them all.

Each sparse column belongs to one stretch. A row whose columns are all in one stretch is an inner row of it.
Any other row is a joint, and has a copy in each stretch that it meets. The same row or column at the same
time of different stretches has the same slot, and a stretch that lacks a slot holds zeros there.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from diflexo.solve.banded.lanes import WIDTH
from diflexo.solve.banded.order import span
from diflexo.solve.banded.standard_form import StandardForm

_STEPS_PER_STRETCH = 274
"""An hourly year makes four groups of eight. Shorter stretches would feed more threads, but add joints."""
_STEPS_FOR_TWO_GROUPS = 600
"""Below this, a second thread gains less than its joints cost."""
_SHORTEST_PERIOD = 12
"""If time falls apart into shorter pieces, little links its steps, and it may be cut anywhere."""
_SPREADING_ROUNDS = 2
"""How many rows away a column that has no step looks for one."""
_WIDE, _TIMELESS, _DENSE = -1, -2, -3
"""Kinds of what has no step: it meets several, as a week's row does; or none; or a great many."""


class Entries(NamedTuple):
    stretch: np.ndarray
    row: np.ndarray
    column: np.ndarray
    value: np.ndarray


@dataclass(frozen=True)
class Stretches:
    """Slots of rows number the inner rows, then the joints, and then one for each dense column."""

    inner: int
    joints: np.ndarray
    """For each stretch and slot past the inner ones: a row, the height + a dense column's number, or -1."""
    row_stretch: np.ndarray
    row_slot: np.ndarray
    """It is -1 for a joint."""
    column_stretch: np.ndarray
    column_slot: np.ndarray
    """For the sparse columns."""
    slot_times: np.ndarray
    """When in a stretch each slot of a column is."""
    sparse_entries: Entries
    dense_entries: Entries
    """Transposed: the row is the dense column's slot, and the column is the row's."""


class _Calendar:
    def __init__(self, periods: np.ndarray) -> None:
        """`periods` holds the first step of each, and the number of steps. No stretch crosses two."""
        steps = int(periods[-1])
        pairs = max(round(steps / (2 * WIDTH * _STEPS_PER_STRETCH)), 1)
        wanted = WIDTH * (2 * pairs if steps >= _STEPS_FOR_TWO_GROUPS else 1)
        lengths = np.diff(periods)
        counts = np.clip(np.diff(np.round(periods * wanted / steps)), 1, lengths).astype(int)
        self._period = np.repeat(np.arange(len(counts)), counts)
        self._periods = periods
        number = np.arange(counts.sum()) - (np.cumsum(counts) - counts)[self._period]
        self._starts = periods[self._period] + number * lengths[self._period] // counts[self._period]
        self._lengths = np.diff(np.r_[self._starts, steps])
        self.count = len(self._starts)
        self.stretch_of = np.repeat(np.arange(self.count, dtype=np.int32), self._lengths)
        self.time_of = self.time(self.stretch_of, np.arange(steps)).astype(np.int32)

    def time(self, stretch: np.ndarray, step: np.ndarray) -> np.ndarray:
        """The step as a stretch sees it, the short way round its period. Stretches line up at both ends."""
        length, period = self._lengths[stretch], np.diff(self._periods)[self._period[stretch]]
        margin = (period - length) // 2
        time = (step - self._starts[stretch] + margin) % period - margin
        return time + (2 * time >= length) * (self._lengths.max() - length)

    def in_period(self, stretch: np.ndarray, step: np.ndarray) -> np.ndarray:
        period = self._period[stretch]
        return (self._periods[period] <= step) & (step < self._periods[period + 1])


def cut(form: StandardForm) -> Stretches:
    height = form.matrix.shape[0]
    thin, dense = form.matrix[:, ~form.dense_columns], form.matrix[:, form.dense_columns]
    own_steps = form.column_steps[~form.dense_columns]
    first, last = span(thin, own_steps)
    found = _borrow_steps(thin, own_steps, last, form.dense_rows)
    steps = np.maximum(found, 0)
    calendar = _Calendar(_periods(first, last, form.row_steps))

    column_stretch, times = calendar.stretch_of[steps], calendar.time_of[steps]
    column_kinds = np.where(own_steps >= 0, _kinds(own_steps), np.where(found >= 0, _WIDE, _TIMELESS))
    column_slot = _slots(column_stretch, column_kinds, times)
    slot_times = np.zeros(column_slot.max(initial=-1) + 1, np.int32)
    slot_times[column_slot] = times

    row_stretch, last_stretch = (np.maximum(end, 0) for end in span(thin, column_stretch))
    is_joint = (row_stretch < last_stretch) | form.dense_rows
    kinds = np.where(form.row_steps >= 0, _kinds(form.row_steps), np.where(last >= 0, _WIDE, _TIMELESS))
    kinds[form.dense_rows] = _DENSE
    row_steps = np.where(form.row_steps >= 0, form.row_steps, np.maximum(last, 0))
    kinds[~is_joint & (kinds >= 0) & (calendar.stretch_of[row_steps] != row_stretch)] = _WIDE
    row_slot = np.full(height, -1, np.int32)
    row_slot[~is_joint] = _slots(
        row_stretch[~is_joint], kinds[~is_joint], calendar.time_of[row_steps[~is_joint]]
    )
    inner = int(row_slot.max()) + 1

    # A joint's entries in dense columns go with its first copy.
    lengths = np.diff(thin.indptr)
    stretch = np.r_[np.repeat(column_stretch, lengths), row_stretch[dense.indices]]
    rows = np.r_[thin.indices, dense.indices]
    slots = row_slot[rows]
    shared = np.flatnonzero(slots < 0)
    copies, copy_of = np.unique(stretch[shared].astype(np.int64) * height + rows[shared], return_inverse=True)
    host, row = np.divmod(copies, height)
    copy_kinds = np.where(calendar.in_period(host, row_steps[row]), kinds[row], np.minimum(kinds[row], _WIDE))
    copy_times = np.where(copy_kinds >= 0, calendar.time(host, row_steps[row]), row_steps[row])
    copy_slot = _slots(host, copy_kinds, copy_times)
    slots[shared] = inner + copy_slot[copy_of]

    width, numbers = copy_slot.max(initial=-1) + 1, np.arange(dense.shape[1], dtype=np.int32)
    joints = np.full((calendar.count, width + len(numbers)), -1)
    joints[host, copy_slot], joints[:, width:] = row, height + numbers
    dense_slots = np.repeat(numbers + np.int32(inner + width), np.diff(dense.indptr))
    return Stretches(
        inner,
        joints,
        row_stretch,
        row_slot,
        column_stretch,
        column_slot,
        slot_times,
        Entries(stretch[: thin.nnz], slots[: thin.nnz], np.repeat(column_slot, lengths), thin.data),
        Entries(stretch[thin.nnz :], dense_slots, slots[thin.nnz :], dense.data),
    )


def _borrow_steps(
    matrix: sparse.csc_array, steps: np.ndarray, row_steps: np.ndarray, dense_rows: np.ndarray
) -> np.ndarray:
    """A column with no step of its own takes the last that its rows meet. It is -1 if they meet none."""
    steps, lacking = steps.copy(), np.flatnonzero(steps < 0)
    columns = matrix[:, lacking]
    rows = columns.T.tocsc()
    for _ in range(_SPREADING_ROUNDS):
        borrowed = span(rows, np.where(dense_rows, -1, row_steps))[1]
        steps[lacking] = np.where(steps[lacking] >= 0, steps[lacking], borrowed)
        row_steps = np.maximum(row_steps, span(columns, steps[lacking])[1])
    return steps


def _periods(first: np.ndarray, last: np.ndarray, row_steps: np.ndarray) -> np.ndarray:
    """Each period wraps on itself, so one starts wherever no row links a step to the one before."""
    steps = max(last.max(), row_steps.max(), 0) + 1
    linked = np.zeros(steps, bool)
    linked[last[last - first == 1]] = True
    starts = np.flatnonzero(~linked)
    return np.r_[starts if len(starts) * _SHORTEST_PERIOD <= steps else 0, steps]


def _kinds(steps: np.ndarray) -> np.ndarray:
    """Number the runs of rising steps. Each is one variable, or one constraint, of the model."""
    timed, kinds = steps >= 0, np.zeros(len(steps), np.int32)
    kinds[timed] = np.cumsum(np.diff(steps[timed], prepend=np.int32(-1)) <= 0, dtype=np.int32)
    return kinds


def _slots(stretch: np.ndarray, kinds: np.ndarray, times: np.ndarray) -> np.ndarray:
    """One slot for each kind and time. What has no step is matched by its rank, in order of time."""
    lacking = np.flatnonzero(kinds < 0)
    lacking = lacking[np.lexsort((times[lacking], stretch[lacking], kinds[lacking]))]
    group = kinds[lacking].astype(np.int64) * (stretch.max(initial=0) + 1) + stretch[lacking]
    ranks = np.arange(len(lacking)) - np.searchsorted(group, group)

    earliest, room = int(times.min(initial=0)), -_DENSE * (ranks.max(initial=0) + 1)
    keys = kinds * np.int64(times.max(initial=0) - earliest + 1) + times + (room - earliest)
    keys[lacking] = -_DENSE * ranks + kinds[lacking] - _DENSE
    used = np.zeros(keys.max(initial=0) + 1, bool)
    used[keys] = True
    return (np.cumsum(used, dtype=np.int32) - 1)[keys]
