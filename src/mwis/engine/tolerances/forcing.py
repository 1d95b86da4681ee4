"""Tolerances by forced solves, for pieces that nothing else breaks down.

The optimum is known, so a vertex takes one solve, with that vertex flipped. The solves share
their work. Every set found bounds the tolerances of the vertices near it, and gives their solves
a weight to beat. And a vertex whose tolerance is known to be at least the current bound is in no
set that could beat it, so it is left out.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import UNBOUNDED, Vertices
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
_FEW_STEPS = 3  # weights that are mostly within so many steps of their grid are coarse
_SAMPLE = 50  # weights that are looked at for that
_ROOT_SOLVES = 2  # what the relaxation may cost,
_ROOT_WORK = 10_000  # and this much more for each open vertex
_TIGHT = 0.01  # of a typical tolerance: a gap that is not worth another round,
_USEFUL = 0.1  # and one beyond which a plain search is quicker;
_USEFUL_ORDER = 300  # that counts again for so many vertices, as a plain search is not local
_CURABLE = 20  # times that: a gap that cuts may bring down to it
_FLIP_SOLVES = 2  # what one flip may cost, before all methods get their turns at it
_PYTHON_WORK = 10_000  # of one forced solve here


class Road(Enum):
    """How a piece's tolerances are found."""

    SOLVES = "forced solves"
    PRICES = "reduced costs"
    BONUSES = "bonuses"


def is_coarse(subgraph: Subgraph) -> bool:
    """Guess, from a sample, whether the weights are small multiples of one step."""
    stride = len(subgraph) // _SAMPLE + 1
    sample = sorted(abs(subgraph.weight(v)) for v in range(0, len(subgraph), stride))
    return sample[len(sample) // 2] <= _FEW_STEPS * math.gcd(*sample)


@dataclass
class Stalled:
    """A piece whose `chosen` set is an optimum, and the `work` that one solve of it takes."""

    subgraph: Subgraph
    work: int
    road: Road = Road.SOLVES
    prices: Prices | None = None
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
            if methods.bonuses and (coarse or not (methods.effort or methods.linear)):
                self.road = Road.BONUSES
            elif methods.linear:
                budget = _ROOT_SOLVES * self.work + _ROOT_WORK * len(highs)
                self._price(bounds, typical, budget, control)
        if (waiting := wanted & bounds.short_of(cap)).any():
            kick = _KICK_WORK * int(wanted.sum()) * subgraph.size // len(subgraph)
            kicks = min(max(self.work // kick, _KICKS[0]), _KICKS[1])
            if self.road is Road.PRICES:
                kicks = _KICKS[0]
            witnesses.probe(subgraph, subgraph.chosen, bounds.high, waiting, kicks, meter)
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

    def _price(self, bounds: Bounds, typical: int, budget: int, control: Control) -> None:
        meter, value = control.meter(), self.subgraph.value
        relaxation = Relaxation(self.subgraph, control, meter, None)
        dense = Solvers(meter, control.methods).is_dense(self.subgraph)
        useful = typical * _USEFUL * (1 if dense else 1 + len(self.subgraph) / _USEFUL_ORDER)
        while not relaxation.cutting or (
            meter.work < budget
            and not relaxation.stalls
            and _TIGHT * typical < relaxation.program.estimate - value < _CURABLE * useful
        ):
            relaxation.tighten(value)
        if relaxation.program.estimate - value <= useful or not control.methods.effort:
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
        subgraph, optimum = self.subgraph, self.subgraph.chosen
        low, goal = integers.item(bounds.low, vertex), bounds.goal(vertex, cap)
        if low >= goal:
            return
        free = optimum | less(bounds.low, goal)
        free[vertex] = False
        rival = np.zeros(len(subgraph), bool)
        rest = subgraph.value
        if not optimum[vertex]:
            free[subgraph.neighbours(vertex)] = False
            rival[vertex], rest = True, rest - subgraph.weight(vertex)
        floor, ceiling = max(rest - goal, -1), min(rest - low, UNBOUNDED)
        part = solvers.induce(subgraph, np.flatnonzero(free).astype(np.int32))
        if not self._search(part, floor, ceiling, solvers):
            proof = Proof(part, control, floor, ceiling)
            proof.finish()
            solvers.meter.absorb(proof.work)
        rival[free] = part.chosen
        solvers.learn(subgraph, rival, bounds.high)
        bounds.prove(vertex, cap)
        solvers.meter.charge(_PYTHON_WORK)

    def _search(self, part: Subgraph, floor: int, ceiling: int, solvers: Solvers) -> bool:
        """Try the search alone, for as long as it is likely to beat the other methods."""
        if solvers.settle(part, 0):
            return True
        solvers.start(part, floor, ceiling)
        return solvers.run(part, self.work * solvers.effort)
