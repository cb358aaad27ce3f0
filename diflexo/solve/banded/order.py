"""The order in which rows are eliminated: nested dissection in time, and minimum degree within each leaf.

Each column belongs to one step. Time is halved again and again, down to leaves of a day or so. A row whose
columns lie on both sides of a cut is part of that cut's separator, and is eliminated after both halves.
"""

import numpy as np
from scipy import sparse

from diflexo.solve.banded.compiled import kernel
from diflexo.solve.banded.lanes import count_bits, lowest_bit
from diflexo.solve.program import NoOptimum

MAX_LEAF_ROWS = 40_000
"""A leaf's graph takes a bit for each pair of rows: 200 MB at this size."""
_DONE = np.inf


def span(matrix: sparse.csc_array, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest label among each row's columns, or -1. Negative labels do not count."""
    first, last = np.full((2, matrix.shape[0]), -1, np.int32)
    _span(*(np.asarray(array, np.int32) for array in (matrix.indptr, matrix.indices, labels)), first, last)
    return first, last


def nested_dissection(matrix: sparse.csc_array, count: int, times: np.ndarray, leaves: int) -> np.ndarray:
    """The first `count` rows in order; the others come after them all. Columns are sorted by `times`."""
    leaf_of = times.astype(np.int64) * leaves // (times.max(initial=0) + 1)
    first, last = (np.maximum(end[:count], 0) for end in span(matrix, leaf_of))
    # Leaves are numbered in binary, so the highest bit that differs names the highest cut between two.
    height = np.frexp(first ^ last)[1]
    rows = np.lexsort((last, height))
    row_starts = np.searchsorted(np.where(height == 0, last, leaves)[rows], np.arange(leaves + 1))
    column_starts = np.searchsorted(leaf_of, np.arange(leaves + 1))

    is_outer, place = np.ones(matrix.shape[0], bool), np.zeros(matrix.shape[0], np.int64)
    is_outer[:count] = height > 0
    for leaf in range(leaves):
        inner = rows[row_starts[leaf] : row_starts[leaf + 1]]
        starts = matrix.indptr[column_starts[leaf] : column_starts[leaf + 1] + 1]
        terms = matrix.indices[starts[0] : starts[-1]]
        nodes = np.concatenate([inner, np.unique(terms[is_outer[terms]])])
        place[nodes] = np.arange(len(nodes))
        inner[:] = inner[_minimum_degree(starts - starts[0], place[terms], len(inner), len(nodes))]
    return rows


def _minimum_degree(starts: np.ndarray, members: np.ndarray, count: int, nodes: int) -> np.ndarray:
    """Order the first `count` nodes of a graph that is given as cliques."""
    if nodes > MAX_LEAF_ROWS:
        raise NoOptimum("The matrix is too far from a band for the banded solver")
    graph, degree = np.zeros((nodes, -(-nodes // 64)), np.uint64), np.zeros(nodes, np.int64)
    _connect(starts.astype(np.int64), members.astype(np.int64), graph, degree)
    width = 1 << count.bit_length()
    order, winner = np.zeros(count, np.int64), np.r_[:width, :width]
    for level in reversed(range(count.bit_length())):
        winner[1 << level : 2 << level] = winner[2 << level : 4 << level : 2]
    _eliminate(graph, degree, order, np.full(width, _DONE), winner, np.zeros(graph.shape[1], np.int64))
    return order


@kernel
def _span(
    starts: np.ndarray, rows: np.ndarray, labels: np.ndarray, first: np.ndarray, last: np.ndarray
) -> None:
    for column, label in enumerate(labels):
        if label >= 0:
            for row in rows[starts[column] : starts[column + 1]]:
                first[row] = label if first[row] < 0 else min(first[row], label)
                last[row] = max(last[row], label)


@kernel
def _connect(starts: np.ndarray, members: np.ndarray, graph: np.ndarray, degree: np.ndarray) -> None:
    """Set a bit for each pair of neighbours. A node is its own neighbour."""
    for node in range(len(graph)):
        graph[node, node >> 6] = np.uint64(1) << np.uint64(node & 63)
    for clique in range(len(starts) - 1):
        for one in members[starts[clique] : starts[clique + 1]]:
            for other in members[starts[clique] : starts[clique + 1]]:
                bit = np.uint64(1) << np.uint64(other & 63)
                degree[one] += not graph[one, other >> 6] & bit
                graph[one, other >> 6] |= bit


@kernel
def _eliminate(
    graph: np.ndarray,
    degree: np.ndarray,
    order: np.ndarray,
    score: np.ndarray,
    winner: np.ndarray,
    words: np.ndarray,
) -> None:
    """Take the node with the fewest neighbours, and join those to each other."""
    for node in range(len(order)):
        _rescore(score, winner, node, degree[node])
    for turn in range(len(order)):
        pivot = order[turn] = winner[1]
        _rescore(score, winner, pivot, _DONE)
        own_bit, used = np.uint64(1) << np.uint64(pivot & 63), 0
        graph[pivot, pivot >> 6] ^= own_bit
        for word in range(graph.shape[1]):
            words[used] = word
            used += graph[pivot, word] != 0
        for word in words[:used]:
            bits = graph[pivot, word]
            while bits:
                node = 64 * word + lowest_bit(bits)
                bits &= bits - np.uint64(1)
                if node >= len(order):
                    break
                graph[node, pivot >> 6] ^= own_bit
                degree[node] -= 1
                for other in words[:used]:
                    degree[node] += count_bits(graph[pivot, other] & ~graph[node, other])
                    graph[node, other] |= graph[pivot, other]
                _rescore(score, winner, node, degree[node])


@kernel
def _rescore(score: np.ndarray, winner: np.ndarray, node: int, value: float) -> None:
    """Replay the node's matches in a tournament, whose winner has the least score."""
    score[node] = value
    match = (len(score) + node) >> 1
    while match:
        left, right = winner[2 * match], winner[2 * match + 1]
        winner[match] = left if score[left] <= score[right] else right
        match >>= 1
