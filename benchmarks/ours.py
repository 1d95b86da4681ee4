"""`mwis` under the same conditions as a peer: in a child process, under a cap, and checked."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

import mwis
from benchmarks.instances import Instance
from benchmarks.measure import RUNS, capped_time
from benchmarks.tables import seconds


class Answer(NamedTuple):
    """The time of a call and what it found. `tolerance` is None after a mere solve.

    `history` has the time, value and bound of each report of progress, if those were asked for.
    """

    seconds: float
    mask: np.ndarray
    value: int
    bound: int
    tolerance: np.ndarray | None
    history: Sequence[tuple[float, int, int]] = ()

    def at(self, moment: float) -> tuple[int, int] | None:
        """Return the value and the bound that were last reported by then, if any were."""
        if self.seconds <= moment:
            return self.value, self.bound
        return next(((v, b) for time, v, b in reversed(self.history) if time <= moment), None)


def solve(instance: Instance, cap: float, runs: int = RUNS, **options: Any) -> Answer | None:
    """Time `mwis.solve` on a new `Graph`. Returns None if it takes over `cap` seconds."""
    return _checked(_solve, instance, cap, runs, options)


def watch(instance: Instance, cap: float, runs: int = RUNS, **options: Any) -> Answer | None:
    """Like `solve`, with the history of its progress."""
    return _checked(_watch, instance, cap, runs, options)


def analyze(instance: Instance, cap: float, runs: int = RUNS, **options: Any) -> Answer | None:
    """Like `solve`, for every tolerance."""
    return _checked(_analyze, instance, cap, runs, options)


def from_edges(edges: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Go from bare arrays to every tolerance, validation included."""
    return mwis.analyze(mwis.Graph(edges, weights)).tolerance


def from_parents(parents: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Like `from_edges`, for a forest."""
    return mwis.analyze(mwis.Graph.from_parents(parents, weights)).tolerance


def cell(answer: Answer | None, cap: float) -> str:
    """Spell an answer's time, or the cap that it passed."""
    return f"over {seconds(cap)}" if answer is None else seconds(answer.seconds)


def require(holds: object, instance: Instance, fault: str) -> None:
    """Fail the suite, as the time of a wrong answer means nothing."""
    if not holds:
        raise AssertionError(f"{instance.name}: {fault}")


def _checked(
    prepare: Any, instance: Instance, cap: float, runs: int, options: Any
) -> Answer | None:
    timing = capped_time(prepare, instance, options, cap=cap, runs=runs)
    if timing is None:
        return None
    answer = Answer(timing.seconds, *timing.result)
    require(instance.weight_of(answer.mask) == answer.value, instance, "the set is not as claimed")
    if "time_limit" not in options:
        require(answer.value == answer.bound, instance, "the optimum was not proved")
    known = answer.value if instance.optimum is None else instance.optimum
    require(answer.value <= known <= answer.bound, instance, "the optimum is wrong")
    return answer


def _solve(instance: Instance, options: dict[str, Any]) -> Callable[[], Any]:
    graph = instance.graph()

    def run() -> Any:
        best = mwis.solve(graph, problem=instance.problem, **options)
        return best.mask, instance.steps(best.value), instance.steps(best.bound), None

    return run


def _watch(instance: Instance, options: dict[str, Any]) -> Callable[[], Any]:
    history = []

    def note(now: mwis.Progress) -> None:
        if now.value is not None and now.bound is not None:
            history.append((now.elapsed, instance.steps(now.value), instance.steps(now.bound)))

    run = _solve(instance, options | {"progress": note})
    return lambda: (*run(), history)


def _analyze(instance: Instance, options: dict[str, Any]) -> Callable[[], Any]:
    graph = instance.graph()

    def run() -> Any:
        analysis = mwis.analyze(graph, problem=instance.problem, **options)
        require(analysis.complete, instance, "some tolerances were not proved")
        best = analysis.solution
        return best.mask, instance.steps(best.value), instance.steps(best.bound), analysis.tolerance

    return run
