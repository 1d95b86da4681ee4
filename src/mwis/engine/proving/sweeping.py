"""The sweep's turn: look for a better route while that pays, and follow it if the end is near."""

import math

from mwis.engine.proving.attempt import Attempt
from mwis.engine.sweep import routes
from mwis.engine.sweep.sweeping import Sweep

_DEAREST = 1e12  # the cost of a route that could never be followed
_FAILURES = 3  # turns without any route, after which none is looked for
_PLANNING_SHARE = 0.1  # of the sweep's expected work, that the search for routes may take
_RESTART = 0.8  # of the old route's remaining work, under which a new one is taken
_PROBE = 4_000  # times the budget: a route within it is begun, to measure what it will cost;
_PROBE_HORIZONS = 125  # so is one within so many horizons
_OVERRUN = 2  # horizons, after which a sweep that seemed near its end is paused


class Planner:
    """Holds the sweep along the best route so far."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._sweep: Sweep | None = None
        self._turns = 0
        self._planning = 0

    def turn(self, budget: int, horizon: int) -> None:
        """Plan and probe for `budget` work. Sweep on while under `horizon` seems to be left."""
        attempt = self._attempt
        if not attempt.control.methods.sweep or (self._sweep is None and self._turns >= _FAILURES):
            return
        self._turns += 1
        self._plan(budget)
        reach = max(_PROBE * budget, _PROBE_HORIZONS * horizon)
        if (sweep := self._sweep) is None or sweep.remaining > reach:
            return
        chosen = sweep.run(budget, math.inf)
        if chosen is None and sweep.remaining < horizon:
            chosen = sweep.run(_OVERRUN * horizon, _OVERRUN * horizon)
        if chosen is not None:
            attempt.subgraph.mark(chosen=chosen)
            attempt.lower(attempt.subgraph.value)

    def _plan(self, budget: int) -> None:
        attempt, old = self._attempt, self._sweep
        if old is not None and self._planning > _PLANNING_SHARE * old.remaining:
            return
        self._planning += budget
        beat = _DEAREST if old is None else old.route.cost
        route = routes.plan(attempt.subgraph, beat, budget, self._turns, attempt.meter)
        if route is not None and (old is None or old.foresee(route) < _RESTART * old.remaining):
            self._sweep = Sweep(attempt.subgraph, route, attempt.control, attempt.meter, old)
