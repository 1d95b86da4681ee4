"""Changing weights on a graph with cycles, or for cliques: a touched component is solved again."""

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import Array, Integers, Mask
from mwis.engine.base.control import Control
from mwis.engine.base.outcome import Outcome
from mwis.engine.graphs.topology import Topology
from mwis.engine.postoptimal.changes import difference
from mwis.engine.postoptimal.subgraphs import components, solve_part

_ONE_BY_ONE = 2  # tolerances of a component that are found singly, before all are found at once


class Resolver:
    """Has the interface of `TopTree`. Nothing is solved until it is asked for."""

    def __init__(
        self, topology: Topology, weights: Integers, outcome: Outcome, workers: int, *, clique: bool
    ) -> None:
        assert outcome.low is not None
        self._topology = topology
        self._workers = workers
        self._clique = clique
        self._weights = integers.to_objects(weights).copy()
        self.total, self.magnitude = integers.total(weights), integers.magnitude(weights)
        self._selected, self._value = outcome.selected.copy(), outcome.value
        self._unsolved: set[int] = set()  # vertices whose change may have unseated the set
        # A tolerance is known if its stamp is the number of changes that its component has had.
        self._parts = None if clique else components(topology)
        self._component = np.zeros(topology.n, int) if self._parts is None else self._parts.of
        self._changes = np.zeros(topology.n, np.int64)
        self._stamps = np.where(outcome.low == outcome.high, 0, -1)
        self._tolerances = integers.to_objects(outcome.low).copy()
        self._asked = np.zeros(topology.n, np.int64)

    @property
    def value(self) -> int:
        """The optimum."""
        self._settle()
        return self._value

    def selected(self) -> Mask:
        """Return the best set."""
        self._settle()
        return self._selected.copy()

    def weights(self) -> Integers:
        """Return the current weights."""
        return integers.fit(self._weights)

    def weight(self, vertex: int) -> int:
        """Return one current weight."""
        return integers.item(self._weights, vertex)

    def rescale(self, factor: int) -> None:
        """Multiply all weights by a positive integer."""
        self._weights, self._tolerances = self._weights * factor, self._tolerances * factor
        self._value *= factor
        self.total *= factor
        self.magnitude *= factor

    def set(self, vertex: int, weight: int) -> None:
        """Change one weight."""
        old = self.weight(vertex)
        if weight == old:
            return
        threat = old - weight if self._selected[vertex] else weight - old
        known = self._knows(vertex)
        room = self._tolerances[vertex] if known else 0
        if threat > room:
            self._unsolved.add(vertex)
        component = self._component[vertex]
        self._changes[component] += 1
        self._asked[component] = 0
        if known and threat <= room:  # a weight moves its own margin by as much
            self._tolerances[vertex] = room - threat
            self._stamps[vertex] = self._changes[component]
        self._weights[vertex] = weight
        self._value += weight - old if self._selected[vertex] else 0
        self.total += weight - old
        self.magnitude += abs(weight) - abs(old)

    def query(self, vertex: int) -> tuple[int, bool, int]:
        """Return a vertex's weight, whether it is selected, and its tolerance."""
        if not self._knows(vertex):
            component, scope = self._component[vertex], self._around([vertex])
            self._asked[component] += 1
            self._solve(scope, (scope == vertex) | (self._asked[component] > _ONE_BY_ONE))
        return self.weight(vertex), bool(self._selected[vertex]), self._tolerances[vertex]

    def _knows(self, vertex: int) -> bool:
        return bool(self._stamps[vertex] == self._changes[self._component[vertex]])

    def _around(self, vertices: list[int]) -> Array:
        if self._parts is None:
            return np.arange(self._topology.n)
        return self._parts.around(np.array(vertices))

    def _settle(self) -> None:
        if self._unsolved:
            self._solve(self._around(list(self._unsolved)), None)

    def _solve(self, scope: Array, wanted: Mask | None) -> None:
        """Solve whole components. The set stays as it is unless another is better."""
        weights = self._weights[scope]
        outcome, unit = solve_part(
            self._topology, scope, weights, Control(workers=self._workers),
            wanted=False if wanted is None else wanted, clique=self._clique,
        )  # fmt: skip
        before = self._selected[scope]
        gain = difference(weights, before, np.flatnonzero(outcome.selected != before))
        if gain > 0:
            self._selected[scope] = outcome.selected
            self._value += gain
        self._unsolved.difference_update(scope.tolist())
        if outcome.low is not None:
            exact = outcome.low == outcome.high
            self._tolerances[scope[exact]] = integers.to_objects(outcome.low[exact]) * unit
            self._stamps[scope[exact]] = self._changes[self._component[scope[exact]]]
