"""DIMACS (`p edge`, with `e` and `n` lines) and PACE (`p td`, with bare pairs)."""

from mwis.errors import InputError, show, warn
from mwis.formats import limits
from mwis.formats.draft import Draft, WeightColumn
from mwis.formats.graphs import numbered
from mwis.formats.kernels import lines, rows
from mwis.formats.options import Options
from mwis.formats.text.cells import Cells
from mwis.formats.text.source import Source
from mwis.model.labels import Labels

_OTHER_PROBLEMS = {"cnf", "wcnf", "sat", "max", "min", "asn", "hs"}


def read(source: Source, options: Options) -> Draft:
    """Read either format; they differ only in the words they use."""
    numbered.refuse_weight_name(source, options)
    data = source.data
    words, start, body = numbered.first_line(data, b"%#cC")
    sizes = numbered.counts(words[2:4])
    if len(words) < 4 or words[0].lower() != "p" or sizes is None:
        raise numbered.bad_header(source, start, "a header such as 'p edge 5 4'")
    if words[1].lower() in _OTHER_PROBLEMS:
        raise InputError(
            f"{source.place(start)}: {show(' '.join(words))} starts another kind of problem; "
            "give a graph, whose header is like 'p edge 5 4'"
        )
    n, m = sizes
    limits.check_header(source.place(start), n, m, len(data))
    capacity = min(rows.count_lines(data, body, len(data)), len(data) // 3)
    pairs, owners, weights, _, fault = lines.scan_edges(data, body, n, capacity, -1)
    if fault >= 0:
        raise numbered.bad_line(source, fault, n, "an edge 'e 1 2' or '1 2', or a weight 'n 1 5'")
    if len(pairs) < m:
        raise numbered.cut_short(source, m, len(pairs), "edges")
    topology = numbered.topology(pairs, n)
    if len(pairs) > m and topology.num_edges != m:
        warn(f"{source.name}: the header declares {m:,} edges; all {len(pairs):,} listed were read")
    column = WeightColumn(Cells(data, weights, source.place), owners) if len(owners) else None
    return Draft(Labels(range(1, n + 1)), topology, column)
