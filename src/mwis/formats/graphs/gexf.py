"""GEXF, as Gephi and networkx write it. Nested nodes count like any others; times are ignored."""

from mwis.formats.draft import Draft
from mwis.formats.graphs.markup import Document, Open
from mwis.formats.options import Options
from mwis.formats.text.source import Source

#: The elements that only hold others, and the roles inside which they do.
_HOLDERS = {"nodes": ("graph", "node"), "edges": ("graph", "node"), "attvalues": ("node",)}


def read(source: Source, options: Options) -> Draft:
    """Read the file's first graph."""
    return _Gexf(source).read(options)


class _Gexf(Document):
    root, title = "gexf", "GEXF"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._titles: dict[str, str] = {}
        self._title = ""

    def enter(self, tag: str, attributes: dict[str, str], inside: str, node: int) -> Open:
        if tag == "node" and inside in ("nodes", "node"):
            role, node = self.add_node(attributes)
            if "label" in attributes:
                self.nodes.set(node, "label", attributes["label"])
            return role, node
        if tag == "edge" and inside == "edges":
            self.nodes.edge_attributes.update(attributes)
            return self.add_edge(attributes)
        role = ""
        if tag == "attvalue" and inside == "attvalues":
            key = attributes.get("id") or self.required(tag, attributes, "for")  # 1.0 has id
            value = self.required(tag, attributes, "value")
            self.nodes.set(node, self._titles.get(key, key), value)
        elif inside in _HOLDERS.get(tag, ()) or (inside, tag) == ("attribute", "default"):
            role = tag
        elif tag == "graph" and inside == "root":
            self.graphs += 1
            role = tag if self.graphs == 1 else ""
        elif tag == "attributes" and inside == "graph":
            role = tag if attributes.get("class", "node") == "node" else ""
        elif tag == "attribute" and inside == "attributes":
            key = self.required(tag, attributes, "id")
            role, self._title = tag, attributes.get("title", key)
            if self._titles.setdefault(key, self._title) != self._title:
                raise self.fault(f"two attributes of the nodes have the id {key!r}; change one")
        return role, node

    def leave(self, role: str, node: int, text: str) -> None:
        self.defaults[self._title] = text
