"""Choose the order in which hourly rows are eliminated, and group them into a tree of dense fronts."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from diflexo.solve.banded.compiled import kernel
from diflexo.solve.banded.order import nested_dissection
from diflexo.solve.program import NoOptimum

MAX_FACTOR_ENTRIES = 500_000_000
_STEPS_PER_LEAF = 16
_MAX_PARTS = 16
_WORK_PER_PART = 300_000
_WORK_PER_FRONT = 40


@dataclass(frozen=True)
class Tree:
    """Fronts are numbered children first. Parts come first and are independent; the top follows them.

    The last front is the border: dense rows, then dense columns.
    """

    order: np.ndarray
    """The row of the band that each pivot is."""
    pivot_starts: np.ndarray
    parent: np.ndarray
    size: np.ndarray
    """How many rows each front has, its pivots included."""
    part_starts: np.ndarray
    """The first front of each part, of the top, and the number of fronts."""


def plan(band: sparse.csc_array, border: sparse.csr_array, steps: np.ndarray) -> Tree:
    """`band` holds the sparse columns on the hourly rows. `border` links each border row to hourly ones."""
    order = nested_dissection(band, border, steps, 1 + int(steps.max(initial=0)) // _STEPS_PER_LEAF)
    rank = np.argsort(order).astype(np.int32)
    count = len(order)
    links = sparse.vstack([skeleton(band, rank), _renumbered(border, rank)], "csr")
    parent, below = np.full(count, count), np.zeros(count, np.int64)
    _eliminate(links.indptr, links.indices, parent, below, np.full(count, -1))
    if below.sum() > MAX_FACTOR_ENTRIES:
        raise NoOptimum("The matrix is too far from a band for the banded solver")

    pivots, home = np.ones(count, np.int64), np.arange(count + 1)
    _merge(parent, below, pivots, home)
    heads = np.flatnonzero(home[:-1] == np.arange(count))
    front = np.searchsorted(heads, home)
    parent, pivots, size = front[parent[heads]], pivots[heads], (pivots + below)[heads]

    sequence, part_starts = _split(parent, pivots * size + _WORK_PER_FRONT)
    number = np.r_[np.argsort(sequence), len(sequence)]
    return Tree(
        order[np.argsort(number[front[:-1]], kind="stable")],
        np.cumsum(np.r_[0, pivots[sequence], border.shape[0]]),
        np.r_[number[parent[sequence]], -1],
        np.r_[size[sequence], border.shape[0]],
        part_starts,
    )


def skeleton(band: sparse.csc_array, rank: np.ndarray) -> sparse.csr_array:
    """Link each row to the first row of each of its columns. That fills in just as band @ band.T does."""
    rows, terms = rank[band.indices], np.diff(band.indptr)
    first = np.repeat(np.minimum.reduceat(rows, band.indptr[:-1][terms > 0]), terms[terms > 0])
    later = rows > first
    return sparse.csr_array((np.ones(later.sum(), bool), (rows[later], first[later])), shape=2 * [len(rank)])


def _renumbered(links: sparse.csr_array, rank: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array((np.ones(links.nnz, bool), rank[links.indices], links.indptr), shape=links.shape)


def _split(parent: np.ndarray, work: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The fronts in sequence, as parts of equal work and then the top. Threads play no role in this."""
    count = len(parent)
    below, ends = np.r_[work, 0], np.zeros(count + 1, np.int64)
    _postorder(parent, below, ends, np.zeros(count + 1, np.int64))
    postorder = np.argsort(ends[:-1])
    parts = int(np.clip(below[-1] // _WORK_PER_PART, 1, _MAX_PARTS))
    top = np.r_[below[:-1] > below[-1] / (2 * parts), True]

    low = postorder[~top[postorder]]
    subtree_ends = np.r_[0, 1 + np.flatnonzero(top[parent[low]])]
    done = np.cumsum(np.r_[0, work[low]])[subtree_ends]
    cuts = subtree_ends[np.searchsorted(done, np.linspace(0, done[-1], parts + 1))]
    return np.r_[low, postorder[top[postorder]]], np.r_[np.unique(cuts), count + 1]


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
            if zeros <= below[child] * (0.5 + 0.01 * below[child]):
                pivots[host] += pivots[child]
                home[child] = host
    for child in range(count - 1, -1, -1):
        home[child] = home[home[child]]


@kernel
def _postorder(parent: np.ndarray, below: np.ndarray, ends: np.ndarray, filled: np.ndarray) -> None:
    """Sum the work of each subtree, and find where it ends when subtrees are laid end to end."""
    for front in range(len(parent)):
        below[parent[front]] += below[front]
    for front in range(len(parent) - 1, -1, -1):
        filled[front] = filled[parent[front]]
        filled[parent[front]] += below[front]
        ends[front] = filled[parent[front]]
