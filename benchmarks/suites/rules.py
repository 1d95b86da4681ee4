"""Conflicts from a table of items, against SciPy's k-d tree and Shapely's STRtree."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import shapely
from scipy.spatial import cKDTree

import mwis
from benchmarks.measure import best_time, peak_memory
from benchmarks.tables import Table, Target, figure, ratio, seconds
from mwis.rules.apart import EARTH_RADIUS

DEGREE = 10
DEPTH = 1000
_time = partial(best_time, runs=3, budget=10)


def run(quick: bool) -> Iterator[Table]:
    """Yield the tables."""
    n = 20_000 if quick else 1_000_000
    yield _graphs(n)
    yield _intervals(n)
    yield _refusals(n)


def _graphs(n: int) -> Table:
    table = Table(
        "From a table to a graph",
        ["items", "rows", "pairs", "mwis", "peer", "peer's time", "ratio"],
        note="`Graph.from_table` and its number of edges, which builds the neighbour lists, on "
        f"random items of mean degree {DEGREE}. The peer builds its tree and lists the pairs; its "
        "unit vectors and Shapely's boxes are made before the clock starts.",
    )
    rng = np.random.default_rng(1)
    x, y = rng.random((2, n)) * math.sqrt(n * math.pi / DEGREE)
    lat, lon = np.arcsin(rng.uniform(-1, 1, n)), rng.uniform(-math.pi, math.pi, n)
    vectors = np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))
    chord = 2 * math.sqrt(DEGREE / n)
    metres = 2 * math.asin(chord / 2) * EARTH_RADIUS
    width, height = rng.uniform(0.5, 1.5, (2, n)) * math.sqrt(math.pi) / 2
    corners = {"x0": x, "y0": y, "x1": x + width, "y1": y + height}
    boxes, points = shapely.box(*corners.values()), np.column_stack((x, y))
    jobs: list[tuple[str, Any, dict[str, Any], str, Callable[[], int]]] = [
        (
            "points in a plane",
            {"x": x, "y": y},
            {"apart": 1, "coordinates": "x,y"},
            "query_pairs",
            lambda: len(cKDTree(points).query_pairs(1, output_type="ndarray")),
        ),
        (
            "points on the globe",
            {"lat": np.degrees(lat), "lon": np.degrees(lon)},
            {"apart": f"{metres}m"},
            "query_pairs",
            lambda: len(cKDTree(vectors).query_pairs(chord, output_type="ndarray")),
        ),
        (
            "boxes",
            corners,
            {"box": list(corners)},
            "STRtree",
            lambda: (shapely.STRtree(boxes).query(boxes).shape[1] - n) // 2,
        ),
    ]
    for name, columns, rule, peer, count in jobs:
        ours, theirs = _time(partial(_num_edges, columns, rule)), _time(count)
        if ours.result != theirs.result:
            raise AssertionError(f"{name}: {ours.result} pairs, but {peer} has {theirs.result}")
        quotient = ours.seconds / theirs.seconds
        times = seconds(ours.seconds), peer, seconds(theirs.seconds)
        table.rows.append([name, n, ours.result, *times, ratio(quotient)])
        table.targets.append(Target(f"{name}: time over the peer's", quotient, at_most=2))
    return table


def _intervals(largest: int) -> Table:
    table = Table(
        "Every tolerance of intervals",
        ["intervals", "pairs", "time", "over NumPy's argsort", "peak MB"],
        note=f"`Graph.from_table` and `analyze` on random intervals, {DEPTH:,} deep, against a "
        "stable sort of their starts.",
        terminal_only=True,
    )
    rng = np.random.default_rng(2)
    for n in (largest // 10, largest):
        starts = rng.integers(0, 100 * n, n)
        columns = starts, starts + rng.integers(1, 200 * DEPTH, n), rng.integers(1, 1000, n)
        time, pairs = _time(partial(_schedule, *columns))
        sorting = _time(partial(np.argsort, starts, kind="stable")).seconds
        peak = peak_memory(_schedule, *columns) / 1e6
        table.rows.append([n, pairs, seconds(time), ratio(time / sorting), figure(peak)])
    table.summary = (
        f"Every tolerance of {n:,} intervals, of which {pairs:,} pairs overlap, takes "
        f"{seconds(time)} and {figure(peak)} MB."
    )
    table.targets.append(Target("peak memory", peak, at_most=1000, unit=" MB"))
    return table


def _refusals(n: int) -> Table:
    table = Table(
        "Too many pairs",
        ["rule", "rows", "time to refuse"],
        note="Random items of which a good part of all pairs conflict.",
        terminal_only=True,
    )
    x, y = np.random.default_rng(3).random((2, n))
    columns = {"x": x, "y": y, "x1": x + 0.5, "y1": y + 0.5, "half": (2 * x).astype(int)}
    for rule in ({"apart": 0.5, "coordinates": "x,y"}, {"box": "x,y,x1,y1"}, {"one_per": "half"}):
        time = _time(partial(_refuse, columns, rule)).seconds
        table.rows.append([next(iter(rule)), n, seconds(time)])
    return table


def _num_edges(columns: Any, rule: dict[str, Any]) -> int:
    return mwis.Graph.from_table(columns, unweighted=True, **rule).num_edges


def _schedule(starts: np.ndarray, ends: np.ndarray, weights: np.ndarray) -> int:
    columns = {"start": starts, "end": ends, "weight": weights}
    graph = mwis.Graph.from_table(columns, interval="start,end")
    if not mwis.analyze(graph).complete:
        raise AssertionError("some tolerance is not exact")
    return graph.num_edges


def _refuse(columns: Any, rule: dict[str, Any]) -> None:
    with suppress(mwis.InputError):
        raise AssertionError(f"{rule} gave {_num_edges(columns, rule)} pairs")
