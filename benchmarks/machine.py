"""The hardware and software that a run's figures come from."""

import os
import platform
import re
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from mwis.engine.base.control import available_cores

_PACKAGES = (
    "numpy",
    "polars",
    "chszlablib",
    "ortools",
    "highspy",
    "pyscipopt",
    "pytoulbar2",
    "networkx",
    "chils",
)


def describe() -> str:
    """Return a paragraph on the processor, the memory and the versions."""
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    versions = [f"Python {platform.python_version()}"]
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{package} {metadata.version(package)}")
    return (
        f"Hardware: {_processor()}, {available_cores()} cores, {memory:.0f} GiB, "
        f"{platform.system()} on {platform.machine()}.\nSoftware: {', '.join(versions)}."
    )


def _processor() -> str:
    with suppress(OSError):
        if name := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return name[1]
    return platform.processor() or "an unnamed processor"
