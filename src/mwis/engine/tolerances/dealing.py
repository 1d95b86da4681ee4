"""Deals out the open vertices of all stalled pieces as jobs, the smallest tolerances first.

A piece's work rises through a few caps. Under one cap the largest tolerances go first, since each
that is proved leaves the later solves a vertex fewer.
"""

from collections import Counter
from concurrent.futures import Future
from functools import partial
from typing import Any

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import Integers, Vertices
from mwis.engine.base.control import Control
from mwis.engine.base.remote import Courier, Miss, capacity
from mwis.engine.base.scheduling import Job
from mwis.engine.tolerances.bounds import Bounds
from mwis.engine.tolerances.forcing import Road, Stalled

_LOCAL_QUOTA = 3_000_000  # work in one job
_REMOTE_QUOTA = 100_000_000
_HAND = {Road.SOLVES: 32, Road.PRICES: 256}  # vertices in one job, at most
_COPIED = 5_000  # vertices, whose bounds take a few percent of such a job to copy
_SHARES = (64, 6)  # each cap but the last takes in the witnesses of one vertex in so many


class Queue:
    """One piece's open vertices. All of them are proved up to `cap` before that rises."""

    def __init__(self, piece: Stalled, bounds: Bounds, last_cap: int) -> None:
        self.piece, self.bounds = piece, bounds
        self.out = 0
        #: Jobs are so many times longer than usual, to outweigh the copying of the bounds.
        self.scale = 1 + len(piece.subgraph) // _COPIED
        self._waiting = piece.subgraph.protected
        highs = bounds.high[self._waiting & bounds.short_of(last_cap)]
        rising = integers.smallest(highs, len(highs) // min(_SHARES) + 1).tolist()
        caps = [integers.item(highs, rising[len(highs) // k]) for k in _SHARES if len(highs)]
        self._caps = sorted({last_cap, *(cap for cap in caps if cap < last_cap)})
        self.cap = self._caps.pop(0)

    def deal(self, hands: int) -> Vertices:
        """Take a share of the waiting vertices, for one of `hands` jobs at a time."""
        waiting = np.flatnonzero(self._waiting & self.bounds.short_of(self.cap))
        while not len(waiting) and self._caps:
            self.cap = self._caps.pop(0)
            waiting = np.flatnonzero(self._waiting & self.bounds.short_of(self.cap))
        idle = max(hands - self.out, 1)
        if self.piece.road is Road.BONUSES:  # neighbours together, so that the rest reduces
            hand = waiting[: -(-len(waiting) // idle)]
        else:
            hand = waiting[integers.argsort(self.bounds.high[waiting])[::-1]]
            most = _HAND[self.piece.road] * self.scale
            hand = hand[::idle][: min(most, len(hand) // hands + 1)]
        self._waiting[hand] = False
        self.out += len(hand) > 0
        return hand.astype(np.int32)

    def collect(self, hand: Vertices, found: Bounds) -> None:
        """Take back a hand, with what was learnt."""
        self.bounds = self.bounds.merge(found)
        self._waiting[hand] = True
        self.out -= 1


class Dealer:
    """Writes what it proves, up to `cap`, to `low` and `high` at the vertices' names."""

    def __init__(self, low: Integers, high: Integers, cap: int, control: Control) -> None:
        self.counts: Counter[str] = Counter()
        self._low, self._high, self._cap, self._control = low, high, cap, control
        self._queues: list[Queue] = []
        self._couriers: dict[Queue, Courier] = {}
        self._hands = control.workers
        self._out = 0
        self._dealt = 0

    def admit(self, piece: Stalled, bounds: Bounds) -> list[Job]:
        """Take on a prepared piece, and return the jobs that can begin."""
        control, queue = self._control, Queue(piece, bounds, self._cap)
        self.counts[piece.road.value] += int(np.count_nonzero(piece.subgraph.protected))
        if control.executor is not None:
            self._hands = capacity(control.executor, control.workers)
        self._store(queue)
        self._queues.append(queue)
        return self._deal()

    def _deal(self) -> list[Job]:
        """Keep a job going for each worker, from the queues with the lowest caps."""
        jobs = []
        while self._queues and self._out < self._hands:
            queue = min(self._queues, key=lambda queue: queue.cap)
            if len(hand := queue.deal(self._hands)):
                self._out += 1
                self._dealt += 1
                jobs.append(self._job(queue, hand, attach=False))
            else:
                self._queues.remove(queue)  # until one of its hands comes back
                if not queue.out:
                    self._couriers.pop(queue, None)
        return jobs

    def _job(self, queue: Queue, hand: Vertices, attach: bool) -> Job:
        control, arguments = self._control, (hand, queue.bounds, queue.cap)
        if control.executor is None:
            quota = _LOCAL_QUOTA * queue.scale * control.methods.effort
            work = partial(queue.piece.settle, control, *arguments, quota)
            return Job(self._dealt * _LOCAL_QUOTA, work, partial(self._collect, queue, hand))
        if queue not in self._couriers:
            self._couriers[queue] = Courier(queue.piece, control)
        courier = self._couriers[queue]

        def then(future: Future[Any]) -> list[Job]:
            if isinstance(found := courier.receive(future), Miss):
                return [self._job(queue, hand, attach=True)]
            return self._collect(queue, hand, found)

        call = (*arguments, _REMOTE_QUOTA * control.methods.effort)
        return Job(0, partial(courier.submit, Stalled.settle, call, attach), then, remote=True)

    def _collect(self, queue: Queue, hand: Vertices, found: Bounds) -> list[Job]:
        queue.collect(hand, found)
        self._store(queue)
        self._out -= 1
        if queue not in self._queues:
            self._queues.append(queue)
        return self._deal()

    def _store(self, queue: Queue) -> None:
        wanted = queue.piece.subgraph.protected
        names = queue.piece.subgraph.names[wanted]
        self._low[names], self._high[names] = queue.bounds.low[wanted], queue.bounds.high[wanted]
