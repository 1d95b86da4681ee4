"""The time limit of one question."""

import math
import numbers
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, TypeAlias

from mwis.engine.base.control import Stopped
from mwis.errors import InputError, NotProvedError, show

#: Is told how much of a question's work is done, and how much there is.
Tally: TypeAlias = Callable[[int, int], object]


def seconds(time_limit: Any) -> float | None:
    """Check a time limit, and return it as a float, or None if there is none."""
    if time_limit is None:
        return None
    if not (isinstance(time_limit, numbers.Real | Decimal) and float(time_limit) >= 0):
        raise InputError(f"the time limit is {show(time_limit)}; give seconds, 0 or more")
    return None if time_limit == math.inf else float(time_limit)


@contextmanager
def in_time(missing: str) -> Iterator[None]:
    """Turn the engine's stop into the caller's error, which ends "before it" + `missing`."""
    try:
        yield
    except Stopped:
        raise NotProvedError(
            f"the time limit stopped the work before it {missing}; give a longer one, or none"
        ) from None


def untold(done: int, total: int) -> None:
    """The `Tally` of a caller who shows no progress."""
