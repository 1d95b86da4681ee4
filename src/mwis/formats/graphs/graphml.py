"""GraphML, read as a stream. Nodes in nested graphs count like any others."""

from array import array
from xml.parsers import expat

from mwis.errors import InputError, show, warn
from mwis.formats import limits
from mwis.formats.draft import Draft
from mwis.formats.graphs.nodes import Nodes, linked
from mwis.formats.options import Options
from mwis.formats.text.source import Source


def read(source: Source, options: Options) -> Draft:
    """Read the file's first graph."""
    document = _Document(source)
    document.parse()
    nodes, edge_lines = document.nodes, document.edge_lines
    for key, text in document.defaults.items():
        values = nodes.attributes.setdefault(document.key_names[key], {})
        for node in range(nodes.count):
            values.setdefault(node, text)
    if document.graphs > 1:
        warn(f"{source.name} holds {document.graphs:,} graphs; only the first was read")
    return linked(
        nodes, document.ids, document.ends, lambda edge: source.line(edge_lines[edge]), options
    )


class _Document:
    """The state of the parser, and what it has found."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.node_lines, self.edge_lines = array("q"), array("q")
        self.nodes = Nodes(source.name, lambda node: source.line(self.node_lines[node]))
        self.ids: list[str] = []
        self.ends: list[str] = []
        self.key_names: dict[str, str] = {}
        self.defaults: dict[str, str] = {}
        self.graphs = 0
        # Each open element's role, and for a node its position. Skipped elements have no role.
        self._open: list[tuple[str, int]] = []
        self._key = ""
        self._text: list[str] = []
        self._parser = expat.ParserCreate("utf-8")

    def parse(self) -> None:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_declaration
        data = self.source.utf8
        start = max(0, data.find(b"<"))
        if data.startswith(b"<?xml", start) and data[:start].isspace():
            end = data.find(b"?>", start) + 2  # blank lines may not precede the declaration
            data = data[start:end] + data[:start] + data[end:]
        complete = False
        try:
            parser.Parse(data, False)
            complete = True
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            reason = "the file is cut short" if complete else expat.ErrorString(error.code)
            raise InputError(
                f"{self.source.line(error.lineno)}: this is not well-formed XML ({reason})"
            ) from None
        if not self.graphs:
            raise InputError(f"{self.source.name}: there is no <graph> element; give GraphML")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        inside, node = self._open[-1] if self._open else ("document", -1)
        if len(self._open) >= limits.MAX_NESTING:
            raise self._fault(f"the nesting is past the limit of {limits.MAX_NESTING:,} levels")
        role = ""
        if inside == "graph":
            role, node = tag if tag in ("node", "edge") else "", self.nodes.count
            self._add(tag, attributes)
        elif tag == "data" and inside in ("node", "edge"):
            key = self._required(tag, attributes, "key")
            self._key, self._text = self.key_names.get(key, key), []
            if inside == "node":
                role = tag
            else:
                self.nodes.edge_attributes.add(self._key)
        elif tag == "graph" and inside in ("graphml", "node", "edge", "document"):
            self.graphs += inside in ("graphml", "document")
            role = tag if self.graphs == 1 else ""
        elif inside in ("data", "drawing"):  # yEd keeps a node's text in its drawing
            role, self._text = "label" if tag == "NodeLabel" else "drawing", []
            self._key = ""
        elif tag == "key" and inside == "graphml":
            self._key = self._required(tag, attributes, "id")
            self.key_names[self._key] = attributes.get("attr.name", self._key)
            role = tag if attributes.get("for", "all") in ("node", "all") else ""
        elif tag == "default" and inside == "key":
            role, self._text = tag, []
        elif inside == "document":
            if tag != "graphml":
                raise self._fault(f"this XML is {show(tag)}, not GraphML; export it as GraphML")
            role = tag
        self._open.append((role, node))

    def _add(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "node":
            self.ids.append(self._required(tag, attributes, "id"))
            self.node_lines.append(self._parser.CurrentLineNumber)
            self.nodes.count += 1
            for name, text in attributes.items():
                if name != "id" and not name.startswith(("xml", "yfiles.", "parse.")):
                    self.nodes.set(self.nodes.count - 1, name, text)
        elif tag == "edge":
            self.ends += (self._required(tag, attributes, end) for end in ("source", "target"))
            self.edge_lines.append(self._parser.CurrentLineNumber)
        elif tag in ("hyperedge", "locator"):
            raise self._fault(f"<{tag}> is not supported; write out the nodes and plain edges")

    def _end(self, _: str) -> None:
        role, node = self._open.pop()
        if role in ("data", "label", "default") and (text := "".join(self._text).strip()):
            if role == "default":
                self.defaults[self._key] = text
            elif name := "label" if role == "label" else self._key:
                self.nodes.set(node, name, text)

    def _characters(self, text: str) -> None:
        if self._open[-1][0] in ("data", "label", "default"):
            self._text.append(text)

    def _required(self, tag: str, attributes: dict[str, str], name: str) -> str:
        if name not in attributes:
            raise self._fault(f"<{tag}> has no {name}; add one")
        return attributes[name]

    def _refuse_declaration(self, *_: object) -> None:
        raise self._fault(
            "XML entity and attribute declarations are refused, since they can expand without "
            "limit; remove the DOCTYPE"
        )

    def _fault(self, message: str) -> InputError:
        return InputError(f"{self.source.line(self._parser.CurrentLineNumber)}: {message}")
