"""What is worked out once for a matrix: the order of its slots, its fronts, and its values in that order."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from diflexo.solve.banded.compiled import kernel
from diflexo.solve.banded.fronts import Columns, Fronts, Index, Places, lay_out, locate
from diflexo.solve.banded.lanes import WIDTH, zeros
from diflexo.solve.banded.order import span
from diflexo.solve.banded.stretches import Entries, Stretches
from diflexo.solve.banded.tree import plan, skeleton
from diflexo.solve.program import NoOptimum

MAX_FACTOR_ENTRIES = 1_000_000_000
"""8 GB, which is about what a laptop can spare."""


@dataclass(frozen=True)
class Analysis:
    """Sizes count lanes, and are for one group of stretches. Lists have an item for each group."""

    row_rank: np.ndarray
    column_rank: np.ndarray
    """Where each slot comes in the order. Columns follow the order of their first rows."""
    fronts: Fronts
    factor_size: int
    stack_size: int
    complement_size: int
    """Of the last front, which is the Schur complement on the joints."""
    thin: list[Columns]
    """The sparse columns."""
    thin_places: Places
    dense: list[Columns]
    """The dense columns, transposed."""
    dense_places: Places


def analyse(stretches: Stretches) -> Analysis:
    height, width = stretches.inner + stretches.joints.shape[1], len(stretches.slot_times)
    groups = -(-len(stretches.joints) // WIDTH)
    thin = _pattern(stretches.sparse_entries, height, width)
    dense = _pattern(stretches.dense_entries, height, height)
    pattern, times = _with_dense_entries(thin, stretches.slot_times, dense.tocoo())
    tree = plan(pattern, stretches.inner, times)

    pivots = np.diff(tree.pivot_starts)
    stored = pivots * (2 * tree.size - pivots + 1) // 2
    if stored.sum() * groups * WIDTH > MAX_FACTOR_ENTRIES:
        raise NoOptimum("The matrix is too far from a band for the banded solver")
    rank = np.argsort(tree.order).astype(np.int32)
    fronts, stack_size = lay_out(tree, skeleton(pattern, rank))

    # Each sparse column adds its outer product to the front of its first row.
    first_rows = span(thin.T.tocsc(), rank)[0]
    columns = np.argsort(first_rows, kind="stable")
    column_rank = np.argsort(columns).astype(np.int32)
    thin, dense = thin[tree.order][:, columns], dense[tree.order][:, tree.order]
    thin.sort_indices()
    dense.sort_indices()
    return Analysis(
        rank,
        column_rank,
        fronts,
        int(stored[:-1].sum()),
        stack_size,
        int(stored[-1]),
        _filled(thin, groups, stretches.sparse_entries, rank, column_rank),
        locate(fronts, thin, first_rows[columns]),
        _filled(dense, groups, stretches.dense_entries, rank, rank),
        locate(fronts, dense, np.arange(height)),
    )


def _pattern(entries: Entries, height: int, width: int) -> sparse.csc_array:
    """Where any stretch has an entry."""
    return sparse.csc_array((np.ones(len(entries.row), bool), (entries.row, entries.column)), (height, width))


def _with_dense_entries(
    thin: sparse.csc_array, times: np.ndarray, dense: sparse.coo_array
) -> tuple[sparse.csc_array, np.ndarray]:
    """An entry of a dense column links two slots, as a column of two entries would, at its row's time."""
    ends, starts = np.c_[dense.col, dense.row].ravel(), 2 * np.arange(dense.nnz + 1, dtype=np.int32)
    pairs = sparse.csc_array((np.ones(len(ends), bool), ends, starts), (thin.shape[0], dense.nnz))
    row_times = np.maximum(span(thin, times)[1], 0)
    return sparse.hstack([thin, pairs], "csc"), np.r_[times, row_times[dense.col]]


def _filled(
    pattern: sparse.csc_array, groups: int, entries: Entries, row_rank: np.ndarray, column_rank: np.ndarray
) -> list[Columns]:
    starts, rows = pattern.indptr.astype(Index), pattern.indices.astype(Index)
    values = zeros(groups, WIDTH * pattern.nnz)
    _place_entries(entries, row_rank, column_rank, starts, rows, values)
    return [Columns(starts, rows, group) for group in values]


@kernel
def _place_entries(
    entries: Entries,
    row_rank: np.ndarray,
    column_rank: np.ndarray,
    starts: np.ndarray,
    rows: np.ndarray,
    values: np.ndarray,
) -> None:
    for entry, stretch in enumerate(entries.stretch):
        term = np.int64(starts[column_rank[entries.column[entry]]])
        while rows[term] != row_rank[entries.row[entry]]:
            term += 1
        values[stretch // WIDTH, WIDTH * term + stretch % WIDTH] += entries.value[entry]
