# cython: infer_types=True
"""Local search for a good set: simulated annealing, where a move inserts a vertex and evicts its
neighbours. Its random numbers have a fixed seed and its schedule follows the meter."""

import cython
from cython.cimports.libc.math import log, pow
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import bit_length, i64, i128, ix, larger, next_random
from cython.cimports.mwis.engine.graphs.piece import (
    CHOSEN,
    Ref,
    around,
    degree_of,
    mass_of,
    order_of,
    size_of,
)

# The first and last temperatures, as shares of the mean weight in a greedy set.
_HOT = cython.declare(cython.double, 0.25)
_COLD = cython.declare(cython.double, 0.02)
_DRAWS = cython.declare(ix, 1024)  # values of the exponential distribution, a power of two
_STEPS = cython.declare(ix, 64)  # temperatures in a run
_BARRED = cython.declare(i64, 2**60)  # taken off the profit of a vertex that cannot be inserted


class Annealer:
    """Works on weights cut to 56 bits; `merge` compares with the best set exactly.

    `profit[v]` is what inserting v would gain.
    """

    def __init__(self, meter: Meter) -> None:
        self.meter = meter

    def improve(self, piece: Ref, budget: i64) -> cython.int:
        """Cool once, in about `budget` work, and keep in `CHOSEN` whatever is better."""
        began: i64 = self.meter.work
        size: ix = 0
        self._begin(piece)
        self._heat(0)
        for _ in range(2):
            self._sweep(piece)
        for v in range(order_of(piece)):
            size += self.taken[v]
        mean: cython.double = self.value / (size + 0.001)
        record: i64 = self.value
        step: ix = -1
        self.best = self.taken
        while self.meter.work - began < budget:
            if (self.meter.work - began) * _STEPS // budget > step:
                step = (self.meter.work - began) * _STEPS // budget
                self._heat(mean * _HOT * pow(_COLD / _HOT, (step + 0.5) / _STEPS))
            self._sweep(piece)
            if self.value > record:
                record = self.value
                self.best = self.taken
        self.merge(piece)
        self._heat(0)
        for _ in range(8):
            if not self._sweep(piece):
                break
        self.best = self.taken
        return self.merge(piece)

    def merge(self, piece: Ref) -> cython.int:
        """Move `CHOSEN` to the set `best`, which is used up, in each region where that gains."""
        for seed in range(order_of(piece)):
            if self.best[seed] == (piece.flags[seed] & CHOSEN != 0):
                continue
            gain: i128 = 0
            head: ix = 0
            self.region.assign(1, seed)
            self.best[seed] ^= 1
            while head < cython.cast(ix, self.region.size()):
                v: ix = self.region[head]
                head += 1
                gain += piece.weight[v] * (1 - 2 * self.best[v])
                for u in around(piece, v):
                    if self.best[u] != (piece.flags[u] & CHOSEN != 0):
                        self.best[u] ^= 1
                        self.region.push_back(u)
            if gain > 0:
                for v in self.region:
                    piece.flags[v] ^= CHOSEN
                    self.best[v] ^= 1
        return self.meter.spend(size_of(piece) // 2)

    def _begin(self, piece: Ref) -> cython.int:
        n: ix = order_of(piece)
        cut: ix = max(bit_length(mass_of(piece)) - 56, 0)
        self.weight.resize(n)
        self.profit.resize(n)
        self.taken.assign(n, 0)
        self.value = 0
        for v in range(n):
            self.weight[v] = larger(piece.weight[v] >> cut, 1)
            self.profit[v] = self.weight[v] - _BARRED * (piece.weight[v] <= 0)
        return self.meter.spend(2 * n)

    def _heat(self, temperature: cython.double) -> cython.int:
        """Tabulate the losses that a move may have; at 0, only gains are allowed."""
        self.allowed.resize(_DRAWS)
        for i in range(_DRAWS):
            self.allowed[i] = cython.cast(i64, temperature * log((i + 0.5) / _DRAWS))
            self.allowed[i] += temperature == 0
        return self.meter.spend(2 * _DRAWS)

    def _sweep(self, piece: Ref) -> ix:
        """Offer each vertex a move; return how many took it."""
        moves: ix = 0
        work: ix = 0
        worst: i64 = self.allowed[0]
        for v in range(order_of(piece)):
            if self.profit[v] < worst:
                continue
            work += 3
            draw: ix = next_random(cython.address(self.state)) & (_DRAWS - 1)
            if self.profit[v] >= self.allowed[draw]:
                for u in around(piece, v):
                    if self.taken[u]:
                        self._flip(piece, u)
                        work += 8 + degree_of(piece, u) // 2
                self._flip(piece, v)
                moves += 1
                self.meter.spend(work + 8 + degree_of(piece, v))
                work = 0
        self.meter.spend(work + order_of(piece))
        return moves

    def _flip(self, piece: Ref, v: ix) -> cython.void:
        sign: i64 = 1 - 2 * self.taken[v]
        change: i64 = sign * self.weight[v]
        self.taken[v] ^= 1
        self.value += change
        self.profit[v] -= sign * _BARRED
        for u in around(piece, v):
            self.profit[u] -= change
