"""The kernels against plain Python."""

import csv
import io
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mwis.formats.kernels import values
from mwis.formats.text import parallel
from mwis.formats.text.cells import Cells
from mwis.formats.text.identifiers import Ids, match_integers
from mwis.formats.text.splitting import split

INT64 = st.integers(-(2**63) + 1, 2**63 - 1)
CELL = st.text('ab é\u00a0\t\n",;', max_size=5)


def naive_match(keys, queries):
    codes = {key: code for code, key in enumerate(dict.fromkeys(keys))}
    return [codes[key] for key in keys], [codes.get(query, -1) for query in queries]


@given(
    st.lists(st.lists(CELL, min_size=3, max_size=3), max_size=5),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_split_undoes_the_csv_module(table, delimiter, quoting):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(table)
    data = bytearray(file.getvalue() + "\n", "utf-8")
    data, cells, _, short, _, fault, _ = split(data, 0, delimiter, 3, range(3))
    trimmed = [[cell.strip() for cell in row] for row in table]
    assert [Cells(data, row.copy(), str).texts() for row in cells.T] == list(filter(any, trimmed))
    assert (len(short), fault) == (0, 0)


@given(st.text("ab#, \n\n", max_size=40))
def test_parts_give_the_same_cells_as_the_whole(text):
    data = bytearray(text + "\n", "utf-8")
    whole = split(data, 0, ",", 3, [2, 0])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parallel, "boundaries", lambda a, b: [a, b // 3, b // 2, b])
        parts = split(data, 0, ",", 3, [2, 0])
    assert [part.tolist() for part in parts[1:5]] == [part.tolist() for part in whole[1:5]]
    assert parts.fault == whole.fault


def test_a_part_that_ends_in_a_blank_line_leaves_the_next_parts_rows_alone(monkeypatch):
    def last_part_first(work, *arguments):
        return [work(*each) for each in reversed(list(zip(*arguments, strict=False)))][::-1]

    monkeypatch.setattr(parallel, "each", last_part_first)
    monkeypatch.setattr(parallel, "boundaries", lambda a, b: [a, 2, b])
    data = bytearray(b"a\n\nb\n")
    assert Cells(data, split(data, 0, ",", 1, [0]).cells[0].copy(), str).texts() == ["a", "b"]


@given(st.lists(st.text("-019.", max_size=4) | st.integers(-(2**65), 2**65).map(str)))
def test_read_ids(texts):
    for text, number, form in zip(texts, *Cells.of(texts, str).integers, strict=True):
        found = re.fullmatch(r"(0|-?[1-9]\d*)(\.0+)?", text)
        if found and abs(int(found[1])) < 2**63:
            assert (number, form) == (int(found[1]), values.POINTED if found[2] else values.WHOLE)
        else:
            assert (number, form) == (values.NO_ID, values.OTHER)


@given(st.lists(st.integers(-3, 9)) | st.lists(st.integers(-3, 9) | INT64), st.lists(INT64))
def test_match_integers(keys, others):
    queries = [*others, *range(-5, 12), values.NO_ID]
    codes, found = match_integers(np.array(keys, np.int64), np.array(queries, np.int64))
    assert (codes.tolist(), found.tolist()) == naive_match(keys, queries)


@given(st.lists(st.text("ab\0é", max_size=2)), st.lists(st.text("ab\0é", max_size=2)))
def test_match_texts(keys, queries):
    ids = Ids(Cells.of(keys, str), Cells.of(queries, str))
    assert (ids.codes.tolist(), ids.found.tolist()) == naive_match(keys, queries)
    assert ids.labels() == list(dict.fromkeys(keys))


def test_a_hash_collision_is_noticed(monkeypatch):
    honest, calls = values.hash_cells, []

    def colliding_at_first(data, cells, seed):
        calls.append(seed)
        return honest(data, cells, seed) * (len(calls) > 2)

    monkeypatch.setattr(values, "hash_cells", colliding_at_first)
    assert Ids(Cells.of(["a", "b", "a"], str)).codes.tolist() == [0, 1, 0]
    assert len(calls) == 4
