"""Forced solves on a `concurrent.futures.Executor`, with each piece sent to each worker once.

A task names its piece by a key. A worker that lacks the piece says so, and the task is sent again
with the piece attached. So any executor will do, and a worker that joins late catches up.
"""

import os
import pickle
import threading
import uuid
from collections import OrderedDict
from concurrent.futures import Executor, Future
from functools import cached_property
from weakref import WeakValueDictionary

from mwis.engine.base.arrays import Array
from mwis.engine.base.control import Control
from mwis.engine.base.methods import Methods
from mwis.engine.tolerances.forcing import Bounds, Stalled

_KEPT = 256  # pieces that a worker remembers
_pieces: OrderedDict[str, Stalled] = OrderedDict()
_lock = threading.Lock()
#: By process and key. A worker in the caller's own process uses its piece and obeys its limits.
_couriers: "WeakValueDictionary[tuple[int, str], Courier]" = WeakValueDictionary()


def capacity(executor: Executor, workers: int) -> int:
    """Return how many tasks to keep in flight: the pool's size, where it is known."""
    threads = getattr(getattr(executor, "_client", None), "nthreads", None)  # Dask's
    if threads is not None:
        return max(int(sum(threads().values())), 1)
    return int(getattr(executor, "_max_workers", workers))


class Courier:
    """Submits the forced solves of one piece."""

    def __init__(self, piece: Stalled, control: Control) -> None:
        self.piece = piece
        self.control = control
        self._key = uuid.uuid4().hex
        _couriers[os.getpid(), self._key] = self

    def submit(self, hand: Array, known: Bounds, quota: int, attach: bool) -> Future[Bounds | None]:
        """Start `Stalled.settle` on a worker. The result is None if the piece must be attached."""
        control = self.control
        assert control.executor is not None
        ticket = uuid.uuid4().hex  # keeps an executor that caches results from reusing a None
        return control.executor.submit(
            _settle, self._key, self._packed if attach else None, hand, known, quota,
            control.seconds_left(), control.methods, ticket,
        )  # fmt: skip

    @cached_property
    def _packed(self) -> bytes:
        return pickle.dumps(self.piece)


def _settle(
    key: str,
    packed: bytes | None,
    hand: Array,
    known: Bounds,
    quota: int,
    seconds: float | None,
    methods: Methods,
    _ticket: str,
) -> Bounds | None:
    if courier := _couriers.get((os.getpid(), key)):
        return courier.piece.settle(hand, known, quota, courier.control)
    with _lock:
        if key not in _pieces:
            if packed is None:
                return None
            _pieces[key] = pickle.loads(packed)
        _pieces.move_to_end(key)
        piece = _pieces[key]
        while len(_pieces) > _KEPT:
            _pieces.popitem(last=False)
    return piece.settle(hand, known, quota, Control(time_limit=seconds, workers=1, methods=methods))
