"""What the columns of a grid usually hold, and how well a given row fits them."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from engine.reading.grid import Grid, Indexes
from engine.table.cells.numbers import is_stand_in, parse
from engine.table.cells.text import USUAL_GAPS, folded

FIRST_ROWS = 300
_LATER_ROWS = 100
_MOST_COLUMNS = 40
_DIGITS = re.compile(r"[0-9]+")


class Fit(NamedTuple):
    filled: int
    coverage: float  # the share of the table's usual columns that the row fills
    numbers: int  # in columns of numbers
    words: int  # also in columns of numbers
    labels: int  # the filled cells in the other columns
    known_labels: int  # those of them that other rows have too


class Profile:
    """Judged from a sample. Full rows weigh most, so that titles and remarks hardly count."""

    def __init__(self, grid: Grid, rows: Indexes, columns: Indexes, gap_texts: tuple[str, ...]) -> None:
        self.grid = grid
        self.columns = _spread(columns, _MOST_COLUMNS - 10, 10)
        self._gaps = USUAL_GAPS | {folded(text) for text in gap_texts}
        # Identical rows count once, or a repeated header would pass for data.
        sample = list(dict.fromkeys(self.cells(row) for row in _spread(rows, FIRST_ROWS, _LATER_ROWS)))
        filled = np.array([[bool(cell) for cell in row] for row in sample])
        weights = filled.sum(axis=1) ** 2
        self._usual = (weights @ filled >= 0.3 * (weights @ filled).max()).tolist()
        self._units = [_repeated_units(cells) for cells in zip(*sample, strict=True)]
        sorts = np.array([[self._sort(at, cell) for at, cell in enumerate(row)] for row in sample])
        numbers, words = weights @ (sorts == "number"), weights @ (sorts == "word")
        self._numeric = ((numbers > 0) & (numbers >= words)).tolist()
        self._data_like = {
            row
            for row, row_sorts in zip(sample, sorts, strict=True)
            if not any(self._numeric) or "number" in row_sorts[self._numeric]
        }
        self._labels = Counter(key for row in self._data_like for key in self._label_keys(row))
        known = sum(self._known_labels(row) > 0 for row in self._data_like)
        self.labels_repeat = 2 * known > len(self._data_like)

    @property
    def number_columns(self) -> Indexes:
        return self.columns[self._numeric]

    @property
    def label_columns(self) -> Indexes:
        return self.columns[np.logical_not(self._numeric)]

    @property
    def width(self) -> int:
        return sum(self._usual)

    def cells(self, row: int) -> tuple[str, ...]:
        return tuple(self.grid.row(row, self.columns))

    def fit(self, row: int) -> Fit:
        cells = self.cells(row)
        sorts = [self._sort(at, cell) for at, cell in enumerate(cells) if self._numeric[at]]
        return Fit(
            filled=sum(map(bool, cells)),
            coverage=sum(bool(c) and usual for c, usual in zip(cells, self._usual, strict=True)) / self.width,
            numbers=sorts.count("number"),
            words=sorts.count("word"),
            labels=len(self._label_keys(cells)),
            known_labels=self._known_labels(cells),
        )

    def is_gap(self, text: str) -> bool:
        return folded(text) in self._gaps

    def _sort(self, at: int, cell: str) -> str:
        if self.is_gap(cell) or is_stand_in(cell):
            return "gap"
        number = parse(cell)
        return "number" if number and (not number.unit or number.unit in self._units[at]) else "word"

    def _label_keys(self, cells: tuple[str, ...]) -> list[tuple[int, str]]:
        """`S1` and `S2` count as one label, and so do all dates."""
        return [
            (at, _DIGITS.sub("0", folded(cell)))
            for at, cell in enumerate(cells)
            if cell and not self._numeric[at]
        ]

    def _known_labels(self, cells: tuple[str, ...]) -> int:
        own = cells in self._data_like
        return sum(self._labels[key] > own for key in self._label_keys(cells))


def _repeated_units(cells: tuple[str, ...]) -> set[str]:
    """A lone `24h` is more likely a header than a measurement."""
    units = Counter(number.unit for number in map(parse, cells) if number)
    return {unit for unit, count in units.items() if count > 1}


def _spread(items: Indexes, first: int, later: int) -> Indexes:
    """The first few, and some of the rest at even steps."""
    rest = items[first:]
    return np.concatenate([items[:first], rest[:: len(rest) // later + 1]])
