"""BED: half-open intervals within a chromosome, weighed by their scores."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mwis.errors import InputError, show
from mwis.formats.options import Options, note
from mwis.formats.tables import delimited
from mwis.formats.tables.dialects import BLANK_RUNS
from mwis.formats.tables.table import PREVIEW, Table
from mwis.formats.text.cells import Cells
from mwis.formats.text.source import Source

_FIELDS = [
    *("chrom", "start", "end", "name", "score", "strand"),
    *("thickStart", "thickEnd", "itemRgb", "blockCount", "blockSizes", "blockStarts"),
]
_PEAKS = [*_FIELDS[:6], "signalValue", "pValue", "qValue", "peak"]
_GRAPH = [*_FIELDS[:3], "score"]
_OTHER_FIELDS = {".narrowpeak": _PEAKS, ".broadpeak": _PEAKS, ".bedgraph": _GRAPH, ".bdg": _GRAPH}
_TITLES = rb"\S+[ \t]+(?i:(?:chrom)?_?start)[ \t].*"
_HEADER = re.compile(rb"^#? ?(%s)" % _TITLES, re.MULTILINE)
_NOT_DATA = re.compile(rb"^(?:#|(?:track|browser)[ \t]).*|\A%s" % _TITLES, re.MULTILINE)
_HEAD_BYTES = 4096
_NO_VALUE = "."


def read(source: Source, options: Options) -> tuple[Table, Options]:
    """Return the table, and the options with the format's own rule and weight."""
    names = _OTHER_FIELDS.get(source.suffix, _FIELDS)
    if b"type=bedGraph" in source.data[:_HEAD_BYTES]:
        names = _GRAPH
    titles = _HEADER.search(source.utf8[:_HEAD_BYTES])
    # Lines are emptied, so that the others keep their numbers.
    source.data = source.utf8 = bytearray(_NOT_DATA.sub(b"", source.utf8))
    first = re.search(rb"\S.*", source.data)
    line = first[0].decode() if first else "\t\t"
    delimiter = "\t" if "\t" in line else BLANK_RUNS
    width = len(line.split("\t" if "\t" in line else None))
    if width < 3:
        raise InputError(
            f"{source.place(first.start() if first else 0)}: {show(line)} is no line of BED; give "
            "a chromosome, a start and an end with tabs between them, or use --format table"
        )
    own = titles[1].decode(errors="replace").split() if titles else []
    if len(own) == width:
        names = [*names[:3], *("score" if name.lower() == "score" else name for name in own[3:])]
    header = [*names[:width], *(f"column_{at + 1}" for at in range(len(names), width))]
    columns = delimited.load_columns(source, 0, delimiter, width, range(width), False)
    if "score" in header:
        scores = columns[header.index("score")]
        absent = (scores.lengths == 1) & scores.starting_with(_NO_VALUE)
        scores.packed[absent] -= 1  # an empty cell
        if not absent.all() and not options.unweighted:
            if not options.weight and not scores.integers[0].any():
                note(f"{source.name}: every score is 0; --unweighted finds the most intervals")
            options = replace(options, weight=options.weight or "score")

    def load(wanted: Sequence[int]) -> list[Cells]:
        return [columns[at] for at in wanted]

    tops = [column.take(slice(PREVIEW)).texts() for column in columns]
    table = Table(source.name, header, list(map(list, zip(*tops, strict=True))), width, load)
    rules = replace(
        options.rules,
        interval=options.rules.interval or ("start", "end"),
        within=tuple(dict.fromkeys(("chrom", *options.rules.within))),
    )
    return replace(table, guess_weight=len(own) == width), replace(options, rules=rules)
