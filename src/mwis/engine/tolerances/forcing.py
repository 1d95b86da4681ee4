"""Tolerances by forced solves, for pieces that nothing else breaks down.

The optimum is known, so a vertex takes one solve, with that vertex flipped. The solves share
their work. Every set found bounds the tolerances of the vertices near it, and gives their solves
a weight to beat. And a vertex whose tolerance is known to be at least the current bound is in no
set that could beat it, so it is left out; the largest tolerances go first for that reason.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import UNBOUNDED, WIDE, Array, Integers, Mask
from mwis.engine.base.control import Control, Stopped
from mwis.engine.graphs.piece import Subgraph
from mwis.engine.search.linear import LinearSearch
from mwis.engine.search.proving import Proof
from mwis.engine.search.solvers import Solvers


def unknown(count: int) -> tuple[Integers, Integers]:
    """Return bounds on `count` tolerances that say nothing."""
    high = np.empty(count, WIDE)
    high[:] = UNBOUNDED % 2**64, UNBOUNDED >> 64
    return np.zeros(count, WIDE), high


def _less(a: Integers, b: Integers) -> Array:
    return np.where(a["high"] == b["high"], a["low"] < b["low"], a["high"] < b["high"])


@dataclass
class Bounds:
    """The tolerances of a piece's vertices lie in [low, high]."""

    low: Integers
    high: Integers

    def merge(self, other: "Bounds") -> None:
        """Keep the tighter of each pair."""
        self.low = np.where(_less(self.low, other.low), other.low, self.low)
        self.high = np.where(_less(other.high, self.high), other.high, self.high)


@dataclass
class Stalled:
    """A piece whose `chosen` set is an optimum, with what its proof showed: how much `work` a
    solve takes, and whether the linear relaxation is `tight`."""

    subgraph: Subgraph
    work: int
    tight: bool
    #: Idle linear programs, which are worth keeping for their bases.
    _programs: list[tuple[LinearSearch, Solvers]] = field(default_factory=list)

    def __reduce__(self) -> tuple[Any, ...]:
        return Stalled, (self.subgraph, self.work, self.tight)

    def first_bounds(self, control: Control) -> Bounds:
        """Return what the optimum alone shows."""
        bounds = Bounds(*unknown(len(self.subgraph)))
        Solvers(control.meter(), control.methods).learn(
            self.subgraph, self.subgraph.chosen, bounds.high
        )
        return bounds

    def settle(self, vertices: Array, known: Bounds, quota: int, control: Control) -> Bounds:
        """Solve for `vertices` in turn, until `quota` work is done or `control` stops it."""
        bounds = Bounds(known.low.copy(), known.high.copy())
        solvers = Solvers(control.meter(), control.methods)
        with suppress(Stopped):
            for vertex in vertices.tolist():
                if bounds.low[vertex] != bounds.high[vertex]:
                    self._flip(vertex, bounds, solvers, control)
                if solvers.meter.work > quota:
                    break
        return bounds

    def _flip(self, vertex: int, bounds: Bounds, solvers: Solvers, control: Control) -> None:
        subgraph, optimum = self.subgraph, self.subgraph.chosen
        free = optimum | _less(bounds.low, bounds.high[vertex])
        free[vertex] = False
        rival = np.zeros(len(subgraph), bool)
        held = 0
        if not optimum[vertex]:
            free[subgraph.neighbours(vertex)] = False
            rival[vertex], held = True, subgraph.weight(vertex)
        floor = subgraph.value - integers.item(bounds.high, vertex)
        ceiling = subgraph.value - integers.item(bounds.low, vertex)
        part = solvers.induce(subgraph, np.flatnonzero(free).astype(np.int32))
        if self._search(part, floor - held, ceiling - held, solvers):
            rival[free] = part.chosen
        elif self.tight:
            rival = self._by_linear(rival, free, floor, ceiling, solvers, control)
        else:
            proof = Proof(part, control, floor - held, ceiling - held)
            proof.finish()
            solvers.meter.charge(proof.work)
            rival[free] = part.chosen
        solvers.learn(subgraph, rival, bounds.high)
        bounds.low[vertex] = bounds.high[vertex]
        solvers.meter.charge(10_000)  # for the Python code here

    def _search(self, part: Subgraph, floor: int, ceiling: int, solvers: Solvers) -> bool:
        """Try the search alone, for as long as it is likely to beat the other methods."""
        if solvers.settle(part, 0):
            return True
        solvers.anneal(part, min(self.work // 200, 2000 * len(part)))
        solvers.start(part, max(floor, part.value), ceiling)
        return solvers.run(part, 0 if self.tight else self.work * solvers.effort)

    def _by_linear(
        self, taken: Mask, free: Mask, floor: int, ceiling: int, solvers: Solvers, control: Control
    ) -> Mask:
        """Return the best set above `floor`, or else `taken`."""
        try:
            linear, own = self._programs.pop()
        except IndexError:
            own = Solvers(control.meter(), control.methods)
            linear = LinearSearch(self.subgraph, own)
        own.meter.report_to(control.check)
        began = own.meter.work
        linear.start(taken, taken | free, floor, ceiling)
        while not linear.run(self.work):
            pass
        best = taken if linear.best is None else linear.best
        solvers.meter.charge(own.meter.work - began)
        self._programs.append((linear, own))
        return best


class Queue:
    """Deals out a stalled piece's open vertices, the largest tolerances first."""

    def __init__(self, piece: Stalled, control: Control) -> None:
        self.piece = piece
        self.bounds = piece.first_bounds(control)
        self.turns = 0
        self.out = 0
        self._waiting = piece.subgraph.protected

    def deal(self, hands: int) -> Array:
        """Take a share of the waiting vertices for one of `hands` jobs at a time."""
        waiting = np.flatnonzero(self._waiting & (self.bounds.low != self.bounds.high))
        high = self.bounds.high[waiting]
        hand = waiting[np.lexsort((high["low"], high["high"]))[::-1]][:: hands - self.out][:32]
        self._waiting[hand] = False
        self.turns += 1
        self.out += len(hand) > 0
        return hand

    def collect(self, hand: Array, found: Bounds) -> None:
        """Take back a hand, with what was learnt."""
        self.bounds.merge(found)
        self._waiting[hand] = True
        self.out -= 1
