"""Lets one job spread a list of tasks over the idle workers, or the executor, and wait for them.

The list never depends on the number of workers, and results come back in its order. So neither the
workers nor their timing has any say in what is found.
"""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import cached_property
from typing import Any

from mwis.engine.base.control import Control, Stopped
from mwis.engine.base.meter import Meter
from mwis.engine.base.remote import Courier, Miss, Task, executor_of
from mwis.engine.base.scheduling import GRACE, POLL, finished

_THREAD_WORK = 50_000  # in a task, from which it is worth another thread,
_REMOTE_WORK = 10_000_000  # and another machine


class Team:
    """Runs tasks on one shared object. Each returns (result, work), and `meter` gets the work."""

    def __init__(self, shared: Any, control: Control, meter: Meter) -> None:
        self._shared, self._control, self._meter = shared, control, meter

    def map(
        self,
        task: Task,
        calls: Sequence[tuple[Any, ...]],
        work: int,
        salvage: Callable[[Any], None] | None = None,
    ) -> list[Any]:
        """Return the result for each tuple of arguments. `work` is about that of one call.

        If a limit ends it, `salvage` gets the results that there are.
        """
        control = self._control
        done: dict[int, tuple[Any, int]] = {}
        try:
            if work >= _REMOTE_WORK * control.methods.effort and executor_of(control) is not None:
                self._remotely(task, calls, done)
            shared = control.workers > 1 and work >= _THREAD_WORK * control.methods.effort
            self._locally(task, calls, done, shared)
            control.check()
        except Stopped:
            for result, _ in done.values() if salvage is not None else ():
                assert salvage is not None
                salvage(result)
            raise
        self._meter.absorb(sum(spent for _, spent in done.values()))
        return [done[number][0] for number in range(len(calls))]

    @cached_property
    def _courier(self) -> Courier:
        return Courier(self._shared, self._control)

    def _locally(
        self, task: Task, calls: Sequence[tuple[Any, ...]], done: dict[int, Any], shared: bool
    ) -> None:
        control = self._control
        waiting = deque(number for number in range(len(calls)) if number not in done)
        helpers: list[threading.Thread] = []
        errors: list[BaseException] = []

        def serve_one() -> bool:
            try:
                number = waiting.popleft()
            except IndexError:
                return False
            control.check()
            done[number] = task(self._shared, control, *calls[number])
            return True

        def help_out() -> None:
            try:
                while serve_one():
                    pass
            except BaseException as error:
                errors.append(error)
                control.stop()
            finally:
                control.seats.release()

        try:
            while waiting:
                while shared and len(helpers) < min(len(waiting), control.workers) - 1:
                    if not control.seats.acquire(blocking=False):
                        break
                    helpers.append(threading.Thread(target=help_out, name="mwis-helper"))
                    helpers[-1].start()
                serve_one()
            for helper in helpers:
                while helper.is_alive():
                    helper.join(POLL)
                    control.check()
        except BaseException:
            control.stop()
            raise
        finally:
            for helper in helpers:
                helper.join()
            for error in errors:
                if not isinstance(error, Stopped):
                    raise error

    def _remotely(self, task: Task, calls: Sequence[tuple[Any, ...]], done: dict[int, Any]) -> None:
        """Fill in `done`, apart from what the executor loses."""
        courier = self._courier
        running: dict[Future[Any], int] = {
            courier.submit(task, arguments, False): number for number, arguments in enumerate(calls)
        }

        def collect(future: Future[Any]) -> None:
            number, answer = running.pop(future), courier.receive(future)
            if not isinstance(answer, Miss):
                done[number] = answer
            elif answer is Miss.UNKNOWN and not self._control.stopped:
                running[courier.submit(task, calls[number], True)] = number

        try:
            while running:
                for future in finished(running, POLL):
                    collect(future)
                self._control.check()
        except Stopped:
            for future in wait(running, GRACE).done:
                with suppress(Stopped):
                    collect(future)
            raise
        finally:
            for future in running:
                future.cancel()
