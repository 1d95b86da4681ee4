"""The relaxation of a whole piece, tightened round by round: first cliques, then local cuts."""

import numpy as np

from mwis.engine.base.arrays import UNBOUNDED, Array, Vertices
from mwis.engine.base.control import Control
from mwis.engine.base.meter import Meter
from mwis.engine.base.teams import Team
from mwis.engine.graphs.piece import Subgraph
from mwis.engine.relaxation.clique_cuts import CliqueCuts
from mwis.engine.relaxation.local_cuts import LocalCuts
from mwis.engine.relaxation.program import Program
from mwis.engine.relaxation.rows import Rows

_CLIQUE_ROUNDS = 25  # at most, before local cuts begin
_CLIQUE_SWEEPS = 12  # in each of those
_CLIQUE_IDLE = 4  # rounds without a price, after which a row is dropped
_CUT_STEPS = 4  # looks for cliques in a round of local cuts
_CUT_SWEEPS = (12, 48)  # after each of them: at first, and at most
_CUT_IDLE = 8
_REGIONS = (12, 16, 20, 24, 28)  # vertices; larger regions give stronger cuts, far more slowly
_STALL = 0.04  # of the gap: a round that closes less moves on to larger regions
_FRACTIONAL = 0.05  # a share nearer to 0 or 1 seeds no region
_SEEDS = 8  # fractional vertices for each region
_TASKS = 8  # among which the regions are dealt
_REGION_WORK = 40  # times the square of a region's size


class Relaxation:
    """`bound` is the best that any round has proved. `program` has the latest prices."""

    def __init__(self, subgraph: Subgraph, control: Control, meter: Meter, known: Rows | None):
        """Start from the `known` cliques, if there are any."""
        self.program = Program(subgraph, meter)
        self.bound = UNBOUNDED
        #: Rounds in a row that hardly helped, though they had the largest regions.
        self.stalls = 0
        self._cliques = CliqueCuts(meter)
        self._team = Team(subgraph, control, meter) if control.methods.local_cuts else None
        self._rounds = 0
        self._stage = 0
        self._lowest = float(UNBOUNDED)
        if known is not None:
            self.program.add(known)

    @property
    def cutting(self) -> bool:
        """Whether the rounds of cliques alone are over."""
        return self._rounds >= _CLIQUE_ROUNDS

    def tighten(self, floor: int) -> None:
        """Do one round. Its progress is measured against `floor`, the weight of a good set."""
        self._rounds += 1
        if self._rounds <= _CLIQUE_ROUNDS:
            self._improve(_CLIQUE_SWEEPS, _CLIQUE_IDLE)
        else:
            self._cut()
            for _ in range(_CUT_STEPS):
                self._improve(min(_CUT_SWEEPS[0] * (1 + self._stage), _CUT_SWEEPS[1]), _CUT_IDLE)
            if self._lowest - self.program.estimate >= _STALL * (self._lowest - floor):
                self.stalls = 0
            elif self._stage + 1 < len(_REGIONS):
                self._stage += 1
            else:
                self.stalls += 1
        self._lowest = min(self._lowest, self.program.estimate)

    def converge(self) -> None:
        """Come very near the optimum of the relaxation by cliques alone."""
        for sweeps in (_CLIQUE_SWEEPS, _CUT_SWEEPS[1]):
            for _ in range(_CLIQUE_ROUNDS):
                self._improve(sweeps, _CLIQUE_IDLE)

    def _improve(self, sweeps: int, most_idle: int) -> None:
        self.program.add(self._cliques.find(self.program))
        self.bound = min(self.bound, self.program.improve(sweeps, most_idle))

    def _cut(self) -> None:
        shares, levels = self.program.solution
        seeds = np.flatnonzero(abs(shares - 0.5) < 0.5 - _FRACTIONAL).astype(np.int32)
        if self._team is None or not len(seeds):
            return
        seeds = seeds[self._rounds % min(_SEEDS, len(seeds)) :: _SEEDS].copy()
        size = _REGIONS[self._stage]
        calls = [
            (shares, levels, part, size, self._rounds * _TASKS + number)
            for number, part in enumerate(
                np.array_split(seeds, min(1 + len(seeds) // _TASKS, _TASKS))
            )
        ]
        for rows in self._team.map(_separate, calls, _REGION_WORK * size**2 * len(calls[0][2])):
            self.program.add(rows)


def _separate(
    subgraph: Subgraph,
    control: Control,
    shares: Array,
    levels: Array,
    seeds: Vertices,
    size: int,
    salt: int,
) -> tuple[Rows, int]:
    meter = control.meter()
    return LocalCuts(meter).find(subgraph, shares, levels, seeds, size, salt), meter.work
