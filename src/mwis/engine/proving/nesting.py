"""The turn of the Russian doll search, on pieces with few distinct weights."""

import numpy as np

from mwis.engine.heuristics import iterated
from mwis.engine.proving.attempt import Attempt
from mwis.engine.search.dolls import Dolls

_LARGEST = 2_048  # vertices
_ALIKE = 16  # vertices for each distinct weight: with fewer, clique covers do better


class Nester:
    """Goes on where its last turn ended."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._dolls: Dolls | None = None
        self._untried = attempt.control.methods.dolls and len(attempt.subgraph) <= _LARGEST

    def turn(self, budget: int) -> None:
        """Search for `budget` work."""
        attempt, subgraph = self._attempt, self._attempt.subgraph
        n, effort = len(subgraph), attempt.control.methods.effort
        if self._untried and budget >= n**2 * effort:
            self._untried = False
            kinds = set(map(subgraph.weight, range(n)))
            if _ALIKE * len(kinds) * effort <= n:
                self._dolls = Dolls(subgraph, attempt.meter)
        if self._dolls is not None:
            self._dolls.run(budget)
            iterated.offer(subgraph, np.isin(np.arange(n), self._dolls.best))
            if not self._dolls.left:
                attempt.lower(subgraph.value)
