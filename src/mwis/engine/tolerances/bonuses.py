"""Many tolerances from one solve, where the weights are coarse and so most tolerances are alike.

Each vertex of a batch gets a bonus for flipping, just short of the tolerance that is to be proved.
If the optimum still stands, all are proved. If not, the set that beats it is a better witness, or
else joins several flips, and all but one of those wait for the next batch.
"""

import numpy as np

from mwis.engine.base import integers, scaling
from mwis.engine.base.arrays import UNBOUNDED, Array, Mask, Vertices
from mwis.engine.base.control import Control
from mwis.engine.graphs.piece import Subgraph, extract
from mwis.engine.heuristics import iterated, witnesses
from mwis.engine.proving.proof import Proof
from mwis.engine.search.solvers import Solvers
from mwis.engine.tolerances.bounds import Bounds, less

_SEARCH_RATE = 1_000  # work per vertex on local search, which finds most rivals far more cheaply


def settle(
    subgraph: Subgraph,
    vertices: Vertices,
    bounds: Bounds,
    cap: int,
    solvers: Solvers,
    control: Control,
) -> None:
    """Prove one batch of `vertices`, whose `chosen` set is an optimum, up to `cap`."""
    optimum = subgraph.chosen
    batch = np.zeros(len(subgraph), bool)
    batch[vertices] = True
    seed, searching = 0, control.methods.effort > 0
    while (batch := batch & bounds.short_of(cap)).any():
        part = _with_bonuses(subgraph, batch, bounds, cap)
        level = part.value
        if searching:
            seed += 1
            budget = _SEARCH_RATE * len(part)
            iterated.offer(part, iterated.improve(part, part.chosen, budget, seed, solvers.meter))
            control.check()
        if part.value <= level:
            Proof(part, control, level).finish()
        if part.value <= level:
            for vertex in np.flatnonzero(batch).tolist():
                bounds.prove(vertex, cap)
            return
        rival = np.zeros(len(subgraph), bool)
        rival[part.names] = part.chosen
        _learn(subgraph, rival != optimum, batch, bounds, cap, solvers)
        if integers.total(subgraph.weights[rival]) == subgraph.value:
            witnesses.probe(subgraph, rival, bounds.high, None, 0, solvers.meter)


def _with_bonuses(subgraph: Subgraph, batch: Mask, bounds: Bounds, cap: int) -> Subgraph:
    """Return the vertices that can matter, with the bonuses, and with the optimum marked.

    On a grid of weights, a bonus of one step less and a fraction will do. It joins fewer flips.
    """
    members, optimum = np.flatnonzero(batch), subgraph.chosen
    goals = [bounds.goal(vertex, cap) for vertex in members.tolist()]
    steps, step = scaling.reduced(subgraph.weights)
    weights = integers.to_objects(steps).copy()
    extras = np.array([-(-goal // step) for goal in goals], object)
    factor = len(members) + 1
    if factor * (integers.magnitude(steps) + extras.sum()) <= UNBOUNDED:
        weights, extras = factor * weights, factor * (extras - 1) + 1
    else:  # a single flip then, which can overflow no more than any other solve
        batch[members[1:]] = False
        members, extras = members[:1], extras[:1]
    weights[members] += np.where(optimum[members], -extras, extras)
    keep = optimum | less(bounds.low, max(goals))
    part, _ = extract(subgraph.adjacency, integers.widen(weights), keep)
    part.mark(chosen=optimum[part.names])
    return part


def _learn(
    subgraph: Subgraph, changed: Mask, batch: Mask, bounds: Bounds, cap: int, solvers: Solvers
) -> None:
    """Take each connected change as a witness. Of those that join flips, keep one in `batch`."""
    optimum = subgraph.chosen
    changes, first = extract(subgraph.adjacency, subgraph.weights, changed)
    regions: list[Array] = np.split(changes.names, first[1:-1])
    for region in regions:
        flips = region[batch[region]]
        if not len(flips):
            continue
        goals = [bounds.goal(vertex, cap) for vertex in flips.tolist()]
        rival = optimum.copy()
        rival[region] ^= True
        solvers.learn(subgraph, rival, bounds.high)
        after = [bounds.goal(vertex, cap) for vertex in flips.tolist()]
        weights = subgraph.weights[region]
        loss = integers.total(weights[optimum[region]]) - integers.total(weights[~optimum[region]])
        if after == goals and loss <= sum(goals):
            batch[flips[1:]] = False
