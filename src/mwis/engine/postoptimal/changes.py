"""The best set under forced vertices or new weights, as its difference from a known optimum."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import WIDE_BITS, Array, Integers, Mask
from mwis.engine.base.control import Control
from mwis.engine.base.outcome import Outcome
from mwis.engine.base.scaling import multiplied
from mwis.engine.forests import moves
from mwis.engine.graphs.structure import CORE
from mwis.engine.graphs.topology import Components, Topology
from mwis.engine.postoptimal import balls
from mwis.engine.postoptimal.subgraphs import components, conflicting, is_swept, movable, solve_part

NOBODY = np.empty(0, np.int32)

_FIRST_BALL = 64  # vertices
_GROWTH = 8  # from one ball to the next
_WORK_PER_EDGE = 16  # for cutting out a region, in the units of `Meter`


class Change(NamedTuple):
    """Vertices forced in and out of the engine's set, without repeats or conflicts; new weights.

    The new weights are on a scale that is `factor` times finer than that of the old ones.
    """

    include: list[int]
    exclude: list[int]
    weights: dict[int, int]
    factor: int = 1


class Changes:
    """Solves again only what a change can reach, given a proved outcome with tolerances.

    A set that differs from the optimum at a vertex loses at least that vertex's tolerance. So once
    any answer is known, all vertices whose tolerance exceeds its loss keep their status.
    """

    def __init__(
        self, topology: Topology, weights: Integers, outcome: Outcome, *, clique: bool
    ) -> None:
        assert outcome.low is not None
        assert outcome.high is not None
        self._topology = topology
        self._weights = weights
        self._selected, self._low, self._high = outcome.selected, outcome.low, outcome.high
        self._clique = clique
        self._swept = is_swept(topology, clique=clique)

    def flip(self, vertex: int, control: Control) -> Array:
        """Return, sorted, the vertices that change in the best set with `vertex` flipped."""
        topology = self._topology
        if self.walks(vertex):
            parents = topology.forest.parents
            return moves.walk(vertex, self._selected, self._sides, parents, *topology.adjacency)
        change = Change([], [vertex], {}) if self._selected[vertex] else Change([vertex], [], {})
        return self.best(change, control)[0]

    def best(self, change: Change, control: Control) -> tuple[Array, int]:
        """Return, sorted, the vertices that change, and how much the set weighs more than it did.

        Growing balls around the change are solved with the outside fixed, until one meets the
        bound that the tolerances give, or holds all that can change. Raises `Stopped` at a limit.
        """
        selected, factor = self._selected, change.factor
        flips = [v for v in change.include if not selected[v]]
        flips += [v for v in change.exclude if selected[v]]
        drift = relief = 0  # what the new weights add to the optimum, and at most to a rival's lead
        for vertex, weight in change.weights.items():
            step = weight - factor * integers.item(self._weights, vertex)
            drift += step if selected[vertex] else 0
            relief += max(-step if selected[vertex] else step, 0)
        bound = relief - factor * max((integers.item(self._low, v) for v in flips), default=0)

        changed, gain = NOBODY, None if flips else 0
        ceiling = 2 ** (WIDE_BITS + 1)  # on the tolerance of a vertex that changes
        if len(flips) == 1 == len(change.include) + len(change.exclude) and not change.weights:
            ceiling = integers.item(self._high, flips[0])
        size, whole = _FIRST_BALL, False
        while gain is None or not (whole or gain >= bound):
            if gain is not None:
                ceiling = min(ceiling, (relief - gain) // factor)
            scope, whole = self._region([*flips, *change.weights], ceiling, size)
            size = _GROWTH * max(size, len(scope))
            found = self._solve(scope, change, flips, control)
            if found is not None and (gain is None or found[1] > gain):
                changed, gain = found
        return changed, drift + gain

    def reachable(self, origins: list[int], loss: int) -> Array:
        """Return, sorted, all that a set can change along with `origins`, within that `loss`."""
        scope, _ = self._region(origins, loss, self._topology.n + 1)
        return movable(self._topology, self._selected, scope, clique=self._clique)

    def _region(self, origins: list[int], ceiling: int, size: int) -> tuple[Array, bool]:
        if self._clique:
            return np.flatnonzero(self._costs <= float(ceiling)), True
        if self._swept:
            return self._components.around(np.array(origins, np.intp)), True
        first, touched = self._components.first, np.unique(self._components.of[origins])
        if _GROWTH * size > (first[touched + 1] - first[touched]).sum():
            size = self._topology.n + 1
        adjacency = self._topology.adjacency
        return balls.grow(origins, adjacency, self._selected, self._costs, float(ceiling), size)

    def _solve(
        self, scope: Array, change: Change, flips: list[int], control: Control
    ) -> tuple[Array, int] | None:
        """Return the best difference within `scope` and its gain, if the forced ones allow any."""
        topology, selected, clique = self._topology, self._selected, self._clique
        ends = 0 if self._swept else int(topology.degrees[scope].sum())
        control.check(_WORK_PER_EDGE * (len(scope) + ends))
        if not self._swept:  # where the scope is whole components
            scope = movable(topology, selected, scope, clique=clique)
        if not np.isin(flips, scope).all():
            return None
        reweighted = np.flatnonzero(np.isin(scope, list(change.weights))).tolist()
        new = {place: change.weights[int(scope[place])] for place in reweighted}
        weights = multiplied(self._weights[scope], change.factor, new)

        include = np.array(change.include, np.intp)
        chosen = np.isin(scope, include)
        barred = conflicting(topology, scope, include, clique=clique)
        free = np.flatnonzero(~(chosen | barred | np.isin(scope, change.exclude)))
        part, _ = solve_part(topology, scope[free], weights[free], control, clique=clique)
        chosen[free] = part.selected

        places = np.flatnonzero(chosen != selected[scope])
        if not clique:  # a piece of the difference that holds no cause only swaps tied sets
            causes = np.flatnonzero(np.isin(scope[places], [*flips, *change.weights]))
            places = places[topology.induced(scope[places]).components.around(causes)]
        return scope[places], difference(weights, selected[scope], places)

    def walks(self, vertex: int) -> bool:
        """Say whether flipping this vertex needs no solve."""
        if self._clique:
            return False
        if not self._topology.forest.core_size:
            return True
        return not self._cyclic[self._components.of[vertex]]

    @cached_property
    def _costs(self) -> Array:
        """The tolerances as floats. Rounding keeps their order, so no region loses a vertex."""
        return integers.to_floats(self._low, 0)

    @cached_property
    def _components(self) -> Components:
        return components(self._topology)

    @cached_property
    def _cyclic(self) -> Mask:
        cyclic = np.zeros(len(self._components.first), bool)
        cyclic[self._components.of[self._topology.forest.parents == CORE]] = True
        return cyclic

    @cached_property
    def _sides(self) -> Array:
        parents, order = self._topology.forest
        gains = integers.copy(self._weights)
        moves.direct(gains, parents, order)
        return moves.side_gains(gains, self._low, parents)


def difference(weights: Integers, selected: Mask, changed: Array) -> int:
    """Return what the set's weight gains when the vertices in `changed` flip."""
    leaving = selected[changed]
    return integers.total(weights[changed[~leaving]]) - integers.total(weights[changed[leaving]])
