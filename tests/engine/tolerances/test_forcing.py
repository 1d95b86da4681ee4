"""Each road to a stalled piece's tolerances, against elimination and against one solve each."""

import pickle
import random

import numpy as np
import pytest

import mwis
from mwis.engine.base import control, integers
from mwis.engine.base.arrays import UNBOUNDED
from mwis.engine.base.control import Control
from mwis.engine.base.methods import Methods
from mwis.engine.tolerances import forcing
from mwis.engine.tolerances.dealing import Queue
from mwis.engine.tolerances.forcing import Road, Stalled
from tests.support.engine import (
    job,
    only,
    run_core,
    solved_pieces,
    sparse,
    spread,
    subgraph_of,
    unit_disk,
    weight_of,
)

#: The methods, the work that the search gets before a proof takes over, and the road they lead to.
ROADS = {
    "search": (only("forest_fixing"), 10**9, Road.SOLVES),
    "bitsets": (only("bitsets"), 10**9, Road.SOLVES),
    "proof": (Methods(bitsets=False, elimination=False, linear=False), 1, Road.SOLVES),
    "cliques": (only("linear", effort=0), 10**6, Road.PRICES),
    "cuts": (Methods(bonuses=False, effort=0), 10**6, Road.PRICES),
    "bonuses": (only("bonuses", "bitsets", effort=0), 10**5, Road.BONUSES),
}


def pieces(road, count, cap=UNBOUNDED):
    methods, work, expected = ROADS[road]
    for subgraph, truth in solved_pieces(road, count):
        piece = Stalled(subgraph, work)
        bounds = piece.prepare(cap, Control(workers=1, methods=methods))
        assert piece.road is expected
        yield piece, bounds, truth


def ends(bounds):
    return integers.to_objects(bounds.low).tolist(), integers.to_objects(bounds.high).tolist()


def everyone(piece):
    return np.arange(len(piece.subgraph), dtype=np.int32)


@pytest.mark.parametrize("road", ROADS)
def test_hands_that_return_in_any_order_give_every_tolerance(road):
    rng, control = random.Random(road), Control(workers=1, methods=ROADS[road][0])
    for piece, bounds, truth in pieces(road, 3):
        queue, out = Queue(piece, bounds, UNBOUNDED), []
        while True:
            while queue.out < 3 and len(hand := queue.deal(3)):
                out.append((hand, piece.settle(control, hand, queue.bounds, queue.cap, 100_000)))
            if not out:
                break
            queue.collect(*out.pop(rng.randrange(len(out))))
            assert all(a <= t <= b for a, b, t in zip(*ends(queue.bounds), truth, strict=True))
        assert ends(queue.bounds) == (truth, truth)


@pytest.mark.parametrize("road", ROADS)
def test_a_hand_that_is_stopped_returns_bounds_that_hold(road):
    methods, partial = ROADS[road][0], 0
    for piece, known, truth in pieces(road, 2):
        for limit in (0, 10**4, 10**5, 10**6, 10**7):
            control = Control(workers=1, methods=methods, work_limit=limit)
            low, high = ends(piece.settle(control, everyone(piece), known, UNBOUNDED, 10**15))
            assert all(a <= t <= b for a, b, t in zip(low, high, truth, strict=True))
            partial += any(low) and low != high
    assert partial


def test_one_solve_bounds_other_vertices_too():
    improved = 0
    for piece, known, truth in pieces("search", 3):
        asked = everyone(piece)[piece.subgraph.chosen]
        high = ends(piece.settle(Control(), asked, known, UNBOUNDED, 10**15))[1]
        assert [high[v] for v in asked] == [truth[v] for v in asked]
        improved += any(high[v] < ends(known)[1][v] for v in np.flatnonzero(~piece.subgraph.chosen))
    assert improved


def test_a_piece_can_be_pickled_with_its_prices():
    control = Control(workers=1, methods=ROADS["cuts"][0])
    piece, known, truth = next(pieces("cuts", 1))
    known = piece.settle(control, everyone(piece)[:10], known, UNBOUNDED, 10**15)
    copy = pickle.loads(pickle.dumps(piece))
    assert ends(copy.settle(control, everyone(piece), known, UNBOUNDED, 10**15)) == (truth, truth)


def auction(rng, n):
    bids = [set(rng.sample(range(n // 3), 2)) for _ in range(n)]
    return [(a, b) for a in range(n) for b in range(a) if bids[a] & bids[b]]


LARGER = {
    "weighted map": (
        lambda rng: unit_disk(rng, 300, 16),
        lambda rng: spread(rng, 300),
        Road.PRICES,
    ),
    "long weights": (
        lambda rng: unit_disk(rng, 300, 14),
        lambda rng: [rng.getrandbits(90) for _ in range(300)],
        Road.PRICES,
    ),
    "heavy tails": (
        lambda rng: unit_disk(rng, 300, 16),
        lambda rng: [int(50 / rng.random()) for _ in range(300)],
        Road.PRICES,
    ),
    "auction": (lambda rng: auction(rng, 200), lambda rng: spread(rng, 200, 100), Road.PRICES),
    "equal weights": (lambda rng: unit_disk(rng, 300, 12), lambda rng: [5] * 300, Road.BONUSES),
    "few weights": (
        lambda rng: sparse(rng, 300, 3.5),
        lambda rng: [rng.randint(1, 3) for _ in range(300)],
        Road.BONUSES,
    ),
}


@pytest.mark.parametrize("family", LARGER)
def test_hundreds_of_vertices_agree_with_one_solve_each(family):
    rng = random.Random(family)
    make_edges, make_weights, road = LARGER[family]
    edges, weights = make_edges(rng), make_weights(rng)
    counts, tolerances = run_core(edges, weights, Methods(halving=False, elimination=False))
    assert counts[road.value] > 100
    plain = Methods(linear=family == "auction", sweep=False)
    optimum = job(mwis.Graph(edges, weights), plain).solve()
    for v in range(len(weights)):
        push = -sum(weights) if optimum.mask[v] else sum(weights)
        moved = [weight + push * (u == v) for u, weight in enumerate(weights)]
        flipped = job(mwis.Graph(edges, moved), plain).solve().mask
        assert tolerances[v] == optimum.value - weight_of(flipped, edges, weights)


def test_work_rises_from_the_smallest_tolerance(monkeypatch):
    monkeypatch.setattr(control, "_REPORT_EVERY", 0)
    rng, levels = random.Random(0), []
    graph = mwis.Graph(unit_disk(rng, 400, 24), spread(rng, 400))
    running = job(graph, Methods(halving=False, elimination=False))
    running.control.report = lambda control: levels.append((control.level, control.done))
    truth = running.analyze().tolerance
    stated = [(level, done) for level, done in levels if level is not None]
    assert stated == sorted(stated)
    assert any(np.sum(truth <= level) >= 20 and done < 300 for level, done in stated)


@pytest.mark.parametrize(
    ("weights", "coarse"), [([7] * 9, True), ([2, 4, 6] * 3, True), ([*range(20, 29)], False)]
)
def test_coarse_weights_are_small_multiples_of_one_step(weights, coarse):
    assert forcing.is_coarse(subgraph_of([], weights)) is coarse
