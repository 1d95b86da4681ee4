"""Runs jobs that give rise to further jobs, the cheapest first, on threads or an executor."""

import heapq
import itertools
from collections.abc import Callable, Collection, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, NamedTuple

from mwis.engine.base.control import Control, Stopped
from mwis.engine.base.remote import abandoned

POLL = 0.05  # seconds between looks at the limits
GRACE = 0.2  # seconds for a stopped executor's jobs to report what they have


class Job(NamedTuple):
    """`work` runs on any thread. `then` gets its result on the caller's, and returns more jobs.

    The `work` of a `remote` job only submits to the executor. Its `then` gets the future, finished.
    """

    cost: int
    work: Callable[[], Any]
    then: Callable[[Any], Iterable["Job"]]
    remote: bool = False


def finished(futures: Collection[Future[Any]], seconds: float) -> set[Future[Any]]:
    """Wait for the first future to end. `wait` alone misses those that their pool has abandoned."""
    lost = {future for future in futures if abandoned(future)}
    return lost or wait(futures, seconds, FIRST_COMPLETED).done


def run_all(jobs: Iterable[Job], control: Control) -> None:
    """Run until no job is left. If that raises, every local thread has ended first."""
    ready: list[tuple[int, int, Job]] = []
    running: dict[Future[Any], Job] = {}
    serial = itertools.count()
    pool: ThreadPoolExecutor | None = None

    def admit(more: Iterable[Job]) -> None:
        for job in more:
            if job.remote:
                running[job.work()] = job
            else:
                heapq.heappush(ready, (job.cost, next(serial), job))

    def seated(job: Job) -> Any:
        with control.seats:
            return job.work()

    def finish(future: Future[Any]) -> Iterable[Job]:
        job = running.pop(future)
        return job.then(future if job.remote else future.result())

    try:
        admit(jobs)
        while ready or running:
            control.check()
            if not running and (len(ready) == 1 or control.workers == 1):
                job = heapq.heappop(ready)[2]
                admit(job.then(seated(job)))
                continue
            idle = control.workers - sum(not job.remote for job in running.values())
            for _ in range(min(idle, len(ready))):
                pool = pool or ThreadPoolExecutor(control.workers, "mwis")
                job = heapq.heappop(ready)[2]
                running[pool.submit(seated, job)] = job
            for future in finished(running, POLL):
                admit(finish(future))
    except BaseException as reason:
        control.stop()
        if pool is not None:
            pool.shutdown()
        if isinstance(reason, Stopped):
            for future in wait(running, GRACE).done:
                with suppress(Stopped):
                    finish(future)
        for future in running:
            future.cancel()
        raise
    if pool is not None:
        pool.shutdown(wait=False)
