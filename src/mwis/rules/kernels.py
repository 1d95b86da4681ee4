# cython: infer_types=True
"""Count and list the pairs of overlapping boxes, and those within cliques.

Boxes are two timelines, across and up. They are numbered by their places across, where box p
meets p+1..`reach[p]`-1; `by_end` sorts them by that reach. Upward, box p is at place `slots[p]`
and reaches to `tops[p]`. A line sweeps across, and holds the boxes that it cuts.
"""

import cython
import numpy as np
from cython.cimports.libcpp.vector import vector
from cython.cimports.mwis.engine.base.native import Ints, as_ints, as_longs, i32, i64, ix

from mwis.engine.base.arrays import Array, Vertices


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _add(tree: Ints, at: ix, step: i32) -> cython.void:
    """Add to an entry of a Fenwick tree."""
    while at < cython.cast(ix, tree.size()):
        tree[at] += step
        at |= at + 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _below(tree: Ints, end: ix) -> i64:
    """Sum the entries of a Fenwick tree before `end`."""
    total: i64 = 0
    while end > 0:
        total += tree[end - 1]
        end &= end - 1
    return total


def count_overlaps(reach: Vertices, by_end: Vertices, slots: Vertices, tops: Vertices) -> int:
    """Return the number of overlapping pairs, in O(n log n) time."""
    p: ix
    gone: ix = 0
    total: i64 = 0
    n: ix = len(reach)
    trees = np.zeros(n + 1, np.int32), np.zeros(n + 1, np.int32)
    begun, ended = as_ints(trees[0]), as_ints(trees[1])
    ends, leaving, slot, top = as_ints(reach), as_ints(by_end), as_ints(slots), as_ints(tops)
    with cython.nogil:
        for p in range(n):
            while ends[leaving[gone]] <= p:
                _add(begun, slot[leaving[gone]], -1)
                _add(ended, top[leaving[gone]], -1)
                gone += 1
            total += _below(begun, top[p]) - _below(ended, slot[p] + 1)
            _add(begun, slot[p], 1)
            _add(ended, top[p], 1)
    return total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _set_leaf(tree: Ints, node: ix, value: i32) -> cython.void:
    """Change a leaf of a tree of maxima."""
    while node and tree[node] != value:
        tree[node] = value
        sibling: i32 = tree[node ^ 1]
        value = max(value, sibling)
        node >>= 1


def list_overlaps(
    reach: Vertices, by_end: Vertices, slots: Vertices, tops: Vertices, count: ix
) -> Vertices:
    """Return the `count` overlapping pairs as upward places, in O((n + count) log n) time."""
    p: ix
    gone: ix = 0
    filled: ix = 0
    n: ix = len(reach)
    leaves: ix = 1 << int(n).bit_length()
    pairs, maxima = np.empty((count, 2), np.int32), np.zeros(2 * leaves, np.int32)
    out, tree, stack = as_ints(pairs), as_ints(maxima), vector[ix]()
    ends, leaving, slot, top = as_ints(reach), as_ints(by_end), as_ints(slots), as_ints(tops)
    with cython.nogil:
        for p in range(n):
            while ends[leaving[gone]] <= p:
                _set_leaf(tree, leaves + slot[leaving[gone]], 0)
                gone += 1
            own: i32 = slot[p]
            node: ix = leaves + top[p]
            while node > 1:  # the left siblings on the way up hold the places below the top
                if node & 1 and tree[node - 1] > own:
                    stack.push_back(node - 1)
                node >>= 1
            while not stack.empty():
                node = stack.back()
                stack.pop_back()
                while node < leaves:
                    node *= 2
                    if tree[node] <= own:
                        node += 1
                    elif tree[node + 1] > own:
                        stack.push_back(node + 1)
                out[filled] = own
                out[filled + 1] = node - leaves
                filled += 2
            _set_leaf(tree, leaves + own, top[p])
    return pairs


def pairs_within(
    starts: Array, members: Vertices, firsts: Array, cliques: Vertices, pairs: Vertices, limit: i64
) -> int:
    """Count the distinct pairs that share a clique, stopping soon after `limit`.

    Clique c is the rising `members[starts[c]:starts[c + 1]]`, and vertex v lies in
    `cliques[firsts[v]:firsts[v + 1]]`. The pairs are written to `pairs` as far as it has room.
    """
    v: ix
    i: ix
    total: i64 = 0
    n: ix = len(firsts) - 1
    room: i64 = len(pairs)
    stamps = np.full(n, -1, np.int32)
    start, member, first = as_longs(starts), as_ints(members), as_longs(firsts)
    clique, stamp, out = as_ints(cliques), as_ints(stamps), as_ints(pairs)
    with cython.nogil:
        for v in range(n):
            for i in range(first[v], first[v + 1]):
                j: ix = start[clique[i] + 1] - 1
                while member[j] > v:
                    if stamp[member[j]] != v:
                        stamp[member[j]] = v
                        if total < room:
                            out[2 * total] = v
                            out[2 * total + 1] = member[j]
                        total += 1
                    j -= 1
            if total > limit:
                break
    return total
