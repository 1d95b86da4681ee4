"""What a file may ask for. docs/formats.md lists the same figures."""

from mwis.engine.base.arrays import MAX_VERTICES
from mwis.errors import InputError
from mwis.formats.kernels import LENGTH_BITS

MAX_EDGES = 2**32
#: Vertices that a header may declare beyond one for each byte of the file.
MAX_UNLISTED = 20_000_000
MAX_DIGITS = 100_000
#: Once the weights share a scale, their digits beyond the first `FREE_DIGITS` of each.
MAX_SCALED_DIGITS = 100_000_000
FREE_DIGITS = 700
MAX_CELL_BYTES = 2**LENGTH_BITS - 1
MAX_COLUMNS = 16_384
#: For XML and GML. Newick has no limit, and a level of a tree takes two levels of JSON.
MAX_NESTING = 10_000
MAX_JSON_NESTING = 2_500_000
MAX_BYTES = 2**36
#: A compressed file may grow to `FREE_BYTES` at any rate, and further at `MAX_EXPANSION` to 1.
FREE_BYTES = 2**27
MAX_EXPANSION = 200


def check_header(place: str, vertices: int, edges: int, size: int) -> None:
    """Refuse the counts that a file of `size` bytes declares, before anything is allocated."""
    for number, noun, limit in (
        (vertices, "vertices", MAX_VERTICES),
        (edges, "edges", MAX_EDGES),
        (vertices, "vertices", MAX_UNLISTED + size),
    ):
        if number > limit:
            scope = " for a file of this size" if limit == MAX_UNLISTED + size else ""
            raise InputError(
                f"{place}: the header declares {number:,} {noun}, but the limit{scope} is "
                f"{limit:,}; correct the header"
            )


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    """Refuse compressed data that grows faster than real graphs do."""
    if unpacked > MAX_BYTES:
        raise InputError(f"{name}: the data is over the limit of {MAX_BYTES >> 30} GiB")
    if unpacked > max(FREE_BYTES, MAX_EXPANSION * packed):
        raise InputError(
            f"{name}: the decompressed size is past the limit ({FREE_BYTES >> 20} MiB, or "
            f"{MAX_EXPANSION} times the compressed size); if the file is genuine, "
            "decompress it or save it as CSV first"
        )


def check_cells(name: str, cells: int, size: int) -> None:
    """Refuse a packed table that spans far more rows or cells than its `size` bytes suggest."""
    if cells > MAX_UNLISTED + MAX_EXPANSION * size:
        raise InputError(
            f"{name}: the table spans {cells:,} cells, which is past the limit for a file of this "
            "size; remove stray cells, or save it as CSV"
        )
