"""The reductions' turn: at first the plain rules, and later structions that grow the graph."""

from mwis.engine.proving.attempt import Attempt
from mwis.engine.search.solvers import Solvers

_LARGEST_FIRST_CUT = 500_000  # vertices and ends of edges, up to which a cut comes before the rules
_CUT_RATE = 40  # the work of a cut for each of those
_WORTH_RESTARTING = 0.97  # of the vertices: a kernel with more does not repay the lost turns
_STREAK = 6  # reductions in a row, after which a piece is likely to shrink again,
_LARGE = 2_000  # if it has so many vertices,
_CHANCES = 3  # within so many turns


class Shrinker:
    """If the piece is not `reduced` yet, the first turn always hands over to its kernel."""

    def __init__(self, attempt: Attempt, solvers: Solvers, reduced: bool) -> None:
        self._attempt, self._solvers, self._reduced = attempt, solvers, reduced
        self._turns = 0
        self._growing = not attempt.subgraph.dense
        self._uncut = attempt.control.methods.critical and self._growing

    @property
    def promising(self) -> bool:
        """Whether the piece will probably shrink soon, which would waste what others do now."""
        likely = self._attempt.depth >= _STREAK and len(self._attempt.subgraph) >= _LARGE
        return likely and self._growing and self._turns <= _CHANCES

    def turn(self, budget: int) -> None:
        """Try whatever has not yet been tried in full."""
        self._turns += 1
        attempt, size = self._attempt, self._attempt.subgraph.size
        if not self._reduced:  # structions would hide a nearly bipartite graph from the cut
            critical = self._uncut and size <= _LARGEST_FIRST_CUT
            attempt.reduce(self._solvers, float("inf"), critical=critical)
            return
        critical = self._uncut and size * _CUT_RATE <= budget
        if self._growing or critical:
            began, growth = attempt.meter.work, self._growing * budget // 2
            attempt.reduce(self._solvers, _WORTH_RESTARTING, growth=growth, critical=critical)
            self._growing &= attempt.meter.work - began >= growth
            self._uncut &= not critical
