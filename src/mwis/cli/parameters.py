"""Click commands from functions whose parameters are annotated with an `Option` or `Argument`."""

import inspect
from collections.abc import Callable, Iterable
from enum import Enum
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin

import click

_UNWRAPPED = "\b\n"  # Click leaves a paragraph that starts so as it is


class Option(NamedTuple):
    """An option. `flags` are separated by spaces, and `section` heads its part of the help."""

    flags: str
    metavar: str = ""
    help: str = ""
    section: str = "Options"
    least: int | None = None


class Argument(NamedTuple):
    """A required argument. One that is a list takes all that remain."""

    metavar: str
    help: str


class Command(click.Command):
    """A command whose help explains its arguments too, and lists its options in sections."""

    def __init__(
        self,
        name: str,
        callback: Callable[..., object],
        parameters: Iterable[inspect.Parameter],
        help: str,
    ) -> None:
        self._marks: dict[str | None, Option | Argument] = {}
        params = []
        for parameter in parameters:
            kind, self._marks[parameter.name] = get_args(parameter.annotation)
            params.append(_converted(parameter, kind, self._marks[parameter.name]))
        help = inspect.cleandoc(help).replace("Example:", f"{_UNWRAPPED}Example:")
        super().__init__(name, callback=callback, params=params, help=help)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for param in self.get_params(ctx):
            mark = self._marks.get(param.name, Option("--help"))
            if isinstance(mark, Argument):
                sections.setdefault("Arguments", []).append((mark.metavar, mark.help))
            elif record := param.get_help_record(ctx):
                sections.setdefault(mark.section, []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)


def _converted(parameter: inspect.Parameter, kind: Any, mark: Option | Argument) -> click.Parameter:
    if get_origin(kind) is UnionType:  # with None
        kind = get_args(kind)[0]
    repeats = get_origin(kind) is list
    if repeats:
        (kind,) = get_args(kind)

    def restore(ctx: click.Context, param: click.Parameter, value: Any) -> Any:
        if repeats:
            return list(value) or None
        return None if value is None else kind(value)

    if isinstance(mark, Argument):
        nargs = -1 if repeats else 1
        return click.Argument(
            [parameter.name], required=True, nargs=nargs, metavar=mark.metavar, callback=restore
        )
    names = [*mark.flags.split(), parameter.name]
    if kind is bool:
        return click.Option(names, is_flag=True, help=mark.help)
    parser: Any = kind
    if issubclass(kind, Enum):
        parser = click.Choice([member.value for member in kind])
    elif mark.least is not None:
        parser = click.IntRange(min=mark.least)
    settings: dict[str, Any] = {"default": parameter.default, "show_default": True}
    if parameter.default in (None, parameter.empty):
        settings = {"required": parameter.default is parameter.empty}
    return click.Option(
        names,
        type=parser,
        multiple=repeats,
        metavar=mark.metavar,
        help=mark.help,
        callback=restore,
        **settings,
    )
