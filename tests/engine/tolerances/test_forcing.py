"""Forced solves that share their work, against elimination."""

import pickle
import random

import numpy as np
import pytest

from mwis.engine.base import integers
from mwis.engine.base.control import Control
from mwis.engine.base.methods import Methods
from mwis.engine.tolerances.forcing import Queue, Stalled
from tests.support.engine import (
    ELIMINATION,
    edges_of,
    new_solvers,
    only,
    run_core,
    solved_subgraphs,
    weights_of,
)

#: The methods, the work that the search gets before a proof takes over, and `tight`.
ROADS = {
    "search": (only("forest_fixing"), 10**9, False),
    "bitsets": (only("bitsets"), 10**9, False),
    "proof": (Methods(bitsets=False, elimination=False, linear=False), 1, False),
    "linear": (only("linear", effort=0), 10**5, True),
    "linear with search": (Methods(bitsets=False, elimination=False), 10**5, True),
}


def pieces(road, count):
    _, work, tight = ROADS[road]
    for subgraph, _ in solved_subgraphs(road, count=count, sizes=range(30, 46 if tight else 70)):
        assert new_solvers(ELIMINATION).settle(subgraph, 10**9)
        subgraph.mark(protected=np.ones(len(subgraph), bool))
        yield (
            Stalled(subgraph, work, tight),
            run_core(edges_of(subgraph), weights_of(subgraph), ELIMINATION)[1],
        )


def ends(bounds):
    return integers.to_objects(bounds.low).tolist(), integers.to_objects(bounds.high).tolist()


@pytest.mark.parametrize("road", ROADS)
def test_hands_that_return_in_any_order_give_every_tolerance(road):
    rng, control = random.Random(road), Control(methods=ROADS[road][0])
    used_programs = False
    for piece, truth in pieces(road, 3):
        queue, out = Queue(piece, control), []
        while True:
            while queue.out < 3 and len(hand := queue.deal(3)):
                out.append((hand, piece.settle(hand, queue.bounds, 100_000, control)))
            if not out:
                break
            queue.collect(*out.pop(rng.randrange(len(out))))
            assert all(a <= t <= b for a, b, t in zip(*ends(queue.bounds), truth, strict=True))
        assert ends(queue.bounds) == (truth, truth)
        used_programs |= bool(piece._programs)
    assert used_programs is ROADS[road][2]


@pytest.mark.parametrize("road", ROADS)
def test_a_hand_that_is_stopped_returns_bounds_that_hold(road):
    methods, partial = ROADS[road][0], 0
    for piece, truth in pieces(road, 2):
        known = piece.first_bounds(Control())
        for limit in (0, 10**4, 10**5, 10**6):
            control = Control(methods=methods, work_limit=limit)
            low, high = ends(piece.settle(np.arange(len(truth)), known, 10**15, control))
            assert all(a <= t <= b for a, b, t in zip(low, high, truth, strict=True))
            partial += any(low) and low != high
    assert partial


def test_one_solve_bounds_other_vertices_too():
    control = Control()
    for piece, truth in pieces("search", 3):
        known = piece.first_bounds(control)
        asked = np.flatnonzero(piece.subgraph.chosen)
        high = ends(piece.settle(asked, known, 10**15, control))[1]
        others = np.flatnonzero(~piece.subgraph.chosen)
        assert [high[v] for v in asked] == [truth[v] for v in asked]
        assert any(high[v] < ends(known)[1][v] for v in others)


def test_a_piece_can_be_pickled_after_it_has_used_a_linear_program():
    control = Control(methods=ROADS["linear"][0])
    piece, truth = next(pieces("linear", 1))
    known = piece.settle(np.arange(10), piece.first_bounds(control), 10**15, control)
    assert piece._programs
    copy = pickle.loads(pickle.dumps(piece))
    assert ends(copy.settle(np.arange(len(truth)), known, 10**15, control)) == (truth, truth)
