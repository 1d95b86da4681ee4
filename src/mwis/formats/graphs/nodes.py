"""What the formats with attributes share: nodes that have them, and edges between their ids."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.errors import InputError, show, warn
from mwis.formats.draft import Draft, WeightColumn
from mwis.formats.options import Options, note
from mwis.formats.text import names, numbers
from mwis.formats.text.cells import Cells, Locator
from mwis.formats.text.identifiers import Ids
from mwis.model.edges import from_index_pairs
from mwis.model.labels import Labels

_SAMPLE = 200


@dataclass
class Nodes:
    """The nodes of the file `name`, by position. Each attribute maps positions to texts."""

    name: str
    locate: Locator
    count: int = 0
    attributes: dict[str, dict[int, str]] = field(default_factory=dict)
    #: The names of the edges' attributes, for messages.
    edge_attributes: set[str] = field(default_factory=set)

    def set(self, node: int, attribute: str, text: str) -> None:
        """Record an attribute, which may be repeated but not changed if it could be a weight."""
        known = self.attributes.setdefault(attribute, {}).setdefault(node, text)
        if known != text and names.usual_weights([attribute]):
            raise InputError(
                f"{self.locate(node)}: the node has two values for {show(attribute)}, "
                f"{show(known)} and {show(text)}; keep one"
            )

    def texts(self, attribute: str) -> list[str]:
        """Return an attribute for every node, empty where it is absent."""
        values = self.attributes[attribute]
        return [values.get(node, "") for node in range(self.count)]

    def own_labels(self) -> list[str] | None:
        """Return the attribute `label`, if it tells all nodes apart."""
        labels = self.attributes.get("label", {})
        distinct = len(set(labels.values()) - {""}) == self.count > 0
        return self.texts("label") if distinct else None

    def named(self, wanted: str, option: str) -> str:
        """Return the attribute that an option names."""
        known = list(self.attributes)
        found = names.find(known, wanted)
        if len(found) == 1:
            return known[found[0]]
        on_edges = ", only the edges do" if wanted in self.edge_attributes else ""
        raise InputError(
            f"{self.name}: the nodes have no attribute {show(wanted)}{on_edges}; "
            f"the choices for {option} are {names.listing(known)}"
        )

    def weights(self, options: Options, owners: Array | None = None) -> WeightColumn | None:
        """Return the attribute that holds the weights, if there is one."""
        if options.unweighted:
            return None
        if options.weight:
            chosen = self.named(options.weight, "--weight")
        else:
            known = list(self.attributes)
            samples = {
                at: [text.strip() for text in list(values.values())[:_SAMPLE]]
                for at, values in enumerate(self.attributes.values())
            }
            at = names.guess_weight(self.name, known, samples, options, take_only_number=False)
            if at is None:
                return None
            chosen = known[at]
        note(f"{self.name}: weight from the node attribute {show(chosen)}")
        return WeightColumn(Cells.of(self.texts(chosen), self.locate), owners)

    def remark(self) -> str:
        """Say why an attribute that looks like the weight is none."""
        known = sorted(self.edge_attributes)
        usual = names.usual_weights(known)
        return f" ({show(known[usual[0]])} belongs to the edges)" if usual else ""


def linked(
    nodes: Nodes,
    keys: Sequence[str],
    ends: Sequence[str],
    locate_edge: Locator,
    options: Options,
    *,
    shown: Sequence[str] | None = None,
    textual: bool = False,
) -> Draft:
    """Join nodes by the `ends` of edges, two for each, which are among their `keys`.

    The labels are the attribute that --id names, or `shown`, or the keys; they stay text if
    `textual` is set.
    """
    mentions = Cells.of(ends, lambda end: locate_edge(end // 2), trim=False)
    ids = Ids(Cells.of(keys, nodes.locate, trim=False), mentions, whole=False)
    if (ids.found < 0).any():
        end = int(ids.found.argmin())
        raise InputError(
            f"{mentions.place(end)}: an edge names {show(ends[end])}, which is no node's id; "
            "add the node, or remove the edge"
        )
    if ids.repeats:
        _check_repeats(nodes, ids)
    if not options.weight and options.id != "value":
        _drop_copied_value(nodes, keys)
    if options.id and (options.id in nodes.attributes or options.id.casefold() != "id"):
        shown, textual = nodes.texts(nodes.named(options.id, "--id")), False
    elif shown is None and not options.id:
        _offer_names(nodes, keys)
    cells = ids.cells if shown is None else Cells.of(shown, nodes.locate, trim=False)
    cells = cells.take(ids.first_rows)
    labelled = Ids(cells, whole=False if textual else None)
    if labelled.repeats:
        row = int(np.argmax(labelled.codes != np.arange(len(cells))))
        raise InputError(
            f"{cells.place(row)}: two nodes are called {show(cells[row])}; "
            "give --id an attribute that is different for every node"
        )
    topology = from_index_pairs(ids.found.reshape(-1, 2), len(ids))
    weights = nodes.weights(options, ids.codes if ids.repeats else None)
    return Draft(labelled.labels(), topology, weights, nodes.remark(), cells.place)


def warn_of_further_graphs(name: str, graphs: int) -> None:
    """Say that only the first of a file's graphs was read."""
    if graphs > 1:
        warn(f"{name} holds {graphs:,} graphs; only the first was read")


def _check_repeats(nodes: Nodes, ids: Ids) -> None:
    """Refuse nodes with one id that differ. Those that agree are one node."""
    firsts = ids.first_rows[ids.codes]
    again = np.flatnonzero(firsts != np.arange(nodes.count)).tolist()
    for name, values in nodes.attributes.items():
        known: dict[int, str] = {}
        for node in filter(values.__contains__, again):
            first = values.get(int(firsts[node])) or known.setdefault(ids.codes[node], values[node])
            if first != values[node]:
                what = "weights" if names.usual_weights([name]) else f"values of {show(name)}"
                raise InputError(
                    f"{nodes.locate(node)}: the id {show(ids.cells[node])} is used twice, with two "
                    f"{what}, {show(first)} and {show(values[node])}; give each node its own id"
                )
    warn(
        f"{nodes.locate(again[0])}: the id {show(ids.cells[again[0]])} is used twice, for one node"
    )


def _drop_copied_value(nodes: Nodes, keys: Sequence[str]) -> None:
    """Forget a `value` that repeats the ids, as networkx writes one for Cytoscape."""
    if "value" in nodes.attributes and nodes.texts("value") == list(keys):
        if any(map(numbers.is_number, keys[:1])):
            note(f"{nodes.name}: 'value' only repeats the ids; --weight value makes it the weight")
        del nodes.attributes["value"]


def _offer_names(nodes: Nodes, keys: Sequence[str]) -> None:
    """Point to the names that igraph and yEd keep beside ids of their own making."""
    for attribute in ("name", "label"):
        given = nodes.attributes.get(attribute, {})
        if len(set(given.values())) == nodes.count > 0 and given[0] != keys[0]:
            note(
                f"{nodes.name}: labels from the node ids; "
                f"--id {attribute} gives {show(given[0])} in place of {show(keys[0])}"
            )
            return


def distinct_labels(
    name: str, given: list[str], is_leaf: Callable[[int], bool], *, textual: bool
) -> Labels:
    """Label the nodes of a tree, which are in preorder and need not have names of their own.

    The k-th node is `node{k}` if it has no name, and `{name}#{k}` if its name is taken. A name
    goes to the first leaf that has it, or else to the first node.
    """
    owners: dict[str, int] = {}
    for leaves in (True, False):
        for node, text in enumerate(given):
            if text and is_leaf(node) == leaves:
                owners.setdefault(text, node)
    labels, renamed = list(given), []
    for node, text in enumerate(given):
        if owners.get(text) != node:
            label = f"{text}#{node + 1}" if text else f"node{node + 1}"
            while label in owners:
                label += "_"
            owners[label], labels[node] = node, label
            if text:
                renamed.append(label)
    if renamed:
        note(f"{name}: {len(renamed):,} repeated name(s) got a number, as in {show(renamed[0])}")
    if textual or not all(label[-1].isdigit() for label in labels):
        return Labels(labels)
    return Ids(Cells.of(labels, str, trim=False)).labels()
