"""The layouts and spellings of graph tools: Cytoscape, D3, Gephi, Pajek, nauty and others."""

import json
from decimal import Decimal

import networkx as nx
import pytest

import mwis
from mwis import InputError, InputWarning
from tests.support.instances import REPOSITORY

EXAMPLES = REPOSITORY / "examples" / "formats"
EDGES = {("a", "b"), ("b", "c")}
WEIGHTS = {"a": Decimal("0.1"), "b": Decimal("2.5"), "c": 1}
NODES = [{"id": name, "weight": float(weight)} for name, weight in WEIGHTS.items()]
LINKS = [{"id": a + b, "source": a, "target": b, "weight": 9} for a, b in sorted(EDGES)]
ELEMENTS = [{"data": element} for element in LINKS + NODES]
BY_ID = {node["id"]: {"metadata": {"weight": node["weight"]}} for node in NODES}
GEXF = (EXAMPLES / "path.gexf").read_text(encoding="utf-8")
PAJEK = (EXAMPLES / "path.net").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "document",
    [
        {"elements": ELEMENTS, "style": []},
        ELEMENTS,
        NODES + LINKS,
        {"graphs": [{"nodes": BY_ID, "edges": LINKS}], "label": "x"},
        [{"nodes": NODES, "links": LINKS}],
    ],
)
def test_json_layouts(load, document):
    assert load(json.dumps(document)) == (WEIGHTS, EDGES)


@pytest.mark.parametrize(
    "document", [{"graph": {"nodes": BY_ID}}, [{"group": "nodes", "data": node} for node in NODES]]
)
def test_json_without_edges(load, document):
    assert load(json.dumps(document)) == (WEIGHTS, set())


@pytest.mark.parametrize(
    "document",
    [
        nx.to_dict_of_lists(nx.Graph(EDGES)),
        nx.to_dict_of_dicts(nx.Graph(EDGES)),
        [{"source": {"id": a}, "target": {"id": b}} for a, b in EDGES],
        [{"id": node} for node in "abc"]
        + [{"start": {"id": a}, "end": {"id": b}} for a, b in EDGES],
    ],
)
def test_json_without_weights(load, document):
    assert load(json.dumps(document)) == (dict.fromkeys("abc", 1), EDGES)


def test_integers_in_gml(load):
    assert load("graph [ node [ id 01 ] node [ id +2 ] edge [ source 1 target 2 ] ]")[1] == {(1, 2)}


def test_a_value_that_repeats_the_id_is_no_weight(load):
    g = nx.path_graph(3)
    assert list(load(json.dumps(nx.cytoscape_data(g)))[0].values()) == [1, 1, 1]
    assert list(load(json.dumps(nx.cytoscape_data(g)), weight="value")[0].values()) == [0, 1, 2]
    nx.set_node_attributes(g, {0: 5, 1: 1, 2: 4}, "cost")
    assert list(load(json.dumps(nx.cytoscape_data(g)))[0].values()) == [5, 1, 4]
    nx.set_node_attributes(g, {0: "x", 1: "y", 2: "z"}, "id")
    assert load(json.dumps(nx.cytoscape_data(g))) == ({0: 5, 1: 1, 2: 4}, {(0, 1), (1, 2)})


def test_links_by_position(load):
    text = '{"nodes": [{"id": %d}, {"id": %d}, {"id": %d}], "links": [[0, 1], [1, 2]]}'
    assert load(text % (10, 20, 30))[1] == {(10, 20), (20, 30)}
    assert load(text % (2, 0, 1))[1] == {(0, 1), (1, 2)}
    with pytest.raises(InputError, match="edge 1: an edge names '0'"):
        load(text % (1, 2, 3))


def test_a_number_and_a_string_are_two_nodes(save):
    g = nx.Graph([(1, 2), ("1", 3)])
    graph = mwis.read(save(json.dumps(nx.node_link_data(g, edges="links"))))
    assert (graph.labels, graph.edges.tolist()) == ([1, 2, "1", 3], [[0, 1], [2, 3]])


def test_a_node_that_is_only_repeated_is_one(load):
    with pytest.warns(InputWarning, match="the id 'a' is used twice"):
        assert load(json.dumps({"nodes": NODES + NODES[:1], "links": LINKS})) == (WEIGHTS, EDGES)


@pytest.mark.parametrize("order", [1, -1])
def test_one_key_for_nodes_and_for_edges(load, order):
    keys = [
        '<key id="k" for="node" attr.name="weight"><default>5</default></key>',
        '<key id="k" for="edge" attr.name="kind"><default>9</default></key>',
    ]
    body = '<graph><node id="a"/><node id="b"><data key="k">7</data></node></graph>'
    assert load(f"<graphml>{''.join(keys[::order])}{body}</graphml>")[0] == {"a": 5, "b": 7}


@pytest.mark.parametrize(
    ("written", "label"), [(r"C:\ ", "C:\\"), (r"5\" disk", '5" disk'), (r"a \"b\" c", 'a "b" c')]
)
def test_backslashes_in_gml(load, written, label):
    nodes = f'node [ id 0 label "{written.strip()}" weight 5 ]\nnode [ id 1 label "b" weight 3 ]'
    assert load(f"graph [ {nodes} ]")[0] == {label: 5, "b": 3}


@pytest.mark.parametrize(
    "body",
    [
        "array real general\n2 2\n0.0D+00\n1.0D+00\n1.0d-03\n0.0D0\n",
        "array real general\n2 2\n0 1 % a column\n1 0\n",
        "array complex symmetric\n2 2\n0 0\n0 1\n0 0\n",
        "coordinate real general\n2 2 2\n1 1 0.0D+00\n1 2 1.0D+00\n",
    ],
)
def test_spellings_of_matrix_market(load, body):
    assert load(f"%%MatrixMarket matrix {body}")[1] == {(1, 2)}


def test_a_weight_with_fortrans_exponent(load):
    assert load("p edge 1 0\nn 1 1.5D+02\n")[0] == {1: 150}


@pytest.mark.parametrize(
    "text",
    [
        GEXF,
        GEXF.replace("attvalue for", "attvalue id").replace("<gexf", "<!-- a > b --><gexf"),
        GEXF.replace('</node>\n      <node id="c"/>', '<nodes><node id="c"/></nodes></node>'),
        GEXF.replace(
            "<nodes>", '<attributes class="edge"><attribute id="0" title="x"/></attributes><nodes>'
        ).replace('target="c"/>', 'target="c"><attvalues><attvalue for="0"/></attvalues></edge>'),
        PAJEK,
        "% c\n*Network x\n" + PAJEK.replace("*Edges\n1 2\n2 3", "*Arcslist\n2 1 3\n*Edges"),
        PAJEK.replace("*Edges\n1 2\n2 3", "*Matrix\n0 1 0\n0 0.0 2.5\n0 0 0"),
        PAJEK.replace("*Vector", "*Partition side\n*Vertices 3\n1\n2\n1\n*Vector"),
        '*vertices 3\n1 a 0.1 0.2 box ic Red x_fact 3 weight 0.1\n2 b weight 2.5\n3 c weight "1"\n'
        '*arcs :1 "likes"\n1 2 9 c Blue\n*edges\n2: 3 2\n',
    ],
)
def test_gexf_and_pajek(load, text):
    assert load(text) == (WEIGHTS, EDGES)


def test_pajek_without_labels(load):
    assert load("*Vertices 3\n*Arcs\n3 1\n") == ({1: 1, 2: 1, 3: 1}, {(1, 3)})
    assert load("*Vertices 3 1\n*Matrix\n0 1\n")[1] == {(1, 3)}
    assert load("*Vertices 2\n", vertices="*Vertices 2\n5\n7\n")[0] == {1: 5, 2: 7}


@pytest.mark.parametrize("n", [1, 2, 4, 5, 8, 16, 62, 63, 64, 130])
@pytest.mark.parametrize(
    "write",
    [
        nx.to_graph6_bytes,
        nx.to_sparse6_bytes,
        lambda g: nx.to_graph6_bytes(g, header=False),
        lambda g: nx.to_sparse6_bytes(g, header=False),
        lambda g: "\n".join(nx.generate_pajek(g)),
        lambda g: "\n".join(nx.generate_gexf(g)),
    ],
)
def test_as_networkx_writes_them(load, write, n):
    for density in (0, 2 / n, 0.3):
        g = nx.gnp_random_graph(n, density, seed=n)
        assert load(write(g)) == (dict.fromkeys(g, 1), set(g.edges))


def test_digraph6_and_further_graphs(load):
    with pytest.warns(InputWarning, match="holds 2 graphs"):
        assert load("&DI?AO?\nCh\n", "two.d6")[1] == {(0, 2), (0, 4), (1, 3), (3, 4)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            'graph [ node [ id 1 label "a" ]\nnode [ id 1 label "b" ] ]',
            "line 2: the id '1' is used",
        ),
        ('{"nodes": [{"id": 1, "x": 1}, {"id": 1, "x": 2}], "links": []}', "node 2: the id '1'"),
        ('{"nodes": {"a": 1,\n"a": 2}, "links": []}', "line 2, .* used twice"),
        ('{"graph": {"nodes": {"a": {}}, "hyperedges": [{"nodes": ["a"]}]}}', "hyperedges"),
        ('<graphml><key id="k" attr.name="a"/><key id="k" attr.name="b"/>', "two keys"),
        (GEXF.replace('target="c"', 'target="z"'), "line 14: an edge names 'z'"),
        (GEXF[:-20], "cut short"),
        (PAJEK.replace("2 3\n", "2 4\n"), "line 7: there is no vertex '4'"),
        (PAJEK.replace("2 3\n", "2\n"), "line 7: an edge needs two vertices"),
        (PAJEK.replace('2 "b"', '1 "b"'), "line 3: vertex 1 is listed twice"),
        (PAJEK.replace("*Edges", "*Matrix"), "line 5: the matrix has 4 entries"),
        (PAJEK.replace("*Edges", "*Links"), r"line 5: '\*links' is not read"),
        (PAJEK[:-2], "line 8: the vector has 2 values"),
        ("*Vertices 99999999999\n", "the limit"),
        (">>graph6<<Ih\n", "10 vertices take 8 characters"),
        (">>sparse6<<:~~~~~~~~\n", "the limit"),
    ],
)
def test_refusals_name_the_cause(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)
