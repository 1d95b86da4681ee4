"""Run a kernel on the parts of a large input at once. Kernels release the interpreter's lock."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import TypeVar

from mwis.engine.base.control import available_cores

Result = TypeVar("Result")

#: The least number of bytes or cells that is worth a thread.
PART = 1 << 20
_MAX_THREADS = 8  # beyond this, memory is the bottleneck


def boundaries(start: int, end: int) -> list[int]:
    """Cut a stretch into as many parts as are worth running at once."""
    parts = max(1, min((end - start) // PART, available_cores(), _MAX_THREADS))
    return [start + (end - start) * part // parts for part in range(parts + 1)]


def each(work: Callable[..., Result], *arguments: Iterable[object]) -> list[Result]:
    """Like `map`, with a thread for each call if there are several."""
    calls = list(zip(*arguments, strict=False))
    if len(calls) < 2:
        return [work(*call) for call in calls]
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(lambda call: work(*call), calls))


def over_rows(work: Callable[[slice], Result], n: int) -> list[Result]:
    """Call `work` on slices that together cover n rows."""
    return each(work, (slice(*part) for part in pairwise(boundaries(0, n))))
