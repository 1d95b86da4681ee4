"""--interval: half-open intervals that overlap, or leave less than a gap between them."""

from decimal import Decimal

from mwis.engine.base.arrays import Array, Vertices
from mwis.engine.intervals.timeline import Timeline
from mwis.rules.conflicts import Conflicts, check_size
from mwis.rules.exact import Column, comparable, on_one_scale


class LimitedTimeline(Timeline):
    """A timeline that refuses to list more pairs than a rule may store."""

    def pairs(self) -> Vertices:
        """Return each overlapping pair once."""
        check_size(
            self.num_edges,
            "of overlapping intervals to list",
            "solve, analyze and explain need no such list, but for this use fewer rows",
        )
        return super().pairs()


def overlapping(
    starts: Column, ends: Column, gap: Decimal, groups: Array | None, phrase: str
) -> Conflicts:
    """Line the intervals up, each lengthened by the gap. No pair is stored."""
    if gap:
        everything = slice(None)
        (low, high), room = on_one_scale(
            [starts.exactly(everything), ends.exactly(everything)], gap
        )
        high = high + room
    else:
        low, high = comparable(starts, ends)
    timeline = LimitedTimeline.of(low, high, groups)
    return Conflicts(timeline, timeline.num_edges, phrase)
