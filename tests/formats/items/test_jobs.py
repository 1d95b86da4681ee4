"""The jobs of the public instances, with the options that jobs.json lists."""

import shlex
from decimal import Decimal

import pytest

import mwis
from tests.support.instances import job_entries


@pytest.mark.parametrize("entry", job_entries())
def test_counts_and_plain_answers(instances, entry):
    options, words = {}, shlex.split(entry["options"])
    while words:
        flag = words.pop(0)[2:].replace("-", "_")
        options[flag] = True if flag in ("unweighted", "touching") else words.pop(0)
    graph = mwis.read(instances / entry["file"], **options)
    assert (graph.num_vertices, graph.num_edges) == (entry["vertices"], entry["edges"])
    if entry["tier"] == "plain":
        analysis = mwis.analyze(graph, workers=1)
        assert analysis.value == Decimal(entry["optimum"])
        for row, sample in entry["samples"].items():
            for name, figure in sample.items():
                assert getattr(analysis, name)[int(row) - 1] == Decimal(figure)
