"""A proved optimum, with what the questions about it share."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, TypeVar, cast

from mwis.engine.base import integers
from mwis.engine.base.arrays import Array, Integers
from mwis.engine.base.control import Control, Stopped
from mwis.engine.forests.heavy_paths import Decomposition, decompose
from mwis.engine.intervals.schedule import Schedule
from mwis.engine.intervals.timeline import Timeline
from mwis.engine.pipeline import optimise
from mwis.engine.postoptimal.changes import Changes, difference
from mwis.engine.postoptimal.subgraphs import is_forest, is_swept
from mwis.model.solution import Alternative, Solution
from mwis.questions.limits import seconds

_Answer = TypeVar("_Answer")


class Optimum:
    """The parts of a proved analysis, in the engine's terms. Structures are built on first use."""

    def __init__(self, solution: Solution, workers: int) -> None:
        self.solution = solution
        self.workers = workers
        self.problem, self.outcome = solution._problem, solution._outcome
        graph = solution._graph
        self.labels, self.topology, self.weights = graph.labels, graph._topology, graph._weights
        assert self.outcome.low is not None
        assert self.outcome.high is not None
        self.low, self.high = self.outcome.low, self.outcome.high
        self._known = self.low, self.high
        #: What `kept` has: "count", "share", "prices", "conflicts" and what they rest on.
        self.answers: dict[str, Any] = {}
        self.clique = self.problem.is_clique
        #: Whether the set was found by a sweep over intervals, which also gives each flip.
        self.is_swept = is_swept(self.topology, clique=self.clique)
        #: Whether the top tree applies.
        self.is_forest = is_forest(self.topology, clique=self.clique)
        self.takes_any_width = self.is_forest or self.is_swept
        self.changes = Changes(
            self.topology, self.weights.integers, self.outcome, clique=self.clique
        )

    @cached_property
    def paths(self) -> Decomposition:
        """The heavy paths of a forest, for its top tree."""
        return decompose(*self.topology.forest)

    def tolerances(self, control: Control, up_to: int | None = None) -> Integers:
        """Return the tolerances, computing those that the analysis left open.

        One that is above `up_to` may be given as a lower bound that is above it too.
        """
        low, high = self._known
        if low is high:
            return low
        unknown = low != high
        if up_to is not None:
            unknown &= integers.to_int64(low) <= up_to
        if not unknown.any():
            return low
        rest = optimise(
            self.topology, self.weights.integers, control,
            wanted=unknown, up_to=up_to, clique=self.clique,
        )  # fmt: skip
        control.check()
        assert rest.low is not None
        assert rest.high is not None
        low, high = low.copy(), high.copy()
        low[unknown], high[unknown] = rest.low[unknown], rest.high[unknown]
        self._known = low, high
        return low

    def control(self, work_limit: int | None = None, *, time_limit: Any = None) -> Control:
        """Return the limits of one question, on the analysis's workers. Its clock starts now."""
        return Control(workers=self.workers, work_limit=work_limit, time_limit=seconds(time_limit))

    def kept(self, question: str, compute: Callable[[], _Answer]) -> _Answer:
        """Return the answer to a question that has no arguments, computing it only once."""
        if question not in self.answers:
            self.answers[question] = compute()
        return cast(_Answer, self.answers[question])

    def rival(self, loss: int, changed: Callable[[], Array]) -> Alternative:
        """Return the set that is worse by `loss`, on the engine's scale."""
        worth = self.problem.worth(self.outcome.value - loss, self.weights)
        return Alternative(self.solution, self.weights.scale.number(worth), changed)

    def alternative(self, vertex: int, control: Control | None = None) -> Alternative:
        """Return the best set with `vertex` flipped.

        Without a `control` to obey, and if the tolerance is exact, its difference is found later.
        """
        loss = integers.item(self.low, vertex)
        if control is None and loss == integers.item(self.high, vertex):
            return self.rival(loss, partial(self._flip, vertex))
        changed = self._flip(vertex, control)
        loss = -difference(self.weights.integers, self.outcome.selected, changed)
        return self.rival(loss, changed.copy)

    def flip_within(self, vertex: int, work_limit: int | None) -> Array | None:
        """Return the vertices that change in `alternative`, or None past the limit."""
        try:
            return self._flip(vertex, self.control(work_limit))
        except Stopped:
            return None

    def walks(self, vertex: int) -> bool:
        """Say whether flipping this vertex needs no solve."""
        return self.is_swept or self.changes.walks(vertex)

    @cached_property
    def _schedule(self) -> Schedule:
        assert isinstance(self.topology, Timeline)
        return Schedule(self.topology, self.weights.integers)

    def _flip(self, vertex: int, control: Control | None = None) -> Array:
        if self.is_swept:
            return self._schedule.flip(vertex)
        return self.changes.flip(vertex, control or self.control())
