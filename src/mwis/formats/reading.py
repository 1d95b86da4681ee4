"""From a path and the caller's options to a `Graph`."""

from dataclasses import replace
from decimal import Decimal
from importlib import import_module

from mwis.errors import InputError, show
from mwis.formats import detection
from mwis.formats.draft import Draft, finish
from mwis.formats.options import Exact, Options
from mwis.formats.tables.table import Table
from mwis.formats.text.numbers import parse_number
from mwis.formats.text.source import PathLike, Source
from mwis.model.graph import WeightedGraph

_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}


def read_graph(
    path: PathLike,
    format: str | None,
    encoding: str | None,
    vertices: PathLike | None,
    options: Options,
) -> WeightedGraph:
    """Do the work of `mwis.read`."""
    if isinstance(path, str) and isinstance(vertices, str) and path == vertices == "-":
        raise InputError("standard input can hold the graph or --vertices, but not both")
    reader = None if format is None else detection.reader_named(format)
    try:
        source = Source.open(path, encoding)
        listing = None if vertices is None else Source.open(vertices, encoding)
        if not source.data.strip() if len(source.data) < 4096 else source.data.isspace():
            raise InputError(f"{source.name}: the file is empty")
        if options.sheet and source.binary != "xlsx":
            raise InputError(f"{source.name}: this is no workbook; leave out --sheet")
        columns_given = bool(options.parent or options.source or options.target)
        guess = None if reader else detection.detect(source, columns_given=columns_given)
        try:
            draft = _draft(reader or str(guess), source, listing, options)
        except InputError as error:
            if guess != "metis" or "--" in str(error) or source.suffix in (".graph", ".metis"):
                raise
            raise InputError(f"{error} (it was taken for METIS; or use --format table)") from None
        return finish((listing or source).name, draft, options)
    except MemoryError:
        raise InputError(
            f"{path}: reading this takes more than the memory limit of this process allows"
        ) from None


def check_options(
    default_weight: object, decimal: str | None, unweighted: bool, **columns: str | int | None
) -> Options:
    """Check the keywords of `mwis.read` that every reader sees."""
    texts = {key: None if value is None else str(value).strip() for key, value in columns.items()}
    if decimal is not None and decimal not in _MARKS:
        raise InputError(f"--decimal is {show(decimal)}; give '.' or ','")
    if unweighted and texts["weight"]:
        raise InputError("--weight and --unweighted contradict each other; give one of them")
    if texts["parent"] and (texts["source"] or texts["target"]):
        raise InputError(
            "--parent is for a parent table, and --source and --target for an edge table; "
            "give one kind"
        )
    return Options(
        **texts,
        unweighted=unweighted,
        default_weight=None if default_weight is None else _exact(default_weight),
        decimal=_MARKS.get(decimal or ""),
    )


def _exact(number: object) -> Exact:
    """Take a float as it prints, since the file's own decimals are exact."""
    text = str(Decimal(number)) if isinstance(number, int) else str(number)
    return parse_number(text, "--default-weight")


def _draft(reader: str, source: Source, listing: Source | None, options: Options) -> Draft:
    if reader == "table":
        from mwis.formats import opening

        return opening.read(source, listing, options)
    if source.binary:
        raise InputError(f"{source.name}: this is a {source.binary} file; leave out --format")
    read = import_module(f"mwis.formats.graphs.{reader}").read
    bare = replace(options, weight=None, id=None, unweighted=True)
    found: Draft | Table = read(source, options if listing is None else bare)
    if listing is None and isinstance(found, Draft):
        return found
    from mwis.formats import opening

    return opening.combine(found, listing, options)
