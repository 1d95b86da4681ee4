"""The attempts on one piece and on all that it has been reduced to."""

from mwis.engine.base.arrays import UNBOUNDED
from mwis.engine.base.control import Control
from mwis.engine.graphs.piece import Subgraph
from mwis.engine.proving.attempt import Attempt, Known
from mwis.engine.proving.turns import Turns

_FIRST_BUDGET = 100_000


class Proof:
    """Finds the best set above `floor`, given that none is above `bound`."""

    def __init__(
        self,
        subgraph: Subgraph,
        control: Control,
        floor: int = -1,
        bound: int = UNBOUNDED,
        known: Known | None = None,
    ) -> None:
        budget = max(_FIRST_BUDGET * control.methods.effort, 1)
        self.root = Attempt(subgraph, control, floor, bound, budget, known)
        self._attempts = [self.root]  # parents first
        self._turns: dict[Attempt, Turns | None] = {self.root: None}

    @property
    def finished(self) -> bool:
        """Whether no attempt needs another turn."""
        return not self._turns

    @property
    def work(self) -> int:
        """The work of all attempts."""
        return sum(attempt.meter.work for attempt in self._attempts)

    def advance(self, attempt: Attempt) -> None:
        """Give one attempt its turns. Different attempts can have theirs at the same time."""
        turns = self._turns[attempt] or Turns(attempt, reduced=attempt is not self.root)
        self._turns[attempt] = turns
        turns.advance()

    def follow(self, attempt: Attempt) -> list[Attempt]:
        """After `advance`, return the attempts that need it next."""
        if not attempt.finished:
            return [attempt]
        del self._turns[attempt]
        self._attempts += attempt.children
        following = [child for child in attempt.children if not child.finished]
        self._turns.update(dict.fromkeys(following))
        return following

    def total(self) -> None:
        """Bring the root's `value` and `bound` up to date."""
        for attempt in reversed(self._attempts):
            attempt.total()

    def gather(self) -> None:
        """Mark the best set known in the root's subgraph."""
        for attempt in reversed(self._attempts):
            attempt.gather()
            attempt.total()

    def finish(self) -> None:
        """Do all of it in this job."""
        pending = [self.root]
        while pending:
            self.advance(attempt := pending.pop())
            pending += self.follow(attempt)
        self.gather()
