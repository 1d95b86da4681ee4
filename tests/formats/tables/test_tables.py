"""Text tables: every way of saving one gives the same graph, or a message that settles it."""

import re
from decimal import Decimal

import pytest

import mwis
from mwis import InputError, InputWarning
from mwis.formats.opening import all_rows
from mwis.formats.text import identifiers, parallel
from mwis.formats.text.source import Source

TREE = ({"a": 5, "b": Decimal("1.5"), "c": 1200}, {("a", "b"), ("b", "c")})
NUMBERED = ({1: 5, 2: 7, 3: 9}, {(1, 2), (2, 3)})
PATH = ({"a": 1, "b": 1, "c": 1}, {("a", "b"), ("b", "c")})
ROWS = "a,,5\nb,a,1.5\nc,b,1200\n"
CLEAN = "id,parent,weight\n" + ROWS


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        ROWS,
        CLEAN.rstrip(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ",\t"),
        CLEAN.replace(",", "\u00a0,\u200b"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", "\n\n,,\n  \n"),
        CLEAN.replace(",", ";").replace(".", ","),
        ROWS.replace(",", ";").replace(".", ","),
        ROWS.replace(",", "\t").replace(".", ","),
        re.sub(r"([^,\n]+)", r'"\1"', CLEAN),
        re.sub(r"([^,\n]+)", r' " \1 " ', CLEAN),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "```csv\n" + CLEAN + "```\n",
        "# a comment, with, commas\n" + CLEAN.replace("\nc", "\n# another, one, here\nc"),
        "#comment\n" + ROWS,
        "#no space, but a comma\n#x\n" + CLEAN,
        "# id,parent,weight\n" + ROWS,
        "#weight,id,parent\n5,a,\n1.5,b,a\n1200,c,b\n",
        "# weight id parent\n5 a -\n1.5 b a\n1200 c b\n",
        "#,id,parent,weight\n1,a,,5\n2,b,a,1.5\n3,c,b,1200\n",
        "Staff list\n\n" + CLEAN,
        "Staff list\n" + ROWS,
        "Staff, by parent, 2024\n" + CLEAN,
        'The "best" tree; version 2,,\nExported,2024-01-31,\n,,\n' + CLEAN,
        "Report, final\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Keys,,Figures\n" + CLEAN,
        "id,parent,weight\n,,(kg)\n" + ROWS,
        "ID,Parent ID,Weight (kg)\n" + ROWS,
        "Node,ReportsTo,VALUE\n" + ROWS,
        "child,parent,weight\n" + ROWS,
        "taxon,parent,mass\n" + ROWS,
        "Knoten,Vorgänger,Gewicht\n" + ROWS,
        "who,under,how much\n" + ROWS,
        "weight,parent,id\n5,,a\n1.5,a,b\n1200,b,c\n",
        "a,5,\nb,1.5,a\nc,1200,b\n",
        ",id,parent,weight\n0,a,,5\n1,b,a,1.5\n2,c,b,1200\n",
        "Unnamed: 0,id,parent,fun\n0,a,,5\n1,b,a,1.5\n2,c,b,1200\n",
        ",parent,weight\n" + ROWS,
        '"id" "parent" "weight"\n"1" "a" NA 5\n"2" "b" "a" 1.5\n"3" "c" "b" 1200\n',
        "id,name,parent,weight\n1,a,,5\n2,b,a,1.5\n3,c,b,1200\n",
        "id,name,parent_id,parent_name,weight\na,A,,,5\nb,B,a,A,1.5\nc,C,b,B,1200\n",
        'id,note,parent,weight,age\na,"x,\n""y""",,5,3\nb,5" disk,a,1.5,4\nc,"B" c,b,1200,5\n',
        "id,parent,dept_id,year,fun\na,,1,1999,5\nb,a,1,2001,1.5\nc,b,2,2002,1200\n",
        "id  parent  weight\na   -       5\n b  a       1.5  # middle\nc\tb 1200 \n",
        "id weight parent\na 5\nb 1.5 a\nc 1200 b\n",
        "id\t\tparent\tweight\na\t\t-1\t5\nb\t\ta\t1.5\nc\t\tb\t1200\n",
        "a NULL 5,0\nb a 1,5\nc b 1200,0\n",
        "| id | parent | weight |\n|---|---|--:|\n| a | | 5 |\n| b | a | 1.5 |\n|c|b|1200|\n",
        "id,parent,weight\nc,b,1200\nb,a,1.5\na,,5\n",
        CLEAN + CLEAN,
        CLEAN.replace(",", " "),
        "id,parent,weight,\na,,5,\nb,a,1.5,check this\nc,b,1200,\n",
        "id,parent,start,end,weight\na,,1,2,5\nb,a,2,3,1.5\nc,b,3,4,1200\n",
        "id,parent,from,to,weight\na,,May,June,5\nb,a,July,,1.5\nc,b,July,,1200\n",
        "taxon,name,parent,weight\na,b,,5\nb,y,a,1.5\nc,z,b,1200\n",
        "pid,ppid,rss\n" + ROWS,
        "0,a,,5\n1,b,a,1.5\n2,c,b,1200\n",
        "  id parent  weight\n0  a    NaN     5.0\n1  b      a     1.5\n2  c      b  1200.0\n",
        CLEAN + "b,a,1.50\n",
        CLEAN.replace("a,,", "a\0\0,,"),
        *(
            CLEAN.replace("a,,", f"a,{root},")
            for root in ["NULL", "null", "NA", "None", "-1", "0", "a", "\\N"]
        ),
        *(
            CLEAN.replace("a,,", f"a,{root},")
            for root in ["N/A", "#N/A", "nan", "-1.0", "0.0", "-"]
        ),
    ],
)
def test_parent_tables(load, text):
    assert load(text) == TREE


@pytest.mark.parametrize(
    "text",
    [
        "id,parent,weight\n1,,5\n2,1.0,7\n3,2.0,9\n",
        "id,parent,weight\n1.0,nan,5\n2.0,1,7\n3.0,2,9\n",
        "id;parent;weight\n1;;5\n2;1,0;7\n3;2,0;9\n",
        "id,parent,weight\n1,,5\n2.0,1,7\n3,2,9\n",
        "1,-1,5\n2,1,7\n3,2,9\n",
        "1 1 5\n2 1 7\n3 2 9\n",
        "id,parent,weight\n1,0,5\n2,1,7\n3,2,9\n",
        ",0,1,2\n0,1,-1,5\n1,2,1,7\n2,3,2,9\n",
        "emp_no,ename,mgr,sal\n1,Ann,,5\n2,Bo,1,7\n3,Cy,2,9\n",
        "index,id,parent,weight\n0,1,,5\n1,2,1,7\n2,3,2,9\n",
        "# id parent weight\n1.000000000000000000e+00 -1.000000000000000000e+00 5.0e+00\n"
        "2.000000000000000000e+00 1.000000000000000000e+00 7.0e+00\n"
        "3.000000000000000000e+00 2.000000000000000000e+00 9.0e+00\n",
    ],
)
def test_integer_ids(load, text):
    weights, edges = load(text)
    assert (weights, edges) == NUMBERED
    assert {type(label) for label in weights} == {int}


@pytest.mark.parametrize(
    ("rows", "labels", "edges"),
    [
        ("007,\n7,007\n8,7.0\n", ["007", "7", "8"], {("007", "7"), ("7", "8")}),
        ("1,\n1.0,1\n1.10,1.0\n1.1,1\n", ["1", "1.0", "1.10", "1.1"], None),
        ("1,\n1.0,1\n", ["1", "1.0"], {("1", "1.0")}),
        ("0,\n1,0\n", [0, 1], {(0, 1)}),
        ("-1,\n1,-1\n", [-1, 1], {(-1, 1)}),
        ("NA,NULL\nUS,NA\n", ["NA", "US"], {("NA", "US")}),
        ("#1,\n#2,#1\n", ["#1", "#2"], {("#1", "#2")}),
        ("#top,\nleaf,#top\n", ["#top", "leaf"], {("#top", "leaf")}),
        ("id,\nparent,id\n", ["id", "parent"], {("id", "parent")}),
        ("Total,\nx,Total\n", ["Total", "x"], {("Total", "x")}),
        ("x,Total\nTotal,\n", ["x", "Total"], {("Total", "x")}),
        ('"a ""b""",\nc,a "b"\n', ['a "b"', "c"], {('a "b"', "c")}),
        ("e\u0301,\nx,\u00e9\n", ["é", "x"], {("x", "é")}),
        ("1e3,\n1000,1e3\n", ["1e3", "1000"], {("1000", "1e3")}),
        (f"{2**63 - 1},\n5,{2**63 - 1}\n", [2**63 - 1, 5], {(5, 2**63 - 1)}),
        (f"{2**64 + 5},\n5,{2**64 + 5}\n", [str(2**64 + 5), "5"], {(str(2**64 + 5), "5")}),
    ],
)
def test_ids_keep_their_identity(load, rows, labels, edges):
    weights, found = load("id,parent\n" + rows)
    assert list(weights) == labels
    assert found == (edges or {("1", "1.0"), ("1.0", "1.10"), ("1", "1.1")})


@pytest.mark.parametrize(
    "text",
    [
        "source,target\na,b\nb,c\n",
        "a,b\nb,c\n",
        "a b\nb c\nc b\n",
        "a\tb\nb c\n",
        "a b 0.5\nb c 7\n",
        "a b {}\nb c {'weight': 3, 'colour': 'red'}\n",
        "% made by hand\na b\nb c\n",
        "From,To,Weight\na,b,10\nb,c,20\n",
        "Id,Type,Target,Source\n1,Directed,a,b\n2,Directed,b,c\n",
        "# FromNodeId\tToNodeId\na\tb\nb\tc\n",
        "node1,node2\na,b\nb,c\n",
        "protein_a protein_b score\na b 900\nb c 150\n",
        "u,v\na,b\nb,c\n",
        "node,neighbour\na,b\nb,c\n",
        "task,clashes\na,b\nb,c\n",
        "0,a,b\n1,b,c\n",
        "a -> b\nb -> c\n",
        "a - b\nb - c\n",
        "a b\n% between\nb c\n",
        "% sym posweighted\na b 1 99\nb c 1 98\n",
        "parent,child\na,b\nb,c\n",
        "source_id,source_name,target_id,target_name\na,A,b,B\nb,B,c,C\n",
        ",source,target\n0,a,b\n1,b,c\n",
        "source,target\na,b\nb,c\nc,\n",
    ],
)
def test_edge_tables(load, notes, text):
    assert load(text) == PATH
    assert "no vertex weights" in notes.text


@pytest.mark.parametrize(
    "rows",
    [
        [("source", "a"), ("a", "target")],
        [("node1", "node2"), ("node3", "node4")],
        [("root", "parent"), ("parent", "child")],
        [("//app:main", "//lib:core"), ("//lib:core", "//lib:io")],
        [("#a", "#b"), ("#b", "#c")],
        [("u", "v"), ("v", "w")],
        [("New York", "San Jose"), ("San Jose", "El Paso")],
        [("x", "1"), ("y", "2"), ("x", "2")],
    ],
)
def test_a_first_row_of_data_is_no_header(load, rows):
    assert load("".join(f"{a},{b}\n" for a, b in rows))[1] == {tuple(sorted(r)) for r in rows}


@pytest.mark.parametrize("values", [(1, 1, 1), (2, 3, 1), (0, 1, 2), (0.5, 1, 7)])
def test_edge_weights_that_look_like_ids(load, values):
    text = "1 2 {}\n2 3 {}\n3 4 {}\n".format(*values)
    assert load(text) == (dict.fromkeys((1, 2, 3, 4), 1), {(1, 2), (2, 3), (3, 4)})


@pytest.mark.parametrize(
    "text",
    [
        "id,weight,conflicts_with\na,5,b\nb,1.5,c\nc,1200,\n",
        "item,value,conflicts with\na,5,b\nb,1.5,a\nb,1.5,c\nc,1200,b\n",
        "node,neighbour,weight\na,b,5\nb,c,1.5\nc,,1200\n",
        "source,target,source_weight,target_weight\na,b,5,1.5\nb,c,1.5,1200\nc,,1200,\n",
    ],
)
def test_an_edge_table_may_weigh_its_ends(load, text):
    assert load(text) == TREE
    assert load(text, unweighted=True) == PATH


def test_a_weight_after_both_ends_belongs_to_the_edge(load):
    assert load("node,neighbour,weight\na,b,5\nb,c,7\n") == PATH


@pytest.mark.parametrize("header", ['"source" "target"', "  source target"])
def test_row_names_before_integer_ids(load, header):
    assert load(f"{header}\n1 7 8\n2 8 9\n")[1] == {(7, 8), (8, 9)}


def test_a_first_row_that_may_be_a_header(load):
    text = "airport,flies to\na,b\nb,c\n"
    with pytest.warns(InputWarning, match="--source 'airport' --target 'flies to'"):
        assert len(load(text)[1]) == 3
    assert load(text, source="airport", target="flies to") == PATH


def test_integer_ends_are_sorted_and_others_keep_their_order(load):
    assert list(load("30 10\n10 20\n")[0]) == [10, 20, 30]
    assert list(load("z y\ny x\n")[0]) == ["z", "y", "x"]
    assert load("source,target\n1,2.0\n3,\n4,NaN\n") == (dict.fromkeys((1, 2, 3, 4), 1), {(1, 2)})


@pytest.mark.parametrize(
    ("edges", "vertices"),
    [
        ("source,target,weight\na,b,9\nb,c,9\n", "id,weight\na,5\nb,1.5\nc,1200\n"),
        ("a b\nb c\n", "a 5\nb 1.5\nc 1200\n"),
        ("a b\nb c\n", "Name;Wert\na;5\nb;1,5\nc;1.200\n"),
        ("a b\nb c\n", "id,label,weight\n1,a,5\n2,b,1.5\n3,c,1200\n"),
        ("a b\nb c\n", ",weight\na,5\nb,1.5\nc,1200\n"),
        ("a b\nb c\n", ",0\na,5\nb,1.5\nc,1200\n"),
        ("id,parent\na,\nb,a\nc,b\n", ",0\n0,5\n1,1.5\n2,1200\n"),
        ("a b\nb c\n", '{"a": 5, "b": 1.5, "c": 1200}'),
        ("id,parent\na,\nb,a\nc,b\n", "5\n1.5\n1200\n"),
        ("id,parent\na,\nb,a\nc,b\n", "weight\n5\n1,5\n1200\n"),
        ("id,parent\na,\nb,a\nc,b\n", "5\n1,5\n1200\n"),
        ("id,parent\na,\nb,a\nc,b\n", "5 1.5 1200\n"),
        ("id,parent\na,\nb,a\nc,b\n", "[5, 1.5, 1200]"),
        ("id,parent\na,\nb,a\nc,b\n", ",weight\n0,5\n1,1.5\n2,1200\n"),
        ("id,parent,weight\nb,a,0\nc,b,0\n", "id,weight\nc,1200\nb,1.5\na,5\n"),
        ("((c)b)a;", "id,weight\nc,1200\nb,1.5\na,5\n"),
    ],
)
def test_vertex_files(load, edges, vertices):
    assert load(edges, vertices=vertices) == TREE


@pytest.mark.parametrize("graph", ["1 2\n2 3\n", "p td 3 2\n1 2\n2 3\n", "3 2\n2\n1 3\n2\n"])
@pytest.mark.parametrize(
    "vertices",
    [
        "5\n7\n9\n",
        ",0\n3,9\n2,7\n1,5\n",
        "3,9\n1,5\n2,7\n",
        "node,x,w\n1,0,5\n2,0,7\n3,0,9",
        "w,x\n5,3\n7,2\n9,1",
    ],
)
def test_vertex_files_for_numbered_vertices(load, graph, vertices):
    assert load(graph, vertices=vertices) == NUMBERED


def test_a_vertex_table_sets_the_order_and_adds_isolated_vertices(load):
    weights, edges = load("a,b\nb,c\n", vertices="id,weight\nz,1\nb,2\n", default_weight=0.1)
    tenth = Decimal("0.1")
    assert list(weights.items()) == [("z", 1), ("b", 2), ("a", tenth), ("c", tenth)]
    assert edges == PATH[1]


def test_options_choose_columns_by_name_or_number(load, notes):
    text = "k,up,cost,2024\na,,0,5\nb,a,0,1.5\nc,b,0,1200\n"
    assert load(text, id="K", parent=2, weight="2024") == TREE
    assert notes.messages[0].endswith("id from 'k', parent from 'up', weight from '2024'")
    assert load(text, parent="up", unweighted=True) == PATH
    assert load("p,q,r\nx,a,b\ny,b,c\n", source="q", target="r") == PATH
    assert load("1 0 5\n2 1 7\n3 2 9\n", weight=3) == NUMBERED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "Total,,1206.5\n", "line 5: skipped 'Total 1206.5' as a total"),
        (CLEAN + ",,1206.5\n", "line 5: skipped '1206.5' as a total"),
        (CLEAN + "\n(3 rows)", r"line 6: skipped '\(3 rows\)'"),
        (CLEAN + "#d,c,4\n", "line 5: skipped 1 line"),
        (CLEAN.replace("a,,", "a,x,"), "line 2: the parent 'x' has no row; 1 row with"),
        (ROWS.replace("a,,", "a,x,") + "a,,5\n", "line 1: the parent 'x' has no row"),
    ],
)
def test_what_is_left_out_gets_a_warning(load, text, message):
    with pytest.warns(InputWarning, match=message):
        assert load(text) == TREE


def test_remarks_among_ids(load):
    with pytest.warns(InputWarning, match="line 5: skipped 'As of May'"):
        assert load("id,parent,w\n1,,5\n2,1,7\n3,2,9\nAs of May\n") == NUMBERED
    with pytest.warns(InputWarning, match="' # ' was read as part of an id"):
        assert "b # first" in load("a,b # first\nb,c\n")[0]


def test_an_id_with_two_parents_is_joined_to_both(load):
    with pytest.warns(InputWarning, match="different parents"):
        assert load(CLEAN + "c,a,1200\n")[1] == TREE[1] | {("a", "c")}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CLEAN.replace("1.5", ""), {}, "line 3: vertex 'b' has no weight.*--default-weight"),
        (CLEAN.replace("1.5", "NaN"), {}, "line 3: .*it has 'NaN'"),
        (CLEAN.replace("1.5", "inf"), {}, "line 3: the weight 'inf' is not a finite number"),
        (CLEAN + "b,a,2\n", {}, "line 5: vertex 'b' has two weights, '1.5' and '2'"),
        (CLEAN.replace("1200", "1,200"), {}, "line 4: .* more than 3 cells"),
        (CLEAN.replace("b,a", ",a"), {}, "line 3: there is no id"),
        (CLEAN.replace("a,,", "a,c,"), {}, "own ancestor"),
        (CLEAN + "d,c", {"default_weight": 1}, "line 5: the file is cut short"),
        (CLEAN + 'd,"c,1\n', {}, "line 5: a quote .* is never closed"),
        ('id,parent\n"a,\nb,a\n', {}, "line 2: a quote .* is never closed"),
        ("source,target\na,b\nc", {}, "line 3: the file is cut short"),
        ("id,parent,cost,profit\na,,1,2\n", {}, "'cost', 'profit'; choose with --weight"),
        ("id,parent,age,pay\na,,1,2\n", {}, "'age', 'pay'; choose with --weight"),
        ("id,parent,weight,weight\na,,1,2\n", {}, "choose with --weight"),
        ("id,parent,boss\na,,\nb,a,a\nc,b,a\n", {}, "'parent' or 'id' with 'boss'.*--parent"),
        ("id,parent,from,to\na,,x,y\nb,,y,z\n", {}, "parent table or an edge table"),
        ("from,to,src,dst\na,b,a,b\nb,c,a,c\n", {}, "choose with --source and --target"),
        ("1 0 5\n2 1 7\n3 2 9\n", {}, "id, parent and weight, or source, target and edge"),
        ("parent,child,weight\na,b,1\n", {}, "'a' is never a child"),
        ("0,1,0\n1,0,1\n0,1,0\n", {}, "adjacency matrix"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", {}, "adjacency matrix"),
        ("0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", {}, "adjacency matrix"),
        ("/* by igraph */\ngraph {\n0 -- 1;\n}\n", {}, "this is a DOT file"),
        (CLEAN, {"sheet": "Staff"}, "no workbook; leave out --sheet"),
        ("4 3\n1 2\n2 3\n3 4\n", {}, "line 1: '4 3' may be an edge, or the numbers"),
        ("1 2 3 4\n1 2\n2 3 1\n3\n", {}, "choose with|more than"),
        ("id,weight\na,1\n", {}, "no parents or edges.*--vertices"),
        ("id,parent,weight,note\na,,1,200,\nb,a,5,\n", {}, "line 2: .* more than 4 cells"),
        ("target,metres\na,410\nb,380\n", {}, "no column has a usual name"),
        ("1 2 1\n2 3 -1\n", {}, "parents, or the weights of edges"),
        (CLEAN, {"vertices": "5\n1,234\n7\n"}, "--decimal"),
        ("0 1\n1 2 3\n2\n3\n", {"unweighted": True}, "adjacency list"),
        ("% bip unweighted\n1 1\n", {}, "bipartite"),
        ("5\n1 2\n2 3\n", {}, "line 1: '5' may be a vertex without edges, or a count"),
        ("source\ttarget\n1\t2\t0.5\n2\t3\t0.25\n", {}, "line 2: .* more than 2 cells"),
        ("source target\n1 2 3\n2 3 4\n", {}, "line 2: .* more than 2 cells"),
        ("id,parent,weight\n1,,1,5\n2,1,3,25\n", {}, "line 2: .* more than 3 cells"),
        ("1,5,0\n2,30,1\n3,40,1\n", {}, "parents, or the weights of edges"),
        ("(1, 2)\n(2, 3)\n", {}, "brackets"),
        ("1: 2 3\n2: 1 3\n3: 1 2\n", {}, "adjacency list"),
        ("id,weight,conflicts\na,3,b;c\nb,2,a\nc,2,a\n", {}, "'b;c' in 'conflicts' lists several"),
        ("id,weight,conflicts with\na,3,b\n", {}, "'b' has no weight.*--default-weight"),
        ("id,weight,conflicts with\na,3,b\na,4,c\n", {}, "'a' has two weights"),
        ("a pp b\nb pp c\n", {"name": "a.sif"}, "does not read .sif"),
        ("1 a\n2 b\n#\n1 2\n", {"name": "a.tgf"}, "does not read .tgf"),
        ("hello\n", {}, "two columns"),
        (CLEAN, {"weight": "pay"}, "no column 'pay'; give --weight .* 'id', 'parent', 'weight'"),
        (CLEAN, {"id": 4}, "no column '4'"),
        (CLEAN, {"weight": "weight", "unweighted": True}, "contradict"),
        (CLEAN, {"default_weight": "x"}, "--default-weight: 'x' is not a number"),
        (CLEAN, {"format": "yaml"}, "no format 'yaml'"),
        ("from,to,km\na,b,1\n", {"weight": "km"}, "the rows are edges"),
        ("a,b\nb,c\n", {"vertices": "id,weight\na,1\nb,2\n"}, "'c' has no weight.*--default-w"),
        ("a,b\nb,c\n", {"vertices": "id,weight\nx,1\n"}, "not in the vertex table"),
        ("a,b\nb,c\n", {"vertices": "1\n2\n3\n"}, "no vertex order"),
        ("1,2\n2,3\n", {"vertices": "1\n2\n3\n4\n"}, "no vertex order"),
        (CLEAN, {"vertices": "1\n2\n"}, "2 weights for 3 vertices"),
        ("p td 2 0\n", {"vertices": "0,1\n1,2\n"}, "line 1: the graph has no vertex '0'"),
    ],
)
def test_refusals_name_the_cause(load, text, options, message):
    with pytest.raises(InputError, match=message):
        load(text, **options)


def test_the_first_rows_may_be_far_from_the_header(load):
    long = "x\n" * 50_000
    assert load(f'id,parent,fun,note\na,,5,"{long}"\nb,a,1.5,\nc,b,1200,\n') == TREE
    assert load("id,parent,fun\n" + "# x\n" * 50_000 + ROWS) == TREE


def test_a_header_alone_is_an_empty_graph(load):
    assert load("id,parent,weight\n") == load("source,target\n") == ({}, set())


def test_large_tables_follow_the_same_rules(save, monkeypatch):
    monkeypatch.setattr(identifiers, "_PYTHON_LABELS", 100)
    monkeypatch.setattr(parallel, "PART", 100)
    n = 8000
    rows = "".join(f"{v},{v // 2},{v}\n" for v in range(1, n))
    graph = mwis.read(save(f'id,parent,weight\n{rows}\n# late\n "é" , 1.0 ,"$1,000.25"\n'))
    assert (graph.num_vertices, graph.num_edges) == (n, n - 1)
    assert graph.labels[-2:] == [str(n - 1), "é"]
    assert graph._weights[n - 1] == Decimal("1000.25")


def test_all_rows_gives_trimmed_cells_with_their_lines(save):
    text = '# note\r\nname; set\r\n\r\n"a\r\nb";1,5\r\nc;;\r\n'
    rows = [(2, ["name", "set"]), (4, ["a\nb", "1,5"]), (6, ["c"])]
    assert all_rows(Source.open(save(text.encode("utf-16")))) == rows
    assert all_rows(Source.open(save("0\n1\n"))) == [(1, ["0"]), (2, ["1"])]
    assert all_rows(Source.open(save(""))) == []


@pytest.mark.parametrize(("a", "b"), [("E101", "E102"), ("node1", "node2"), ("from", "to")])
def test_no_row_of_data_is_taken_for_a_header_below_titles(load, a, b):
    weights, edges = load(f"E,-1,3\n{a},E,5\n{b},{a},4\nF,-1,1\n")
    assert weights == {"E": 3, a: 5, b: 4, "F": 1}
    assert edges == {("E", a), (a, b)}


def test_a_table_of_roots_without_a_header(load):
    assert load("a,,5\n") == ({"a": 5}, set())
    assert load("1,,0.5\n2,,1\n") == ({1: Decimal("0.5"), 2: 1}, set())
    assert load("1,,5\n", weight=3) == ({1: 5}, set())
    assert load("1\t\t2\n1\t\t3\n")[1] == {(1, 2), (1, 3)}
    with pytest.raises(InputError, match="ids and weights with no parents, or edges"):
        load("1,,5\n")


def test_zero_marks_a_root_among_names_without_a_header(load):
    assert load("a,0,5\nb,a,1.5\nc,b,1200\n") == TREE


def test_a_last_vertex_that_edges_name_is_no_total(load):
    found = load("from,to\nBP,Total Energies\n", vertices="id,weight\nBP,1\nTotal Energies,2\n")
    assert found == ({"BP": 1, "Total Energies": 2}, {("BP", "Total Energies")})


@pytest.mark.parametrize("pair", ["BRCA1 BRCA2", "U V", "W V"])
def test_edges_above_a_pair_like_a_header_are_no_titles(load, pair):
    assert len(load(f"TP53 MYC\nSRC TP53\n{pair}\nMYC AKT\n")[1]) == 4


def test_a_title_as_wide_as_the_header_is_skipped(load):
    assert load("Report,Links\nfrom,to\na,b\nb,c\n")[1] == TREE[1]
