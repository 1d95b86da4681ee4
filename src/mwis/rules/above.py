"""--above: pairs whose score is above a limit."""

from decimal import Decimal

import numpy as np

from mwis.engine.base.arrays import Mask
from mwis.rules.exact import ROUNDING, Column, on_one_scale


def exceeding(scores: Column, limit: Decimal, *, absolute: bool) -> Mask:
    """Mark the scores that are above the limit, or whose size is."""
    floats = np.abs(scores.floats) if absolute else scores.floats
    above: Mask = floats > float(limit)
    close = np.flatnonzero(np.abs(floats - float(limit)) <= ROUNDING * abs(float(limit)))
    (exact,), whole = on_one_scale([scores.exactly(close)], limit)
    above[close] = (np.abs(exact) if absolute else exact) > whole
    return above
