"""A table of many what-ifs."""

import re
from collections.abc import Callable
from typing import cast

from mwis.errors import InputError, show, warn
from mwis.formats import opening
from mwis.formats.options import Exact, note
from mwis.formats.text import names, numbers
from mwis.formats.text.cells import Cells
from mwis.formats.text.source import Source
from mwis.formats.text.typed import Changes, find_vertex, style_of, vertex_named
from mwis.model.graph import WeightedGraph
from mwis.model.labels import Labels


def _meaning(**words: str) -> dict[str, str]:
    return {word: meaning for meaning, listed in words.items() for word in listed.split()}


_ACTIONS = _meaning(
    include="include includes included in forcein keep require select",
    exclude="exclude excludes excluded out forceout drop remove forbid",
    set="set weight weights newweight",
)
_ROLES = _ACTIONS | _meaning(
    scenario="scenario scenarioid scenarioname name case id",
    vertex="vertex node label",
    action="action change op operation type",
    set="value",
)
_TOP = 30  # rows that may hold the header


def read_scenarios(
    path: str, graph: WeightedGraph, encoding: str | None, decimal: str | None
) -> dict[str | int, Changes]:
    """Return a table's scenarios by name, or by number from 1 if it has no column of names.

    The header decides the layout: columns of lists, a change per row, or a column per vertex.
    """
    source = Source.open(path, encoding)
    rows = opening.all_rows(source)
    layouts = ((at, _layout(graph.labels, cells)) for at, (_, cells) in enumerate(rows[:_TOP]))
    start, roles = next(((at, roles) for at, roles in layouts if roles), (0, None))
    if roles is None:
        found = f"its first row is {names.listing(rows[0][1])}" if rows else "it is empty"
        raise InputError(
            f"{source.name}: there is no header of scenarios ({found}); use the columns scenario, "
            "include, exclude and set; or scenario, vertex, action and weight; or one per vertex"
        )
    header, body = rows[start][1], rows[start + 1 :]
    if ignored := [name for at, name in enumerate(header) if at not in roles and name]:
        warn(f"{source.name}: ignored the column(s) {names.listing(ignored)}")
    if any(isinstance(role, int) for role in roles.values()):
        note(f"{source.name}: a column for each vertex, with a new weight, 'in' or 'out'")
    if not body:
        raise InputError(f"{source.name}: there are no scenarios under the header")

    number = _number_reader([cell for _, cells in body[:200] for cell in cells], decimal)
    scenarios: dict[str | int, Changes] = {}
    title = ""
    for position, (line, cells) in enumerate(body, 1):
        place = source.line(line)
        if len(cells) > len(header):
            raise InputError(
                f"{place}: there are more cells than the header's {len(header)}; "
                "put quotes around a list"
            )
        if cells == header:
            continue
        filled = [(role, cells[at]) for at, role in roles.items() if at < len(cells) and cells[at]]
        title = dict(filled).get("scenario", title)  # a row with no name continues the one above
        changes = scenarios.setdefault(title or position, Changes(graph.labels, number))
        if "vertex" in roles.values():
            _add_change(changes, dict(filled), place)
        else:
            _add_cells(changes, filled, place)
    return scenarios


def _layout(labels: Labels, header: list[str]) -> dict[int, str | int] | None:
    """Return the role or the vertex of each column that is used, if this row is a header."""
    roles: dict[int, str | int] = {}
    for at, key in enumerate(map(names.fold, header)):
        if key in _ROLES:
            roles[at] = _ROLES[key]
    titles = names.ranked(header, {key: rank for rank, key in enumerate(_ROLES)})
    titles = [at for at in titles if roles[at] == "scenario"]
    for at in titles[1:]:
        del roles[at]
    used = set(roles.values())
    if "vertex" in used and used & {"action", *_ACTIONS.values()}:
        return roles
    if used & set(_ACTIONS.values()):
        return {at: role for at, role in roles.items() if role != "action"}
    found = {at: find_vertex(labels, name) for at, name in enumerate(header) if name}
    vertices = {at: v for at, v in found.items() if v is not None and at not in titles[:1]}
    if vertices and (titles or len(vertices) == len(found)):
        return {**dict.fromkeys(titles[:1], "scenario"), **vertices}
    return None


def _add_cells(changes: Changes, cells: list[tuple[str | int, str]], place: str) -> None:
    for role, text in cells:
        if isinstance(role, int):
            action = _ACTIONS.get(text.casefold())
            if action in ("include", "exclude"):
                getattr(changes, action).append(role)
            elif text.casefold() not in numbers.BLANKS:
                changes.set(role, text, place)
        elif role != "scenario" and not _is_blank(changes.labels, text):
            changes.add(role, text, place)


def _add_change(changes: Changes, row: dict[str | int, str], place: str) -> None:
    """Take a row of one vertex, with an action, a weight or a yes under include or exclude."""
    said = {role: text for role, text in row.items() if text.casefold() not in numbers.BLANKS}
    actions = set()
    for action in ("include", "exclude"):
        answer = said.get(action, "no").casefold()
        if answer in ("1", "1.0", "yes", "y", "true", "x"):
            actions.add(action)
        elif answer not in ("0", "0.0", "no", "n", "false"):
            raise InputError(f"{place}: {action} is {show(said[action])}; write yes or no")
    if "action" in said:
        if names.fold(said["action"]) not in _ACTIONS:
            raise InputError(
                f"{place}: the action is {show(said['action'])}; write include, exclude or set"
            )
        actions.add(_ACTIONS[names.fold(said["action"])])
    if "set" in actions and "set" not in said:
        raise InputError(f"{place}: the action is {show(said['action'])}, but there is no weight")
    if "set" in said:
        actions.add("set")
    if bool(actions) == _is_blank(changes.labels, row.get("vertex", "")):
        lack = "vertex" if actions else "action or weight"
        raise InputError(f"{place}: the row has no {lack}; fill it in, or remove the row")
    for action in sorted(actions):
        if action == "set":
            changes.set(vertex_named(changes.labels, row["vertex"], place), said["set"], place)
        else:
            changes.add(action, row["vertex"], place)


def _is_blank(labels: Labels, text: str) -> bool:
    return text.casefold() in numbers.BLANKS and find_vertex(labels, text) is None


def _number_reader(sample: list[str], decimal: str | None) -> Callable[[str, str], Exact]:
    """Return a reader of weights as spreadsheets write them, with the table's decimal mark."""
    style = style_of([re.split("[=:]", text)[-1] for text in sample])

    def number(text: str, place: str) -> Exact:
        if not numbers.is_number(text):
            raise InputError(f"{place}: the weight {show(text)} is not a number; correct it")
        weights, _ = numbers.read_weights(Cells.of([text], lambda _: place), style, decimal)
        return cast(Exact, weights[0])

    return number
