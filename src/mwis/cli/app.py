"""The list of commands, their shared options, and the mapping of errors to exit statuses."""

import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import Annotated, Any

import typer

import mwis
from mwis.cli import streams
from mwis.cli.commands.analyze import analyze, solve
from mwis.cli.commands.conflicts import conflicts
from mwis.cli.commands.explain import explain
from mwis.cli.commands.prices import prices
from mwis.cli.commands.rank import rank
from mwis.cli.commands.ties import ties
from mwis.cli.commands.verify import verify
from mwis.cli.commands.what_if import what_if
from mwis.cli.options import Reading, Solving, Writing
from mwis.cli.run import Run, Status
from mwis.errors import Error, InfeasibleError, NotProvedError

_File = Annotated[
    str,
    typer.Argument(metavar="FILE", help="The graph or the table of items; - is standard input."),
]

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        streams.show([f"mwis {mwis.__version__}"])
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            metavar="",
            callback=_print_version,
            is_eager=True,
            help="Show the version.",
        ),
    ] = False,
) -> None:
    """Find the heaviest set of vertices with no edge between any two, and how far each weight can move before that set changes.

    Exit status: 0 done and proved, 1 a fault or an infeasible what-if, 2 bad input or usage, 3 something is unproved at the time limit, 130 interrupted.

    Example: mwis analyze examples/billboards.csv
    """  # noqa: E501


def _register(command: Callable[..., Status]) -> None:
    """Add a function of a `Run` and its own options. Typer sees the shared options in its place."""
    groups: tuple[Any, ...] = (Reading, Solving, Writing)

    def invoke(file: str, **given: Any) -> None:
        reading, solving, writing = (
            group(**{field.name: given.pop(field.name) for field in fields(group)})
            for group in groups
        )
        with streams.relayed(verbose=writing.verbose):
            status = _guarded(lambda: command(Run(file, reading, solving, writing), **given))
        raise typer.Exit(int(status))

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [inspect.Parameter("file", keyword, annotation=_File)]
    parameters += list(inspect.signature(command).parameters.values())[1:]
    parameters += [p for group in groups for p in inspect.signature(group).parameters.values()]
    signature = inspect.Signature([parameter.replace(kind=keyword) for parameter in parameters])
    invoke.__signature__ = signature  # type: ignore[attr-defined]
    invoke.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(command.__name__.replace("_", "-"), help=command.__doc__)(invoke)


def _guarded(work: Callable[[], Status]) -> Status:
    try:
        return work()
    except InfeasibleError as error:
        streams.tell("infeasible", error)
        return Status.FAULT
    except Error as error:
        streams.tell("error", error)
        return Status.UNPROVED if isinstance(error, NotProvedError) else Status.BAD_INPUT
    except MemoryError:
        streams.tell("error", "there is not enough memory for this graph")
        return Status.BAD_INPUT
    except KeyboardInterrupt as stop:
        streams.tell("error", str(stop) or "interrupted")
        return Status.INTERRUPTED


for _command in (analyze, solve, explain, what_if, rank, ties, prices, conflicts, verify):
    _register(_command)
