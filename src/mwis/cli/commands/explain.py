"""`mwis explain`."""

import math
from typing import Annotated, Any

import typer

from mwis.analysis import Analysis
from mwis.cli import summary
from mwis.cli.run import Run, Status
from mwis.cli.text import figure, name
from mwis.formats.results import TABLE_WRITERS
from mwis.formats.results.result import Listing, Result, facts_of
from mwis.formats.text.typed import vertex_named
from mwis.model.records import VertexRecord
from mwis.model.solution import Alternative
from mwis.questions.table import FIGURES


def explain(
    run: Run, vertex: Annotated[str, typer.Argument(metavar="VERTEX", help="The vertex's label.")]
) -> Status:
    """Say where one vertex flips, and who would enter and leave.

    -o writes its row as .csv, .tsv, .json or .parquet.

    Example: mwis explain examples/billboards.csv "Old Bridge"
    """
    graph = run.read(TABLE_WRITERS)
    position = vertex_named(graph.labels, vertex, run.title)
    analysis = run.analyze(graph, only=[graph.labels[position]])
    record = analysis._record(position)
    exact = analysis.solution.optimal and record.tolerance == record.tolerance_max
    alternative = None
    if exact and not run.interrupted:
        with run.asking("Finding who enters and leaves"):
            alternative = analysis.alternative(record.label, time_limit=run.time_left)
    run.deliver(
        lambda: _result(analysis, record, alternative),
        lambda: _summary(run, analysis, record, alternative, exact),
    )
    return run.status(proved=alternative is not None)


def _result(analysis: Analysis, record: VertexRecord, alternative: Alternative | None) -> Result:
    row: dict[str, Any] = {"vertex": record.label}
    row |= {column: getattr(record, column) for column in ("weight", "selected", *FIGURES)}
    row |= {column: getattr(alternative, column, None) for column in ("entering", "leaving")}
    facts = facts_of(analysis.solution, analysis.unique, alternative is not None)
    return Result(facts, Listing(tuple(row), [tuple(row.values())]))


def _summary(
    run: Run, analysis: Analysis, record: VertexRecord, alternative: Alternative | None, exact: bool
) -> list[str]:
    label, noun = name(analysis.graph._caption(record.label)), summary.noun(analysis.solution)
    lines = [*summary.heading(run.title, analysis.solution, analysis.unique), ""]
    status = "selected" if record.selected else "not selected"
    lines.append(f"{label} is {status}. Its weight is {figure(record.weight)}.")
    if not exact:
        low, high = figure(record.tolerance), figure(record.tolerance_max)
        lines.append(f"Its tolerance is between {low} and {high}.")
        return [*lines, summary.unproved(run.stopped_by, "it found where the vertex flips")]

    towards, away = ("fall", "rise") if record.upper_tolerance == math.inf else ("rise", "fall")
    if record.tolerance:
        lines.append(
            f"It flips at {figure(record.threshold)}: the {noun} stays optimal if that weight "
            f"{towards}s by up to {figure(record.tolerance)}, or {away}s by any amount."
        )
    else:
        lines.append(f"It is tied, with tolerance 0: the least {towards} in its weight flips it.")
    word = "without" if record.selected else "with"
    rival = getattr(record, f"best_{word}")
    gap = summary.compared(rival, analysis.value)
    lines.append(f"The best {noun} {word} {label} weighs {figure(rival)}, which is {gap}.")
    if alternative is None:
        return [*lines, summary.unproved(run.stopped_by, "it found who enters and leaves")]
    return lines + summary.moves(alternative)
