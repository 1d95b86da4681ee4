"""Read the column of --goods: lists in cells, or one good in each of a bundle's rows."""

import re

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.errors import InputError, show
from mwis.formats.items.rows import Rows
from mwis.formats.options import note

_MARKS = re.compile(r"[,;|\n]")
_BRACKETS = ("[]", "()", "{}")
_QUOTES = " \t'\""
_NOUN_LETTERS = 3  # "Lot 1" may be one good; "A B" is two


def wanted(rows: Rows, at: int, *, one_each: bool) -> tuple[Array, Array]:
    """Return a row and the number of a good, for each good that a row wants.

    With `one_each`, a bundle has several rows, so that blanks do not part the goods of a cell.
    """
    series = rows.typed(at)
    if series is not None and series.dtype.is_nested():
        lists = [list(map(str, goods or ())) for goods in series.to_list()]
    else:
        lists = _split(rows, at, one_each)
    numbers: dict[str, int] = {}
    goods = [numbers.setdefault(good, len(numbers)) for listed in lists for good in listed]
    owners = np.repeat(np.arange(len(lists)), np.array(list(map(len, lists)), np.int64))
    return owners, np.array(goods, np.int64)


def _split(rows: Rows, at: int, one_each: bool) -> list[list[str]]:
    cells = rows.cells(at)
    texts = [text[1:-1] if text[:1] + text[-1:] in _BRACKETS else text for text in cells.texts()]
    if one_each or any(map(_MARKS.search, texts)):
        lists = list(map(_MARKS.split, texts))
    else:
        lists = [text.split() for text in texts]
        starts = {(listed[0], len(listed)) for listed in lists if listed}
        if len(starts) == 1 and len(lists) > 1:
            [(word, size)] = starts
            if size == 2 and word.isalpha() and len(word) >= _NOUN_LETTERS:
                row = next(row for row, listed in enumerate(lists) if listed)
                raise InputError(
                    f"{cells.place(row)}: {show(cells[row])} may be one good or two; put ; between "
                    "goods or, if each row has one, use --one-per instead of --goods"
                )
        if any(not good.isdigit() for listed in lists if len(listed) > 1 for good in listed):
            note(f"{rows.table.name}: blanks part the goods in {rows.table.describe(at)}")
    return [list(filter(None, (good.strip(_QUOTES) for good in listed))) for listed in lists]
