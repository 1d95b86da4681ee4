"""Branch and bound, on graphs where it really branches, against elimination."""

import random

import pytest

from tests.support.engine import (
    RULES,
    new_solvers,
    only,
    solved_subgraphs,
    sparse,
    subgraph_of,
    value_of,
)
from tests.support.enumeration import Enumeration

SEARCHES = {
    "plain": only(),
    "reducing": only(*RULES),
    "forest fixing": only("forest_fixing"),
    "forest branching": only("forest_branching"),
    "forest, reducing": only("forest_fixing", "forest_branching", *RULES),
    "cuts and elimination": only("cuts", "elimination", "forest_fixing"),
    "bitsets": only("bitsets"),
}
FOREVER = 10**15


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_that_is_paused_often_ends_as_one_that_is_not(name):
    pauses = nodes = 0
    for subgraph, optimum in solved_subgraphs(name):
        whole, paused = new_solvers(SEARCHES[name]), new_solvers(SEARCHES[name])
        whole.start(subgraph, -1, 2 * optimum)
        assert whole.run(subgraph, FOREVER)
        assert value_of(subgraph) == optimum
        chosen = subgraph.chosen
        subgraph.mark(chosen=chosen & False)
        paused.start(subgraph, -1, 2 * optimum)
        while not paused.run(subgraph, 500):
            pauses += 1
        assert subgraph.chosen.tolist() == chosen.tolist()
        assert paused.search.nodes == whole.search.nodes
        assert paused.search.held == 0
        nodes += whole.search.nodes
    assert pauses > 100
    assert nodes > 100 or name == "bitsets"


@pytest.mark.parametrize("name", SEARCHES)
def test_only_a_set_above_the_floor_is_found(name):
    solvers = new_solvers(SEARCHES[name])
    for subgraph, optimum in solved_subgraphs(name, count=6):
        solvers.start(subgraph, optimum, 2 * optimum)
        assert solvers.run(subgraph, FOREVER)
        assert not subgraph.chosen.any()
        solvers.start(subgraph, optimum - 1, optimum)
        assert solvers.run(subgraph, FOREVER)
        assert value_of(subgraph) == optimum


def test_a_search_can_be_abandoned_for_another():
    solvers, rng = new_solvers(SEARCHES["forest, reducing"]), random.Random(0)
    for subgraph, optimum in solved_subgraphs("abandoned", count=6):
        solvers.start(subgraph, -1, 2 * optimum)
        solvers.run(subgraph, rng.randrange(20_000))
        solvers.start(subgraph, -1, 2 * optimum)
        assert solvers.run(subgraph, FOREVER)
        assert value_of(subgraph) == optimum


def test_the_forests_tolerances_save_nodes():
    plain, fixing = new_solvers(SEARCHES["plain"]), new_solvers(SEARCHES["forest fixing"])
    for subgraph, optimum in solved_subgraphs("nodes", count=6):
        for solvers in (plain, fixing):
            solvers.start(subgraph, -1, 2 * optimum)
            assert solvers.run(subgraph, FOREVER)
    assert fixing.search.nodes < plain.search.nodes


@pytest.mark.parametrize("rounds", [1, 10, 300])
def test_the_forest_bounds_the_optimum_and_suggests_a_set(rounds):
    for subgraph, optimum in solved_subgraphs(rounds):
        assert new_solvers().relax(subgraph, rounds) >= optimum >= value_of(subgraph) > optimum // 2


@pytest.mark.parametrize("kind", ["equal", "few", "spread"])
def test_bounds_by_propagation_keep_the_optimum_of_enumeration(kind):
    """Only a floor just under the optimum makes a bound that is too low lose it."""
    rng, solvers = random.Random(kind), new_solvers(only("bitsets"))
    for _ in range(150):
        n = rng.randint(10, 14)
        edges = sparse(rng, n, rng.uniform(2, 3.5))
        weights = [rng.randint(1, {"equal": 1, "few": 3, "spread": 50}[kind]) for _ in range(n)]
        subgraph, optimum = subgraph_of(edges, weights), Enumeration(edges, weights).optimum
        solvers.start(subgraph, optimum - 1, optimum)
        assert solvers.run(subgraph, FOREVER)
        assert value_of(subgraph) == optimum
