"""Read the columns of --interval, and apply that rule."""

import re
import shlex
from decimal import Decimal

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.errors import InputError, show, warn
from mwis.formats.items.rows import Rows
from mwis.formats.options import Amount, note
from mwis.formats.text import names, numbers, times
from mwis.formats.text.identifiers import Ids, cells_among
from mwis.model.items import Spans
from mwis.model.spelling import count
from mwis.rules import intervals
from mwis.rules.conflicts import Conflicts
from mwis.rules.exact import Column, comparable

_MAX_BLANK = max(map(len, numbers.BLANKS))
_DURATION = re.compile(r"dur(?:ation.*)?|len(?:gth)?")
_DAY = re.compile(r"date|day|weekday|dayofweek|datum")


def overlapping(
    rows: Rows, columns: list[int], gap: Amount | None, groups: Array | None, lanes: list[str]
) -> tuple[Conflicts, Spans]:
    """Return the conflicts and the timeline. `lanes` names the groups."""
    table = rows.table
    if _DURATION.fullmatch(names.fold(table.describe(columns[1]))):
        raise InputError(
            f"{table.name}: --interval takes a start and an end, and {table.describe(columns[1])} "
            "is a length; add a column of ends"
        )
    starts, ends, kind = _read(rows, columns[0], columns[1], bool(gap and gap.has_unit))
    low, high = comparable(starts, ends)
    if (backward := high < low).any():
        remedy = "correct the row"
        if (high <= low).all():
            remedy = "give --interval the start first"
        elif kind.startswith("time"):
            remedy += " or, if it runs past midnight, add the dates"
        start = show(rows.cells(columns[0])[int(backward.argmax())])
        raise rows.fault(backward, columns[1], f"is before the start, {start}; {remedy}")
    if gap and gap.size and len(rows) and gap.has_unit != bool(kind):
        held, remedy = ("dates or times", "add a unit, as in 15min or 2d")
        if not kind:
            held, remedy = ("plain numbers", "give it in their own unit, as a number alone")
        raise InputError(
            f"{table.name}: --gap is {show(gap.text)}, but {table.describe(columns[0])} holds "
            f"{held}; {remedy}"
        )
    if (empty := high == low).any() and not (gap and gap.size):
        note(
            f"{rows.place(int(empty.argmax()))}: "
            f"{count(int(empty.sum()), 'interval is', 'intervals are')} empty, and in no conflict; "
            f"if ends are inclusive, add --gap {'1d' if kind.startswith('date') else 'STEP'}"
        )
    if kind.startswith("time"):
        _warn_of_days(rows, columns, groups)
    phrase = f"less than {gap.text} apart" if gap and gap.size else "that overlap"
    found = intervals.overlapping(starts, ends, gap.size if gap else Decimal(0), groups, phrase)
    lane_of = np.zeros(len(rows), np.int32) if groups is None else groups
    return found, Spans(starts.floats, ends.floats, lane_of, lanes, kind.partition(" ")[0])


def _warn_of_days(rows: Rows, columns: list[int], groups: Array | None) -> None:
    """Warn if times of day have their days in another column, which does not confine the rule."""
    table = rows.table
    lanes = np.zeros(len(rows), np.int64) if groups is None else groups
    varying = []
    for at in table.used_columns():
        name = table.title(at)
        dated = any(times.is_time(text) and ":" not in text for text in table.values(at)[:1])
        if at not in columns and (dated or _DAY.fullmatch(names.fold(name))):
            days = lanes * (len(rows) + 1) + Ids(rows.cells(at)).codes
            if len(np.unique(days)) == len(np.unique(lanes)):
                return
            varying.append(name)
    if varying:
        warn(
            f"{table.name}: the times were compared as if on one day; to keep the days apart, "
            f"add --within {shlex.quote(varying[0])}"
        )


def _read(rows: Rows, start: int, end: int, timed: bool) -> tuple[Column, Column, str]:
    """Return both columns, and their kind of time, which is "" for plain numbers.

    If they are known to be `timed`, 20240331 is a date.
    """
    table, n = rows.table, len(rows)
    nouns = {start: "start", end: "end"}
    sample = [text for at in nouns for text in table.values(at)]
    typed = [rows.typed(at) for at in (start, end)]
    if all(series is not None and series.dtype.is_temporal() for series in typed):
        read = []
        for at, series in zip((start, end), typed, strict=True):
            assert series is not None
            rows.require(at, series.is_null().to_numpy(), nouns[at])
            read.append(times.from_series(series))
        if read[0] and read[1] and read[0].kind == read[1].kind:
            return read[0].column, read[1].column, read[0].kind
    plain = sum(map(times.is_time, sample)) <= sum(map(numbers.is_number, sample)) > 0
    if not n or (plain and not (timed and all(map(times.is_compact_date, sample)))):
        return rows.numbers(start, "start"), rows.numbers(end, "end"), ""
    for at, noun in nouns.items():
        blank = rows.cells(at).lengths <= _MAX_BLANK
        blank[blank] = cells_among(rows.cells(at).take(blank), numbers.BLANKS | {"nat"})
        rows.require(at, blank, noun)
    by_row = np.arange(2 * n).reshape(2, n).T.ravel()  # so that the first fault is reported
    both, kind = times.from_cells(rows.cells(start).followed_by(rows.cells(end)).take(by_row))
    assert both.scaled is not None
    starts, ends = (
        Column(both.floats[side::2].copy(), both.scaled[side::2].copy(), both.exponent)
        for side in (0, 1)
    )
    return starts, ends, kind
