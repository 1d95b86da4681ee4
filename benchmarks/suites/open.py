"""Public graphs that no peer proves, under a time limit, against the local search CHILS."""

from collections.abc import Iterator

from benchmarks import instances, ours, peers
from benchmarks.tables import Table, Target, figure, quotient, seconds


def run(quick: bool) -> Iterator[Table]:
    """Yield the table of the suite."""
    limit = 1 if quick else 10
    table = Table(
        f"Large graphs at {limit} s",
        ["graph", "vertices", "CHILS", "mwis", "mwis / CHILS", "mwis's bound", "gap", "time"],
        note="The weights of the sets found. The gap is the proved bound's excess over the weight "
        "that mwis found; CHILS gives no bound.",
    )
    shares, times = [], []
    for entry in instances.entries("open")[: 1 if quick else None]:
        graph = instances.load(entry)
        rival = peers.chils(limit).run(graph, 6 * limit, runs=1)
        answer = ours.solve(graph, 6 * limit, runs=1, time_limit=limit)
        ours.require(answer, graph, "the time limit was ignored")
        ours.require(answer.bound >= (rival.value or 0), graph, "CHILS beats the bound")
        share = quotient(100 * answer.value, rival.value)
        shares += [] if share is None else [share]
        times.append(answer.seconds)
        table.rows.append(
            [
                graph.name,
                graph.n,
                rival.failure or round(rival.value * graph.unit),
                round(answer.value * graph.unit),
                "-" if share is None else f"{share:.2f}%",
                round(answer.bound * graph.unit),
                f"{figure(100 * (answer.bound / answer.value - 1))}%",
                seconds(answer.seconds),
            ]
        )
    table.targets += [
        Target("mwis / CHILS, worst graph", min(shares, default=None), at_least=99.5, unit="%"),
        Target("time, worst graph", max(times), at_most=1.1 * limit + 0.5, unit=" s"),
    ]
    yield table
