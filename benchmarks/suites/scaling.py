"""How time and memory grow with the size of graphs that have cycles."""

import math
from collections.abc import Iterator
from itertools import pairwise

from benchmarks import generators, ours
from benchmarks.measure import peak_memory
from benchmarks.tables import Table, Target, figure, quotient, ratio

_CAP = 60
_FAMILIES = {
    "8 x n grid": lambda size: generators.grid(8, size // 8),
    "partial 4-tree": generators.partial_k_tree,
    "interval graph, degree 20": generators.interval_graph,
    "small components": generators.small_components,
}


def run(quick: bool) -> Iterator[Table]:
    """Yield the table of the suite."""
    sizes = [10**3, 10**4] if quick else [10**4, 10**5, 10**6]
    table = Table(
        "Ten times the size",
        ["family", "vertices", "edges", "`analyze`", "growth", "memory", "growth"],
        note="Memory is the peak beyond the input arrays. Its growth is judged at the last step, "
        "where the allocator's own reserves do not hide it. The small components are cycles of "
        f"3 to 5 vertices, up to {sizes[-1]:,} of them.",
        terminal_only=True,
    )
    largest = Table(
        "Large graphs with cycles",
        ["family", "vertices", "`analyze`", "growth", "memory", "growth"],
        note="Growth is from a tenth of the size. Memory is the peak beyond the input arrays.",
    )
    for family, make in _FAMILIES.items():
        times, peaks = [None], [None]
        for size in sizes:
            graph = make(size)
            tries = [ours.analyze(graph, _CAP) for _ in range(1 if quick else 3)]
            answer = min(filter(None, tries), key=lambda found: found.seconds, default=None)
            times.append(answer.seconds if answer else math.inf)
            peaks.append(
                peak_memory(ours.from_edges, graph.edges, graph.weights) if answer else None
            )
            memory = f"{figure(peaks[-1] / 2**20)} MiB" if answer else "-"
            time_growth = quotient(times[-1], times[-2])
            memory_growth = quotient(peaks[-1], peaks[-2])
            cells = ours.cell(answer, _CAP), ratio(time_growth), memory, ratio(memory_growth)
            table.rows.append([family, graph.n, len(graph.edges), *cells])
            if answer is None:
                break
        largest.rows.append([family, graph.n, *cells])
        worst = max((after / before for before, after in pairwise(times[1:])), default=math.inf)
        table.targets += [
            Target(f"{family}: time, worst step", worst, at_most=15),
            Target(f"{family}: memory", memory_growth, at_most=11),
        ]
    yield table
    yield largest
