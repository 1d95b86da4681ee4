"""--touching: shapes that share any point."""

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.engine.graphs.topology import Topology
from mwis.rules.boxes import overlaps
from mwis.rules.conflicts import Conflicts, batches
from mwis.rules.exact import as_short_decimals


def touching(shapes: Array, geographic: bool, groups: Array | None, phrase: str) -> Conflicts:
    """Test the Shapely geometries whose bounding boxes meet. On the globe, 180° is also -180°."""
    import shapely

    n = len(shapes)
    rows = np.flatnonzero(~shapely.is_empty(shapes))
    shapes, coordinates = shapes[rows], shapely.get_coordinates(shapes[rows])
    # Shapely's tests are exact for the floats that it is given, and whole floats have no error.
    whole, places = as_short_decimals(coordinates.ravel()) or (coordinates, 0)
    shapes = shapely.set_coordinates(shapely.force_2d(shapes), whole.reshape(-1, 2))
    if geographic:
        turn = 360 * 10.0**places
        east = np.flatnonzero(shapely.bounds(shapes)[:, 2] >= turn / 2)
        copies = shapely.transform(shapes[east], lambda points: points - (turn, 0))
        shapes, rows = np.concatenate((shapes, copies)), np.concatenate((rows, rows[east]))
    left, bottom, right, top = shapely.bounds(shapes).T
    pairs = overlaps(
        left, bottom, np.nextafter(right, np.inf), np.nextafter(top, np.inf),
        None if groups is None else groups[rows], "of shapes whose bounding boxes meet",
    )  # fmt: skip
    shapely.prepare(shapes)
    kept = np.empty(len(pairs), bool)
    for part, a, b in batches(pairs):
        kept[part] = shapely.intersects(shapes[a], shapes[b]) & (rows[a] != rows[b])
    topology = Topology(n, rows[pairs[kept]].astype(np.int32))
    return Conflicts(topology, topology.num_edges, phrase)
