import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import mwis
from tests.support.graphs import random_forest, random_graph, random_tree
from tests.support.questions import analysed, check_what_if, every_kind
from tests.support.weights import KINDS, random_weights

PATH = [("a", "b"), ("b", "c")]
TRIANGLE = [*PATH, ("a", "c")]
WEIGHTS = {"a": 1, "b": 1, "c": 3}


def analyse(edges=PATH, weights=WEIGHTS, problem="independent-set"):
    return mwis.analyze(mwis.Graph(edges, weights), problem=problem)


@every_kind
def test_agrees_with_enumeration(shape, kind):
    for case in analysed(shape, kind, count=24):
        for _ in range(4):
            check_what_if(*case, kind)


@pytest.mark.parametrize("kind", KINDS)
def test_a_forest_takes_new_weights_of_any_other_kind(kind):
    for rng, edges, weights, problem, analysis in analysed(random_forest, kind, count=12):
        for other in rng.sample(KINDS, 6) if problem != "clique" else ():
            check_what_if(rng, edges, weights, problem, analysis, other)


@pytest.mark.parametrize("kind", ["int", "decimal", "fraction", "float-tenths"])
def test_any_graph_takes_new_weights_of_another_kind(kind):
    for case in analysed(random_graph, kind, count=15):
        for other in ("int", "int-past-float", "decimal", "fraction", "float-tenths"):
            check_what_if(*case, other)


@pytest.mark.parametrize("edges", [PATH, TRIANGLE])
@pytest.mark.parametrize(
    ("old", "new", "value"),
    [
        (1, 7, 7),
        (1, np.int32(7), 7),
        (1, 7.5, 7.5),
        (1, Decimal("7.25"), Decimal("7.25")),
        (1, Fraction(22, 3), Fraction(22, 3)),
        (1, 2**100, 2**100),
        (0.5, 7, 7.0),
        (0.5, 2**53 + 1, Fraction(2**53 + 1)),
        (-(2**53) - 1, 7.5, Fraction(15, 2)),
        (Decimal("0.5"), 7.5, Fraction(15, 2)),
    ],
)
def test_kinds_mix_as_in_a_new_graph(edges, old, new, value):
    result = analyse(edges, WEIGHTS | {"a": old}).what_if(weights={"b": new})
    fresh = analyse(edges, WEIGHTS | {"a": old, "b": new})
    assert result.value == value == fresh.value
    assert type(result.value) is type(value) is type(fresh.value)


@pytest.mark.parametrize("shape", [random_tree, random_graph])
def test_agrees_with_a_new_solve_on_larger_graphs(shape):
    rng = random.Random(1)
    for n in (150, 700, 3000):
        edges = shape(rng, n) if shape is random_tree else random_tree(rng, n)
        edges += [rng.sample(range(n), 2) for _ in range(12 * (shape is random_graph))]
        weights = np.array(random_weights(rng, n, rng.choice(("int", "int-spread"))))
        graph = mwis.Graph(edges, weights)
        analysis = mwis.analyze(graph)
        for _ in range(15):
            inside, outside, *changed = rng.sample(range(n), rng.randint(2, 5))
            new = weights.copy()
            new[changed] += rng.choice((-300, -1, 1, 300))
            result = analysis.what_if([inside], [outside], {v: new[v] for v in changed})
            forcing = new.copy()
            forcing[[inside, outside]] += 10**9, -(10**9)
            assert result.value == mwis.solve(mwis.Graph(edges, forcing)).value - 10**9
            assert result.value == new[result.mask].sum()
            assert result.mask[[inside, outside]].tolist() == [True, False]
            assert not result.mask[graph.edges].all(axis=1).any()


@pytest.mark.parametrize("name", ["defense2", "defense11", "defense25"])
def test_contest_answers(instances, name):
    words = (instances / "contests" / f"{name}.in").read_text().split()
    n, numbers = int(words[0]), np.array(words[3:], np.int64)
    costs, edges, questions = np.split(numbers, [n, 3 * n - 2])
    analysis = mwis.analyze(mwis.Graph(edges.reshape(-1, 2) - 1, costs), problem="vertex-cover")
    answers = []
    for a, x, b, y in questions.reshape(-1, 4).tolist():
        forced = ([], [])
        forced[x].append(a - 1)
        forced[y].append(b - 1)
        try:
            answers.append(analysis.what_if(include=forced[1], exclude=forced[0]).value)
        except mwis.InfeasibleError:
            answers.append(-1)
    assert answers == list(map(int, (instances / "contests" / f"{name}.ans").read_text().split()))


@pytest.mark.parametrize(
    ("edges", "problem", "question", "message"),
    [
        (PATH, "independent-set", {"include": ["c", "b"]}, "'b' and 'c' are neighbours"),
        (TRIANGLE, "independent-set", {"include": ["c", "a"]}, "'a' and 'c' are neighbours"),
        (PATH, "vertex-cover", {"exclude": ["a", "b"]}, "'a' and 'b' .* cannot exclude both"),
        (PATH, "clique", {"include": ["a", "b", "c"]}, "'a' and 'c' are not neighbours"),
        (PATH, "independent-set", {"include": ["a"], "exclude": ["a"]}, "'a' cannot be both"),
    ],
)
def test_an_infeasible_question_names_the_vertices(edges, problem, question, message):
    with pytest.raises(mwis.InfeasibleError, match=message):
        analyse(edges, problem=problem).what_if(**question)


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ({"include": ["bb"]}, "no vertex 'bb'; did you mean 'b'"),
        ({"weights": {"bb": 1}}, "no vertex 'bb'; did you mean 'b'"),
        ({"include": "ac"}, r"give a list of labels: \['ac'\]"),
        ({"exclude": 3}, r"give a list of labels: \[3\]"),
        ({"exclude": np.array([True, False, True])}, "array of booleans"),
        ({"weights": [1, 2, 3]}, "give a mapping"),
        ({"weights": {"a": "2"}}, "vertex 'a': the weight '2' is not a number"),
        ({"weights": {"a": float("nan")}}, "not finite"),
        ({"weights": {"a": 1e308, "c": 1e308}}, "more than a float can hold"),
    ],
)
def test_bad_input(question, message):
    with pytest.raises(mwis.InputError, match=message):
        analyse().what_if(**question)


def test_exact_weights_past_the_limit_are_refused_only_with_cycles():
    assert analyse().what_if(weights={"b": 2**200}).value == 2**200
    with pytest.raises(mwis.InputError, match="201 bits, and the limit is 126"):
        analyse(TRIANGLE).what_if(weights={"b": 2**200})


def test_floats_past_the_limit_are_rounded_with_a_warning_only_with_cycles():
    assert analyse().what_if(exclude=["a", "c"], weights={"b": 1e-300}).value == 1e-300
    with pytest.warns(mwis.InputWarning, match="rounded"):
        result = analyse(TRIANGLE).what_if(weights={"c": 1e-300, "a": 2.5})
    assert (result.value, result.vertices) == (2.5, ["a"])


def test_an_answer_outlives_later_questions_and_pickling():
    analysis = analyse()
    first = analysis.what_if(weights={"b": Fraction(13, 3)})
    for power in range(1, 9):
        analysis.what_if(weights={"a": Fraction(1, 7**power * (2**61 - power))})
    copy = pickle.loads(pickle.dumps(first))
    assert first.vertices == copy.vertices == ["b"]
    assert pickle.loads(pickle.dumps(analysis)).what_if(include=["b"]).value == 1


def test_threads_can_share_an_analysis():
    rng = random.Random(2)
    graph = mwis.Graph(random_tree(rng, 2000), [rng.randint(1, 50) for _ in range(2000)])
    questions = [{v: Fraction(rng.randint(1, 900), rng.randint(1, 9))} for v in range(200)]

    def ask(analysis, weights):
        result = analysis.what_if(weights=weights)
        return result.value, result.entering

    shared, own = mwis.analyze(graph), mwis.analyze(graph)
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(ask, [shared] * 200, questions))
    assert answers == [ask(own, weights) for weights in questions]
