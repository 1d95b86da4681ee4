"""One piece on its way to a proof, and the smaller pieces that take over from it."""

from typing import NamedTuple

import numpy as np

from mwis.engine.base.arrays import Array, Mask, Vertices
from mwis.engine.base.control import Control
from mwis.engine.graphs.piece import Subgraph, extract
from mwis.engine.graphs.topology import Adjacency
from mwis.engine.relaxation.rows import Rows
from mwis.engine.search.components import Batch
from mwis.engine.search.solvers import Kernel, Solvers

_FIRST_RATE = 20  # the least budget of a kernel's component, per vertex and end of edge;
_RESTART = 4  # or its parent's over this
_MOST_KNOWN = 20  # times a piece's size: longer lists of cliques take longer to sift than to find


class Known(NamedTuple):
    """The cliques that came with the input, and the input's vertex for each of a piece's, or -1."""

    cliques: Adjacency
    origin: Array

    def rows(self, size: int) -> Rows | None:
        """Return what is left of them in a piece of this size. No reduction parts two vertices."""
        starts, members = self.cliques
        if not 0 < len(members) <= _MOST_KNOWN * size:
            return None
        place = np.full(max(members.max(), self.origin.max()) + 2, -1, np.int32)
        place[self.origin] = np.arange(len(self.origin))
        inside = place[members] >= 0
        counts = np.diff(np.concatenate(([0], np.cumsum(inside)))[starts])
        inside &= np.repeat(counts > 1, np.diff(starts))
        return Rows.of_cliques(np.cumsum(np.append(0, counts[counts > 1])), place[members[inside]])


class _Reduction(NamedTuple):
    members: Vertices | None  # of the piece, if the others were left out first
    kernel: Kernel
    grouped: Subgraph  # the kernel, component by component
    settled: int  # the kernel's offset and its easy components


class Attempt:
    """A piece whose `chosen` set weighs `value` and whose optimum is at most `bound`.

    Only a set above `floor` is of interest. When reductions shrink the piece, the hard components
    of its kernel take over as `children`. `budget` is the length of its next turn.
    """

    def __init__(
        self,
        subgraph: Subgraph,
        control: Control,
        floor: int,
        bound: int,
        budget: int,
        known: Known | None,
    ) -> None:
        self.subgraph, self.control, self.known = subgraph, control, known
        self.floor, self.value, self.bound = floor, subgraph.value, bound
        self.budget = budget
        self.meter = control.meter()
        self.children: list[Attempt] = []
        #: The largest attempt that waits for this one alone, and how much more its optimum is.
        self.whole, self.offset = self, 0
        #: How many reductions lie between the root and this one.
        self.depth = 0
        self._reduction: _Reduction | None = None

    @property
    def target(self) -> int:
        """The weight to beat."""
        return max(self.subgraph.value, self.floor)

    @property
    def finished(self) -> bool:
        """Whether it needs no more turns: nothing beats `target`, or children have taken over."""
        return self._reduction is not None or self.bound <= self.target

    def lower(self, bound: int) -> None:
        """Take note of a bound on the sets above `target`."""
        self.bound = min(self.bound, max(bound, self.target))

    def heed_whole(self) -> None:
        """Take note of a better set in `whole`: only what would beat that is of interest."""
        self.floor = max(self.floor, self.whole.subgraph.value - self.offset)
        self.whole.value = max(self.whole.value, self.whole.subgraph.value)

    def reduce(
        self,
        solvers: Solvers,
        most: float,
        *,
        growth: int = 0,
        critical: bool = False,
        keep: Mask | None = None,
    ) -> bool:
        """Hand over to the kernel, unless it has over `most` of the vertices; say which.

        `keep` holds every set above `target`. For the other options, see `Solvers.shrink`.
        """
        subgraph, members = self.subgraph, None
        if keep is not None:
            members = np.flatnonzero(keep | subgraph.chosen).astype(np.int32)
            subgraph = solvers.induce(subgraph, members)
        kernel = solvers.shrink(subgraph, growth, critical)
        if len(kernel.subgraph) > most * len(self.subgraph):
            return False
        everyone = np.ones(len(kernel.subgraph), bool)
        grouped, first = extract(kernel.subgraph.adjacency, kernel.subgraph.weights, everyone)
        carried = kernel.subgraph.chosen[grouped.names]
        batch = Batch(self.meter, self.control.methods, None)
        todo: Vertices = np.arange(len(first) - 1, dtype=np.int32)
        batch.run(grouped, first, todo, np.zeros(len(todo), bool))
        for _, piece in batch.hard:  # the rules vouch only for an optimum that they carry
            piece.mark(chosen=without_clashes(piece, carried[piece.names]))
        reduction = _Reduction(members, kernel, grouped, kernel.offset + batch.value)
        self.children = self._spawn(reduction, [piece for _, piece in batch.hard], solvers)
        self._reduction = reduction
        return True

    def total(self) -> None:
        """Work out `value` and `bound` from those of the children."""
        if self._reduction is not None:
            settled = self._reduction.settled
            self.value = max(self.value, settled + sum(child.value for child in self.children))
            bound = settled + sum(child.bound for child in self.children)
            self.bound = min(self.bound, max(bound, self.value, self.floor))

    def gather(self) -> None:
        """Mark the set that the children's sets lift to, unless it is worse."""
        if self._reduction is not None:
            members, kernel, grouped, _ = self._reduction
            inner = grouped.chosen
            for child in self.children:
                inner[child.subgraph.names] = child.subgraph.chosen
            chosen = np.zeros(len(self.subgraph), bool)
            lifted = kernel.lift(kernel.subgraph.names[grouped.names[inner]])
            chosen[slice(None) if members is None else members] = lifted
            before, value = self.subgraph.chosen, self.subgraph.value
            self.subgraph.mark(chosen=chosen)
            if self.subgraph.value < value:
                self.subgraph.mark(chosen=before)
        self.value = self.subgraph.value

    def _spawn(
        self, reduction: _Reduction, pieces: list[Subgraph], solvers: Solvers
    ) -> list["Attempt"]:
        members, kernel, grouped, settled = reduction
        origin = None
        if self.known is not None and pieces:
            inputs = self.known.origin if members is None else self.known.origin[members]
            names = kernel.subgraph.names[grouped.names]
            origin = np.append(inputs, -1)[np.minimum(names, len(inputs))]
        bounds = [solvers.relax(piece, 1) for piece in pieces]
        values = settled + sum(piece.value for piece in pieces)
        children = []
        for piece, bound in zip(pieces, bounds, strict=True):
            floor = max(self.target - settled - (sum(bounds) - bound), -1)
            bound = min(bound, self.bound - (values - piece.value))
            budget = max(self.budget // _RESTART, _FIRST_RATE * piece.size)
            known = None
            if self.known is not None and origin is not None:
                known = Known(self.known.cliques, origin[piece.names])
            children.append(Attempt(piece, self.control, floor, bound, budget, known))
            children[-1].depth = self.depth + 1
        if len(children) == 1:
            children[0].whole, children[0].offset = self.whole, self.offset + settled
        return children


def without_clashes(subgraph: Subgraph, wanted: Mask) -> Mask:
    """Return the wanted vertices that have no wanted neighbour."""
    starts, ends = subgraph.adjacency
    kept = wanted.copy()
    kept[ends[np.repeat(wanted, np.diff(starts))]] = False
    return kept
