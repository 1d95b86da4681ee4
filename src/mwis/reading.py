"""`read`: a graph from a file."""

import os
from decimal import Decimal

from mwis.graph import Graph


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    vertices: str | os.PathLike[str] | None = None,
    weight: str | int | None = None,
    unweighted: bool = False,
    default_weight: int | float | Decimal | str | None = None,
    id: str | int | None = None,
    parent: str | int | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
) -> Graph:
    """Read a graph from a file, or from standard input if `path` is "-".

    The format, compression, encoding and columns are detected; each keyword overrides one such
    choice, as the command-line option of the same name does. `vertices` is a second file with the
    weights. Columns go by name or by number from 1. `decimal` is "." or ",". Decimals in the file
    become exact `Decimal`s. Which columns were used is logged to the logger "mwis.notes".
    """
    from mwis.formats import reading

    options = reading.check_options(
        default_weight,
        decimal,
        unweighted,
        weight=weight,
        id=id,
        parent=parent,
        source=source,
        target=target,
        sheet=sheet,
    )
    return Graph._of(reading.read_graph(path, format, encoding, vertices, options))
