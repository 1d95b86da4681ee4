"""Workbooks and Parquet files. Their numbers become the shortest decimals that identify them."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import numpy as np
import polars as pl

from mwis.errors import InputError, show
from mwis.formats import limits
from mwis.formats.options import Options
from mwis.formats.tables import headers
from mwis.formats.tables.table import PREVIEW, Table, Typed, filled_width, padded
from mwis.formats.text import names
from mwis.formats.text.cells import Cells, Locator
from mwis.formats.text.source import Source

_CELL_REFERENCE = re.compile(rb"<(?:\w+:)?c [^>]{0,80}?\br=[\"']([A-Za-z]+)(\d{1,12})")


def open_tables(source: Source, options: Options) -> list[Table]:
    """Return the table of a Parquet file, or those of the sheets that are not empty."""
    if source.binary == "parquet":
        return [_parquet(source)]
    return [_sheet(name, frame, options) for name, frame in _sheets(source, options.sheet)]


def all_rows(source: Source) -> list[tuple[int, list[str]]]:
    """Return the rows of a Parquet file, after its names, or those of the first sheet."""
    if source.binary == "parquet":
        table = _parquet(source)
        columns = [cells.texts() for cells in table.load(range(table.width))]
        rows = [(0, table.header or []), *enumerate(map(list, zip(*columns, strict=True)), 1)]
    else:
        frame = _sheets(source, None)[0][1]
        rows = [(number, row) for number, *row in frame.iter_rows()]
    return [(number, row[: filled_width(row)]) for number, row in rows if any(row)]


@contextmanager
def _library_errors(source: Source, *errors: type[BaseException]) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        expected: tuple[type[BaseException], ...] = (pl.exceptions.PolarsError, OSError, *errors)
        if not isinstance(error, expected) and type(error).__name__ != "PanicException":
            raise
        reason = str(error).partition("\n")[0][:200]
        raise InputError(
            f"{source.name}: the {source.binary} file is damaged, cut short or encrypted "
            f"({reason}); save it again"
        ) from None


def as_cells(column: pl.Series, locate: Locator) -> Cells:
    """Hold a column of texts without gaps."""
    lengths = column.str.len_bytes().to_numpy().astype(np.int64)
    return Cells.of_lengths(bytearray(column.str.join("").cast(pl.Binary)[0]), lengths, locate)


def as_texts(column: pl.Series) -> pl.Series:
    """Spell a column of any type, with empty texts for its gaps."""
    kind = column.dtype
    if kind == pl.Binary:  # older programs store strings so
        with suppress(pl.exceptions.PolarsError):
            return column.cast(pl.String).fill_null("")
    if kind.is_nested() or kind in (pl.Binary, pl.Object, pl.Duration):
        return pl.Series(list(map(_as_text, column.to_list())), dtype=pl.String)
    if kind == pl.Time:
        column = column.dt.to_string("%H:%M:%S%.f")
    return (column.fill_nan(None) if kind.is_float() else column).cast(pl.String).fill_null("")


def _as_text(value: Any) -> str:
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeDecodeError:
            return value.hex()
    return "" if value is None else str(value)


def _parquet(source: Source) -> Table:
    with _library_errors(source):
        lazy = pl.scan_parquet(io.BytesIO(source.data))
        schema = lazy.collect_schema()
        rows = lazy.select(pl.len()).collect().item()
    limits.check_cells(source.name, rows, len(source.data))

    def locate(row: int) -> str:
        return f"{source.name}, row {row + 1}"

    @cache
    def typed(at: int) -> pl.Series:
        with _library_errors(source):
            return lazy.select(pl.nth(at)).collect().to_series()

    def load(columns: Sequence[int]) -> list[Cells]:
        with _library_errors(source):
            frame = lazy.select(pl.nth(at).alias(str(at)) for at in columns).collect()
            return [as_cells(as_texts(column), locate) for column in frame]

    with _library_errors(source):
        tops = [as_texts(column).to_list() for column in lazy.head(PREVIEW).collect()]
    sample = list(map(list, zip(*tops, strict=True)))
    header = ["" if name == "__index_level_0__" else name for name in schema.names()]
    return Table(source.name, header, sample, len(header), load, typed=Typed(rows, typed, locate))


def _sheets(source: Source, wanted: str | None) -> list[tuple[str, pl.DataFrame]]:
    """Return each sheet's name for messages, and its row numbers and cells as text."""
    import fastexcel

    faults = (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)
    with _library_errors(source, *faults):
        _check_extent(source)
        book = fastexcel.read_excel(bytes(source.data))
        titles = book.sheet_names
        if wanted:
            chosen = names.find(titles, wanted)
            chosen = chosen or [at for at in range(len(titles)) if str(at + 1) == wanted]
            if not chosen:
                raise InputError(
                    f"{source.name}: there is no sheet {show(wanted)}; "
                    f"give --sheet one of {names.listing(titles)}"
                )
            titles = [titles[chosen[0]]]
        sheets = [(f"{source.name}, sheet {show(title)}", _texts(book, title)) for title in titles]
    if not any(frame.height for _, frame in sheets):
        raise InputError(f"{source.name}: the workbook is empty")
    return [(name, frame) for name, frame in sheets if frame.height]


def _texts(book: Any, title: str) -> pl.DataFrame:
    """Load a sheet twice, since fastexcel rounds a number to 9 places when it makes it text."""
    texts, floats = (
        book.load_sheet(title, header_row=None, skip_rows=0, dtypes=kind).to_polars()
        for kind in ("string", "float")
    )
    columns: list[pl.Series] = []
    for text, number in zip(texts, floats, strict=True):
        rounded = (text.cast(pl.Float64, strict=False) != number).fill_null(False)
        exact = number.cast(pl.String).zip_with(rounded, text)
        columns.append(exact.fill_null("").str.strip_chars().alias(str(len(columns))))
    if not columns:
        return pl.DataFrame()
    frame = pl.DataFrame(columns).with_row_index("row", offset=1)
    comment = pl.col("0").str.contains(r"^#(\s|#)")
    return frame.filter(pl.any_horizontal(pl.exclude("row") != "") & ~comment)


def _check_extent(source: Source) -> None:
    """Refuse a sheet whose few cells lie so far apart that the rectangle would fill the memory."""
    if not source.data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        for member in archive.namelist():
            if "worksheets/" in member and member.endswith(".xml"):
                columns, last = set(), 0
                for found in _CELL_REFERENCE.finditer(archive.read(member)):
                    columns.add(found[1])
                    last = max(last, int(found[2]))
                widest = max(columns, key=lambda name: (len(name), name), default=b"")
                width = sum((c & 31) * 26**k for k, c in enumerate(reversed(widest[:8])))
                limits.check_cells(source.name, width * last, len(source.data) // 100)


def _sheet(name: str, frame: pl.DataFrame, options: Options) -> Table:
    top = [list(row[1:]) for row in frame.head(PREVIEW).iter_rows()]
    top = [row[: filled_width(row)] for row in top]
    first, is_header = headers.find_start(top, options)
    width, body = frame.width - 1, frame[first + is_header :]

    def locate(row: int) -> str:
        return f"{name}, row {body['row'][row]}"

    def load(columns: Sequence[int]) -> list[Cells]:
        return [as_cells(body[str(at)], locate) for at in columns]

    header = padded(top[first : first + 1], width)[0] if is_header else None
    return Table(name, header, padded(top[first + is_header :], width), width, load)
