# cython: infer_types=True
"""The bitset search in pieces that can be dealt out, stopped and sent elsewhere.

A cube is a node of the search: the vertices that may still be taken, and those that have been.
"""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import (
    ONE,
    IntList,
    WideList,
    WordList,
    as_longs,
    as_wides,
    i64,
    i128,
    ix,
    lowest_bit,
    u64,
)
from cython.cimports.mwis.engine.graphs.piece import Subgraph, copied
from cython.cimports.mwis.engine.search.bitsets import BitSearch

from mwis.engine.base.arrays import WIDE, Array, Integers, Vertices


class Cubes(NamedTuple):
    """Row i of `bits` has a cube's two sets, and `bounds[i]` is the most that it can reach."""

    bits: Array
    bounds: Integers


@cython.final
@cython.cclass
class CubeSearch:
    """Every one that is made for a subgraph numbers the bits alike."""

    meter = cython.declare(Meter, visibility="readonly")
    search: BitSearch
    taken: WordList
    left: WordList
    bounds: WideList
    best: IntList

    def __init__(self, subgraph: Subgraph, meter: Meter) -> None:
        self.meter, self.search = meter, BitSearch(meter)
        with cython.nogil:
            self.search.load(cython.address(subgraph.piece))

    def root(self, floor: i128, ceiling: i128) -> Cubes:
        """Return cubes that hold every set above `floor`, which must not be negative."""
        self.left.clear()
        self.bounds.clear()
        self.taken.assign(self.search.words, 0)
        self.search.start(-1, floor, ceiling)
        self._unfold()
        return self._cubes()

    def run(
        self, cubes: Cubes, floor: i128, ceiling: i128, budget: i64
    ) -> tuple[Vertices | None, Cubes]:
        """Search from the last cube on; return the best set above `floor`, and what is left."""
        words: ix = self.search.words
        stop: i64 = self.meter.work + budget
        bits, bound = as_longs(cubes.bits), as_wides(cubes.bounds)
        count: ix = bound.size()
        found: cython.bint = False
        with cython.nogil:
            self.left.clear()
            self.bounds.clear()
            self.search.levels.clear()
            self.search.value, self.search.ceiling = floor, ceiling
            done: cython.bint = True
            while count and done:
                count -= 1
                if bound[count] > self.search.value:
                    at = bits.data() + 2 * words * count
                    self.search.sets.assign(at, at + words)
                    self.taken.assign(at + words, at + 2 * words)
                    done = self._search(stop)
                    found |= self.search.found
            self.left.assign(bits.data(), bits.data() + 2 * words * count)
            self.bounds.assign(bound.data(), bound.data() + count)
            if not done:
                self._unfold()
        best = copied(self.best.data(), self.best.size(), np.int32) if found else None
        return best, self._cubes()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _search(self, stop: i64) -> cython.int:
        weight: i128 = 0
        members = IntList()
        for w in range(self.search.words):
            bits: u64 = self.taken[w]
            while bits:
                weight += self.search.weight[64 * w + lowest_bit(bits)]
                members.push_back(self.search.vertex[64 * w + lowest_bit(bits)])
                bits &= bits - 1
        self.search.resume(weight)
        done: cython.bint = self.search.run(stop)
        if self.search.found:
            self.best = self.search.best
            self.best.insert(self.best.end(), members.begin(), members.end())
        return done

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _unfold(self) -> cython.int:
        """Add a cube for each branch on the stack, so that the next in turn comes last."""
        words: ix = self.search.words
        depth: ix = self.search.levels.size()
        free, taken = self.search.sets.data(), self.taken.data()
        for level in range(depth):
            first: ix = self.search.levels[level].first
            stop: ix = self.search.branches.size()
            if level + 1 < depth:
                stop = self.search.levels[level + 1].first
            v: ix = self.search.levels[level].vertex
            if v >= 0:
                taken[v >> 6] |= ONE << (v & 63)
            for i in range(first, stop):
                v = self.search.branches[i]
                free[level * words + (v >> 6)] &= ~(ONE << (v & 63))
            for i in range(first, stop):
                v = self.search.branches[i]
                for w in range(words):
                    self.left.push_back(free[level * words + w] & ~self.search.rows[v * words + w])
                self.left.insert(self.left.end(), taken, taken + words)
                self.left[self.left.size() - words + (v >> 6)] |= ONE << (v & 63)
                self.bounds.push_back(self.search.bounds[i])
                free[level * words + (v >> 6)] |= ONE << (v & 63)
        return 0

    def _cubes(self) -> Cubes:
        bits = copied(self.left.data(), self.left.size(), np.int64)
        bounds = copied(self.bounds.data(), self.bounds.size(), WIDE)
        return Cubes(bits.reshape(len(bounds), 2 * self.search.words), bounds)
