import random

import pytest

import mwis
from mwis.questions import scenarios
from tests.support.graphs import random_forest, random_graph


def outcome(result):
    if isinstance(result, mwis.InfeasibleError):
        return str(result)
    return result.value, result.entering, result.leaving


@pytest.mark.parametrize("shape", [random_forest, random_graph])
@pytest.mark.parametrize("workers", [1, 3])
def test_each_result_is_that_of_what_if(shape, workers, monkeypatch):
    monkeypatch.setattr(scenarios, "_SLOW", 0)
    rng = random.Random(4)
    analysis = mwis.analyze(mwis.Graph(shape(rng, 14), [rng.randint(1, 9) for _ in range(14)]))
    questions = [
        (rng.sample(range(14), 2), [rng.randrange(14)], {rng.randrange(14): rng.randint(1, 40) / 2})
        for _ in range(40)
    ]
    expected = []
    for question in questions:
        try:
            expected.append(outcome(analysis.what_if(*question)))
        except mwis.InfeasibleError as error:
            expected.append(str(error))
    assert {type(result) for result in expected} == {str, tuple}
    assert list(map(outcome, scenarios.evaluate(analysis, iter(questions), workers))) == expected


def test_no_scenarios_and_bad_ones():
    analysis = mwis.analyze(mwis.Graph([(0, 1)], [1, 2]))
    assert scenarios.evaluate(analysis, []) == []
    with pytest.raises(mwis.InputError, match="there is no vertex 2"):
        scenarios.evaluate(analysis, [([0], [], None), ([2], [], None)])
