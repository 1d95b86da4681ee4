"""What the engine returns."""

from dataclasses import dataclass

from mwis.engine.base.arrays import Integers, Mask


class TooWide(Exception):
    """The weights need Python integers, which only forests can take."""


@dataclass(frozen=True)
class Outcome:
    """A feasible set, its weight, and a proved upper bound on the optimum.

    Each vertex's tolerance lies in [low, high], in the width of the weights. Both are None if no
    tolerance was asked for, and they are the same array if all are exact.
    """

    selected: Mask
    value: int
    bound: int
    low: Integers | None = None
    high: Integers | None = None
