"""Every question on intervals, which are solved without their edges."""

from itertools import islice

import numpy as np
import pytest

import mwis
from tests.support.enumeration import Enumeration, same
from tests.support.questions import check_what_if, random_intervals, varied
from tests.support.weights import KINDS, random_weights


@pytest.mark.parametrize("kind", KINDS)
def test_questions_agree_with_enumeration(kind):
    for rng, edges, weights, problem, analysis in varied(random_intervals, kind, count=15):
        for _ in range(3):
            check_what_if(rng, edges, weights, problem, analysis, kind)
        values = list(Enumeration(edges, weights, problem).sets.values())[:12]
        ranked = [found.value for found in islice(analysis.ranked(), 12)]
        assert len(ranked) == len(values)
        assert all(map(same, ranked, values))
        if weights:
            live, changed = analysis.live(), [*random_weights(rng, 1, kind), *weights[1:]]
            live.set_weight(0, changed[0])
            truth = Enumeration(edges, changed, problem)
            assert same(live.value, truth.optimum)
            assert all(map(same, (record.tolerance for record in live), truth.tolerance))


def test_no_question_lists_the_overlaps():
    n = 3000
    starts = np.arange(n)
    table = {"start": starts, "end": starts + n // 3, "fee": starts * 7919 % 1009}
    analysis = mwis.analyze(mwis.Graph.from_table(table, interval=("start", "end"), weight="fee"))
    best = analysis.solution.vertices
    without = analysis.what_if(exclude=best)
    assert analysis.what_if(include=best).value == analysis.value > without.value
    assert analysis.prices(analysis.solution.mask)["best_without"].min() == without.value
    second = list(islice(analysis.ranked(), 2))[1]
    assert analysis.value - second.value == analysis.stability_radius()
    assert analysis.group_tolerance(best) >= analysis.stability_radius("absolute")
    live = analysis.live()
    live.set_weight(best[0], 0)
    assert live.value == analysis.alternative(best[0]).value
    assert (analysis.count() == 1) is analysis.unique
    assert "adjacency" not in vars(analysis.graph._topology)
