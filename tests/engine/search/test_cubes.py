"""The bitset search in cubes, against elimination."""

import random

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.control import Control
from mwis.engine.search.cubes import Cubes, CubeSearch
from tests.support.engine import edges_of, solved_subgraphs, weight_of, weights_of


def test_cubes_searched_in_any_order_bound_the_optimum_and_end_at_it():
    rng, tasks = random.Random(0), 0
    for subgraph, optimum in solved_subgraphs("cubes", sizes=range(50, 70)):
        floor, ceiling = rng.choice((0, optimum - 1)), 2 * optimum
        waiting = [CubeSearch(subgraph, Control().meter()).root(floor, ceiling)]
        while waiting:
            bounds = [bound for cubes in waiting for bound in integers.to_objects(cubes.bounds)]
            assert max([floor, *bounds]) >= optimum
            cubes = waiting.pop(rng.randrange(len(waiting)))
            best, rest = CubeSearch(subgraph, Control().meter()).run(cubes, floor, ceiling, 3000)
            if best is not None:
                chosen = np.isin(np.arange(len(subgraph)), best)
                before, floor = floor, weight_of(chosen, edges_of(subgraph), weights_of(subgraph))
                assert floor > before
            halves = (Cubes(rest.bits[at::2].copy(), rest.bounds[at::2].copy()) for at in (0, 1))
            waiting += [half for half in halves if len(half.bounds)]
            tasks += 1
        assert floor == optimum
    assert tasks > 100
