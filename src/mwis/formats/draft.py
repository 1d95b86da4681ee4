"""What every reader returns, and the last step from that to a `Graph`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.engine.graphs.topology import Topology
from mwis.errors import InputError, show
from mwis.formats.options import Options, note
from mwis.formats.text import numbers
from mwis.formats.text.cells import Cells
from mwis.model.graph import WeightedGraph
from mwis.model.items import Items
from mwis.model.labels import Labels
from mwis.model.weights import Weights


@dataclass(frozen=True)
class WeightColumn:
    """Weights as written. Row i is that of vertex `owners[i]`, or of vertex i."""

    cells: Cells
    owners: Array | None = None
    style: numbers.Style = numbers.PLAIN


@dataclass(frozen=True)
class Draft:
    """A graph whose weights are still text, unless they never were."""

    labels: Labels
    topology: Topology
    weights: WeightColumn | Weights | None = None
    #: What to add to the note that there are no weights.
    remark: str = ""
    #: Names the line of a vertex, where the format has one.
    locate: Callable[[int], str] | None = None
    items: Items | None = None


def finish(name: str, draft: Draft, options: Options) -> WeightedGraph:
    """Give every vertex its weight. `name` is that of the file with the weights."""
    n = len(draft.labels)
    if options.unweighted or (draft.weights is None and options.default_weight is None):
        if n and not options.unweighted:
            note(f"{name} has no vertex weights, so every vertex weighs 1{draft.remark}")
        weights = Weights(np.ones(n, np.int64))
    elif isinstance(draft.weights, Weights):
        weights = draft.weights
    else:
        column = draft.weights or WeightColumn(Cells.of([], str))
        weights = _weigh(name, draft, column, options)
    return WeightedGraph._assemble(draft.topology, weights, draft.labels, draft.items)


def _weigh(name: str, draft: Draft, column: WeightColumn, options: Options) -> Weights:
    cells, owners, n = column.cells, column.owners, len(draft.labels)
    weights, missing = numbers.read_weights(cells, column.style, options.decimal)
    if owners is None and len(cells) < n:
        owners = np.arange(len(cells))
    elif owners is not None and len(owners) == n and (owners[1:] > owners[:-1]).all():
        owners = None
    if owners is not None:
        rows = np.flatnonzero(~missing)[::-1]
        spread = np.zeros(n, weights.integers.dtype)
        spread[owners[rows]] = weights.integers[rows]
        differing = rows[spread[owners[rows]] != weights.integers[rows]]
        if len(differing):
            same = rows[owners[rows] == owners[differing[-1]]]
            row = same[weights.integers[same] != weights.integers[same[-1]]][-1]
            raise InputError(
                f"{cells.place(row)}: vertex {show(draft.labels[owners[row]])} has two weights, "
                f"{show(cells[same[-1]])} and {show(cells[row])}; keep one"
            )
        weights, missing = Weights(spread, weights.scale), np.ones(n, bool)
        missing[owners[rows]] = False
    if not missing.any():
        return weights
    if options.default_weight is not None:
        return numbers.with_default(weights, missing, options.default_weight, name)
    vertex, others = int(missing.argmax()), int(missing.sum()) - 1
    own = [vertex] if owners is None else np.flatnonzero(owners == vertex).tolist()
    place = cells.place(own[0]) if own else draft.locate(vertex) if draft.locate else name
    written = f" (it has {show(cells[own[0]])})" if own and cells[own[0]] else ""
    raise InputError(
        f"{place}: vertex {show(draft.labels[vertex])} has no weight{written}"
        f"{f', like {others:,} more' if others else ''}; "
        "add what is missing, or give --default-weight"
    )
