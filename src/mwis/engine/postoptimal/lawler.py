"""All feasible sets, best first, by Lawler's partition.

A part is the sets that agree with some forced vertices. Its next set after the best one flips the
free vertex of least tolerance, and that vertex splits the part in two.

A set that loses at most L differs from the optimum only at vertices whose tolerance is at most L.
So parts are analysed in a window of the most fragile vertices, which grows with the losses.
"""

import heapq
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import WIDE, Array, Integers, Mask
from mwis.engine.base.control import Control
from mwis.engine.graphs.topology import Topology
from mwis.engine.pipeline import optimise
from mwis.engine.postoptimal.changes import NOBODY
from mwis.engine.postoptimal.subgraphs import conflicting, is_forest, movable, solve_part

_FIRST_WINDOW = 32  # vertices
_GROWTH = 4  # from one window to the next: fewer windows, or smaller analyses


class _Part(NamedTuple):
    """Sets that hold `include` and omit `exclude`. The best of them loses `loss`.

    `changed` is that set's difference from the optimum, or None until the set has been given out.
    """

    include: Array
    exclude: Array
    loss: int
    changed: Array | None


class _Window:
    """The `size` most fragile vertices. Any set that differs elsewhere loses `limit` or more."""

    def __init__(
        self,
        topology: Topology,
        weights: Integers,
        selected: Mask,
        tolerances: Integers,
        size: int,
        clique: bool,
    ) -> None:
        self.size = size
        self.limit: int | None = None
        self._clique = clique
        self._vertices: Array = np.arange(topology.n)
        if 2 * size < topology.n:
            fragile = integers.smallest(tolerances, size + 1)
            self.limit = integers.item(tolerances, fragile[-1])
            self._vertices = movable(topology, selected, np.sort(fragile[:-1]), clique=clique)
            topology = topology.induced(self._vertices)
        self._vertices = self._vertices.astype(np.int32)
        self._topology = topology
        self._selected = selected[self._vertices]
        self._weights = integers.fit(weights[self._vertices])
        self._unreachable = integers.magnitude(self._weights) + 1  # by any tolerance

    def analyse(self, part: _Part, control: Control) -> tuple[Array, list[tuple[int, int]]]:
        """Return a best set's difference, and up to two least (tolerance, free vertex) pairs."""
        include = np.searchsorted(self._vertices, part.include)
        fixed = np.concatenate((include, np.searchsorted(self._vertices, part.exclude)))
        chosen, tolerances = self._solve(include, fixed, control)
        chosen[include] = True
        least = []
        for _ in range(min(2, len(tolerances))):
            place = _argmin(tolerances)
            if (tolerance := integers.item(tolerances, place)) < self._unreachable:
                least.append((tolerance, int(self._vertices[place])))
                tolerances[[place]] = self._filler()
        return self._vertices[np.flatnonzero(chosen != self._selected)], least

    def _solve(self, include: Array, fixed: Array, control: Control) -> tuple[Mask, Integers]:
        """Return the free vertices' best set, and tolerances that are unreachable elsewhere."""
        topology, weights, clique = self._topology, self._weights, self._clique
        if is_forest(topology, clique=clique):
            # A forest never selects a weight of 0, and need not be cut up and peeled again.
            fixed = np.concatenate((fixed, topology.adjacency.leaving(include)[1]))
            weights = integers.copy(weights)
            weights[fixed] = 0
            outcome = optimise(topology, weights, control, wanted=True)
            control.check()
            assert outcome.low is not None
            outcome.low[fixed] = self._filler()
            return outcome.selected, outcome.low
        barred = conflicting(topology, np.arange(topology.n), include, clique=clique)
        barred[fixed] = True
        free = np.flatnonzero(~barred)
        outcome, _ = solve_part(topology, free, weights[free], control, wanted=True, clique=clique)
        assert outcome.low is not None
        chosen, tolerances = np.zeros(topology.n, bool), np.full(topology.n, self._filler())
        chosen[free], tolerances[free] = outcome.selected, integers.like(outcome.low, weights)
        return chosen, tolerances

    def _filler(self) -> Integers:
        return integers.like(np.array([self._unreachable], object), self._weights)


def runners_up(
    topology: Topology,
    weights: Integers,
    selected: Mask,
    bounds: tuple[Integers, Integers],
    complete: Callable[[], Integers],
    control: Control,
    *,
    clique: bool,
) -> Iterator[tuple[int, Array]]:
    """Yield the loss of every set but the optimum, least first, with the vertices that differ.

    The tolerances lie within `bounds`, and `complete` is asked for the exact ones only when the
    window must take in one that is open. Each set takes at most two analyses of the window, besides
    one per part when the window grows.
    """
    low, high = bounds
    known = topology.n  # how many of the least tolerances are exact
    if low is not high and len(floors := integers.to_int64(low[low != high])):
        known = int(np.count_nonzero(integers.to_int64(low) < floors.min()))

    def widened(size: int, wanted: int) -> _Window:
        if wanted > known > size and 2 * known < topology.n:
            wanted = known
        tolerances = low if wanted <= known or known == topology.n else complete()
        return _Window(topology, weights, selected, tolerances, wanted, clique)

    window = widened(0, _FIRST_WINDOW)
    # A part is keyed by the least that its next set can lose. At equal keys, those with a set to
    # give come first, so that ties cost one analysis each.
    heap: list[tuple[int, bool, int, _Part]] = []
    arrivals = count()
    spent: list[_Part] = []  # parts with nothing more to give until the window grows

    def push(key: int | None, part: _Part) -> None:
        if key is None or (window.limit is not None and key > window.limit):
            spent.append(part)
        else:
            heapq.heappush(heap, (key, part.changed is not None, next(arrivals), part))

    push(0, _Part(NOBODY, NOBODY, 0, NOBODY))
    while heap or window.limit is not None:
        if not heap:
            floor, parts, spent = window.limit, spent, []
            window = widened(window.size, _GROWTH * window.size)
            for part in parts:
                push(floor, part)
            continue
        part = heapq.heappop(heap)[-1]
        changed, least = window.analyse(part, control)
        if part.changed is None:
            yield part.loss, changed
            part = part._replace(changed=changed)
        losses = [part.loss + tolerance for tolerance, _ in least]
        if not losses or (window.limit is not None and losses[0] > window.limit):
            push(None, part)
            continue
        kept, flipped = _split(part, least[0][1], selected)
        push(losses[0], flipped._replace(loss=losses[0], changed=None))
        push(losses[1] if len(losses) > 1 else None, kept)


def _split(part: _Part, vertex: int, selected: Mask) -> tuple[_Part, _Part]:
    """Return the part with `vertex` forced as its best set has it, and forced the other way."""
    assert part.changed is not None
    holding = part._replace(include=np.append(part.include, np.int32(vertex)))
    omitting = part._replace(exclude=np.append(part.exclude, np.int32(vertex)))
    held = selected[vertex] != (vertex in part.changed)
    return (holding, omitting) if held else (omitting, holding)


def _argmin(values: Integers) -> int:
    if values.dtype != WIDE:
        return int(values.argmin())
    near = np.flatnonzero(values["high"] == values["high"].min())
    return int(near[values["low"][near].argmin()])
