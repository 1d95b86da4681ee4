"""Weights moved to a finer or a coarser unit, in whatever width the result needs."""

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import NARROW_BITS, WIDE_BITS, Array, Integers


def workable(values: Integers, magnitude: int) -> Array:
    """Return a copy that NumPy can compute on exactly, while sums stay within `magnitude`."""
    if values.dtype == np.int64 and magnitude.bit_length() <= NARROW_BITS:
        return values.copy()
    return integers.to_objects(values).copy()


def multiplied(values: Integers, factor: int, replacing: dict[int, int] | None = None) -> Integers:
    """Return `values` times `factor`, with the entries that `replacing` gives put in afterwards."""
    if factor == 1 and not replacing:
        return values
    replacing = replacing or {}
    magnitude = (integers.magnitude(values) + 1) * factor + sum(map(abs, replacing.values()))
    result = workable(values, magnitude)
    result *= factor
    result[list(replacing)] = np.array(list(replacing.values()), result.dtype)
    return integers.fit(result)


def reduced(values: Integers) -> tuple[Integers, int]:
    """Return `values` divided by their greatest common divisor, and that divisor."""
    numbers = workable(values, integers.magnitude(values))
    divisor = abs(int(np.gcd.reduce(numbers, initial=0))) or 1
    return integers.fit(numbers // divisor), divisor


def narrowed(values: Integers) -> tuple[Integers, int]:
    """Return `values` in 126 bits, and the new unit. Each is exact, or short by under one unit."""
    if values.dtype != object:
        return values, 1
    values, divisor = reduced(values)
    if values.dtype != object:
        return values, divisor
    shift = integers.magnitude(values).bit_length() - WIDE_BITS
    return integers.fit((np.abs(values) >> shift) * np.sign(values)), divisor << shift
