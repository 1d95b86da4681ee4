import copy
import random
from decimal import Decimal
from fractions import Fraction

import pytest

import mwis
from tests.support.enumeration import Enumeration, exact, same
from tests.support.graphs import random_forest, random_graph
from tests.support.questions import analysed, every_kind
from tests.support.weights import KINDS, random_weights

PATH = [(0, 1), (1, 2)]
TRIANGLE = [*PATH, (0, 2)]


def check_updates(rng, edges, weights, problem, analysis, kinds):
    live, weights = analysis.live(), list(weights)
    for kind in kinds if weights else ():
        for _ in range(rng.choice((1, 1, 3))):
            vertex = rng.randrange(len(weights))
            weights[vertex] = random_weights(rng, 1, kind)[0]
            live.set_weight(vertex, weights[vertex])
        truth = Enumeration(edges, weights, problem)
        asked = rng.sample(range(len(weights)), rng.choice((1, len(weights))))
        records = [live[vertex] for vertex in asked]
        assert same(live.value, truth.optimum)
        assert live.solution.value == live.value
        assert truth.weight_of(live.solution.mask) == truth.optimum
        for vertex, record in zip(asked, records, strict=True):
            assert exact(record.weight) == exact(weights[vertex])
            assert record.selected == live.solution.mask[vertex]
            for name in ("tolerance", "threshold", "best_with", "best_without"):
                assert same(getattr(record, name), getattr(truth, name)[vertex])


@every_kind
def test_agrees_with_enumeration(shape, kind):
    for case in analysed(shape, kind, count=15):
        check_updates(*case, [kind] * 5)


@pytest.mark.parametrize("kind", KINDS)
def test_a_forest_takes_new_weights_of_any_other_kind(kind):
    for rng, edges, weights, problem, analysis in analysed(random_forest, kind, count=12):
        if problem != "clique":
            check_updates(rng, edges, weights, problem, analysis, rng.sample(KINDS, 4))


def test_any_graph_takes_new_weights_of_another_kind():
    kinds = ["int", "int-past-float", "decimal", "fraction", "float-tenths"]
    for case in analysed(random_graph, "int", count=45):
        check_updates(*case, case[0].sample(kinds, 4))


@pytest.mark.parametrize("problem", ["independent-set", "vertex-cover"])
@pytest.mark.parametrize("kind", ["int", "int-spread", "int-wide", "int-huge", "float-tenths"])
def test_a_forest_gives_the_records_of_a_new_analysis_ties_included(kind, problem):
    rng = random.Random(kind + problem)
    for _ in range(12):
        n = rng.choice((30, 100, 400))
        edges, weights = random_forest(rng, n), random_weights(rng, n, kind)
        live = mwis.analyze(mwis.Graph(edges, weights), problem=problem).live()
        for vertex in rng.sample(range(n), 10):
            weights[vertex] = rng.choice(weights) if vertex % 2 else random_weights(rng, 1, kind)[0]
            live.set_weight(vertex, weights[vertex])
        fresh = mwis.analyze(mwis.Graph(edges, weights), problem=problem)
        assert list(live) == list(fresh)
        assert live.solution.vertices == fresh.solution.vertices


def test_long_runs_of_ties_are_broken_as_in_a_new_analysis():
    rng = random.Random(3)
    for n in range(2, 150):
        # Each weight is the sum of a gain and the children's gains, and most gains are positive.
        parents = [v - 1 - (v > 2 and rng.random() < 0.1) for v in range(n)]
        gains = [int(v > 0 and rng.random() < 0.97) for v in range(n)]
        weights = gains.copy()
        for v in range(1, n):
            weights[parents[v]] += gains[v]
        analysis = mwis.analyze(mwis.Graph.from_parents(parents, weights))
        assert list(analysis.live()) == list(analysis)


def test_contest_answers(instances):
    n, _, *numbers = map(int, (instances / "contests" / "dynamic_1.in").read_text().split())
    pairs = list(zip(numbers[n::2], numbers[n + 1 :: 2], strict=True))
    live = mwis.analyze(mwis.Graph(pairs[: n - 1], dict(enumerate(numbers[:n], 1)))).live()
    answers = []
    for vertex, weight in pairs[n - 1 :]:
        live.set_weight(vertex, weight)
        answers.append(live.value)
    assert answers == list(map(int, (instances / "contests" / "dynamic_1.ans").read_text().split()))


@pytest.mark.parametrize("edges", [PATH, TRIANGLE])
def test_earlier_results_never_change(edges):
    analysis = mwis.analyze(mwis.Graph(edges, [1, 1, 3]))
    expected = list(mwis.analyze(analysis.graph))
    live, other = analysis.live(), analysis.live()
    pending = analysis.what_if(exclude=[2], weights={0: 2})
    live.set_weight(1, 9)
    solution, record, twin = live.solution, live[1], copy.deepcopy(live)
    live.set_weight(1, Decimal("0.5"))
    assert 2 in live.solution.vertices
    assert (solution.vertices, solution.value, record.weight, twin.value) == ([1], 9, 9, 9)
    assert list(analysis) == list(other) == expected
    assert pending.vertices == [0]


@pytest.mark.parametrize(
    ("edges", "label", "weight", "message"),
    [
        (PATH, 3, 1, "there is no vertex 3"),
        (PATH, 1, None, "is not a number"),
        (PATH, 1, float("inf"), "is not finite"),
        (TRIANGLE, 1, 2**126, "the limit is 126"),
        (TRIANGLE, 1, Fraction(1, 2**127 - 1), "the limit is 126"),
    ],
)
def test_a_refused_weight_changes_nothing(edges, label, weight, message):
    analysis = mwis.analyze(mwis.Graph(edges, [1, 1, 3]))
    live = analysis.live()
    with pytest.raises(mwis.InputError, match=message):
        live.set_weight(label, weight)
    assert list(live) == list(analysis)
    assert type(live.value) is int


def test_weights_that_were_replaced_do_not_count_towards_the_limit():
    live = mwis.analyze(mwis.Graph(TRIANGLE, [1, 1, 3])).live()
    for denominator in range(1000, 1060):
        live.set_weight(2, Fraction(1, denominator))
        assert live[2].tolerance == 1 - Fraction(1, denominator)


def test_rounding_to_the_limit_loses_no_weight():
    live = mwis.analyze(mwis.Graph(TRIANGLE, [0.1, 0.2, 0.3])).live()
    with pytest.warns(mwis.InputWarning, match="rounded"):
        live.set_weight(0, 1e300)
    assert (live.value, live[1].tolerance) == (1e300, 1e300)
    live.set_weight(0, 0.25)
    assert (live.value, live[0].tolerance) == (0.3, 0.3 - 0.25)
