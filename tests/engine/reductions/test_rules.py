"""Each rule on its own, and growth: they fire, keep the optimum, and keep protected margins."""

import random
from itertools import combinations

import numpy as np
import pytest

from mwis.engine.tolerances.forcing import Stalled
from tests.support.engine import (
    RULES,
    edges_of,
    new_solvers,
    only,
    run_core,
    sparse,
    spread,
    subgraph_of,
    unit_disk,
    weight_of,
    weights_of,
)
from tests.support.enumeration import Enumeration
from tests.support.graphs import cases, random_graph
from tests.support.oracles import tolerances_by_branching

RULE_SETS = {**{rule: (rule,) for rule in RULES}, "all": RULES, "growth": (*RULES, "growth")}
PLENTY = 10**6


@pytest.mark.parametrize("kind", ["int", "int-spread", "int-wider"])
@pytest.mark.parametrize("rules", RULE_SETS)
def test_every_set_of_the_kernel_lifts_and_the_best_is_an_optimum(rules, kind):
    solvers, fired = new_solvers(only(*RULE_SETS[rules])), 0
    for edges, weights in cases(random_graph, kind, count=80, sizes=range(3, 12), seed=rules):
        subgraph = subgraph_of(edges, weights)
        truth = Enumeration(edges_of(subgraph), weights_of(subgraph))
        kernel = solvers.shrink(subgraph, PLENTY)
        rest = Enumeration(edges_of(kernel.subgraph), weights_of(kernel.subgraph))
        assert kernel.offset + rest.optimum == truth.optimum
        for members, weight in rest.sets.items():
            lifted = kernel.lift(kernel.subgraph.names[sorted(members)])
            assert truth.weight_of(lifted) == kernel.offset + weight
        fired += len(kernel.subgraph) < len(subgraph)
    assert fired >= 20


@pytest.mark.parametrize("rules", RULE_SETS)
def test_an_optimum_that_is_marked_stays_one(rules):
    solvers, rng = new_solvers(only(*RULE_SETS[rules])), random.Random(rules)
    for edges, weights in cases(random_graph, count=150, sizes=range(3, 12), seed=rules):
        subgraph = subgraph_of(edges, weights)
        truth = Enumeration(edges_of(subgraph), weights_of(subgraph))
        subgraph.mark(chosen=np.isin(range(len(subgraph)), list(rng.choice(truth.optima))))
        kernel = solvers.shrink(subgraph, PLENTY)
        kept = weight_of(
            kernel.subgraph.chosen, edges_of(kernel.subgraph), weights_of(kernel.subgraph)
        )
        assert kernel.offset + kept == truth.optimum


@pytest.mark.parametrize("kind", ["int", "int-spread", "int-wider"])
def test_a_critical_set_is_part_of_an_optimum(kind):
    solvers, fired = new_solvers(only()), 0
    for edges, weights in cases(random_graph, kind, count=150, sizes=range(3, 12), seed=kind):
        subgraph = subgraph_of(edges, weights)
        truth = Enumeration(edges_of(subgraph), weights_of(subgraph))
        kernel = solvers.shrink(subgraph, 0, critical=True)
        rest = Enumeration(edges_of(kernel.subgraph), weights_of(kernel.subgraph))
        lifted = kernel.lift(kernel.subgraph.names[sorted(rest.optima[0])])
        assert truth.weight_of(lifted) == kernel.offset + rest.optimum == truth.optimum
        fired += len(kernel.subgraph) < len(subgraph)
    assert fired >= 50


def test_a_critical_set_settles_a_nearly_bipartite_graph_that_the_rules_leave():
    rng, n = random.Random(0), 2000
    edges = [(rng.randrange(900), rng.randrange(900, n)) for _ in range(4 * n)]
    edges += [tuple(rng.sample(range(n), 2)) for _ in range(10)]
    subgraph = subgraph_of(edges, spread(rng, n))
    assert len(new_solvers().shrink(subgraph, 0).subgraph) > n // 2
    assert len(new_solvers().shrink(subgraph, 0, critical=True).subgraph) == 0


def test_growth_shrinks_what_the_rules_alone_leave():
    rng, shrank = random.Random(0), 0
    for _ in range(16):
        subgraph = subgraph_of(sparse(rng, 40, 6), spread(rng, 40, 100))
        edges, weights = edges_of(subgraph), weights_of(subgraph)
        plain = new_solvers(only(*RULES)).shrink(subgraph, PLENTY)
        grown = new_solvers(only("growth", *RULES)).shrink(subgraph, PLENTY)
        solvers = new_solvers(only("bitsets"))
        solvers.start(grown.subgraph, -1, sum(weights))
        assert solvers.run(grown.subgraph, 10**12)
        lifted = grown.lift(grown.subgraph.names[grown.subgraph.chosen])
        assert weight_of(lifted, edges, weights) == grown.offset + grown.subgraph.value
        assert weight_of(lifted, edges, weights) == tolerances_by_branching(edges, weights)[0]
        shrank += len(grown.subgraph) < len(plain.subgraph)
    assert shrank >= 6


@pytest.mark.parametrize("rules", RULE_SETS)
def test_the_margins_of_a_random_protected_set_survive(rules):
    rng = random.Random(rules)
    methods = only("halving", *RULE_SETS[rules], effort=0)
    for _ in range(20):
        n = rng.randint(14, 24)
        edges = rng.choice((sparse, unit_disk))(rng, n, rng.choice((3, 5)))
        weights = [rng.randint(-2, 9) for _ in range(n)]
        wanted = rng.sample(range(n), rng.randint(2, n // 2))
        truth = tolerances_by_branching(edges, weights)[1]
        assert run_core(edges, weights, methods, wanted)[1] == [truth[v] for v in wanted]


@pytest.mark.parametrize("rules", RULE_SETS)
def test_each_rule_fires_around_protected_vertices(rules, monkeypatch):
    sizes = []
    prepare = Stalled.prepare

    def measured(piece, *arguments):
        sizes.append(len(piece.subgraph))
        return prepare(piece, *arguments)

    monkeypatch.setattr(Stalled, "prepare", measured)
    rng = random.Random(1)
    edges, weights = unit_disk(rng, 30, 5), [rng.choice((-1, 2, 3, 5, 40)) for _ in range(30)]
    run_core(edges, weights, only("halving", effort=0))
    without_rules = sum(sizes)
    sizes.clear()
    run_core(edges, weights, only("halving", *RULE_SETS[rules], effort=0))
    assert sum(sizes) < without_rules


def test_a_weight_charged_to_many_neighbours_does_not_wrap_round():
    subgraph = subgraph_of(list(combinations(range(9), 2)), [2**125 + 100, 150] + [1] * 7)
    rest = new_solvers(only("simplicial")).shrink(subgraph, 0).subgraph
    assert sum(map(abs, weights_of(rest))) % 2**128 < 1000
    assert new_solvers(only("elimination")).settle(rest, PLENTY)
    assert not rest.chosen.any()
