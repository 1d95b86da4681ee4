# cython: infer_types=True
"""The compiled methods, for Python code that holds a `Subgraph`. All release the GIL."""

import cython
import numpy as np
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import (
    ByteList,
    IntList,
    as_bytes,
    as_ints,
    as_wides,
    i64,
    i128,
    ix,
    lesser,
)
from cython.cimports.mwis.engine.graphs.piece import (
    CHOSEN,
    Ref,
    Subgraph,
    around,
    chosen_weight,
    copied,
    order_of,
)
from cython.cimports.mwis.engine.reductions.rules import Reducer, lift
from cython.cimports.mwis.engine.search.branch_reduce import BranchAndReduce

from mwis.engine.base.arrays import Integers, Mask, Vertices
from mwis.engine.base.methods import Methods
from mwis.engine.heuristics.iterated import offer


@cython.final
@cython.cclass
class Kernel:
    """A piece after reductions: a `subgraph`, whose sets gain `offset` when they are lifted."""

    log: IntList
    inputs: ix
    names: ix
    subgraph = cython.declare(Subgraph, visibility="readonly")
    offset = cython.declare(object, visibility="readonly")

    def lift(self, names: Vertices) -> Mask:
        """Return the set of the piece for the kernel's vertices of these names."""
        chosen = ByteList(self.names)
        for name in as_ints(names):
            chosen[name] = 1
        lift(cython.address(self.log), cython.address(chosen))
        return copied(chosen.data(), self.inputs, np.bool_)


@cython.final
@cython.cclass
class Solvers:
    """Methods that find a set mark it as the subgraph's `chosen`, if it is better."""

    meter = cython.declare(Meter, visibility="readonly")
    search = cython.declare(BranchAndReduce, visibility="readonly")
    effort = cython.declare(i64, visibility="readonly")
    reducer: Reducer

    def __init__(self, meter: Meter, methods: Methods) -> None:
        self.meter, self.effort = meter, methods.effort
        self.search = BranchAndReduce(meter, methods)
        self.reducer = Reducer(meter, methods)

    def induce(self, subgraph: Subgraph, members: Vertices) -> Subgraph:
        """Return the subgraph on sorted `members`."""
        result: Subgraph = Subgraph()
        member = as_ints(members)
        with cython.nogil:
            self.search.splitter.induce(
                cython.address(subgraph.piece), member, cython.address(result.piece)
            )
        return result

    def shrink(self, subgraph: Subgraph, budget: i64, critical: cython.bint = False) -> Kernel:
        """Reduce the subgraph, with `budget` work for structions that grow it first.

        If `critical`, a minimum cut first finds the vertices that the relaxation by edges takes.
        """
        piece: Ref = cython.address(subgraph.piece)
        twice: Subgraph = Subgraph()
        kernel: Kernel = Kernel()
        kernel.subgraph, kernel.inputs = Subgraph(), len(subgraph)
        with cython.nogil:
            self.reducer.load(piece, True, CHOSEN)
            if critical:
                self.search.min_cut.relax(piece, cython.address(twice.piece))
                for v in range(order_of(piece)):
                    if twice.piece.flags[v] & twice.piece.flags[order_of(piece) + v] & CHOSEN:
                        self.reducer.take(v)
            self.reducer.reduce()
            self.reducer.grow(budget)
            self.reducer.export(cython.address(kernel.subgraph.piece))
        kernel.log.swap(self.reducer.log)
        kernel.names, kernel.offset = self.reducer.vertex.size(), self.reducer.offset
        return kernel

    def relax(self, subgraph: Subgraph, rounds: ix) -> int:
        """Return the spanning forest's bound, and offer the set that its tolerances suggest."""
        piece: Ref = cython.address(subgraph.piece)
        with cython.nogil:
            bound: i128 = self.search.forest.cover(piece)
            bound = lesser(bound, self.search.forest.tighten(piece, chosen_weight(piece), rounds))
            self.search.forest.guess(piece)
        offer(subgraph, copied(self.search.forest.taken.data(), len(subgraph), np.bool_))
        return bound

    def is_dense(self, subgraph: Subgraph) -> bool:
        """Say whether the search would hand the whole subgraph to bitsets."""
        return self.search.is_dense(cython.address(subgraph.piece))

    def settle(self, subgraph: Subgraph, budget: i64) -> bool:
        """Find an optimum by a cut, or by an elimination within `budget`; say if either did."""
        with cython.nogil:
            done: cython.bint = self.search.settle(cython.address(subgraph.piece), budget)
        return done

    def start(self, subgraph: Subgraph, floor: i128, ceiling: i128) -> None:
        """Begin a search for the best set above `floor`."""
        with cython.nogil:
            self.search.start(cython.address(subgraph.piece), floor, ceiling)

    def run(self, subgraph: Subgraph, budget: i64) -> bool:
        """Go on with that search; say whether it is complete."""
        with cython.nogil:
            done: cython.bint = self.search.run(budget)
            if done and self.search.value > chosen_weight(cython.address(subgraph.piece)):
                self.search.store(cython.address(subgraph.piece))
        return done

    def learn(self, subgraph: Subgraph, rival: Mask, highs: Integers) -> None:
        """Lower `highs`, bounds on the subgraph's tolerances, by an independent set.

        The set bounds each vertex in which it differs from the optimum, and so does each set
        that is one insertion away from it.
        """
        piece: Ref = cython.address(subgraph.piece)
        holds, high = as_bytes(rival), as_wides(highs)
        with cython.nogil:
            loss: i128 = chosen_weight(piece)
            for v in range(order_of(piece)):
                if holds[v]:
                    loss -= piece.weight[v]
            for v in range(order_of(piece)):
                if holds[v] != (piece.flags[v] & CHOSEN != 0):
                    high[v] = lesser(high[v], loss)
                elif holds[v]:
                    high[v] = lesser(high[v], loss + piece.weight[v])
                else:
                    further: i128 = loss - piece.weight[v]
                    for u in around(piece, v):
                        if holds[u]:
                            further += piece.weight[u]
                    high[v] = lesser(high[v], further)
