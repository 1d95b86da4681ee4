"""GML: nested lists of keys and values, as networkx, igraph, Gephi and yEd write them."""

import html
import re
from collections.abc import Iterator

from mwis.errors import InputError, show
from mwis.formats import limits
from mwis.formats.draft import Draft
from mwis.formats.graphs.nodes import Nodes, linked, warn_of_further_graphs
from mwis.formats.options import Options
from mwis.formats.text.source import Source

_GAP = rb"(?:\s++|#.*+)*+"
_ITEM, _ESCAPED_ITEM = (
    re.compile(
        _GAP
        + rb'(?:(?P<close>\])|(?P<key>[^\s\[\]"#\d+.-][^\s\[\]"]*+)'
        + _GAP
        + rb'(?:(?P<open>\[)|"(?P<string>%s)"|(?P<word>[^\s\[\]"]++)))?' % string
    )
    # Some programs write \" for a quote in a string.
    for string in (rb'[^"]*+', rb'(?:\\\\|\\"(?![ \t]*+[\n\]])|[^"])*+')
)
_ENTITY = re.compile(r"&#?\w{1,10};")
_REQUIRED = {"node": ["id"], "edge": ["source", "target"]}

_Record = dict[str, list[str]]


def read(source: Source, options: Options) -> Draft:
    """Read the file's first graph. Labels are the nodes' `label`s if all differ, or their ids."""
    node_offsets: list[int] = []
    edge_offsets: list[int] = []
    keys: list[str] = []
    ends: list[str] = []
    nodes = Nodes(source.name, lambda node: source.place(node_offsets[node]))
    for kind, offset, record in _records(source):
        lacking = [key for key in _REQUIRED[kind] if key not in record]
        if lacking:
            raise InputError(f"{source.place(offset)}: the {kind} has no {lacking[0]}; add one")
        if kind == "edge":
            edge_offsets.append(offset)
            ends += record["source"][0], record["target"][0]
            nodes.edge_attributes.update(record)
            continue
        node_offsets.append(offset)
        keys.append(record["id"][0])
        for key, texts in record.items():
            for text in texts:
                nodes.set(nodes.count, key, text)
        nodes.count += 1
    shown = nodes.own_labels()
    return linked(
        nodes, keys, ends, lambda edge: source.place(edge_offsets[edge]), options, shown=shown
    )


def _is_sound(data: bytearray) -> bool:
    """Say whether the quotes pair up if, as the specification says, a backslash escapes nothing."""
    return re.fullmatch(rb'(?:[^"\\#]++|#.*+|"[^"]*+"(?=[\s\]]))*+', data) is not None


def _records(source: Source) -> Iterator[tuple[str, int, _Record]]:
    """Yield the kind, offset and plain values of each node and edge of the first graph."""
    data = source.utf8
    if b"\xc2\xa0" in data:  # no-break spaces, as in text copied from a web page
        data = bytearray(re.sub(rb'("[^"]*")|\xc2\xa0', lambda found: found[1] or b"  ", data))
    path: list[str] = []
    record: _Record = {}
    graphs = start = 0
    escaped = b'\\"' in data and not _is_sound(data)
    for found in (_ESCAPED_ITEM if escaped else _ITEM).finditer(data):
        close, key, opens, string, word = found.groups()
        inside = len(path) == 2 and graphs == 1 and path[0] == "graph" and path[1] in _REQUIRED
        if close and path:
            if inside:
                yield path[1], start, record
            path.pop()
        elif opens:
            path.append(key.decode().lower())
            graphs += path == ["graph"]
            if len(path) == 2:
                record, start = {}, found.start("key")
            elif len(path) > limits.MAX_NESTING:
                raise InputError(
                    f"{source.place(found.end() - 1)}: the nesting is past the limit of "
                    f"{limits.MAX_NESTING:,} levels"
                )
        elif key and inside:
            text = (word if string is None else string).decode()
            if string is None and text[0] in "+0" and key in (b"id", b"source", b"target"):
                text = re.sub(r"^\+?0*(?=\d+$)", "", text)
            if "&" in text:
                text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
            record.setdefault(key.decode(), []).append(text.replace('\\"', '"'))
        elif not key:
            if close or found.end() < len(data):
                at = found.end() - bool(close)
                raise InputError(
                    f"{source.place(at)}: expected a key and its value in "
                    f"{show(source.line_at(at))}; the file is cut short, or is not GML"
                )
            break
    if path:
        raise InputError(f"{source.name}: a '[' is never closed; the file is cut short")
    if not graphs:
        raise InputError(f"{source.name}: there is no 'graph [ ... ]'; name another --format")
    warn_of_further_graphs(source.name, graphs)
