"""Which vertices are the most fragile, and one vertex's figures as text."""

from dataclasses import dataclass

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import Array, Mask
from mwis.model.spelling import spell_exactly
from mwis.questions.findings import Findings
from mwis.report.text import label_text


@dataclass(frozen=True)
class Row:
    """A vertex's figures, on the engine's scale and as exact text.

    `falls` says that a fall in its weight can flip it; otherwise a rise can. The tolerance lies in
    [`low`, `high`], and the threshold between `near`, where the safe side begins, and `far`. A text
    is an interval, "1 to 5", where its figure is not proved.
    """

    vertex: int
    label: str
    selected: bool
    falls: bool
    weight: int
    low: int
    high: int
    near: int
    far: int
    weight_text: str
    tolerance_text: str
    threshold_text: str
    flipped_text: str

    @property
    def proved(self) -> bool:
        """Whether the tolerance is known exactly."""
        return self.low == self.high


def make_row(analysis: Findings, vertex: int, label_limit: int = 200) -> Row:
    """Gather a vertex's figures."""
    outcome, problem, weights = analysis._outcome, analysis._problem, analysis.graph._weights
    weight = integers.item(weights.integers, vertex)
    low, high = integers.item(analysis._low, vertex), integers.item(analysis._high, vertex)
    falls = bool(outcome.selected[vertex])
    # If the set is not proved, the optimum may already have the vertex on the other side.
    steps = (low if low or analysis.solution.optimal else -high, high)
    near, far = (weight - step if falls else weight + step for step in steps)
    flipped = (outcome.value - high, outcome.bound - low)

    def text(*ends: int) -> str:
        return " to ".join(spell_exactly(weights.scale.number(end)) for end in sorted(set(ends)))

    return Row(
        vertex=vertex,
        label=label_text(analysis.graph._caption(analysis.graph.labels[vertex]), label_limit),
        selected=falls != problem.minimises,
        falls=falls,
        weight=weight,
        low=low,
        high=high,
        near=near,
        far=far,
        weight_text=text(weight),
        tolerance_text=text(low, high),
        threshold_text=text(near, far),
        flipped_text=text(*(problem.worth(total, weights) for total in flipped)),
    )


def proved_mask(analysis: Findings) -> Mask:
    """Return whether each vertex's tolerance is known exactly."""
    return np.asarray(analysis._low == analysis._high, bool)


def most_fragile(analysis: Findings, count: int) -> Array:
    """Return `count` vertices by rising tolerance, and intervals by their lower, then upper end.

    Intervals often start at 0, so they get only half of the places while proved tolerances are
    left: otherwise they would hide the vertices that `only` asked for.
    """
    low, high = analysis._low, analysis._high
    if low is high:
        return integers.smallest(low, count)
    known = proved_mask(analysis)
    proved, unproved = np.flatnonzero(known), np.flatnonzero(~known)
    reserved = proved[integers.smallest(low[proved], (count + 1) // 2)]
    rest = np.concatenate((np.setdiff1d(proved, reserved, assume_unique=True), unproved))

    def least(vertices: Array, places: int) -> Array:
        vertices = vertices[integers.smallest(high[vertices], len(vertices))]
        return np.asarray(vertices[integers.smallest(low[vertices], places)])

    return least(np.sort(np.concatenate((reserved, least(rest, count - len(reserved))))), count)


def fragile_rows(analysis: Findings, count: int) -> list[Row]:
    """Return the rows of the `count` most fragile vertices."""
    return [make_row(analysis, vertex) for vertex in most_fragile(analysis, count).tolist()]
