# cython: infer_types=True
"""Russian doll search (Ostergard, 2001): solve ever more of the vertices, one more at a time.

The only bound is the optimum of an earlier doll. That is nearly free, and beats clique covers on
very regular graphs, such as those of codes.
"""

import cython
import numpy as np
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import (
    ONE,
    IntList,
    WideList,
    WordList,
    i64,
    i128,
    ix,
    lowest_bit,
)
from cython.cimports.mwis.engine.graphs.piece import Ref, Subgraph, around, copied, order_of
from cython.cimports.mwis.engine.search.bitsets import fill_matrix

from mwis.engine.base.arrays import Vertices


@cython.final
@cython.cclass
class Dolls:
    """The vertices from place i on have the optimum `optima[i]`, for every i from `left` on."""

    meter: Meter
    left = cython.declare(ix, visibility="readonly")
    words: ix
    rows: WordList
    vertex: IntList
    weight: WideList
    optima: WideList
    value: i128
    members: IntList
    #: For each level of the search: the vertex taken, the weight so far, and the candidates.
    taken: IntList
    totals: WideList
    sets: WordList

    def __init__(self, subgraph: Subgraph, meter: Meter) -> None:
        self.meter = meter
        with cython.nogil:
            self._load(cython.address(subgraph.piece))

    @property
    def best(self) -> Vertices:
        """The best set so far."""
        return copied(self.members.data(), self.members.size(), np.int32)

    def run(self, budget: i64) -> None:
        """Search until no vertex is `left`, or for `budget` work."""
        stop: i64 = self.meter.work + budget
        with cython.nogil:
            while self.left and self.meter.work < stop:
                if self.taken.empty():
                    self._begin(self.left - 1)
                self._search(stop)
                if self.taken.empty():
                    self.left -= 1
                    self.optima[self.left] = self.value

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _load(self, piece: Ref) -> cython.int:
        """Place the lightest vertex last and, of equals, the one with the lightest rivals left."""
        n: ix = order_of(piece)
        self.left, self.words = n, (n + 63) // 64
        place, rivals = IntList(), WideList()
        place.assign(n, -1)
        rivals.resize(n)
        self.vertex.resize(n)
        self.weight.resize(n)
        self.optima.resize(n + 1)
        for v in range(n):
            for u in around(piece, v):
                rivals[v] += piece.weight[u]
        for at in range(n - 1, -1, -1):
            pick: ix = -1
            for v in range(n):
                if place[v] >= 0 or (pick >= 0 and piece.weight[v] > piece.weight[pick]):
                    continue
                if pick < 0 or piece.weight[v] < piece.weight[pick] or rivals[v] <= rivals[pick]:
                    pick = v
            place[pick], self.vertex[at], self.weight[at] = at, pick, piece.weight[pick]
            for u in around(piece, pick):
                rivals[u] -= piece.weight[pick]
            self.meter.spend(n)
        return fill_matrix(piece, place.data(), cython.address(self.rows))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _begin(self, first: ix) -> cython.int:
        """Take a new vertex, with the later ones as candidates."""
        if self.weight[first] <= 0:
            return 0
        self.sets.assign(self.words, 0)
        for v in range(first + 1, cython.cast(ix, self.weight.size())):
            if self.weight[v] > 0:
                self.sets[v >> 6] |= ONE << (v & 63)
        for w in range(self.words):
            self.sets[w] &= ~self.rows[first * self.words + w]
        self.meter.spend(self.weight.size() // 2)
        return self._take(first, self.weight[first])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _search(self, stop: i64) -> cython.int:
        words: ix = self.words
        ceiling: i128 = self.optima[self.left] + self.weight[self.left - 1]
        while not self.taken.empty() and self.meter.work < stop:
            here = self.sets.data() + (self.taken.size() - 1) * words
            w: ix = self.taken.back() >> 6
            while w < words - 1 and not here[w]:
                w += 1
            v: ix = self.weight.size()
            if here[w]:
                v = 64 * w + lowest_bit(here[w])
            if self.totals.back() + self.optima[v] <= self.value or self.value >= ceiling:
                self.taken.pop_back()
                self.totals.pop_back()
                continue
            here[w] &= here[w] - 1
            for later in range(w, words):
                here[words + later] = here[later] & ~self.rows[v * words + later]
            self._take(v, self.totals.back() + self.weight[v])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _take(self, v: ix, total: i128) -> cython.int:
        self.taken.push_back(v)
        self.totals.push_back(total)
        if self.sets.size() < (self.taken.size() + 1) * self.words:
            self.sets.resize((self.taken.size() + 1) * self.words)
        if total > self.value:
            self.value = total
            self.members.clear()
            for u in self.taken:
                self.members.push_back(self.vertex[u])
        return self.meter.spend(7 + self.words // 3)
