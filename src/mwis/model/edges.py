"""Checks that turn a caller's edges or parents into a topology the kernels can trust."""

import math
import numbers
from collections.abc import Iterable, Mapping, Set
from itertools import chain
from typing import Any

import numpy as np

from mwis.engine.base.arrays import MAX_VERTICES, Array
from mwis.engine.graphs import structure
from mwis.engine.graphs.topology import Forest, Topology
from mwis.errors import InputError, UnknownVertexError, show, warn
from mwis.model.labels import Labels


def from_index_pairs(pairs: Array, n: int) -> Topology:
    """Copy an (m, 2) integer array, dropping its self-loops with a warning."""
    _check_size(n)
    kept, bad = structure.copy_edges(np.require(pairs, np.int64, ["C", "A"]), n)
    if bad >= 0:
        raise InputError(f"edge {bad} is {show(tuple(pairs[bad].tolist()))}, but {_valid(n)}")
    if loops := len(pairs) - len(kept):
        warn(
            f"dropped {loops:,} self-loop{'s' * (loops > 1)}: a vertex cannot conflict with itself"
        )
    return Topology(n, kept)


def from_index_parents(parents: Array, labels: Labels) -> Topology:
    """Copy an integer array with one parent per vertex, -1 for a root."""
    n = len(labels)
    _check_size(n)
    width = np.int32 if parents.dtype == np.int32 else np.int64
    kept, valid, ordered = structure.copy_parents(np.require(parents, width, ["C", "A"]))
    if not valid:
        bad = int(np.argmax((parents < -1) | (parents >= n)))
        raise _bad_parent(labels[bad], parents[bad], n)
    order = None if ordered else structure.order_children_first(kept)
    if order is not None and len(order) < n:
        on_cycle = np.ones(n, bool)
        on_cycle[order] = False
        cycle = [int(np.argmax(on_cycle))]
        while len(cycle) < 7 and cycle[0] not in cycle[1:]:
            cycle.append(int(kept[cycle[-1]]))
        path = " -> ".join(show(labels[vertex]) for vertex in cycle)
        raise InputError(
            f"vertex {show(labels[cycle[0]])} is its own ancestor "
            f"({path}{'' if cycle[-1] == cycle[0] else ' -> ...'}); "
            "make one of these a root, or give the graph as edges"
        )
    return Topology(n, forest=Forest(kept, order))


def from_edges(edges: Any, labels: Labels, *, labelled: bool) -> Topology:
    """Take any array or iterable of pairs: of labels if `labelled`, else of indices."""
    n = len(labels)
    ends = None
    if hasattr(edges, "__array__"):
        edges = _unmasked(edges)
        nested = edges.ndim == 1 and edges.dtype == object
        if edges.size and not nested and edges.shape[1:] != (2,):
            raise InputError(f"edges have shape {edges.shape}; give one pair per row, as (m, 2)")
        if not edges.size or (not labelled and _holds_indices(edges)):
            return from_index_pairs(edges.astype(np.int64, copy=False).reshape(-1, 2), n)
        if not nested:
            ends = labels.find_all(edges.ravel())
    elif hasattr(edges, "tocoo") or hasattr(edges, "is_multigraph"):
        constructor = "from_sparse" if hasattr(edges, "tocoo") else "from_networkx"
        raise InputError(f"edges are a {type(edges).__name__}; give that to Graph.{constructor}")
    elif isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise InputError(f"edges are {show(edges)}; give an (m, 2) array or an iterable of pairs")
    else:
        edges = list(edges)
        if set(map(type, edges)) <= {tuple, list} and set(map(len, edges)) <= {2}:
            ends = labels.find_all(list(chain.from_iterable(edges)))
    if ends is None:
        rows = edges if isinstance(edges, list) else edges.tolist()
        ends = np.array([_pair(*row, labels, labelled) for row in enumerate(rows)], np.int64)
    return from_index_pairs(ends.reshape(-1, 2), n)


def from_parents(parents: Any, labels: Labels, *, labelled: bool) -> Topology:
    """Take one parent per vertex, in vertex order or as a mapping from child to parent."""
    if isinstance(parents, Mapping) or (labelled and hasattr(parents, "items")):
        parents = _in_vertex_order(parents, labels)
    elif hasattr(parents, "__array__"):
        parents = _unmasked(parents)
        if parents.ndim != 1:
            raise InputError(f"parents have shape {parents.shape}; give one parent per vertex")
    elif isinstance(parents, str | bytes | Set) or not isinstance(parents, Iterable):
        raise InputError(f"parents are {show(parents)}; give one parent per vertex, in order")
    else:
        parents = list(parents)
    if len(parents) != len(labels):
        raise InputError(
            f"there are {len(parents):,} parents and {len(labels):,} weights; "
            "give one of each per vertex"
        )
    indices = None if labelled else _parent_indices(parents)
    if indices is None:
        indices = np.array([_parent(*link, labels, labelled) for link in enumerate(parents)])
    return from_index_parents(indices.astype(np.int64, copy=False), labels)


def _unmasked(values: Any) -> Array:
    """Return a plain array, with None for a masked entry."""
    masked = hasattr(values, "recordmask") and values.mask.any()  # np.ma is slow to import
    return np.array(values.tolist(), object) if masked else np.asarray(values)


def _pair(row: int, edge: Any, labels: Labels, labelled: bool) -> tuple[int, int]:
    try:
        a, b = [edge] if isinstance(edge, str | bytes) else edge
    except (TypeError, ValueError):
        raise InputError(f"edge {row} is {show(edge)}; give a pair of vertices") from None
    first, second = labels.find(a), labels.find(b)
    if first is not None and second is not None:
        return first, second
    reason = _valid(len(labels))
    if labelled:
        reason = f"{show(a if first is None else b)} has no weight; add it to the weights"
    raise InputError(f"edge {row} is ({show(a)}, {show(b)}), but {reason}")


def _in_vertex_order(parent_of: Any, labels: Labels) -> list[Any]:
    """Return each vertex's parent, or None where the mapping or series has none."""
    known: dict[int, Any] = {}
    for child, parent in parent_of.items():
        vertex = labels.find(child)
        if vertex is None:
            raise UnknownVertexError(
                f"the parents have the key {show(child)}, which has no weight (the labels are "
                f"{labels!r}); key both alike, or give the parents as a list in vertex order"
            )
        if vertex in known:
            raise InputError(
                f"vertex {show(child)} is given two parents, {show(known[vertex])} and "
                f"{show(parent)}; keep one, or give the graph as edges"
            )
        known[vertex] = parent
    return list(map(known.get, range(len(labels))))


def _parent_indices(parents: list[Any] | Array) -> Array | None:
    """Quickly return the parents as whole numbers, or None if each needs a closer look."""
    if isinstance(parents, list):
        if not set(map(type, parents)) <= {int, type(None)}:
            return None
        parents = np.array([-1 if parent is None else parent for parent in parents])
    elif parents.dtype.kind == "f":
        parents = np.where(np.isnan(parents), -1, parents)
    return parents if _holds_indices(parents) else None


def _parent(child: int, parent: Any, labels: Labels, labelled: bool) -> int:
    vertex = labels.find(parent)
    if vertex is not None:
        return vertex
    if _marks_root(parent):
        return -1
    if not labelled:
        raise _bad_parent(child, parent, len(labels))
    raise UnknownVertexError(
        f"vertex {show(labels[child])} has the parent {show(parent)}, which has no weight; "
        "add it to the weights, or use None for a root"
    )


def _marks_root(parent: object) -> bool:
    """Recognise -1, and the ways in which Python, NumPy and pandas leave a value out."""
    if isinstance(parent, float | np.floating) and math.isnan(parent):
        return True
    if isinstance(parent, numbers.Real):
        return parent == -1
    return parent is None or type(parent).__name__ == "NAType"


def _holds_indices(values: Array) -> bool:
    """Say whether every entry is a whole number that int64 holds."""
    if values.dtype.kind == "i" or not values.size:
        return True
    if values.dtype.kind not in "uf":
        return False
    return bool(np.all((np.abs(values) < np.int64(2**53)) & (values == np.round(values))))


def _bad_parent(child: object, parent: object, n: int) -> InputError:
    return InputError(
        f"vertex {show(child)} has the parent {show(parent)}, but {_valid(n)}, "
        "and a root's parent is -1 or None"
    )


def _valid(n: int) -> str:
    if not n:
        return "there are no weights; give one per vertex"
    return (
        f"with {n:,} weight{'s' * (n > 1)} in a sequence the vertices are the integers "
        f"0 to {n - 1} (give the weights as a mapping to use other labels)"
    )


def _check_size(n: int) -> None:
    if n > MAX_VERTICES:
        raise InputError(f"there are {n:,} vertices; the limit is {MAX_VERTICES:,}")
