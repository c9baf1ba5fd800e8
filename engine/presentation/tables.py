"""A table of results, and how its numbers are written, for the window, the report and the workbook."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.common.messages import p_text

Cell = str | int | float
# The kinds of column. Any other kind is a format such as ".2f", "+.2f" or ".0%".
TEXT, COUNT, P, NUMBER = "text", "count", "p", "number"
CHANCE = "chance"  # a percentage that is never 0 or 100
ORDINAL = "ordinal"
ROUGH = "rough"  # three digits, whatever the size. With a + in front it has a sign
_MOST_DECIMALS = 8


@dataclass(frozen=True)
class ResultTable:
    columns: Sequence[tuple[str, str]]  # each header, and the kind of its cells
    rows: Sequence[Sequence[Cell]]
    marked: frozenset[int] = frozenset()  # rows that stand out
    footer: int = 0  # how many of the last rows describe the columns

    @property
    def headers(self) -> list[str]:
        return [header for header, _ in self.columns]

    @property
    def name_column(self) -> int:
        """The first that holds text, which names the rows."""
        return next((at for at, (_, kind) in enumerate(self.columns) if kind == TEXT), 0)

    def text(self, row: int, column: int) -> str:
        return cell_text(self.rows[row][column], self.columns[column][1])

    def texts(self) -> list[list[str]]:
        return [
            [self.text(row, column) for column in range(len(self.columns))] for row in range(len(self.rows))
        ]

    def with_columns(self, chosen: Sequence[int]) -> "ResultTable":
        rows = [[row[at] for at in chosen] for row in self.rows]
        return replace(self, columns=[self.columns[at] for at in chosen], rows=rows)


def cell_text(cell: Cell, kind: str) -> str:
    if isinstance(cell, str):
        return cell
    if kind == P:
        return p_text(cell)
    if kind == TEXT:
        return f"{cell:.15g}"
    if kind in (COUNT, NUMBER) or cell != cell:
        return number_text(cell)
    if kind == ORDINAL:
        return ordinal(int(cell))
    if kind == CHANCE:
        return chance_text(cell)
    if kind.endswith(ROUGH):
        text = number_text(cell, 3) if cell < 0 or kind == ROUGH else f"+{number_text(cell, 3)}"
    else:
        text = format(cell, kind)
    if not text.strip("+-0.%"):
        return text.lstrip("+-")
    return f"−{text[1:]}" if text.startswith("-") else text


def ordinal(number: int) -> str:
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number:,}{ending}"


def chance_text(chance: float) -> str:
    """Nothing is certain, and what falls short of 95% is not rounded up to it."""
    if not 0.01 <= chance <= 0.99:
        return "<1%" if chance < 0.01 else ">99%"
    return f"{min(chance, 0.94) if chance < 0.95 else chance:.0%}"


def number_text(value: float, digits: int = 4) -> str:
    """So many significant digits, without an exponent where that is practical."""
    if isinstance(value, int) or value == 0:
        return f"{value:.0f}"
    if not math.isfinite(value):
        return "–"
    size = math.floor(math.log10(abs(value)))
    return f"{value:.{max(0, digits - 1 - size)}f}" if -5 < size < 12 else f"{value:.{digits}g}"


def beside_limit(value: float, limit: float, digits: int) -> str:
    """With more digits, if fewer would round it to the limit or past it."""
    while digits < 10 and np.sign(float(number_text(value, digits)) - limit) != np.sign(value - limit):
        digits += 1
    return number_text(value, digits)


def number_format(values: np.ndarray, errors: np.ndarray) -> str:
    """One format for a column: enough decimals to show twice the usual standard error with two digits."""
    known, positive = values[np.isfinite(values)], errors[errors > 0]
    largest = float(np.abs(known).max(initial=0.0))
    step = (
        2 * float(np.median(positive))
        if len(positive)
        else (float(np.ptp(known)) if largest else 0) / 10 or largest / 10 or 10
    )
    decimals = 1 - math.floor(math.log10(step))
    if not len(positive):
        decimals = next(
            (at for at in range(decimals) if np.allclose(known, known.round(at), rtol=1e-12, atol=0)),
            decimals,
        )
    if decimals > _MOST_DECIMALS or largest >= 1e12:
        return f".{int(np.clip(decimals + math.floor(math.log10(largest or step)), 1, 14))}e"
    return f".{max(0, decimals)}f"


def range_text(best: int, worst: int) -> str:
    return str(best) if best == worst else f"{best}–{worst}"


def stacked(label: str, tables: dict[str, ResultTable]) -> ResultTable:
    """Tables with the same columns, one under the other, each row under its table's name."""
    columns = next(iter(tables.values())).columns
    is_alike = [
        all(each.columns[at] == column for each in tables.values()) for at, column in enumerate(columns)
    ]
    columns = [
        (header, kind if same else NUMBER) for (header, kind), same in zip(columns, is_alike, strict=True)
    ]
    return ResultTable(
        [(label, TEXT), *columns], [[name, *row] for name, table in tables.items() for row in table.rows]
    )
