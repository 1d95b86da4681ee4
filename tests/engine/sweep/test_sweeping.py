"""The sweep with dominance, against elimination."""

import math
import random

import numpy as np
import pytest

from mwis.engine.base.control import Control
from mwis.engine.sweep import routes, sweeping
from tests.support.engine import (
    ELIMINATION,
    edges_of,
    hard,
    new_solvers,
    solved_subgraphs,
    spread,
    subgraph_of,
    unit_disk,
    value_of,
    weight_of,
    weights_of,
)


def sweep_of(subgraph, workers=1):
    control = Control(workers=workers)
    route = routes.plan(subgraph, math.inf, 10**5, 0, control.meter())
    return sweeping.Sweep(subgraph, route, control, control.meter(), None)


def maps(count):
    rng = random.Random("maps")
    for turn in range(count):
        weights = spread(rng, 150, -10) if turn % 2 else [1] * 150
        subgraph = subgraph_of(unit_disk(rng, 150, rng.choice((5, 12, 25))), weights)
        assert new_solvers(ELIMINATION).settle(subgraph, 10**10)
        yield subgraph, value_of(subgraph)


def test_it_finds_the_optimum():
    for subgraph, optimum in [*solved_subgraphs("sweep", sizes=range(30, 55)), *maps(12)]:
        chosen = sweep_of(subgraph).run(10**12, math.inf)
        assert weight_of(chosen, edges_of(subgraph), weights_of(subgraph)) == optimum


@pytest.mark.parametrize("growth", [2, 16])
def test_shards_and_pauses_give_one_optimum_for_any_workers(monkeypatch, growth):
    monkeypatch.setattr(sweeping, "_SHARD", 4)
    monkeypatch.setattr(sweeping, "_FEW", 4)
    monkeypatch.setattr(sweeping, "_SHARD_GROWTH", growth)
    pauses = 0
    for subgraph, optimum in maps(6):
        paused = sweep_of(subgraph, workers=3)
        while (chosen := paused.run(1000, math.inf)) is None:
            pauses += 1
        assert weight_of(chosen, edges_of(subgraph), weights_of(subgraph)) == optimum
        assert np.array_equal(chosen, sweep_of(subgraph).run(10**12, math.inf))
    assert pauses > 10


def test_it_gives_up_at_the_memory_cap(monkeypatch):
    monkeypatch.setattr(sweeping, "_MOST_STATES", 5000)
    rng = random.Random(0)
    sweep = sweep_of(subgraph_of(hard(rng, 200), spread(rng, 200)))
    assert sweep.run(10**12, math.inf) is None
    assert sweep.remaining == math.inf


def test_a_route_seats_each_frontier_in_slots_of_its_own():
    for subgraph, _ in maps(3):
        route = sweep_of(subgraph).route
        assert sorted(route.order) == list(range(len(subgraph)))
        for step in range(len(subgraph)):
            frontier = {u for v in route.order[: step + 1] for u in subgraph.neighbours(v)}
            frontier -= set(route.order[: step + 1])
            assert frontier == set(np.flatnonzero((route.reached <= step) & (route.rank > step)))
            assert len({route.slot[v] for v in frontier} - {-1}) == len(frontier)


def test_a_graph_with_no_narrow_frontier_has_no_route():
    subgraph = subgraph_of(hard(random.Random(0), 2000), [1] * 2000)
    assert routes.plan(subgraph, math.inf, 10**5, 0, Control().meter()) is None
