"""The choice of methods for a hard piece: who gets a turn, in what order, and how much of it.

Work is counted by the meter and never by a clock, so the set found is the same on every run.
"""

from mwis.engine.proving.attempt import Attempt
from mwis.engine.proving.improving import Improver
from mwis.engine.proving.nesting import Nester
from mwis.engine.proving.relaxing import Relaxer
from mwis.engine.proving.satisfying import Satisfier
from mwis.engine.proving.searching import Searcher
from mwis.engine.proving.shrinking import Shrinker
from mwis.engine.proving.sweeping import Planner
from mwis.engine.search.solvers import Solvers

_SMALL = 400  # vertices, up to which branching has the best chance
_LARGE = 2_000  # and from which it has little
_IDLE_HALVINGS = 3  # local search gets half as much after each idle turn, so many times at most
_HORIZONS = (4, 16, 64)  # budgets that a sweep may take, as the other methods lose hope
_FOREST_RATE = 400  # of the budget per vertex and end of edge, for each round of the forest bound
_FOREST_ROUNDS = 20

# The turns, in budgets. A longer one speeds the pieces that its method proves, and slows the rest.
_ELIMINATION, _DENSE_ELIMINATION = 4, 1 / 2
_RELAXATION, _HOPELESS_RELAXATION = 2, 1 / 8
_PLANNING = 1 / 4
_SATISFYING = 8
_DOLLS = 1 / 2
_BITSETS = 8
_BRANCHING = (1, 1 / 4, 1 / 16)  # on small pieces, those between, and large ones


class Turns:
    """The methods at work on one attempt, each with what it keeps from turn to turn."""

    def __init__(self, attempt: Attempt, reduced: bool) -> None:
        self.attempt = attempt
        self._solvers = solvers = Solvers(attempt.meter, attempt.control.methods)
        self._shrinker = Shrinker(attempt, solvers, reduced)
        self._improver = Improver(attempt)
        self._relaxer = Relaxer(attempt, solvers)
        self._planner = Planner(attempt)
        self._satisfier = Satisfier(attempt)
        self._searcher = Searcher(attempt, solvers)
        self._nester = Nester(attempt)

    def advance(self) -> None:
        """Give each method a turn, until one finishes the attempt. The next turns are longer."""
        attempt = self.attempt
        for turn in (
            self._shrinker.turn,
            self._improve,
            self._eliminate,
            self._relax,
            self._sweep,
            self._satisfy,
            self._nest,
            self._search,
        ):
            turn(attempt.budget)
            attempt.value = attempt.subgraph.value
            if attempt.finished:
                return
            if turn == self._improve and self._shrinker.promising:
                break
        attempt.budget *= 2

    def _improve(self, budget: int) -> None:
        subgraph = self.attempt.subgraph
        if not subgraph.dense and self._relaxer.program is None:
            rounds = min(2 + budget // (_FOREST_RATE * subgraph.size), _FOREST_ROUNDS)
            self.attempt.lower(self._solvers.relax(subgraph, rounds))
        if not self.attempt.finished:
            halvings = 0 if self._searcher.by_bitsets else min(self._improver.idle, _IDLE_HALVINGS)
            self._improver.turn(budget >> halvings)

    def _eliminate(self, budget: int) -> None:
        subgraph = self.attempt.subgraph
        share = _DENSE_ELIMINATION if subgraph.dense else _ELIMINATION
        if self._solvers.settle(subgraph, int(share * budget)):
            self.attempt.lower(subgraph.value)

    def _relax(self, budget: int) -> None:
        relaxer = self._relaxer
        hopeful = relaxer.narrow or not (relaxer.stalled or self._searcher.by_bitsets)
        relaxer.turn(int((_RELAXATION if hopeful else _HOPELESS_RELAXATION) * budget))

    def _sweep(self, budget: int) -> None:
        """Its cost can be foreseen, so it waits until the end is in sight and then runs through."""
        subgraph = self.attempt.subgraph
        rivalled = self._relaxer.closing or len(subgraph) <= _SMALL
        ahead = _HORIZONS[0 if rivalled else 1 + self._relaxer.stalled]
        if not subgraph.dense:
            self._planner.turn(int(_PLANNING * budget), ahead * budget)

    def _satisfy(self, budget: int) -> None:
        if (program := self._relaxer.program) is not None:
            self._satisfier.turn(program, _SATISFYING * budget)

    def _nest(self, budget: int) -> None:
        if self._searcher.by_bitsets or not self.attempt.control.methods.effort:
            self._nester.turn(int(_DOLLS * budget))

    def _search(self, budget: int) -> None:
        order = len(self.attempt.subgraph)
        branching = _BRANCHING[(order > _SMALL) + (order > _LARGE)]
        self._searcher.turn(int((_BITSETS if self._searcher.by_bitsets else branching) * budget))
