"""The turn of plain branching: on bitsets, whose cubes any worker can take, or with reductions."""

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import Vertices
from mwis.engine.base.control import Control
from mwis.engine.base.teams import Team
from mwis.engine.graphs.piece import Subgraph
from mwis.engine.heuristics import iterated
from mwis.engine.proving.attempt import Attempt
from mwis.engine.search.cubes import Cubes, CubeSearch
from mwis.engine.search.solvers import Solvers

_MOST_HELD = 4_000_000  # vertices on the search's stack, above which other methods get its turn
_SMALL = 300  # vertices, up to which bitsets beat reductions
_DEGREE = 8  # at this mean degree or more
_LOAD_RATE = 16  # times the square of the vertices: the least work of a task, which builds a matrix
_TASK_WORK = 20_000_000  # at most, so that a better set soon reaches the other tasks
_MOST_BYTES = 2**28  # of the cubes, which a round copies a few times
_TASKS = (8, 64)  # in a round: unless the budget is small, and at most


class Searcher:
    """Goes on where its last turn ended."""

    def __init__(self, attempt: Attempt, solvers: Solvers) -> None:
        subgraph = attempt.subgraph
        small = len(subgraph) <= _SMALL and subgraph.size >= (1 + _DEGREE) * len(subgraph)
        self.by_bitsets = solvers.is_dense(subgraph) or (small and attempt.control.methods.bitsets)
        #: The cubes that one task can leave: a branch for each candidate, at each level.
        self._stack_bytes = len(subgraph) ** 4 // (4 * subgraph.size)
        self._in_cubes = self.by_bitsets and self._stack_bytes <= _MOST_BYTES
        self._attempt, self._solvers = attempt, solvers
        self._team = Team(subgraph, attempt.control, attempt.meter)
        self._cubes: Cubes | None = None
        self._begun_at: int | None = None

    def turn(self, budget: int) -> None:
        """Search for `budget` work."""
        attempt = self._attempt
        stop = attempt.meter.work + budget
        if not self._in_cubes:
            self._branch_and_reduce(budget)
        while self._in_cubes and attempt.meter.work < stop and not attempt.finished:
            self._round(stop - attempt.meter.work, budget)

    def _branch_and_reduce(self, budget: int) -> None:
        attempt, solvers = self._attempt, self._solvers
        if self._begun_at != attempt.target:
            self._begun_at = attempt.target
            solvers.start(attempt.subgraph, attempt.target, attempt.bound)
        elif solvers.search.held > _MOST_HELD:
            return
        if solvers.run(attempt.subgraph, budget):
            attempt.lower(attempt.target)

    def _round(self, left: int, budget: int) -> None:
        attempt, subgraph = self._attempt, self._attempt.subgraph
        if self._cubes is None:
            self._cubes = CubeSearch(subgraph, attempt.meter).root(attempt.target, attempt.bound)
        bits, bounds = self._cubes
        least = _LOAD_RATE * len(subgraph) ** 2
        work = max(min(budget // _TASKS[0], _TASK_WORK), least)
        room = (_MOST_BYTES - bits.nbytes) // (self._stack_bytes + 1)
        count = max(min(-(-left // work), len(bounds), _TASKS[1], room), 1)
        hands = [Cubes(bits[at::count].copy(), bounds[at::count].copy()) for at in range(count)]
        calls = [(hand, attempt.target, attempt.bound, work) for hand in hands]
        results = self._team.map(_search, calls, work, self._adopt)
        for result in results:
            self._adopt(result)
        bounds = np.concatenate([rest.bounds for _, rest in results])
        self._cubes = Cubes(np.concatenate([rest.bits for _, rest in results]), bounds)
        highest = integers.argsort(bounds)[-1:].tolist()
        attempt.lower(max((integers.item(bounds, at) for at in highest), default=0))

    def _adopt(self, result: tuple[Vertices | None, Cubes]) -> None:
        if result[0] is not None:
            chosen = np.zeros(len(self._attempt.subgraph), bool)
            chosen[result[0]] = True
            iterated.offer(self._attempt.subgraph, chosen)
            self._attempt.value = self._attempt.subgraph.value


def _search(
    subgraph: Subgraph, control: Control, cubes: Cubes, floor: int, ceiling: int, budget: int
) -> tuple[tuple[Vertices | None, Cubes], int]:
    search = CubeSearch(subgraph, control.meter())
    return search.run(cubes, floor, ceiling, budget), search.meter.work
