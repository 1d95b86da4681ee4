import pickle
import random

import networkx as nx
import numpy as np
import pytest

from mwis.engine.graphs.structure import CORE, ROOT
from mwis.engine.graphs.topology import Topology
from tests.support.graphs import random_forest, random_graph, shuffled


def topology_of(n, edges):
    return Topology(n, np.array(edges, np.int32).reshape(-1, 2))


def examples():
    """Yield topologies, from edges that may repeat or be sorted, each with its networkx twin."""
    rng = random.Random(0)
    for n in [*range(12)] * 12 + [300, 600] * 6:
        edges = rng.choice((random_forest, random_graph))(rng, n) if n < 99 else sparse(rng, n)
        if rng.random() < 0.3:
            edges = sorted(map(sorted, edges))
        if rng.random() < 0.5:
            edges += [edge[:: rng.choice((1, -1))] for edge in edges if rng.random() < 0.3]
        twin = nx.empty_graph(n)
        twin.add_edges_from(edges)
        yield topology_of(n, edges), twin


def sparse(rng, n):
    chords = [rng.sample(range(n), 2) for _ in range(rng.choice((0, 3, n)))]
    return shuffled(rng, n, random_forest(rng, n) + chords)


def assert_lists_agree(topology, twin):
    assert [topology.adjacency.of(v).tolist() for v in range(topology.n)] == [
        sorted(twin[v]) for v in range(len(twin))
    ]
    assert topology.edges.tolist() == sorted(map(sorted, twin.edges))
    assert topology.num_edges == twin.number_of_edges()


def test_lists_and_edges_are_sorted_and_distinct():
    for topology, twin in examples():
        assert_lists_agree(topology, twin)


def test_peeling_leaves_the_two_core_and_puts_children_first():
    for topology, twin in examples():
        parents, order = topology.forest
        core = set(nx.k_core(twin, 2))
        assert set(np.flatnonzero(parents == CORE)) == core
        assert sorted(order) == sorted(set(twin) - core)
        for v in order.tolist():
            assert list(twin[v]) == ([] if parents[v] == ROOT else [parents[v]])
            twin.remove_node(v)


def test_peeling_does_not_depend_on_the_order_or_repeats_of_edges():
    for topology, _ in examples():
        edges = topology.edges
        for other in (edges[::-1], np.concatenate((edges, edges[:, ::-1]))):
            parents, order = topology_of(topology.n, other).forest
            assert parents.tolist() == topology.forest.parents.tolist()
            assert order.tolist() == topology.forest.order.tolist()


def test_components():
    for topology, twin in examples():
        components = topology.components
        truth = sorted(map(sorted, nx.connected_components(twin)))
        assert len(components.first) == len(truth) + 1
        for number, members in enumerate(truth):
            assert np.flatnonzero(components.of == number).tolist() == members
            assert components.around(np.array(members[-2:])).tolist() == members


@pytest.mark.parametrize("most", [2, 1000])
def test_induced_subgraphs(most):
    rng = random.Random(most)
    for topology, twin in examples():
        chosen = rng.sample(range(topology.n), min(rng.randint(0, topology.n), most))
        if most == 2 and twin.edges and rng.random() < 0.7:
            chosen = rng.choice(list(twin.edges))
        part = topology.induced(np.array(sorted(chosen), np.int64))
        truth = nx.convert_node_labels_to_integers(twin.subgraph(chosen), ordering="sorted")
        assert_lists_agree(part, truth)
        assert part.forest.core_size == len(nx.k_core(truth, 2))
        assert_lists_agree(pickle.loads(pickle.dumps(part)), truth)
