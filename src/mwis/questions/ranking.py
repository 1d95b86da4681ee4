"""All feasible sets, best first."""

from collections.abc import Iterator
from functools import partial

from mwis.engine.base.control import Control
from mwis.engine.postoptimal.changes import NOBODY
from mwis.engine.postoptimal.lawler import runners_up
from mwis.model.solution import Alternative
from mwis.questions.limits import in_time
from mwis.questions.optimum import Optimum


def ranked(optimum: Optimum, control: Control) -> Iterator[Alternative]:
    """Yield each set as its difference from the optimum, which comes first."""
    yield optimum.rival(0, NOBODY.copy)
    with in_time("found the next set"):
        others = runners_up(
            optimum.topology, optimum.weights.integers, optimum.outcome.selected,
            (optimum.low, optimum.high), partial(optimum.tolerances, control), control,
            clique=optimum.clique,
        )  # fmt: skip
        for loss, changed in others:
            yield optimum.rival(loss, changed.copy)
