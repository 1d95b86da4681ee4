"""METIS: a header `n m [fmt [ncon]]`, then one line for each vertex, with its neighbours."""

from typing import NamedTuple

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.errors import InputError, warn
from mwis.formats import limits
from mwis.formats.draft import Draft, WeightColumn
from mwis.formats.graphs import numbered
from mwis.formats.kernels import lines
from mwis.formats.options import Options
from mwis.formats.text.cells import Cells
from mwis.formats.text.source import Source
from mwis.model.labels import Labels

_FORMATS = (0, 1, 10, 11, 100, 101, 110, 111)


class Header(NamedTuple):
    """Each line has `sizes` (0 or 1) and `weights` words, then neighbours, `valued` or not."""

    n: int
    m: int
    sizes: int
    weights: int
    valued: bool


def parse_header(words: list[str]) -> Header | None:
    """Return what the words of the first line declare, if they are a header."""
    fields = numbered.counts(words)
    if fields is None or not 2 <= len(fields) <= 4:
        return None
    n, m, fmt, constraints = (*fields, 0, 0)[:4]
    weighted = fmt // 10 % 10
    if fmt not in _FORMATS or constraints > (limits.MAX_COLUMNS if weighted else 1):
        return None
    return Header(n, m, fmt // 100, weighted * max(1, constraints), fmt % 10 == 1)


def fits(source: Source) -> bool:
    """Say whether the file is METIS rather than a table of numbers.

    It is if it is well-formed, which a table hardly ever is. It is also, though damaged, if its
    lines suit the header and differ in length, or suit a header that declares weights.
    """
    data = source.data
    words, _, body = numbered.first_line(data)
    header = parse_header(words)
    if header is None:
        return False
    head = data[body : body + 4096].decode(errors="replace").split("\n")[:-1]
    rows = [line.split() for line in head if line.strip() and not line.startswith(("%", "#"))]
    uneven = any(len(row) != len(words) for row in rows) and all(map(numbered.counts, rows))
    if any("\t\t" in line for line in [source.line_at(body - 1), *head]):
        uneven = False  # a table with empty cells
    if header.n > len(data):
        return uneven
    if uneven and data.count(b"\n", body) == header.n:
        return True
    _, _, found, listed, symmetric, fault = _scan(source, body, header)
    complete = symmetric and found + 1 >= header.n and listed == 2 * header.m
    return fault < 0 and (complete or uneven or header.weights > 0)


def read(source: Source, options: Options) -> Draft:
    """Read a file with any `fmt`. Vertex sizes and edge weights are skipped."""
    words, start, body = numbered.first_line(source.data)
    header = parse_header(words)
    if header is None:
        raise numbered.bad_header(source, start, "a METIS header 'n m [fmt [ncon]]'")
    n, m = header.n, header.m
    limits.check_header(source.place(start), n, m, len(source.data))
    chosen = header.sizes + _chosen_weight(source, header, options)
    pairs, weights, found, listed, symmetric, fault = _scan(source, body, header, chosen)
    if fault >= 0 and found == n:
        raise InputError(
            f"{source.place(fault)}: the header declares {n:,} vertices, but there are more "
            "lines; correct it, or use --format table for a list of edges"
        )
    if fault >= 0:
        raise numbered.bad_line(source, fault, n, _describe(header))
    if found < n and (header.sizes or header.weights or listed != 2 * m or not symmetric):
        raise numbered.cut_short(source, n, found, "vertices")
    if not symmetric:
        raise _one_sided(source, _scan(source, body, header, both=True)[0], n)
    loops = 2 * len(pairs) - listed
    if not len(pairs) - loops <= m <= len(pairs):
        raise InputError(
            f"{source.place(start)}: the header declares {m:,} edges, but the file has "
            f"{len(pairs):,}; it is cut short, or the header needs correcting"
        )
    if found + 1 < n:  # editors drop blank lines at the end
        warn(f"{source.name}: vertices {found + 1:,} to {n:,} have no line, so they have no edges")
    column = WeightColumn(Cells(source.data, weights, source.place)) if header.weights else None
    return Draft(Labels(range(1, n + 1)), numbered.topology(pairs, n), column)


def _scan(
    source: Source, body: int, header: Header, chosen: int = 0, *, both: bool = False
) -> tuple[Array, Array, int, int, bool, int]:
    leading = header.sizes + header.weights
    return lines.scan_neighbours(source.data, body, header.n, leading, chosen, header.valued, both)


def _chosen_weight(source: Source, header: Header, options: Options) -> int:
    choices = [str(number + 1) for number in range(header.weights)]
    if options.weight in choices:
        return choices.index(options.weight)
    if len(choices) > 1 and not options.unweighted:
        raise InputError(
            f"{source.name}: each vertex has {len(choices)} weights; "
            f"choose one with --weight 1 to --weight {len(choices)}, or use --unweighted"
        )
    numbered.refuse_weight_name(source, options)
    return 0


def _describe(header: Header) -> str:
    parts = ["a size"] * header.sizes + [f"{header.weights} weight(s)"] * bool(header.weights)
    return ", then ".join([*parts, "neighbours" + ", each with an edge weight" * header.valued])


def _one_sided(source: Source, pairs: Array, n: int) -> InputError:
    u, v = pairs.T.astype(np.int64)
    keys, inverse = np.unique(np.minimum(u, v) * n + np.maximum(u, v), return_inverse=True)
    balance = np.bincount(inverse, np.sign(v - u))
    edge = int(np.flatnonzero(balance)[0])
    a, b = (end + 1 for end in divmod(int(keys[edge]), n)[:: 1 if balance[edge] > 0 else -1])
    return InputError(
        f"{source.name}: vertex {a} lists {b} as a neighbour more often than {b} lists {a}; "
        "METIS needs each edge on both lines, so the file is cut short or its fmt is wrong"
    )
