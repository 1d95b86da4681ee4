"""Whole proofs: each method alone against elimination, and the same set on any workers."""

import multiprocessing
import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import mwis
from mwis.engine.base import control, teams
from mwis.engine.base.control import Control, Stopped
from mwis.engine.base.methods import Methods
from mwis.engine.proving import improving, satisfying
from mwis.engine.proving.proof import Proof
from mwis.engine.sweep import sweeping
from tests.support.engine import (
    RULES,
    Recording,
    hard,
    job,
    only,
    solved_subgraphs,
    spread,
    unit_disk,
    value_of,
)

METHODS = {
    "bitsets": only("bitsets", effort=0),
    "dolls": only("dolls", effort=0),
    "sweep": only("sweep", effort=0),
    "cliques": only("linear", effort=0),
    "cuts": only("linear", "local_cuts", effort=0),
    "cuts and rules": only("linear", "local_cuts", "growth", *RULES, effort=0),
    "all": Methods(effort=0),
}


@pytest.mark.parametrize("name", METHODS)
def test_a_proof_holds_wherever_it_stops_and_ends_at_the_optimum(name):
    stops = 0
    for subgraph, optimum in solved_subgraphs(name, count=6):
        for limit in (10**4, 10**5, 10**6, None):
            subgraph.mark(chosen=np.zeros(len(subgraph), bool))
            proof = Proof(subgraph, Control(workers=1, methods=METHODS[name], work_limit=limit))
            try:
                proof.finish()
            except Stopped:
                proof.gather()
                stops += 1
            assert value_of(subgraph) == proof.root.value <= optimum <= proof.root.bound
        assert proof.root.value == proof.root.bound
    assert stops >= 6


@pytest.mark.parametrize("name", METHODS)
def test_a_floor_just_under_the_optimum_does_not_hide_it(name):
    for subgraph, optimum in solved_subgraphs(f"floor {name}", count=6):
        Proof(subgraph, Control(workers=1, methods=METHODS[name]), optimum - 1).finish()
        assert value_of(subgraph) == optimum


@pytest.fixture(scope="module")
def pools():
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(2, spawn) as processes, ThreadPoolExecutor(1) as thread:
        yield processes, thread


@pytest.mark.parametrize("name", ["bitsets", "sweep", "cuts"])
def test_one_components_set_is_the_same_on_any_workers(name, pools, monkeypatch):
    monkeypatch.setattr(teams, "_THREAD_WORK", 0)
    monkeypatch.setattr(teams, "_REMOTE_WORK", 0)
    monkeypatch.setattr(sweeping, "_SHARD", 4)
    rng = random.Random(name)
    edges = hard(rng, 115, 14) if name == "bitsets" else unit_disk(rng, 200, 14)
    graph = mwis.Graph(edges, spread(rng, 115 if name == "bitsets" else 200, 199))
    methods = replace(METHODS[name], effort=1)
    alone = job(graph, methods).solve()
    assert alone.optimal
    assert job(graph, methods, workers=3).solve().vertices == alone.vertices
    for executor in map(Recording, pools):
        assert job(graph, methods, executor=executor).solve().vertices == alone.vertices
        assert executor.tasks > 8


def test_progress_shows_the_gap_closing(monkeypatch):
    monkeypatch.setattr(control, "_REPORT_EVERY", 0.002)
    rng, seen = random.Random(0), []
    graph = mwis.Graph(hard(rng, 1000), spread(rng, 1000))
    running = job(graph, work_limit=3 * 10**7)
    running.control.report = lambda now: seen.append((now.value, now.bound))
    solution = running.solve()
    figures = [(value, bound) for value, bound in seen if bound is not None]
    values, bounds = zip(*figures, strict=True)
    assert list(values) == sorted(values)
    assert list(bounds) == sorted(bounds, reverse=True)
    assert len(set(figures)) > 2
    assert figures[-1] == (solution.value, solution.bound)


def formula_graph(rng, count):
    """Encode a satisfiable formula: the best set has one vertex per variable and per clause."""
    truth = [rng.randrange(2) for _ in range(count)]
    edges, n = [(2 * v, 2 * v + 1) for v in range(count)], 2 * count
    while n < 14 * count:
        literals = [2 * v + rng.randrange(2) for v in rng.sample(range(count), 3)]
        if any(truth[literal // 2] == literal % 2 for literal in literals):
            edges += [(n + at, n + (at + 1) % 3) for at in range(3)]
            edges += [(n + at, literal ^ 1) for at, literal in enumerate(literals)]
            n += 3
    return mwis.Graph(edges, [1] * n), 5 * count


def test_the_sat_solver_finds_a_set_that_reaches_a_whole_bound(monkeypatch):
    monkeypatch.setattr(improving.Improver, "turn", lambda *_: None)
    monkeypatch.setattr(satisfying, "_FIRST_BUDGET", 0)
    graph, optimum = formula_graph(random.Random(0), 200)
    solution = job(graph, work_limit=10**8).solve()
    assert (solution.value, solution.optimal) == (optimum, True)
    assert not solution.mask[graph.edges].all(axis=1).any()
    assert not job(graph, Methods(satisfiability=False), work_limit=10**7).solve().optimal
