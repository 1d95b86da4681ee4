"""One 0 or 1 per line, in vertex order, as KaMIS writes a solution."""

from typing import BinaryIO

import numpy as np

from mwis.formats.results.result import Result
from mwis.questions.table import VertexTable


def write(result: Result, stream: BinaryIO) -> None:
    """Write which vertices are selected."""
    assert isinstance(result.table, VertexTable)
    lines = np.full((len(result.table), 2), ord("\n"), np.uint8)
    lines[:, 0] = result.table.selected.view(np.uint8) + ord("0")
    stream.write(lines.tobytes())
