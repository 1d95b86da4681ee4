"""GraphML, GML, JSON and Newick."""

import json
from decimal import Decimal

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mwis
from mwis import InputError, InputWarning
from mwis.formats.graphs import json_values

EDGES = {("a", "b"), ("b", "c")}
WEIGHTED = ({"a": 5, "b": Decimal("0.1"), "c": 2}, EDGES)
KEY = '<key id="w" for="node" attr.name="weight"/>'
LINKS = '<edge source="a" target="b"/><edge source="c" target="b"/>'
NODES = "".join(f'<node id="{v}"><data key="w">{w}</data></node>' for v, w in WEIGHTED[0].items())
RECORDS = '[{"id": "a", "weight": 5}, {"id": "b", "weight": 0.1}, {"id": "c", "weight": 2}]'
PAIRS = '[["a", "b"], ["b", "c"]]'

YED = """<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
  <key attr.name="Weight" attr.type="double" for="node" id="d4"><default>2.0</default></key>
  <key attr.name="Weight" attr.type="double" for="edge" id="d5"><default>9</default></key>
  <key for="node" id="d6" yfiles.type="nodegraphics"/>
  <graph edgedefault="directed" id="G">
    <node id="n0" yfiles.foldertype="group">
      <data key="d6"><y:GroupNode><y:NodeLabel>a<y:LabelModel/></y:NodeLabel></y:GroupNode>
        <y:GroupNode><y:NodeLabel>Folder 1</y:NodeLabel></y:GroupNode></data>
      <graph id="n0:">
        <node id="n0::n0">
          <data key="d4"><![CDATA[0.1]]></data>
          <data key="d6"><y:ShapeNode><y:Geometry x="1"/><y:NodeLabel>b</y:NodeLabel></y:ShapeNode>
          </data><port name="p"><data key="d4">77</data></port>
        </node>
      </graph>
      <data key="d4">5</data>
    </node>
    <edge source="n0::n0" target="n1"><data key="d5">88</data></edge>
    <node id="n1">
      <data key="d6"><y:ShapeNode><y:NodeLabel>c</y:NodeLabel></y:ShapeNode></data></node>
    <edge source="n0" target="n0::n0"/>
  </graph>
</graphml>
"""


def graphml(body, keys=KEY):
    return f"<graphml>{keys}<graph>{body}</graph></graphml>"


@pytest.mark.parametrize(
    "text",
    [
        graphml(NODES + LINKS),
        "\n<?xml version='1.0'?><!-- c -->" + graphml(LINKS + NODES),
        '<!DOCTYPE graphml SYSTEM "graphml.dtd">' + graphml(NODES + LINKS),
        graphml(NODES + LINKS).replace("<", "<g:").replace("<g:/", "</g:"),
        graphml(NODES + LINKS, '<key id="w"/>'),
        'Creator "x"\n# c\ngraph\n[\n comment "a ] b" node [ id 7 label "&#97;" weight 5\n'
        ' graphics [ w 30 id 1 ] ] node [ id 8 label "b" weight 1.E-1 ] edge [ source 7 target 8\n'
        ' weight 9 ] node [id 9 label "c" weight "2"] edge[source 9 target 8]]',
        f'{{"nodes": {RECORDS}, "edges": {PAIRS}}}',
        f'{{"graph": {{"nodes": {RECORDS}, "edges": [{{"from": "a", "to": "b"}}, ["b", "c"]]}}}}',
        f'{{"weights": {{"a": 5, "b": 0.1, "c": 2}}, "edges": {PAIRS}}}',
        f'{{"nodes": ["a", "b", "c"], "weights": [5, 0.1, 2], "edges": {PAIRS}}}',
        f'{{"nodes": {RECORDS.replace("id", "name")},'
        ' "links": [{"source": 0, "target": 1, "value": 9}, {"source": 1, "target": 2}]}',
        '{"name": "a", "value": 5, "children": [{"name": "b", "value": "0.1", "children": ['
        '{"name": "c", "value": 2, "children": []}]}]}',
        '[{"id": "b", "weight": 0.1, "children": [{"id": "a", "weight": 5},'
        ' {"id": "c", "weight": 2, "children": null}]}]',
        '[{"id": "a", "parent": null, "weight": 5}, {"id": "b", "parent": "a", "weight": 0.1},'
        ' {"id": "c", "parent": "b", "weight": 2}]',
        '{"id": "a", "weight": 5}\n{"id": "b", "parent": "a", "weight": 0.1}\n'
        '{"id": "c", "parent": "b", "weight": 2}\n',
        '{"nodes": [{"id": "a", "weight": 5}, {"id": "b", "parent": "a", "weight": 0.1},'
        ' {"id": "c", "parent": "b", "weight": 2}]}',
        '{"id": ["a", "b", "c"], "parent": [null, "a", "b"], "weight": [5, 0.1, 2]}',
        '{"id": {"0": "a", "1": "b", "2": "c"}, "parent": {"0": null, "1": "a", "2": "b"},'
        ' "weight": {"0": 5, "1": 0.1, "2": 2}}',
        '{"columns": ["id", "parent", "weight"], "index": [0, 1, 2],'
        ' "data": [["a", null, 5], ["b", "a", 0.1], ["c", "b", 2]]}',
        '{"a": {"parent": null, "weight": 5}, "b": {"parent": "a", "weight": 0.1},'
        ' "c": {"parent": "b", "weight": 2}}',
        "(a:5,c:2)b:0.1;",
        "[&R] ( 'a' [x[y]] : [&z=(1,2);] 5 ,\n c:2e0[&&NHX:S=x] ) b : .1 ;\n[end]",
    ],
)
def test_forms_of_one_graph(load, text):
    assert load(text) == WEIGHTED


@pytest.mark.parametrize(
    "write",
    [
        lambda g: "\n".join(nx.generate_graphml(g)),
        lambda g: "\n".join(nx.generate_gml(g)),
        lambda g: json.dumps(nx.node_link_data(g, edges="links")),
        lambda g: json.dumps(nx.node_link_data(g, edges="edges")),
        lambda g: json.dumps(nx.adjacency_data(g)),
        lambda g: json.dumps(nx.cytoscape_data(g)),
        lambda g: json.dumps(nx.tree_data(g, "a")),
    ],
)
def test_as_networkx_writes_them(load, write):
    g = nx.DiGraph()
    g.add_edges_from(sorted(EDGES), weight=99)
    nx.set_node_attributes(g, {"a": 5, "b": 0.1, "c": 2}, "weight")
    nx.set_node_attributes(g, 'say "é" & [go]\\', "note")
    assert load(write(g)) == WEIGHTED


@pytest.mark.parametrize("orient", ["columns", "index", "records", "split", "table", "values"])
def test_as_pandas_writes_them(load, orient):
    columns = {"id": ["a", "b", "c"], "parent": [None, "a", "b"], "weight": [5, 0.1, 2]}
    assert load(pd.DataFrame(columns).to_json(orient=orient)) == WEIGHTED


def test_yed(load, notes):
    assert load(YED, id="label") == WEIGHTED
    assert "--id" not in notes.text
    assert list(load(YED)[0]) == ["n0", "n0::n0", "n1"]
    assert "--id label gives 'a' in place of 'n0'" in notes.text


def test_json_ids_keep_their_type(load):
    text = '{"nodes": [{"id": %s}, {"id": %s}], "links": [{"source": %s, "target": %s}]}'
    assert load(text % (5, 0, 5, 0))[1] == {(0, 5)}
    assert load(text % ('"5"', '"0"', '"5"', '"0"'))[1] == {("0", "5")}
    assert load(text % ([0, 1], [0, 2], [0, 1], [0, 2]))[1] == {("(0, 1)", "(0, 2)")}
    assert load(text % ('"x"', '"x "', '"x"', '"x "'))[1] == {("x", "x ")}


def test_attributes_that_are_no_weights(load, notes):
    text = '{"nodes": [{"id": 1, "group": 4, "x": 0.5}, {"id": 2}], "links": [%s]}'
    assert load(text % '{"source": 1, "target": 2, "value": 9}') == ({1: 1, 2: 1}, {(1, 2)})
    assert "('value' belongs to the edges)" in notes.text


def test_newick_labels_and_lengths(load):
    weights, edges = load("((x:1,'it''s, (so)':2)90:3,(90,x_y z:4,)90);")
    assert list(weights.items()) == [
        *[("node1", 0), ("90#2", 3), ("x", 1), ("it's, (so)", 2)],
        *[("90#5", 0), ("90", 0), ("x_y z", 4), ("node8", 0)],
    ]
    assert len(edges) == 7
    assert load("(a:1,b);", default_weight=7)[0] == {"node1": 7, "a": 1, "b": 7}
    assert load("(a)b;(c)d;") == (dict.fromkeys("badc", 1), {("a", "b"), ("c", "d")})
    assert load("a:3;", "one.nwk")[0] == {"a": 3}


@pytest.mark.parametrize(
    ("opening", "leaf", "closing", "end"),
    [("(", "x:1", "):1", ";"), ('{"size": 1, "children": [', '{"size": 1}', "]}", "")],
)
def test_any_depth(save, opening, leaf, closing, end):
    depth = 30_000
    graph = mwis.read(save(opening * depth + leaf + closing * depth + end))
    assert (graph.num_edges, graph.weights.sum()) == (depth, depth + 1)


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=3)
    ),
)


@given(JSON, st.sampled_from([None, 1]))
def test_the_deep_json_parser_agrees_with_the_standard_one(value, indent):
    text = json.dumps(value, indent=indent)
    assert json_values.parse_deep(text, 0) == (json.loads(text, parse_int=str), len(text))


def test_only_the_first_graph_is_read(load):
    with pytest.warns(InputWarning, match="holds 2 graphs"):
        assert load(graphml(f'{NODES}{LINKS}</graph><graph><node id="z"/>')) == WEIGHTED


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (graphml(NODES + '\n<edge source="a" target="z"/>'), {}, "line 2: an edge names 'z'"),
        (graphml(NODES + '\n<node id="d"/>'), {}, "line 2: vertex 'd' has no weight.*--default"),
        (graphml(NODES + '<node id="a"><data key="w">6</data></node>'), {}, "two weights"),
        (graphml(NODES, KEY.replace("weight", "age")), {}, "could be 'age'; choose with --weight"),
        (graphml(NODES), {"weight": "km"}, "no attribute 'km'; the choices .* are 'weight'"),
        (graphml("<node/>"), {}, "<node> has no id"),
        (graphml("<hyperedge/>"), {}, "<hyperedge> is not supported"),
        (graphml("<a>" * 20_000), {}, "nesting is past the limit"),
        ('<!DOCTYPE graphml [<!ENTITY a "aa">]>' + graphml("&a;"), {}, "entity"),
        ("<?xml version='1.0'?><svg/>", {}, "'svg', not GraphML"),
        ("graph [ node [ label 1 ] ]", {}, "the node has no id"),
        ("graph [ node [ id 1 weight 1 weight 2 ] ]", {}, "two values for 'weight'"),
        ("graph [ " + "a [ " * 20_000, {}, "nesting is past the limit"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1}]}', {}, "edge 1: the edge needs"),
        ('{"nodes": [{"id": 1}, {}], "links": []}', {}, "node 2: the node has no 'id'"),
        ('{"nodes": [{"id": 1, "weight": true}], "links": []}', {}, "the weight 'true'"),
        ('{"name": "a", "children": 5}', {}, "'children' are a list"),
        ('{"name": "a", "children": [{"size": 1}]}', {}, "'a' has no weight.*--default-weight"),
        ('{"a": 1, "b": 2}', {}, "this JSON is no graph"),
        ('{"nodes": [1,]}', {}, "line 1, column 1[34]: the JSON is not valid"),
        ("[" * 100_000, {}, "cut short"),
        ("(a,b));", {}, "column 6: .* no bracket is open"),
        ("((a,b);", {}, "a bracket is still open"),
        ("(a,b)(c);", {}, "column 6"),
        ("(a,'b);", {}, "the quote is never closed"),
        ("(a:1x,b);", {}, "the weight '1x'"),
        ("#NEXUS\nbegin trees;", {}, "a NEXUS file"),
        ("digraph G {\n a -> b\n}", {}, "a DOT file"),
    ],
)
def test_refusals_name_the_cause(load, text, options, message):
    with pytest.raises(InputError, match=message):
        load(text, **options)
