"""Every tolerance of a square grid, which is too wide to eliminate, against one solve by HiGHS."""

import math
from collections.abc import Iterator

from benchmarks import generators, ours, peers
from benchmarks.tables import Table, Target, quotient, ratio

_CAP = 120


def run(quick: bool) -> Iterator[Table]:
    """Yield the table of the suite."""
    side = 50 if quick else 300
    grid = generators.grid(side, side)
    rival, answer = peers.HIGHS.run(grid, _CAP), ours.analyze(grid, _CAP)
    if answer and not rival.failure:
        ours.require(answer.value == rival.value, grid, "HiGHS finds another optimum")
    slowdown = quotient(answer.seconds if answer else math.inf, rival.seconds)
    yield Table(
        "A bipartite graph",
        ["graph", "one solve by HiGHS", "`analyze`", "/ HiGHS"],
        [[grid.name, rival, ours.cell(answer, _CAP), ratio(slowdown)]],
        [Target("`analyze` / HiGHS", slowdown, at_most=10)],
        terminal_only=True,
        summary=f"Every tolerance of a {grid.name} with weights from 1 to 200 takes "
        f"{ours.cell(answer, _CAP)}; one solve by HiGHS: {rival}.",
    )
