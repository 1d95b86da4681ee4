"""--box: boxes whose insides overlap, or whose intersection over union is above a limit."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from mwis.engine.base.arrays import Array, Mask
from mwis.engine.intervals.timeline import Timeline
from mwis.rules import kernels
from mwis.rules.conflicts import Conflicts, batches, check_size
from mwis.rules.exact import ROUNDING, Column, comparable, on_one_scale


def overlapping(
    sides: Sequence[Column], iou: Decimal | None, groups: Array | None, phrase: str
) -> Conflicts:
    """`sides` are xmin, ymin, xmax and ymax."""
    (left, right), (bottom, top) = comparable(*sides[::2]), comparable(*sides[1::2])
    pairs = overlaps(left, bottom, right, top, groups, "of boxes that overlap")
    if iou:
        corners = np.column_stack([side.floats for side in sides])
        kept = np.empty(len(pairs), bool)
        for part, a, b in batches(pairs):
            kept[part] = _above(sides, corners, a, b, iou)
        pairs = pairs[kept]
    return Conflicts.of(len(left), pairs, phrase)


def overlaps(
    left: Array, bottom: Array, right: Array, top: Array, groups: Array | None, phrase: str
) -> Array:
    """Count, then list, the pairs of one group whose insides overlap."""
    across, up = Timeline.of(left, right, groups), Timeline.of(bottom, top)
    slots = up.places[across.order]
    sweep = across.reach, np.argsort(across.reach).astype(np.int32), slots, up.reach[slots]
    count = kernels.count_overlaps(*sweep)
    check_size(count, phrase, "add --within, or use fewer rows")
    pairs: Array = up.order[kernels.list_overlaps(*sweep, count)]
    return pairs


def _above(sides: Sequence[Column], corners: Array, a: Array, b: Array, iou: Decimal) -> Mask:
    first, second = corners.take(a, axis=0).T, corners.take(b, axis=0).T
    shared, union = _areas(first, second)
    excess = shared - float(iou) * union
    low, high = np.minimum(first[:2], second[:2]), np.maximum(first[2:], second[2:])
    size = np.maximum(-low, high).max(axis=0)
    doubt = 8 * ROUNDING * size * ((high - low).sum(axis=0) + ROUNDING * size)
    above: Mask = excess > 0
    if len(close := np.flatnonzero(~(np.abs(excess) > doubt))):
        top, bottom = iou.as_integer_ratio()
        ends = np.concatenate((a[close], b[close]))
        bits = (58 - bottom.bit_length()) // 2  # so that the products fit int64
        exact = np.array(on_one_scale([side.exactly(ends) for side in sides], bits=bits)[0])
        shared, union = _areas(exact[:, : len(close)], exact[:, len(close) :])
        above[close] = shared * bottom > union * top
    return above


def _areas(first: Array, second: Array) -> tuple[Array, Array]:
    """Return the intersections and unions of overlapping boxes, given as (4, m) arrays."""
    shared = (np.minimum(first[2:], second[2:]) - np.maximum(first[:2], second[:2])).prod(axis=0)
    return shared, sum((box[2:] - box[:2]).prod(axis=0) for box in (first, second)) - shared
