"""Solves and analyses a graph without hanging trees, by dealing its components out as jobs.

batch of components -+-> halving -> forced solves
                     +-> proof of a hard one -> halving -> forced solves
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import UNBOUNDED, WIDE, Array, Integers, Vertices
from mwis.engine.base.control import Control, Stopped
from mwis.engine.base.scheduling import Job, run_all
from mwis.engine.graphs.piece import Subgraph
from mwis.engine.search.components import Batch
from mwis.engine.search.proving import Attempt, Proof
from mwis.engine.search.solvers import Solvers
from mwis.engine.tolerances import intervals
from mwis.engine.tolerances.forcing import Bounds, Queue, Stalled, unknown
from mwis.engine.tolerances.halving import FIRST_REACH, Halver
from mwis.engine.tolerances.remote import Courier, capacity

_BATCH = 5_000  # vertices in one job of small components, at least
_LEAST_SHARE = 1_000_000  # work that is worth another thread
_LOCAL_QUOTA = 5_000_000  # work in one job of forced solves
_REMOTE_QUOTA = 100_000_000
_MOST_BATCHES = 64  # more would cost more in Python than they gain in balance
_SHARE_RATE = 32  # work, per vertex and end of edge, of all halving jobs that run at one time
_HURRIED_SIZE = 200_000  # vertices and ends of edges, below which local search starts soon anyway
_SAFE_SECONDS = 1e-5  # for each of those: time enough to get that far
_HURRIED_WORK = 100_000_000  # per second of the limit: about a quarter of it
_HURRIED_RATE = 100  # or at most this much per vertex and end of edge


class Core:
    """Takes what `piece.extract` gives, and finds the margins of its protected vertices.

    After `run`, the `chosen` set is within `gap` of the optimum. If `analysing`, each margin
    lies in [low, high], and `exact` says whether those are all equal.
    """

    def __init__(
        self, subgraph: Subgraph, first: Vertices, control: Control, analysing: bool
    ) -> None:
        self.subgraph = subgraph
        self.low, self.high = unknown(len(subgraph) if analysing else 0)
        self.gap = 0
        self.exact = False
        self.counts: Counter[str] = Counter()
        self._first = first
        self._control = control
        self._analysing = analysing
        self._solved = np.zeros(len(first) - 1, bool)
        self._reach = np.full(1, FIRST_REACH, np.int64)
        self._proofs: dict[int, Proof] = {}
        self._settled = 0  # the sum of the optima that are known

    def run(self) -> None:
        """Do all the work, or as much as `control` allows."""
        with suppress(Stopped):
            self._anneal_if_hurried()
            run_all(self._batches(), self._control)
        gaps = np.zeros(len(self._solved), WIDE)
        if not self._solved.all():
            self._estimate(gaps)
            self.gap = integers.total(gaps)
        if self._analysing:
            self.exact = intervals.complete(self.subgraph, self._first, gaps, self.low, self.high)

    def figures(self) -> tuple[int, int | None, int]:
        """Return the best weight so far, a bound if there is one, and the margins still to find."""
        for proof in self._proofs.values():
            proof.total()
        roots = [proof.root for proof in self._proofs.values()]
        value = self._settled + sum(root.value for root in roots)
        bound = self._settled + sum(root.bound for root in roots)
        bounded = self.counts["solved"] + len(roots) == len(self._solved) and bound < UNBOUNDED
        waiting = 0
        if self._analysing:
            implied = self.subgraph.chosen & np.repeat(self._solved, np.diff(self._first))
            waiting = int(np.sum(self.subgraph.protected & ~implied & (self.low != self.high)))
        return value, bound if bounded else None, waiting

    def describe(self) -> list[str]:
        """Say what was done."""
        phrases = {
            "solved": "components solved",
            "searched": "long searches",
            "halved": "halvings",
            "eliminated": "eliminations",
            "cut": "tolerances by cuts",
            "forced": "tolerances by forced solves",
        }
        return [f"{text} {self.counts[key]:,}" for key, text in phrases.items() if self.counts[key]]

    def _anneal_if_hurried(self) -> None:
        """Mark a good set, in case a time limit ends before the first reductions do.

        Only `_estimate` reads it, so the clock has no say in a finished component's set.
        """
        control, size = self._control, self.subgraph.size
        seconds = control.seconds_left()
        if seconds is not None and size > _HURRIED_SIZE and seconds < size * _SAFE_SECONDS:
            budget = int(min(seconds * _HURRIED_WORK, _HURRIED_RATE * size))
            Solvers(control.meter(), control.methods).anneal(self.subgraph, budget)

    def _estimate(self, gaps: Integers) -> None:
        """Mark the best sets known in the unsolved components, and fill in their gaps."""
        unsolved = np.flatnonzero(~self._solved).astype(np.int32)
        intervals.estimate(self.subgraph, self._first, unsolved, gaps)
        chosen, weights = self.subgraph.chosen, self.subgraph.weights
        for component, proof in self._proofs.items():
            proof.gather()
            inside = slice(*self._first[component : component + 2])
            value = integers.total(weights[inside][chosen[inside]])
            bound = min(value + integers.item(gaps, component), proof.root.bound)
            if proof.root.value > value:
                chosen[inside], value = proof.root.subgraph.chosen, proof.root.value
            gaps[component] = (bound - value) % 2**64, (bound - value) >> 64
        self.subgraph.mark(chosen=chosen)

    def _batches(self) -> Iterator[Job]:
        """Group the components, the smallest first, so that a hard one holds up no easy one."""
        sizes = self._first[1:] - self._first[:-1]
        groups = [sizes.argsort(kind="stable").astype(np.int32)]
        if len(self.subgraph) - sizes.max() > _BATCH:
            turns = np.cumsum(sizes[groups[0]]) // max(_BATCH, len(self.subgraph) // _MOST_BATCHES)
            groups = np.split(groups[0], np.flatnonzero(np.diff(turns)) + 1)
        for number, todo in enumerate(groups):
            yield Job(number, partial(self._run_batch, todo), self._after_batch)

    def _halver(self) -> Halver:
        control = self._control
        share = None
        if control.workers > 1:  # a few jobs for each worker, unless the graph is hard
            share = max(_LEAST_SHARE, _SHARE_RATE * self.subgraph.size // control.workers)
            share *= control.methods.effort
        return Halver(control.meter(), control.methods, self.low, self.high, self._reach, share)

    def _run_batch(self, todo: Vertices) -> tuple[Batch, Halver | None, int]:
        halver = self._halver() if self._analysing else None
        batch = Batch(self._control.meter(), self._control.methods, halver)
        batch.run(self.subgraph, self._first, todo, self._solved)
        return batch, halver, len(todo)

    def _after_batch(self, result: tuple[Batch, Halver | None, int]) -> list[Job]:
        batch, halver, count = result
        self._settled += batch.value
        self.counts["solved"] += count - len(batch.hard)
        jobs = [] if halver is None else self._after_halving(halver)
        for component, subgraph in batch.hard:
            self.counts["searched"] += 1
            proof = self._proofs[component] = Proof(subgraph, self._control)
            jobs.append(self._turn(component, proof.root))
        return jobs

    def _turn(self, component: int, attempt: Attempt) -> Job:
        return Job(attempt.budget, attempt.advance, partial(self._after_turn, component, attempt))

    def _after_turn(self, component: int, attempt: Attempt, following: list[Attempt]) -> list[Job]:
        proof = self._proofs[component]
        proof.note(attempt, following)
        if not proof.finished:
            return [self._turn(component, attempt) for attempt in following]
        proof.gather()
        subgraph = proof.root.subgraph
        self.subgraph.mark(chosen=subgraph.chosen, first=self._first[component])
        del self._proofs[component]
        self._solved[component] = True
        self._settled += subgraph.value
        self.counts["solved"] += 1
        if not self._analysing:
            return []
        return [self._halving(Halver.begin, subgraph, proof.work // subgraph.size, proof.tight)]

    def _halving(
        self,
        method: Callable[[Halver, Subgraph, int], None],
        subgraph: Subgraph,
        rate: int,
        tight: bool,
    ) -> Job:
        def work() -> Halver:
            halver = self._halver()
            method(halver, subgraph, rate)
            return halver

        return Job(rate * subgraph.size, work, partial(self._after_halving, tight=tight))

    def _after_halving(self, halver: Halver, tight: bool = False) -> list[Job]:
        self.counts.update(halver.counts)
        jobs = [
            self._halving(Halver.resume, subgraph, rate, tight) for subgraph, rate in halver.halves
        ]
        control = self._control
        for subgraph, rate in halver.stalled:
            self.counts["forced"] += int(np.count_nonzero(subgraph.protected))
            queue = Queue(Stalled(subgraph, rate * subgraph.size, tight), control)
            courier, hands = None, control.workers
            if control.executor is not None:
                courier, hands = Courier(queue.piece, control), capacity(control.executor, hands)
            jobs += self._deal(queue, courier, hands)
        return jobs

    def _deal(self, queue: Queue, courier: Courier | None, hands: int) -> list[Job]:
        """Keep up to `hands` jobs of forced solves going on one piece, and store its bounds."""
        wanted = queue.piece.subgraph.protected
        names = queue.piece.subgraph.names[wanted]
        self.low[names], self.high[names] = queue.bounds.low[wanted], queue.bounds.high[wanted]
        jobs = []
        while queue.out < hands and len(hand := queue.deal(hands)):
            jobs.append(self._forcing(queue, courier, hands, hand, attach=False))
        return jobs

    def _forcing(
        self, queue: Queue, courier: Courier | None, hands: int, hand: Array, attach: bool
    ) -> Job:
        def then(found: Bounds | None) -> list[Job]:
            if found is None:
                return [self._forcing(queue, courier, hands, hand, attach=True)]
            queue.collect(hand, found)
            return self._deal(queue, courier, hands)

        known = Bounds(queue.bounds.low, queue.bounds.high)
        effort = self._control.methods.effort
        if courier is not None:
            quota = _REMOTE_QUOTA * effort
            return Job(0, partial(courier.submit, hand, known, quota, attach), then, remote=True)
        work = partial(queue.piece.settle, hand, known, _LOCAL_QUOTA * effort, self._control)
        return Job(queue.turns * _LOCAL_QUOTA, work, then)
