# cython: infer_types=True
"""Maximal cliques of a piece, as the rows of a linear program."""

import cython
import numpy as np
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import ByteList, IntList, LongList, as_doubles, i64, ix
from cython.cimports.mwis.engine.graphs.piece import (
    Ref,
    Subgraph,
    around,
    copied,
    degree_of,
    order_of,
    part,
)

from mwis.engine.base.arrays import Array, Vertices


def find_cliques(
    subgraph: Subgraph, shares: Array, meter: Meter, cover: cython.bint
) -> tuple[Array, Vertices]:
    """Return (first, members) for cliques that are grown by taking the largest `shares` first.

    With `cover` they hold every edge. Otherwise there is at most one per vertex, and each has
    shares that add up to more than 1.
    """
    piece: Ref = cython.address(subgraph.piece)
    share = as_doubles(shares)
    first, members, candidates = IntList(1), IntList(), IntList()
    seen, fresh, covered = (
        LongList(len(subgraph)),
        LongList(len(subgraph)),
        ByteList(piece.ends.size()),
    )
    stamp: i64 = 0
    with cython.nogil:
        for v in range(order_of(piece)):
            for edge in range(piece.start[v], piece.start[v + 1]):
                best: ix = piece.ends[edge]
                if covered[edge] or not (cover or (0.01 < share[v] < 0.99 and share[best] > 0.01)):
                    continue
                stamp += 1
                turn: i64 = stamp
                candidates.clear()
                for end in range(piece.start[v], piece.start[v + 1]):
                    candidates.push_back(piece.ends[end])
                    fresh[piece.ends[end]] = turn * (cover and not covered[end])
                members.push_back(v)
                total: cython.double = share[v]
                while best >= 0:
                    members.push_back(best)
                    total += share[best]
                    stamp += 1
                    meter.spend(degree_of(piece, best) + 2 * candidates.size())
                    for u in around(piece, best):
                        seen[u] = stamp
                    kept: ix = 0
                    best = -1
                    for u in candidates:
                        if seen[u] == stamp:
                            candidates[kept] = u
                            kept += 1
                            if best < 0 or fresh[u] - fresh[best] + share[u] - share[best] > 0:
                                best = u
                    candidates.resize(kept)
                if not cover and total < 1.01:
                    members.resize(first.back())
                    continue
                stamp += 1
                clique = part(cython.address(members), first.back(), members.size())
                for u in clique:
                    seen[u] = stamp
                for u in clique:
                    for end in range(piece.start[u], piece.start[u + 1]):
                        covered[end] |= seen[piece.ends[end]] == stamp
                first.push_back(members.size())
                if not cover:
                    break
    return (
        copied(first.data(), first.size(), np.int32),
        copied(members.data(), members.size(), np.int32),
    )
