"""Pajek's networks and projects. A project's vectors are attributes of the nodes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mwis.errors import InputError, show
from mwis.formats import limits
from mwis.formats.draft import Draft
from mwis.formats.graphs import numbered
from mwis.formats.graphs.nodes import Nodes, linked, warn_of_further_graphs
from mwis.formats.options import Options
from mwis.formats.text import numbers
from mwis.formats.text.source import Source
from mwis.model.edges import from_index_pairs
from mwis.model.labels import Labels

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SHAPES = {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}
#: Parameters that only say how to draw a vertex.
_DRAWING = {
    *("s_size", "x_fact", "y_fact", "phi", "r", "q", "ic", "bc", "bw"),
    *("lc", "la", "lr", "lphi", "fos", "font", "url"),
}
_EDGES = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_PARTS = ("network", "vector", "partition", "permutation", "cluster", "hierarchy", "description")


class _Line(NamedTuple):
    number: int
    words: list[str]


class _Section(NamedTuple):
    """A line that starts with a star, its keyword in lower case, and the lines below it."""

    keyword: str
    head: _Line
    lines: list[_Line]


def read(source: Source, options: Options) -> Draft:
    """Read the file's first network. Labels are its own if all differ, or the numbers from 1."""
    network: _Network | None = None
    networks = 0
    owner: _Section | None = None  # the network, vector or other part that is being listed
    for section in _sections(source):
        if section.keyword in _PARTS:
            owner = section
        elif section.keyword in _EDGES and network:
            if networks == 1:
                network.add_edges(section)
        elif section.keyword != "vertices":
            raise InputError(
                f"{source.line(section.head.number)}: {show('*' + section.keyword)} is not read "
                "here; give *Vertices, then *Edges, *Arcs, *Edgeslist, *Arcslist or *Matrix"
            )
        elif owner is None or owner.keyword in ("network", "description"):
            networks += 1
            network = network or _Network(source, section)
        elif network and owner.keyword == "vector":
            network.add_vector(owner, section)
    if network is None:
        raise InputError(f"{source.name}: there is no network; start it with '*Vertices N'")
    warn_of_further_graphs(source.name, networks)
    return network.draft(options)


def _sections(source: Source) -> Iterator[_Section]:
    section = None
    for number, text in enumerate(source.utf8.decode().split("\n"), 1):
        text = text.strip()
        if not text or text.startswith(("%", "#", "/*")):
            continue
        words = [a or b for a, b in _WORD.findall(text)] if '"' in text else text.split()
        if text.startswith("*"):
            if section:
                yield section
            section = _Section(words[0][1:].lower(), _Line(number, words[1:]), [])
        elif section:
            section.lines.append(_Line(number, words))
        else:
            raise InputError(f"{source.line(number)}: expected '*Vertices N', not {show(text)}")
    if section:
        yield section


class _Network:
    """The vertices of a *Vertices section, and the edges and vectors that follow it."""

    def __init__(self, source: Source, section: _Section) -> None:
        self._source, start = source, section.head.number
        sizes = numbered.counts(section.head.words[:2])
        if not sizes or sizes[-1] > sizes[0]:
            raise InputError(f"{source.line(start)}: expected '*Vertices N'; give their number")
        limits.check_header(source.line(start), sizes[0], 0, len(source.data))
        #: In a network of two modes, the number of vertices in the first.
        self._first_mode = sizes[1] if sizes[1:] else 0
        self._ends: list[int] = []
        lines: dict[int, int] = {}
        self._nodes = Nodes(source.name, lambda node: source.line(lines.get(node, start)), sizes[0])
        # networkx keeps the numbers that its nodes had, which may count from 0.
        self._base = 0 if section.lines and section.lines[0].words[0] == "0" else 1
        for line in section.lines:
            node = self._vertex(line, line.words[0])
            if lines.setdefault(node, line.number) != line.number:
                raise self._fault(line, f"vertex {line.words[0]} is listed twice; keep one")
            self._describe(node, line.words[1:])

    def add_edges(self, section: _Section) -> None:
        """Take pairs, lists of neighbours or a matrix."""
        if section.keyword == "matrix":
            self._add_matrix(section)
            return
        listed = section.keyword.endswith("list")
        for line in section.lines:
            words = line.words[line.words[0].endswith(":") :]  # after the number of a relation
            if len(words) < 2 - listed:
                raise self._fault(line, "an edge needs two vertices; the file may be cut short")
            first = self._vertex(line, words[0])
            for word in words[1:] if listed else words[1:2]:
                self._ends += first, self._vertex(line, word.removeprefix("-") if listed else word)

    def add_vector(self, owner: _Section, section: _Section) -> None:
        """Take a vector, unless it is for a network of another size."""
        values = [word for line in section.lines for word in line.words]
        name = re.sub(r"\.vec$", "", " ".join(owner.head.words)) or owner.keyword
        if numbered.counts(section.head.words[:1]) != [len(values)]:
            raise self._fault(
                owner.head, f"the vector has {len(values):,} values; give as many as it declares"
            )
        if len(values) == self._nodes.count:
            self._nodes.attributes[name] = dict(enumerate(values))

    def draft(self, options: Options) -> Draft:
        """Return the graph."""
        nodes = self._nodes
        keys = range(self._base, self._base + nodes.count)
        topology = from_index_pairs(np.array(self._ends, np.int64).reshape(-1, 2), nodes.count)
        if not (nodes.attributes or options.weight):
            return Draft(Labels(keys), topology)
        named = linked(nodes, list(map(str, keys)), [], str, options, shown=nodes.own_labels())
        return replace(named, topology=topology)

    def _describe(self, node: int, words: list[str]) -> None:
        """Take a label, then coordinates and a shape, then names with their values."""
        if words:
            self._nodes.set(node, "label", words[0])
        rest = iter(words[1:])
        for word in rest:
            if not (numbers.is_number(word) or word.lower() in _SHAPES or word.startswith("[")):
                value = next(rest, "")
                if word.lower() not in _DRAWING:
                    self._nodes.set(node, word, value)

    def _add_matrix(self, section: _Section) -> None:
        n, offset = self._nodes.count, self._first_mode
        rows, columns = offset or n, n - offset
        entries = [(line, word) for line in section.lines for word in line.words]
        if len(entries) != rows * columns:
            raise self._fault(
                section.head,
                f"the matrix has {len(entries):,} entries; give {rows:,} rows of {columns:,}",
            )
        for at, (line, word) in enumerate(entries):
            if word != "0" and numbers.parse_number(word, self._source.line(line.number)):
                self._ends += at // columns, offset + at % columns

    def _vertex(self, line: _Line, word: str) -> int:
        counted = numbered.counts([word])
        if not counted or not 0 <= counted[0] - self._base < self._nodes.count:
            last = self._base + self._nodes.count - 1
            raise self._fault(
                line, f"there is no vertex {show(word)}; they are {self._base} to {last:,}"
            )
        return counted[0] - self._base

    def _fault(self, line: _Line, message: str) -> InputError:
        return InputError(f"{self._source.line(line.number)}: {message}")
