"""The local search's turn: several runs from the best set, and then the best mixture of them."""

from functools import partial

import numpy as np

from mwis.engine.base.arrays import Mask
from mwis.engine.base.control import Control
from mwis.engine.base.teams import Team
from mwis.engine.graphs.piece import Subgraph
from mwis.engine.heuristics import iterated
from mwis.engine.proving.attempt import Attempt
from mwis.engine.search.solvers import Solvers

_TWO_RUNS = 500_000  # a budget from which there are two runs
_LONG_RUN = 30_000  # work per vertex, past which more runs do better than longer ones
_MOST_RUNS = 32
_MIXING_SHARE = 8  # the exact search among the runs' vertices gets one part in so many


class Improver:
    """`idle` is the number of turns since one found a better set."""

    def __init__(self, attempt: Attempt) -> None:
        self.idle = 0
        self._attempt = attempt
        self._team = Team(attempt.subgraph, attempt.control, attempt.meter)
        self._seed = 0

    def turn(self, budget: int) -> None:
        """Look for a better set."""
        subgraph = self._attempt.subgraph
        before, start = subgraph.value, subgraph.chosen
        runs = 1
        if budget >= _TWO_RUNS:
            runs = min(2 + 2 * (budget // (4 * _LONG_RUN * len(subgraph))), _MOST_RUNS)
        calls = [(start, budget // runs, self._seed + run) for run in range(runs)]
        self._seed += runs
        offer = partial(iterated.offer, subgraph)
        found = self._team.map(_run, calls, budget // runs, offer)
        for chosen in found:
            offer(chosen)
        if runs > 1:
            self._mix(np.logical_or.reduce([start, *found]), budget // _MIXING_SHARE)
        self.idle = 0 if subgraph.value > before else self.idle + 1

    def _mix(self, union: Mask, budget: int) -> None:
        attempt = self._attempt
        solvers = Solvers(attempt.meter, attempt.control.methods)
        part = solvers.induce(attempt.subgraph, np.flatnonzero(union).astype(np.int32))
        solvers.start(part, -1, attempt.bound)
        if solvers.run(part, budget):
            union[union] = part.chosen
            iterated.offer(attempt.subgraph, union)


def _run(
    subgraph: Subgraph, control: Control, start: Mask, budget: int, seed: int
) -> tuple[Mask, int]:
    meter = control.meter()
    return iterated.improve(subgraph, start, budget, seed, meter), meter.work
