"""Newick trees. A node's weight is the length of the branch above it."""

import re

import numpy as np

from mwis.errors import InputError, show
from mwis.formats.draft import Draft, WeightColumn
from mwis.formats.graphs import numbered
from mwis.formats.graphs.nodes import distinct_labels
from mwis.formats.options import Options, note
from mwis.formats.text.cells import Cells
from mwis.formats.text.source import Source
from mwis.model.edges import from_index_parents

_COMMENT = rb"\[(?:[^\[\]]++|\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\])*+\]"
_GAP = rb"(?:\s++|" + _COMMENT + rb")*+"
_QUOTED = rb"'(?:[^']++|'')*+'|\"[^\"]*+\""
#: All that stands between two marks of punctuation, and the second of them.
_NODE = re.compile(
    _GAP.join(
        [
            b"",
            rb"(?:(?P<quoted>" + _QUOTED + rb")|(?P<name>[^()\[\]:;,'\"\n][^()\[\]:;,\n]*+))?+",
            rb"(?::",
            rb"(?P<length>[^()\[\]:;,\s]*+)",
            rb"(?::[^()\[\]:;,\s]*+){0,2}+)?+",  # Rich Newick adds a support and a probability
            rb"(?P<mark>[(),;]?)",
        ]
    )
)


def read(source: Source, options: Options) -> Draft:
    """Read every tree of the file, as one forest with its nodes in preorder."""
    if (options.weight or "").casefold() not in ("length", "branch_length"):
        numbered.refuse_weight_name(source, options)
    parents, names, lengths, offsets = _parse(source)
    inner = set(parents)
    if (trees := parents.count(-1)) > 1:
        note(f"{source.name}: read {trees:,} trees as one forest")
    labels = distinct_labels(source.name, names, lambda node: node not in inner, textual=False)
    column = None
    if any(lengths):
        if options.default_weight is None:
            lengths = [length or "0" for length in lengths]
        column = WeightColumn(Cells.of(lengths, lambda node: source.place(offsets[node])))
    return Draft(labels, from_index_parents(np.array(parents, np.int64), labels), column)


def _parse(source: Source) -> tuple[list[int], list[str], list[str], list[int]]:
    """Return each node's parent, name and branch length, and the offset of these."""
    data = source.utf8
    if b";" not in data:
        raise _cut_short(source)
    parents: list[int] = []
    names: list[str] = []
    lengths: list[str] = []
    offsets: list[int] = []
    above = -1  # the innermost node whose bracket is open
    closed = -1  # the node whose bracket has just closed, and whose name comes next
    for found in _NODE.finditer(data):
        quoted, name, length, mark = found.groups()
        bare = quoted is None and name is None and length is None
        if not mark:
            if found.end() < len(data):
                raise _unexpected(source, found.end())
            if above >= 0 or closed >= 0 or not bare:
                raise _cut_short(source)
            break
        if mark == b"(":
            if closed >= 0 or not bare:
                raise _unexpected(source, found.end() - 1)
        elif (mark == b";") != (above < 0):
            raise _unexpected(source, found.end() - 1)
        elif mark == b";" and bare and closed < 0:
            continue
        node = closed
        if node < 0:
            node = len(parents)
            parents.append(above)
            names.append("")
            lengths.append("")
            offsets.append(0)
        if not bare:
            if quoted is not None:
                names[node] = quoted[1:-1].decode().replace("''", "'")
            elif name is not None:
                names[node] = name.decode().strip()
            lengths[node] = length.decode() if length else ""
        offsets[node] = found.end() - 1
        closed = -1
        if mark == b"(":
            above = node
        elif mark == b")":
            closed, above = above, parents[above]
    return parents, names, lengths, offsets


def _unexpected(source: Source, offset: int) -> InputError:
    text = source.data[offset : offset + 30].decode(errors="replace").strip()
    reason = {
        "[": "the comment is never closed",
        "'": "the quote is never closed",
        ";": "a bracket is still open",
        ")": "no bracket is open",
        ",": "no bracket is open",
    }.get(text[:1], "a comma or a semicolon is missing, or a name needs quotes")
    column = offset - source.data.rfind(b"\n", 0, offset)
    return InputError(f"{source.place(offset)}, column {column}: at {show(text)}, {reason}")


def _cut_short(source: Source) -> InputError:
    return InputError(
        f"{source.name}: the Newick tree does not end with a semicolon; the file is cut short, "
        "or needs a ';' at its end"
    )
