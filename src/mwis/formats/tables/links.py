"""The two ways in which a table links its vertices, and the error for a table in doubt."""

from typing import NamedTuple

import numpy as np

from mwis.engine.base.arrays import Mask
from mwis.errors import InputError
from mwis.formats.tables.table import Table
from mwis.formats.text import names, numbers
from mwis.formats.text.cells import Cells
from mwis.formats.text.identifiers import cells_among

SEARCHED_COLUMNS = 12  # how many columns are tried as ids or parents where names do not help
OR_ITEMS = " (or, if the rows are items, add a rule such as --apart, --interval or --goods)"


class Parents(NamedTuple):
    """The columns of a parent table."""

    id: int
    parent: int


class Ends(NamedTuple):
    """The columns of an edge table."""

    source: int
    target: int


def root_marks(parents: Cells) -> Mask:
    """Mark the cells that stand for no parent, given that no row has them as its id."""
    marks: Mask = cells_among(parents, numbers.BLANKS) | np.isin(parents.integers[0], (-1, 0))
    return marks


def column_names(table: Table) -> str:
    """List the header for a message, if there is one."""
    return f" (the columns are {names.listing(table.header)})" if table.header else ""


def undecided(table: Table, reason: str) -> InputError:
    """Return the error that asks which columns link the vertices."""
    example = "" if table.header else f" (its {table.width} columns have no header; use numbers)"
    return InputError(
        f"{table.name}: {reason}{column_names(table)}{example}; choose with --id and --parent, "
        f"or with --source and --target{OR_ITEMS}"
    )
