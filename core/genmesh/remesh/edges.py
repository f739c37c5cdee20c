"""Edges as single integers, and the split of simplices at some of them."""

from itertools import combinations

import numpy as np

from genmesh.base.arrays import BoolArray, IntArray, positions

PAIRS = {k: np.array(list(combinations(range(k), 2)), np.int64).reshape(-1, 2) for k in range(1, 5)}
"""The edges of a simplex with so many corners."""


def edge_key(first: IntArray, second: IntArray) -> IntArray:
    return (np.minimum(first, second) << 32) | np.maximum(first, second)


def edge_ends(keys: IntArray) -> tuple[IntArray, IntArray]:
    return keys >> 32, keys & 0xFFFFFFFF


def edge_keys(simplices: IntArray) -> IntArray:
    """The keys of the edges of each simplex, shape (n, edges)."""
    first, second = PAIRS[simplices.shape[1]].T
    return edge_key(simplices[:, first], simplices[:, second])


def corner_count(mask: BoolArray, rows: IntArray) -> IntArray:
    """How many corners of each row are in a mask. Adding columns beats summing short rows."""
    held = mask.view(np.uint8).take(rows)
    return np.asarray(sum(held.T[1:], held[:, 0]))


def split_simplices(
    rows: IntArray, keys: IntArray, ranks: IntArray, first: int, sides: IntArray | None = None
) -> tuple[IntArray, IntArray, IntArray]:
    """Split simplices at the edges with ascending `keys`, whose new vertices count from `first`.

    Each simplex takes its edge of highest rank first, so all that share a facet split it alike.
    Gives the children, wound as their parents and with one of them in each parent's place; their
    parents; and the label in `sides` of the facet opposite each corner, or -1 inside a parent.
    """
    pairs, parents = PAIRS[rows.shape[1]], np.arange(len(rows))
    rows, labels = rows.copy(), rows[:0] if sides is None else sides.copy()
    is_end = np.zeros(first + len(keys), bool)
    is_end[np.concatenate(edge_ends(keys))] = True
    ranks, active = np.append(ranks, -1), parents
    while len(active := active[corner_count(is_end, rows[active]) > 1]):
        found = positions(keys, edge_keys(rows[active]))
        local = ranks[found].argmax(axis=1)
        edge = found[np.arange(len(active)), local]
        active, (a, b), edge = active[edge >= 0], pairs[local[edge >= 0]].T, edge[edge >= 0]
        others = len(rows) + np.arange(len(active))
        rows, parents = np.vstack([rows, rows[active]]), np.r_[parents, parents[active]]
        rows[active, b] = rows[others, a] = first + edge
        if sides is not None:
            labels = np.vstack([labels, labels[active]])
            labels[active, a] = labels[others, b] = -1
        active = np.r_[active, others]
    return rows, parents, labels
