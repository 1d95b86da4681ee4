"""Solving regions exactly keeps the set independent, and never makes it lighter."""

import random

import pytest

from mwis.engine.base.control import Control
from mwis.engine.base.methods import Methods
from mwis.engine.search.polishing import Polisher
from tests.support.engine import grid, new_solvers, sparse, spread, subgraph_of, unit_disk, value_of


@pytest.mark.parametrize("shape", [grid, sparse, unit_disk])
def test_the_set_rises_towards_the_optimum(shape):
    rng = random.Random(shape.__name__)
    subgraph = subgraph_of(shape(rng, 600), spread(rng, 600, -20))
    polisher, values = Polisher(Control().meter(), Methods()), [0]
    for _ in range(30):
        polisher.improve(subgraph, 50_000)
        values.append(value_of(subgraph))
    solvers = new_solvers()
    solvers.start(subgraph, -1, 200 * 600)
    assert solvers.run(subgraph, 10**12)
    assert values == sorted(values)
    assert values[1] < values[-1]
    assert 0.9 * value_of(subgraph) < values[-1] <= value_of(subgraph)
