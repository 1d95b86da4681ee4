"""Two workers against one, on generated graphs that are grown until their analysis is slow."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from operator import attrgetter

import numpy as np

from benchmarks import generators, ours
from benchmarks.instances import Instance
from benchmarks.tables import Skipped, Table, Target, ratio, seconds
from mwis.engine.base.control import available_cores

_CAP = 120


def run(quick: bool) -> Iterator[Table]:
    """Yield the table of the suite."""
    if available_cores() < 2:
        raise Skipped("this needs two cores")
    least = 0.2 if quick else 5
    table = Table(
        "Two workers",
        ["graph", "vertices", "edges", "one worker", "two workers", "speed-up"],
        note=f"Each graph is the first of its family to take one worker over {least} s. Each time "
        "is the better of two runs, taken in turns.",
    )
    speeds = []
    for make, size in ((_sparse, 80), (_dense, 110)):
        graph, one = _grow(make, size, least)
        two, again, later = (_analyse(graph, workers) for workers in (2, 1, 2))
        one, two = (min(pair, key=attrgetter("seconds")) for pair in ((one, again), (two, later)))
        same = np.array_equal(one.mask, two.mask) and np.array_equal(one.tolerance, two.tolerance)
        ours.require(same, graph, "the result depends on the number of workers")
        speeds.append(one.seconds / two.seconds)
        cells = seconds(one.seconds), seconds(two.seconds), ratio(speeds[-1])
        table.rows.append([graph.name, graph.n, len(graph.edges), *cells])
    table.targets.append(Target("speed-up, worst graph", min(speeds), at_least=1.6))
    yield table


def _analyse(graph: Instance, workers: int) -> ours.Answer:
    answer = ours.analyze(graph, _CAP, runs=1, workers=workers)
    ours.require(answer, graph, f"{workers} worker(s) took over {_CAP} s")
    return answer


def _sparse(n: int) -> Instance:
    return generators.random_graph(n, 0.1)


def _dense(n: int) -> Instance:
    graph = generators.random_graph(n, 0.6)
    return replace(graph, name=f"cliques of a {graph.name}", problem="clique")


def _grow(make: Callable[[int], Instance], size: int, least: float) -> tuple[Instance, ours.Answer]:
    while True:
        graph = make(size)
        answer = _analyse(graph, 1)
        if answer.seconds > least:
            return graph, answer
        size += size // (5 if answer.seconds < least / 10 else 10)
