import math
import random

import numpy as np
import pytest

import mwis
from mwis.engine.forests.heavy_paths import decompose
from tests.support.graphs import parent_edges, random_parents, shuffled

N = 4096
SHAPES = {
    "path": [v - 1 for v in range(N)],
    "star": [-1] + [0] * (N - 1),
    "binary": [(v - 1) // 2 for v in range(N)],
    "comb of paths": [v - 1 if v % 64 else max(v - 64, -1) for v in range(N)],
    "paths that halve": [v - 1 if v & (v - 1) else v // 2 - (v < 2) for v in range(N)],
    **{f"random {seed}": random_parents(random.Random(seed), N, 0.001) for seed in range(6)},
}


@pytest.mark.parametrize("name", SHAPES)
def test_the_depth_is_logarithmic_whatever_the_shape(name):
    edges = shuffled(random.Random(0), N, parent_edges(SHAPES[name]))
    for graph in mwis.Graph(edges, [1] * N), mwis.Graph.from_parents(SHAPES[name], [1] * N):
        shape = decompose(*graph._topology.forest)
        nodes, depth = shape.nodes[:, 0], 0
        assert sorted(nodes) == list(range(1, N + 1))
        assert np.array_equal(shape.nodes[:, 1:], shape.links[shape.nodes[:, :-1], 0])
        while nodes.any():
            nodes, depth = shape.links[nodes, 0], depth + 1
        assert depth <= 2 * math.log2(N) + 1
