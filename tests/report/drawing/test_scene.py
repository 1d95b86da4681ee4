import random
from itertools import combinations

import numpy as np
import pytest
import shapely

from mwis.model.items import Places, Spans
from mwis.report.drawing import scene


def shapes(*texts, geographic=False, most_points=1000):
    places = Places("shapes", shapely.from_wkt(texts), geographic)
    return scene.project(places, np.arange(len(texts)), most_points)


def test_stacked_intervals_cover_no_other_and_waste_no_row():
    rng = random.Random(0)
    for _ in range(200):
        n = rng.randrange(1, 20)
        starts, lengths, lanes, first = (
            np.array([rng.randrange(*ends) for _ in range(n)])
            for ends in ((12,), (1, 5), (3,), (2,))
        )
        spans = Spans(starts * 1.0, starts + lengths * 1.0, lanes, list("cab"), "")
        rows, height, named = scene.stack(spans, np.arange(n), first == 1)
        bands = list(zip(lanes, -first, strict=True))
        for a, b in combinations(range(n), 2):
            if bands[a] != bands[b]:
                assert (rows[a] < rows[b], rows[a] != rows[b]) == (bands[a] < bands[b], True)
            elif rows[a] == rows[b]:
                assert spans.ends[a] <= starts[b] or spans.ends[b] <= starts[a]
        busy = (starts <= np.arange(12)[:, None]) & (np.arange(12)[:, None] < spans.ends)
        depths = [busy[:, [each == band for each in bands]].sum(1).max() for band in set(bands)]
        assert height == sum(depths)
        assert named == [("cab"[lane], rows[lanes == lane].min()) for lane in sorted(set(lanes))]


@pytest.mark.parametrize(
    ("names", "order"),
    [(["R10", "R9", "R11"], ["R9", "R10", "R11"]), (["Tue", "Wed", "Fri"], ["Tue", "Wed", "Fri"])],
)
def test_numbered_lanes_are_sorted(names, order):
    spans = Spans(np.zeros(3), np.ones(3), np.arange(3), names, "")
    assert [name for name, _ in scene.stack(spans, np.arange(3), np.ones(3, bool)).lanes] == order


@pytest.mark.parametrize(
    ("longitudes", "width"),
    [([179, -179], 2), ([-10, 30], 40), ([350, 10], 20), (range(-170, 180, 20), 340)],
)
def test_a_map_is_cut_where_it_has_most_room(longitudes, width):
    points = np.array([[x, 60.0] for x in longitudes])
    bounds, _, squeeze = scene.project(Places("points", points, True), np.arange(len(points)), 0)
    assert np.ptp(bounds[:, 0]) == width
    assert squeeze == pytest.approx(0.5)


def test_a_shape_on_both_sides_of_the_date_line_is_joined():
    text = "MULTIPOLYGON (((178 0, 180 0, 180 1, 178 0)), ((-180 0, -177 0, -180 1, -180 0)))"
    left, _, right, _ = shapes(text, geographic=True).bounds[0]
    assert right - left == 5


def test_every_kind_of_shape_is_taken_apart():
    holed = "POLYGON ((0 0, 9 0, 9 9, 0 0), (5 1, 8 1, 8 4, 5 1))"
    mixed = "GEOMETRYCOLLECTION (MULTIPOINT (1 1, 2 2), LINESTRING (0 0, 1 1))"
    found = shapes(holed, "POLYGON EMPTY", mixed)
    parts = [(owner, closed, len(points)) for owner, closed, points in found.outlines]
    assert parts == [(0, True, 4), (0, True, 4), (2, False, 1), (2, False, 1), (2, False, 2)]
    assert np.isfinite(found.bounds).all()


def test_fine_outlines_are_simplified():
    circle = shapely.Point(0, 0).buffer(1, quad_segs=5_000).wkt
    (outline,) = shapes(circle).outlines
    assert 50 < len(outline.points) <= 1000
