"""A Dask cluster as an executor, for the command's `--scheduler`."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import cast

from mwis.errors import Error, import_extra, show

_CONNECT_SECONDS = 3
_WORKER_SECONDS = 10


@contextmanager
def connect(address: str) -> Iterator[Executor]:
    """Yield an executor that keeps every thread of the cluster at `address` busy."""
    distributed = import_extra("distributed", "dask")
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise Error(
            f"no Dask scheduler answers at {show(address)}; start one with `dask scheduler`, "
            "and give the address that it prints, such as tcp://127.0.0.1:8786"
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError as error:
            raise Error(
                f"the Dask scheduler at {show(address)} has no workers; "
                f"start one with `dask worker {address}`"
            ) from error
        yield cast(Executor, client.get_executor(pure=False))
