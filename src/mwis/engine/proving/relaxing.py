"""The relaxation's turn: tighten it, drop the vertices that it rules out, and branch on it."""

import numpy as np

from mwis.engine.heuristics import iterated
from mwis.engine.proving.attempt import Attempt, without_clashes
from mwis.engine.relaxation.branching import PricedSearch
from mwis.engine.relaxation.program import Program
from mwis.engine.relaxation.root import Relaxation
from mwis.engine.search.solvers import Solvers

_FIRST_RATE = 20  # a budget per vertex and end of edge, under which the first rounds would not fit
_LARGEST = 50_000_000  # vertices and ends of edges: the rows' indices have 32 bits
_STALLS = 3  # of the cuts, after which the relaxation gets little time
_CLOSING = 0.6  # of the gap: a turn that leaves less is likely to be followed by a proof
_SUPPORT = 0.01  # the least share of a vertex that rounding may take
_MOSTLY = 0.5  # and from which it starts with the vertex
_ROUNDING_SHARE = 8  # of a turn, for one rounding
_EXACT_SHARE = 4  # of a rounding, for the exact search
_ROUNDINGS = 2  # in a turn, at most
_GROWTH_SHARE = 4  # of a turn, for structions on the survivors
_CUTTING_SHARES = (2, 4)  # of a turn that also branches, for cuts: before they stall, and after
_FEWER = 0.9  # survivors, of those at the last try, with which reductions are tried again
_WORTH_RESTARTING = 0.6  # of the vertices: a larger kernel does not repay the lost cuts
_NARROW_GAP = 1.5  # in mean weights of the set: within it, branching may well close the rest


class Relaxer:
    """A round cannot be cut short, so what a turn overruns is taken off the next."""

    def __init__(self, attempt: Attempt, solvers: Solvers) -> None:
        #: Whether the last turn closed much of the gap.
        self.closing = True
        self._attempt, self._solvers = attempt, solvers
        self._relaxation: Relaxation | None = None
        self._credit = self._next_rounding = self._roundings = 0
        self._survivors = len(attempt.subgraph)

    @property
    def program(self) -> Program | None:
        """The relaxation's latest prices, once it has had a turn."""
        return None if self._relaxation is None else self._relaxation.program

    @property
    def stalled(self) -> bool:
        """Whether more cuts have ceased to help."""
        return self._relaxation is not None and self._relaxation.stalls >= _STALLS

    @property
    def narrow(self) -> bool:
        """Whether its gap is small enough for branching."""
        if self._relaxation is None:
            return False
        subgraph = self._attempt.subgraph
        gap: int = self._relaxation.bound - self._attempt.target
        return gap * int(np.count_nonzero(subgraph.chosen)) <= _NARROW_GAP * subgraph.value

    def turn(self, budget: int) -> None:
        """Lower the bound, and perhaps finish the attempt."""
        attempt = self._attempt
        methods, size = attempt.control.methods, attempt.subgraph.size
        if not methods.linear or size > _LARGEST or budget < _FIRST_RATE * size * methods.effort:
            self.closing = methods.linear and size <= _LARGEST
            return
        if self._relaxation is None:
            known = attempt.known and attempt.known.rows(size)
            self._relaxation = Relaxation(attempt.subgraph, attempt.control, attempt.meter, known)
        relaxation, gap = self._relaxation, attempt.bound - attempt.target
        branching = relaxation.cutting and self.narrow
        share = budget // _CUTTING_SHARES[self.stalled] if branching else budget
        stop = attempt.meter.work + self._credit + share
        while attempt.meter.work < stop and not attempt.finished:
            relaxation.tighten(attempt.target)
            attempt.lower(relaxation.bound)
            if relaxation.cutting and not attempt.finished:
                if attempt.meter.work >= self._next_rounding:
                    self._round(relaxation, budget // _ROUNDING_SHARE)
                    self._next_rounding = attempt.meter.work + budget // _ROUNDINGS
                self._fix(relaxation, budget)
        self._credit = stop - attempt.meter.work
        if branching and not attempt.finished:
            self._branch(relaxation, budget - share)
        self.closing = not relaxation.cutting or attempt.bound - attempt.target < _CLOSING * gap

    def _round(self, relaxation: Relaxation, budget: int) -> None:
        """Look for a set among the vertices that have a share: exactly, or else by local search.

        That starts from the shares and not from the best set, so that it has other parts to offer.
        """
        attempt, shares = self._attempt, relaxation.program.solution[0]
        support = shares > _SUPPORT
        solvers = Solvers(attempt.meter, attempt.control.methods)
        part = solvers.induce(attempt.subgraph, np.flatnonzero(support).astype(np.int32))
        solvers.start(part, -1, attempt.bound)
        if not solvers.run(part, budget // _EXACT_SHARE):
            self._roundings += 1
            start = without_clashes(part, shares[support] > _MOSTLY)
            part.mark(chosen=iterated.improve(part, start, budget, self._roundings, attempt.meter))
        support[support] = part.chosen
        iterated.offer(attempt.subgraph, support)

    def _fix(self, relaxation: Relaxation, budget: int) -> None:
        keep = relaxation.program.survivors(self._attempt.target)
        count = int(np.count_nonzero(keep))
        if count <= _FEWER * self._survivors and not self._attempt.finished:
            self._survivors = count
            self._attempt.reduce(
                self._solvers, _WORTH_RESTARTING, growth=budget // _GROWTH_SHARE, keep=keep
            )

    def _branch(self, relaxation: Relaxation, budget: int) -> None:
        attempt = self._attempt
        prices, methods = relaxation.program.prices, attempt.control.methods
        search = PricedSearch(attempt.subgraph, prices, attempt.meter, methods)
        best, done = search.optimise(attempt.target, budget)
        if best is not None:
            iterated.offer(attempt.subgraph, best)
        if done:
            attempt.lower(attempt.target)
