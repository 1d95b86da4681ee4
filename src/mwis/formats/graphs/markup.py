"""What GraphML and GEXF share: a stream of XML elements that declares nodes and edges."""

from abc import ABC, abstractmethod
from array import array
from xml.parsers import expat

from mwis.errors import InputError, show
from mwis.formats import limits
from mwis.formats.draft import Draft
from mwis.formats.graphs.nodes import Nodes, linked, warn_of_further_graphs
from mwis.formats.options import Options
from mwis.formats.text.source import Source

#: An open element's role, and the node that it lies in. A skipped element has no role.
Open = tuple[str, int]
_WORDED = ("data", "default", "label")  # the roles whose text is wanted


class Document(ABC):
    """The state of the parser, and what it has found. The outermost element has the role "root"."""

    #: The tag of the outermost element, and the format's name.
    root: str
    title: str

    def __init__(self, source: Source) -> None:
        self.source = source
        self._node_lines, self._edge_lines = array("q"), array("q")
        self.nodes = Nodes(source.name, lambda node: source.line(self._node_lines[node]))
        #: The value that each of the nodes' attributes has where none is given.
        self.defaults: dict[str, str] = {}
        self.graphs = 0
        self._ids: list[str] = []
        self._ends: list[str] = []
        self._open: list[Open] = []
        self._text: list[str] = []
        self._parser = expat.ParserCreate("utf-8")

    @abstractmethod
    def enter(self, tag: str, attributes: dict[str, str], inside: str, node: int) -> Open:
        """Take the start of an element, in one whose role is `inside`."""

    @abstractmethod
    def leave(self, role: str, node: int, text: str) -> None:
        """Take the text, which is not empty, of a "data", a "default" or a "label"."""

    def read(self, options: Options) -> Draft:
        """Return the file's first graph."""
        self._parse()
        if not self.graphs:
            raise InputError(f"{self.source.name}: there is no <graph> element; give {self.title}")
        warn_of_further_graphs(self.source.name, self.graphs)
        nodes, line = self.nodes, self.source.line
        for name, text in self.defaults.items():
            values = nodes.attributes.setdefault(name, {})
            for node in range(nodes.count):
                values.setdefault(node, text)
        return linked(nodes, self._ids, self._ends, lambda at: line(self._edge_lines[at]), options)

    def add_node(self, attributes: dict[str, str]) -> Open:
        """Record a node's element."""
        self._ids.append(self.required("node", attributes, "id"))
        self._node_lines.append(self._parser.CurrentLineNumber)
        self.nodes.count += 1
        return "node", self.nodes.count - 1

    def add_edge(self, attributes: dict[str, str]) -> Open:
        """Record an edge's element."""
        self._ends += (self.required("edge", attributes, end) for end in ("source", "target"))
        self._edge_lines.append(self._parser.CurrentLineNumber)
        return "edge", -1

    def required(self, tag: str, attributes: dict[str, str], name: str) -> str:
        """Return an attribute that the element must have."""
        if name not in attributes:
            raise self.fault(f"<{tag}> has no {name}; add one")
        return attributes[name]

    def fault(self, message: str) -> InputError:
        """Return an error at the current line."""
        return InputError(f"{self.source.line(self._parser.CurrentLineNumber)}: {message}")

    def _parse(self) -> None:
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

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if len(self._open) >= limits.MAX_NESTING:
            raise self.fault(f"the nesting is past the limit of {limits.MAX_NESTING:,} levels")
        if not self._open and tag != self.root:
            raise self.fault(
                f"this XML is {show(tag)}, not {self.title}; export it as GraphML or GEXF"
            )
        role, node = self.enter(tag, attributes, *self._open[-1]) if self._open else ("root", -1)
        if role in _WORDED:
            self._text.clear()
        self._open.append((role, node))

    def _end(self, _: str) -> None:
        role, node = self._open.pop()
        if role in _WORDED and (text := "".join(self._text).strip()):
            self.leave(role, node, text)
            self._text.clear()

    def _characters(self, text: str) -> None:
        if self._open[-1][0] in _WORDED:
            self._text.append(text)

    def _refuse_declaration(self, *_: object) -> None:
        raise self.fault(
            "XML entity and attribute declarations are refused, since they can expand without "
            "limit; remove the DOCTYPE"
        )
