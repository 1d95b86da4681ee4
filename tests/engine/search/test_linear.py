"""Branch and bound on the clique relaxation, against elimination."""

import random

import numpy as np
import pytest

from mwis.engine.search.constraints import find_cliques
from mwis.engine.search.linear import LinearSearch, Program
from tests.support.engine import (
    edges_of,
    new_solvers,
    only,
    solved_subgraphs,
    weight_of,
    weights_of,
)

LINEAR = only("linear", effort=0)  # the compiled search finishes no node that needs a branch


def started(subgraph, floor, ceiling):
    search, everyone = LinearSearch(subgraph, new_solvers(LINEAR)), np.ones(len(subgraph), bool)
    search.start(~everyone, everyone, floor, ceiling)
    return search


def test_the_bound_holds_at_every_pause_and_ends_at_the_optimum():
    branched = 0
    for subgraph, optimum in solved_subgraphs("linear", count=9):
        search = started(subgraph, -1, 3 * optimum)
        while not search.run(50_000):
            assert search.floor <= optimum <= search.bound
        assert search.floor == search.bound == optimum
        assert weight_of(search.best, edges_of(subgraph), weights_of(subgraph)) == optimum
        branched += search.first_bound > optimum
    assert branched >= 5


def test_nothing_is_found_above_the_optimum():
    for subgraph, optimum in solved_subgraphs("floor", count=3):
        search = started(subgraph, optimum, 3 * optimum)
        assert search.run(10**15)
        assert (search.best, search.bound) == (None, optimum)


class Noisy:
    """Stands for HiGHS, and spoils its solutions."""

    def __init__(self, highs, spoil):
        self._highs, self._spoil = highs, spoil

    def __getattr__(self, name):
        return getattr(self._highs, name)

    def getSolution(self):
        solution = self._highs.getSolution()
        solution.row_dual = list(map(self._spoil, solution.row_dual))
        solution.col_value = list(map(self._spoil, solution.col_value))
        return solution


@pytest.mark.parametrize("fault", ["noise", "nan"])
def test_no_proof_rests_on_the_floats_of_the_solver(fault, monkeypatch):
    rng, make = random.Random(fault), Program.__init__

    def spoil(number):
        if fault == "noise":
            return number * rng.uniform(0.9, 1.05) + rng.uniform(-0.01, 0.01)
        return float("nan") if rng.random() < 0.03 else number

    def make_noisy(program, *arguments):
        make(program, *arguments)
        program._highs = Noisy(program._highs, spoil)

    monkeypatch.setattr(Program, "__init__", make_noisy)
    for subgraph, optimum in solved_subgraphs(fault, count=6, sizes=range(30, 40)):
        search = started(subgraph, -1, 3 * optimum)
        assert search.run(10**15)
        assert weight_of(search.best, edges_of(subgraph), weights_of(subgraph)) == optimum


def test_the_first_rows_are_cliques_and_hold_every_edge():
    for subgraph, _ in solved_subgraphs("rows", count=6):
        first, members = find_cliques(subgraph, np.zeros(len(subgraph)), new_solvers().meter, True)
        rows = np.split(members, first[1:-1])
        assert {(a, b) for row in rows for a in row for b in row if a < b} == set(
            edges_of(subgraph)
        )
