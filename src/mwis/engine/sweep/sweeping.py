"""A whole sweep, in segments. A large table is cut into shards, which are tasks for any worker."""

import math
from itertools import pairwise

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import Array, Mask
from mwis.engine.base.control import Control
from mwis.engine.base.meter import Meter
from mwis.engine.base.teams import Team
from mwis.engine.graphs.piece import Subgraph
from mwis.engine.sweep.routes import Route
from mwis.engine.sweep.states import LONGEST, STATE, Sweeper

_SHARD = 4096  # states: fewer would cost more in Python than they gain in the cache
_MOST_SHARDS = 256
_SHARD_GROWTH = 16  # a shard that grows more within a segment has the segment halved
_FEW = 64  # states, that any table is taken to have for that
_QUIET_SHARE = 0.3  # of the frontier, that a sharded segment leaves alone to tell shards apart
_MOST_STATES = 7_000_000  # with their copies and the history, about 2 GiB
_MOST_HISTORY = 40_000_000  # entries of 12 bytes
_STATE_WORK = 20  # for one state and one step, until that has been measured
_STEP_WORK = 100  # for a step, whatever its table
_FIRST_SLOPE = 1.0  # the logarithm of the states over the width, until it has been measured
_TELLING_WIDTH = 3.0  # below which a table says little about that slope
_MIXERS = np.uint64(0x9E3779B97F4A7C15) ** np.arange(1, 5, dtype=np.uint64)  # one for each word


class Sweep:
    """Use: `run` until it returns a set. If its tables outgrow the memory, `remaining` is inf."""

    def __init__(
        self, subgraph: Subgraph, route: Route, control: Control, meter: Meter, old: "Sweep | None"
    ) -> None:
        """An `old` sweep of the same subgraph passes on what it has measured."""
        self.route = route
        self._meter = meter
        self._sweeper = Sweeper(subgraph, route, meter)
        self._team = Team((subgraph, route), control, meter)
        self._table = np.zeros(1, STATE)
        self._step = 0
        self._length = LONGEST
        #: For each segment: its first step, and each state's origin and picks at its end.
        self._history: list[tuple[int, Array, Array]] = []
        self._held = 0
        self._slope: float = _FIRST_SLOPE if old is None else old._slope
        self._rate: float = _STATE_WORK if old is None else old._rate
        self._evidence: float = math.exp(_TELLING_WIDTH) if old is None else old._evidence

    @property
    def remaining(self) -> float:
        """An estimate of the work that is left."""
        return self.foresee(self.route, self._step) if len(self._table) else math.inf

    def foresee(self, route: Route, step: int = 0) -> float:
        """Return an estimate of the work on a route from a step on."""
        return float(np.sum(_STEP_WORK + self._rate * np.exp(self._slope * route.widths[step:])))

    def run(self, budget: int, horizon: float) -> Mask | None:
        """Go on while `budget` lasts and `remaining` is under `horizon`; at the end, return."""
        began = self._meter.work
        while self._step < len(self.route.order):
            costly = len(self._table) > _SHARD and self.remaining >= horizon
            if costly or self._meter.work - began > budget or not len(self._table):
                return None
            self._segment()
        return self._trace()

    def _segment(self) -> None:
        first, table = self._step, self._table
        stop = min(first + self._length, len(self.route.order))
        table["origin"], table["picks"] = np.arange(len(table)), 0
        shards, began = [table], self._meter.work
        if len(table) >= 2 * _SHARD:
            stop, shards = self._split(stop)
        growth = min(_SHARD_GROWTH, _MOST_STATES / max(len(table), _FEW))
        tasks = [(shard, first, stop, int(growth * max(len(shard), _FEW))) for shard in shards]
        if len(tasks) == 1:
            parts = [self._sweeper.advance(*tasks[0])]
        else:
            work = _STATE_WORK * (stop - first) * len(table) // len(tasks)
            parts = self._team.map(_advance, tasks, work)
        tables = [part.view(f"V{STATE.itemsize}") for part in parts if part is not None]
        if self._held > _MOST_HISTORY or (len(tables) < len(parts) and stop == first + 1):
            self._table, self._history = np.zeros(0, STATE), []
            return
        if len(tables) < len(parts):
            self._length = max((stop - first) // 2, 1)
            return
        self._table = np.concatenate(tables).view(STATE)
        self._step, self._length = stop, min(2 * self._length, LONGEST)
        self._remember(first)
        if (width := self.route.widths[stop - 1]) > _TELLING_WIDTH:
            size = len(self._table)
            self._evidence += size  # the largest tables say most about larger ones
            slope = math.log(size) / width
            rate = (self._meter.work - began) / (stop - first) / max(size, len(table))
            self._slope += (slope - self._slope) * size / self._evidence
            self._rate += (rate - self._rate) * size / self._evidence

    def _split(self, stop: int) -> tuple[int, list[Array]]:
        """Shorten the segment until some slots stay quiet, and deal the states out by those."""
        route, first, table = self.route, self._step, self._table
        slots = route.slot[(route.reached < first) & (route.rank >= first)]
        quiet = sum(1 << slot for slot in slots.tolist()) & ~self._sweeper.touched(first)
        for step in range(first + 1, stop):
            fewer = quiet & ~self._sweeper.touched(step)
            if fewer.bit_count() < _QUIET_SHARE * len(slots):
                stop = step
                break
            quiet = fewer
        count = min(len(table) // _SHARD, _MOST_SHARDS)
        keys = np.zeros(len(table), np.uint64)
        for word, mixer in enumerate(_MIXERS):
            bits = table["blocked"][:, word] & np.uint64(quiet >> 64 * word & 2**64 - 1)
            keys += (bits ^ bits >> np.uint64(32)) * mixer
        homes = ((keys >> np.uint64(32)) * np.uint64(count) >> np.uint64(32)).astype(np.uint8)
        dealt = table.view(f"V{STATE.itemsize}").take(homes.argsort(kind="stable")).view(STATE)
        ends = np.cumsum(np.bincount(homes)).tolist()
        return stop, [dealt[a:b] for a, b in pairwise([0, *ends]) if a < b]

    def _remember(self, first: int) -> None:
        """Add a segment to the history, and drop the earlier states that none of it stems from."""
        history = self._history
        history.append((first, self._table["origin"].astype(np.int32), self._table["picks"].copy()))
        self._held += len(self._table)
        for later in range(len(history) - 1, 0, -1):
            step, origins, picks = history[later - 1]
            if len(origins) < _SHARD:
                break
            used = np.zeros(len(origins), bool)
            used[history[later][1]] = True
            unused = len(used) - int(np.count_nonzero(used))
            if 2 * unused < len(used) and later < len(history) - 1:
                break
            history[later][1][:] = (np.cumsum(used, dtype=np.int32) - 1)[history[later][1]]
            history[later - 1] = step, origins[used], picks[used]
            self._held -= unused

    def _trace(self) -> Mask:
        row = integers.argsort(self._table["value"])[-1]
        chosen = np.zeros(len(self.route.order), bool)
        for first, origins, picks in reversed(self._history):
            bits = int(picks[row])
            steps = [first + bit for bit in range(bits.bit_length()) if bits >> bit & 1]
            chosen[self.route.order[steps]] = True
            row = origins[row]
        return chosen


def _advance(
    shared: tuple[Subgraph, Route], control: Control, table: Array, first: int, stop: int, most: int
) -> tuple[Array | None, int]:
    meter = control.meter()
    return Sweeper(*shared, meter).advance(table, first, stop, most), meter.work
