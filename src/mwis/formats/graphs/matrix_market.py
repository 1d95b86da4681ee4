"""Matrix Market: a square adjacency matrix, in which each non-zero entry is an edge."""

import re

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.errors import InputError, show
from mwis.formats import limits
from mwis.formats.draft import Draft
from mwis.formats.graphs import numbered
from mwis.formats.kernels import lines, rows
from mwis.formats.options import Options
from mwis.formats.text import numbers
from mwis.formats.text.cells import Cells
from mwis.formats.text.source import Source
from mwis.formats.text.splitting import split
from mwis.model.edges import from_index_pairs
from mwis.model.labels import Labels

_VALUES = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}
#: For a dense matrix that stores its lower triangle only: how far below the diagonal that starts.
_TRIANGLES = {"symmetric": 0, "hermitian": 0, "skew-symmetric": 1}
_APART = bytes.maketrans(b" \t", b"\n\n")
_ENTRIES = numbers.Style(noun="entry", remedy="write it like 0, 1 or 2.5e-3")


def read(source: Source, options: Options) -> Draft:
    """Read the coordinate or the array layout. Entries are never vertex weights."""
    numbered.refuse_weight_name(source, options)
    banner = source.line_at(source.data.find(b"%")).lower().lstrip("% ").split()
    if (
        len(banner) < 4
        or banner[:2] != ["matrixmarket", "matrix"]
        or banner[2] not in ("coordinate", "array")
        or banner[3] not in _VALUES
    ):
        raise numbered.bad_header(source, 0, "'%%MatrixMarket matrix coordinate real general'")
    values, dense = _VALUES[banner[3]], banner[2] == "array"
    words, start, body = numbered.first_line(source.data)
    sizes = numbered.counts(words)
    if sizes is None or len(sizes) != 3 - dense:
        raise numbered.bad_header(source, start, f"'rows columns{'' if dense else ' entries'}'")
    n = sizes[0]
    limits.check_header(source.place(start), n, 0 if dense else sizes[2], len(source.data))
    if sizes[1] != n:
        raise InputError(
            f"{source.place(start)}: the matrix is {n:,} by {sizes[1]:,}; "
            "give an adjacency matrix, which is square"
        )
    if dense:
        pairs = _dense(source, body, n, max(1, values), _TRIANGLES.get(banner[-1]))
    else:
        pairs = _coordinates(source, body, n, values, sizes[2])
    remark = "; the entries of a matrix belong to edges" if values else ""
    return Draft(Labels(range(1, n + 1)), from_index_pairs(pairs, n), remark=remark)


def _coordinates(source: Source, body: int, n: int, values: int, declared: int) -> Array:
    capacity = min(rows.count_lines(source.data, body, len(source.data)), len(source.data) // 3)
    pairs, _, _, zeros, fault = lines.scan_edges(source.data, body, n, capacity, values)
    if fault >= 0 and not values:  # some collections call a matrix with values a pattern
        pairs, _, _, zeros, again = lines.scan_edges(source.data, body, n, capacity, 1)
        fault = -1 if again < 0 else max(fault, again)
    if fault >= 0:
        raise numbered.bad_line(source, fault, n, show("row column" + " value" * values))
    _check_count(source, declared, len(pairs) + zeros)
    return pairs


def _dense(source: Source, body: int, n: int, values: int, triangle: int | None) -> Array:
    # Entries may share a line. With a line each, they keep their offsets.
    text = re.sub(rb"%.*", lambda comment: b" " * len(comment[0]), source.data)
    data, parts, *_, fault, at = split(bytearray(text).translate(_APART), body, " ", 1, [0])
    if fault:
        raise InputError(f"{source.place(at)}: expected entries, not {show(source.line_at(at))}")
    entries = Cells(data, np.ascontiguousarray(parts[0]), source.place)
    side = n - (triangle or 0)
    declared = n * n if triangle is None else side * (side + 1) // 2
    _check_count(source, declared * values, len(entries))
    scaled = numbers.read_weights(entries, _ENTRIES, ".")[0].integers
    filled: Array = (scaled != np.zeros(1, scaled.dtype)).reshape(-1, values).max(axis=1)
    if triangle is None:
        return np.argwhere(filled.reshape(n, n))
    # The triangle is stored column by column.
    return np.column_stack([ends[filled] for ends in np.triu_indices(n, triangle)])


def _check_count(source: Source, declared: int, found: int) -> None:
    if found < declared:
        raise numbered.cut_short(source, declared, found, "entries")
    if found > declared:
        raise InputError(
            f"{source.name}: the header declares {declared:,} entries, but there are {found:,}; "
            "correct the header"
        )
