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
from mwis.engine.base.arrays import UNBOUNDED, WIDE, Integers, Vertices
from mwis.engine.base.control import Control, Stopped
from mwis.engine.base.scheduling import Job, run_all
from mwis.engine.graphs.piece import Subgraph
from mwis.engine.graphs.topology import Adjacency
from mwis.engine.heuristics import iterated
from mwis.engine.proving.attempt import Attempt, Known
from mwis.engine.proving.proof import Proof
from mwis.engine.search.components import Batch
from mwis.engine.tolerances import intervals
from mwis.engine.tolerances.bounds import Bounds, unknown, wide
from mwis.engine.tolerances.dealing import Dealer
from mwis.engine.tolerances.forcing import Road, Stalled, is_coarse
from mwis.engine.tolerances.halving import FIRST_REACH, Halver

_BATCH = 5_000  # vertices in one job of small components, at least
_LEAST_SHARE = 1_000_000  # work that is worth another thread
_MOST_BATCHES = 64  # more would cost more in Python than they gain in balance
_SHARE_RATE = 32  # work, per vertex and end of edge, of all halving jobs that run at one time
_HURRIED_SIZE = 200_000  # vertices and ends of edges, below which local search starts soon anyway
_SAFE_SECONDS = 1e-5  # for each of those: time enough to get that far
_HURRIED_WORK = 100_000_000  # per second of the limit: about a quarter of it
_HURRIED_RATE = 100  # or at most this much per vertex and end of edge

_Entry = Callable[[Halver, Subgraph, int], None]


class Core:
    """Takes what `piece.extract` gives, and finds the margins of its protected vertices.

    After `run`, the `chosen` set is within `gap` of the optimum. If `analysing`, each margin
    lies in [low, high], and `exact` says whether those are all equal. Of a tolerance above `up_to`,
    only that may be proved. `cliques` are some of those of the graph that the subgraph is from.
    """

    def __init__(
        self,
        subgraph: Subgraph,
        first: Vertices,
        control: Control,
        analysing: bool,
        up_to: int | None = None,
        cliques: Adjacency | None = None,
    ) -> None:
        self.subgraph = subgraph
        self.low, self.high = unknown(len(subgraph) if analysing else 0)
        self.gap = 0
        self.exact = False
        self.counts: Counter[str] = Counter()
        self._first = first
        self._control = control
        self._analysing = analysing
        self._cliques = cliques
        self._cap = UNBOUNDED if up_to is None else min(up_to + 1, UNBOUNDED)
        self._dealer = Dealer(self.low, self.high, self._cap, control)
        self._priced = analysing and control.methods.linear and not is_coarse(subgraph)
        self._solved = np.zeros(len(first) - 1, bool)
        self._reach = np.full(1, FIRST_REACH, np.int64)
        self._proofs: dict[int, Proof] = {}
        self._settled = 0  # the sum of the optima that are known

    def run(self) -> None:
        """Do all the work, or as much as `control` allows."""
        with suppress(Stopped):
            self._search_if_hurried()
            run_all(self._batches(), self._control)
        self.counts.update(self._dealer.counts)
        gaps = np.zeros(len(self._solved), WIDE)
        if not self._solved.all():
            self._estimate(gaps)
            self.gap = integers.total(gaps)
        if self._analysing:
            self.exact = intervals.complete(self.subgraph, self._first, gaps, self.low, self.high)

    def figures(self) -> tuple[int, int | None]:
        """Return the best weight so far, and a bound if there is one."""
        for proof in self._proofs.values():
            proof.total()
        roots = [proof.root for proof in self._proofs.values()]
        value = self._settled + sum(root.value for root in roots)
        bound = self._settled + sum(root.bound for root in roots)
        bounded = self.counts["solved"] + len(roots) == len(self._solved) and bound < UNBOUNDED
        return value, bound if bounded else None

    def waiting(self) -> tuple[int, int | None]:
        """Return how many tolerances need work, and a level that all of those are proved above."""
        if not self._analysing:
            return 0, None
        implied = self.subgraph.chosen & np.repeat(self._solved, np.diff(self._first))
        wanted = self.subgraph.protected
        lows = self.low[wanted & ~implied & Bounds(self.low, self.high).short_of(self._cap)]
        if not (len(lows) and self._solved.all() and wanted.all()):
            return len(lows), None
        level = integers.item(lows, integers.smallest(lows, 1)[0]) - 1
        return len(lows), level if level >= 0 else None

    def describe(self) -> list[str]:
        """Say what was done."""
        phrases = {
            "solved": "components solved",
            "searched": "long searches",
            "halved": "halvings",
            "eliminated": "eliminations",
            "cut": "tolerances by cuts",
            **{road.value: f"tolerances by {road.value}" for road in Road},
        }
        return [f"{text} {self.counts[key]:,}" for key, text in phrases.items() if self.counts[key]]

    def _search_if_hurried(self) -> None:
        """Mark a good set, in case a time limit ends before the first reductions do.

        Only `_estimate` reads it, so the clock has no say in a finished component's set.
        """
        control, size = self._control, self.subgraph.size
        seconds = control.seconds_left()
        if seconds is not None and size > _HURRIED_SIZE and seconds < size * _SAFE_SECONDS:
            budget = int(min(seconds * _HURRIED_WORK, _HURRIED_RATE * size))
            chosen = self.subgraph.chosen
            self.subgraph.mark(
                chosen=iterated.improve(self.subgraph, chosen, budget, 0, control.meter())
            )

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
            gaps[component] = wide(bound - value)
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

    def _halver(self, priced: bool) -> Halver:
        control = self._control
        share = None
        if control.workers > 1:  # a few jobs for each worker, unless the graph is hard
            share = max(_LEAST_SHARE, _SHARE_RATE * self.subgraph.size // control.workers)
            share *= control.methods.effort
        return Halver(
            control.meter(), control.methods, self.low, self.high, self._reach, share,
            priced, self._cap < UNBOUNDED,
        )  # fmt: skip

    def _run_batch(self, todo: Vertices) -> tuple[Batch, Halver | None, int]:
        halver = self._halver(self._priced) if self._analysing else None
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
            known = self._cliques and Known(self._cliques, self.subgraph.names[subgraph.names])
            proof = self._proofs[component] = Proof(subgraph, self._control, known=known)
            jobs.append(self._turn(component, proof.root))
        return jobs

    def _turn(self, component: int, attempt: Attempt) -> Job:
        work = partial(self._proofs[component].advance, attempt)
        return Job(attempt.budget, work, partial(self._after_turn, component, attempt))

    def _after_turn(self, component: int, attempt: Attempt, _: None) -> list[Job]:
        proof = self._proofs[component]
        following = proof.follow(attempt)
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
        return [self._halving(Halver.begin, subgraph, proof.work // subgraph.size, self._priced)]

    def _halving(self, method: _Entry, subgraph: Subgraph, rate: int, priced: bool) -> Job:
        def work() -> Halver:
            halver = self._halver(priced)
            method(halver, subgraph, rate)
            return halver

        return Job(rate * subgraph.size, work, self._after_halving)

    def _after_halving(self, halver: Halver) -> list[Job]:
        self.counts.update(halver.counts)
        jobs = [
            self._halving(Halver.resume, subgraph, rate, halver.priced)
            for subgraph, rate in halver.halves
        ]
        for subgraph, rate, early in halver.stalled:
            piece = Stalled(subgraph, rate * subgraph.size, early=early)
            prepare = partial(piece.prepare, self._cap, self._control)
            jobs.append(Job(piece.work, prepare, partial(self._after_preparing, piece)))
        return jobs

    def _after_preparing(self, piece: Stalled, bounds: Bounds) -> list[Job]:
        """A piece that stalled early for the sake of reduced costs goes back if they fail."""
        if piece.road is Road.HALVING:
            rate = piece.work // piece.subgraph.size
            return [self._halving(Halver.begin, piece.subgraph, rate, priced=False)]
        return self._dealer.admit(piece, bounds)
