"""Recognise a table that is a square matrix."""

import math
from typing import NamedTuple

from mwis.formats.tables.table import PREVIEW, Table, filled_width
from mwis.formats.text import names, numbers

_CORNER = 12  # rows and columns in which a matrix shows its symmetry
_EDGE_COLUMNS = 3  # a table of numbers as narrow as this may be a list of edges


class Layout(NamedTuple):
    """The names along the top, if there are any, and whether the first column has them too."""

    labels: list[str] | None
    has_heads: bool


def layout(table: Table, *, expected: bool = False) -> Layout | None:
    """Return a matrix's layout. If one is `expected`, less evidence will do."""
    top, *rows = [table.header, *table.sample] if table.header else table.sample or [[]]
    rows = [row for row in rows if any(row)]
    if len(rows) < 2 or not all(map(_is_score, rows[-1][1:])):
        return None
    cut = len(table.sample) >= PREVIEW - 1

    def is_square(columns: int, size: int) -> bool:
        return columns == size or (columns > size and cut)

    labels = top[1:] if filled_width(top) == len(top) else top[:-1]  # R leaves out the corner
    heads = [row[0] for row in rows]
    marked = table.header or not numbers.is_number(top[0])
    if marked and (is_square(len(labels), len(rows)) or (expected and len(labels) > len(rows))):
        # Rows that are misspelt, in another order or too few are for the reader to point out.
        matches = sum(map(names.is_same, heads, labels))
        alike = 2 * matches > len(heads) or sorted(heads) == sorted(labels)
        numbered = all(map(numbers.is_number, labels))
        doubtful = len(rows) <= _EDGE_COLUMNS
        if alike and (expected or not numbered or _is_regular([x[1:] for x in rows], doubtful)):
            return Layout(labels, True)
    body = rows if table.header else [top, *rows]
    if is_square(len(top), len(body)) and all(map(_is_score, body[0] + body[-1])):
        whole = not any(numbers.is_fraction(cell) for row in body for cell in row[:2])
        doubtful = len(top) <= _EDGE_COLUMNS and whole
        if (len(top) > 2 or expected or not whole) and _is_regular(body, doubtful):
            return Layout(table.header, False)
    return None


def _is_score(text: str) -> bool:
    return numbers.is_number(text) or text.casefold() in numbers.BLANKS


def _is_regular(rows: list[list[str]], both: bool) -> bool:
    """Say whether the numbers are symmetric, or have one value on the diagonal; or `both`."""
    size = min(len(rows), _CORNER)
    cells = [[numbers.rough(text) for text in row[:size]] for row in rows[:size]]
    signs = (
        all(math.isclose(cells[a][b], cells[b][a]) for a in range(size) for b in range(a)),
        all(math.isclose(cells[at][at], cells[0][0]) for at in range(size)),
    )
    return all(signs) if both else any(signs)
