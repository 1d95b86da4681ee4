"""`analyze` by another version of mwis, in the interpreter that MWIS_BASELINE names."""

import os
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.instances import Instance

_SCRIPT = """
import sys, time
import numpy as np
from mwis import Graph, analyze
given, result, limit = sys.argv[1:]
arrays = np.load(given)
graph = Graph(arrays["edges"], arrays["weights"])
graph.edges
began = time.perf_counter()
found = analyze(graph, workers=1, time_limit=float(limit))
seconds = time.perf_counter() - began
np.savez(result, seconds=seconds, low=found.tolerance, high=found.tolerance_max)
"""


class Earlier(NamedTuple):
    """The time of an analysis, and the interval that it gave for each tolerance."""

    seconds: float
    low: np.ndarray
    high: np.ndarray


def version() -> str | None:
    """Return the other version's number, or None if no interpreter is named."""
    if not os.environ.get("MWIS_BASELINE"):
        return None
    return _python("from importlib.metadata import version; print(version('mwis'))").strip()


def analyze(instance: Instance, limit: float) -> Earlier:
    """Analyse the instance's arrays on one worker, under a time limit."""
    with tempfile.TemporaryDirectory() as folder:
        given, result = Path(folder, "given.npz"), Path(folder, "result.npz")
        np.savez(given, edges=instance.edges, weights=instance.weights)
        _python(_SCRIPT, given, result, limit)
        with np.load(result) as arrays:
            return Earlier(float(arrays["seconds"]), arrays["low"], arrays["high"])


def _python(script: str, *arguments: object) -> str:
    """Run a script in isolated mode, so that PYTHONPATH cannot hand it this version."""
    command = [os.environ["MWIS_BASELINE"], "-I", "-c", script, *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
