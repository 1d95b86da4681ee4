"""What DIMACS, PACE, METIS and Matrix Market share: a header with counts, and vertices 1..n."""

import re

from mwis.engine.base.arrays import Vertices
from mwis.engine.graphs.topology import Topology
from mwis.errors import InputError, show
from mwis.formats.options import Options
from mwis.formats.text.source import Source
from mwis.model.edges import from_index_pairs

_FIRST_LINE = {
    comments: re.compile(rb"^[ \t]*[^\s%s].*" % comments, re.MULTILINE)
    for comments in (b"%#", b"%#cC")
}
_COUNT = re.compile(r"[0-9]{1,400}")


def first_line(data: bytearray, comments: bytes = b"%#") -> tuple[list[str], int, int]:
    """Return the first words of the first line that is no comment, and where it starts and ends."""
    found = _FIRST_LINE[comments].search(data)
    if found is None:
        return [], 0, len(data)
    start, end = found.span()
    return data[start : min(end, start + 400)].decode(errors="replace").split(), start, end + 1


def counts(words: list[str]) -> list[int] | None:
    """Return the words as integers, if they are all unsigned ones."""
    return list(map(int, words)) if all(map(_COUNT.fullmatch, words)) else None


def topology(pairs: Vertices, n: int) -> Topology:
    """Take over the pairs that a scan has checked. Only self-loops call for a copy."""
    loops = (pairs[:, 0] == pairs[:, 1]).any()
    return from_index_pairs(pairs, n) if loops else Topology(n, pairs)


def bad_header(source: Source, start: int, expected: str) -> InputError:
    """Return the error for a header that is absent or not as expected."""
    return InputError(
        f"{source.place(start)}: expected {expected}, not {show(source.line_at(start))}; "
        "correct it, or name another --format"
    )


def bad_line(source: Source, offset: int, n: int, expected: str) -> InputError:
    """Return the error for the word at which a scan stopped."""
    place, line = source.place(offset), show(source.line_at(offset))
    word = re.match(rb"-?\d{1,40}(?=\s)", source.data[offset : offset + 42])
    if word and not 1 <= int(word[0]) <= n:
        return InputError(
            f"{place}: there is no vertex {int(word[0])} in {line}; "
            f"by the header, the vertices are 1 to {n:,}"
        )
    if offset == len(source.data) - 1 and not source.ended:
        return InputError(f"{place}: the file is cut short at {line}; fetch it again")
    return InputError(f"{place}: expected {expected}, not {line}")


def cut_short(source: Source, declared: int, found: int, noun: str) -> InputError:
    """Return the error for a file with less than its header declares."""
    return InputError(
        f"{source.name}: the header declares {declared:,} {noun}, but the file ends after "
        f"{found:,}; it is cut short, or the header needs correcting"
    )


def refuse_weight_name(source: Source, options: Options) -> None:
    """Refuse --weight where there is nothing to choose from."""
    if options.weight is not None and options.weight.casefold() != "weight":
        raise InputError(
            f"{source.name}: this format has no column {show(options.weight)}; "
            "leave out --weight, or give a table of weights with --vertices"
        )
