"""Workbooks and Parquet."""

import datetime
import io
from decimal import Decimal

import openpyxl
import polars as pl
import pytest
import shapely

import mwis
from mwis import InputError
from mwis.formats.opening import all_rows
from mwis.formats.text.source import Source

TREE = [["id", "parent", "weight"], [1, None, 5], [2, 1, 0.1], [3, 2, 1.23456789012e-7]]
EXPECTED = ({1: 5, 2: Decimal("0.1"), 3: Decimal("1.23456789012e-7")}, {(1, 2), (2, 3)})
EDGES = [["from", "to"], [1, 2], [2, 3]]
VERTICES = [[row[0], row[2]] for row in TREE]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def parquet(**columns):
    pl.DataFrame(columns).write_parquet(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "sheets",
    [
        {"a": TREE},
        {"a": TREE[1:]},
        {"a": [[], [None, "The tree"], [], *([None, *row, datetime.date.today()] for row in TREE)]},
        {"a": [[" ID ", "Parent", "Weight"], ["1", "NULL", "5"], [], [2, 1.0, " 0.1"], TREE[3]]},
        {"empty": [], "about": [["Made in March"]], "data": TREE},
        {"nodes": VERTICES, "edges": EDGES},
    ],
)
def test_workbooks(load, sheets):
    assert load(workbook(**sheets)) == EXPECTED


def test_text_cells_keep_their_spelling(load):
    rows = [TREE[0], ["007", None, 2**53 - 1], ["NA", "007", 1], ["null", "NA", 1e20]]
    assert load(workbook(a=rows)) == (
        {"007": 2**53 - 1, "NA": 1, "null": 10**20},
        {("007", "NA"), ("NA", "null")},
    )


def test_a_sheet_is_chosen(load):
    book = workbook(old=TREE[:2], new=TREE)
    assert load(book, sheet="new") == load(book, sheet=2) == EXPECTED
    with pytest.raises(InputError, match="sheet 'old', sheet 'new'; choose one with --sheet"):
        load(book)
    with pytest.raises(InputError, match="no sheet 'x'"):
        load(book, sheet="x")


def test_messages_name_the_row(load):
    with pytest.raises(InputError, match="sheet 'a', row 6: vertex 4 has no weight"):
        load(workbook(a=[[], *TREE, [4, 1]]))
    with pytest.raises(InputError, match="row 2: vertex 2 has no weight"):
        load(parquet(id=[1, 2], parent=[None, 1], weight=[1.0, None]))


def test_a_far_cell_is_refused_before_the_sheet_is_loaded(load):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(file := io.BytesIO())
    with pytest.raises(InputError, match="past the limit"):
        load(file.getvalue())


@pytest.mark.parametrize("kind", [pl.Float64, pl.Decimal(38, 18), pl.String])
def test_parquet(load, kind):
    weights = pl.Series(["5", "0.1", "0.000000123456789012"]).cast(kind)
    file = parquet(id=[1, 2, 3], parent=[float("nan"), 1.0, 2.0], tags=[[1], [], []], w=weights)
    assert load(file) == EXPECTED
    edges = parquet(source=[1, 2], target=[2, 3])
    assert load(edges, vertices=workbook(a=VERTICES)) == EXPECTED


def test_parquet_without_rows(load):
    assert load(parquet(id=pl.Series([], dtype=int), parent=pl.Series([], dtype=int))) == (
        {},
        set(),
    )


def test_all_rows(save):
    assert all_rows(Source.open(save(workbook(a=[[], ["x", 1.5], [2]])))) == [
        (2, ["x", "1.5"]),
        (3, ["2"]),
    ]
    assert all_rows(Source.open(save(parquet(x=[1], y=[True])))) == [
        (0, ["x", "y"]),
        (1, ["1", "true"]),
    ]


@pytest.mark.parametrize(
    "file", [workbook(a=TREE), parquet(id=[1], parent=[0])], ids=["xlsx", "pq"]
)
def test_a_file_cut_short(load, file):
    for size in (len(file) // 2, len(file) - 5):
        with pytest.raises(InputError, match="cut short"):
            load(file[:size])


def parquet(**columns):
    pl.DataFrame(columns).write_parquet(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    "ids",
    [
        *(pl.Series([1, 2, 3]).cast(kind) for kind in (pl.UInt8, pl.Float32, pl.Decimal(9, 2))),
        *(pl.Series([1, 2, 3]).cast(kind) for kind in (pl.Date, pl.Time, pl.Duration("ms"))),
        *(pl.Series(["a", "b", "c"]).cast(kind) for kind in (pl.Categorical, pl.Binary)),
        pl.Series([b"\xff\x00", b"b", b"\xfe"]),
        pl.Series([[0, 0], [0, 1], [1, 1]]),
        pl.Series([{"row": 1}, {"row": 2}, {"row": 3}]),
    ],
    ids=lambda ids: str(ids.dtype),
)
def test_ids_of_every_parquet_type(save, ids):
    edges = parquet(source=ids[:2], target=ids[1:], other=[[b"\xff"], None])
    tree = parquet(id=ids, parent=ids.gather([None, 0, 1]))
    for data in (edges, tree):
        assert mwis.read(save(data)).edges.tolist() == [[0, 1], [1, 2]]


def test_parquet_columns_of_lists(load):
    with pytest.raises(InputError, match="'target' holds lists"):
        load(parquet(source=["a", "b"], target=[["b"], []]))
    with pytest.raises(InputError, match=r"row 1: the weight .* is not a finite number"):
        load(parquet(id=["a"], parent=[None], weight=[[5]]), default_weight=1)
    assert load(parquet(goods=[[1, 2], [2], None]), goods="goods")[1] == {(1, 2)}


def test_shapes_of_geoparquet(load):
    shapes = [shapely.box(x, 0, x + 1, 1).wkb for x in (0, 1, 3)]
    assert load(parquet(geometry=shapes), touching=True) == ({1: 1, 2: 1, 3: 1}, {(1, 2)})
