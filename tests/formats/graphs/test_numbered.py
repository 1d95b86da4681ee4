"""DIMACS, PACE, METIS and Matrix Market."""

from decimal import Decimal

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from mwis import InputError, InputWarning

EDGES = {(1, 2), (2, 3)}
WEIGHTED = ({1: 5, 2: 7, 3: 9, 4: 2}, EDGES)
UNWEIGHTED = (dict.fromkeys((1, 2, 3, 4), 1), EDGES)
BANNER = "%%MatrixMarket matrix coordinate "


@pytest.mark.parametrize(
    "text",
    [
        "p edge 4 2\nn 1 5\nn 2 7\nn 3 9\nn 4 2\ne 1 2\ne 2 3\n",
        "c caf\xe9\n\np  edges\t4 3 \ne 1 2\ne 3 2\nc x\ne 2 1\nv 4 2\nv 3 9\nv 2 7\nv 1 5\nv 1 5",
        "p col 4 2\ne 1 2 10\ne 2 1 10\ne 2 3 0.5\ne 3 2 0.5\nn 1 5\nn 2 7\nn 3 9\nn 4 2\n",
        "4 2 10\n5 2\n7 1 3\n9 2\n2\n",
        "% c\n4 2 010 1\n5 2\n% c\n7 3 1 \n9\t2\n2\n\n\n",
        "4 2 11\n5 2 8\n7 1 8 3 6\n9 2 6\n2\n",
        "4 2 110\n1 5 2\n1 7 1 3\n1 9 2\n1 2\n",
        "4 2 111\n1 5 2 8\n1 7 1 8 3 6\n1 9 2 6\n1 2",
    ],
)
def test_weighted(load, text):
    assert load(text.encode("latin-1")) == WEIGHTED


@pytest.mark.parametrize(
    "text",
    [
        "p td 4 2\n1 2\nc between\n2 3\n",
        "p tw 4 2\n1 2\n3 2\n",
        "p sp 4 2\na 1 2 50\na 2 3 60\n",
        "4 2\n2\n1 3\n2\n\n",
        "4 2 0\n2\n1 3\n2\n",
        "4 2 1\n2 8\n1 8 3 6\n2 6\n\n",
        "4 2 100\n9 2\n9 1 3\n9 2\n9\n",
        "4 2 101\n9 2 8\n9 1 8 3 6\n9 2 6\n9\n",
        BANNER + "pattern symmetric\n% c\n\n4 4 2\n2 1\n3 2\n",
        BANNER + "real general\n4 4 4\n1 2 0.5\n2 1 -1e3\n2 3 .01\n1 4 -0.0e+00\n",
        BANNER.upper() + "COMPLEX HERMITIAN\n4 4 3\n2 1 0 1\n3 2 1 0\n4 1 0 0\n",
        BANNER[1:] + "pattern symmetric\n4 4 2\n2 1 7\n3 2 7\n",
    ],
)
def test_unweighted(load, notes, text):
    assert load(text) == UNWEIGHTED
    assert "no vertex weights" in notes.text


@pytest.mark.parametrize("layout", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("mirror", [0, 1, -1, 1j])
def test_matrices_as_scipy_writes_them(load, tmp_path, layout, mirror):
    upper = np.diag([2.5, 1e-300, 0], 1)
    scipy.io.mmwrite(tmp_path / "m.mtx", layout(upper + mirror * upper.T))
    assert load((tmp_path / "m.mtx").read_bytes()) == UNWEIGHTED


def test_weights_are_exact(load):
    weights = load("p edge 2 0\nn 1 1e+20\nn 2 0.1\n")[0]
    assert weights == {1: 10**20, 2: Decimal("0.1")}
    assert load("2 0 10\n-0.1\n1180591620717411303424\n")[0] == {1: Decimal("-0.1"), 2: 2**70}


def test_one_of_several_metis_weights_is_chosen(load):
    text = "4 2 10 2\n1 5 2\n1 7 1 3\n1 9 2\n1 2\n"
    assert load(text, weight=2) == WEIGHTED
    assert load(text, unweighted=True) == UNWEIGHTED
    with pytest.raises(InputError, match="--weight 1 to --weight 2"):
        load(text)


def test_no_vertices(load):
    assert load("0 0\n") == load("p edge 0 0\n") == ({}, set())


def test_a_default_fills_in(load):
    assert load("p edge 2 0\nn 2 4\n", default_weight=1)[0] == {1: 1, 2: 4}
    assert load("p edge 2 0\n", default_weight=3)[0] == {1: 3, 2: 3}


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("p edge 4 1\ne 1 2\ne 2 3\n", "a", "declares 1 edges; all 2"),
        ("p edge 4 3\ne 1 2\ne 2 3\ne 4 4\n", "a", "1 self-loop"),
        ("4 3\n1 2\n1 3\n2\n\n", "a.graph", "1 self-loop"),
        ("5 2\n2\n1 3\n2\n", "a.graph", "vertices 4 to 5 have no line"),
    ],
)
def test_warnings(load, text, name, message):
    with pytest.warns(InputWarning, match=message):
        assert load(text, name)[1] == EDGES


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("p edge 3 2\ne 1 2\n", "a", "declares 2 edges, but the file ends after 1"),
        ("p edge 3 2\ne 1 2\ne 2", "a", "line 3: the file is cut short"),
        ("p edge 3 1\ne 0 2\n", "a", "line 2: there is no vertex 0"),
        ("p edge 3 1\ne 1 18446744073709551618\n", "a", "no vertex 18446744073709551618"),
        ("p edge 3 1\ne 1 2.5\n", "a", "line 2: expected an edge"),
        ("p edge 2 0\nn 1 5\n", "a", "vertex 2 has no weight.*--default-weight"),
        ("p edge 1 0\nn 1 5\nn 1 6\n", "a", "line 3: vertex 1 has two weights"),
        ("p edge 1 0\nn 1 five\n", "a", "line 2: the weight 'five'"),
        ("p cnf 3 1\n1 -2 0\n", "a", "another kind of problem"),
        ("e 1 2\n", "a.clq", "line 1: expected a header"),
        ("p edge 100000000000 1\ne 1 2\n", "a", "100,000,000,000 vertices, but the limit"),
        ("p edge 2000000000 1\ne 1 2\n", "a", "limit for a file of this size"),
        ("p edge 3 100000000000\ne 1 2\n", "a", "edges, but the limit"),
        ("100000000000 1\n2\n1\n", "a.graph", "limit"),
        ("100000000000 1\n2\n1\n", "a", "limit"),
        ("3 2\n2\n1 3\n", "a.graph", "declares 3 vertices, but the file ends after 2"),
        ("5 4\n2\n1 3\n2 4\n", "a", "cut short"),
        ("5 4 10\n9 2\n9 1 3\n9 2 4\n9 3 5\n", "a", "cut short"),
        ("3 2\n2\n3\n\n", "a.graph", "vertex 1 lists 2 as a neighbour more often"),
        ("3 1\n2\n1 3\n2\n", "a.graph", "declares 1 edges, but the file has 2"),
        ("2 1\n2\n1\n1\n", "a.graph", "line 4: .* more lines"),
        ("2 1 1\n2\n1\n", "a.graph", "line 2: expected neighbours, each with an edge weight"),
        (BANNER + "pattern general\n3 4 1\n1 2\n", "a", "3 by 4"),
        (BANNER + "pattern general\n3 3 2\n1 2\n", "a", "cut short"),
        (BANNER + "real general\n3 3 1\n1 2\n", "a", "line 3: expected 'row column value'"),
        (BANNER + "real general\n3 3 1\n1 2 x\n", "a", "line 3: expected 'row column value'"),
        (BANNER + "real general\n100000000000 100000000000 0\n", "a", "limit"),
        ("%%MatrixMarket matrix array real general\n1000000 1000000\n1\n", "a", "cut short"),
    ],
)
def test_refusals_name_the_cause(load, text, name, message):
    with pytest.raises(InputError, match=message):
        load(text, name)
