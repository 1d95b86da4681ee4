"""Tasks on a `concurrent.futures.Executor`, with what they share sent to each worker once.

A task names the shared object by a key. A worker that lacks it says so, and the task is sent again
with the object attached. So any executor will do, and a worker that joins late catches up.
"""

import logging
import os
import pickle
import threading
import uuid
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import suppress
from enum import Enum
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from mwis.engine.base.control import Control

#: Gets the shared object, a `Control` and its own arguments. It must not change the object.
Task = Callable[..., Any]

_KEPT = 64  # objects that a worker remembers
_LOSSES = (BrokenExecutor, CancelledError)
_DASK_LOSSES = ("KilledWorker", "CommClosedError", "ClosedClientError")
_log = logging.getLogger("mwis")
_shared: OrderedDict[str, Any] = OrderedDict()
_lock = threading.Lock()
#: By process and key. A worker in the caller's own process uses its object and obeys its limits.
_couriers: "WeakValueDictionary[tuple[int, str], Courier]" = WeakValueDictionary()
_clients: "WeakKeyDictionary[Future[Any], Any]" = WeakKeyDictionary()  # Dask's, or None
_thread = threading.local()


class Miss(Enum):
    """Why a task has no result."""

    UNKNOWN = "the worker lacks the shared object"
    LOST = "the executor cannot run it"


def executor_of(control: Control) -> Executor | None:
    """Return the executor, unless this is one of its tasks: waiting for others could deadlock."""
    return None if getattr(_thread, "serving", False) else control.executor


def capacity(executor: Executor, workers: int) -> int:
    """Return how many tasks to keep in flight: the pool's size, where it is known."""
    client = getattr(executor, "_client", None)  # Dask's
    if client is not None and not _disconnected(client):
        with suppress(Exception):  # if the scheduler is gone, the next task finds that out
            return max(int(sum(client.nthreads().values())), 1)
    return int(getattr(executor, "_max_workers", workers))


def abandoned(future: Future[Any]) -> bool:
    """Say if no result will come. Dask never ends a task that it got while it had no scheduler."""
    return future.cancelled() or _disconnected(_clients.get(future))


def _disconnected(client: Any) -> bool:
    return getattr(client, "status", None) in ("connecting", "closing", "closed")


class Courier:
    """Submits the tasks on one shared object. If the executor breaks, the run goes on without."""

    def __init__(self, shared: Any, control: Control) -> None:
        self.shared = shared
        self.control = control
        self._key = uuid.uuid4().hex
        _couriers[os.getpid(), self._key] = self

    def submit(self, task: Task, arguments: tuple[Any, ...], attach: bool) -> Future[Any]:
        """Start a task on a worker. Give the future to `receive` once it is done or abandoned."""
        control, executor = self.control, self.control.executor
        if executor is not None:
            # Dask would hand arrays over unaligned, so they travel as bytes.
            call = pickle.dumps((task, arguments, control.seconds_left(), control.methods))
            packed = self._packed if attach else None
            ticket = uuid.uuid4().hex  # keeps an executor that caches results from reusing a miss
            try:
                future = executor.submit(_serve, self._key, packed, call, ticket)
            except Exception as error:  # each kind of executor has its own for being closed
                self._give_up(error)
            else:
                _clients[future] = getattr(executor, "_client", None)
                return future
        lost: Future[Any] = Future()
        lost.set_result(Miss.LOST)
        return lost

    def receive(self, future: Future[Any]) -> Any:
        """Return the task's result or a `Miss`, or raise what the task raised."""
        if not future.done():
            self._give_up(ConnectionError())
            return Miss.LOST
        try:
            answer = future.result()
        except Exception as error:
            if not isinstance(error, _LOSSES) and type(error).__name__ not in _DASK_LOSSES:
                raise
            self._give_up(error)
            return Miss.LOST
        return answer if isinstance(answer, Miss) else pickle.loads(answer)

    def _give_up(self, error: Exception) -> None:
        if self.control.executor is not None:
            _log.warning("the executor failed (%s); going on without it", type(error).__name__)
        self.control.executor = None

    @cached_property
    def _packed(self) -> bytes:
        return pickle.dumps(self.shared)


def _serve(key: str, packed: bytes | None, call: bytes, _ticket: str) -> bytes | Miss:
    task, arguments, seconds, methods = pickle.loads(call)
    if courier := _couriers.get((os.getpid(), key)):
        shared, control = courier.shared, courier.control
    else:
        with _lock:
            if key not in _shared:
                if packed is None:
                    return Miss.UNKNOWN
                _shared[key] = pickle.loads(packed)
            _shared.move_to_end(key)
            shared = _shared[key]
            while len(_shared) > _KEPT:
                _shared.popitem(last=False)
        control = Control(time_limit=seconds, workers=1, methods=methods)
    _thread.serving = True
    try:
        return pickle.dumps(task(shared, control, *arguments))
    finally:
        _thread.serving = False
