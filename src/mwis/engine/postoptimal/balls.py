# cython: infer_types=True
"""The vertices that a change can reach."""

import cython
import numpy as np
from cython.cimports.libcpp.vector import vector
from cython.cimports.mwis.engine.base.native import (
    as_bytes,
    as_doubles,
    as_ints,
    as_longs,
    i32,
    i64,
    ix,
)

from mwis.engine.base.arrays import Array, Mask, Vertices
from mwis.engine.graphs.topology import Adjacency


def grow(
    origins: list[int],
    adjacency: Adjacency,
    selected: Mask,
    costs: Array,
    ceiling: cython.double,
    size: ix,
) -> tuple[Vertices, bool]:
    """Return, sorted, a ball of about `size` vertices around `origins`, and whether that is all.

    The ball holds only vertices whose float64 cost is at most `ceiling`. It spreads only between
    selected and unselected vertices, as the difference of two independent sets does.
    """
    i: i64
    x: i32
    head: ix = 0
    queue = vector[i32]()
    marks = np.zeros(len(selected), bool)
    seen, chosen, cost = as_bytes(marks), as_bytes(selected), as_doubles(costs)
    start, neighbour = as_longs(adjacency.starts), as_ints(adjacency.neighbours)
    for x in origins:
        if not seen[x] and cost[x] <= ceiling:
            seen[x] = True
            queue.push_back(x)
    with cython.nogil:
        while head < cython.cast(ix, queue.size()) < size:
            x = queue[head]
            head += 1
            for i in range(start[x], start[x + 1]):
                y: i32 = neighbour[i]
                if not seen[y] and chosen[y] != chosen[x] and cost[y] <= ceiling:
                    seen[y] = True
                    queue.push_back(y)
    return np.sort(np.array(queue, np.int32)), head == cython.cast(ix, queue.size())
