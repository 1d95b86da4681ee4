"""Read the points, boxes and shapes of a table, and apply --apart, --box and --touching."""

import re
from decimal import Decimal

import numpy as np

from mwis.engine.base.arrays import Array
from mwis.errors import InputError, show
from mwis.formats.items.rows import Rows
from mwis.formats.options import Amount, Rules, note
from mwis.formats.tables.headers import WKT
from mwis.formats.tables.links import column_names
from mwis.formats.tables.table import Table
from mwis.formats.text import names
from mwis.model.items import Places
from mwis.rules import apart, boxes, touching
from mwis.rules.conflicts import Conflicts
from mwis.rules.exact import Column, comparable

_GEOMETRY_NAMES = ("geometry", "geom", "thegeom", "wkbgeometry")
_UPWARD = re.compile("south|north|lat|bottom|miny")  # least y in maps and charts, not in images
_SIZE = re.compile(r"[wh]|.*(?:width|height)")
_ACROSS = re.compile(r"x(?:\d|min|max)|(?:min|max)x|left|right|west|east")
_BOX_ORDER = "give --box the columns XMIN,YMIN,XMAX,YMAX in that order (not a width or a height)"
_MAX_LATITUDE = 90
_LONGITUDES = (-180, 360)  # east of Greenwich all the way round is common in climate data


def point_columns(table: Table, rules: Rules) -> list[int]:
    """Return the columns for --apart: its axes, latitude and longitude, or none for a geometry."""
    if rules.coordinates:
        return _distinct(table, [table.column(name, "--coordinates") for name in rules.coordinates])
    if not (rules.lat or rules.lon) and table.typed and table.typed.geometry:
        return []
    lats, lons = names.globe_columns(table.header or [])
    lats = [table.column(rules.lat, "--lat")] if rules.lat else lats
    lons = [table.column(rules.lon, "--lon")] if rules.lon else lons
    if len(lats) == len(lons) == 1:
        return _distinct(table, lats + lons)
    if not (lats or lons) and geometry_column(table) is not None:
        return []
    problem = "no single pair of columns is named as latitude and longitude"
    if not (lats and lons):
        lacking = "longitude" if lats else "latitude" if lons else "latitude or longitude"
        problem = f"no column is named as {lacking}"
    raise InputError(
        f"{table.name}: {problem}{column_names(table)}; name the columns with --lat and --lon "
        "or, for points in a plane, with --coordinates X,Y"
    )


def _distinct(table: Table, columns: list[int]) -> list[int]:
    """Refuse a column that stands for two coordinates."""
    for at in columns:
        if columns.count(at) > 1:
            raise InputError(
                f"{table.name}: {table.describe(at)} stands for two coordinates; "
                "name a different column for each"
            )
    return columns


def geometry_column(table: Table) -> int | None:
    """Return a column of shapes in WKT or, as GeoParquet has them, in WKB."""
    for at in range(table.width):
        if WKT.match(next(filter(None, table.values(at)), "")):
            return at
        named = table.header and names.fold(table.header[at]) in _GEOMETRY_NAMES
        if named and table.typed and str(table.typed.column(at).dtype) == "Binary":
            return at
    return None


def geometry_of(rows: Rows) -> Places | None:
    """Return the shapes that the table has besides its columns."""
    own = rows.table.typed and rows.table.typed.geometry
    return own._replace(data=rows.first_of(own.data)) if own else None


def too_close(
    rows: Rows, columns: list[int], rules: Rules, groups: Array | None
) -> tuple[Conflicts, Places]:
    """Apply --apart."""
    table, distance = rows.table, rules.apart
    assert distance is not None
    phrase = f"closer than {distance.text}"
    if columns:
        geographic, crs = not rules.coordinates, None
        _check_unit(table, distance, geographic)
        if geographic:
            note(
                f"{table.name}: latitude from {table.describe(columns[0])}, "
                f"longitude from {table.describe(columns[1])}"
            )
            axes = list(map(rows.degrees, columns, ("latitude", "longitude")))[::-1]
        else:
            axes = [rows.numbers(at, "coordinate") for at in columns]
    else:
        shapes = _shapes(rows, "--apart")
        unknown = not (shapes.geographic or shapes.crs)
        geographic, crs = distance.has_unit if unknown else shapes.geographic, shapes.crs
        _check_unit(table, distance, geographic)
        axes = _points(rows, shapes.data)
    x, y = axes[0].floats, axes[1].floats if len(axes) > 1 else np.zeros(len(rows))
    places = Places("points", np.column_stack((x, y)), geographic, crs)
    if geographic:
        _check_globe(rows, y, x, bool(columns))
        return apart.on_globe(y, x, float(distance.size), groups, phrase), places
    if columns:
        places = places._replace(
            axes=(table.title(columns[0]), table.title(columns[1]) if columns[1:] else "")
        )
    return apart.in_space(axes, distance.size, groups, phrase), places


def overlapping(
    rows: Rows, columns: list[int], iou: Decimal | None, groups: Array | None
) -> tuple[Conflicts, Places]:
    """Apply --box."""
    _check_sides(rows.table, _distinct(rows.table, columns))
    sides = [rows.numbers(at, "coordinate") for at in columns]
    for axis in (0, 1):
        low, high = comparable(*sides[axis::2])
        if (backward := high < low).any():
            least = show(rows.cells(columns[axis])[int(backward.argmax())])
            raise rows.fault(
                backward,
                columns[axis + 2],
                f"is less than {least} in {rows.table.describe(columns[axis])}; correct the row, "
                f"or {_BOX_ORDER}",
            )
    phrase = f"that overlap with an IoU above {iou}" if iou else "that overlap"
    corners = np.column_stack([side.floats for side in sides])
    low_y = names.fold(rows.table.describe(columns[1]))
    pixels = not _UPWARD.search(low_y) and bool((corners >= 0).all())
    places = Places("boxes", corners, downward=pixels)
    return boxes.overlapping(sides, iou, groups, phrase), places


def in_touch(rows: Rows, groups: Array | None) -> tuple[Conflicts, Places]:
    """Apply --touching."""
    shapes = _shapes(rows, "--touching")
    return touching.touching(shapes.data, shapes.geographic, groups, "that touch"), shapes


def _check_sides(table: Table, columns: list[int]) -> None:
    """Refuse columns whose names show that they are sizes, or in another order."""
    for at in columns[2:]:
        if _SIZE.fullmatch(names.fold(table.title(at))):
            raise InputError(
                f"{table.name}: {table.describe(at)} is a size; add columns for the far corner, "
                f"and {_BOX_ORDER}"
            )
    second, third = (bool(_ACROSS.fullmatch(names.fold(table.title(at)))) for at in columns[1:3])
    if second and not third:
        raise InputError(f"{table.name}: {table.describe(columns[1])} is no y; {_BOX_ORDER}")


def _check_unit(table: Table, distance: Amount, geographic: bool) -> None:
    if distance.has_unit == geographic or not distance.size:
        return
    reason = (
        f"latitude and longitude need a unit: m, km, mi, ft or nmi, as in {distance.text}km"
        if geographic
        else "coordinates in a plane have their own unit; give the distance in it, as a number "
        "alone, or name latitude and longitude with --lat and --lon"
    )
    raise InputError(f"{table.name}: --apart is {show(distance.text)}, but {reason}")


def _check_globe(rows: Rows, lats: Array, lons: Array, in_columns: bool) -> None:
    west, east = _LONGITUDES
    odd_lat, odd_lon = np.abs(lats) > _MAX_LATITUDE, (lons < west) | (lons > east)
    if not (odd := odd_lat | odd_lon).any():
        return
    row = int(odd.argmax())
    planar = "use --coordinates X,Y" if in_columns else "give --apart a number without a unit"
    remedy = f"correct the row or, if these are not degrees, {planar}"
    if abs(lons[row]) <= _MAX_LATITUDE and west <= lats[row] <= east:
        remedy = "latitude and longitude seem to be swapped, so exchange them"
        if not in_columns:
            remedy += " (a point has its longitude first)"
        elif (np.abs(lons) <= _MAX_LATITUDE).all():
            remedy += " in this row or, for all rows, with --lat and --lon"
    fault = f"the longitude {show(lons[row])} is not between {west} and {east}"
    if odd_lat[row]:
        fault = f"the latitude {show(lats[row])} is not between -90 and 90"
    raise InputError(f"{rows.place(row)}: {fault}; {remedy}")


def _shapes(rows: Rows, option: str) -> Places:
    """Return a shape for every row."""
    import shapely

    table, places = rows.table, geometry_of(rows)
    if places is None:
        at = geometry_column(table)
        if at is None:
            raise InputError(
                f"{table.name}: {option} needs shapes, and there are none; give GeoJSON, a "
                "Shapefile, a GeoPackage or a column of WKT, or use --box for rectangles"
            )
        series = rows.typed(at)
        if series is not None and str(series.dtype) == "Binary":
            shapes = shapely.from_wkb(np.array(series.to_list(), object), on_invalid="ignore")
        else:
            shapes = shapely.from_wkt(np.array(rows.cells(at).texts(), object), on_invalid="ignore")
        note(f"{table.name}: shapes from {table.describe(at)}")
        places = Places("shapes", shapes)
    bad = shapely.is_missing(places.data)
    coordinates, owners = shapely.get_coordinates(places.data, return_index=True)
    bad[owners[~np.isfinite(coordinates).all(axis=1)]] = True
    if bad.any():
        raise InputError(
            f"{rows.place(int(bad.argmax()))}: the geometry is missing or damaged; "
            "correct it, or remove the item"
        )
    return places


def _points(rows: Rows, shapes: Array) -> list[Column]:
    import shapely

    if (odd := shapely.get_num_coordinates(shapes) != 1).any():
        shape = shapes[odd.argmax()]
        raise InputError(
            f"{rows.place(int(odd.argmax()))}: --apart needs a point, and this is "
            f"{'an empty' if shape.is_empty else 'a'} {shape.geom_type}; use --touching for "
            "shapes, or name columns with --lat and --lon"
        )
    return [Column(axis.copy()) for axis in shapely.get_coordinates(shapes).T]
