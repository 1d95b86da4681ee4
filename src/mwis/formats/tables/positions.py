"""Find the links of a table whose columns have no usual names, from their content."""

from itertools import permutations

from mwis.errors import InputError, show
from mwis.formats.options import Options
from mwis.formats.tables.links import (
    OR_ITEMS,
    SEARCHED_COLUMNS,
    Ends,
    Parents,
    column_names,
    root_marks,
    undecided,
)
from mwis.formats.tables.table import Table
from mwis.formats.text import names, numbers
from mwis.formats.text.cells import Cells
from mwis.formats.text.identifiers import Ids, are_integers

_CONNECTORS = {"-", "--", "->", "<->", "=>", "\u2192"}


def by_position(table: Table, options: Options) -> Parents | Ends:
    """Take a table that marks a root for a parent table, and most others for edges."""
    used = table.used_columns()
    if len(used) < 2:
        seen = f"its first row is {show(table.sample[0][0])}" if table.sample else "it has no rows"
        raise InputError(
            f"{table.name}: a table needs two columns, ids and parents or the ends of edges, but "
            f"{seen}; if this is no table, name its --format"
        )
    if not table.header and used == [0, 2] and _holds_only_roots(table, options):
        return Parents(0, 1)
    header = table.header or []
    weights = names.usual_weights(header)
    if options.weight and names.find(header, options.weight):
        weights = names.find(header, options.weight)
    keys = [at for at in used if at not in weights]
    if len(keys) < 2:
        raise InputError(
            f"{table.name}: there are vertices here, but no parents or edges{column_names(table)}; "
            "give the edge table as the input, and this one with --vertices"
            f"{OR_ITEMS}"
        )
    if len(used) > 3:
        found = _forests(table, list(permutations(keys[:SEARCHED_COLUMNS], 2)))
        if len(found) == 1 and (table.header or found[0] == tuple(used[:2])):
            return found[0]
        raise undecided(table, "the columns do not have the usual names")
    first, second = keys[:2]
    if not table.header and len(used) == 3:
        a, b, c = (set(table.values(at)) for at in used)
        if len(b) == 1 and b <= _CONNECTORS and (b != {"-"} or a & c):
            return Ends(first, used[2])
        if "" in c and b | c <= a | {""} and not _has_weighted_root(table, first, second):
            raise undecided(table, "this looks like an adjacency list; give one edge per row")
    ids, parents = table.load([first, second])
    reading = _forest_kind(ids, parents)
    if reading == "marked" or (reading and (options.weight or options.id) and len(used) == 3):
        return Parents(first, second)
    if len(used) == 3 and (found := _forests(table, [(first, used[2])])):
        if "-1" in table.values(used[2]):
            raise undecided(table, "the third column may hold parents, or the weights of edges")
        return found[0]
    if len(used) == 3 and _has_weighted_root(table, first, second):
        return Parents(first, second)
    shared = set(table.values(first)) & set(table.values(second))
    if len(used) == 3 and not shared and _forests(table, [(first, used[2])], "zero"):
        raise undecided(table, "the third column may hold parents, or the weights of edges")
    if reading and len(used) == 3 and not options.unweighted:
        raise undecided(
            table, "the rows may be id, parent and weight, or source, target and edge weight"
        )
    named = names.ranked(header, names.IDS) or any(
        names.ranked(header, side) for side in names.ENDS[0]
    )
    if named and not reading and all(map(numbers.is_number, shared)):
        raise undecided(table, "no column has a usual name for parents or the ends of edges")
    return Ends(first, second)


def _holds_only_roots(table: Table, options: Options) -> bool:
    """Say whether rows such as `a,,5` are vertices without parents, and not spaced-out edges."""
    ids, weights = table.load([0, 2])
    if Ids(ids).repeats or not all(map(numbers.is_number, table.values(2))):
        return False
    if are_integers(ids) and are_integers(weights) and not (options.id or options.weight):
        raise undecided(table, "the rows may be ids and weights with no parents, or edges")
    return True


def _has_weighted_root(table: Table, ids: int, parents: int) -> bool:
    """Say whether a row has no parent but a third cell, which no list of edges would."""
    marks = {"", "-1", "null", "none"} - {text.casefold() for text in table.values(ids)}
    return any(
        row[parents].casefold() in marks and sum(map(bool, row)) - bool(row[parents]) == 2
        for row in table.sample
    )


def _forests(table: Table, pairs: list[tuple[int, int]], kind: str = "marked") -> list[Parents]:
    columns = sorted({at for pair in pairs for at in pair})
    cells = dict(zip(columns, table.load(columns), strict=True))
    return [Parents(a, b) for a, b in pairs if _forest_kind(cells[a], cells[b], True) == kind]


def _forest_kind(ids: Cells, parents: Cells, strict: bool = False) -> str | None:
    """Say how the rows form a forest: "marked", "zero" (0 may be a vertex instead) or None."""
    index = Ids(ids, parents)
    unlinked = parents.take(index.found < 0)
    if index.repeats or not ids.lengths.all() or not root_marks(unlinked).all():
        return None
    own = index.found == index.codes
    if strict and not 0 < len(unlinked) < len(ids):
        return None
    named = len(unlinked) < len(ids) and not are_integers(ids)  # no vertex would be called 0
    if len(unlinked) and not unlinked.integers[0].any() and not named:
        return "zero"
    return "marked" if len(unlinked) or own.any() else None
