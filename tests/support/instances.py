"""The public instances, in the folder that MWIS_INSTANCES names."""

import json
import os
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
FOLDER = Path(os.environ.get("MWIS_INSTANCES") or REPOSITORY / "../shared/instances").resolve()


def require_folder():
    """Return the folder. Where it is absent, skip the test, or fail it if CI is set."""
    if not (FOLDER / "graphs.json").is_file():
        reason = f"no public instances in {FOLDER}; set MWIS_INSTANCES to their folder"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return FOLDER


def graph_entries(*tiers):
    """Return parameters for the entries of graphs.json in these tiers, or in all.

    A test that uses them must take the `instances` fixture too:

        @pytest.mark.parametrize("entry", graph_entries("forest"))
        def test_optimum(instances, entry):
            graph = read_graph(entry)
    """
    return _parameters("graphs.json", lambda entry: not tiers or entry["tier"] in tiers)


def file_entries():
    """Like `graph_entries`, for files.json."""
    return _parameters("files.json", lambda entry: True)


def job_entries():
    """Like `graph_entries`, for jobs.json."""
    return _parameters("jobs.json", lambda entry: True)


def mod200(n):
    """Return the weights that the literature gives to a graph that has none."""
    return [vertex % 200 + 1 for vertex in range(1, n + 1)]


def read_graph(entry, *, unit=False):
    """Read an entry of graphs.json with the weights it names, or with 1 each. Labels are 1..n."""
    import mwis

    if unit or entry["weights"] == "file":
        return mwis.read(FOLDER / entry["file"], unweighted=unit)
    bare = mwis.read(FOLDER / entry["file"], unweighted=True)
    weights = dict(zip(bare.labels, mod200(bare.num_vertices), strict=True))
    return mwis.Graph(bare.edges + 1, weights)


def _parameters(index, keep):
    if not (FOLDER / index).is_file():
        return [pytest.param(None, id="absent")]  # so that the fixture skips or fails
    entries = json.loads((FOLDER / index).read_text(encoding="utf-8"))
    return [pytest.param(entry, id=Path(entry["file"]).name) for entry in entries if keep(entry)]
