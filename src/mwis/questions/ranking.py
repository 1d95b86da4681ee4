"""All feasible sets, best first."""

from collections.abc import Iterator

from mwis.engine.postoptimal.changes import NOBODY
from mwis.engine.postoptimal.lawler import runners_up
from mwis.model.solution import Alternative
from mwis.questions.optimum import Optimum


def ranked(optimum: Optimum) -> Iterator[Alternative]:
    """Yield each set as its difference from the optimum, which comes first."""
    yield optimum.rival(0, NOBODY.copy)
    others = runners_up(
        optimum.topology, optimum.weights.integers, optimum.outcome.selected, optimum.tolerances,
        optimum.control(), clique=optimum.clique,
    )  # fmt: skip
    for loss, changed in others:
        yield optimum.rival(loss, changed.copy)
