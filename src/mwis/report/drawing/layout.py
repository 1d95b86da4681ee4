"""Positions for a small graph: each component is laid out alone, and then they are packed."""

import math

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.engine.graphs.topology import Topology
from mwis.report.drawing.tidy import tidy_tree

_MAX_STRESS = 150  # vertices; past this the stress model is slow, and springs look as good
_ASPECT = 1.5
_GAP = 2.0


def lay_out(topology: Topology, roots: Array) -> Array:
    """Return an (n, 2) array of positions from (0, 0) up, with vertices about 1 apart or more.

    A component that is a tree hangs from a vertex that `roots` marks, or else from its centre.
    """
    positions = np.zeros((topology.n, 2))
    if not topology.n:
        return positions
    _, first, members = topology.components
    parts = [np.sort(part) for part in np.split(members, first[1:-1])]
    for part in parts:
        if len(part) == 1:
            continue
        component = topology.induced(part)
        if component.forest.core_size:
            placed = _by_forces(component)
        else:
            marked = roots[part] if roots[part].any() else component.forest.parents < 0
            placed = tidy_tree(component, int(np.argmax(marked)))
        positions[part] = placed - placed.min(axis=0)
    _shelve(positions, parts)
    return positions


def _by_forces(component: Topology) -> Array:
    """Lay out a connected graph with rustworkx, from a start that is already untangled."""
    import rustworkx

    graph: rustworkx.PyGraph[int, None] = rustworkx.PyGraph()
    graph.add_nodes_from(range(component.n))
    graph.add_edges_from_no_data([(a, b) for a, b in component.edges.tolist()])
    start = dict(enumerate(map(tuple, _classical_scaling(rustworkx.distance_matrix(graph)))))
    if component.n <= _MAX_STRESS:
        placed = rustworkx.kamada_kawai_layout(graph, pos=start)
    else:
        placed = rustworkx.spring_layout(graph, pos=start, k=1.0, num_iter=100, seed=0)
    return _separate(np.array([placed[vertex] for vertex in range(component.n)]))


def _classical_scaling(distances: Array) -> Array:
    """Project the distances onto their two main axes, with a little noise to part twins."""
    squares = distances**2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    sizes, axes = np.linalg.eigh(-squares / 2)
    noise = np.random.default_rng(0).normal(0, 0.05, (len(distances), 2))
    return np.asarray(axes[:, :-3:-1] * np.sqrt(np.abs(sizes[:-3:-1])) + noise)


def _separate(positions: Array) -> Array:
    """Scale so that a typical vertex is just over 1 from the next, and push closer pairs apart."""
    points = positions[:, 0] + 1j * positions[:, 1]
    apart = np.abs(points[:, None] - points) + np.diag(np.full(len(points), np.inf))
    points *= 1.15 / np.median(apart.min(axis=1))
    for turn in range(30):
        if turn % 10 == 0:
            a, b = np.nonzero(np.triu(np.abs(points[:, None] - points) < 2.5, 1))
        between = points[a] - points[b]
        push = np.exp(1j * np.angle(between)) * np.maximum(1 - np.abs(between), 0) / 2
        np.add.at(points, a, push)
        np.subtract.at(points, b, push)
    return np.column_stack((points.real, points.imag))


def _shelve(positions: Array, parts: list[Array]) -> None:
    """Move the components into rows, the tallest first, to fill a landscape frame."""
    sizes = np.array([positions[part].max(axis=0) + _GAP for part in parts])
    limit = max(math.sqrt(1.15 * _ASPECT * sizes.prod(axis=1).sum()), sizes[:, 0].max())
    x = y = next_y = 0.0
    for i in np.argsort(-sizes[:, 1], kind="stable"):
        width, height = sizes[i]
        if x + width > limit:
            x, y = 0.0, next_y
        positions[parts[i]] += (x, y)
        x, next_y = x + width, max(next_y, y + height)
