"""Lay out the fronts in memory, and find where each number is added into them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from diflexo.solve.banded.compiled import kernel
from diflexo.solve.banded.tree import Tree

Index = np.uint32
"""Unsigned, so that kernels skip the check for negative indices."""


class Fronts(NamedTuple):
    """A front's first rows are its pivots. Once they are eliminated, the rest is its update to its parent."""

    size: np.ndarray
    pivots: np.ndarray
    row_starts: np.ndarray
    rows: np.ndarray
    places: np.ndarray
    """Beside `rows`: each row's place in the parent's front."""
    child_starts: np.ndarray
    children: np.ndarray
    stack_starts: np.ndarray


class Columns(NamedTuple):
    """A sparse matrix, column by column, with lanes for values."""

    starts: np.ndarray
    rows: np.ndarray
    values: np.ndarray


class Places(NamedTuple):
    """Where a matrix is added into the fronts."""

    front_starts: np.ndarray
    """The first column of each front."""
    places: np.ndarray
    """Beside `Columns.rows`: each row's place in its column's front."""


def starts_of(lengths: np.ndarray) -> np.ndarray:
    return np.cumsum(np.r_[0, lengths]).astype(Index)


def lay_out(tree: Tree, links: sparse.csr_array) -> tuple[Fronts, int]:
    """The fronts, and the room that their stacks need. `links` is the skeleton in the tree's order."""
    count, pivots = len(tree.size), np.diff(tree.pivot_starts)
    row_starts = starts_of(tree.size)
    rows, places = np.zeros(row_starts[-1], Index), np.zeros(row_starts[-1], Index)
    front_of = np.repeat(np.arange(count), pivots)
    filled, seen = row_starts[:-1].astype(np.int64), np.full(count, -1)
    _list_rows(links.indptr, links.indices, front_of, tree.parent, row_starts, filled, seen, rows, places)

    triangles, stack_starts = tree.size * (tree.size + 1) // 2, np.zeros(count, np.int64)
    room = _stack(tree.parent, triangles, stack_starts, *np.zeros((2, count), np.int64))
    fronts = Fronts(
        tree.size.astype(np.int64),
        pivots,
        row_starts,
        rows,
        places,
        starts_of(np.bincount(tree.parent[:-1], minlength=count)),
        np.argsort(tree.parent[:-1], kind="stable").astype(Index),
        stack_starts,
    )
    return fronts, room


def locate(fronts: Fronts, columns: sparse.csc_array, first_rows: np.ndarray) -> Places:
    """`columns` are sorted by the first of their rows, and go to the front in which that row is a pivot."""
    front_starts = np.searchsorted(first_rows, starts_of(fronts.pivots)).astype(Index)
    places = columns.indices.astype(Index)
    _rows_to_places(fronts, columns.indptr[front_starts], places, np.zeros(columns.shape[0], Index))
    return Places(front_starts, places)


@kernel
def _list_rows(
    starts: np.ndarray,
    links: np.ndarray,
    front_of: np.ndarray,
    parent: np.ndarray,
    row_starts: np.ndarray,
    filled: np.ndarray,
    seen: np.ndarray,
    rows: np.ndarray,
    places: np.ndarray,
) -> None:
    """A row is in its own front, and in each front on the paths from its links up to that one."""
    for row in range(len(front_of)):
        own = front_of[row]
        rows[filled[own]], seen[own] = row, row
        filled[own] += 1
        for link in links[starts[row] : starts[row + 1]]:
            front = front_of[link]
            while seen[front] != row:
                host = parent[front]
                rows[filled[front]], seen[front] = row, row
                places[filled[front]] = filled[host] - row_starts[host] - (seen[host] == row)
                filled[front] += 1
                front = host


@kernel
def _stack(
    parent: np.ndarray, sizes: np.ndarray, starts: np.ndarray, waiting: np.ndarray, odd: np.ndarray
) -> int:
    """There are two stacks. A front goes on the one that its children are not on, and frees theirs."""
    for front in range(len(parent) - 2, -1, -1):
        odd[front] = 1 - odd[parent[front]]
    room = 0
    for side in range(2):
        height = room
        for front in range(len(parent)):
            if odd[front] != side:
                height -= waiting[front]
                continue
            starts[front] = height
            height += sizes[front]
            room = max(room, height)
            waiting[parent[front]] += sizes[front]
    return room


@kernel
def _rows_to_places(fronts: Fronts, term_starts: np.ndarray, terms: np.ndarray, place_of: np.ndarray) -> None:
    for front in range(len(fronts.size)):
        for place, row in enumerate(fronts.rows[fronts.row_starts[front] : fronts.row_starts[front + 1]]):
            place_of[row] = place
        for term in range(term_starts[front], term_starts[front + 1]):
            terms[term] = place_of[terms[term]]
