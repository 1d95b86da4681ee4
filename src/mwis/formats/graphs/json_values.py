"""Parse JSON to any depth, keeping each number as it is written."""

import json
import re
import sys
from typing import Any

from mwis.errors import InputError, show
from mwis.formats import limits
from mwis.formats.text.source import Source

_SPACE = re.compile(r"\s*+")
_MARK = re.compile(r"\s*+([\[\]{},:]?)\s*+")
_SAFE_RECURSION = 10_000  # with a higher limit, the standard parser could overflow the C stack


class Numeral(str):
    """The text of a JSON number."""

    __slots__ = ()


class _RepeatedName(Exception):
    """An object gives one name two values."""


def _differ(first: Any, second: Any) -> bool:
    return isinstance(first, dict | list) or first != second


def _as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs) and any(
        members[name] is not value and _differ(members[name], value) for name, value in pairs
    ):
        raise _RepeatedName
    return members


_DECODER = json.JSONDecoder(
    parse_float=Numeral,
    parse_int=Numeral,
    parse_constant=Numeral,
    strict=False,
    object_pairs_hook=_as_object,
)


def parse(source: Source) -> Any:
    """Return the file's value or, if it has several as in JSON Lines, the list of them."""
    text = source.utf8.decode()
    found = []
    at = _skip(text, 0)
    try:
        while at < len(text):
            value, at = _value(text, at)
            found.append(value)
            at = _skip(text, at)
    except json.JSONDecodeError as error:
        rest = text[error.pos : error.pos + 30].strip()
        reason = f"{error.msg.removesuffix(' at').lower()} at {show(rest)}"
        if not rest or error.msg.startswith("Unterminated"):
            reason = "the file is cut short"
        raise InputError(
            f"{source.line(error.lineno)}, column {error.colno}: the JSON is not valid ({reason})"
        ) from None
    return found[0] if len(found) == 1 else found


def as_text(value: Any) -> str:
    """Spell a value as a table would hold it. A list, such as networkx's id [0, 1], is a tuple."""
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return _tuple_text(value)
    return "{...}" if isinstance(value, dict) else "" if value is None else str(value).lower()


def _tuple_text(value: list[Any]) -> str:
    parts: list[str] = []
    pending: list[Any] = [value]
    while pending:
        item = pending.pop()
        if isinstance(item, list):
            spaced = [part for inner in item for part in (", ", inner)][1:]
            pending += [")", *reversed(spaced), "("]
        else:
            parts.append(as_text(item))
    return "".join(parts)


def _skip(text: str, at: int) -> int:
    found = _SPACE.match(text, at)
    return found.end() if found else at


def _value(text: str, at: int) -> tuple[Any, int]:
    if sys.getrecursionlimit() <= _SAFE_RECURSION:
        try:
            return _DECODER.raw_decode(text, at)
        except (RecursionError, _RepeatedName):  # the other parser knows the place
            pass
    return parse_deep(text, at)


def parse_deep(text: str, at: int) -> tuple[Any, int]:
    """Like `JSONDecoder.raw_decode`, with a stack of its own for the lists and objects."""
    stack: list[Any] = []
    top: list[Any] = []
    while True:
        holder = stack[-1] if stack else top
        if isinstance(holder, dict):
            if not text.startswith('"', at):
                raise json.JSONDecodeError("Expecting a name in quotes", text, at)
            key, end = _DECODER.raw_decode(text, at)
            named, at = at, _expect(text, end, ":")[1]
        opens = text.startswith(("[", "{"), at)
        value: Any
        if opens:
            value, at = [] if text[at] == "[" else {}, _skip(text, at + 1)
        else:
            value, at = _DECODER.raw_decode(text, at)
        if isinstance(holder, dict):
            if key in holder and _differ(holder[key], value):
                raise json.JSONDecodeError("A name is used twice in one object", text, named)
            holder[key] = value
        else:
            holder.append(value)
        if opens:
            stack.append(value)
            if len(stack) > limits.MAX_JSON_NESTING:
                message = f"Nesting past the limit of {limits.MAX_JSON_NESTING:,} levels"
                raise json.JSONDecodeError(message, text, at - 1)
            if not text.startswith(("]", "}"), at):
                continue
        while stack:
            mark, at = _expect(text, at, ",}" if isinstance(stack[-1], dict) else ",]")
            if mark == ",":
                break
            stack.pop()
        if not stack:
            return top[0], at


def _expect(text: str, at: int, marks: str) -> tuple[str, int]:
    found = _MARK.match(text, at)
    if not found or not found[1] or found[1] not in marks:
        wanted = " or ".join(map(repr, marks))
        raise json.JSONDecodeError(f"Expecting {wanted}", text, _skip(text, at))
    return found[1], found.end()
