"""Who enters and leaves when a vertex flips, for as many vertices as a fixed budget allows."""

import base64
import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import Array
from mwis.questions.findings import Findings
from mwis.report.rows import Row
from mwis.report.text import label_text

_WALK_WORK = 40_000_000  # vertices and edges read in trees
# Elsewhere a flip takes a solve. Each try is charged its whole limit, in the units of `Meter`.
_SOLVE_WORK = 1_200_000_000
_HURRIED_WORK = 60_000_000  # after an analysis that was cut short
_SOLVE_LIMITS = (500_000, 4_000_000, 32_000_000, 250_000_000)
_SOLVE_OVERHEAD = 500_000
_READ_WORK = 8
_MAX_MISSES = 40  # vertices on which every try failed
_MAX_BYTES = 1_500_000
_PICTURED = 4  # times the work and space, if any item of a picture may be clicked
_NAMED = 8  # per side, among those that the table does not list


def find_swaps(
    analysis: Findings, rows: list[Row], order: list[int], pictured: bool = False
) -> dict[int, dict[str, Any]]:
    """Describe the flips of the rows at the positions `order`, until work or space runs out.

    A swap has the sizes of its two sides, the `rows` that change and, for each side, the labels of
    a few vertices that have no row.
    """
    position = np.full(len(analysis), -1, np.int32)
    position[[row.vertex for row in rows]] = np.arange(len(rows))
    selected, labels = analysis.solution.mask, analysis.graph.labels
    swaps, space = {}, _MAX_BYTES * (_PICTURED if pictured else 1)
    wanted = sorted((rows[i] for i in order), key=lambda row: not row.proved)
    flips = _most_flips(analysis, wanted) if pictured else _flips(analysis, wanted, 1)
    for vertex, changed in flips:
        leaves, places = selected[changed], position[changed]
        swap: dict[str, Any] = {
            "sizes": [int(np.count_nonzero(side)) for side in (~leaves, leaves)],
            "rows": _encode(places[places >= 0], len(rows)),
        }
        if (unlisted := places < 0).any():
            swap["others"] = [
                [
                    label_text(analysis.graph._caption(label), 60)
                    for label in labels.take(changed[unlisted & side][:_NAMED])
                ]
                for side in (~leaves, leaves)
            ]
        space -= len(json.dumps(swap))
        if space < 0:
            break
        swaps[int(position[vertex])] = swap
    return swaps


def _most_flips(analysis: Findings, rows: list[Row]) -> Iterator[tuple[int, Array]]:
    """Like `_flips`, but most vertices need no solve.

    A swap is the best for every vertex in it whose tolerance is its loss. And a vertex often just
    takes the place of its chosen neighbours, or leaves with nobody to take its own.
    """
    if not analysis.solution.optimal or analysis._problem.is_clique or analysis._optimum.is_swept:
        yield from _flips(analysis, rows, _PICTURED)
        return
    chosen, weights = analysis._outcome.selected, analysis.graph._weights.integers
    adjacency = analysis.graph._topology.adjacency
    losses = {row.vertex: row.low for row in rows if row.proved}
    known: dict[int, Array] = {}

    def share(changed: Array, loss: int | None) -> None:
        for vertex in changed.tolist():
            if loss is not None and losses.get(vertex) == loss:
                known.setdefault(vertex, changed)

    for row in rows:
        if row.proved and row.vertex not in known:
            around = adjacency.of(row.vertex)
            rivals = around[chosen[around]]
            loss = row.weight if row.falls else integers.total(weights[rivals]) - row.weight
            if loss == row.low:
                share(np.sort(np.append(rivals, row.vertex)), loss)
    unknown = (row for row in rows if row.vertex not in known)  # judged as each comes up
    for vertex, changed in _flips(analysis, unknown, _PICTURED):
        known[vertex] = changed
        share(changed, losses.get(vertex))
    yield from ((row.vertex, known[row.vertex]) for row in rows if row.vertex in known)


def _flips(analysis: Findings, rows: Iterable[Row], share: int) -> Iterator[tuple[int, Array]]:
    """Yield vertices with what changes. The budgets count work, not time, and `share` multiplies them.

    A tolerance that the analysis left unproved gets only the cheapest try: the user chose not to
    wait for it.
    """
    if not analysis.solution.optimal:
        return
    degrees = analysis.graph._topology.degrees
    overhead = _SOLVE_OVERHEAD
    if analysis._problem.is_clique:  # each try reads every tolerance, and the clique's edges
        overhead += _READ_WORK * (len(analysis) + int(degrees[analysis.solution.mask].sum()))
    walking, misses = share * _WALK_WORK, 0
    solving = share * _SOLVE_WORK if analysis.complete else _HURRIED_WORK
    for row in rows:
        vertex = row.vertex
        if analysis._optimum.walks(vertex):
            if walking > 0 and (changed := analysis._changes(vertex)) is not None:
                walking -= len(changed) + int(degrees[changed].sum())
                yield vertex, changed
            continue
        for limit in _SOLVE_LIMITS if row.proved else _SOLVE_LIMITS[:1]:
            if solving < limit or misses == _MAX_MISSES:
                break
            solving -= limit + overhead
            if (changed := analysis._changes(vertex, limit)) is not None:
                yield vertex, changed
                break
        else:
            misses += 1


def _encode(places: Array, count: int) -> list[int] | str:
    """Return a set of rows as a list or, where that is shorter, as one bit per row in base 64."""
    if 24 * len(places) <= count + 24:
        return sorted(places.tolist())
    bits = np.zeros(count, bool)
    bits[places] = True
    return base64.b64encode(np.packbits(bits, bitorder="little").tobytes()).decode()
