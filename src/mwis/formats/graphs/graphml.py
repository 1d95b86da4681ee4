"""GraphML. Nodes in nested graphs count like any others."""

from mwis.formats.draft import Draft
from mwis.formats.graphs.markup import Document, Open
from mwis.formats.options import Options
from mwis.formats.text.source import Source


def read(source: Source, options: Options) -> Draft:
    """Read the file's first graph."""
    return _GraphML(source).read(options)


class _GraphML(Document):
    root, title = "graphml", "GraphML"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        # Some programs use one id for a key of the nodes and for another of the edges.
        self._of_nodes: dict[str, str] = {}
        self._of_others: dict[str, str] = {}
        self._name = ""

    def enter(self, tag: str, attributes: dict[str, str], inside: str, node: int) -> Open:
        role = ""
        if inside == "graph":
            return self._member(tag, attributes)
        if tag == "data" and inside in ("node", "edge"):
            key = self.required(tag, attributes, "key")
            own, other = self._of_nodes.get(key), self._of_others.get(key)
            if inside == "node":
                role, self._name = tag, own or other or key
            else:
                self.nodes.edge_attributes.add(other or own or key)
        elif tag == "graph" and inside in ("root", "node", "edge"):
            self.graphs += inside == "root"
            role = tag if self.graphs == 1 else ""
        elif inside in ("data", "drawing"):  # yEd keeps a node's text in its drawing
            role, self._name = "label" if tag == "NodeLabel" else "drawing", ""
        elif tag == "key" and inside == "root":
            role = self._declare(attributes)
        elif tag == "default" and inside == "key":
            role = tag
        return role, node

    def leave(self, role: str, node: int, text: str) -> None:
        if role == "default":
            self.defaults[self._name] = text
        elif name := "label" if role == "label" else self._name:
            self.nodes.set(node, name, text)

    def _declare(self, attributes: dict[str, str]) -> str:
        """Record a key, and return its role."""
        key, owner = self.required("key", attributes, "id"), attributes.get("for", "all")
        self._name = name = attributes.get("attr.name", key)
        if owner not in ("node", "all"):
            self._of_others[key] = name
            return ""
        if self._of_nodes.setdefault(key, name) != name:
            raise self.fault(f"two keys of the nodes have the id {key!r}; give each its own")
        return "key"

    def _member(self, tag: str, attributes: dict[str, str]) -> Open:
        if tag == "edge":
            return self.add_edge(attributes)
        if tag in ("hyperedge", "locator"):
            raise self.fault(f"<{tag}> is not supported; write out the nodes and plain edges")
        if tag != "node":
            return "", -1
        role, node = self.add_node(attributes)
        for name, text in attributes.items():
            if name != "id" and not name.startswith(("xml", "yfiles.", "parse.")):
                self.nodes.set(node, name, text)
        return role, node
