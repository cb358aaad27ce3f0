"""Choose the order in which a stretch's inner rows are eliminated, and group them into a tree of fronts."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import sparse

from diflexo.solve.banded.compiled import kernel
from diflexo.solve.banded.order import MAX_LEAF_ROWS, nested_dissection

_STEPS_PER_LEAF = 12
"""Where the search starts. One zone does best with about 8, eight zones with 24, long windows with more."""
_PRODUCTS_PER_ENTRY = 100
"""In an iteration, fetching an entry of the factor for every substitution takes as long as these products."""
_UPDATES_PER_ENTRY = 20
"""And as long as passing on this many entries of an update."""


@dataclass(frozen=True)
class Tree:
    """Fronts are numbered children first. The last one holds the joints, and is not eliminated here."""

    order: np.ndarray
    """The row that each pivot is."""
    pivot_starts: np.ndarray
    parent: np.ndarray
    size: np.ndarray
    """How many rows each front has, its pivots included."""


def plan(pattern: sparse.csc_array, count: int, times: np.ndarray) -> Tree:
    """For pattern @ pattern.T, whose first `count` rows are eliminated. `times` are those of the columns."""
    order, parent, below = _cheapest_order(pattern, count, times)
    pivots, home = np.ones(count, np.int64), np.arange(count + 1)
    _merge(parent, below, pivots, home)
    heads = np.flatnonzero(home[:-1] == np.arange(count))
    front = np.searchsorted(heads, home)
    parent, pivots, size = front[parent[heads]], pivots[heads], (pivots + below)[heads]

    subtree, ends, filled = np.zeros((3, len(heads) + 1), np.int64)
    _postorder(parent, subtree + 1, ends, filled)
    sequence, number = np.argsort(ends[:-1]), np.r_[ends[:-1] - 1, len(heads)]
    joints = pattern.shape[0] - count
    return Tree(
        np.r_[order[np.argsort(number[front[:-1]], kind="stable")], count : pattern.shape[0]],
        np.cumsum(np.r_[0, pivots[sequence], joints]),
        np.r_[number[parent[sequence]], -1],
        np.r_[size[sequence], joints],
    )


def _cheapest_order(pattern: sparse.csc_array, count: int, times: np.ndarray) -> tuple[np.ndarray, ...]:
    """Double the leaves, or halve them, while that saves work. Gives the order, parents and column counts."""
    by_time = np.argsort(times, kind="stable")
    pattern, times, steps = pattern[:, by_time], times[by_time], int(times.max(initial=0)) + 1

    @cache
    def attempt(leaves: int) -> tuple[np.ndarray, ...]:
        order = nested_dissection(pattern, count, times, leaves)
        rank = np.arange(pattern.shape[0], dtype=np.int32)
        rank[order] = np.arange(count)
        links = skeleton(pattern, rank)
        parent, below = np.full(count, count), np.zeros(count, np.int64)
        _eliminate(links.indptr, links.indices, parent, below, np.full(count, -1))
        return order, parent, below

    def work(leaves: int) -> int:
        below = attempt(leaves)[2]
        return int(below @ (below // 2 + _PRODUCTS_PER_ENTRY))

    fewest = 1 + 2 * count // MAX_LEAF_ROWS
    leaves = max(1 << (steps // _STEPS_PER_LEAF).bit_length(), fewest)
    while leaves // 2 >= fewest and work(leaves // 2) < work(leaves):
        leaves //= 2
    while leaves < steps and work(2 * leaves) < work(leaves):
        leaves *= 2
    return attempt(leaves)


def skeleton(pattern: sparse.csc_array, rank: np.ndarray) -> sparse.csr_array:
    """Link each row to the first row of each of its columns. That fills in as pattern @ pattern.T does."""
    rows, terms = rank[pattern.indices], np.diff(pattern.indptr)
    first = np.repeat(np.minimum.reduceat(rows, pattern.indptr[:-1][terms > 0]), terms[terms > 0])
    later = rows > first
    return sparse.csr_array((np.ones(later.sum(), bool), (rows[later], first[later])), shape=2 * [len(rank)])


@kernel
def _eliminate(
    starts: np.ndarray, links: np.ndarray, parent: np.ndarray, below: np.ndarray, seen: np.ndarray
) -> None:
    """The elimination tree, and the entries below each pivot. A row fills every path from a link up to it."""
    count = len(parent)
    for row in range(len(starts) - 1):
        for pivot in links[starts[row] : starts[row + 1]]:
            while pivot < min(row, count) and seen[pivot] != row:
                seen[pivot] = row
                below[pivot] += 1
                parent[pivot] = min(parent[pivot], row)
                pivot = parent[pivot]


@kernel
def _merge(parent: np.ndarray, below: np.ndarray, pivots: np.ndarray, home: np.ndarray) -> None:
    """Join a front to its parent where the zeros that this stores cost less than passing on its update.

    `home` becomes the last pivot of each pivot's front.
    """
    count = len(parent)
    for child in range(count):
        host = parent[child]
        if host < count:
            zeros = pivots[child] * (pivots[host] + below[host] - below[child])
            if 2 * _UPDATES_PER_ENTRY * zeros <= (below[child] + 3) ** 2:
                pivots[host] += pivots[child]
                home[child] = host
    for child in range(count - 1, -1, -1):
        home[child] = home[home[child]]


@kernel
def _postorder(parent: np.ndarray, below: np.ndarray, ends: np.ndarray, filled: np.ndarray) -> None:
    """Count the fronts of each subtree, and find where it ends when subtrees are laid end to end."""
    for front in range(len(parent)):
        below[parent[front]] += below[front]
    for front in range(len(parent) - 1, -1, -1):
        filled[front] = filled[parent[front]]
        filled[parent[front]] += below[front]
        ends[front] = filled[parent[front]]
