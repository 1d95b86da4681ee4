"""Live updates, what-ifs and rankings, beside starting again from the arrays."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np

import mwis
from benchmarks import generators, instances
from benchmarks.measure import best_time
from benchmarks.tables import Table, Target, figure, ratio, seconds, span

_UPDATES = 20_000
_SETS = 1_000


def run(quick: bool) -> Iterator[Table]:
    """Yield a table for each question."""
    yield _live(100_000 if quick else 1_000_000)
    yield _ranked(10_000 if quick else 100_000)
    yield _what_if("defense11" if quick else "defense25")


def _trees(n: int) -> Iterator[tuple[str, str, Callable[[np.ndarray], mwis.Graph]]]:
    """Yield each shape in both forms, with the call that makes its graph from weights."""
    for shape in generators.TREE_SHAPES:
        yield shape, "shuffled edges", partial(mwis.Graph, generators.shuffled_tree(shape, n).edges)
        parents = generators.tree_parents(shape, n)
        yield shape, "ordered parents", partial(mwis.Graph.from_parents, parents)


def _analyse(make: Callable[[np.ndarray], mwis.Graph], weights: np.ndarray) -> mwis.Analysis:
    return mwis.analyze(make(weights))


def _live(n: int) -> Table:
    table = Table(
        f"Live weights on trees of {n:,} vertices",
        ["shape", "input", "new analysis", "first live()", "update and query", "speed-up"],
        note="From Python: `set_weight` at a random vertex, then the tolerance of another.",
        terminal_only=True,
    )
    rng = np.random.default_rng(1)
    speedups, steps = [], []
    for shape, form, make in _trees(n):
        weights = generators.random_weights(n)
        anew, analysis = best_time(partial(_analyse, make, weights))
        first, live = best_time(analysis.live, runs=1)
        batches = rng.integers([0, 1, 0], [n, 201, n], (3, _UPDATES, 3)).tolist()
        step = min(best_time(partial(_update, live, b), runs=1).seconds for b in batches) / _UPDATES
        for batch in batches:
            for vertex, weight, _ in batch:
                weights[vertex] = weight
        assert live[vertex] == _analyse(make, weights)[vertex]
        steps.append(step)
        speedups.append(anew / step)
        table.rows.append([shape, form, *map(seconds, (anew, first, step)), ratio(anew / step)])
    table.summary = (
        f"On trees of {n:,} vertices, a live update and a query take {span(steps)}, at least "
        f"{ratio(min(speedups))} faster than a new analysis."
    )
    text = "an update and a query against a new analysis, least speed-up"
    table.targets.append(Target(text, min(speedups), at_least=1000))
    return table


def _update(live: mwis.Live, steps: list[list[int]]) -> None:
    for vertex, weight, asked in steps:
        live.set_weight(vertex, weight)
        _ = live[asked].tolerance


def _ranked(n: int) -> Table:
    table = Table(
        f"The {_SETS:,} best sets of trees of {n:,} vertices",
        ["shape", "input", "weights", "one analysis", "ranking", "in analyses"],
        note="Each set's value, `entering` and `leaving` are read.",
        terminal_only=True,
    )
    spread = np.random.default_rng(2).integers(1, 10**9, n)
    kinds = {"all 1": np.ones(n, int), "1 to 200": generators.random_weights(n), "1 to 1e9": spread}
    costs, times = [], []
    for shape, form, make in _trees(n):
        for kind, weights in kinds.items():
            once, analysis = best_time(partial(_analyse, make, weights))
            spent = best_time(partial(_rank, analysis), runs=2).seconds
            times.append(spent)
            costs.append(spent / once)
            table.rows.append([shape, form, kind, seconds(once), seconds(spent), figure(costs[-1])])
    table.summary = f"The {_SETS:,} best sets of trees of {n:,} vertices take {span(times)}."
    text = f"the {_SETS:,} best sets, most analyses' time"
    table.targets.append(Target(text, max(costs), at_most=3000, unit=""))
    return table


def _rank(analysis: mwis.Analysis) -> list[object]:
    return [(s.value, len(s.entering), len(s.leaving)) for s in islice(analysis.ranked(), _SETS)]


def _what_if(name: str) -> Table:
    path = instances.folder() / "contests" / name
    words = path.with_suffix(".in").read_text().split()
    n = int(words[0])
    costs, edges, rows = np.split(np.array(words[3:], np.int64), [n, 3 * n - 2])
    edges = edges.reshape(-1, 2) - 1
    questions = [
        [[v - 1 for v, flag in (row[:2], row[2:]) if flag == wanted] for wanted in (1, 0)]
        for row in rows.reshape(-1, 4).tolist()
    ]

    def ask() -> list[object]:
        analysis = mwis.analyze(mwis.Graph(edges, costs), problem="vertex-cover")
        answers: list[object] = []
        for include, exclude in questions:
            try:
                answers.append(analysis.what_if(include, exclude).value)
            except mwis.InfeasibleError:
                answers.append(-1)
        return answers

    once = best_time(lambda: mwis.solve(mwis.Graph(edges, costs), problem="vertex-cover")).seconds
    spent, answers = best_time(ask, runs=3, budget=3)
    assert answers == list(map(int, path.with_suffix(".ans").read_text().split()))
    return Table(
        f"The what-ifs of {name}",
        ["vertices", "what-ifs", "new solve", "all what-ifs", "each"],
        [[n, len(questions), *map(seconds, (once, spent, spent / len(questions)))]],
        [Target("all what-ifs, in new solves' time", spent / once, at_most=2000, unit="")],
        note="Two vertices are forced in each. The time includes the analysis and the top tree.",
        terminal_only=True,
        summary=f"A what-if that forces two vertices of a tree of {n:,} takes "
        f"{seconds(spent / len(questions))}, where a new solve takes {seconds(once)}.",
    )
