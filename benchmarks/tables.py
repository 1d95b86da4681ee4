"""What a suite yields, and its Markdown."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import geometric_mean


class Skipped(Exception):
    """The suite cannot run here. The message says what it needs."""


@dataclass(frozen=True)
class Target:
    """A figure and the limit on it. `measured` is None if it could not be taken."""

    text: str
    measured: float | None
    at_most: float | None = None
    at_least: float | None = None
    unit: str = "x"

    @property
    def verdict(self) -> str:
        """Whether the target is met, in words."""
        if self.measured is None:
            return "not measured"
        too_high = self.at_most is not None and self.measured > self.at_most
        too_low = self.at_least is not None and self.measured < self.at_least
        return "**missed**" if too_high or too_low else "met"

    def row(self) -> list[str]:
        """Return the target's line in a table."""
        limits = (("at most", self.at_most), ("at least", self.at_least))
        limit = ", ".join(f"{words} {x:g}{self.unit}" for words, x in limits if x is not None)
        digits = 4 if self.unit == "%" else 3
        measured = "-" if self.measured is None else figure(self.measured, digits) + self.unit
        return [self.text, limit, measured, self.verdict]


@dataclass
class Table:
    """Rows of cells under a title, then the targets they decide. Integer cells get separators.

    The page never gets the targets. Of a table that is `terminal_only` it gets just the `summary`,
    a sentence with the main figures, if there is one.
    """

    title: str
    columns: Sequence[str]
    rows: list[Sequence[object]] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    note: str = ""
    terminal_only: bool = False
    summary: str = ""

    def add(self, row: Sequence[object]) -> None:
        """Append a row that was slow to measure, and show it at once on standard error."""
        self.rows.append(row)
        print(*row, sep=" | ", file=sys.stderr, flush=True)

    def figures(self) -> str:
        """Return the title, the note and the rows."""
        grid = _grid(self.columns, self.rows) if self.rows else ""
        return "\n\n".join(filter(None, [f"## {self.title}", self.note, grid]))

    def markdown(self) -> str:
        """Return all of the table, for the terminal."""
        rows = [target.row() for target in self.targets]
        targets = _grid(["target", "limit", "measured", "result"], rows) if rows else ""
        return "\n\n".join(filter(None, [self.figures(), self.summary, targets]))


def for_page(tables: Sequence[Table]) -> str:
    """Return what the page shows of a suite: its tables, then one paragraph of its summaries."""
    blocks = [table.figures() for table in tables if not table.terminal_only]
    blocks.append(" ".join(table.summary for table in tables if table.summary))
    return "\n\n".join(filter(None, blocks))


def figure(value: float, digits: int = 3) -> str:
    """Spell a number to some significant digits, without an exponent if it is large."""
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def seconds(value: float | None) -> str:
    """Spell a time in the unit that suits it."""
    if value is None:
        return "-"
    for unit, size in (("h", 3600), ("s", 1), ("ms", 1e-3)):
        if value >= size:
            return f"{figure(value / size)} {unit}"
    return f"{figure(value * 1e6)} µs"


def ratio(value: float | None) -> str:
    """Spell a ratio."""
    return "-" if value is None else f"{figure(value)}x"


def quotient(numerator: float | None, denominator: float | None) -> float | None:
    """Divide two measurements, if both were taken."""
    return None if numerator is None or not denominator else numerator / denominator


def mean(ratios: Iterable[float | None]) -> float | None:
    """Return the geometric mean of the ratios that were taken."""
    known = [value for value in ratios if value is not None]
    return geometric_mean(known) if known else None


def span(times: Sequence[float]) -> str:
    """Spell the least and the greatest of some times."""
    return f"{seconds(min(times))} to {seconds(max(times))}"


def _grid(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [list(columns)]
    lines += [[f"{cell:,}" if type(cell) is int else str(cell) for cell in row] for row in rows]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
