"""How far the weights can move with the optimum still optimal."""

import math
from fractions import Fraction

from mwis.engine.base import integers
from mwis.engine.base.arrays import Integers
from mwis.engine.base.control import Control
from mwis.engine.postoptimal.dinkelbach import least_ratio
from mwis.errors import InputError, show
from mwis.questions.optimum import Optimum

KINDS = ("single", "absolute", "relative")


def radius(optimum: Optimum, kind: str, control: Control) -> Fraction | float:
    """Return the stability radius of one of `KINDS`."""
    if kind not in KINDS:
        choices = ", ".join(map(repr, KINDS))
        raise InputError(f"the kind of radius is {show(kind)}; choose one of {choices}")
    if not optimum.topology.n:
        return math.inf
    weights = optimum.weights
    result: Fraction | None
    if kind == "single":
        least = _least(optimum.high)
        result = Fraction(min(least, _least(optimum.tolerances(control, least - 1))))
    else:
        result = least_ratio(
            optimum.topology, weights.integers, optimum.outcome.selected, optimum.high,
            control, relative=kind == "relative", clique=optimum.clique,
        )  # fmt: skip
    if result is None:
        return math.inf
    if kind != "relative":
        result *= weights.scale.unit
    return float(result) if weights.scale.kind is float else result


def _least(values: Integers) -> int:
    return integers.item(values, integers.smallest(values, 1)[0])
