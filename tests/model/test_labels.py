import pickle

import numpy as np
import polars as pl
import pytest

import mwis
from mwis.model.labels import Labels


@pytest.mark.parametrize(
    "column", [range(5, 8), [5, 6, 7], np.array([5, 6, 7]), pl.Series([5, 6, 7])]
)
def test_labels_act_as_a_list_whatever_holds_them(column):
    labels = pickle.loads(pickle.dumps(Labels(column)))
    assert labels == [5, 6, 7]
    assert labels != [5, 6]
    assert {type(label) for label in [*labels, labels[0], *labels[:2]]} == {int}
    assert (labels[-1], labels[::-1], labels.index(6)) == (7, [7, 6, 5], 1)
    assert [x in labels for x in (5, 7.0, 8, 5.5, "5", None, [5])] == [True] * 2 + [False] * 5
    assert labels.find_all([7, 5]).tolist() == labels.find_all(np.array([7, 5])).tolist() == [2, 0]
    assert labels.find_all([7, 8]) is labels.find_all([4]) is labels.find_all([[5]]) is None
    with pytest.raises(IndexError):
        labels[3]
    with pytest.raises(ValueError, match="outside that range"):
        labels.index(5, 1)


def test_an_unknown_label_is_an_input_error_and_a_key_error_with_a_suggestion():
    analysis = mwis.analyze(mwis.Graph([], {"London": 1, "Paris": 2}))
    with pytest.raises(KeyError, match="there is no vertex 'londen'; did you mean 'London'"):
        analysis["londen"]
    with pytest.raises(mwis.InputError, match=r"the labels are \['London', 'Paris'\]"):
        analysis[3]


@pytest.mark.parametrize("label", [-1, 2, 0.5, "1", True])
def test_positions_are_not_guessed(label):
    with pytest.raises(mwis.InputError, match="the vertices are the integers 0 to 1"):
        mwis.analyze(mwis.Graph([], [1, 2]))[label]


def test_labels_are_indexed_by_the_arrays_of_an_analysis():
    graph = mwis.Graph([("a", "b"), ("b", "c")], {"a": 3, "b": 1, "c": 1})
    analysis = mwis.analyze(graph)
    assert graph.labels[analysis.solution.mask] == ["a", "c"]
    assert graph.labels[np.argsort(analysis.tolerance, kind="stable")] == ["c", "a", "b"]
    assert graph.labels[analysis.tolerance.argmin()] == "c"
    assert graph.labels[[-1, 0]] == ["c", "a"]
    assert graph.labels[graph.edges] == [["a", "b"], ["b", "c"]]
    assert graph.labels[[]] == []
    with pytest.raises(IndexError):
        graph.labels[[3]]


def test_a_mask_in_place_of_labels_is_named():
    with pytest.raises(mwis.InputError, match="not a mask"):
        mwis.analyze(mwis.Graph([], [1, 2]), only=np.array([True, False]))
