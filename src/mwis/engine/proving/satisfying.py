"""The SAT solver's turn: where the bound is a whole number, look for a set that reaches it.

Such a set has a member in every clique that has a price, which is a formula in clauses. Graphs that
encode constraint problems are like that, and local search stops a vertex or two short on them.
Structions hide the constraints, so the formula is made from the piece before its reductions. The
solver only proposes a set: if it finds none, nothing is concluded.
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np

from mwis.engine.heuristics import iterated
from mwis.engine.proving.attempt import Attempt
from mwis.engine.relaxation.program import Program
from mwis.engine.relaxation.root import Relaxation

_FIRST_BUDGET = 4_000_000  # that is worth loading the solver for,
_SETUP_RATE = 200  # and per vertex and end of edge
_LARGEST = 500_000  # of those: the solver could not be stopped in time on more
_WHOLE = 0.02  # the most that the relaxation may lie above the bound
_COARSE = 16  # the mean weight in the set, above which a whole bound is mere chance
_SLICE = 1_000  # conflicts from one look at the limits to the next, at most;
_SLICE_SIZE = 50_000_000  # and that number times the piece's size
_CHUNK = 10_000  # clauses that are loaded between two looks
_CONFLICT_WORK = 6_000


class Satisfier:
    """Makes one formula, and keeps the solver and what it has learnt until that is decided."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt, self._whole = attempt, attempt.whole
        self._solver: Any = None
        self._tried = not attempt.control.methods.satisfiability

    def turn(self, program: Program, budget: int) -> None:
        """Search for `budget` work, if the attempt's program has a bound of that kind."""
        attempt, whole = self._attempt, self._whole
        if not self._tried and self._suits(program, budget):
            self._tried, self._solver = True, self._formula()
        stop = attempt.meter.work + budget
        conflicts = min(_SLICE, _SLICE_SIZE // whole.subgraph.size)
        while self._solver is not None and attempt.meter.work < stop:
            self._solver.conf_budget(conflicts)
            with ThreadPoolExecutor(1) as aside:  # on the main thread it would take over Ctrl-C
                verdict = aside.submit(self._solver.solve_limited).result()
            if verdict:
                chosen = np.zeros(len(whole.subgraph), bool)
                model = np.array(self._solver.get_model(), np.intp)
                chosen[model[model > 0] - 1] = True
                iterated.offer(whole.subgraph, chosen)
                attempt.heed_whole()
            if verdict is not None:
                self._solver = None
            attempt.meter.charge(conflicts * _CONFLICT_WORK)
            attempt.control.check()

    def _suits(self, program: Program, budget: int) -> bool:
        attempt, size = self._attempt, self._whole.subgraph.size
        if budget < max(_FIRST_BUDGET, _SETUP_RATE * size) * attempt.control.methods.effort:
            return False
        coarse = attempt.subgraph.value <= _COARSE * int(np.count_nonzero(attempt.subgraph.chosen))
        return coarse and size <= _LARGEST and 0 <= program.estimate - attempt.bound <= _WHOLE

    def _formula(self) -> Any:
        """Return a solver in which variable v + 1 says that vertex v is in the set, or None."""
        attempt, subgraph = self._attempt, self._whole.subgraph
        relaxation = Relaxation(subgraph, attempt.control, attempt.meter, None)
        relaxation.converge()
        program, aim = relaxation.program, attempt.bound + attempt.offset
        if not 0 <= program.estimate - aim <= _WHOLE:
            return None

        from pysat.solvers import Cadical195

        solver, possible = Cadical195(), program.survivors(aim - 1)
        starts, ends = subgraph.adjacency
        tails = np.repeat(np.arange(len(possible)), np.diff(starts))
        edges = np.column_stack((tails, ends))[(tails < ends) & possible[tails] & possible[ends]]
        first, members, _, _ = program.essentials(aim - 1).arrays
        solver.append_formula((-1 - np.flatnonzero(~possible)[:, None]).tolist())
        for at in range(0, len(edges), _CHUNK):
            solver.append_formula((-1 - edges[at : at + _CHUNK]).tolist())
            attempt.control.check()
        solver.append_formula([(members[a:b] + 1).tolist() for a, b in pairwise(first.tolist())])
        return solver
