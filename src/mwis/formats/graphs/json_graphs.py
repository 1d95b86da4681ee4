"""Graphs in JSON: node-link, nested with `children`, or a table as a list of records."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mwis.errors import InputError, show
from mwis.formats import limits
from mwis.formats.draft import Draft
from mwis.formats.graphs import json_values
from mwis.formats.graphs.json_values import Numeral, as_text
from mwis.formats.graphs.nodes import Nodes, distinct_labels, linked, warn_of_further_graphs
from mwis.formats.options import NO_RULES, Options, note
from mwis.formats.tables import headers
from mwis.formats.tables.table import Table
from mwis.formats.text import names
from mwis.formats.text.cells import Locator
from mwis.formats.text.source import Source
from mwis.model.edges import from_index_parents
from mwis.model.labels import Labels

_NODES = ("nodes", "vertices", "weights")
_EDGES = ("links", "edges")
_CHILDREN = ("children", "_children")
#: Objects in which Cytoscape, graphology and others keep an element's attributes.
_HOLDERS = ("data", "attributes", "metadata", "properties")
_WRAPPERS = ("elements", "graph", "graphs", "root", "tree")
_ENDS = (("source", "target"), ("from", "to"))
_KEYS = ("id", "key", "name", "label")


def read(source: Source, options: Options) -> Draft | Table:
    """Read a graph, or return the table that the file holds."""
    document = _unwrapped(source, json_values.parse(source))
    if options.rules == NO_RULES and (elements := _nodes_and_edges(document) or _lists(document)):
        return _node_link(source, *elements, options)
    if isinstance(document, dict):
        parts = {key.lower(): value for key, value in document.items()}
        if parts.get("hyperedges"):
            raise InputError(f"{source.name}: hyperedges are not supported; write out plain edges")
        nodes = next((parts[key] for key in _NODES if key in parts), None)
        edges = next((parts[key] for key in _EDGES if key in parts), None)
        if isinstance(nodes, list) and isinstance(parts.get("adjacency"), list):
            edges = _adjacency_edges(source, nodes, parts["adjacency"])
        if "children" not in parts and isinstance(edges, list):
            if nodes is None:
                return _table(source, edges)
            if "weights" in parts:
                nodes = _with_weights(source, nodes, parts["weights"])
            return _node_link(source, nodes, edges, options)
        if isinstance(parts.get("nodes"), dict) and not parts.keys() & _CHILDREN:
            return _node_link(source, nodes, [], options)
        listed = isinstance(nodes, list) and all(isinstance(node, dict | list) for node in nodes)
        if listed and not parts.keys() & _CHILDREN:
            document = nodes
        elif (rows := _data_frame(document)) is not None:
            document = rows
        elif parts.keys() & {*_CHILDREN, *_KEYS}:
            return _nested(source, [document], options)
        elif len(tables := list(filter(_is_records, document.values()))) == 1:
            document = tables[0]
    if not isinstance(document, list):
        raise InputError(
            f"{source.name}: this JSON is no graph; give an object with 'nodes' and 'links' or "
            "'edges', a tree with 'children', or a list of records"
        )
    if any(isinstance(item, dict) and _children(item) is not None for item in document):
        return _nested(source, document, options)
    return _table(source, document)


def read_vertex_table(source: Source) -> Table:
    """Return a list of weights or of records, or an object from ids to either, as a table."""
    document = json_values.parse(source)
    if isinstance(document, dict):
        return _table(source, _node_records(source, document))
    if not isinstance(document, list):
        document = [document]
    return _table(source, [item if isinstance(item, dict | list) else [item] for item in document])


def _unwrapped(source: Source, document: Any) -> Any:
    """Go into what holds the graph: {"graph": {...}}, {"elements": ...} or a list of graphs."""
    while True:
        if _is_records(document) and all(map(_is_graph, document)):
            warn_of_further_graphs(source.name, len(document))
            document = document[0]
        if not isinstance(document, dict):
            return document
        if {key.lower() for key in document} & {*_NODES, *_EDGES, *_CHILDREN}:
            return document
        inner = [document[key] for key in _WRAPPERS if key in document]
        if len(document) == 1:
            inner = list(document.values())
        if not inner or not isinstance(inner[0], dict | list):
            return document
        document = inner[0]


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _is_graph(record: Any) -> bool:
    """Say whether this has nodes and edges, or nodes by id, as no row of a table has."""
    if not isinstance(record, dict) or not isinstance(record.get("nodes"), dict | list):
        return False
    return isinstance(record["nodes"], dict) or any(key in record for key in _EDGES)


def _nodes_and_edges(items: Any) -> tuple[list[Any], list[Any]] | None:
    """Split a list that holds both, as Cytoscape's does. A node has an id, and not two ends."""
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        return None
    nodes: list[Any] = []
    edges: list[Any] = []
    for item in items:
        fields = _fields(item)
        paired = any(None not in (fields.get(a), fields.get(b)) for a, b in _ENDS)
        paired |= isinstance(fields.get("start"), dict)  # as Neo4j exports them
        group = item.get("group") if "data" in item else None
        (edges if group == "edges" or (paired and group != "nodes") else nodes).append(item)
    marked = any(item.get("group") == "nodes" for item in nodes)
    if nodes and (edges or marked) and all(_fields(node).get("id") is not None for node in nodes):
        return nodes, edges
    return None


def _lists(document: Any) -> tuple[list[Any], list[Any]] | None:
    """Take an object from each node to its neighbours, as networkx's `to_dict_of_lists` gives."""
    if not isinstance(document, dict) or _children(document) is not None:
        return None
    edges = []
    for node, others in document.items():
        keyed = isinstance(others, dict) and all(isinstance(x, dict) for x in others.values())
        if not (keyed or isinstance(others, list)):
            return None
        for other in others:
            if not isinstance(other, str) or other not in document:
                return None
            edges.append([node, str(other)])
    # JSON has put the names in quotes, so those like 12 are taken for the numbers they were.
    return (list(map(Numeral, document)), edges) if edges else None


def _data_frame(document: dict[str, Any]) -> list[Any] | None:
    """Return the records of a table that is stored by columns, or in any of pandas' layouts."""
    header, rows = document.get("columns"), document.get("data")
    if isinstance(header, list) and isinstance(rows, list):
        return [header, *rows]
    if isinstance(document.get("schema"), dict) and isinstance(rows, list):
        return rows
    columns = list(document.values())
    if len(columns) < 2 or _children(document) is not None:
        return None
    if all(isinstance(row, dict) for row in columns) and _are_rows(document):
        return [{"": key, **row} for key, row in document.items()]
    if all(isinstance(column, dict) and column.keys() == columns[0].keys() for column in columns):
        columns = [[column[row] for row in columns[0]] for column in columns]
    if all(isinstance(column, list) and len(column) == len(columns[0]) for column in columns):
        return [dict(zip(document, row, strict=True)) for row in zip(*columns, strict=True)]
    return None


def _are_rows(document: dict[str, Any]) -> bool:
    """Say whether the inner objects' keys, and not the outer ones, name the columns."""
    inner = list(next(iter(document.values())))
    return headers.recognition(inner, Options()) > headers.recognition(list(document), Options())


def _fields(record: dict[str, Any]) -> dict[str, Any]:
    holders = [key for key in _HOLDERS if isinstance(record.get(key), dict)]
    if not holders:
        return record
    inner = {name: value for key in holders for name, value in record[key].items()}
    return inner | {key: value for key, value in record.items() if key not in holders}


def _children(record: dict[str, Any]) -> Any:
    keys = (*_CHILDREN, "Children")
    return next((record[key] for key in keys if record.get(key) is not None), None)


def _table(source: Source, items: list[Any]) -> Table:
    def locate(row: int) -> str:
        return f"{source.name}, item {row + 1}"

    if all(isinstance(item, list) for item in items):
        _check_cells(source, len(items), max(map(len, items), default=0))
        rows = [list(map(_cell, item)) for item in items]
        first, is_header = headers.find_start(rows[:50], Options())
        header = rows[first] if is_header and not first else None
        return Table.of_rows(source.name, header, rows[bool(header) :], locate)
    records = [_fields(item) for item in _objects(items, locate)]
    header = list(dict.fromkeys(key for record in records for key in record))
    _check_cells(source, len(records), len(header))
    rows = [[_cell(record.get(key)) for key in header] for record in records]
    return Table.of_rows(source.name, header, rows, locate)


def _cell(value: Any) -> str:
    """Spell an object by its id or, if it has none, by its members, so that no two are merged."""
    if not isinstance(value, dict):
        return as_text(value)
    members = (f"{name}: {as_text(member)}" for name, member in value.items())
    return as_text(value.get("id")) or f"{{{', '.join(members)}}}"


def _check_cells(source: Source, rows: int, columns: int) -> None:
    limits.check_cells(source.name, rows * columns, len(source.data) // 100)


def _objects(items: list[Any], locate: Locator) -> Iterator[dict[str, Any]]:
    for at, item in enumerate(items):
        if not isinstance(item, dict):
            raise InputError(f"{locate(at)}: expected an object, not {show(as_text(item))}")
        yield item


def _node_records(source: Source, nodes: Any) -> list[dict[str, Any]]:
    if isinstance(nodes, dict):
        return [
            {**_fields(value), "id": key}
            if isinstance(value, dict)
            else {"id": key, "weight": value}
            for key, value in nodes.items()
        ]
    if not isinstance(nodes, list):
        raise InputError(f"{source.name}: the nodes are {show(as_text(nodes))}; give a list")
    return [_fields(node) if isinstance(node, dict) else {"id": node} for node in nodes]


def _with_weights(source: Source, nodes: Any, weights: Any) -> Any:
    """Join the nodes with the `weights` beside them: an object by id, or a list in order."""
    if nodes is weights:
        return [{"weight": weight} for weight in weights] if isinstance(weights, list) else weights
    records = _node_records(source, nodes)
    if isinstance(weights, dict):
        weights = [weights.get(as_text(record.get("id"))) for record in records]
    if not isinstance(weights, list) or len(weights) != len(records):
        raise InputError(f"{source.name}: 'weights' does not hold one weight for each node")
    return [{**record, "weight": weight} for record, weight in zip(records, weights, strict=True)]


def _adjacency_edges(source: Source, nodes: list[Any], lists: list[Any]) -> list[Any]:
    """Return the edges of networkx's `adjacency_data`."""
    if len(lists) != len(nodes) or not all(isinstance(neighbours, list) for neighbours in lists):
        raise InputError(f"{source.name}: 'adjacency' does not hold one list for each node")
    return [
        [node.get("id"), other.get("id")]
        for node, neighbours in zip(_node_records(source, nodes), lists, strict=True)
        for other in _node_records(source, neighbours)
    ]


def _collect(source: Source, records: list[dict[str, Any]]) -> Nodes:
    nodes = Nodes(source.name, lambda node: f"{source.name}, node {node + 1}", len(records))
    for node, record in enumerate(records):
        for key, value in record.items():
            if value is not None:
                nodes.set(node, key, as_text(value))
    return nodes


def _key_attribute(nodes: Nodes) -> str | None:
    known = list(nodes.attributes)
    usual = [at for key in _KEYS for at in names.find(known, key)] + names.ranked(known, names.IDS)
    return known[usual[0]] if usual else None


def _are_strings(records: list[dict[str, Any]], key: str | None) -> bool:
    return any(type(record.get(key or "")) is str for record in records)


def _node_link(source: Source, listed: Any, edges: list[Any], options: Options) -> Draft:
    def locate_edge(edge: int) -> str:
        return f"{source.name}, edge {edge + 1}"

    records = _node_records(source, listed)
    nodes = _collect(source, records)
    values = _edge_ends(edges, nodes, locate_edge, options)
    values = [value.get("id") if isinstance(value, dict) else value for value in values]
    ends = list(map(as_text, values))
    key = _linking_attribute(nodes, set(ends), _is_records(edges) and "data" in edges[0], options)
    keys = nodes.texts(key) if key else []
    textual = _are_strings(records, key) and not isinstance(listed, dict)
    if key is None or _are_positions(values, keys, numbered=key == "id" and not textual):
        shown = keys if all(keys) and len(set(keys)) == nodes.count else None
        if key and values:
            note(f"{source.name}: the links count the nodes from 0, and do not use {show(key)}")
        keys, textual = list(map(str, range(nodes.count))), textual and shown is not None
        return linked(nodes, keys, ends, locate_edge, options, shown=shown, textual=textual)
    if len(nodes.attributes[key]) < nodes.count:
        lacking = next(at for at in range(nodes.count) if at not in nodes.attributes[key])
        raise InputError(f"{nodes.locate(lacking)}: the node has no {show(key)}; add one")
    ids = [record[key] for record in records]
    both = {x for x in ids if type(x) is str} & {as_text(x) for x in ids if type(x) is not str}
    if not both:
        return linked(nodes, keys, ends, locate_edge, options, textual=textual)
    keys, ends = (
        [f'"{x}"' if type(x) is str and x in both else as_text(x) for x in column]
        for column in (ids, values)
    )
    draft = linked(nodes, keys, ends, locate_edge, options, textual=True)
    labels = Labels(list(dict.fromkeys(map(_label, ids))))
    return (
        draft if options.id or len(labels) != len(draft.labels) else replace(draft, labels=labels)
    )


def _linking_attribute(nodes: Nodes, ends: set[str], held: bool, options: Options) -> str | None:
    """Return the usual key, unless the edges' ends are values of another.

    `held` says that the edges keep their attributes under "data", as Cytoscape's do.
    """
    key = _key_attribute(nodes)
    chosen = nodes.named(options.id, "--id") if options.id else None
    if key and ends <= set(nodes.texts(key)):
        return key
    # For Cytoscape, networkx links by `value` if its nodes have an attribute called id.
    values = set(nodes.texts("value")) if {"id", "name", "value"} <= set(nodes.attributes) else ()
    by_value = held and len(values) == nodes.count and ends.issubset(values)
    return "value" if by_value else chosen or key


def _are_positions(ends: list[Any], keys: list[str], *, numbered: bool) -> bool:
    """Say whether the links count the nodes from 0, as in D3 before version 4.

    If the nodes are `numbered` by ids, a few ends that are not among those are mistakes.
    """
    if not all(isinstance(end, Numeral) for end in ends):
        return False
    strangers = set(ends).difference(keys)
    if not numbered:
        return bool(strangers)
    in_range = set(ends) <= set(map(str, range(len(keys))))
    return in_range and 2 * len(strangers) > len(set(ends))


def _label(value: Any) -> Any:
    """Keep the number 1 apart from the string "1"."""
    whole = isinstance(value, Numeral) and value.removeprefix("-").isdigit() and len(value) < 19
    return int(value) if whole else str(as_text(value))


def _edge_ends(edges: list[Any], nodes: Nodes, locate: Locator, options: Options) -> list[Any]:
    ends: list[Any] = []
    source, target = options.source, options.target
    for at, edge in enumerate(edges):
        if isinstance(edge, list) and len(edge) in (2, 3):
            ends += edge[:2]
            continue
        fields = _fields(edge) if isinstance(edge, dict) else {}
        known = list(fields)
        if not (source and target) and (pairs := headers.end_pairs(known)):
            source, target = source or known[pairs[0][0]], target or known[pairs[0][1]]
        if fields.get(source or "") is None or fields.get(target or "") is None:
            raise InputError(
                f"{locate(at)}: the edge needs {show(source or 'source')} and "
                f"{show(target or 'target')}, but has {names.listing(known)}; "
                "add them, or name others with --source and --target"
            )
        ends += fields[source or ""], fields[target or ""]
        nodes.edge_attributes.update(known)
    return ends


def _nested(source: Source, roots: list[Any], options: Options) -> Draft:
    records: list[dict[str, Any]] = []
    parents: list[int] = []
    pending = [(root, -1) for root in reversed(roots)]
    while pending:
        item, parent = pending.pop()
        record = item if isinstance(item, dict) else {"name": item}
        children = _children(record)
        if isinstance(children, dict):  # from each child's name to the child
            children = [
                {"name": child.pop("id"), **child} for child in _node_records(source, children)
            ]
        if item is None or isinstance(item, list) or not isinstance(children, list | None):
            raise InputError(
                f"{source.name}, node {len(records) + 1}: expected an object whose 'children' "
                "are a list of objects"
            )
        pending += [(child, len(records)) for child in reversed(children or [])]
        records.append({k: v for k, v in _fields(record).items() if k.lower() not in _CHILDREN})
        parents.append(parent)
    nodes = _collect(source, records)
    key = nodes.named(options.id, "--id") if options.id else _key_attribute(nodes)
    inner = set(parents)
    labels = distinct_labels(
        source.name,
        nodes.texts(key) if key else [""] * nodes.count,
        lambda node: node not in inner,
        textual=_are_strings(records, key),
    )
    topology = from_index_parents(np.array(parents, np.int64), labels)
    return Draft(labels, topology, nodes.weights(options))
