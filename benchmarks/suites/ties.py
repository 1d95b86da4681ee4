"""Counting ties, pricing bidders and lifting conflicts, in analyses and solves of the same job."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import polars  # noqa: F401  (so that no timing pays for its import)

import mwis
from benchmarks import generators, instances
from benchmarks.measure import Timing, best_time
from benchmarks.tables import Table, Target, figure, mean, ratio, seconds, span
from mwis.questions.ties import spell_count

_SAMPLES = 10
_QUICK = ("airports-50km", "auction-arbitrary-100")
_time = partial(best_time, runs=5, budget=2)


def run(quick: bool) -> Iterator[Table]:
    """Yield a table for forests, one for the plain jobs and one for the auctions."""
    yield _forests(10_000 if quick else 100_000)
    listed = instances.entries(listing="jobs")
    jobs = [job for job in listed if not quick or job["name"] in _QUICK]
    yield _plain([job for job in jobs if job["tier"] == "plain"])
    yield _auctions([job for job in jobs if job["kind"] == "bundles"])


def _anew(question: Callable[[mwis.Analysis], Any], analysis: mwis.Analysis) -> Timing:
    """Time a question on copies of the analysis that have kept no answer."""
    kind, parts = analysis.__reduce__()
    return _time(lambda: question(kind(*parts)))


def _all_three(analysis: mwis.Analysis) -> int:
    shares, drawn = analysis.share(), analysis.sample(_SAMPLES, seed=0)
    assert all(shares[each.mask].all() for each in drawn)
    return analysis.count()


def _typical(costs: list[float], unit: str) -> str:
    return f"{figure(mean(costs))} {unit} in geometric mean (at most {figure(max(costs))})"


def _forests(n: int) -> Table:
    table = Table(
        "Ties and conflicts on trees with equal weights",
        ["shape", "question", f"{n:,} vertices", f"{10 * n:,} vertices", "growth"],
        note=f"Ties are `count`, `share` and {_SAMPLES} samples. Linear growth is 10x.",
        terminal_only=True,
    )
    growths, times = [], {"ties": [], "conflicts": []}
    for shape in generators.TREE_SHAPES:
        analyses = [
            mwis.analyze(
                mwis.Graph.from_parents(generators.tree_parents(shape, m), np.ones(m, int))
            )
            for m in (n, 10 * n)
        ]
        for name, question in (("ties", _all_three), ("conflicts", mwis.Analysis.conflicts)):
            small, large = (_anew(question, analysis).seconds for analysis in analyses)
            times[name].append(large)
            growths.append(large / small)
            table.rows.append([shape, name, seconds(small), seconds(large), ratio(large / small)])
    table.summary = (
        f"On trees of {10 * n:,} vertices with equal weights, the ties (`count`, `share` and "
        f"{_SAMPLES} samples) take {span(times['ties'])}, and `conflicts` "
        f"{span(times['conflicts'])}."
    )
    table.targets.append(
        Target("ten times the vertices, geometric mean", mean(growths), at_most=20)
    )
    return table


def _plain(jobs: list[dict[str, Any]]) -> Table:
    table = Table(
        "Ties and conflicts on the plain jobs",
        [
            "job",
            "one analysis",
            "best sets",
            "ties, in analyses",
            "edges",
            "conflicts, in analyses",
        ],
        note=f"One worker, after the analysis. Ties are `count`, `share` and {_SAMPLES} samples.",
        terminal_only=True,
    )
    ties, conflicts = [], []
    for job in jobs:
        graph = instances.reader(job)()
        once, analysis = _time(partial(mwis.analyze, graph, workers=1))
        spent, count = _anew(_all_three, analysis)
        ties.append(spent / once)
        conflicts.append(_anew(mwis.Analysis.conflicts, analysis).seconds / once)
        cells = spell_count(count), figure(ties[-1]), graph.num_edges, figure(conflicts[-1])
        table.rows.append([job["name"], seconds(once), *cells])
    table.summary = (
        f"On {len(jobs)} real jobs that are quick to analyse, with one worker, the ties take "
        f"{_typical(ties, 'analyses')}, and `conflicts` {_typical(conflicts, 'analyses')}."
    )
    for name, costs in (("ties", ties), ("conflicts", conflicts)):
        table.targets.append(Target(f"{name}, most analyses", max(costs), at_most=5, unit=""))
    return table


def _auctions(jobs: list[dict[str, Any]]) -> Table:
    table = Table(
        "VCG prices of the auctions",
        ["job", "bidders", "winners", "one solve", "analysis, in solves", "prices, in solves"],
        note="One worker. The prices are timed after the analysis, and take one solve for each "
        "winner by their definition.",
        terminal_only=True,
    )
    costs = []
    for job in jobs:
        graph = instances.reader(job)()
        once = _time(partial(mwis.solve, graph, workers=1)).seconds
        first, analysis = _time(partial(mwis.analyze, graph, workers=1))
        spent, prices = _anew(mwis.Analysis.prices, analysis)
        costs.append(spent / once)
        cells = seconds(once), figure(first / once), figure(costs[-1])
        table.rows.append([job["name"], len(prices), int((prices["won"] > 0).sum()), *cells])
    table.summary = f"After an auction's analysis, `prices` takes {_typical(costs, 'solves')}."
    table.targets.append(Target("prices, most solves", max(costs), at_most=5, unit=""))
    return table
