"""What is known of a piece's tolerances: each lies between a proof and a witness."""

from dataclasses import dataclass

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import UNBOUNDED, WIDE, Integers, Mask


def wide(value: int) -> tuple[int, int]:
    """Return an integer as an entry of a `WIDE` array."""
    return value % 2**64, value >> 64


def unknown(count: int) -> tuple[Integers, Integers]:
    """Return bounds on `count` tolerances that say nothing."""
    high = np.empty(count, WIDE)
    high[:] = wide(UNBOUNDED)
    return np.zeros(count, WIDE), high


def less(a: Integers, b: Integers | int) -> Mask:
    """Compare `WIDE` arrays, or one with a number."""
    other = np.array(wide(b), WIDE) if isinstance(b, int) else b
    return np.where(a["high"] == other["high"], a["low"] < other["low"], a["high"] < other["high"])


@dataclass
class Bounds:
    """The tolerances lie in [low, high]. Work up to a `cap` raises each low to that, or to high."""

    low: Integers
    high: Integers

    def copy(self) -> "Bounds":
        """Return one with arrays of its own."""
        return Bounds(integers.copy(self.low), integers.copy(self.high))

    def merge(self, other: "Bounds") -> "Bounds":
        """Return the tighter of each pair."""
        merged = self.copy()
        raised, lowered = less(self.low, other.low), less(other.high, self.high)
        merged.low[raised], merged.high[lowered] = other.low[raised], other.high[lowered]
        return merged

    def short_of(self, cap: int) -> Mask:
        """Say for each vertex whether it needs work."""
        return less(self.low, self.high) & less(self.low, cap)

    def goal(self, vertex: int, cap: int) -> int:
        """Return what a vertex's low is to be raised to."""
        return min(integers.item(self.high, vertex), cap)

    def prove(self, vertex: int, cap: int) -> None:
        """Raise it so."""
        self.low[vertex] = wide(max(self.goal(vertex, cap), integers.item(self.low, vertex)))
