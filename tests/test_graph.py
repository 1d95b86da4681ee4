import copy
import pickle
import re
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import mwis
from mwis import Graph, InputError, InputWarning
from mwis.model.graph import describe_shape
from tests.support.graphs import cases, random_forest
from tests.support.weights import KINDS

PATH = [(0, 1), (1, 2)]
WEIGHTS = [1, 1, 3]
NAMED = {"a": 1, "b": 1, "c": 3}


def assert_is_the_path(graph, labels=(0, 1, 2)):
    assert graph.labels == labels
    assert list(map(type, graph.labels)) == list(map(type, labels))
    assert graph.edges.tolist() == [[0, 1], [1, 2]]
    assert graph.weights.tolist() == WEIGHTS
    assert (graph.num_vertices, graph.num_edges) == (3, 2)
    assert mwis.solve(graph).vertices == [labels[0], labels[2]]


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "edges",
    [
        PATH,
        [[1, 0], [2, 1], [0, 1]],
        iter(PATH),
        set(PATH),
        [{0, 1}, frozenset((1, 2))],
        [np.array(edge) for edge in PATH],
        [(np.uint8(0), np.int64(1)), (1.0, 2)],
        *(np.array(PATH, kind) for kind in ("i1", "i4", ">i8", "u8", "f4", "f8", object)),
        np.asfortranarray(PATH),
        np.array([(0, 9, 1), (1, 9, 2)])[:, ::2],
        unaligned(np.array(PATH)),
        np.ma.array(PATH),
        pd.DataFrame(PATH),
        pd.Series(PATH),
        pl.DataFrame(PATH, orient="row"),
        nx.path_graph(3).edges,
    ],
)
def test_edges_in_every_form(edges):
    assert_is_the_path(Graph(edges, WEIGHTS))


@pytest.mark.parametrize(
    ("edges", "weights", "labels"),
    [
        (["ab", "bc"], NAMED, ("a", "b", "c")),
        (["ab", "bc"], pd.Series(NAMED), ("a", "b", "c")),
        (["ab", "bc"], dict(zip(np.array(list("abc")), WEIGHTS, strict=True)), ("a", "b", "c")),
        ([(7, 0), (0, -1)], {7: 1, 0: 1, -1: 3}, (7, 0, -1)),
        ([(2, 1), (1, 0)], pd.Series(WEIGHTS, [2, 1, 0]), (2, 1, 0)),
        ([(2, 1), (1, 0)], pd.Series(WEIGHTS, range(2, -1, -1)), (2, 1, 0)),
        (PATH, pd.Series(WEIGHTS), (0, 1, 2)),
        ([(5, 6), (6, 7)], pd.Series(WEIGHTS, range(5, 8)), (5, 6, 7)),
    ],
)
@pytest.mark.parametrize("form", [list, np.array, pd.DataFrame])
def test_labels_come_from_the_weights_in_their_order(edges, weights, labels, form):
    assert_is_the_path(Graph(form(list(map(tuple, edges))), weights), labels)


def test_labels_of_mixed_types_stay_distinct():
    labels = (1, "1", (0, 1))
    graph = Graph([(1, "1"), ("1", (0, 1))], dict(zip(labels, WEIGHTS, strict=True)))
    assert_is_the_path(graph, labels)


@pytest.mark.parametrize("edges", [[], (), np.empty((0, 2)), np.array([]), pd.DataFrame()])
def test_no_edges(edges):
    assert Graph(edges, []).edges.shape == Graph(edges, NAMED).edges.shape == (0, 2)


@pytest.mark.parametrize(
    "parents",
    [
        [-1, 0, 1],
        (None, 0, 1),
        [1, None, 1],
        iter([1, 2, -1]),
        np.array([1, 2, -1], np.int8),
        np.array([np.nan, 0, 1]),
        np.ma.array([9, 0, 1], np.uint8, mask=[True, False, False]),
        unaligned(np.array([-1, 0, 1])),
        pd.Series([None, 0, 1], dtype="Int64"),
        [pd.NA, 0, np.int32(1)],
        pl.Series([None, 0, 1]),
        {1: 0, 2: 1},
    ],
)
def test_parents_in_every_form(parents):
    assert_is_the_path(Graph.from_parents(parents, WEIGHTS))


@pytest.mark.parametrize(
    "parents",
    [
        [None, "a", "b"],
        ["b", -1, "b"],
        {"c": "b", "b": "a"},
        pd.Series({"c": "b", "a": None, "b": "a"}),
        pd.Series({"c": "b", "a": None, "b": "a"}, dtype="string"),
    ],
)
def test_parents_by_label(parents):
    assert_is_the_path(Graph.from_parents(parents, NAMED), ("a", "b", "c"))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx(kind):
    g = kind()
    g.add_nodes_from((label, {"weight": w, "cost": -w}) for label, w in NAMED.items())
    g.add_edges_from(["ab", "ba", "cb"])
    assert_is_the_path(Graph.from_networkx(g), ("a", "b", "c"))
    assert Graph.from_networkx(g, weight="cost").weights.tolist() == [-1, -1, -3]
    assert Graph.from_networkx(g, weight=None).weights.tolist() == [1, 1, 1]
    assert mwis.analyze(g).value == mwis.solve(g).value == 4


@pytest.mark.parametrize("layout", ["coo", "csr", "csc", "lil", "dok", "bsr", "dia"])
def test_sparse_arrays_in_either_triangle_or_both(layout):
    upper = sparse.coo_array(([0.5, -2, 0], ([0, 1, 0], [1, 2, 2])), shape=(3, 3))
    for adjacency in (upper, upper.T, upper + upper.T, sparse.coo_matrix(upper)):
        assert_is_the_path(Graph.from_sparse(adjacency.asformat(layout), WEIGHTS))
    assert_is_the_path(Graph.from_sparse(upper, NAMED), ("a", "b", "c"))


def test_self_loops_are_dropped_with_one_warning_that_points_at_the_caller():
    with pytest.warns(InputWarning, match="dropped 2 self-loops") as caught:
        graph = Graph([(0, 0), *PATH, (2, 2)], WEIGHTS)
    assert [warning.filename for warning in caught] == [__file__]
    assert_is_the_path(graph)


def refused(message):
    return pytest.raises(InputError, match=re.escape(message))


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([(0, 1), (1, 3)], "edge 1 is (1, 3), but with 3 weights"),
        (np.array([(0, 1), (1, 3)]), "edge 1 is (1, 3)"),
        ([(0, -1)], "edge 0 is (0, -1)"),
        (np.array([(0, -1)]), "edge 0 is (0, -1)"),
        ([(0, 1.5)], "edge 0 is (0, 1.5)"),
        (np.array([(0, 1.5)]), "edge 0 is (0.0, 1.5)"),
        (np.array([(0, np.nan)]), "edge 0 is (0.0, nan)"),
        (np.array([(0, np.inf)]), "edge 0 is (0.0, inf)"),
        (np.array([(0, 2**32 + 1)]), "edge 0 is (0, 4294967297)"),
        (np.array([(0, 2**64 - 1)], np.uint64), "edge 0 is (0, 18446744073709551615)"),
        ([(0, 2**64 + 1)], "edge 0 is (0, 18446744073709551617)"),
        ([(0, "1")], "edge 0 is (0, '1')"),
        ([(0, None)], "edge 0 is (0, None)"),
        ([(0, [1])], "edge 0 is (0, [1])"),
        (np.array([(False, True), (True, False)]), "edge 0 is (False, True)"),
        (np.ma.array(PATH, mask=[(0, 0), (0, 1)]), "edge 1 is (1, None)"),
        ([(0, 1, 2)], "edge 0 is (0, 1, 2); give a pair"),
        ([(0, 1), (2,)], "edge 1 is (2,); give a pair"),
        ([0, 1], "edge 0 is 0; give a pair"),
        (["01"], "edge 0 is '01'; give a pair"),
        (np.array([0, 1]), "shape (2,)"),
        (np.zeros((2, 3), int), "shape (2, 3)"),
        (np.zeros((2, 3), object), "shape (2, 3)"),
        (np.zeros((1, 2, 2), int), "shape (1, 2, 2)"),
        (np.array(5), "shape ()"),
        (None, "edges are None"),
        ("graph.csv", "edges are 'graph.csv'"),
        (nx.path_graph(3), "Graph.from_networkx"),
        (sparse.eye_array(3), "Graph.from_sparse"),
    ],
)
def test_bad_edges(edges, message):
    with refused(message):
        Graph(edges, WEIGHTS)


@pytest.mark.parametrize(
    ("parents", "message"),
    [
        ([-1, 0, 3], "vertex 2 has the parent 3"),
        (np.array([-1, -2, 0]), "vertex 1 has the parent -2"),
        (np.array([-1, 2**32, 0]), "vertex 1 has the parent 4294967296"),
        (np.array([-1, 2**63 - 1, 0]), "vertex 1 has the parent 9223372036854775807"),
        (np.array([-1, -(2**63), 0]), "vertex 1 has the parent -9223372036854775808"),
        (np.array([2**64 - 1, 0, 0], np.uint64), "vertex 0 has the parent 18446744073709551615"),
        ([-1, 2**63, 0], "vertex 1 has the parent 9223372036854775808"),
        ([-1, 2**70, 0], "vertex 1 has the parent"),
        (np.array([-1, 0.5, 0]), "vertex 1 has the parent 0.5"),
        ([-1, "0", 0], "vertex 1 has the parent '0'"),
        ([0, 0, 1], "vertex 0 is its own ancestor (0 -> 0)"),
        ([1, 2, 1], "vertex 1 is its own ancestor (1 -> 2 -> 1)"),
        ([1, 2, 0], "(0 -> 1 -> 2 -> 0)"),
        ([-1, 0], "there are 2 parents and 3 weights"),
        (np.zeros((3, 1), int), "shape (3, 1)"),
        ({-1, 0, 1}, "in order"),
        ({5: 0}, "the parents have the key 5, which has no weight"),
        (None, "parents are None"),
    ],
)
def test_bad_parents(parents, message):
    with refused(message):
        Graph.from_parents(parents, WEIGHTS)


def test_other_bad_input_is_named():
    with refused("edge 1 is ('b', 'x'), but 'x' has no weight"):
        Graph([("a", "b"), ("b", "x")], NAMED)
    with refused("edge 0 is (0, 5), but 0 has no weight"):
        Graph(np.array([(0, 5)]), pd.Series(WEIGHTS, range(5, 8)))
    with refused("there are no weights"):
        Graph(PATH, [])
    with refused("vertex 'a' has 2 weights"):
        Graph([], pd.Series(WEIGHTS, list("aba")))
    with refused("vertex 'b' has the parent 'x', which has no weight"):
        Graph.from_parents([None, "x", "a"], NAMED)
    with refused("vertex 'b' is given two parents, 'a' and 'c'"):
        Graph.from_parents(pd.Series(["a", "c"], ["b", "b"]), NAMED)
    with refused("(0 -> 1 -> 2 -> 3 -> 4 -> 5 -> 6 -> ...)"):
        Graph.from_parents([*range(1, 1000), 0], [1] * 1000)
    with refused("node 0 has no attribute 'weight'"):
        mwis.solve(nx.path_graph(2))
    with refused("expected a networkx graph, not list"):
        Graph.from_networkx(PATH)
    with refused("expected a SciPy sparse array, not ndarray"):
        Graph.from_sparse(np.eye(3), WEIGHTS)
    with refused("the adjacency has shape (3, 2), but 3 weights need (3, 3)"):
        Graph.from_sparse(sparse.coo_array((3, 2)), WEIGHTS)


ENTRIES = st.one_of(
    st.integers(-2, 4),
    st.integers(),
    st.floats(),
    st.none(),
    st.booleans(),
    st.text("01a", max_size=2),
)


@pytest.mark.filterwarnings("ignore::mwis.InputWarning")
@given(st.lists(ENTRIES, min_size=4, max_size=4), st.sampled_from((list, np.array)))
def test_odd_entries_give_a_valid_graph_or_an_input_error(entries, form):
    for make in (
        lambda: Graph(form([entries[:2], entries[2:]]), [1] * 4),
        lambda: Graph.from_parents(form(entries), [1] * 4),
        lambda: Graph(PATH, form(entries)),
    ):
        try:
            graph = make()
        except InputError:
            continue
        assert not mwis.solve(graph).mask[graph.edges].all(axis=1).any()


@pytest.mark.parametrize("dtype", [np.int32, np.int64, np.float64, object])
def test_changing_the_input_later_changes_no_graph(dtype):
    edges, parents, weights = (np.array(x, dtype) for x in (PATH, [-1, 0, 1], WEIGHTS))
    graphs = Graph(edges, weights), Graph.from_parents(parents, weights)
    edges[:], parents[:], weights[:] = 2**30, 2**30, 0
    for graph in graphs:
        assert_is_the_path(graph)


@pytest.mark.parametrize("weight", [1, 0.5, Decimal("0.5"), 2**62, 2**200])
@pytest.mark.parametrize("pickled", [False, True])
def test_a_graph_cannot_be_changed(weight, pickled):
    graph = Graph(PATH, [weight] * 3)
    if pickled:
        assert graph.edges.size + graph.weights.size == 7  # now they are cached
        graph = pickle.loads(pickle.dumps(graph))
    for array in (graph.edges, graph.weights):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 2
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    for name in ("labels", "weights", "edges", "num_vertices", "num_edges"):
        with pytest.raises(AttributeError):
            setattr(graph, name, None)


def through_unaligned_buffers(graph):
    """Pickle as Dask does, with the arrays' bytes wherever they happen to arrive."""
    buffers = []
    header = pickle.dumps(graph, 5, buffer_callback=buffers.append)
    shifted = [memoryview(bytes(8) + buffer.raw())[8:] for buffer in buffers]
    return pickle.loads(header, buffers=shifted)


@pytest.mark.parametrize("kind", KINDS)
def test_copies_give_the_same_answers(kind):
    for edges, weights in cases(random_forest, kind, count=3):
        graph = Graph(edges, dict(enumerate(weights)))
        records = list(mwis.analyze(graph))
        for twin in (pickle.loads(pickle.dumps(graph)), copy.deepcopy(graph)):
            assert list(mwis.analyze(twin)) == records
        assert list(mwis.analyze(through_unaligned_buffers(graph))) == records


def test_a_copy_keeps_the_root_that_breaks_ties():
    for parents in ([-1, 0], [1, -1]):
        graph = copy.deepcopy(Graph.from_parents(parents, [1, 1]))
        assert mwis.solve(graph).vertices == [parents.index(-1) ^ 1]


@pytest.mark.parametrize(
    ("edges", "n", "shape"),
    [
        ([], 2, "no conflicts"),
        (PATH * 2, 3, "a tree"),
        (PATH, 4, "a forest of 2 trees"),
        ([*PATH, (0, 2)], 3, "connected, with 1 cycle"),
        ([*PATH, (0, 2), (0, 3), (1, 3)], 5, "2 components, with 2 independent cycles"),
    ],
)
def test_shapes_in_words(edges, n, shape):
    assert describe_shape(Graph(edges, [1] * n)) == shape


def test_parents_that_are_keyed_otherwise_than_the_weights():
    with pytest.raises(InputError, match=r"the parents have the key 0.*key both alike"):
        Graph.from_parents(pd.Series([None, "x"]), {"x": 1, "y": 2})
