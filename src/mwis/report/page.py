"""The report: one HTML page that needs nothing else."""

from typing import Any

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.questions.findings import Findings
from mwis.report.answer import make_answer
from mwis.report.distribution import Distribution, distribute
from mwis.report.drawing.excerpt import choose_drawn
from mwis.report.drawing.layout import lay_out
from mwis.report.drawing.picture import MAX_ITEMS, choose_pictured, has_picture, picture
from mwis.report.ranges import place_ranges
from mwis.report.rows import Row, make_row, most_fragile
from mwis.report.swaps import find_swaps
from mwis.report.templating import fill, script_json
from mwis.report.text import label_text

MAX_ROWS = 10_000
_CHARTED = 20
_ROW_BYTES = 2_400_000  # for all rows together
_PICTURED_ROW_BYTES = 9_000_000  # if every item of a picture needs one
_ROW_OVERHEAD = 50  # bytes of a row besides its texts


def render(analysis: Findings, title: str | None = None) -> str:
    """Return the page. Its size, and the work of writing it, are bounded whatever the graph."""
    charted = most_fragile(analysis, _CHARTED)
    pictured = has_picture(analysis.graph._items) and len(analysis) > 0
    rows, drawn = _choose_rows(analysis, charted, pictured)
    position = {row.vertex: i for i, row in enumerate(rows)}
    top = [position[vertex] for vertex in charted.tolist()]
    drawn_rows = [position[vertex] for vertex in drawn.tolist()]
    order = list(dict.fromkeys([*top, *sorted(drawn_rows), *range(len(rows))]))
    swaps = find_swaps(analysis, rows, order, pictured)
    drawing = (picture if pictured else _drawing)(analysis, drawn)
    distribution = distribute(analysis)
    top_rows = [rows[i] for i in top]
    data = {
        "optimal": analysis.solution.optimal,
        "minimises": analysis._problem.minimises,
        "rows": _columns(analysis, rows, distribution),
        "drawing": drawing | {"rows": drawn_rows},
        "swaps": swaps,
    }
    ranges = [
        place_ranges(top_rows, analysis._scale.unit, centred=centred) for centred in (False, True)
    ] if top else []  # fmt: skip
    return fill(
        "page.html",
        title=None if title is None else label_text(title, 300),
        answer=make_answer(analysis),
        top=top_rows,
        position=position,
        ranges=ranges,
        distribution=distribution,
        kind=drawing.get("kind"),
        drawn=len(drawn),
        listed=len(rows),
        swapped=len(swaps),
        data=script_json(data),
    )


def _choose_rows(analysis: Findings, charted: Array, pictured: bool) -> tuple[list[Row], Array]:
    """Return the table's rows, most fragile first, and the vertices to draw, which all have one."""
    label_limit = max(200, 200_000 // max(len(analysis), 1))
    items = analysis.graph._items
    limit, budget = (MAX_ITEMS, _PICTURED_ROW_BYTES) if pictured else (MAX_ROWS, _ROW_BYTES)
    while True:
        if pictured and items:
            drawn = choose_pictured(items, len(analysis), int(charted[0]), limit)
        else:
            drawn = choose_drawn(analysis, charted, limit)
        vertices = np.union1d(drawn, charted).tolist()
        needed = {vertex: make_row(analysis, vertex, label_limit) for vertex in vertices}
        space = budget - sum(map(_size, needed.values()))
        if space >= 0 or limit <= len(charted):
            break
        limit = len(drawn) // 2
    rows = needed
    most = MAX_ROWS + len(drawn) * pictured
    for vertex in most_fragile(analysis, MAX_ROWS).tolist():
        if vertex not in rows:
            row = make_row(analysis, vertex, label_limit)
            space -= _size(row)
            if space < 0 or len(rows) >= most:
                break
            rows[vertex] = row
    return sorted(rows.values(), key=lambda row: (row.low, row.high, row.vertex)), drawn


def _size(row: Row) -> int:
    numbers = (row.weight_text, row.tolerance_text, row.threshold_text, row.flipped_text)
    return _ROW_OVERHEAD + len(script_json(row.label).encode()) + sum(map(len, numbers))


def _columns(analysis: Findings, rows: list[Row], distribution: Distribution) -> dict[str, Any]:
    """Return the rows by column. Numbers are text, and are sorted by their ranks."""
    degrees = analysis.graph._topology.degrees
    return {
        "label": [row.label for row in rows],
        "selected": [int(row.selected) for row in rows],
        "shade": [distribution.shade(row) for row in rows],
        "degree": degrees[[row.vertex for row in rows]].tolist(),
        "weight": [row.weight_text for row in rows],
        "threshold": [row.threshold_text for row in rows],
        "tolerance": [row.tolerance_text for row in rows],
        "flipped": [row.flipped_text for row in rows],
        "weightRank": _ranks([row.weight for row in rows]),
        "thresholdRank": _ranks([min(row.near, row.far) for row in rows]),
    }


def _ranks(values: list[int]) -> list[int]:
    rank = {value: i for i, value in enumerate(sorted(set(values)))}
    return [rank[value] for value in values]


def _drawing(analysis: Findings, drawn: Array) -> dict[str, Any]:
    topology = analysis.graph._topology
    part = topology.induced(drawn)
    whole_forest = len(drawn) == topology.n and not topology.forest.core_size
    roots = topology.forest.parents < 0 if whole_forest else np.zeros(len(drawn), bool)
    return {"places": lay_out(part, roots).round(2).tolist(), "edges": part.edges.tolist()}
