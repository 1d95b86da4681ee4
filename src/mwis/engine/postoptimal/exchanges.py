"""The flips of many vertices at once, where each changes only its own surroundings.

A ball grows around every vertex, and all balls are solved together as the components of one graph.
A ball's answer is the best flip as soon as its loss equals the vertex's tolerance.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import Array, Integers, Mask
from mwis.engine.base.control import Control, Stopped
from mwis.engine.base.outcome import Outcome
from mwis.engine.graphs.topology import Adjacency, Topology
from mwis.engine.postoptimal.subgraphs import solve_part

_GROWTHS = (1, 1, 1, 2, 3)  # layers that are added between one solve and the next
_BATCH = 4_096  # balls
_BALL_EDGES = 30_000  # past which a solve of its own costs less
_BATCH_EDGES = 2_000_000  # read in one step, which bounds the memory
_WORK_PER_EDGE = 32  # in the units of `Meter`
_LOW_BITS = 0xFFFFFFFF


class Exchanges(NamedTuple):
    """Lists of vertices that change together, and each vertex's best one, or -1 if unknown."""

    lists: list[list[int]]
    of: Array


def find_exchanges(
    topology: Topology, weights: Integers, outcome: Outcome, vertices: Array, control: Control
) -> Exchanges:
    """Find the flips of `vertices`, in that order, as far as `control` and small balls allow.

    The outcome must be optimal, and the tolerances of `vertices` exact.
    """
    assert outcome.low is not None
    low, found = outcome.low, Exchanges([], np.full(topology.n, -1, np.int64))
    balls = _Balls(topology.adjacency, weights, outcome, control)
    try:
        for growths in ((0,), _GROWTHS):  # most vertices just take the place of their rivals
            rest = vertices
            while len(rest := rest[found.of[rest] < 0]):
                origins, rest = rest[:_BATCH], rest[_BATCH:]
                for keys in balls.settle(origins, growths):
                    ball, members = keys >> 32, keys & _LOW_BITS
                    first = np.diff(ball, prepend=-1) > 0
                    numbers = len(found.lists) + np.cumsum(first) - 1
                    # An exchange is also the best for each member whose tolerance is its loss.
                    serves = (low[members] == low[origins[ball]]) & (found.of[members] < 0)
                    found.of[members[serves]] = numbers[serves]
                    cuts, flat = [*np.flatnonzero(first).tolist(), len(keys)], members.tolist()
                    found.lists.extend(flat[a:b] for a, b in pairwise(cuts))
    except Stopped:
        pass
    return found


class _Balls:
    """Balls are sorted keys, `ball << 32 | vertex`."""

    def __init__(
        self, adjacency: Adjacency, weights: Integers, outcome: Outcome, control: Control
    ) -> None:
        assert outcome.low is not None
        self._adjacency, self._degrees = adjacency, np.diff(adjacency.starts)
        self._weights, self._control = weights, control
        self._selected, self._low = outcome.selected, outcome.low
        self._costs = integers.to_floats(outcome.low, 0)

    def settle(self, origins: Array, growths: tuple[int, ...]) -> Iterator[Array]:
        """After each growth, yield what changes in the balls that have reached their answer."""
        selected, self._origins = self._selected, origins
        self._open = np.ones(len(origins), bool)
        centres = np.arange(len(origins)) << 32 | origins
        barred = self._around(centres[~selected[origins]])[1]
        forced = np.sort(np.concatenate((centres, barred[selected[barred & _LOW_BITS]])))
        members, rim = forced, forced[selected[forced & _LOW_BITS]]
        for growth in growths:
            for _ in range(growth):
                near = self._around(rim)[1]
                # A set that differs at a vertex loses at least that vertex's tolerance.
                near = near[self._costs[near & _LOW_BITS] <= self._costs[origins[near >> 32]]]
                entering = _new(near, barred, members)
                near = self._around(entering)[1]
                rim = _new(near[selected[near & _LOW_BITS]], members)
                members = np.sort(np.concatenate((members, entering, rim)))
            changed = self._solve(members, centres, forced) if growth else forced
            yield self._reached(changed[self._open[changed >> 32]])
            if not self._open.any():
                return
            members = members[self._open[members >> 32]]

    def _around(self, keys: Array) -> tuple[Array, Array]:
        """Return every edge from `keys`, as a place among them and the other end's key.

        Balls that would take too much are closed, and give none.
        """
        ball, vertices = keys >> 32, keys & _LOW_BITS
        sizes = np.bincount(ball, self._degrees[vertices], len(self._open)) * self._open
        order = np.argsort(sizes, kind="stable")
        self._open[order] &= (sizes[order] <= _BALL_EDGES) & (sizes[order].cumsum() <= _BATCH_EDGES)
        places = np.flatnonzero(self._open[ball])
        self._control.check(_WORK_PER_EDGE * int(sizes[self._open].sum()))
        rows, ends = self._adjacency.leaving(vertices[places])
        return places[rows], ball[places][rows] << 32 | ends

    def _solve(self, members: Array, centres: Array, forced: Array) -> Array:
        """Return what changes in the best set of each ball, given that the `forced` do."""
        rows, ends = self._around(members)
        places, inside = _find(ends, members)
        starts = rows[inside].searchsorted(np.arange(len(members) + 1))
        union = Topology(len(members), adjacency=Adjacency(starts, places[inside].astype(np.int32)))
        vertices, is_open = members & _LOW_BITS, self._open[members >> 32]
        changes = _find(members, forced)[1] & is_open
        free = np.flatnonzero(~changes & is_open)
        weights = self._weights[vertices[free]]
        if weights.dtype != np.int64:  # a vertex is in many balls, so sums may outgrow any width
            weights = integers.to_objects(weights)
        part, _ = solve_part(union, free, weights, self._control, clique=False)
        changes[free] = part.selected != self._selected[vertices[free]]
        changed = members[changes]
        # A piece of the difference that misses the centre only swaps tied sets.
        pieces = union.induced(np.flatnonzero(changes)).components
        return np.asarray(changed[pieces.around(np.flatnonzero(_find(changed, centres)[1]))])

    def _reached(self, changed: Array) -> Array:
        """Close the balls whose loss is their centre's tolerance, and return their part."""
        if not len(changed):
            return changed
        ball, vertices = changed >> 32, changed & _LOW_BITS
        weights = self._weights[vertices]
        weights = weights if weights.dtype == np.int64 else integers.to_objects(weights)
        first = np.flatnonzero(np.diff(ball, prepend=-1))
        losses = np.add.reduceat(np.where(self._selected[vertices], weights, -weights), first)
        exact = losses == integers.to_int64(self._low[self._origins[ball[first]]])
        self._open[ball[first][exact]] = False
        return np.asarray(changed[~self._open[ball]])


def _find(keys: Array, among: Array) -> tuple[Array, Mask]:
    """Return where each key is among sorted ones, and whether it is."""
    places = among.searchsorted(keys)
    return places, np.append(among, -1)[places] == keys


def _new(keys: Array, *known: Array) -> Array:
    """Return, sorted, the distinct keys that are in none of the sorted arrays."""
    keys = np.sort(keys)
    keys = keys[np.diff(keys, prepend=-1) > 0]
    for among in known:
        keys = keys[~_find(keys, among)[1]]
    return keys
