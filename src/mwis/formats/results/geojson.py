"""GeoJSON: the items' features, with their own columns and the result's as properties."""

from dataclasses import replace
from typing import BinaryIO

from mwis.formats.results.json import as_bytes, encode
from mwis.formats.results.result import Result
from mwis.questions.table import VertexTable


def write(result: Result, stream: BinaryIO) -> None:
    """Write one feature on each line. The facts are a foreign member, `mwis`."""
    import shapely

    table = result.table
    assert isinstance(table, VertexTable)
    assert table.items is not None
    places = table.items.features
    assert places is not None
    table, shapes = replace(table, keeps_columns=True), places.shapes()
    head = {"type": "FeatureCollection", "mwis": result.facts}
    if places.crs:  # RFC 7946 has no other coordinates, but GDAL still reads this
        head["crs"] = {"type": "name", "properties": {"name": places.crs}}
    stream.write(as_bytes(encode(head)[:-1] + ',"features":['))
    for rows in result.batches():
        columns = table.lists(rows)
        geometries = shapely.to_geojson(shapes[rows])
        lines = (
            f'{{"type":"Feature","properties":{encode(dict(zip(columns, row, strict=True)))},'
            f'"geometry":{geometry or "null"}}}'
            for geometry, *row in zip(geometries, *columns.values(), strict=True)
        )
        stream.write(as_bytes("," * bool(rows.start) + "\n" + ",\n".join(lines)))
    stream.write(b"\n]}\n")
