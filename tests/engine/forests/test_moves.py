import random

import numpy as np
import pytest

import mwis
from mwis.engine.base import integers
from mwis.engine.forests import moves
from mwis.engine.graphs.structure import CORE
from tests.support.enumeration import (
    Enumeration,
    assert_agrees,
    assert_alternatives_agree,
    exact,
    same,
)
from tests.support.graphs import cases, parent_edges, random_forest, random_graph, random_parents
from tests.support.paper import Paper
from tests.support.weights import KINDS, random_weights

WIDTHS = ("int", "int-wider", "int-huge")


@pytest.mark.parametrize("problem", ["independent-set", "vertex-cover"])
@pytest.mark.parametrize("kind", KINDS)
def test_values_and_alternatives_agree_with_enumeration(kind, problem):
    for edges, weights in cases(random_forest, kind, count=80):
        graph, truth = mwis.Graph(edges, weights), Enumeration(edges, weights, problem)
        analysis = mwis.analyze(graph, problem=problem)
        assert_agrees(analysis, truth)
        assert_alternatives_agree(analysis, truth)
        assert mwis.solve(graph, problem=problem).vertices == analysis.solution.vertices


@pytest.mark.parametrize("kind", WIDTHS)
def test_parent_arrays_in_any_order_agree_with_enumeration(kind):
    rng = random.Random(kind)
    for case in range(150):
        n = rng.randrange(10)
        parents, weights = random_parents(rng, n, 0.2), random_weights(rng, n, kind)
        if case % 2:
            parents = renamed(parents, rng.sample(range(n), n))
        analysis = mwis.analyze(mwis.Graph.from_parents(parents, weights))
        truth = Enumeration(parent_edges(parents), weights)
        assert_agrees(analysis, truth)
        assert_alternatives_agree(analysis, truth)


def renamed(parents, names):
    """Return the parents after vertex v is renamed `names[v]`."""
    result = [-1] * len(parents)
    for child, parent in parent_edges(parents):
        result[names[child]] = names[parent]
    return result


def test_the_transcription_of_the_paper_agrees_with_enumeration():
    rng = random.Random(1)
    for _ in range(300):
        n = rng.randrange(9)
        parents, weights = random_parents(rng, n, 0.1), random_weights(rng, n)
        paper = Paper(parents, weights, sets=True)
        truth = Enumeration(parent_edges(parents), weights)
        assert (paper.W_in, paper.W_out) == (truth.best_with, truth.best_without)
        assert [truth.sets[frozenset(s)] for s in paper.S_in] == truth.best_with
        assert [truth.sets[frozenset(s)] for s in paper.S_out] == truth.best_without
        assert all(x in paper.S_in[x] and x not in paper.S_out[x] for x in range(n))


@pytest.mark.parametrize("kind", KINDS)
def test_larger_forests_agree_with_the_paper(kind):
    rng = random.Random(kind)
    for n in (95, 96, 97, 191, 192, 193, 700, 1500):  # on both sides of the prefetch distances
        parents = random_parents(rng, n, rng.choice((0, 0.02)))
        weights = random_weights(rng, n, kind)
        paper = Paper(parents, list(map(exact, weights)))
        names = rng.sample(range(n), n)
        moved, moved_weights = renamed(parents, names), [weights[v] for v in np.argsort(names)]
        ordered = mwis.analyze(mwis.Graph.from_parents(parents, weights))
        assert ordered.solution.mask.tolist() == paper.selected
        for analysis, place in (
            (ordered, slice(None)),
            (mwis.analyze(mwis.Graph.from_parents(moved, moved_weights)), names),
            (mwis.analyze(mwis.Graph(parent_edges(moved), moved_weights)), names),
        ):
            assert same(analysis.value, paper.optimum)
            assert all(map(same, analysis.best_with[place].tolist(), paper.W_in))
            assert all(map(same, analysis.best_without[place].tolist(), paper.W_out))
            assert all(map(same, analysis.tolerance[place].tolist(), paper.tolerance))


def test_alternatives_in_larger_forests_are_feasible_and_weigh_what_the_paper_says():
    rng = random.Random(2)
    for kind in ("int", "int-spread") * 5:
        parents, weights = random_parents(rng, 250, 0.01), random_weights(rng, 250, kind)
        paper = Paper(parents, weights)
        graph = mwis.Graph(parent_edges(parents), weights)
        analysis = mwis.analyze(graph)
        for v, selected in enumerate(analysis.solution.mask):
            mask = analysis.alternative(v).mask
            assert mask[v] != selected
            assert not mask[graph.edges].all(axis=1).any()
            assert graph.weights[mask].sum() == (paper.W_out if selected else paper.W_in)[v]


def test_an_alternative_changes_nothing_that_only_ties():
    analysis = mwis.analyze(mwis.Graph([(0, 1), (1, 2), (2, 3), (4, 5)], [5, 1, 1, 1, 2, 2]))
    alternative = analysis.alternative(0)
    assert alternative.leaving[0] == 0
    assert {4, 5}.isdisjoint(alternative.entering + alternative.leaving)


def peeled(edges, weights):
    """Return the forest, the gains, the weight outside the core, the core and its enumeration."""
    topology = mwis.Graph(edges, weights)._topology
    gains = integers.pack(weights)
    value = moves.direct(gains, *topology.forest)
    core = np.flatnonzero(topology.forest.parents == CORE)
    inner = Enumeration(topology.induced(core).edges, integers.to_objects(gains[core]))
    return topology.forest, gains, value, core, inner


def margins_of(truth):
    return [a - b for a, b in zip(truth.best_with, truth.best_without, strict=True)]


@pytest.mark.parametrize("kind", WIDTHS)
def test_the_moves_carry_the_margins_of_a_core_outward(kind):
    for edges, weights in cases(random_graph, kind, count=150):
        trees, margins, value, core, inner = peeled(edges, weights)
        selected = np.zeros(len(weights), bool)
        selected[core[list(inner.optima[-1])]] = True
        without_margins = selected.copy()
        moves.inverse(margins.copy(), without_margins, *trees)
        margins[core] = integers.like(np.array(margins_of(inner), object), margins)
        moves.inverse(margins, selected, *trees)

        truth = Enumeration(edges, weights)
        assert value + inner.optimum == truth.optimum == truth.weight_of(selected)
        assert without_margins.tolist() == selected.tolist()
        assert integers.to_objects(margins).tolist() == margins_of(truth)
        moves.make_absolute(margins)
        assert integers.to_objects(margins).tolist() == truth.tolerance


@pytest.mark.parametrize("kind", ["int", "int-wider"])
@pytest.mark.parametrize("slack", [0, 1])
def test_intervals_on_the_core_give_intervals_that_hold_the_tolerances(kind, slack):
    rng = random.Random(3)
    for edges, weights in cases(random_graph, kind, count=150):
        trees, gains, _, core, inner = peeled(edges, weights)
        selected = np.zeros(len(weights), bool)
        selected[core[list(inner.optima[0])]] = True
        lows, highs = integers.widen(gains).copy(), integers.widen(gains).copy()
        for bounds, sign in ((lows, -slack), (highs, slack)):
            moved = [m + sign * abs(rng.choice([0, *weights])) for m in margins_of(inner)]
            bounds[core] = integers.widen(np.array(moved, object))
        moves.inverse_intervals(lows, highs, selected, *trees)

        truth = Enumeration(edges, weights)
        low, high = integers.to_objects(lows).tolist(), integers.to_objects(highs).tolist()
        assert truth.weight_of(selected) == truth.optimum
        assert all(0 <= a <= t <= b for a, t, b in zip(low, truth.tolerance, high, strict=True))
        assert slack or low == high
