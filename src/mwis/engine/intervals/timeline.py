"""The graph of overlapping intervals, held in two arrays whatever the number of its edges."""

from functools import cached_property
from typing import Any, Self

import numpy as np

from mwis.engine.base.arrays import Array, Vertices
from mwis.engine.graphs.topology import Adjacency, Topology, runs


class Timeline(Topology):
    """Vertex `order[p]` is at place p, and is joined to those at the places p+1..`reach[p]`-1.

    Neighbour lists are built only if something asks for them.
    """

    def __init__(self, order: Vertices, reach: Vertices) -> None:
        super().__init__(len(order))
        self.order, self.reach = order, reach

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.order, self.reach)

    @classmethod
    def of(cls, starts: Array, ends: Array, groups: Array | None = None) -> Self:
        """Line up half-open intervals, one group after another. An empty one meets none."""
        order = np.argsort(starts, kind="stable")
        starts, ends = starts[order], ends[order]
        by_end = np.argsort(ends)  # bisection is several times as fast for sorted keys
        reach = np.empty(len(order), np.int64)
        reach[by_end] = starts.searchsorted(ends[by_end])
        empty = starts >= ends
        if groups is not None or empty.any():
            lanes = np.zeros(len(order), np.int64) if groups is None else groups[order] + 1
            lanes = np.where(empty, -1, lanes).astype(np.int64) * (len(order) + 1)
            places = np.argsort(lanes, kind="stable")
            reach = np.where(empty, np.arange(1, len(order) + 1), reach)
            reach = (lanes[places] + places).searchsorted((lanes + reach)[places])
            order = order[places]
        return cls(order.astype(np.int32), reach.astype(np.int32))

    @cached_property
    def places(self) -> Vertices:
        """The place of each vertex."""
        places = np.empty(self.n, np.int32)
        places[self.order] = np.arange(self.n)
        return places

    @cached_property
    def num_edges(self) -> int:
        """The number of pairs that overlap."""
        return int(self.reach.sum(dtype=np.int64)) - self.n * (self.n + 1) // 2

    @cached_property
    def degrees(self) -> Array:
        """The number of neighbours of each vertex."""
        ended = np.cumsum(np.bincount(self.reach, minlength=self.n + 1))[:-1]
        degrees: Array = (self.reach - 1 - ended)[self.places]
        return degrees

    def induced(self, vertices: Array) -> Self:
        """Return the timeline of sorted `vertices`, which become 0, 1, ... in that order."""
        order = np.argsort(self.places[vertices])
        kept = self.places[vertices][order]
        reach = kept.searchsorted(self.reach[kept])
        return type(self)(order.astype(np.int32), reach.astype(np.int32))

    def instants(self) -> Adjacency:
        """Return the maximal cliques: who is there just before an interval ends."""
        lasts = np.unique(self.reach) - 1
        first = lasts.searchsorted(np.arange(self.n))
        places, cliques = runs(first, lasts.searchsorted(self.reach) - first)
        return Adjacency.grouping(cliques, self.order[places], len(lasts))

    def pairs(self) -> Vertices:
        """Return each overlapping pair once."""
        following = np.arange(1, self.n + 1)
        places, others = runs(following, self.reach - following)
        return np.column_stack((self.order[places], self.order[others]))
