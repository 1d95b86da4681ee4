"""Reading and writing files, against Polars on the same bytes."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

import mwis
from benchmarks.measure import best_time, peak_memory
from benchmarks.tables import Table, Target, figure, ratio, seconds

# Prints the time to read the input, and that to write the output from a table in memory.
_POLARS = """
import sys, time
import polars as pl
source, result, copy = sys.argv[1:]
began = time.perf_counter()
pl.read_csv(source)
reading = time.perf_counter() - began
table = pl.read_csv(result)
began = time.perf_counter()
table.write_csv(copy)
print(reading, time.perf_counter() - began)
"""


def run(quick: bool) -> Iterator[Table]:
    """Yield the tables."""
    n = 100_000 if quick else 10_000_000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield _in_to_out(folder, n)
        yield _parse_rates(folder, n // 5)
        yield _growth(folder, n)


def _in_to_out(folder: Path, n: int) -> Table:
    table = Table(
        "A CSV file, in to out",
        ["ids", "weights", "rows", "mwis", "Polars read", "Polars write", "ratio"],
        note="The whole command `mwis analyze in.csv -o out.csv` on a random tree, against the "
        "calls in which Polars reads that input and writes that output.",
    )
    source, result, copy = (folder / name for name in ("in.csv", "out.csv", "copy.csv"))
    command = [sys.executable, "-m", "mwis", "analyze", str(source), "-o", str(result)]
    for ids, weights in [
        ("in order", "integer"),
        ("in order", "two-decimal"),
        ("shuffled", "integer"),
        ("text", "integer"),
    ]:
        _tree(n, ids, weights).write_csv(source, float_precision=2)
        ours, theirs = [], []
        for _ in range(3):
            result.unlink(missing_ok=True)
            copy.unlink(missing_ok=True)
            ours.append(best_time(partial(_output, command), runs=1).seconds)
            peer = _output([sys.executable, "-c", _POLARS, str(source), str(result), str(copy)])
            theirs.append(list(map(float, peer.split())))
        if pl.scan_csv(result).select(pl.len()).collect().item() != n:
            raise AssertionError(f"{result} does not have {n} rows")
        reading, writing = np.min(theirs, axis=0)
        quotient = min(ours) / (reading + writing)
        times = map(seconds, (min(ours), reading, writing))
        table.rows.append([ids, weights, n, *times, ratio(quotient)])
        if ids == "in order":
            table.targets.append(Target(f"over Polars, {ids}, {weights}", quotient, at_most=2.5))
    return table


def _parse_rates(folder: Path, n: int) -> Table:
    table = Table(
        "METIS and DIMACS",
        ["format", "MB", "MB/s", "over Polars' rate"],
        note="`mwis.read` on a random graph with weights and three edges per vertex, against "
        "`polars.read_csv` on one thread, with the same edges as CSV.",
        terminal_only=True,
    )
    rates = []
    rng = np.random.default_rng(1)
    ends = np.sort(rng.integers(1, n + 1, (3 * n, 2)), axis=1)
    edges = pl.DataFrame(ends[ends[:, 0] < ends[:, 1]], ["a", "b"], orient="row")
    edges = edges.unique(maintain_order=True)
    vertices = pl.DataFrame({"a": np.arange(1, n + 1), "weight": rng.integers(1, 201, n)})
    edges.write_csv(peer := folder / "edges.csv")
    lists = pl.concat([edges, edges.select(a="b", b="a")]).group_by("a").agg(pl.col("b").sort())
    lines = vertices.join(lists, on="a", how="left", maintain_order="left").select(
        "weight", pl.col("b").cast(pl.List(pl.String)).list.join(" ")
    )
    files = {
        "METIS": (f"{n} {len(edges)} 10", [lines]),
        "DIMACS": (
            f"p edge {n} {len(edges)}",
            [vertices.select(pl.lit("n"), pl.all()), edges.select(pl.lit("e"), pl.all())],
        ),
    }
    script = "import sys, timeit, polars; print(min(timeit.repeat("
    script += "lambda: polars.read_csv(sys.argv[1]), number=1, repeat=5)))"
    one_thread = float(_output([sys.executable, "-c", script, str(peer)], POLARS_MAX_THREADS="1"))
    reference = peer.stat().st_size / one_thread
    table.rows.append(["CSV, by Polars", *_megabytes(peer, one_thread), "-"])
    for name, (header, parts) in files.items():
        with (path := folder / f"graph.{name.lower()}").open("wb") as file:
            file.write(f"{header}\n".encode())
            for part in parts:
                part.write_csv(file, include_header=False, separator=" ", quote_style="never")
        time, graph = best_time(partial(mwis.read, path), budget=5)
        if (graph.num_vertices, graph.num_edges) != (n, len(edges)):
            raise AssertionError(f"{path} was read as {graph}")
        quotient = path.stat().st_size / time / reference
        table.rows.append([name, *_megabytes(path, time), ratio(quotient)])
        table.targets.append(Target(f"{name}: rate over Polars'", quotient, at_least=0.5))
        rates.append(f"{name} at {_megabytes(path, time)[1]} MB/s")
    table.summary = (
        f"`mwis.read` parses {' and '.join(rates)}; Polars on one thread reads the same edges as "
        f"CSV at {figure(reference / 1e6)} MB/s."
    )
    return table


def _growth(folder: Path, largest: int) -> Table:
    table = Table(
        "Growth with size",
        ["rows", "time", "ns per row", "peak bytes per row"],
        note="`mwis.read` on a parent table with two-decimal weights.",
        terminal_only=True,
    )
    for n in (largest // 100, largest // 10, largest):
        _tree(n, "in order", "two-decimal").write_csv(path := folder / "in.csv", float_precision=2)
        time = best_time(partial(mwis.read, path), budget=3).seconds
        peak = peak_memory(partial(mwis.read, path))
        table.rows.append([n, seconds(time), figure(1e9 * time / n), figure(peak / n)])
    table.summary = (
        f"Reading a parent table of {n:,} rows takes {seconds(time)} and {figure(peak / n)} bytes "
        "per row."
    )
    return table


def _tree(n: int, ids: str, weights: str) -> pl.DataFrame:
    rng = np.random.default_rng(1)
    labels = pl.Series(np.arange(1, n + 1) if ids == "in order" else rng.permutation(n) + 1)
    if ids == "text":
        labels = "v" + labels.cast(pl.String)
    parents = labels.gather((rng.random(n) * np.arange(n)).astype(np.int64)).scatter(0, None)
    cents = rng.integers(1, 100_000, n)
    frame = pl.DataFrame(
        {"id": labels, "parent": parents, "weight": cents if weights == "integer" else cents / 100}
    )
    return frame if ids == "in order" else frame[rng.permutation(n)]


def _output(command: list[str], **environment: str) -> str:
    done = subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=True
    )
    return done.stdout


def _megabytes(path: Path, time: float) -> list[str]:
    size = path.stat().st_size / 1e6
    return [figure(size), figure(size / time)]
