"""Trees of up to ten million vertices, from bare arrays to every tolerance."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import mwis
from benchmarks import ours, peers
from benchmarks.generators import TREE_SHAPES, random_weights, shuffled_tree, tree_parents
from benchmarks.measure import best_time, peak_memory
from benchmarks.tables import Table, Target, figure, quotient, ratio, seconds, span

_PEER_CAP = 10


def run(quick: bool) -> Iterator[Table]:
    """Yield the tables of the suite."""
    sizes = [10**3, 10**4, 10**5] if quick else [10**5, 10**6, 10**7]
    yield _against_peers([sizes[1] // 100, sizes[1] // 10, sizes[1]])
    yield _ordered(sizes)
    yield _shuffled(sizes)
    yield _memory(sizes[-1])


def _against_peers(sizes: list[int]) -> Table:
    rivals = (peers.KAMIS, peers.STRUCTION, peers.CP_SAT, peers.HIGHS)
    table = Table(
        "Every tolerance of a tree, against one solve",
        ["vertices", "mwis", *(peer.name for peer in rivals), "KaMIS / mwis"],
        note="A shuffled random tree. The time of mwis includes checking the arrays and building "
        "the graph; a peer's leaves out building its model.",
    )
    last: dict[peers.Peer, peers.Result] = {}
    for n in sizes:
        tree = shuffled_tree("random", n)
        tree = replace(tree, optimum=mwis.solve(mwis.Graph(tree.edges, tree.weights)).value)
        time = best_time(partial(ours.from_edges, tree.edges, tree.weights), runs=15).seconds
        for peer in rivals:
            before = last.get(peer)
            hopeless = before is not None and (before.failure or 10 * before.seconds > _PEER_CAP)
            last[peer] = peers.Result(peer, failure="-") if hopeless else peer.run(tree, _PEER_CAP)
        speed = quotient(last[peers.KAMIS].seconds, time)
        table.rows.append([n, seconds(time), *last.values(), ratio(speed)])
    table.targets.append(Target(f"KaMIS / mwis at {n:,} vertices", speed, at_least=20))
    return table


def _ordered(sizes: list[int]) -> Table:
    table = Table(
        "Ordered parent arrays",
        ["tree", *(f"{n:,}" for n in sizes), "copy", "mwis / copy", "floats", "floats / integers"],
        note="The time at each number of vertices. The last four columns are for the largest: "
        "copying the two input arrays, and random float64 weights in place of integers.",
        terminal_only=True,
    )
    copies, floats, largest = [], [], []
    for shape in TREE_SHAPES:
        times = []
        for n in sizes:
            arrays = tree_parents(shape, n), random_weights(n)
            times.append(best_time(partial(ours.from_parents, *arrays), runs=20).seconds)
        copy = best_time(partial(_copy, *arrays), runs=20).seconds
        real = best_time(partial(ours.from_parents, arrays[0], _floats(n))).seconds
        largest.append(times[-1])
        copies.append(times[-1] / copy)
        floats.append(real / times[-1])
        last = seconds(copy), ratio(copies[-1]), seconds(real), ratio(floats[-1])
        table.rows.append([shape, *map(seconds, times), *last])
    table.summary = (
        f"At {n:,} vertices, trees of {len(TREE_SHAPES)} shapes take {span(largest)} from ordered "
        f"parent arrays, and at most {ratio(max(floats))} as long with float weights."
    )
    table.targets += [
        Target("mwis / copy, worst tree", max(copies), at_most=8),
        Target("floats / integers, worst tree", max(floats), at_most=3),
    ]
    return table


def _shuffled(sizes: list[int]) -> Table:
    table = Table(
        "Shuffled edge arrays",
        ["tree", *(f"{n:,}" for n in sizes), "floats", "floats / integers"],
        note="Vertices are renamed and edges reordered at random. A long path is the slow case: "
        "it is peeled from its two ends, and each step waits for memory.",
        terminal_only=True,
    )
    floats, largest = [], []
    for shape in TREE_SHAPES:
        times = []
        for n in sizes:
            tree = shuffled_tree(shape, n)
            times.append(best_time(partial(ours.from_edges, tree.edges, tree.weights)).seconds)
        real = best_time(partial(ours.from_edges, tree.edges, _floats(n))).seconds
        floats.append(real / times[-1])
        largest.append(times[-1])
        table.rows.append([shape, *map(seconds, times), seconds(real), ratio(floats[-1])])
    table.summary = f"From shuffled edges they take {span(largest)}."
    table.targets.append(Target("floats / integers, worst tree", max(floats), at_most=3))
    return table


def _memory(n: int) -> Table:
    table = Table(
        "Memory on a tree",
        ["input", "bytes per vertex"],
        note=f"Peak resident memory beyond the input, with {n:,} int64 weights.",
        terminal_only=True,
    )
    peaks = []
    for name, action, links in (
        ("ordered parents", ours.from_parents, tree_parents("random", n)),
        ("shuffled edges", ours.from_edges, shuffled_tree("random", n).edges),
    ):
        peaks.append(peak_memory(action, links, random_weights(n)) / n)
        table.rows.append([name, figure(peaks[-1])])
    table.summary = (
        f"A random one needs at most {figure(max(peaks))} bytes per vertex beyond its input."
    )
    table.targets.append(Target("memory per vertex", max(peaks), at_most=48, unit=" bytes"))
    return table


def _copy(*arrays: np.ndarray) -> list[np.ndarray]:
    return [array.copy() for array in arrays]


def _floats(n: int) -> np.ndarray:
    return np.random.default_rng(8).random(n)
