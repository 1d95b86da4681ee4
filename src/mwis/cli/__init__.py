"""The `mwis` command. Polars, Rich and Dask are imported only on the paths that use them."""

import gc
import os
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

_INTERRUPTED = 128 + signal.SIGINT


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line, and exit with its status."""
    try:
        with _starting():
            from mwis.cli.app import run_app
            from mwis.cli.memory import share_one_heap_if_capped

            if arguments is None:  # the process is ours, and its modules last as long as it does
                gc.freeze()
        share_one_heap_if_capped()
        raise SystemExit(run_app(arguments))
    except KeyboardInterrupt:
        raise SystemExit(_INTERRUPTED) from None


@contextmanager
def _starting() -> Iterator[None]:
    """Let Ctrl-C end the process at once, and hold the garbage collector, which would find nothing.

    A `KeyboardInterrupt` would not do: compiled libraries report one as a failure to import.
    """
    ordinary = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ordinary:
        signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
        if ordinary:
            signal.signal(signal.SIGINT, signal.default_int_handler)
