# cython: infer_types=True
"""Improves the set of a large piece by solving small regions exactly, with the rest held fixed."""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import (
    HUGE,
    IntList,
    LongList,
    i64,
    ix,
    next_random,
    u64,
)
from cython.cimports.mwis.engine.graphs.piece import (
    CHOSEN,
    Piece,
    Ref,
    Subgraph,
    around,
    chosen_weight,
    degree_of,
    order_of,
    part,
    size_of,
)
from cython.cimports.mwis.engine.search.branch_reduce import BranchAndReduce

from mwis.engine.base.methods import Methods

_EASY = cython.declare(ix, 100)  # the work that a region may take, per vertex and end of edge


@cython.final
@cython.cclass
class Polisher:
    """Regions are balls around random vertices. They grow while they stay easy to solve."""

    meter: Meter
    search: BranchAndReduce
    state: u64
    size: ix
    stamp: i64
    seen: LongList
    ball: IntList
    free: IntList
    region: Piece

    def __init__(self, meter: Meter, methods: Methods) -> None:
        self.meter, self.search, self.size = meter, BranchAndReduce(meter, methods), 64

    def improve(self, subgraph: Subgraph, budget: i64) -> None:
        """Solve regions for `budget` work, and keep what is better in the subgraph's `chosen`."""
        piece: Ref = cython.address(subgraph.piece)
        region: Ref = cython.address(self.region)
        stop: i64 = self.meter.work + budget
        with cython.nogil:
            self.seen.resize(order_of(piece))
            while self.meter.work < stop:
                self._pick(piece)
                free = part(cython.address(self.free), 0, self.free.size())
                self.search.splitter.induce(piece, free, region)
                allowed: i64 = self.meter.work + _EASY * size_of(region)
                self.search.start(region, chosen_weight(region), HUGE)
                if not self.search.run(allowed - self.meter.work):
                    self.size -= self.size // 8
                    continue
                self.size = min(self.size + 1 + self.size // 32, order_of(piece))
                self.search.store(region)
                for i in range(order_of(region)):
                    piece.flags[free[i]] = region.flags[i]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _pick(self, piece: Ref) -> cython.int:
        """List in `free` the vertices of a ball that no chosen vertex outside it blocks."""
        self.stamp += 1
        self.ball.assign(1, next_random(cython.address(self.state)) % order_of(piece))
        self.seen[self.ball[0]] = self.stamp
        self.free.clear()
        head: ix = 0
        while head < cython.cast(ix, self.ball.size()):
            v: ix = self.ball[head]
            head += 1
            blocked: cython.bint = False
            self.meter.spend(16 + degree_of(piece, v))
            for u in around(piece, v):
                if self.seen[u] == self.stamp:
                    continue
                if cython.cast(ix, self.ball.size()) < self.size:
                    self.seen[u] = self.stamp
                    self.ball.push_back(u)
                else:
                    blocked |= piece.flags[u] & CHOSEN
            if not blocked:
                self.free.push_back(v)
        sort(self.free.begin(), self.free.end())
        return 0
