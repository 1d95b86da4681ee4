"""Refuse a table of items that comes without a rule, which would pass for an edge table."""

import re
import shlex

import numpy as np

from mwis.errors import InputError
from mwis.formats.items.times import is_time
from mwis.formats.tables.table import PREVIEW, Table, filled_width
from mwis.formats.text import names, numbers
from mwis.formats.text.identifiers import are_integers

_BOXES = [
    sides.split()
    for sides in (
        *("xmin ymin xmax ymax", "minx miny maxx maxy", "x0 y0 x1 y1", "x1 y1 x2 y2"),
        *("left top right bottom", "west south east north"),
    )
]
_STARTS = re.compile(r"(.*?)(?:start|begin|from|checkin|arriv(?:al|e)|open|onset)(?:s|ed)?(.*)")
_ENDS = r"(?:end|finish|stop|to|until|checkout|depart(?:ure)?|close|offset)(?:s|e?d)?"
_WHEN = re.compile(r"(?:chrom|tx|date|time|day|year|hour|min|sec|ms|pos|position|frame|at|bp)*")
_GOODS = ("goods", "lots", "bundle", "items")
_WKT = re.compile(r"(?:MULTI)?(?:POINT|LINESTRING|POLYGON)[ ZM]*\(")
_MOST = 0.9  # of the rows, so that a typing error does not hide what a table is


def refuse_items(table: Table, *, has_vertices: bool) -> None:
    """Raise the error that names the missing rule. `has_vertices` says that a file lists them."""
    if found := _rule_for(table, has_vertices):
        what, option = found
        raise InputError(
            f"{table.name}: this looks like {what}, not a list of edges; say which conflict with "
            f"{option} (or, if the rows are edges, name their ends with --source and --target)"
        )


def matrix_names(table: Table, *, bare: bool = False) -> list[str] | None:
    """Return the names along the top, if the first column repeats them and the rest are numbers.

    A `bare` matrix may lack that column.
    """
    top, *rows = [table.header, *table.sample] if table.header else table.sample or [[]]
    rows = [row for row in rows if any(row)]
    if len(rows) < 2 or not all(
        numbers.is_number(cell) or cell.casefold() in numbers.BLANKS for cell in rows[-1][1:]
    ):
        return None
    labels = top[1:] if filled_width(top) == len(top) else top[:-1]  # R leaves out the corner
    whole = len(table.sample) < PREVIEW - 1
    if len(labels) == len(rows) or (len(labels) > len(rows) and (bare or not whole)):
        heads = [row[0] for row in rows]
        marked = table.header or not top[0] or not numbers.is_number(top[0])
        if marked and all(map(names.is_same, heads, labels)):
            return labels
        if bare and marked and sorted(heads) == sorted(labels):
            return labels  # in another order, which the reader points out
    square = len(top) == len(rows) or (len(top) > len(rows) and not whole)
    diagonal = {row[at] for at, row in enumerate(rows[: len(top)])}
    if bare and table.header and square and len(diagonal) == 1 and numbers.is_number(rows[0][0]):
        return top
    return None


def _rule_for(table: Table, has_vertices: bool) -> tuple[str, str] | None:
    header = table.header or []
    folded = [names.fold(name) for name in header]

    def listed(*columns: int) -> str:
        return shlex.quote(",".join(header[at] for at in columns))

    if table.typed and table.typed.geometry:
        return "a table of shapes", "--touching or, for points, --apart DISTANCE"
    if matrix_names(table):
        return "a square matrix of scores", "--above X, or --above 0 for an adjacency matrix"
    if not table.sample or names.ranked(header, names.PARENTS):
        return None
    for start, end, plain in _interval_names(folded):
        if _holds_intervals(table, start, end, plain, has_vertices):
            return "a table of intervals", f"--interval {listed(start, end)}"
    if any(all(names.ranked(header, side) for side in pair) for pair in names.ENDS[:4]):
        return None
    if all(names.globe_columns(header)):
        return "a table of points", "--apart DISTANCE, such as --apart 10km"
    for sides in _BOXES:
        if set(sides) <= set(folded) and _are_numbers(table, folded.index(sides[0])):
            return "a table of boxes", f"--box {listed(*map(folded.index, sides))}"
    if {"x", "y"} <= set(folded) and not has_vertices:
        axes = [folded.index(axis) for axis in "xyz" if axis in folded]
        if _are_numbers(table, axes[0]) and (table.width > 2 or not _are_vertices(table, *axes)):
            return "a table of points", f"--apart DISTANCE --coordinates {listed(*axes)}"
    if any(map(_WKT.match, table.sample[0])):
        return "a table of shapes", "--touching or, for points, --apart DISTANCE"
    for name in _GOODS:
        if name in folded and table.width > 2:
            return "a table of bids", f"--goods {listed(folded.index(name))}"
    return None


def _interval_names(folded: list[str]) -> list[tuple[int, int, bool]]:
    """Return columns named like a start and its end, and whether numbers there may be times."""
    pairs = []
    for start, name in enumerate(folded):
        if found := _STARTS.fullmatch(name):
            partner = re.compile(re.escape(found[1]) + _ENDS + re.escape(found[2]))
            plain = bool(_WHEN.fullmatch(found[1] + found[2])) and name != "from"
            pairs += [
                (start, at, plain) for at, other in enumerate(folded) if partner.fullmatch(other)
            ]
    return pairs


def _holds_intervals(table: Table, start: int, end: int, plain: bool, has_vertices: bool) -> bool:
    pairs = [(a, b) for a, b in zip(table.values(start), table.values(end), strict=True) if a and b]
    if pairs and sum(is_time(a) and is_time(b) for a, b in pairs) >= _MOST * len(pairs):
        return True
    if has_vertices or not pairs or not _are_numbers(table, start):
        return False
    if sum(_rises(a, b) for a, b in pairs) < int(_MOST * len(pairs)) + (len(pairs) == 1):
        return False
    if not all(float(x).is_integer() for pair in pairs for x in map(_rough, pair)):
        return True
    if not plain:
        return False
    others = [at for at in table.used_columns() if at not in (start, end)]
    named = set(others) & set(names.ranked(table.header or [], names.IDS))
    worded = bool(others) and others[0] < start and not _are_numbers(table, others[0])
    return bool(named) or worded or not _are_vertices(table, start, end)


def _rough(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return 0


def _rises(a: str, b: str) -> bool:
    return _rough(a) <= _rough(b)


def _are_numbers(table: Table, at: int) -> bool:
    texts = list(filter(None, table.values(at)))
    return bool(texts) and sum(map(numbers.is_number, texts)) >= int(_MOST * len(texts)) + (
        len(texts) == 1
    )


def _are_vertices(table: Table, a: int, b: int, *_: int) -> bool:
    """Say whether two columns hold integers that count from 0 or 1, or that recur as ids do."""
    first, second = table.load([a, b])
    ends = first.followed_by(second)
    ends = ends.take(ends.lengths > 0)
    if not are_integers(ends):
        return False
    distinct = np.unique(ends.integers[0])
    return len(distinct) <= len(first) + 1 or len(distinct) >= _MOST * int(distinct[-1])
