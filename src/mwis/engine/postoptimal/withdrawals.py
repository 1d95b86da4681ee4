"""What the optimum loses when all vertices of a group withdraw, for many groups."""

from collections.abc import Callable

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import WIDE, Array, Integers, Mask
from mwis.engine.base.control import Control
from mwis.engine.graphs.topology import Adjacency, Topology
from mwis.engine.intervals import passes
from mwis.engine.intervals.timeline import Timeline
from mwis.engine.postoptimal import removals

_LISTED_DEGREE = 64  # overlaps per interval, above which a sweep is cheaper than listing them


def by_tolerances(
    members: Adjacency, selected: Mask, tolerances: Array, won: Array
) -> tuple[Array, Array]:
    """Return a lower bound on each group's loss, and the groups where it may not be the loss.

    A group loses at least the tolerance of each member that is selected. If there is just one, and
    the other members' tolerances are greater, the best set without it has none of them.
    """
    count = len(won)
    groups, vertices = members.leaving(np.arange(count))
    wins, least = selected[vertices], np.zeros(count, won.dtype)
    np.maximum.at(least, groups[wins], tolerances[vertices[wins]])
    rivals = np.bincount(groups[wins | (tolerances[vertices] <= least[groups])], minlength=count)
    return least, np.flatnonzero((rivals > 1) & (least < won))


def losses(
    graph: tuple[Topology, Integers, Mask, Array],
    members: Adjacency,
    groups: Array,
    ends: tuple[Array, Array],
    control: Control,
    tally: Callable[[int, int], object],
) -> Array:
    """Return the losses of these `groups`, each between its `ends`. Raises `Stopped` at a limit.

    `graph` has the weights, the optimum and lower bounds on the tolerances.
    """
    topology, weights, selected, tolerances = graph
    if isinstance(topology, Timeline) and (
        weights.dtype == object or topology.num_edges > _LISTED_DEGREE * topology.n
    ):
        value, result = integers.total(weights[selected]), ends[0].copy()
        for done, group in enumerate(groups.tolist()):
            control.check(topology.n)
            tally(done, len(groups))
            lighter = weights[topology.order]
            lighter[topology.places[members.of(group)]] = 0
            result[done] = value - passes.longest(lighter, topology.reach)[0]
        return result
    high, low = (integers.widen(-end) for end in ends)
    nothing = np.zeros(len(groups), WIDE)
    removals.settle(
        (topology, integers.widen(weights), selected, integers.widen(tolerances)),
        members, np.column_stack((groups, groups)).astype(np.int32),
        (nothing, nothing, low, high), control, tally,
    )  # fmt: skip
    return -integers.to_int64(low)
