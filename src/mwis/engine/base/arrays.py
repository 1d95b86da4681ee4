"""Names for the arrays that pass between stages."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Mask = NDArray[np.bool_]
Vertices = NDArray[np.int32]
#: Exact integers in one of three widths: int64, `WIDE` or object. See `integers`.
Integers = NDArray[Any]

#: A signed 128-bit integer, in little-endian order.
WIDE = np.dtype([("low", np.uint64), ("high", np.int64)])
NARROW_BITS = 62
WIDE_BITS = 126
#: No set of `WIDE` weights is heavier.
UNBOUNDED = 2**WIDE_BITS - 1
MAX_VERTICES = 2**31 - 2


def frozen(array: Array) -> Array:
    """Return a view of `array` that nobody can write to or make writeable again."""
    array.flags.writeable = False
    if isinstance(array.base, np.ndarray):
        array.base.flags.writeable = False
    return array.view()
