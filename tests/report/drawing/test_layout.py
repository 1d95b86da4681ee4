import random
from itertools import combinations

import numpy as np
import pytest

import mwis
from mwis.report.drawing.layout import lay_out
from tests.support.graphs import parent_edges, random_forest, random_graph, random_parents


def places(n, edges, root=None):
    topology = mwis.Graph(edges, [1] * n)._topology
    return lay_out(topology, np.arange(n) == root) @ [1, 1j]


def least_distance(points):
    return np.abs(points[:, None] - points)[np.triu_indices(len(points), 1)].min()


def cross(a, b, c, d):
    def side(p, q, r):
        return ((q - p).conjugate() * (r - p)).imag

    return side(a, b, c) * side(a, b, d) < -1e-9 and side(c, d, a) * side(c, d, b) < -1e-9


def test_small_forests_have_no_crossings_and_no_crowding():
    rng = random.Random(0)
    for _ in range(60):
        n = rng.randint(2, 35)
        edges = random_forest(rng, n)
        points = places(n, edges)
        assert least_distance(points) > 0.999
        assert not any(cross(*points[[*a, *b]]) for a, b in combinations(edges, 2))


def test_a_parent_is_centred_above_its_children():
    parents = [-1, 0, 0, 0, 1, 1, 3, 3, 3]
    points = places(9, parent_edges(parents), root=0)
    for parent in (0, 1, 3):
        children = points[np.equal(parents, parent)]
        assert points[parent].real == pytest.approx((children.real.min() + children.real.max()) / 2)
        assert (children.imag > points[parent].imag).all()


@pytest.mark.parametrize(
    "parents",
    [range(-1, 999), [-1] + [0] * 999, [-1] * 1000, random_parents(random.Random(1), 1000)],
    ids=["path", "star", "isolated", "random"],
)
def test_large_forests_fill_a_frame_without_crowding(parents):
    points = places(1000, parent_edges(parents), root=0)
    assert least_distance(points) > 0.999
    assert 0.5 < np.ptp(points.real) / np.ptp(points.imag) < 3


@pytest.mark.parametrize(("n", "density"), [(3, 1), (12, 1), (40, 0.1), (40, 0.5), (300, 0.01)])
def test_graphs_with_cycles_are_spread_out_the_same_way_each_time(n, density):
    edges = random_graph(random.Random(n), n, density)
    points = places(n, edges)
    assert least_distance(points) > 0.8
    assert np.allclose(points, places(n, edges), atol=1e-3)


@pytest.mark.parametrize("side", [6, 16])
def test_a_grid_is_untangled(side):
    n = side * side
    edges = [(v, v + 1) for v in range(n) if (v + 1) % side] + [
        (v, v + side) for v in range(n - side)
    ]
    points = places(n, edges).tolist()
    assert not any(cross(*(points[v] for v in a + b)) for a, b in combinations(edges, 2))
