"""Refuse a table of items that comes without a rule, which would pass for an edge table."""

import re
import shlex
from typing import NamedTuple

import numpy as np

from mwis.errors import InputError
from mwis.formats.options import note
from mwis.formats.tables import headers, matrices
from mwis.formats.tables.table import Table
from mwis.formats.text import names, numbers
from mwis.formats.text.identifiers import are_integers
from mwis.formats.text.times import is_time

_BOXES = (
    *("xmin ymin xmax ymax", "minx miny maxx maxy", "x0 y0 x1 y1", "x1 y1 x2 y2"),
    *("left top right bottom", "west south east north"),
)
_SIZED_BOXES = ("x y w h", "x y width height", "left top width height")
_PLANES = ("x y", "easting northing", "xcoord ycoord", "posx posy", "xpos ypos", "pointx pointy")
_STARTS = r"(.*?)(?:start|begin|from|checkin|arriv(?:al|e)|open|onset)(?:s|ed)?(.*)"
_ENDS = r"(?:end|finish|stop|to|until|checkout|depart(?:ure)?|close|offset)(?:s|e?d)?"
_WHEN = r"(?:chrom|tx|date|time|day|year|hour|min|sec|ms|pos|position|frame|at|bp)*"
_WHO = r"node|vertex|id$"  # in the names of an edge's ends
_GOODS = ("goods", "lots", "bundle", "items")
_GOOD = ("good", "lot", "item")
_PRICES = {"price", "bid", "offer"}
#: What an edge may have, and what only an item would.
_OF_EDGES = {"length", "distance", "dist", "capacity", "km"}
_OF_ITEMS = {"profit", "revenue", "price", "priority", "benefit", "reward", "prize", "fee"}
_MOST = 0.9  # of the rows, so that a typing error does not hide what a table is
_SHAPES = "--touching or, for points, --apart DISTANCE"


class _Found(NamedTuple):
    what: str
    option: str


def refuse_items(table: Table, *, has_vertices: bool) -> None:
    """Raise the error that names the missing rule. `has_vertices` says that a file lists them."""
    if found := _rule_for(table, has_vertices):
        raise InputError(
            f"{table.name}: this looks like {found.what}, not a list of edges; say which conflict "
            f"with {found.option} (or, if the rows are edges, name their ends with --source and "
            "--target)"
        )


def _rule_for(table: Table, has_vertices: bool) -> _Found | None:
    header = table.header or []
    folded = [names.fold(name) for name in header]
    if table.typed and table.typed.geometry:
        return _Found("a table of shapes", _SHAPES)
    if not table.sample or names.ranked(header, names.PARENTS):
        return None
    linked = [{*pair} for side in names.ENDS[:4] for pair in headers.named_pairs(header, side)]
    if not linked and matrices.layout(table):
        return _Found(
            "a square matrix of scores", "--above X, or --above 0 for an adjacency matrix"
        )
    certain = [{*pair} for pair in headers.named_pairs(header, names.ENDS[0])]
    for start, end, plain in _interval_names(folded):
        beside_ends = certain and {start, end} not in certain
        if not beside_ends and _holds_intervals(table, start, end, plain, has_vertices):
            return _Found("a table of intervals", f"--interval {_listed(table, start, end)}")
    if linked:
        return None
    if any(map(headers.WKT.match, table.sample[0])):
        return _Found("a table of shapes", _SHAPES)
    return _by_names(table, folded, has_vertices)


def _by_names(table: Table, folded: list[str], has_vertices: bool) -> _Found | None:
    def numeric(*layouts: str) -> list[int]:
        """Return the columns of the first layout that the table has, with numbers in them."""
        for words in map(str.split, layouts):
            if set(words) <= set(folded) and _are_numbers(table, folded.index(words[0])):
                return list(map(folded.index, words))
        return []

    if all(names.globe_columns(table.header or [])):
        return _Found("a table of points", "--apart DISTANCE, such as --apart 10km")
    if sides := numeric(*_BOXES):
        return _Found("a table of boxes", f"--box {_listed(table, *sides)}")
    if numeric(*_SIZED_BOXES):
        return _Found("a table of boxes", "--box XMIN,YMIN,XMAX,YMAX, once it has those columns")
    if numeric("duration start", "duration starttime", "duration begin"):
        return _Found("a table of intervals", "--interval START,END, once it has a column of ends")
    axes = [] if has_vertices else numeric("x y z", *_PLANES)
    if axes and (table.width > 2 or folded[0] != "x" or not _are_vertices(table, *axes)):
        option = f"--apart DISTANCE --coordinates {_listed(table, *axes)}"
        return _Found("a table of points", option)
    priced = _PRICES.intersection(folded) and folded[0] not in _GOOD
    for name in _GOODS + _GOOD * bool(priced):
        if name in folded and table.width > 2:
            return _Found("a table of bids", f"--goods {_listed(table, folded.index(name))}")
    return None


def _listed(table: Table, *columns: int) -> str:
    return shlex.quote(",".join(map(table.title, columns)))


def _interval_names(folded: list[str]) -> list[tuple[int, int, bool]]:
    """Return columns named like a start and its end, and whether numbers there may be times."""
    pairs = []
    for start, name in enumerate(folded):
        if (found := re.fullmatch(_STARTS, name)) and not re.search(_WHO, name):
            partner = re.compile(re.escape(found[1]) + _ENDS + re.escape(found[2]))
            plain = bool(re.fullmatch(_WHEN, found[1] + found[2])) and name != "from"
            pairs += [
                (start, at, plain) for at, other in enumerate(folded) if partner.fullmatch(other)
            ]
    return pairs


def _holds_intervals(table: Table, start: int, end: int, plain: bool, has_vertices: bool) -> bool:
    """Times and fractions are no vertices. Whole numbers that rise in each row may be either."""
    pairs = [(a, b) for a, b in zip(table.values(start), table.values(end), strict=True) if a and b]
    if not pairs or 2 * sum(is_time(a) and is_time(b) for a, b in pairs) > len(pairs):
        return bool(pairs)
    if has_vertices or not _are_numbers(table, start):
        return False
    rising = sum(numbers.rough(a) <= numbers.rough(b) for a, b in pairs) / len(pairs)
    if rising <= 1 / 2:
        return False
    if any(numbers.is_fraction(text) for pair in pairs for text in pair):
        return rising >= _MOST or plain
    others = {
        at: names.fold(table.title(at)) for at in table.used_columns() if at not in (start, end)
    }
    if not plain:
        return rising == 1 and not _OF_ITEMS.isdisjoint(others.values())
    first = min(others, default=start)
    named = first < start and not _are_numbers(table, first)
    named |= any(at in others for at in names.ranked(table.header or [], names.IDS))
    if not _are_vertices(table, start, end):
        return rising >= _MOST or named
    if rising < _MOST:
        return False
    surely = _are_vertices(table, start, end, surely=True)
    weighed = any(at in others for at in names.usual_weights(table.header or []))
    of_items = named or not _OF_ITEMS.isdisjoint(others.values()) or (weighed and not surely)
    if of_items and (not surely or _OF_EDGES.isdisjoint(others.values())):
        return True
    note(f"{table.name}: if the rows are intervals, add --interval {_listed(table, start, end)}")
    return False


def _are_numbers(table: Table, at: int) -> bool:
    texts = list(filter(None, table.values(at)))
    return 2 * sum(map(numbers.is_number, texts)) > len(texts)


def _are_vertices(table: Table, a: int, b: int, *_: int, surely: bool = False) -> bool:
    """Say whether two columns hold integers that count from 0 or 1, or recur; `surely` is both."""
    first, second = table.load([a, b])
    ends = first.followed_by(second)
    ends = ends.take(ends.lengths > 0)
    if not are_integers(ends):
        return False
    distinct = np.unique(ends.integers[0])
    signs = len(distinct) <= len(first) + 1, len(distinct) >= _MOST * int(distinct[-1])
    return all(signs) if surely else any(signs)
