"""The narrow, reducible and hard public graphs, beside one solve by the fastest peer."""

import math
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

import numpy as np

from benchmarks import instances, ours, peers
from benchmarks.instances import Instance
from benchmarks.tables import Table, Target, mean, quotient, ratio, seconds

_CAP = 60  # seconds for mwis
_PEER_CAPS = {"narrow": 5, "reducible": 5, "hard": 30}
_SAMPLE = 3  # forced solves per graph


class Measured(NamedTuple):
    """The times on one graph. `peer_time` is the cap if no peer finished, or None if none ran."""

    instance: Instance
    results: list[peers.Result]
    peer_time: float | None
    solved: ours.Answer | None
    analysed: ours.Answer | None
    per_vertex: float | None

    def slowdown(self, answer: ours.Answer | None) -> float | None:
        """Return an answer's time in units of the peer's."""
        return quotient(math.inf if answer is None else answer.seconds, self.peer_time)


def run(quick: bool) -> Iterator[Table]:
    """Yield the tables of the suite."""
    overview = Table(
        "Other public graphs",
        [
            "tier",
            "graphs",
            "most vertices",
            "`solve` / peer",
            "`analyze` / peer",
            "worst `analyze`",
        ],
        note="Geometric means of our time over one solve by the fastest of KaMIS, toulbar2, HiGHS, "
        "CP-SAT and networkx, on the graphs that one of them finishes. Narrow graphs yield to "
        "elimination, reducible ones to reductions, and hard ones need a search.",
    )
    for tier, cap in _PEER_CAPS.items():
        rivals = [peer for peer in peers.EXACT if tier == "hard" or peer is not peers.NETWORKX]
        entries = instances.entries(tier)[: 1 if quick else None]
        graphs = [_measure(instances.load(entry), rivals, cap) for entry in entries]
        yield Table(
            f"The {tier} tier",
            [
                *("graph", "vertices", "edges", "fastest peer", "one solve"),
                *(
                    "one solve per vertex (extrapolated)",
                    "`solve`",
                    "/ peer",
                    "`analyze`",
                    "/ peer",
                ),
            ],
            list(map(_row, graphs)),
            _targets(tier, graphs),
            "`analyze` gives every tolerance. The extrapolated time is the mean of "
            f"{_SAMPLE} forced solves by the fastest peer, times the number of vertices. All "
            "solvers get the weights as integers, and the same cores; reading the file and "
            "building a model, or a `Graph` and its neighbour lists, are not timed.",
            terminal_only=True,
        )
        yield Table(
            f"Each peer on the {tier} tier",
            ["graph", *(peer.name for peer in rivals)],
            [[graph.instance.name, *graph.results] for graph in graphs],
            note="A peer is stopped once it is slower than another. Where none finishes, the "
            "ratios above are to the cap; where none holds the weights, there is no ratio.",
            terminal_only=True,
        )
        if finished := [graph for graph in graphs if peers.fastest(graph.results)]:
            overview.rows.append([tier, *_overview(finished)])
    yield overview


def _overview(graphs: list[Measured]) -> list[object]:
    solves = [graph.slowdown(graph.solved) for graph in graphs]
    analyses = [graph.slowdown(graph.analysed) for graph in graphs]
    largest = max(graph.instance.n for graph in graphs)
    return [len(graphs), largest, *map(ratio, (mean(solves), mean(analyses), max(analyses)))]


def _measure(instance: Instance, rivals: list[peers.Peer], cap: float) -> Measured:
    results = peers.race(instance, rivals, cap)
    best = peers.fastest(results)
    solved, analysed = ours.solve(instance, _CAP), ours.analyze(instance, _CAP)
    if best is None:
        ran = any(result.failure.startswith("over") for result in results)
        return Measured(instance, results, cap if ran else None, solved, analysed, None)
    per_vertex = None if analysed is None else _forced_time(instance, best.peer, analysed, cap)
    return Measured(instance, results, best.seconds, solved, analysed, per_vertex)


def _forced_time(
    instance: Instance, peer: peers.Peer, found: ours.Answer, cap: float
) -> float | None:
    """Extrapolate one forced solve per vertex from a sample, which checks those tolerances too."""
    times = []
    for vertex in np.random.default_rng(0).choice(instance.n, _SAMPLE, replace=False):
        removed, gained = np.zeros(instance.n, bool), 0
        if not found.mask[vertex]:
            removed[instance.edges[(instance.edges == vertex).any(axis=1)]] = True
            removed ^= instance.problem == "clique"
            gained = instance.weights[vertex]
        removed[vertex] = True
        result = peer.run(instance.without(removed), cap, runs=2)
        if result.failure:
            return None
        agrees = result.value + gained == found.value - found.tolerance[vertex]
        ours.require(agrees, instance, f"{peer.name} finds another tolerance for vertex {vertex}")
        times.append(result.seconds)
    return fmean(times) * instance.n


def _row(graph: Measured) -> list[object]:
    instance, best = graph.instance, peers.fastest(graph.results)
    row = [instance.name, instance.n, len(instance.edges), best.peer.name if best else "none"]
    bounded = best is None and graph.peer_time is not None
    row += ["over " * bounded + seconds(graph.peer_time), seconds(graph.per_vertex)]
    for answer in (graph.solved, graph.analysed):
        slowdown = "under " * bounded + ratio(graph.slowdown(answer))
        row += [ours.cell(answer, _CAP), slowdown if answer else "-"]
    return row


def _targets(tier: str, graphs: list[Measured]) -> list[Target]:
    solves = [graph.slowdown(graph.solved) for graph in graphs]
    analyses = [graph.slowdown(graph.analysed) for graph in graphs]
    limit = {"narrow": 2, "reducible": 3, "hard": 10}[tier]
    targets = [Target("`analyze` / peer, geometric mean", mean(analyses), at_most=limit)]
    if tier == "narrow":  # a graph that no peer finishes has great weight in the mean
        finished = [graph for graph in graphs if peers.fastest(graph.results)]
        rest = mean(graph.slowdown(graph.analysed) for graph in finished)
        targets.append(Target("the same, on the graphs that a peer finishes", rest, at_most=limit))
    if tier == "reducible":
        worst = max(filter(None, analyses), default=None)
        targets.append(Target("`analyze` / peer, worst graph", worst, at_most=20))
    if tier == "hard":
        longest = max(graph.analysed.seconds if graph.analysed else math.inf for graph in graphs)
        targets.append(Target("`analyze`, worst graph", longest, at_most=_CAP, unit=" s"))
    if tier != "narrow":
        targets.append(Target("`solve` / peer, geometric mean", mean(solves), at_most=1))
    return targets
