import decimal
import math
import random
import re
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mwis
from mwis import Graph, InputError, InputWarning
from tests.support.enumeration import Enumeration, assert_agrees
from tests.support.graphs import cases, random_forest
from tests.support.weights import KINDS, random_weights

PATH = [(0, 1), (1, 2)]
COLUMNS = ("tolerance", "tolerance_max", "threshold", "best_with", "best_without")


@pytest.mark.parametrize("kind", KINDS)
def test_weights_come_back_as_they_went_in(kind):
    rng = random.Random(kind)
    for _ in range(20):
        weights = random_weights(rng, 6, kind)
        kept = Graph([], weights).weights.tolist()
        assert kept == weights
        assert list(map(type, kept)) == list(map(type, weights))


@pytest.mark.parametrize(
    ("weights", "kind", "dtype"),
    [
        ([1, 1, 3], int, np.int64),
        ((w for w in (1, 1, 3)), int, np.int64),
        (range(3), int, np.int64),
        ([True, np.int8(1), np.uint64(3)], int, np.int64),
        *((np.array([1, 0, 1], t), int, np.int64) for t in (bool, "u1", ">i4", "u8", object)),
        (np.arange(6)[::2], int, np.int64),
        (np.ma.array([1, 1, 3]), int, np.int64),
        (pd.Series([1, 1, 3], dtype="Int64"), int, np.int64),
        (pl.Series([1, 1, 3]), int, np.int64),
        ([2**62, 1, -(2**61)], int, np.int64),
        ([2**70, 2**72, 2**70], int, object),
        ([1, 0.5, 3], float, np.float64),
        ([np.float32(0.1), 1.0, 2], float, np.float64),
        *((np.array([0.1, 1, 3], t), float, np.float64) for t in ("f2", "f4", ">f8", object)),
        ([1, Decimal("0.5"), 3], Decimal, object),
        ([Decimal("1e3")] * 3, Decimal, object),
        (pl.Series([Decimal("0.1")] * 3), Decimal, object),
        ([1, Fraction(1, 3), 3], Fraction, object),
        ([0.1, Decimal("0.1"), 3], Fraction, object),
        ([0.5, 2**53 + 1, 3], Fraction, object),
    ],
)
def test_results_are_of_the_kind_of_the_weights(weights, kind, dtype):
    analysis = mwis.analyze(Graph(PATH, weights))
    assert type(analysis.value) is type(analysis[1].threshold) is kind
    assert type(analysis.alternative(1).value) is kind
    for array in (analysis.graph.weights, *(getattr(analysis, name) for name in COLUMNS)):
        assert array.dtype == dtype
        assert {type(number) for number in array.tolist()} == {kind}


@pytest.mark.parametrize(
    ("weights", "truth"),
    [
        (np.array([2**64 - 1, 1], np.uint64), [2**64 - 1, 1]),
        (np.array([-(2**63), 1]), [-(2**63), 1]),
        ([2**63, -1], [2**63, -1]),
        (pl.Series([2**100 + 1, 1], dtype=pl.Int128), [2**100 + 1, 1]),
        (pd.Series([2**62 + 1, 1], dtype="Int64"), [2**62 + 1, 1]),
        ([0.5, 2**53 + 1], [0.5, 2**53 + 1]),
        ([10**5000, 1], [10**5000, 1]),
        ([Decimal("1e5000"), Decimal("1e-5000")], [10**5000, Fraction(1, 10**5000)]),
        (np.ones(2, np.longdouble) / 3, [Fraction(*(np.longdouble(1) / 3).as_integer_ratio())] * 2),
    ],
    ids=lambda value: "",
)
def test_nothing_wraps_or_rounds(weights, truth):
    graph = Graph([(0, 1)], weights)
    assert graph.weights.tolist() == truth
    analysis = mwis.analyze(graph)
    assert_agrees(analysis, Enumeration([(0, 1)], truth))
    assert repr(analysis).startswith("<Analysis: 1 vertex")


@given(
    st.lists(st.tuples(st.integers(-(2**53), 2**53), st.integers(0, 69)), min_size=3, max_size=3),
    st.sampled_from((-1074, -1030, -60, 0, 898)),
)
def test_floats_of_any_size_are_exact_and_each_result_is_rounded_once(parts, exponent):
    weights = [math.ldexp(digits, shift + exponent) for digits, shift in parts]
    with np.errstate(all="raise"):
        graph = Graph(PATH, np.array(weights))
        assert graph.weights.tolist() == weights
        assert_agrees(mwis.analyze(graph), Enumeration(PATH, weights))


@pytest.mark.parametrize(
    "weights", [[0.0, -0.0, 0.0], [5e-324, 1e-323, 5e-324], [sys.float_info.max, 0.0, 0.0]]
)
def test_extreme_floats(weights):
    assert_agrees(mwis.analyze(Graph(PATH, weights)), Enumeration(PATH, weights))


def test_floats_are_the_binary_fractions_they_hold():
    assert mwis.solve(Graph(PATH, [0.1, 0.3, 0.2])).vertices == [0, 2]
    assert mwis.analyze(Graph(PATH, [0.1, 0.3, 0.2])).tolerance[1] == 2.0**-55


def test_floats_are_rounded_only_past_126_bits_and_with_a_warning_that_states_the_step():
    assert Graph([], [2.0**125, 1.0]).weights.tolist() == [2.0**125, 1.0]
    with pytest.warns(InputWarning, match=r"multiple of 2\*\*2 \(about 4\)"):
        graph = Graph(PATH, [2.0**127, 7.0, 5e-324])
    assert graph.weights.tolist() == [2.0**127, 8.0, 0.0]
    assert_agrees(mwis.analyze(graph), Enumeration(PATH, graph.weights))


@pytest.mark.parametrize("kind", ["decimal", "decimal-wide", "decimal-huge"])
def test_the_callers_decimal_context_is_neither_used_nor_changed(kind):
    signals = list(decimal.getcontext().traps)
    hostile = decimal.Context(prec=1, Emin=-1, Emax=1, clamp=1, traps=signals)
    for edges, weights in cases(random_forest, kind, count=10):
        for problem in ("independent-set", "vertex-cover"):
            truth = Enumeration(edges, weights, problem)
            with decimal.localcontext(hostile) as context:
                analysis = mwis.analyze(Graph(edges, weights), problem=problem)
                assert_agrees(analysis, truth)
                assert [record.weight for record in analysis] == weights
                assert not any(context.flags.values())


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1.0, math.nan], "vertex 1: the weight nan is not finite"),
        ([1, math.inf], "vertex 1: the weight inf is not finite"),
        (np.array([1, np.inf, -np.inf]), "vertex 1: the weight inf is not finite"),
        (np.array([0, np.nan], np.float32), "vertex 1: the weight nan is not finite"),
        ({"a": 1, "b": math.nan}, "vertex 'b': the weight nan"),
        (pd.Series({"a": 1, "b": None}), "vertex 'b': the weight nan"),
        (pd.Series([1, None], dtype="Int64"), "vertex 1: the weight"),
        (pl.Series([1, None]), "vertex 1: the weight"),
        ([Decimal("NaN")], "vertex 0: the weight Decimal('NaN') is not finite"),
        ([Decimal("sNaN")], "is not finite"),
        ([Decimal("-Infinity")], "is not finite"),
        ([1, Decimal("1e999999999")], "vertex 1: the weight Decimal('1E+999999999') has an exp"),
        ([1e308, 1e308], "add up to more than a float can hold"),
        ([1, "2"], "vertex 1: the weight '2' is not a number"),
        (np.array(["1"]), "vertex 0: the weight '1' is not a number"),
        ([1, None], "vertex 1: the weight None is not a number"),
        (np.ma.array([1, 2], mask=[False, True]), "vertex 1: the weight None"),
        ([1j], "vertex 0: the weight 1j is not a number"),
        (np.array([1j]), "is not a number"),
        (np.array([1], "m8[ns]"), "is a duration"),
        (np.array([1], "M8[ns]"), "is not a number"),
        ([[1], [2]], "vertex 0: the weight [1] is not a number"),
        (np.ones((2, 1)), "weights have shape (2, 1)"),
        (pd.DataFrame({"weight": [1, 2]}), "weights have shape (2, 1)"),
        (np.float64(1), "weights have shape ()"),
        (3, "weights are 3"),
        (None, "weights are None"),
        ("12", "weights are '12'"),
        ({1, 2}, "weights are {1, 2}"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Graph([], weights)
