# cython: infer_types=True
"""The heavy paths that lay out a forest's top tree, which do not depend on the weights.

The forest is cut into heavy paths. Each path is a binary search tree, balanced by the sizes of what
hangs from it, so that no node is more than 2 log2(n) steps below a root. A node stands for one
vertex and for the cluster of its path that its subtree covers. Nodes are numbered from 1, path
after path and level by level, so each follows those above it and the busy ones share the cache.
"""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.libcpp.vector import vector
from cython.cimports.mwis.engine.base.native import Ints, as_ints, i32, ix
from cython.cimports.mwis.engine.forests.clusters import LEFT, LINKS, NEAREST, RIGHT, UP

from mwis.engine.base.arrays import Vertices


class Decomposition(NamedTuple):
    """Each vertex's `NEAREST` nodes, parent and heavy child (or -1), and each node's links."""

    nodes: Vertices
    parents: Vertices
    heavy: Vertices
    links: Vertices


def decompose(parents: Vertices, order: Vertices | None) -> Decomposition:
    """Lay out the top tree of a whole forest, in linear time."""
    n = len(parents)
    if order is None:
        order = np.arange(n - 1, -1, -1, dtype=np.int32)
    nodes, children = np.empty((n, NEAREST), np.int32), np.full(n, -1, np.int32)
    links, sizes = np.full((n + 1, LINKS), 0, np.int32), np.ones(n, np.int32)
    lined_up = np.empty(n, np.int32)
    parent, sequence, size = as_ints(parents), as_ints(order), as_ints(sizes)
    node, heavy, link, line = as_ints(nodes), as_ints(children), as_ints(links), as_ints(lined_up)
    with cython.nogil:
        _line_up(parent, sequence, size, heavy, line)
        _balance(parent, size, line, node, link)
    return Decomposition(nodes, parents, children, links)


@cython.cfunc
@cython.nogil
def _line_up(parent: Ints, order: Ints, size: Ints, heavy: Ints, line: Ints) -> cython.int:
    """Find subtree sizes and heavy children; list the paths, each from its head, parents' first."""
    i: ix
    n: ix = parent.size()
    unused: ix = 0
    length, place = vector[i32](), vector[i32]()
    length.resize(n, 1)
    place.resize(n)
    for i in range(n):
        v: ix = order[i]
        p: ix = parent[v]
        if p >= 0:
            size[p] += size[v]
            if heavy[p] < 0 or size[v] > size[heavy[p]]:
                heavy[p] = v
                length[p] = length[v] + 1
    for i in range(n - 1, -1, -1):
        v = order[i]
        p = parent[v]
        if p >= 0 and heavy[p] == v:
            place[v] = place[p] + 1
        else:
            place[v] = unused
            unused += length[v]
        line[place[v]] = v
    return 0


@cython.cfunc
@cython.nogil
def _balance(parent: Ints, size: Ints, line: Ints, node: Ints, link: Ints) -> cython.int:
    """Split each cluster at the vertex that leaves at most half of its mass on either side."""
    i: ix
    done: ix = 0
    n: ix = line.size()
    mass = vector[i32]()  # of the path from each place down, with all that hangs from it
    firsts, lasts = vector[i32](), vector[i32]()  # each node's cluster, as places in the line
    mass.resize(n)
    firsts.resize(n + 1)
    lasts.resize(n + 1)
    for i in range(n):
        mass[i] = size[line[i]]
    while done < n:
        tail: ix = done
        while mass[tail] > 1:
            tail += 1
        made: ix = done + 1
        firsts[made], lasts[made] = done, tail
        if parent[line[done]] >= 0:
            link[LINKS * made + UP] = node[NEAREST * cython.cast(ix, parent[line[done]])]
        while done <= tail:
            done += 1
            first: ix = firsts[done]
            last: ix = lasts[done]
            ends: ix = mass[first]
            if last < tail:
                ends += mass[last + 1]
            split: ix = first
            high: ix = last
            while split < high:
                middle: ix = (split + high + 1) // 2
                if 2 * cython.cast(ix, mass[middle]) >= ends:
                    split = middle
                else:
                    high = middle - 1
            x: ix = done
            for i in range(NEAREST):
                node[NEAREST * cython.cast(ix, line[split]) + i] = x
                x = link[LINKS * x + UP]
            if first < split:
                made += 1
                firsts[made], lasts[made] = first, split - 1
                link[LINKS * done + LEFT], link[LINKS * made + UP] = made, done
            if split < last:
                made += 1
                firsts[made], lasts[made] = split + 1, last
                link[LINKS * done + RIGHT], link[LINKS * made + UP] = made, done
    return 0
