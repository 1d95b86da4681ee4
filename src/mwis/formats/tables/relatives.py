"""Pairs of relatives, as KING and PLINK list them: an individual's id is within a family."""

from collections.abc import Sequence
from dataclasses import replace

from mwis.formats.options import note
from mwis.formats.tables.links import Ends
from mwis.formats.tables.table import Table
from mwis.formats.text import names
from mwis.formats.text.cells import Cells
from mwis.formats.text.identifiers import Ids


def with_families(table: Table, ends: Ends) -> Table:
    """Return the table with ends like FAMILY_ID, if the ids alone would merge individuals."""
    folded = [names.fold(name) for name in table.header or []]
    if not folded or [folded[at].replace("iid", "id") for at in ends] != ["id1", "id2"]:
        return table
    owners = ("fid1", "fid2") if "fid1" in folded else ("fid", "fid")
    if not set(owners) <= set(folded):
        return table
    people = table.load(ends)
    families = [table.load([folded.index(name)])[0] for name in owners]
    ids, of = (Ids(a.followed_by(b), whole=False) for a, b in (people, families))
    differing = of.codes != of.codes[ids.first_rows[ids.codes]]
    if not differing[ids.cells.lengths > 0].any():
        return table
    note(f"{table.name}: ids recur in different families, so the labels are FAMILY_ID")
    joined = {}
    for at, family, own in zip(ends, families, people, strict=True):
        pairs = zip(family.texts(), own.texts(), strict=True)
        joined[at] = Cells.of([name and f"{house}_{name}" for house, name in pairs], own.place)

    def load(columns: Sequence[int]) -> list[Cells]:
        loaded = zip(columns, table.load(columns), strict=True)
        return [joined.get(at, cells) for at, cells in loaded]

    return replace(table, load=load)
