# cython: infer_types=True
"""Unit propagation on the cliques of a cover, which pays for further vertices at no cost.

Take a vertex, then the only vertex that is left of a clique, and so on. If some clique has none
left, no set holds the vertex and a member of each clique that took part. So the least of their
prices can be counted once less (Li and Quan, 2010; with weights, Jiang, Li and Manya, 2017).
"""

import cython
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import ONE, i32, i128, ix, lesser, lowest_bit, u64
from cython.cimports.mwis.engine.search.propagation import Bits


class Propagator:
    """Use: `begin`, `add` each clique, then `absorb` vertices. Sets are `words` words of bits."""

    def __init__(self, meter: Meter) -> None:
        self.meter = meter

    def begin(self, rows: Bits, candidates: Bits, words: ix) -> cython.int:
        """Start with no cliques, on the `candidates` of the matrix `rows`."""
        self.rows, self.candidates, self.words = rows, candidates, words
        self.prices.clear()
        self.priced.clear()
        self.alive.resize(words)
        self.needed.resize(words)
        return 0

    def add(self, members: cython.pointer(i32), size: ix, price: i128) -> cython.int:
        """Take a clique that pays a positive price to each of its members."""
        first: ix = self.prices.size() * self.words
        if cython.cast(ix, self.cliques.size()) < first + self.words:
            self.cliques.resize(first + self.words)
            self.removed.resize(first + 2 * self.words)
        clique: Bits = self.cliques.data() + first
        for w in range(self.words):
            clique[w] = 0
        for i in range(size):
            clique[members[i] >> 6] |= ONE << (members[i] & 63)
        self.priced.push_back(self.prices.size())
        self.prices.push_back(price)
        return 0

    def absorb(self, v: ix, weight: i128) -> cython.int:
        """Pay for v's `weight` out of conflicts, and leave the rest in `unpaid`."""
        self.unpaid = weight
        while self.unpaid and not self.priced.empty():
            empty: ix = self._conflict(v)
            if empty < 0:
                break
            self._refund(empty)
        return 0

    def _conflict(self, v: ix) -> ix:
        """Return a clique that taking v leaves empty, or -1.

        The clique `reasons[i]` forces a vertex, which rules out the i-th set in `removed`.
        """
        words: ix = self.words
        alive: Bits = self.alive.data()
        removed: Bits = self.removed.data()
        for w in range(words):
            alive[w] = self.candidates[w] & ~self.rows[v * words + w]
        self.reasons.clear()
        self.undecided = self.priced
        undecided = self.undecided.data()
        count: ix = self.undecided.size()
        forced: ix = -1
        while forced < cython.cast(ix, self.reasons.size()):
            self.meter.spend(4 + count * (2 + words // 4))
            forced = self.reasons.size()
            kept: ix = 0
            for i in range(count):
                clique: Bits = self.cliques.data() + undecided[i] * words
                left: ix = 0
                for w in range(words):
                    bits: u64 = clique[w] & alive[w]
                    if bits:
                        left += 1 + (bits & (bits - 1) != 0)
                        v = 64 * w + lowest_bit(bits)
                        if left > 1:
                            break
                if not left:
                    return undecided[i]
                if left > 1:
                    undecided[kept] = undecided[i]
                    kept += 1
                    continue
                changed: u64 = 0
                for w in range(words):
                    removed[w] = alive[w] & self.rows[v * words + w]
                    alive[w] ^= removed[w]
                    changed |= removed[w]
                if changed:
                    self.reasons.push_back(undecided[i])
                    removed += words
            count = kept
        return -1

    def _refund(self, empty: ix) -> cython.int:
        """Take one amount off `unpaid` and the prices of the cliques that led to a conflict."""
        most: i128 = self.unpaid
        words: ix = self.words
        needed: Bits = self.needed.data()
        for w in range(words):
            needed[w] = self.cliques[empty * words + w]
        self.blamed.assign(1, empty)
        for i in range(cython.cast(ix, self.reasons.size()) - 1, -1, -1):
            shared: u64 = 0
            for w in range(words):
                shared |= needed[w] & self.removed[i * words + w]
            if shared:
                self.blamed.push_back(self.reasons[i])
                for w in range(words):
                    needed[w] |= self.cliques[self.reasons[i] * words + w]
        for c in self.blamed:
            most = lesser(most, self.prices[c])
        for c in self.blamed:
            self.prices[c] -= most
        kept: ix = 0
        for c in self.priced:
            self.priced[kept] = c
            kept += self.prices[c] != 0
        self.meter.spend(4 + self.priced.size() // 2 + self.reasons.size())
        self.priced.resize(kept)
        self.unpaid -= most
        return 0
