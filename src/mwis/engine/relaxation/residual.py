# cython: infer_types=True
"""What reduced costs leave of a piece, solved exactly.

If the `CHOSEN` set is an optimum and one vertex is flipped, some best set differs from it in one
connected region: any other part of the difference could be taken back at no loss. So only what can
be reached from that vertex, by edges into and out of the optimum, need be solved.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.mwis.engine.base.native import HUGE, i64, i128, ix
from cython.cimports.mwis.engine.graphs.piece import CHOSEN, around, degree_of, order_of, part
from cython.cimports.mwis.engine.relaxation.program import FREE, TAKEN, Program
from cython.cimports.mwis.engine.search.branch_reduce import BranchAndReduce

from mwis.engine.base.methods import Methods


class Residual:
    """Set `flipped`, or -1 for the whole piece, and the `gain` over `CHOSEN` that is to be beaten.

    If `found`, `gain` is that of the set in which the vertices `changed` flip.
    """

    def __init__(self, program: Program, methods: Methods) -> None:
        self.meter, self.program = program.meter, program
        self.search = BranchAndReduce(program.meter, methods)
        self.seen.resize(order_of(program.piece))

    def collect(self, least_share: cython.double, most: ix) -> cython.int:
        """List the vertices that may change, in `reached`; say whether they are `most` or fewer.

        With a `least_share` above 0 that is only a guess: vertices with a smaller one stay out.
        """
        piece = self.program.piece
        self.stamp += 1
        self.reached.clear()
        if self.flipped < 0:
            for v in range(order_of(piece)):
                if piece.flags[v] & CHOSEN or self._admits(v, least_share):
                    self.reached.push_back(v)
            self.meter.spend(order_of(piece))
            return cython.cast(ix, self.reached.size()) <= most
        self.reached.push_back(self.flipped)
        self.seen[self.flipped] = self.stamp
        head: ix = 0
        while head < cython.cast(ix, self.reached.size()) <= most:
            v = self.reached[head]
            head += 1
            self.meter.spend(2 + degree_of(piece, v) // 3)
            for u in around(piece, v):
                if (piece.flags[u] ^ piece.flags[v]) & CHOSEN and self.seen[u] != self.stamp:
                    self.seen[u] = self.stamp
                    if piece.flags[u] & CHOSEN or self._admits(u, least_share):
                        self.reached.push_back(u)
        return cython.cast(ix, self.reached.size()) <= most

    def _admits(self, v: ix, least_share: cython.double) -> cython.bint:
        if self.program.status[v] != FREE:
            return self.program.status[v] == TAKEN
        return self.program.share[v] >= least_share and not self.program.is_hopeless(v)

    def solve(self, budget: i64) -> cython.int:
        """Solve for what `collect` listed; say whether that took no more than `budget`."""
        piece, inside = self.program.piece, cython.address(self.part)
        base: i128 = 0  # the gain, were none of `members` taken
        self.members.clear()
        for v in self.reached:
            chosen: cython.bint = piece.flags[v] & CHOSEN
            if chosen:
                base -= piece.weight[v]
            elif v == self.flipped:
                base += piece.weight[v]
            if v != self.flipped and (not chosen or self._admits(v, 0)):
                self.members.push_back(v)
        sort(self.members.begin(), self.members.end())
        members = part(cython.address(self.members), 0, self.members.size())
        self.search.splitter.induce(piece, members, inside)
        self.search.start(inside, self.gain - base, HUGE)
        if not self.search.run(budget):
            return False
        if self.search.found:
            self.found, self.gain = True, base + self.search.value
            self.stamp += 1
            for v in self.search.best:
                self.seen[members[v]] = self.stamp
            self.changed.clear()
            for v in self.reached:
                held: cython.bint = self.seen[v] == self.stamp
                if v == self.flipped or held != (piece.flags[v] & CHOSEN != 0):
                    self.changed.push_back(v)
        return True
