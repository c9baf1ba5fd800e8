"""A table that can be a chart as well: its cells may be shaded or marked, or hold an interval or a bar."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.presentation.tables import (
    TEXT,
    Cell,
    ResultTable,
    cell_text,
)
from engine.table.cells.text import natural_key

BETTER, WORSE, PASS, FAIL, UNSURE = "▲", "▼", "✓", "✗", "?"


class Number(NamedTuple):
    """A cell that is written in its own way, and not in its column's."""

    value: float
    kind: str


class Axis(NamedTuple):
    title: str = ""
    is_log: bool = False
    ticks: Sequence[tuple[float, str]] = ()  # none: round numbers
    reference: float = math.nan  # where a dashed line is drawn
    includes: Sequence[float] = ()  # it reaches these, whatever is drawn


@dataclass(frozen=True, eq=False)
class Spans:
    """A dot and its interval for each row."""

    value: np.ndarray
    low: np.ndarray
    high: np.ndarray
    tone: np.ndarray  # 1 stands out as good and -1 as bad
    axis: Axis
    is_difference: bool = False  # then right is better, the axis has no numbers, and tones are ▲ and ▼
    margin: np.ndarray | None = None  # how far left of the reference each row is shaded
    dots: Sequence[np.ndarray] = ()  # each row's single values


@dataclass(frozen=True, eq=False)
class Column:
    """Each sequence has an entry for every row, shown or not, or else is empty."""

    header: str
    kind: str
    cells: Sequence[Cell | Number] | np.ndarray
    hint: str = ""  # small, under the header
    marks: Sequence[str] = ()  # after the number: a symbol or letters
    shades: Sequence[float] | np.ndarray = ()  # from -1, worst, to 1, best
    best: frozenset[int] = frozenset()  # the rows that are written in bold
    interval: tuple[np.ndarray, np.ndarray] | None = None  # of the cells, in their units
    spans: Spans | None = None
    has_bars: bool = False  # of cells from 0 to 1
    foot: Sequence[Cell | Number] = ()  # for each of the table's footers
    link: tuple[str, str] = (
        "",
        "",
    )  # what it is about: a "response", "group" or "domain"; "domains" or "strata"

    def entry(self, row: int) -> Cell | Number:
        """Footers are the rows -1, -2 and so on."""
        if row < 0:
            return self.foot[-1 - row] if self.foot else ""
        entry = self.cells[row]
        return entry.item() if isinstance(entry, np.generic) else entry

    def value(self, row: int) -> Cell:
        entry = self.entry(row)
        return entry.value if isinstance(entry, Number) else entry

    def text(self, row: int) -> str:
        entry = self.entry(row)
        return cell_text(*entry) if isinstance(entry, Number) else cell_text(entry, self.kind)

    def mark(self, row: int) -> str:
        return self.marks[row] if row >= 0 and self.marks else ""

    def shade(self, row: int) -> float:
        """0 where there is none."""
        shade = float(self.shades[row]) if row >= 0 and len(self.shades) else 0.0
        return 0.0 if math.isnan(shade) else max(-1.0, min(1.0, shade))

    def interval_text(self, row: int) -> str:
        if row < 0 or self.interval is None or np.isnan(self.interval[0][row]):
            return ""
        entry = self.entry(row)
        kind = entry.kind if isinstance(entry, Number) else self.kind
        return " to ".join(cell_text(float(ends[row]), kind) for ends in self.interval)


@dataclass(frozen=True, eq=False)
class RichTable:
    """A row is known by its place in the columns' cells: for a group, its place in the ranking's order."""

    id: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[int]  # those that are shown, in order
    caption: str = ""
    key: str = ""  # explains the colours and drawings, so plain text goes without it
    names: int = 1  # how many of the first columns name the rows. The last of them holds the name itself
    footers: Sequence[str] = ()
    strong: frozenset[int] = frozenset()
    dimmed: frozenset[int] = frozenset()
    pinned: int | None = None  # a row that stays in view
    tip: Callable[[int, int], str] | None = None  # of a row and a column

    @property
    def all_rows(self) -> list[int]:
        """With the footers."""
        return [*self.rows, *range(-1, -1 - len(self.footers), -1)]

    @property
    def legend(self) -> str:
        return f"{self.key} {self.caption}".strip()

    @property
    def is_chart(self) -> bool:
        return any(column.spans for column in self.columns)

    def text(self, row: int, column: int) -> str:
        if row < 0 and column == self.names - 1:
            return self.footers[-1 - row]
        return self.columns[column].text(row)

    def sorted_by(self, column: int, is_falling: bool) -> "RichTable":
        """Cells without a value come last either way."""
        cells = {row: self.columns[column].value(row) for row in self.rows}
        known = [row for row, cell in cells.items() if cell == cell and cell not in ("", "–")]
        if any(isinstance(cells[row], str) for row in known):
            known.sort(key=lambda row: natural_key(str(cells[row])), reverse=is_falling)
        else:
            known.sort(key=lambda row: cells[row], reverse=is_falling)
        sorted_rows = set(known)
        return replace(self, rows=[*known, *(row for row in self.rows if row not in sorted_rows)])

    def matching(self, text: str) -> "RichTable":
        wanted = text.strip().casefold()
        return replace(
            self, rows=[row for row in self.rows if wanted in self.text(row, self.names - 1).casefold()]
        )

    def first_rows(self, most: int, what: str) -> "RichTable":
        if len(self.rows) <= most:
            return self
        remark = f"These are the first {most} of {len(self.rows):,} {what}."
        return replace(self, rows=self.rows[:most], caption=f"{self.caption} {remark}".strip())

    def in_parts(self, widths: Sequence[float], room: float) -> list["RichTable"]:
        """Tables of about equal width that each fit in `room`, and each repeat the names."""
        others, room = range(self.names, len(self.columns)), room - sum(widths[: self.names])
        runs = _runs(others, widths, room)
        for share in (0.6, 0.7, 0.8, 0.9):
            if len(narrower := _runs(others, widths, share * room)) == len(runs):
                runs = narrower
                break
        names = self.columns[: self.names]
        return [replace(self, columns=[*names, *(self.columns[at] for at in run)]) for run in runs]

    def written(self) -> ResultTable:
        """Every cell as it is written. Marks get a column of their own."""
        rows, heads, cells = self.all_rows, list[tuple[str, str]](), list[list[str]]()
        for at, column in enumerate(self.columns):
            heads.append((column.header, column.kind))
            cells.append([self.text(row, at) for row in rows])
            if any(marks := [column.mark(row) for row in rows]):
                heads.append(("", TEXT))
                cells.append(marks)
        return ResultTable(heads, list(zip(*cells, strict=True)))


def _runs(columns: range, widths: Sequence[float], room: float) -> list[list[int]]:
    runs, used = [list[int]()], 0.0
    for at in columns:
        if runs[-1] and used + widths[at] > room:
            runs.append([])
            used = 0.0
        runs[-1].append(at)
        used += widths[at]
    return runs
