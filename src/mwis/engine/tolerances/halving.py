# cython: infer_types=True
"""The margins of the protected vertices of a solved piece, by halving and reducing.

Protect one half of the vertices and reduce the rest away; then do the same for the other half.
The graph shrinks with the protected set, so each level of halving costs about one solve, and it
ends as soon as elimination is cheaper than the levels that are left.
"""

from typing import Any

import cython
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import (
    FOREVER,
    WideListRef,
    as_longs,
    as_wides,
    bit_length,
    i64,
    ix,
    larger,
    lesser,
    u8,
)
from cython.cimports.mwis.engine.elimination.tables import Eliminator
from cython.cimports.mwis.engine.flow.min_cut import MinCut
from cython.cimports.mwis.engine.graphs.piece import (
    CHOSEN,
    PROTECTED,
    Ref,
    Splitter,
    Subgraph,
    around,
    exchange,
    is_dense,
    order_of,
    part,
    size_of,
    wrapped,
)
from cython.cimports.mwis.engine.reductions.rules import Reducer
from cython.cimports.mwis.engine.search.components import Analyst

from mwis.engine.base.arrays import Array, Integers
from mwis.engine.base.methods import Methods

# Rates are work per vertex and end of edge.
_LEAST_RATE = cython.declare(i64, 12)  # that a level is taken to cost
_REDUCIBLE = cython.declare(i64, 30)  # a solve within this rate needed little but the rules
_EASY = cython.declare(i64, 150)  # above this, reduced costs beat halving where weights are fine
_HARD = cython.declare(i64, 1000)  # above this, it needed a search; also the most spent on growth
_LEAST_WORK = cython.declare(cython.double, 2_500)  # that any elimination is allowed
_PASS_SHARE = cython.declare(cython.double, 0.5)  # of a solve, for each level that tables spare
_LEAF = cython.declare(ix, 8)  # protected vertices, at which halving is expected to end
_FEW = cython.declare(ix, 32)  # protected vertices, below which elimination is always tried
_LARGE_DENSE = cython.declare(ix, 128)  # vertices: a larger dense piece is left to the search
_SHRUNK = cython.declare(ix, 80)  # percent left, above which a half has not shrunk;
_SHRUNK_WELL = cython.declare(ix, 65)  # and above which reduced costs are quicker,
_CHEAP_LEVEL = cython.declare(i64, 2_000)  # unless a level takes no more work per protected vertex
_FLIP_WORK = cython.declare(cython.double, 3e4)  # that reduced costs take for each vertex
_FEW_SOLVES = cython.declare(i64, 3)  # an elimination that costs no more beats them anyway
_COLLAPSED = cython.declare(ix, 50)  # percent left, up to which halving on may still pay
_BARGAIN = cython.declare(i64, 6)  # an elimination this far under its budget raises the reach,
_REACH_UP = cython.declare(ix, 300)  # to this percentage of its protected vertices;
_REACH_DOWN = cython.declare(ix, 67)  # one over budget lowers it to this

#: The protected vertices with which elimination is tried, before there is any experience.
FIRST_REACH = 800


class Halver(Analyst):
    """Writes each tolerance to `low` and `high`, at the vertex's name.

    It leaves (subgraph, rate) pairs in `halves`, for other halvers to `resume`, if they have more
    than `share` work ahead of them. Those in `stalled` also say if they stalled early. A rate is
    the work of one solve per vertex and end of edge. `reach` holds one number, which all halvers of
    a graph adjust: the most protected vertices with which elimination is worth a try. If reduced
    costs may give the tolerances (`priced`), it stalls sooner. If those are `capped` too, reduced
    costs rule out most vertices at once, and only the cheapest halving pays.
    """

    def __init__(
        self,
        meter: Meter,
        methods: Methods,
        low: Integers,
        high: Integers,
        reach: Array,
        share: int | None,
        priced: bool,
        capped: bool,
    ) -> None:
        self.meter = meter
        self.splitter, self.reducer = Splitter(meter), Reducer(meter, methods)
        self.eliminator, self.min_cut = Eliminator(meter, methods), MinCut(meter, methods)
        self.enabled, self.effort = methods.halving, methods.effort
        self.share = FOREVER if share is None else share
        self.priced, self.capped = priced, capped
        self.arrays = low, high, reach
        self.reach = as_longs(reach)
        self.low, self.high = as_wides(low), as_wides(high)
        self.halves, self.stalled = list[Any](), list[Any]()

    @property
    def counts(self) -> dict[str, int]:
        """How many pieces were halved and eliminated, and how many tolerances cuts gave."""
        return {"halved": self.splits, "eliminated": self.eliminated, "cut": self.cut}

    def begin(self, subgraph: Subgraph, rate: i64) -> None:
        """Do `analyse` on a subgraph, which is used up."""
        with cython.nogil:
            self.analyse(cython.address(subgraph.piece), rate)

    def resume(self, subgraph: Subgraph, rate: i64) -> None:
        """Go on with one of another halver's `halves`, which is used up."""
        with cython.nogil:
            self.rate, self.depth = rate, 1
            self.stack.resize(1)
            exchange(cython.address(subgraph.piece), cython.address(self.stack[0]))
            self._drain()

    def analyse(self, piece: Ref, rate: i64) -> cython.int:
        """Work through a connected piece, whose `CHOSEN` vertices are an optimum. It is used up.

        A chosen vertex whose neighbours are all protected is left out: see `intervals.complete`.
        """
        self.rate = max(rate, _LEAST_RATE)
        for v in range(order_of(piece)):
            if piece.flags[v] == PROTECTED | CHOSEN:
                implied: u8 = PROTECTED
                for u in around(piece, v):
                    implied &= piece.flags[u]
                piece.flags[v] ^= implied
        self.splitting = False
        most: i64 = _HARD
        if self._is_priced(piece):
            most = _REDUCIBLE if self.capped else _EASY
        self._attempt(piece, self.rate <= most)
        return self._drain()

    def accept(self, piece: Ref, loss: WideListRef) -> cython.int:
        """Store the tolerances that an elimination gave the piece's protected vertices."""
        self.eliminated += 1
        return self._record(piece, loss)

    def _record(self, piece: Ref, loss: WideListRef) -> cython.int:
        for v in range(order_of(piece)):
            if piece.flags[v] & PROTECTED:
                self.low[piece.name[v]] = self.high[piece.name[v]] = loss[0][v]
        return 0

    def _drain(self) -> cython.int:
        """Reduce each half on the stack, and attempt its components."""
        kernel: Ref = cython.address(self.kernel)
        component: Ref = cython.address(self.component)
        members = cython.address(self.members)
        self.splitting = True
        while self.depth:
            self.depth -= 1
            half: Ref = cython.address(self.stack[self.depth])
            before: ix = order_of(half)
            self.reducer.load(half, True, PROTECTED | CHOSEN)
            self.reducer.reduce()
            if 100 * self.reducer.alive > _SHRUNK * before:
                self.reducer.grow(min(self.rate, _HARD) * size_of(half))
            self.reducer.export(kernel)
            for v in range(order_of(kernel)):
                if kernel.flags[v] & PROTECTED:
                    kernel.name[v] = half.name[kernel.name[v]]
            count: ix = self.splitter.components(kernel, cython.address(self.first), members)
            for c in range(count):
                inside = part(members, self.first[c], self.first[c + 1])
                wanted: cython.bint = False
                for v in inside:
                    wanted |= kernel.flags[v] & PROTECTED
                if not wanted:
                    continue
                if count == 1:
                    exchange(kernel, component)
                else:
                    self.splitter.induce(kernel, inside, component)
                most: ix = _SHRUNK_WELL if self._is_priced(component) else _SHRUNK
                self._attempt(component, 100 * order_of(component) <= most * before)
        return 0

    def _is_priced(self, piece: Ref) -> cython.bint:
        """Say whether reduced costs have a chance against halving."""
        return self.priced and self.rate * size_of(piece) > _CHEAP_LEVEL * _protected(piece)

    def _attempt(self, piece: Ref, shrank: cython.bint) -> cython.int:
        protected: ix = _protected(piece)
        if not protected:
            return 0
        bipartite: cython.bint = self.min_cut.applies(piece)
        passes: i64 = 1 + bit_length(protected // _LEAF)
        doubtful: cython.bint = bipartite or not shrank
        most_passes: i64 = protected // _LEAF
        if order_of(piece) > _LARGE_DENSE and is_dense(piece):
            passes = most_passes = self.rate <= _HARD  # forced solves are quick on dense graphs
        if not self.splitting:
            passes *= 2
            doubtful |= self.rate > _REDUCIBLE
        if doubtful or protected <= self.reach[0] or protected < _FEW:
            if self._eliminate(piece, protected, passes):
                if _BARGAIN * self.eliminator.planner.cost < self.allowed:
                    self.reach[0] = larger(self.reach[0], _REACH_UP * protected // 100)
                return 0
            self.reach[0] = lesser(self.reach[0], _REACH_DOWN * protected // 100)
        if bipartite:
            self.cut += protected
            return self._cut(piece)
        if self.enabled and protected > 1 and (shrank or self._collapses(piece)):
            return self._split(piece, protected)
        if most_passes <= 2 * passes or not self._eliminate(piece, protected, most_passes):
            self._hand_over(piece, True)
        return 0

    def _eliminate(self, piece: Ref, protected: ix, passes: i64) -> cython.int:
        """Eliminate, if that costs no more than so many solves."""
        budget: cython.double = _LEAST_WORK + _PASS_SHARE * passes * self.rate * size_of(piece)
        if self._is_priced(piece):
            budget = min(budget, _FLIP_WORK * protected + _FEW_SOLVES * self.rate * size_of(piece))
        self.allowed = cython.cast(i64, min(self.effort * budget, 1e15))
        if not self.eliminator.planner.plan(piece, self.allowed):
            return False
        self.eliminator.direct(piece)
        self.eliminator.inverse(piece)
        self.eliminator.release()
        self.accept(piece, cython.address(self.eliminator.loss))
        return True

    def _cut(self, piece: Ref) -> cython.int:
        self.min_cut.flow(piece)
        try:
            self.min_cut.margins(piece)
        finally:
            for v in range(order_of(piece)):
                if not self.min_cut.exact[v]:
                    piece.flags[v] &= ~PROTECTED
            self._record(piece, cython.address(self.min_cut.loss))
        return 0

    def _collapses(self, piece: Ref) -> cython.int:
        """Say whether, with nothing protected, the rules would remove much of the piece."""
        if not self.effort:
            return True
        if self._is_priced(piece):
            return False
        self.reducer.load(piece, True, 0)
        self.reducer.reduce()
        if 100 * self.reducer.alive > _COLLAPSED * order_of(piece):
            self.reducer.grow(min(self.rate, _HARD) * size_of(piece))
        return 100 * self.reducer.alive <= _COLLAPSED * order_of(piece)

    def _split(self, piece: Ref, protected: ix) -> cython.int:
        """Push two copies, which protect the half that is nearer a far end and the other half."""
        self.splits += 1
        self.splitter.sweep(piece, self.splitter.sweep(piece, 0))
        self.stack.resize(max(self.depth + 2, self.stack.size()))
        near: Ref = cython.address(self.stack[self.depth])
        far: Ref = cython.address(self.stack[self.depth + 1])
        exchange(piece, near)
        far[0] = near[0]
        seen: ix = 0
        for v in self.splitter.queue:
            if near.flags[v] & PROTECTED:
                seen += 1
                if 2 * seen <= protected:
                    far.flags[v] &= ~PROTECTED
                else:
                    near.flags[v] &= ~PROTECTED
        if self.rate * size_of(near) > self.share // (1 + bit_length(protected // _LEAF)):
            self._hand_over(near, False)
            self._hand_over(far, False)
        else:
            self.depth += 2
        return 0

    def _hand_over(self, piece: Ref, stalled: cython.bint) -> cython.int:
        early: cython.bint = self._is_priced(piece) and not is_dense(piece)
        with cython.gil:
            if stalled:
                self.stalled.append((wrapped(piece), self.rate, early))
            else:
                self.halves.append((wrapped(piece), self.rate))
        return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _protected(piece: Ref) -> ix:
    count: ix = 0
    for v in range(order_of(piece)):
        count += piece.flags[v] & PROTECTED
    return count
