# cython: infer_types=True
"""The regions in which the questions of `removals` are solved, and first bounds for edges.

A region spreads from the selected vertices that its question bars, through fragile vertices only.
The least tolerance on its rim bounds every answer that leaves it.
"""

import cython
import numpy as np
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.mwis.engine.base.meter import Meter
from cython.cimports.mwis.engine.base.native import (
    HUGE,
    Bytes,
    IntList,
    Ints,
    LongList,
    Longs,
    WideList,
    Wides,
    as_bytes,
    as_ints,
    as_longs,
    as_wides,
    i32,
    i64,
    i128,
    ix,
    larger,
    lesser,
)
from cython.cimports.mwis.engine.graphs.piece import copied

from mwis.engine.base.arrays import WIDE, Array, Integers, Mask, Vertices
from mwis.engine.graphs.topology import Adjacency

_BATCH = cython.declare(ix, 100_000)  # vertices and ends of edges that are solved at once


@cython.final
@cython.cclass
class Regions:
    """`cut` leaves, for each question, what `collect` needs besides the best set of its region."""

    arrays: object
    meter: Meter
    start: Longs
    neighbour: Ints
    weight: Wides
    chosen: Bytes
    tolerance: Wides
    bar_start: Longs
    barred: Ints
    asked: Ints
    credit: Wides
    reach: Wides
    low: Wides
    high: Wides
    room: i128  # the weight of a batch after which another region could overflow it

    stamp: i64
    seen: LongList
    slot: IntList
    members: IntList
    arrivals: IntList
    rim: priority_queue[pair[cython.double, i32]]  # minus the key, and minus the arrival

    stops: LongList  # where each region ends among the batch's vertices
    bases: WideList  # the answer if the region's set is empty
    beyond: WideList  # the most that an answer can be if it leaves the region

    def __init__(
        self,
        graph: tuple[Adjacency, Integers, Mask, Integers],
        bars: Adjacency,
        pairs: Vertices,
        figures: tuple[Integers, Integers, Integers, Integers],
        meter: Meter,
    ) -> None:
        self.arrays, self.meter = (graph, bars, pairs, figures), meter
        self.start, self.neighbour = as_longs(graph[0].starts), as_ints(graph[0].neighbours)
        self.weight, self.tolerance = as_wides(graph[1]), as_wides(graph[3])
        self.chosen, self.asked = as_bytes(graph[2]), as_ints(pairs)
        self.bar_start, self.barred = as_longs(bars.starts), as_ints(bars.neighbours)
        self.credit, self.reach = as_wides(figures[0]), as_wides(figures[1])
        self.low, self.high = as_wides(figures[2]), as_wides(figures[3])
        self.room = HUGE
        for v in range(cython.cast(ix, self.weight.size())):
            self.room -= larger(self.weight[v], 0)
        self.seen.resize(self.weight.size())
        self.slot.assign(self.weight.size(), -1)

    def cut(self, waiting: Array, size: ix, nearest: cython.bint) -> tuple[int, Adjacency, Array]:
        """Cut out the first few questions' regions; return how many, and their lists and weights.

        A region grows to about `size` by the `nearest` vertices, or else by the most fragile.
        """
        questions = as_longs(waiting)
        starts, ends, weights = LongList(1), IntList(), WideList()
        mass: i128 = 0
        self.stops.clear()
        self.bases.clear()
        self.beyond.clear()
        with cython.nogil:
            for q in questions:
                if mass > self.room or cython.cast(ix, weights.size() + ends.size()) > _BATCH:
                    break
                self._grow(q, size, nearest)
                sort(self.members.begin(), self.members.end())
                for v in self.members:
                    self.slot[v] = weights.size()
                    weights.push_back(self.weight[v])
                    mass += self.weight[v]
                for v in self.members:
                    at: ix = ends.size()
                    degree: ix = self.start[v + 1] - self.start[v]
                    ends.resize(at + degree)
                    for u in self.neighbour.subspan(self.start[v], degree):
                        ends[at] = self.slot[u]
                        at += self.slot[u] >= 0
                    ends.resize(at)
                    starts.push_back(at)
                    self.meter.spend(8 + degree)
                for v in self.members:
                    self.slot[v] = -1
                self.stops.push_back(weights.size())
        lists = Adjacency(
            copied(starts.data(), starts.size(), np.int64),
            copied(ends.data(), ends.size(), np.int32),
        )
        return self.stops.size(), lists, copied(weights.data(), weights.size(), WIDE)

    def measure(self, asked: Array, size: ix) -> int:
        """Return the vertices and ends of edges that cutting out these regions would read."""
        total: i64 = 0
        for q in as_longs(asked):
            self._grow(q, size, True)
            for v in self.members:
                total += 1 + self.start[v + 1] - self.start[v]
        return total

    def collect(self, asked: Array, weights: Integers, selected: Mask) -> int:
        """Narrow the answers by the batch's best set; return how many are now settled."""
        i: ix
        v: ix = 0
        settled: ix = 0
        questions, weight, taken = as_longs(asked), as_wides(weights), as_bytes(selected)
        for i in range(len(asked)):
            q: ix = questions[i]
            answer: i128 = self.bases[i]
            while v < self.stops[i]:
                if taken[v]:
                    answer += weight[v]
                v += 1
            self.low[q] = larger(self.low[q], answer)
            self.high[q] = larger(self.low[q], lesser(self.high[q], self.beyond[i]))
            settled += self.low[q] == self.high[q]
        return settled

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _grow(self, q: ix, size: ix, nearest: cython.bint) -> cython.int:
        """List a region in `members`. With an unselected vertex, it has its selected neighbours."""
        base: i128 = self.credit[q]
        ceiling: i128 = self.reach[q] - self.low[q]  # which a vertex that changes is under
        self.stamp += 1
        self.members.clear()
        self.arrivals.clear()
        for side in range(2):
            bar: ix = self.asked[2 * q + side]
            for i in range(self.bar_start[bar], self.bar_start[bar + 1]):
                v: ix = self.barred[i]
                if self.seen[v] != self.stamp and self.chosen[v]:
                    self.members.push_back(v)
                    base -= self.weight[v]
                self.seen[v] = self.stamp
            self.meter.spend(8 + self.bar_start[bar + 1] - self.bar_start[bar])
        for v in self.members:
            self._spread(v, ceiling, nearest)
        self.members.clear()
        while not self.rim.empty() and cython.cast(ix, self.members.size()) < size:
            v = self.arrivals[-self.rim.top().second]
            self.rim.pop()
            self.members.push_back(v)
            for u in self.neighbour.subspan(self.start[v], self.start[v + 1] - self.start[v]):
                if self.chosen[u] and self.seen[u] != self.stamp:
                    self.seen[u] = self.stamp
                    self.members.push_back(u)
                    base -= self.weight[u]
                    self._spread(u, ceiling, nearest)
        while not self.rim.empty():
            ceiling = lesser(ceiling, self.tolerance[self.arrivals[-self.rim.top().second]])
            self.rim.pop()
        self.bases.push_back(base)
        self.beyond.push_back(self.reach[q] - ceiling)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _spread(self, v: ix, ceiling: i128, nearest: cython.bint) -> cython.int:
        """Put on the rim the neighbours that could take the place of the selected vertex v."""
        entry = cython.declare(pair[cython.double, i32])
        for u in self.neighbour.subspan(self.start[v], self.start[v + 1] - self.start[v]):
            if self.seen[u] != self.stamp and self.tolerance[u] < ceiling and self.weight[u] > 0:
                self.seen[u] = self.stamp
                entry.first, entry.second = 0, -cython.cast(i32, self.arrivals.size())
                if not nearest:
                    entry.first = -cython.cast(cython.double, self.tolerance[u])
                self.rim.push(entry)
                self.arrivals.push_back(u)
        return self.meter.spend(8 + self.start[v + 1] - self.start[v])


def edge_bounds(
    graph: tuple[Adjacency, Integers, Mask, Integers], edges: Vertices, meter: Meter
) -> tuple[Integers, Vertices, tuple[Integers, Integers, Integers, Integers]]:
    """Bound what lifting each edge gains. Return the lower bounds, the open rows and their figures.

    Such a gain needs a set with both ends. Less one end it is feasible now, so it loses at least
    the other end's tolerance, and that of any vertex which it changes. Putting both ends in place
    of their selected neighbours gives the lower bound.
    """
    e: ix
    count: ix = len(edges)
    n: ix = len(graph[2])
    start, neighbour = as_longs(graph[0].starts), as_ints(graph[0].neighbours)
    weight, chosen, tolerance = as_wides(graph[1]), as_bytes(graph[2]), as_wides(graph[3])
    result = np.zeros(count, WIDE)
    gain, end = as_wides(result), as_ints(edges)
    blockers, first_blocker, loss = IntList(), LongList(n + 1), WideList(n)
    seen, rows = LongList(n), IntList()
    credit, reach, low, high = WideList(), WideList(), WideList(), WideList()
    with cython.nogil:
        for v in range(n):
            if not chosen[v]:
                loss[v] = tolerance[v]
                for x in neighbour.subspan(start[v], start[v + 1] - start[v]):
                    if chosen[x]:
                        blockers.push_back(x)
            first_blocker[v + 1] = blockers.size()
        for e in range(count):
            u: ix = end[2 * e]
            v = end[2 * e + 1]
            most: i128 = lesser(weight[u] - loss[v], weight[v] - loss[u])
            if most <= 0:
                continue
            lighter: i128 = lesser(weight[u], weight[v])
            least: i128 = 0
            seen[u] = seen[v] = e + 1
            for side in range(2):
                y: ix = end[2 * e + side]
                if not chosen[y]:
                    least += weight[y]
                for i in range(first_blocker[y], first_blocker[y + 1]):
                    x = blockers[i]
                    if seen[x] != e + 1:
                        seen[x] = e + 1
                        least -= weight[x]
                        most = lesser(most, lighter - tolerance[x])
                meter.spend(4 + first_blocker[y + 1] - first_blocker[y])
            gain[e] = larger(least, 0)
            if gain[e] < most:
                rows.push_back(e)
                credit.push_back(weight[u] + weight[v])
                reach.push_back(lighter)
                low.push_back(gain[e])
                high.push_back(most)
    figures = (
        copied(credit.data(), rows.size(), WIDE),
        copied(reach.data(), rows.size(), WIDE),
        copied(low.data(), rows.size(), WIDE),
        copied(high.data(), rows.size(), WIDE),
    )
    return result, copied(rows.data(), rows.size(), np.int32), figures
