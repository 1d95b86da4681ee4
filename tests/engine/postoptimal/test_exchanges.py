import random

import numpy as np
import pytest

import mwis
from mwis.engine.base.control import Control
from mwis.engine.postoptimal import exchanges
from tests.support.enumeration import Enumeration, exact
from tests.support.graphs import cases, random_graph
from tests.support.weights import BOUNDED_KINDS


def find(analysis, work_limit=None):
    graph, control = analysis.graph, Control(workers=1, work_limit=work_limit)
    found = exchanges.find_exchanges(
        graph._topology,
        graph._weights.integers,
        analysis._outcome,
        np.arange(len(analysis)),
        control,
    )
    return {v: found.lists[at] for v, at in enumerate(found.of.tolist()) if at >= 0}


def check_losses(analysis, flips):
    weights, ends = analysis.graph.weights, analysis.graph.edges.T
    for vertex, changed in flips.items():
        mask = analysis.solution.mask.copy()
        mask[changed] ^= True
        assert vertex in changed
        assert not (mask[ends[0]] & mask[ends[1]]).any()
        assert sum(map(exact, weights[mask])) == analysis.value - analysis.tolerance[vertex]


def scattered(n, top):
    rng = random.Random(top)
    table = {axis: [rng.random() for _ in range(n)] for axis in "xy"}
    table["weight"] = [rng.randint(top // 2 + 1, top) for _ in range(n)]
    return mwis.analyze(mwis.Graph.from_table(table, apart=0.08, coordinates=("x", "y")))


@pytest.mark.parametrize("kind", BOUNDED_KINDS)
def test_every_flip_of_a_small_graph_agrees_with_enumeration(kind):
    for edges, weights in cases(random_graph, kind, count=25, sizes=range(1, 12)):
        analysis, truth = mwis.analyze(mwis.Graph(edges, weights)), Enumeration(edges, weights)
        chosen, flips = frozenset(analysis.solution.vertices), find(analysis)
        for v in range(len(weights)):
            assert v in flips[v]
            assert truth.sets[chosen ^ set(flips[v])] == truth.optimum - truth.tolerance[v]


@pytest.mark.parametrize("top", [1, 1000, 2**54, 2**117])
def test_nearly_all_flips_on_a_map_are_local(top):
    analysis = scattered(250, top)
    flips = find(analysis)
    assert len(flips) > 240
    check_losses(analysis, flips)


@pytest.mark.parametrize(
    ("name", "value"), [("_BALL_EDGES", 40), ("_BATCH_EDGES", 900), ("_BATCH", 7)]
)
def test_limits_lose_flips_but_spoil_none(monkeypatch, name, value):
    analysis = scattered(250, 1000)
    monkeypatch.setattr(exchanges, name, value)
    for work_limit in (None, 100_000):
        flips = find(analysis, work_limit)
        assert flips
        check_losses(analysis, flips)
    assert find(analysis, 0) == {}


def test_a_flip_that_goes_round_a_long_cycle_is_left_out():
    assert find(mwis.analyze(mwis.Graph([(v, (v + 1) % 80) for v in range(80)], [1] * 80))) == {}
