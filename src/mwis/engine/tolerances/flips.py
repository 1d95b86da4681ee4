# cython: infer_types=True
"""Tolerances from the prices of a nearly tight relaxation, one flipped vertex after another."""

import cython
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import (
    ByteList,
    Wides,
    as_ints,
    as_wides,
    i64,
    i128,
    ix,
    larger,
    lesser,
)
from cython.cimports.mwis.engine.graphs.piece import (
    CHOSEN,
    Subgraph,
    around,
    degree_of,
    order_of,
)
from cython.cimports.mwis.engine.relaxation.branching import PricedSearch

from mwis.engine.base.arrays import Integers, Vertices
from mwis.engine.base.methods import Methods
from mwis.engine.relaxation.program import Prices


@cython.final
@cython.cclass
class Flipper:
    """Takes a subgraph whose `chosen` set is an optimum. After an exception, make a new one."""

    meter = cython.declare(Meter, visibility="readonly")
    search = cython.declare(PricedSearch, visibility="readonly")
    holds: ByteList

    def __init__(self, subgraph: Subgraph, prices: Prices, meter: Meter, methods: Methods) -> None:
        self.meter, self.search = meter, PricedSearch(subgraph, prices, meter, methods)
        for v in range(order_of(cython.address(subgraph.piece))):
            self.holds.push_back(subgraph.piece.flags[v] & CHOSEN != 0)

    def raise_lows(self, lows: Integers) -> None:
        """Raise `lows` to what the root's reduced costs prove."""
        low = as_wides(lows)
        for v in range(cython.cast(ix, low.size())):
            if not self.holds[v]:
                most: i64 = self.search.program.total + min(self.search.program.reduced[v], 0)
                low[v] = larger(low[v], self.search.base - self.search.program.coarse(most))

    def settle(
        self, vertices: Vertices, lows: Integers, highs: Integers, cap: i128, quota: i64, most: i64
    ) -> int:
        """Raise each vertex's low to its high or to `cap`, in turn, until `quota` work is done.

        Return a vertex that `most` work was not enough for, or -1.
        """
        listed, low, high = as_ints(vertices), as_wides(lows), as_wides(highs)
        stop: i64 = self.meter.work + quota
        stuck: ix = -1
        with cython.nogil:
            self.search.program.low = low
            for v in listed:
                if low[v] >= lesser(high[v], cap):
                    continue
                done: cython.bint = self.search.run(v, -lesser(high[v], cap), most)
                if self.search.residual.found:
                    self._learn(-self.search.residual.gain, high)
                if not done:
                    stuck = v
                    break
                low[v] = lesser(high[v], cap)
                if self.meter.work > stop:
                    break
        return stuck

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _learn(self, loss: i128, high: Wides) -> cython.int:
        """The set found bounds each vertex that it changes, and each that is one insertion away."""
        piece = self.search.program.piece
        for v in self.search.residual.changed:
            self.holds[v] ^= 1
            high[v] = lesser(high[v], loss)
        for v in self.search.residual.changed:
            if self.holds[v]:
                continue
            for u in around(piece, v):
                further: i128 = loss - piece.weight[u]
                if self.holds[u] or piece.flags[u] & CHOSEN or further >= high[u]:
                    continue
                self.meter.spend(degree_of(piece, u) // 3)
                for x in around(piece, u):
                    if self.holds[x]:
                        further += piece.weight[x]
                high[u] = lesser(high[u], further)
        for v in self.search.residual.changed:
            self.holds[v] ^= 1
        return 0
