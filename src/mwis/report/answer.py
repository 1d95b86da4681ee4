"""The headline of an analysis: its value, and what is proved about it."""

from dataclasses import dataclass

import numpy as np

from mwis.engine.base import integers
from mwis.model.graph import describe, describe_size
from mwis.model.problems import Problem
from mwis.model.spelling import spell_exactly
from mwis.questions.findings import Findings
from mwis.report.rows import proved_mask


@dataclass(frozen=True)
class Answer:
    """What the page and the notebook summary say first."""

    problem: Problem
    graph: str
    from_table: bool
    vertices: int
    selected: int
    value: str
    bound: str
    optimal: bool
    unique: bool | None
    tied: int
    unproved: int


def make_answer(analysis: Findings) -> Answer:
    """Gather the headline."""
    graph, solution = analysis.graph, analysis.solution
    return Answer(
        problem=analysis._problem,
        graph=describe(graph) if graph.num_edges or graph._items else describe_size(graph),
        from_table=graph._items is not None,
        vertices=len(analysis),
        selected=int(np.count_nonzero(solution.mask)),
        value=spell_exactly(solution.value),
        bound=spell_exactly(solution.bound),
        optimal=solution.optimal,
        unique=analysis.unique,
        tied=int(np.count_nonzero(integers.signs(analysis._high) == 0)),
        unproved=int(np.count_nonzero(~proved_mask(analysis))),
    )
