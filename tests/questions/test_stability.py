import math
from fractions import Fraction

import pytest

import mwis
from tests.support.enumeration import Enumeration, same
from tests.support.questions import analysed, every_kind


def radii(truth, best):
    """Each radius, from its definition: the least loss per size of a rival's difference."""
    sizes = {
        "single": lambda changed: min(len(changed), 1),
        "absolute": len,
        "relative": lambda changed: sum(abs(truth.weights[v]) for v in changed),
    }
    rivals = [(abs(truth.optimum - value), rival ^ best) for rival, value in truth.sets.items()]
    return {
        kind: min((Fraction(loss) / size(d) for loss, d in rivals if size(d)), default=math.inf)
        for kind, size in sizes.items()
    }


@every_kind
def test_agrees_with_enumeration(shape, kind):
    rounded = kind.startswith("float")
    for _, edges, weights, problem, analysis in analysed(shape, kind, count=45):
        truth = Enumeration(edges, weights, problem)
        for name, expected in radii(truth, frozenset(analysis.solution.vertices)).items():
            radius = analysis.stability_radius(name)
            assert same(radius, expected), (name, edges, weights, problem)
            assert type(radius) is (float if rounded or radius == math.inf else Fraction)


@pytest.mark.parametrize(
    ("edges", "weights", "expected"),
    [
        ([], [], [math.inf, math.inf, math.inf]),
        ([], [-5], [5, 5, 1]),
        ([(0, 1)], [0, 0], [0, 0, math.inf]),
        ([(0, 1)], [1, 2], [1, Fraction(1, 2), Fraction(1, 3)]),
        ([(0, 1)], [1, 2, 0], [0, 0, Fraction(1, 3)]),
    ],
)
def test_small_cases(edges, weights, expected):
    analysis = mwis.analyze(mwis.Graph(edges, weights))
    assert [analysis.stability_radius(k) for k in ("single", "absolute", "relative")] == expected


def test_many_equal_rivals_with_long_weights():
    # Triangles in a ladder: the trial weights need over 126 bits, and all 60 triangles tie.
    best, second = 3**70, 3**70 - 5**40
    edges = [(v, v + 1 - 3 * (v % 3 == 2)) for v in range(180)]
    edges += [(v, v + 6) for v in range(1, 174, 3)] + [(v, v + 3) for v in range(1, 180, 6)]
    analysis = mwis.analyze(mwis.Graph(edges, [best, second, second - 1] * 60))
    assert analysis.stability_radius("relative") == Fraction(best - second, best + second)


def test_an_unknown_kind_lists_the_choices():
    with pytest.raises(mwis.InputError, match="'max'; choose one of 'single', 'absolute'"):
        mwis.analyze(mwis.Graph([], [1])).stability_radius("max")
