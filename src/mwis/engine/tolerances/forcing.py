"""Tolerances by forced solves, for pieces that nothing else breaks down.

The optimum is known, so a vertex takes one solve, with that vertex flipped. The solves share
their work. Every set found bounds the tolerances of the vertices near it, and gives their solves
a weight to beat. And a vertex whose tolerance is known to be at least the current bound is in no
set that could beat it, so it is left out.
"""

import itertools
import math
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import UNBOUNDED, Mask, Vertices
from mwis.engine.base.control import Control, Stopped
from mwis.engine.graphs.piece import Subgraph
from mwis.engine.heuristics import witnesses
from mwis.engine.proving.proof import Proof
from mwis.engine.relaxation.program import Prices
from mwis.engine.relaxation.root import Relaxation
from mwis.engine.search.solvers import Solvers
from mwis.engine.tolerances import bonuses
from mwis.engine.tolerances.bounds import Bounds, less, unknown
from mwis.engine.tolerances.flips import Flipper

_KICKS = (4, 32)  # of the search for one vertex's witness: within these, one solve for all
_KICK_WORK = 10  # of one, per end of edge at a vertex
_SMALL = 100  # vertices: up to this, nothing beats a search on bitsets
_MEDIUM = 250  # and up to this, reduced costs do not
_QUICK = 4_000_000  # if one solve takes no more work
_FEW_STEPS = 3  # weights that are mostly within so many steps of their grid are coarse
_SAMPLE = 50  # weights that are looked at for that
_ROOT_SOLVES = 2  # what the relaxation may cost,
_ROOT_WORK = 10_000  # and this much more for each open vertex
_TIGHT = 0.0005  # of a typical tolerance: a gap that is not worth another round,
_USEFUL = 0.1  # and one beyond which a plain search is quicker;
_USEFUL_ORDER = 300  # that counts again for so many vertices, as a plain search is not local
_CURABLE = 20  # times that: a gap that cuts may bring down to it
_TELLING_ROUNDS = 6  # after which a dense piece's gap shows that
_FLIP_SOLVES = 2  # what one flip may cost, before all methods get their turns at it
_RACE = 3  # vertices on which reduced costs and plain searches are compared,
_RACE_SHARE = 12  # if so many times more are open
_PYTHON_WORK = 10_000  # of one forced solve here


class Road(Enum):
    """How a piece's tolerances are found."""

    SOLVES = "forced solves"
    PRICES = "reduced costs"
    BONUSES = "bonuses"
    HALVING = "halving"


def is_coarse(subgraph: Subgraph) -> bool:
    """Guess, from a sample, whether the weights are small multiples of one step."""
    stride = len(subgraph) // _SAMPLE + 1
    sample = sorted(abs(subgraph.weight(v)) for v in range(0, len(subgraph), stride))
    return sample[len(sample) // 2] <= _FEW_STEPS * math.gcd(*sample)


@dataclass
class Stalled:
    """A piece whose `chosen` set is an optimum, and the `work` that one solve of it takes.

    If it stalled `early`, halving would have gone on but for the hope of reduced costs.
    """

    subgraph: Subgraph
    work: int
    road: Road = Road.SOLVES
    prices: Prices | None = None
    early: bool = False
    _idle: list[Flipper] = field(default_factory=list)

    def __reduce__(self) -> tuple[Any, ...]:
        return Stalled, (self.subgraph, self.work, self.road, self.prices)

    def prepare(self, cap: int, control: Control) -> Bounds:
        """Choose the `road`, find witnesses, and return the first bounds. Past `cap`, any do."""
        subgraph, methods, meter = self.subgraph, control.methods, control.meter()
        bounds, wanted = Bounds(*unknown(len(subgraph))), subgraph.protected
        witnesses.probe(subgraph, subgraph.chosen, bounds.high, None, 0, meter)
        highs = bounds.high[wanted & bounds.short_of(cap)]
        if len(highs) and len(subgraph) > _SMALL * methods.effort:
            typical = integers.item(highs, integers.smallest(highs, len(highs) // 2 + 1)[-1])
            coarse = is_coarse(subgraph) and not subgraph.dense
            quick = len(subgraph) <= _MEDIUM * methods.effort and self.work <= _QUICK
            if methods.bonuses and (coarse or not (methods.effort or methods.linear)):
                self.road = Road.BONUSES
            elif methods.linear and not quick:
                budget = _ROOT_SOLVES * self.work + _ROOT_WORK * len(highs)
                self._price(bounds, typical, budget, control)
        if not self._goes_back and (waiting := wanted & bounds.short_of(cap)).any():
            kick = _KICK_WORK * int(wanted.sum()) * subgraph.size // len(subgraph)
            kicks = min(max(self.work // kick, _KICKS[0]), _KICKS[1])
            if self.road is Road.PRICES:
                kicks = _KICKS[0]
            witnesses.probe(subgraph, subgraph.chosen, bounds.high, waiting, kicks, meter)
        if self.road is Road.PRICES and methods.effort and self._lose_race(bounds, cap, control):
            self.road, self.prices = Road.SOLVES, None
        if self._goes_back and (wanted & bounds.short_of(cap)).any():
            self.road = Road.HALVING
        return bounds

    def settle(
        self, control: Control, vertices: Vertices, known: Bounds, cap: int, quota: int
    ) -> Bounds:
        """Raise the lows of `vertices` to their highs or `cap`, until `quota` work is done."""
        bounds = known.copy()
        solvers = Solvers(control.meter(), control.methods)
        with suppress(Stopped):
            if self.road is Road.BONUSES:
                bonuses.settle(self.subgraph, vertices, bounds, cap, solvers, control)
            elif self.road is Road.PRICES:
                if (stuck := self._flip(vertices, bounds, cap, quota, control)) >= 0:
                    self._force(stuck, bounds, cap, solvers, control)
            else:
                for vertex in vertices.tolist():
                    self._force(vertex, bounds, cap, solvers, control)
                    if solvers.meter.work > quota:
                        break
        return bounds

    @property
    def _goes_back(self) -> bool:
        return self.early and self.road is Road.SOLVES

    def _lose_race(self, bounds: Bounds, cap: int, control: Control) -> bool:
        """Say whether plain searches prove a few tolerances with less work than reduced costs."""
        waiting = np.flatnonzero(self.subgraph.protected & bounds.short_of(cap))
        if len(waiting) < _RACE_SHARE * _RACE:
            return False
        sample = waiting[len(waiting) // (2 * _RACE) :: len(waiting) // _RACE][:_RACE]
        before, meter = bounds.copy(), self._idle[-1].meter
        began = meter.work
        self._flip(sample.astype(np.int32), bounds, cap, _FLIP_SOLVES * self.work, control)
        solvers, allowed = Solvers(control.meter(), control.methods), meter.work - began
        for vertex in sample.tolist():
            flip = _Forced(self.subgraph, vertex, before, cap, solvers)
            if not flip.search(allowed - solvers.meter.work):
                return False
        return bool(solvers.meter.work < allowed)

    def _price(self, bounds: Bounds, typical: int, budget: int, control: Control) -> None:
        meter, value = control.meter(), self.subgraph.value
        relaxation = Relaxation(self.subgraph, control, meter, None)
        dense = Solvers(meter, control.methods).is_dense(self.subgraph)
        useful = typical * _USEFUL * (1 if dense else 1 + len(self.subgraph) / _USEFUL_ORDER)
        for rounds in itertools.count(1):
            relaxation.tighten(value)
            gap = relaxation.program.estimate - value
            spent = meter.work >= budget or relaxation.stalls or gap <= _TIGHT * typical
            if relaxation.cutting and (spent or gap >= _CURABLE * useful):
                break
            if dense and rounds >= _TELLING_ROUNDS and gap >= _CURABLE * useful:
                break
        if gap <= useful or not control.methods.effort:
            self.road, self.prices = Road.PRICES, relaxation.program.prices
            self._idle.append(Flipper(self.subgraph, self.prices, meter, control.methods))
            self._idle[-1].raise_lows(bounds.low)

    def _flip(
        self, vertices: Vertices, bounds: Bounds, cap: int, quota: int, control: Control
    ) -> int:
        try:
            flipper = self._idle.pop()
            flipper.meter.report_to(control.check)
        except IndexError:
            assert self.prices is not None
            flipper = Flipper(self.subgraph, self.prices, control.meter(), control.methods)
        most = _FLIP_SOLVES * self.work + _PYTHON_WORK * len(self.subgraph)
        stuck = flipper.settle(vertices, bounds.low, bounds.high, cap, quota, most)
        self._idle.append(flipper)
        return stuck

    def _force(
        self, vertex: int, bounds: Bounds, cap: int, solvers: Solvers, control: Control
    ) -> None:
        if integers.item(bounds.low, vertex) >= bounds.goal(vertex, cap):
            return
        flip = _Forced(self.subgraph, vertex, bounds, cap, solvers)
        if not flip.search(self.work * solvers.effort):
            proof = Proof(flip.part, control, flip.floor, flip.ceiling)
            proof.finish()
            solvers.meter.absorb(proof.work)
        solvers.learn(self.subgraph, flip.rival, bounds.high)
        bounds.prove(vertex, cap)


class _Forced:
    """The `part` of a piece that is left with one vertex flipped, and the weights of interest."""

    def __init__(
        self, subgraph: Subgraph, vertex: int, bounds: Bounds, cap: int, solvers: Solvers
    ) -> None:
        optimum, rest, goal = subgraph.chosen, subgraph.value, bounds.goal(vertex, cap)
        self._solvers = solvers
        self._free = optimum | less(bounds.low, goal)
        self._free[vertex] = False
        self._entering = [] if optimum[vertex] else [vertex]
        if self._entering:
            self._free[subgraph.neighbours(vertex)] = False
            rest -= subgraph.weight(vertex)
        self.floor = max(rest - goal, -1)
        self.ceiling = min(rest - integers.item(bounds.low, vertex), UNBOUNDED)
        self.part = solvers.induce(subgraph, np.flatnonzero(self._free).astype(np.int32))
        solvers.meter.charge(_PYTHON_WORK)

    @property
    def rival(self) -> Mask:
        """The set of the whole piece, with the vertex flipped, that the part's set stands for."""
        rival = self._free.copy()
        rival[self._free], rival[self._entering] = self.part.chosen, True
        return rival

    def search(self, budget: int) -> bool:
        """Try the search alone; say whether it is complete."""
        if self._solvers.settle(self.part, 0):
            return True
        self._solvers.start(self.part, self.floor, self.ceiling)
        return self._solvers.run(self.part, budget)
