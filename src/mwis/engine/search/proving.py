"""Proves the optimum of a hard piece, by giving each method a turn with a growing budget.

Budgets are counted by the meter and not by a clock, so the set found is the same on every run.
"""

import numpy as np

from mwis.engine.base.arrays import UNBOUNDED, Vertices
from mwis.engine.base.control import Control
from mwis.engine.graphs.piece import Subgraph, extract
from mwis.engine.search.components import Batch
from mwis.engine.search.linear import LinearSearch
from mwis.engine.search.polishing import Polisher
from mwis.engine.search.solvers import Kernel, Solvers

_FIRST_BUDGET = 200_000
_LARGE = 2_000  # vertices: above this, a search seldom ends, and local search gets the time
_LARGEST_FIRST_CUT = 500_000  # vertices and ends of edges
_LINEAR_FROM = 10_000_000  # a budget that is worth loading HiGHS for
_LARGEST_PROGRAM = 1_000_000  # vertices and ends of edges
_MOST_HELD = 4_000_000  # vertices on the search's stack, above which other methods get its turn


class Attempt:
    """One piece, whose `chosen` set weighs `value` and whose optimum is at most `bound`.

    Only a set above `floor` is of interest. When reductions shrink the piece, the hard components
    of its kernel take over as `children`.
    """

    def __init__(
        self, subgraph: Subgraph, control: Control, floor: int, bound: int, budget: int
    ) -> None:
        self.subgraph = subgraph
        self.floor, self.value, self.bound = floor, subgraph.value, bound
        self.budget = budget
        self.children: list[Attempt] = []
        self.work = 0
        self.reduced = False
        #: Whether the linear relaxation was found to be nearly tight.
        self.tight = False
        self._control = control
        self._dense = subgraph.dense
        self._growing = not self._dense
        self._uncut = control.methods.critical and not self._dense
        self._idle_anneals = 0
        self._credit = 0
        self._searched_from: int | None = None
        self._solvers: Solvers | None = None
        self._polisher: Polisher | None = None
        self._linear: LinearSearch | None = None
        self._kernel: tuple[Kernel, Subgraph, int] | None = None

    @property
    def closed(self) -> bool:
        """Whether nothing better than `value` and `floor` exists."""
        return self.bound <= max(self.value, self.floor)

    def advance(self) -> list["Attempt"]:
        """Give each method one turn; return the attempts that need the next."""
        if self._solvers is None:
            self._solvers = Solvers(self._control.meter(), self._control.methods)
        solvers = self._solvers
        try:
            for turn in (self._shrink, self._anneal, self._eliminate, self._search, self._relax):
                turn(solvers)
                self.value = self.subgraph.value
                if self._kernel is not None or self.closed:
                    self._solvers = self._linear = self._polisher = None
                    return self.children
        finally:
            self.work = solvers.meter.work
        self.budget *= 2
        return [self]

    def total(self) -> None:
        """Work out `value` and `bound` from those of the children."""
        if self._kernel is not None:
            settled = self._kernel[2]
            self.value = settled + sum(child.value for child in self.children)
            self.bound = min(self.bound, settled + sum(child.bound for child in self.children))

    def gather(self) -> None:
        """Mark the set that the children's sets lift to."""
        if self._kernel is not None:
            kernel, grouped, _ = self._kernel
            chosen = grouped.chosen
            for child in self.children:
                chosen[child.subgraph.names] = child.subgraph.chosen
            self.subgraph.mark(chosen=kernel.lift(kernel.subgraph.names[grouped.names[chosen]]))
        self.value = self.subgraph.value

    def _shrink(self, solvers: Solvers) -> None:
        growing = self.reduced and self._growing
        # A cut comes before the first structions too, which hide a nearly bipartite graph.
        affordable = self.budget // 40 if self.reduced else _LARGEST_FIRST_CUT
        critical = self._uncut and self.subgraph.size <= affordable
        if self.reduced and not (growing or critical):
            return
        began = solvers.meter.work
        kernel = solvers.shrink(self.subgraph, growing * self.budget // 2, critical)
        if self.reduced and 100 * len(kernel.subgraph) > 97 * len(self.subgraph):
            self._growing &= solvers.meter.work - began >= self.budget // 2
            self._uncut &= not critical
            return
        everyone = np.ones(len(kernel.subgraph), bool)
        grouped, first = extract(kernel.subgraph.adjacency, kernel.subgraph.weights, everyone)
        grouped.mark(chosen=kernel.subgraph.chosen[grouped.names])
        batch = Batch(solvers.meter, self._control.methods, None)
        todo: Vertices = np.arange(len(first) - 1, dtype=np.int32)
        batch.run(grouped, first, todo, np.zeros(len(todo), bool))
        settled = kernel.offset + batch.value
        floor = max(self.floor - settled, -1) if len(batch.hard) == 1 else -1
        children = []
        for _, subgraph in batch.hard:
            budget = self.budget if self.reduced else max(self.budget, 20 * subgraph.size)
            child = Attempt(subgraph, self._control, floor, self.bound - settled, budget)
            child.reduced = True
            child.bound = min(child.bound, solvers.relax(subgraph, 1))
            child.value = subgraph.value
            children.append(child)
        self.children, self._kernel = children, (kernel, grouped, settled)

    def _anneal(self, solvers: Solvers) -> None:
        solvers.anneal(self.subgraph, self.budget >> (1 + min(self._idle_anneals, 4)))
        if len(self.subgraph) > _LARGE:
            self._polisher = self._polisher or Polisher(solvers.meter, self._control.methods)
            self._polisher.improve(self.subgraph, 2 * self.budget)
        self._idle_anneals = 0 if self.subgraph.value > self.value else self._idle_anneals + 1
        if not self._dense:
            rounds = min(2 + self.budget // (40 * self.subgraph.size), 1000)
            self.bound = min(self.bound, solvers.relax(self.subgraph, rounds))

    def _eliminate(self, solvers: Solvers) -> None:
        if solvers.settle(self.subgraph, self.budget // 2 if self._dense else 8 * self.budget):
            self.bound = self.subgraph.value

    def _search(self, solvers: Solvers) -> None:
        floor = max(self.value, self.floor)
        if self._searched_from != floor:
            solvers.start(self.subgraph, floor, self.bound)
            self._searched_from = floor
        elif solvers.search.held > _MOST_HELD:
            return
        if solvers.run(self.subgraph, self.budget // (16 if len(self.subgraph) > _LARGE else 1)):
            self.bound = max(self.subgraph.value, floor)

    def _relax(self, solvers: Solvers) -> None:
        methods = self._control.methods
        if not methods.linear or self.subgraph.size > _LARGEST_PROGRAM:
            return
        if self.budget < (_LINEAR_FROM + 100 * self.subgraph.size) * methods.effort:
            return
        if self._linear is None:
            self._linear = LinearSearch(self.subgraph, Solvers(solvers.meter, methods))
            everyone = np.ones(len(self.subgraph), bool)
            self._linear.start(~everyone, everyone, self.floor, self.bound)
        linear = self._linear
        if linear.floor < self.value:
            linear.floor, linear.best = self.value, None
        share = 2 if self.tight else linear.promise * (0.5 if linear.first_bound is None else 0.1)
        self._credit += int(share * self.budget)
        if self._credit < 0:  # its last step overran
            return
        began = solvers.meter.work
        try:
            linear.run(self._credit)
        finally:
            self._credit -= solvers.meter.work - began
            if linear.best is not None:
                solvers.offer(self.subgraph, linear.best)
            self.bound = min(self.bound, linear.bound)
        if linear.first_bound is not None:
            self.tight = 50 * (linear.first_bound - linear.floor) <= linear.first_bound
        self.tight |= linear.bound == linear.floor


class Proof:
    """The attempts on one piece and on all that it has been reduced to, parents first."""

    def __init__(
        self, subgraph: Subgraph, control: Control, floor: int = -1, bound: int = UNBOUNDED
    ) -> None:
        self.root = Attempt(
            subgraph, control, floor, bound, max(_FIRST_BUDGET * control.methods.effort, 1)
        )
        self.attempts = [self.root]
        self._open = 1

    @property
    def finished(self) -> bool:
        """Whether no attempt needs another turn."""
        return not self._open

    @property
    def work(self) -> int:
        """The work of all attempts."""
        return sum(attempt.work for attempt in self.attempts)

    @property
    def tight(self) -> bool:
        """Whether the linear relaxation was nearly tight where it was tried."""
        return any(attempt.tight for attempt in self.attempts)

    def note(self, attempt: Attempt, following: list[Attempt]) -> None:
        """Take note of what `attempt.advance` returned."""
        self._open += len(following) - 1
        self.attempts += attempt.children

    def total(self) -> None:
        """Bring the root's `value` and `bound` up to date."""
        for attempt in reversed(self.attempts):
            attempt.total()

    def gather(self) -> None:
        """Mark the best set known in the root's subgraph."""
        for attempt in reversed(self.attempts):
            attempt.total()
            attempt.gather()

    def finish(self) -> None:
        """Do all of it on this thread."""
        pending = [self.root]
        while pending:
            attempt = pending.pop()
            following = attempt.advance()
            self.note(attempt, following)
            pending += following
        self.gather()
