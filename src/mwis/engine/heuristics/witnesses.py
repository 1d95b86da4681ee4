# cython: infer_types=True
"""Witnesses: for each vertex outside an optimum, a good set that holds it.

The vertex is forced in and held, and a short local search repairs its surroundings. The result
bounds the tolerance of every vertex that it changes or is one insertion away from. Where it ties
with the optimum, the search goes on from there, and so wanders over the optimal sets.
"""

import cython
import numpy as np
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import (
    ByteList,
    Wides,
    as_bytes,
    as_ints,
    as_wides,
    i64,
    i128,
    ix,
    lesser,
)
from cython.cimports.mwis.engine.graphs.piece import (
    CHOSEN,
    Subgraph,
    around,
    order_of,
    swap_loss,
)
from cython.cimports.mwis.engine.heuristics.local_search import LocalSearch

from mwis.engine.base.arrays import Integers, Mask

_FRUITFUL = cython.declare(ix, 50)  # a pass is repeated if one vertex in so many turns out tied
_WALK = cython.declare(ix, 30)  # draws per vertex with no new vertex, after which a walk ends


def probe(
    subgraph: Subgraph, start: Mask, highs: Integers, wanted: Mask | None, kicks: ix, meter: Meter
) -> None:
    """Lower `highs`, with `kicks` for each `wanted` vertex. `chosen` and `start` are optima."""
    piece = cython.address(subgraph.piece)
    held, high = as_bytes(start), as_wides(highs)
    listed = np.flatnonzero([] if wanted is None else wanted & ~subgraph.chosen).astype(np.int32)
    vertices = as_ints(listed)
    search: LocalSearch = LocalSearch(meter, meter.work)
    with cython.nogil:
        for v in range(order_of(piece)):
            if piece.flags[v] & CHOSEN:
                high[v] = lesser(high[v], piece.weight[v])
            else:
                high[v] = lesser(high[v], swap_loss(piece, v))
        search.begin(piece, held)
        search.forget()
        optimum: i64 = search.value
        ties: ix = order_of(piece)
        while _FRUITFUL * ties >= order_of(piece):
            _walk(search, high)
            ties = 0
            for v in vertices:
                if high[v] and search.is_open(v):
                    search.log.clear()
                    _repair(search, v, optimum, kicks)
                    _record(search, optimum - search.value, high)
                    ties += not high[v]
                    if search.value != optimum or search.cut:
                        search.undo(0)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _walk(search: LocalSearch, high: Wides) -> cython.int:
    """Swap one vertex for another of the same weight, at random, while that reaches new ones."""
    n: ix = high.size()
    left: ix = n * (search.cut == 0)
    visited = ByteList(n)
    while left:
        left -= 1
        v: ix = search.draw(n)
        if search.site[v].profit or search.site[v].count != 1:
            continue
        if not visited[v]:
            visited[v], left = True, _WALK * n
        search.log.clear()
        search.exchange(v)
        _record(search, 0, high)
        search.meter.spend(search.work)
        search.work = 0
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _repair(search: LocalSearch, v: ix, optimum: i64, kicks: ix) -> cython.int:
    search.insert(v)
    search.hold(v, True)
    search.descend()
    for _ in range(kicks):
        if search.value >= optimum:
            break
        u: ix = search.nearby()
        other: ix = search.nearby()
        if search.taken[u] or search.site[other].profit > search.site[u].profit:
            u = other
        if search.is_open(u):
            mark: ix = search.log.size()
            before: i64 = search.value
            search.kick(u, 0)
            if search.value < before:
                search.undo(mark)
    search.hold(v, False)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _record(search: LocalSearch, loss: i64, high: Wides) -> cython.int:
    """Weights that were cut are each short by under a unit, which the bounds allow for."""
    piece = search.piece
    error: i128 = (search.cut > 0) * order_of(piece)
    most: i128 = cython.cast(i128, 1) << (126 - search.cut)  # above every bound that is known
    for x in search.log:
        if search.taken[x] != (piece.flags[x] & CHOSEN != 0):
            high[x] = lesser(high[x], lesser(loss + error, most) << search.cut)
        if not search.taken[x]:
            for u in around(piece, x):
                if search.is_open(u) and not piece.flags[u] & CHOSEN:
                    further: i128 = loss - search.site[u].profit + error
                    high[u] = lesser(high[u], lesser(further, most) << search.cut)
    return 0
