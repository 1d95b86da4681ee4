"""--one-per: rows with the same value, which is a good that each of them wants."""

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.rules.conflicts import Conflicts
from mwis.rules.goods import sharing


def alike(values: Array, phrase: str) -> Conflicts:
    """`values` numbers each row's value, or is -1 where the row has none."""
    rows = np.flatnonzero(values >= 0)
    return sharing(len(values), rows, values[rows], None, phrase)
