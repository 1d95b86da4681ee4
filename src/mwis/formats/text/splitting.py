"""Split the lines of a text into columns of cells, in parallel where that is safe."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.formats.kernels import rows
from mwis.formats.text import parallel


class Split(NamedTuple):
    """The outcome of `split`. `fault` is 0 or one of the codes in `kernels.rows`."""

    #: The text that the cells point into: a copy, if doubled quotes had to be halved.
    data: bytearray
    #: One row of packed cells for each column that was asked for.
    cells: Array
    #: The rows that start with #, those that lack cells, and those with empty cells to spare.
    hashed: Array
    short: Array
    spare: Array
    fault: int
    offset: int


def split(
    data: bytearray,
    start: int,
    delimiter: str,
    width: int,
    columns: Sequence[int],
    *,
    ragged: bool = False,
    limit: int | None = None,
) -> Split:
    """Split the rows from offset `start` on, or the first `limit` of them."""
    cuts = [start, len(data)]
    if b'"' in data:  # a line feed may then lie inside a cell
        data = data[:] if b'""' in data else data
    elif limit is None:
        inner = parallel.boundaries(start, len(data))[1:-1]
        cuts[1:1] = [data.index(b"\n", at) + 1 for at in inner]
    sizes = [min(rows.count_lines(data, a, b), (b - a) // 2) for a, b in pairwise(cuts)]
    firsts = list(accumulate(sizes, initial=0))
    cells = np.empty((len(columns), min(firsts[-1], limit or firsts[-1])), np.int64)
    slots = np.full(width, -1)
    slots[list(columns)] = range(len(columns))

    def work(a: int, b: int, first: int, stop: int) -> tuple[int, Array, Array, Array, int, int]:
        return rows.split(data, a, b, ord(delimiter), slots, cells, first, stop, ragged)

    parts = parallel.each(work, cuts, cuts[1:], firsts, firsts[1:])
    count, marked = 0, []
    for first, part in zip(firsts, parts, strict=False):
        end, fault, offset = part[0], part[4], part[5]
        if first > count:  # close the gap that skipped lines left
            cells[:, count : count + end - first] = cells[:, first:end]
        marked.append([np.add(numbers, count - first) for numbers in part[1:4]])
        count += end - first
        if fault:
            break
    hashed, short, spare = map(np.concatenate, zip(*marked, strict=True))
    return Split(data, cells[:, :count], hashed, short, spare, fault, offset)
