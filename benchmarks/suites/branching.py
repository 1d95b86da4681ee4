"""What the spanning forest's tolerances do for branch and bound, in nodes and time."""

import time
from collections.abc import Iterator
from statistics import geometric_mean

import numpy as np

import mwis
from benchmarks import generators
from benchmarks.instances import Instance
from benchmarks.tables import Table, ratio, seconds
from mwis.engine.base.control import Control
from mwis.engine.base.methods import Methods
from mwis.engine.graphs.piece import extract
from mwis.engine.heuristics.iterated import improve
from mwis.engine.search.solvers import Solvers

_VARIANTS = {
    "highest degree": Methods(forest_fixing=False),
    "highest degree, forest fixes vertices": Methods(),
    "forest chooses the branch too": Methods(forest_branching=True),
}


def run(quick: bool) -> Iterator[Table]:
    """Yield the table of the suite."""
    table = Table(
        "Branching by tolerances",
        ["graph", "vertices", *_VARIANTS],
        note="Nodes and time of the search alone, from the same first set. "
        "The middle column is what the solver does.",
    )
    results = []
    for graph in _graphs(quick):
        row = [_search(graph, methods) for methods in _VARIANTS.values()]
        if len({value for value, _, _ in row}) != 1:
            raise AssertionError(f"{graph.name}: the variants disagree")
        results.append(row)
        cells = [f"{nodes:,} in {seconds(took)}" for _, nodes, took in row]
        table.rows.append([graph.name, graph.n, *cells])
    means = [
        [geometric_mean(row[column][k] / row[0][k] for row in results) for k in (1, 2)]
        for column in range(len(_VARIANTS))
    ]
    cells = [f"{ratio(nodes)} in {ratio(took)}" for nodes, took in means]
    table.rows.append(["geometric mean, to the first column", "", *cells])
    yield table


def _graphs(quick: bool) -> Iterator[Instance]:
    shrink = 2 if quick else 1
    for n, degree in ((360, 5), (280, 6), (190, 8)):
        graph = generators.random_graph(n // shrink, degree * shrink / n)
        yield Instance(f"random, degree {degree}", graph.edges, graph.weights)
    for side in (36 // shrink, 38 // shrink):
        at = np.arange(side * side).reshape(side, side)
        falling = np.column_stack((at[:-1, :-1].ravel(), at[1:, 1:].ravel()))
        rising = np.column_stack((at[1:, :-1].ravel(), at[:-1, 1:].ravel()))
        grid = generators.grid(side, side)
        edges = np.concatenate((grid.edges, falling, rising))
        yield Instance("grid with diagonals", edges, grid.weights)


def _search(graph: Instance, methods: Methods) -> tuple[int, int, float]:
    adjacency = mwis.Graph(graph.edges, graph.weights)._topology.adjacency
    subgraph, _ = extract(adjacency, graph.weights, np.ones(graph.n, bool))
    solvers = Solvers(Control().meter(), methods)
    subgraph.mark(chosen=improve(subgraph, subgraph.chosen, 3_000_000, 0, solvers.meter))
    began = time.perf_counter()
    solvers.start(subgraph, subgraph.value, int(graph.weights.sum()))
    while not solvers.run(subgraph, 10**9):
        pass
    return subgraph.value, solvers.search.nodes, time.perf_counter() - began
