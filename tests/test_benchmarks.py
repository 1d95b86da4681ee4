import itertools
import math
import time
from dataclasses import replace
from fractions import Fraction
from functools import partial

import networkx as nx
import numpy as np
import pytest

import mwis
from benchmarks import generators, limited, measure, ours, peers
from benchmarks.__main__ import with_section
from benchmarks.formulation import clique_cover
from benchmarks.instances import Instance
from benchmarks.tables import Table, Target, for_page
from tests.support.enumeration import Enumeration


@pytest.mark.parametrize(
    ("target", "verdict"),
    [
        (Target("t", 2, at_most=2), "met"),
        (Target("t", 2.01, at_most=2), "**missed**"),
        (Target("t", math.inf, at_most=2), "**missed**"),
        (Target("t", 19.9, at_least=20), "**missed**"),
        (Target("t", None, at_least=20), "not measured"),
    ],
)
def test_a_table_gives_each_targets_verdict(target, verdict):
    lines = Table("Title", ["n"], [[1000]], [target]).markdown().splitlines()
    assert lines[:5] == ["## Title", "", "| n     |", "| ----- |", "| 1,000 |"]
    assert lines[-1].split("|")[-2].strip() == verdict


def test_the_page_gets_figures_and_summaries_but_no_targets():
    shown = Table("Shown", ["n"], [[1]], [Target("aim", 2, at_most=2)], summary="One.")
    hidden = Table("Hidden", ["n"], [[2]], terminal_only=True, summary="Two.")
    assert for_page([shown, hidden]) == "## Shown\n\n| n   |\n| --- |\n| 1   |\n\nOne. Two."
    assert "| 2   |" in hidden.markdown()


def test_writing_a_section_leaves_the_rest_of_the_page():
    page = with_section(with_section("# Page\n", "a", "old"), "b", "other") + "\nProse.\n"
    assert with_section(page, "a", "new") == page.replace("old", "new")
    with pytest.raises(ValueError, match="add that line"):
        with_section("<!-- benchmark:a -->\nProse.", "a", "new")


def test_a_child_is_stopped_at_its_cap_and_its_errors_are_reported():
    assert measure.capped_time(partial, time.sleep, 600, cap=0.01) is None
    assert measure.capped_time(partial, abs, -3, cap=60).result == 3
    with pytest.raises(measure.ChildError, match="ValueError"):
        measure.capped_time(partial, int, "x", cap=60)


def test_the_gauge_sees_memory_beyond_the_input():
    array = np.ones(2**23)
    assert 0.9 < measure.peak_memory(np.copy, array) / array.nbytes < 1.2


@pytest.mark.parametrize("problem", ["independent-set", "clique"])
@pytest.mark.parametrize("peer", peers.EXACT, ids=lambda peer: peer.name)
def test_each_peer_is_asked_the_right_question(peer, problem):
    graph = generators.random_graph(12, 0.4)
    graph = Instance("small", graph.edges, graph.weights, problem)
    if obstacle := peer.obstacle(graph):
        pytest.skip(obstacle)
    assert peer.run(graph, 60, 1).value == Enumeration(graph.edges, graph.weights, problem).optimum


@pytest.mark.parametrize("problem", ["independent-set", "clique"])
@pytest.mark.parametrize("peer", ["HiGHS", "SCIP", "CP-SAT", "CHILS", "Cliquer"])
def test_each_peer_under_a_limit_gives_its_set_and_bound(peer, problem):
    graph = replace(generators.random_graph(12, 0.4), problem=problem)
    reached = limited.run(peer, graph, clique_cover(graph), 0.5 if peer == "CHILS" else 60)
    if reached.failure == "not installed":
        pytest.skip(reached.failure)
    optimum = Enumeration(graph.edges, graph.weights, problem).optimum
    assert (reached.value, reached.bound) == (optimum, None if peer == "CHILS" else optimum)


@pytest.mark.parametrize("seed", range(5))
def test_the_formulation_covers_the_conflicts_by_maximal_cliques(seed):
    first, second = np.random.default_rng(seed).integers(0, 8, (2, 30))
    read = partial(
        mwis.Graph.from_table, {"a": first, "b": second}, one_per=["a", "b"], unweighted=True
    )
    job = Instance("job", np.array(read().edges), np.ones(30, int), read=read)
    for graph in (job, generators.random_graph(30, 0.1 + seed / 6)):
        twin, cliques = nx.Graph(graph.edges.tolist()), clique_cover(graph)
        assert set(map(frozenset, cliques)) <= set(map(frozenset, nx.find_cliques(twin)))
        covered = {pair for clique in cliques for pair in itertools.combinations(clique, 2)}
        assert len(covered) == len(graph.edges)


def test_a_jobs_answer_is_counted_in_steps_of_its_unit():
    read = partial(mwis.Graph, [(0, 1)], [Fraction(1, 4), Fraction(3, 4)])
    job = Instance("job", np.array([(0, 1)]), np.array([1, 3]), unit=Fraction(1, 4), read=read)
    answer = ours.watch(job, 60, 1)
    assert (answer.value, answer.bound) == answer.history[-1][1:] == (3, 3)


def test_progress_is_read_as_it_stood_at_a_moment():
    answer = ours.Answer(60, np.zeros(0, bool), 7, 7, None, [(1, 3, 9), (9.9, 5, 8), (10.1, 6, 8)])
    assert [answer.at(moment) for moment in (0.5, 10, 60)] == [None, (5, 8), (7, 7)]


def test_a_peers_wrong_answer_is_not_timed():
    graph = Instance("edge", np.array([(0, 1)]), np.array([1, 2]), optimum=3)
    assert peers.NETWORKX.run(graph, 60, 1).failure == "wrong answer"


def test_generators_make_what_they_are_named_for():
    def twin(instance):
        graph = nx.empty_graph(instance.n)
        graph.add_edges_from(instance.edges.tolist())
        assert (len(graph), len(graph.edges)) == (instance.n, len(instance.edges))
        return graph

    assert all(nx.is_tree(twin(generators.shuffled_tree(s, 99))) for s in generators.TREE_SHAPES)
    assert nx.is_isomorphic(twin(generators.grid(3, 4)), nx.grid_2d_graph(3, 4))
    assert nx.chordal_graph_treewidth(twin(generators.partial_k_tree(40, kept=1))) == 4
    assert nx.is_chordal(twin(generators.interval_graph(40)))
    assert 19.5 < 2 * len(generators.interval_graph(10_000).edges) / 10_000 < 20.5
    assert 18 < 2 * len(twin(generators.unit_disk(2000, 20)).edges) / 2000 < 20
    assert nx.is_planar(twin(generators.region_map(50)))
    assert nx.number_connected_components(twin(generators.small_components(30))) == 30
