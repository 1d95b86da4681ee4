# cython: infer_types=True
"""One compiled loop over the components of a graph, which finishes all the easy ones."""

import cython
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import (
    HUGE,
    WideListRef,
    as_bytes,
    as_ints,
    i64,
    i128,
    ix,
)
from cython.cimports.mwis.engine.graphs.piece import (
    Piece,
    Ref,
    Subgraph,
    chosen_weight,
    order_of,
    size_of,
    slice_out,
    wrapped,
)
from cython.cimports.mwis.engine.search.branch_reduce import BranchAndReduce

from mwis.engine.base.arrays import Mask, Vertices
from mwis.engine.base.methods import Methods

_SMALL = cython.declare(ix, 16)  # vertices: too few for reductions to pay
_QUOTA = cython.declare(i64, 100_000)  # of work on branching, before a component counts as hard
_SMALL_TABLES = cython.declare(i64, 20_000)  # work that the elimination of a small one may take
_LAST_TABLES = cython.declare(i64, 400_000)  # and that of one whose search did not end


class Analyst:
    """Takes each component as soon as it is solved. This one, for a mere solve, drops them."""

    def analyse(self, piece: Ref, rate: i64) -> cython.int:
        """Take a piece whose solve cost `rate` work per vertex and end of edge."""
        return 0

    def accept(self, piece: Ref, loss: WideListRef) -> cython.int:
        """Take a piece with the tolerances that its elimination gave."""
        return 0


@cython.final
@cython.cclass
class Batch:
    """Solves components of `subgraph`, and marks their optima there as `CHOSEN`.

    `solved` has an entry per component. `hard` gets (component, subgraph) for the others, with
    vertices named by their numbers in the whole. Solved ones go on to the `analyst`, if given.
    """

    meter: Meter
    search: BranchAndReduce
    analyst: Analyst
    effort: i64
    piece: Piece
    total: i128
    hard = cython.declare(list, visibility="readonly")

    def __init__(self, meter: Meter, methods: Methods, analyst: Analyst | None) -> None:
        self.meter, self.effort = meter, methods.effort
        self.analyst = cython.cast(Analyst, analyst)
        self.search = BranchAndReduce(meter, methods)
        self.hard = []

    @property
    def value(self) -> int:
        """The sum of the optima so far."""
        return self.total

    def run(self, subgraph: Subgraph, first: Vertices, todo: Vertices, solved: Mask) -> None:
        """Work through the components `todo`, of a subgraph and `first` from `extract`."""
        whole: Ref = cython.address(subgraph.piece)
        piece: Ref = cython.address(self.piece)
        start, numbers, done = as_ints(first), as_ints(todo), as_bytes(solved)
        analysing: cython.bint = self.analyst is not None
        with cython.nogil:
            for c in numbers:
                slice_out(whole, start[c], start[c + 1], piece)
                self.meter.spend(100 + size_of(piece) // 4)
                began: i64 = self.meter.work
                small: cython.bint = self._eliminate(piece)
                if not small and not self._search(piece):
                    self._defer(c, piece)
                    continue
                for i in range(order_of(piece)):
                    whole.flags[start[c] + i] = piece.flags[i]
                self.total += chosen_weight(piece)
                done[c] = 1
                if analysing and small:
                    self.search.eliminator.inverse(piece)
                    self.analyst.accept(piece, cython.address(self.search.eliminator.loss))
                elif analysing:
                    self.analyst.analyse(piece, (self.meter.work - began) // size_of(piece))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _eliminate(self, piece: Ref) -> cython.int:
        if order_of(piece) > _SMALL * self.effort:
            return False
        if not self.search.eliminator.planner.plan(piece, _SMALL_TABLES):
            return False
        self.search.eliminator.direct(piece)
        self.search.eliminator.choose(piece)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _search(self, piece: Ref) -> cython.int:
        if self.search.settle(piece, 0):  # before reductions can make a bipartite graph odd
            return True
        self.search.start(piece, -1, HUGE)
        if not self.search.run(_QUOTA * self.effort):
            return self.search.settle(piece, _LAST_TABLES * self.effort)
        self.search.store(piece)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _defer(self, c: ix, piece: Ref) -> cython.int:
        with cython.gil:
            self.hard.append((c, wrapped(piece)))
        return 0
