"""Maximum-weight independent sets, with the exact tolerance of every vertex.

The names in `__all__` are the public interface. Submodules are internal.
"""

from mwis.analysis import Analysis
from mwis.errors import Error, InfeasibleError, InputError, InputWarning, NotProvedError
from mwis.graph import Graph
from mwis.model.records import VertexRecord
from mwis.model.solution import Alternative, Solution
from mwis.questions.live import Live
from mwis.reading import read
from mwis.solving import Progress, analyze, solve

__version__ = "0.1.0"

__all__ = [
    "Alternative",
    "Analysis",
    "Error",
    "Graph",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Live",
    "NotProvedError",
    "Progress",
    "Solution",
    "VertexRecord",
    "analyze",
    "read",
    "solve",
]
