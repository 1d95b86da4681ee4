"""Drawings of a tree in which no two vertices are closer than 1."""

import math

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.engine.graphs.topology import Topology

_MAX_BREADTH = 40  # a wider tree is wrapped around its root
_MAX_HEIGHT = 40  # a deeper one is wound up
_LEVEL = 1.3


def tidy_tree(tree: Topology, root: int) -> Array:
    """Return (n, 2) positions in levels from the root, bent to rings or a spiral if too long."""
    order, children, depth = _hang(tree, root)
    across = _across(order, children)
    breadth, height = float(np.ptp(across)), int(depth.max())
    if breadth > max(_MAX_BREADTH, 3 * height):
        return _rings(order, children, depth)
    if height > max(_MAX_HEIGHT, 12 * breadth):
        return _spiral(across - across.min(), depth)
    if height * _LEVEL > 2 * breadth and height > 3:
        return np.column_stack((depth * _LEVEL, across))
    return np.column_stack((across, depth * max(_LEVEL, 0.4 * breadth / max(height, 2))))


def _hang(tree: Topology, root: int) -> tuple[list[int], list[list[int]], Array]:
    """Return the vertices in depth-first order, and the children and the depth of each."""
    order, stack = [], [root]
    children: list[list[int]] = [[] for _ in range(tree.n)]
    depth = np.full(tree.n, -1)
    depth[root] = 0
    while stack:
        vertex = stack.pop()
        order.append(vertex)
        around = tree.adjacency.of(vertex)
        children[vertex] = around[depth[around] < 0].tolist()
        depth[children[vertex]] = depth[vertex] + 1
        stack += reversed(children[vertex])
    return order, children, depth


def _across(order: list[int], children: list[list[int]]) -> Array:
    """Push sibling subtrees together until their outlines touch, and centre the parent above.

    This is the rule of Reingold and Tilford's tidy trees. An outline holds a subtree's least and
    greatest position at each depth, relative to its root.
    """
    across = np.zeros(len(order))
    outlines: dict[int, Array] = {}
    for vertex in reversed(order):
        below = children[vertex]
        packings = [
            _pack([outlines[child] for child in below]),
            -_pack([-outlines[child][:, ::-1] for child in reversed(below)])[::-1],
        ]
        offsets = np.mean(packings, axis=0)  # from both sides, so that small subtrees are centred
        across[below] = offsets - (offsets[0] + offsets[-1]) / 2 if below else 0
        levels = 1 + max((len(outlines[child]) for child in below), default=0)
        outline = np.tile([np.inf, -np.inf], (levels, 1))
        outline[0] = 0
        for child in below:
            part = outlines.pop(child) + across[child]
            level = outline[1 : 1 + len(part)]
            level[:, 0] = np.minimum(level[:, 0], part[:, 0])
            level[:, 1] = np.maximum(level[:, 1], part[:, 1])
        outlines[vertex] = outline
    for vertex in order:
        across[children[vertex]] += across[vertex]
    return across


def _pack(outlines: list[Array]) -> Array:
    """Return the least offsets that keep each outline 1 to the right of those before it."""
    offsets = np.zeros(len(outlines))
    edge = np.full(max(map(len, outlines), default=0), -np.inf)
    for i, outline in enumerate(outlines):
        if i:
            offsets[i] = np.max(edge[: len(outline)] - outline[:, 0]) + 1
        edge[: len(outline)] = outline[:, 1] + offsets[i]
    return offsets


def _rings(order: list[int], children: list[list[int]], depth: Array) -> Array:
    """Give each leaf an equal angle, each parent the middle of its children, each depth a ring."""
    leaves = [vertex for vertex in order if not children[vertex]]
    angle = np.zeros(len(order))
    angle[leaves] = np.linspace(0, 2 * math.pi, len(leaves), endpoint=False)
    for vertex in reversed(order):
        if below := children[vertex]:
            angle[vertex] = (angle[below[0]] + angle[below[-1]]) / 2
    step = _LEVEL
    for level in range(1, int(depth.max()) + 1):
        ring = np.sort(angle[depth == level])
        gap = min(float(np.diff(ring, append=ring[0] + 2 * math.pi).min()), math.pi)
        step = max(step, 1 / (2 * level * math.sin(gap / 2)))
    return _polar(step * depth, angle)


def _spiral(across: Array, depth: Array) -> Array:
    """Wind the levels outward along a spiral whose turns leave room for the breadth."""
    pitch = (float(across.max()) + 2) / (2 * math.pi)
    angle = np.sqrt((2 * math.pi) ** 2 + 2 * _LEVEL * depth / pitch)
    return _polar(pitch * angle + across, angle)


def _polar(radius: Array, angle: Array) -> Array:
    return np.column_stack((radius * np.sin(angle), -radius * np.cos(angle)))
