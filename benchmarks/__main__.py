"""Run benchmark suites and print their tables as Markdown."""

import argparse
import pkgutil
import sys
import time
import traceback
from importlib import import_module
from pathlib import Path

from benchmarks import machine, suites
from benchmarks.tables import Skipped, for_page

PAGE = Path(__file__).resolve().parents[1] / "docs" / "performance.md"


def main() -> int:
    """Return 0 if every suite ran or was skipped, and 1 if one failed or gave a wrong answer."""
    options = _options()
    hardware = machine.describe()
    print(hardware, end="\n\n", flush=True)
    failed = False
    for name in options.suites:
        began = time.monotonic()
        print(f"# {name}", end="\n\n", flush=True)
        try:
            text = _run(name, options.quick)
        except Skipped as reason:
            print(f"Skipped: {reason}", end="\n\n", flush=True)
        except Exception:
            traceback.print_exc()
            failed = True
        else:
            if options.write and text:
                page = options.page.read_text(encoding="utf-8") if options.page.exists() else ""
                page = with_section(with_section(page, "machine", hardware), name, text)
                options.page.write_text(page, encoding="utf-8")
        print(f"{name} took {time.monotonic() - began:.0f} s", file=sys.stderr)
    return int(failed)


def with_section(page: str, name: str, text: str) -> str:
    """Return the page with `text` between the markers of `name`, which are appended if absent."""
    opening, closing = f"<!-- benchmark:{name} -->", f"<!-- /benchmark:{name} -->"
    section = f"{opening}\n{text}\n{closing}"
    before, opened, rest = page.partition(opening)
    _, closed, after = rest.partition(closing)
    if not opened:
        return f"{page.rstrip()}\n\n{section}\n".lstrip()
    if not closed:
        raise ValueError(f"the page has {opening} but no {closing} after it; add that line")
    return before + section + after


def _run(name: str, quick: bool) -> str:
    """Print a suite's tables as they come, and return its part of the page."""
    tables = []
    for table in import_module(f"{suites.__name__}.{name}").run(quick):
        tables.append(table)
        print(table.markdown(), end="\n\n", flush=True)
    return for_page(tables)


def _options() -> argparse.Namespace:
    known = [module.name for module in pkgutil.iter_modules(suites.__path__)]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(known)}; by default, all"
    )
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument(
        "--quick", action="store_true", help="use inputs that are too small to judge a target by"
    )
    mode.add_argument(
        "--write",
        action="store_true",
        help="also put each suite's figures in the page, between <!-- benchmark:SUITE --> and "
        "<!-- /benchmark:SUITE -->; the hardware goes under the name `machine`",
    )
    parser.add_argument("--page", type=Path, default=PAGE, help="by default, docs/performance.md")
    options = parser.parse_args()
    if unknown := [name for name in options.suites if name not in known]:
        parser.error(f"there is no suite {unknown[0]!r}; choose from {', '.join(known)}")
    options.suites = options.suites or known
    return options


if __name__ == "__main__":
    sys.exit(main())
