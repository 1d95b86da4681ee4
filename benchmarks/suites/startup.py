"""The whole of `mwis analyze` on a small file, against importing NumPy."""

import compileall
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import mwis
from benchmarks.measure import best_time
from benchmarks.tables import Table, Target, ratio, seconds

_EXAMPLE = str(Path(__file__).resolve().parents[2] / "examples" / "billboards.csv")
_BASELINE, _SUMMARY = 'python -c "import numpy"', "mwis analyze billboards.csv"
_COMMANDS = {
    _BASELINE: ["-c", "import numpy"],
    'python -c "from mwis import *"': ["-c", "from mwis import *"],
    _SUMMARY: ["-m", "mwis", "analyze", _EXAMPLE],
    f"{_SUMMARY} --json": ["-m", "mwis", "analyze", _EXAMPLE, "--json"],
}


def run(quick: bool) -> Iterator[Table]:
    """Time whole processes, in turns, so that all meet the same noise."""
    compileall.compile_dir(Path(mwis.__file__).parent, quiet=1)  # as an installer does
    times: dict[str, list[float]] = {name: [] for name in _COMMANDS}
    for _ in range(3 if quick else 20):
        for name, arguments in _COMMANDS.items():
            command = [sys.executable, *arguments]
            process = partial(subprocess.run, command, capture_output=True, check=True)
            times[name].append(best_time(process, runs=1).seconds)
    least = {name: min(taken) for name, taken in times.items()}
    baseline = least[_BASELINE]
    yield Table(
        "Start-up",
        ["command", "time", "against NumPy"],
        [[f"`{name}`", seconds(time), ratio(time / baseline)] for name, time in least.items()],
        [Target("a small file, against importing NumPy", least[_SUMMARY] / baseline, at_most=2.5)],
        terminal_only=True,
        summary=f"The whole command `{_SUMMARY}` takes {seconds(least[_SUMMARY])}, "
        f"{ratio(least[_SUMMARY] / baseline)} the time of starting Python and importing NumPy.",
    )
