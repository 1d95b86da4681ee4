"""nauty's graph6, sparse6 and digraph6: a graph on each line, at six bits to a character."""

import re

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.errors import InputError, show
from mwis.formats import limits
from mwis.formats.draft import Draft
from mwis.formats.graphs import numbered
from mwis.formats.graphs.nodes import warn_of_further_graphs
from mwis.formats.options import Options
from mwis.formats.text.source import Source
from mwis.model.edges import from_index_pairs
from mwis.model.labels import Labels

# The mark of the variant, the number of vertices in one of three lengths, and the edges.
_GRAPH = re.compile(
    rb"\s*+(?:>>(?:graph|sparse|digraph)6<<\s*+)?"
    rb"([:&]?)(?:([?-}])|~~([?-~]{6})|~([?-~]{3}))([?-~]*+)[ \t]*+\n"
)
_BIAS = 63
_BITS = 6


def read(source: Source, options: Options) -> Draft:
    """Read the file's first graph. Its vertices count from 0."""
    numbered.refuse_weight_name(source, options)
    found = _GRAPH.match(source.data)
    if found is None:
        raise numbered.bad_header(source, 0, "a line of graph6, sparse6 or digraph6")
    mark, *sizes, body = found.groups(b"")
    n = sum((c - _BIAS) << _BITS * at for at, c in enumerate(reversed(b"".join(sizes))))
    place = source.place(found.start(1))
    limits.check_header(place, n, 0, len(source.data))
    warn_of_further_graphs(source.name, 1 + len(source.data[found.end() :].split()))
    sixes = np.frombuffer(body, np.uint8) - np.uint8(_BIAS)
    bits = np.unpackbits(sixes[:, None], axis=1)[:, -_BITS:].ravel()
    cells = n * n if mark == b"&" else n * (n - 1) // 2
    if mark == b":":
        pairs = _sparse(bits, n)
    elif len(body) != (needed := -(-cells // _BITS)):
        raise InputError(
            f"{place}: {n:,} vertices take {needed:,} characters after their number, but "
            f"{show(source.line_at(found.start(1)))} has {len(body):,}; it is cut short, or is "
            "not graph6"
        )
    elif mark:
        pairs = np.argwhere(bits[:cells].reshape(n, n))
    else:  # the upper triangle, column by column
        ones, firsts = np.flatnonzero(bits[:cells]), np.cumsum(np.arange(n)) - np.arange(n)
        columns = firsts.searchsorted(ones, "right") - 1
        pairs = np.column_stack((ones - firsts[columns], columns))
    return Draft(Labels(range(n)), from_index_pairs(pairs, n))


def _sparse(bits: Array, n: int) -> Array:
    """Each record may step to the next vertex, then names a neighbour or a vertex to jump to."""
    width = 1 + max(n - 1, 1).bit_length()
    records = bits[: len(bits) // width * width].reshape(-1, width)
    named = records[:, 1:] @ (1 << np.arange(width - 2, -1, -1, dtype=np.int64))
    steps = np.cumsum(records[:, 0], dtype=np.int64)
    jumps = np.maximum.accumulate(np.concatenate(([0], named - steps)))
    current = steps + jumps[:-1]
    edges = (named <= current) & (current < n)
    return np.column_stack((named[edges], current[edges]))
