# cython: infer_types=True
"""Branch and cut from the prices of a root, for the optimum or for one flipped vertex.

A node moves the prices, bars the vertices whose reduced costs rule them out, and hands what is left
to branch and reduce as soon as that is small. After a flip only the rows of the vertices whose
shares have moved are active.
"""

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import FOREVER, Doubles, i64, i128, ix, next_random
from cython.cimports.mwis.engine.graphs.piece import (
    CHOSEN,
    Subgraph,
    around,
    chosen_weight,
    order_of,
)
from cython.cimports.mwis.engine.relaxation.branching import Branch
from cython.cimports.mwis.engine.relaxation.clique_cuts import CliqueCuts
from cython.cimports.mwis.engine.relaxation.local_cuts import LocalCuts
from cython.cimports.mwis.engine.relaxation.program import BARRED, FREE, TAKEN, Program
from cython.cimports.mwis.engine.relaxation.residual import Residual
from cython.cimports.mwis.engine.relaxation.rows import Rows

from mwis.engine.base.arrays import Mask
from mwis.engine.base.methods import Methods
from mwis.engine.relaxation.program import Prices

_MOVED = cython.declare(cython.double, 0.08)  # a share that far from the root's, or from whole
_STEPS = cython.declare(ix, 4)  # in a round, with a look for cliques between them
_SWEEPS = cython.declare(ix, 6)  # in a step
_STALL = cython.declare(cython.double, 0.85)  # of the slack: a round that leaves more has stalled
_REGION = cython.declare(ix, 16)  # vertices of a local cut; only the first node looks for those
_SEEDS = cython.declare(ix, 8)  # fractional vertices for each region
_SUPPORT = cython.declare(cython.double, 0.02)  # the least share of a vertex in a guessed set
_RESIDUAL_RATE = cython.declare(i64, 300)  # work per vertex that a residual's solve may take,
_EASY_RATE = cython.declare(i64, 60)  # and under which larger ones are tried
_SHRINK = cython.declare(ix, 8)  # the reach falls by one part in so many after a failure,
_GROW = cython.declare(ix, 32)  # and rises by one in so many after an easy solve
_FIRST_REACH = cython.declare(ix, 150)  # vertices in a residual that is worth a try, at first


class PricedSearch:
    """`home` and `paid` are the root's shares and prices, to which each `run` returns."""

    def __init__(self, subgraph: Subgraph, prices: Prices, meter: Meter, methods: Methods) -> None:
        self.meter, self.effort = meter, methods.effort
        self.program = Program(subgraph, meter, prices)
        self.residual, self.fresh = Residual(self.program, methods), Rows()
        self.cliques = CliqueCuts(meter)
        self.local = cython.cast(LocalCuts, LocalCuts(meter) if methods.local_cuts else None)
        self.paid, self.home = self.program.paid, self.program.share
        self.reach = _FIRST_REACH * self.effort
        n: ix = len(subgraph)
        pool: Rows = self.program.pool
        self.roused.resize(n)
        self.first.assign(n + 2, 0)
        self.column.resize(pool.members.size())
        for v in pool.members:
            self.first[v + 2] += 1
        for v in range(n):
            self.first[v + 2] += self.first[v + 1]
        for r in range(cython.cast(ix, pool.limits.size())):
            for i in range(pool.first[r], pool.first[r + 1]):
                self.column[self.first[pool.members[i] + 1]] = r
                self.first[pool.members[i] + 1] += 1
        self.base = chosen_weight(self.program.piece)

    def optimise(self, floor: i128, budget: i64) -> tuple[Mask | None, bool]:
        """Return the best set found above `floor`, and whether no better one is left."""
        with cython.nogil:
            done: cython.bint = self.run(-1, floor - self.base, budget)
        if not self.residual.found:
            return None, done
        best = self.program.subgraph.chosen
        best[np.array(self.residual.changed, np.intp)] ^= True
        return best, done

    def run(self, flipped: ix, gain: i128, budget: i64) -> cython.int:
        """Leave the best set above `gain` in `residual`; say if that was proved within `budget`.

        To flip a vertex, the `CHOSEN` set must be an optimum. After an exception, start afresh.
        """
        piece = self.program.piece
        self.residual.flipped, self.residual.gain, self.residual.found = flipped, gain, False
        self.stop = self.meter.work + budget
        if flipped < 0:
            for v in range(order_of(piece)):
                self._rouse(v)
        elif piece.flags[flipped] & CHOSEN:
            self.program.fix(flipped, BARRED)
        else:
            self._take(flipped)
        done: cython.bint = self._search()
        self._restore()
        return done

    def _search(self) -> cython.int:
        branch = cython.declare(Branch)
        self.branches.clear()
        while self.meter.work <= self.stop:
            self.nodes += 1
            branch.vertex = self._bound()
            if branch.vertex >= 0:
                branch.mark, branch.last = self.program.trail.size(), False
                self.branches.push_back(branch)
                self._take(branch.vertex)
                continue
            while not self.branches.empty() and self.branches.back().last:
                self.branches.pop_back()
            if self.branches.empty():
                return True
            self.branches.back().last = True
            self.program.release(self.branches.back().mark)
            self.program.fix(self.branches.back().vertex, BARRED)
        return False

    def _take(self, v: ix) -> cython.int:
        self.program.fix(v, TAKEN)
        for u in around(self.program.piece, v):
            if self.program.status[u] == FREE:
                self.program.fix(u, BARRED)
        return 0

    def _bound(self) -> ix:
        """Work on a node while its bound falls quickly. Return a vertex to branch on, or -1."""
        first: cython.bint = self.branches.empty()
        locally: cython.bint = False
        rounds: ix = 0
        if self._is_closed() or (first and self._finish()):
            return -1
        while True:
            slack: cython.double = self.program.total - self.program.least
            self._tighten(locally)
            if self._is_closed():
                return -1
            if self.residual.collect(_SUPPORT, self.reach):
                self.residual.solve(_RESIDUAL_RATE * self.residual.reached.size())
            if self._is_closed() or self._finish():
                return -1
            rounds += 1
            if self.meter.work > self.stop:
                return self._pivot()
            if rounds > 1 and self.program.total - self.program.least >= _STALL * slack:
                if locally or not first or self.local is None:
                    return self._pivot()
                locally = True

    def _is_closed(self) -> cython.bint:
        self.program.least = self.program.fine(self.base + self.residual.gain + 1)
        self.program.goal = -self.residual.gain
        return self.program.total < self.program.least

    def _finish(self) -> cython.int:
        """Solve all that is left, if that is easy; `reach` follows the sizes that have been."""
        began: i64 = self.meter.work
        if not self.residual.collect(0, self.reach):
            return False
        size: ix = self.residual.reached.size()
        done: cython.bint = self.residual.solve(_RESIDUAL_RATE * size)
        if not done:
            self.reach -= self.reach // _SHRINK
        elif 2 * size > self.reach and self.meter.work - began < _EASY_RATE * size:
            self.reach += 1 + self.reach // _GROW
        return done

    def _tighten(self, locally: cython.bint) -> cython.int:
        """One round: cuts, sweeps, and the bound."""
        self.program.refit()
        for step in range(_STEPS):
            if step:
                self.fresh.truncate(0)
                self.cliques.separate(self.program, self.fresh)
                if locally and step == 1:
                    self._cut()
                self.program.extend(self.fresh)
            self._spread()
            self.program.iterate(_SWEEPS, 1)
        return self.program.evaluate()

    def _cut(self) -> cython.int:
        share = Doubles(self.program.share.data(), self.home.size())
        level = Doubles(self.program.level.data(), self.home.size())
        for v in self.program.live:
            if self._doubt(v) and not next_random(cython.address(self.local.state)) % _SEEDS:
                self.local.separate(self.program.piece, share, level, v, _REGION, self.fresh)
        return 0

    def _doubt(self, v: ix) -> cython.double:
        """Return how far a share is from whole, or 0 if it is nearly so or has not moved."""
        doubt: cython.double = min(self.program.share[v], 1 - self.program.share[v])
        return doubt * (doubt > _MOVED) * self.roused[v]

    def _spread(self) -> cython.int:
        """Activate the rows of each vertex whose share has moved."""
        for i in range(cython.cast(ix, self.program.trail.size())):
            v: ix = self.program.trail[i]
            if fabs((self.program.status[v] == TAKEN) - self.home[v]) > _MOVED:
                self._rouse(v)
        for i in range(cython.cast(ix, self.program.live.size())):
            v = self.program.live[i]
            if fabs(self.program.share[v] - self.home[v]) > _MOVED:
                self._rouse(v)
        return self.meter.spend((self.program.live.size() + self.program.trail.size()) // 4)

    def _rouse(self, v: ix) -> cython.int:
        if not self.roused[v]:
            self.roused[v] = True
            self.program.enlist(v)
            for i in range(self.first[v], self.first[v + 1]):
                self.program.activate(self.column[i])
        return 0

    def _pivot(self) -> ix:
        """Return the vertex with the most weight in doubt, or -1 if none is free.

        Where shares are whole but the prices lag, any vertex that may change will do.
        """
        best: ix = -1
        most: cython.double = 0
        for v in self.program.live:
            if self._doubt(v) > most * self.program.pace[v]:
                best, most = v, self._doubt(v) / self.program.pace[v]
        if best >= 0:
            return best
        self.residual.collect(0, self.home.size())
        for v in self.residual.reached:
            if self.program.status[v] == FREE and not self.program.is_hopeless(v):
                return v
        self.residual.solve(FOREVER)  # only vertices that are taken are left
        return -1

    def _restore(self) -> cython.int:
        count: ix = self.paid.size()
        for v in self.program.trail:
            self.program.enlist(v)
        self.program.release(0)
        for row in self.program.rows:
            price: i64 = 0
            if row.source < count:
                price = self.paid[row.source]
            self.program.reprice(row.source, price)
            self.program.awake[row.source] = False
        for v in self.program.live:
            self.roused[v] = self.program.listed[v] = False
            self.program.share[v] = self.home[v]
            self.program.level[v] = self.home[v] + self.program.pace[v] * self.program.reduced[v]
        self.meter.spend(self.program.live.size() + 4 * self.program.rows.size())
        self.program.live.clear()
        self.program.rows.clear()
        self.program.terms.clear()
        self.program.pool.truncate(count)
        self.program.paid.resize(count)
        self.program.awake.resize(count)
        return 0
