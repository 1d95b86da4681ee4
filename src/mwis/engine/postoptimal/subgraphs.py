"""Parts of a graph: who can be in one, and its best set. Intervals never list their overlaps."""

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import Array, Integers, Mask
from mwis.engine.base.control import Control
from mwis.engine.base.outcome import Outcome
from mwis.engine.base.scaling import narrowed
from mwis.engine.graphs.topology import Components, Topology
from mwis.engine.intervals.timeline import Timeline
from mwis.engine.pipeline import optimise


def is_swept(topology: Topology, *, clique: bool) -> bool:
    """Say whether the graph is solved as a timeline."""
    return not clique and isinstance(topology, Timeline)


def is_forest(topology: Topology, *, clique: bool) -> bool:
    """Say whether it is solved by the two moves alone."""
    return not (clique or isinstance(topology, Timeline) or topology.forest.core_size)


def fits(topology: Topology, weights: Integers, *, clique: bool) -> bool:
    """Say whether the pipeline takes weights of this width on this graph."""
    if weights.dtype != object:
        return True
    return is_swept(topology, clique=clique) or is_forest(topology, clique=clique)


def components(topology: Topology) -> Components:
    """Return the connected components. Those of a timeline end where no interval goes on."""
    if not isinstance(topology, Timeline):
        return topology.components
    ends = np.maximum.accumulate(topology.reach) == np.arange(1, topology.n + 1)
    first = np.flatnonzero(np.append(True, ends)).astype(np.int32)
    return Components((np.cumsum(ends) - ends)[topology.places], first, topology.order)


def solve_part(
    topology: Topology,
    vertices: Array,
    weights: Integers,
    control: Control,
    *,
    wanted: Mask | bool = False,
    clique: bool,
) -> tuple[Outcome, int]:
    """Solve the subgraph on sorted `vertices`, which have these weights; also return the unit.

    Weights that are too wide for the subgraph are `narrowed` to a unit above 1. Raises
    `Stopped` at a limit.
    """
    part = topology if len(vertices) == topology.n else topology.induced(vertices)
    weights, unit = integers.fit(weights), 1
    if not fits(part, weights, clique=clique):
        weights, unit = narrowed(weights)
    outcome = optimise(part, weights, control, wanted=wanted, clique=clique)
    control.check()
    return outcome, unit


def conflicting(topology: Topology, scope: Array, members: Array, *, clique: bool) -> Mask:
    """Say for each of `scope` whether it cannot be added to `members`, a feasible set."""
    if not clique and isinstance(topology, Timeline):
        taken, places = np.sort(topology.places[members]), topology.places[scope]
        earlier = np.append(0, topology.reach[taken])[taken.searchsorted(places)]
        later = np.append(taken, topology.n)[taken.searchsorted(places, "right")]
        overlaps: Mask = (earlier > places) | (later < topology.reach[places])
        return overlaps
    _, ends = topology.adjacency.leaving(members)
    if not clique or not len(members):
        return np.isin(scope, ends)
    common, counts = np.unique(ends, return_counts=True)
    return ~np.isin(scope, common[counts == len(members)])


def movable(topology: Topology, selected: Mask, scope: Array, *, clique: bool) -> Array:
    """Return those of `scope` that can be in a set which equals `selected` outside `scope`."""
    if clique or isinstance(topology, Timeline):
        outside = selected.copy()
        outside[scope] = False
        return scope[~conflicting(topology, scope, np.flatnonzero(outside), clique=clique)]
    rows, ends = topology.adjacency.leaving(scope)
    rows, ends = rows[selected[ends]], ends[selected[ends]]
    return np.delete(scope, rows[~np.isin(ends, scope)])
