"""The widths and heights of a rich table's columns and rows."""

import itertools
import re
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.presentation.rich_table import BETTER, WORSE, Column, RichTable
from engine.presentation.tables import TEXT
from gui.charts.style import Style
from gui.widgets.text_block import CENTRE, LEFT, TextBlock, elided, text_width

_WORDS = re.compile(r"[^\s,_]*[,_]+|[^\s,_]+")  # between which a header may wrap
_FEW_ROWS = 120  # are all measured, and may wrap
# In heights of the text: the least and the most room for a drawing, and for a text that can wrap.
_SPANS, _DIFFERENCES, _BARS, _TEXTS, _HEADER_WORD = (11, 48), (6, 30), (2, 7), (17, 70), 14
_ONE_LINE = 8.5  # a header up to this long is not wrapped while there is room


class Needs(NamedTuple):
    """Of one column, in pixels."""

    text: float
    mark: float
    least: float
    wanted: float  # with its texts whole and its hint on one line
    most: float


def drawn_mark(column: Column, mark: str) -> str:
    """Without an arrow that the column's chart already shows."""
    return mark.lstrip(BETTER + WORSE) if column.spans and column.spans.is_difference else mark


class TableLayout:
    def __init__(self, table: RichTable, style: Style) -> None:
        self.table, self.style, self.pad = table, style, 0.42 * style.pixels
        self.needs = [self._needs(at) for at in range(len(table.columns))]
        self.widths: list[float] = []
        self.fit(0)

    def _measured_rows(self, column: Column) -> list[int]:
        """All rows if they are few, and else those that are likely to be the widest."""
        rows = list(self.table.rows)
        if isinstance(column.cells, np.ndarray) and len(rows) > 3:
            values = np.nan_to_num(column.cells[rows])
            return [
                rows[at] for at in {int(values.argmin()), int(values.argmax()), int(np.abs(values).argmin())}
            ]
        return rows if len(rows) <= _FEW_ROWS else sorted(rows, key=lambda row: len(column.text(row)))[-12:]

    def _needs(self, at: int) -> Needs:
        table, style, column = self.table, self.style, self.table.columns[at]
        unit, is_name = style.pixels, at == table.names - 1
        font = style.bold if (is_name and table.strong) or column.best else style.font
        widths = [
            text_width(text, font) for text in {column.text(row) for row in self._measured_rows(column)}
        ]
        widths += [text_width(table.text(row, at), style.small) for row in range(-len(table.footers), 0)]
        text = max(widths, default=0)
        mark = max(
            (
                text_width(each, style.small) + 0.3 * unit
                for each in {drawn_mark(column, mark) for mark in set(column.marks)}
                if each
            ),
            default=0,
        )
        words = [text_width(word, style.small) for word in _WORDS.findall(column.header)]
        head = max(
            [min(max(words, default=0), _HEADER_WORD * unit), text_width(column.header, style.small) / 2.6]
        )
        head = max(
            [min(head, _HEADER_WORD * unit), *(text_width(word, style.tiny) for word in column.hint.split())]
        )
        drawing = (0, 0)
        if column.spans:
            drawing = _DIFFERENCES if column.spans.is_difference else _SPANS
        elif column.has_bars:
            drawing = _BARS
        body = text + mark + drawing[0] * unit
        least = max(min(body, _TEXTS[0] * unit) if column.kind == TEXT else body, head)
        roomy = body + min(drawing[0] / 2, 5) * unit
        wanted = max(
            least,
            min(roomy, _TEXTS[1] * unit),
            text_width(column.hint, style.tiny),
            min(text_width(column.header, style.small), _ONE_LINE * unit),
        )
        most = (
            wanted
            + (drawing[1] - drawing[0]) * unit
            + (2.6 * unit if text + mark > 1.6 * unit and at >= table.names - 1 else 0.5 * unit)
        )
        return Needs(text, mark, *(each + 2 * self.pad + 1 for each in (least, wanted, most)))

    @property
    def least_widths(self) -> list[float]:
        return [each.least for each in self.needs]

    def fit(self, width: float) -> None:
        """Spare room goes first to what would be cut or wrapped, and then mostly to the drawings."""
        widths = np.array(self.least_widths)
        for goal in ([each.wanted for each in self.needs], [each.most for each in self.needs]):
            lacking = np.array(goal) - widths
            widths += lacking * np.clip((width - widths.sum()) / (lacking.sum() or 1.0), 0, 1)
        if widths.tolist() != self.widths:
            self._lay_out(widths.tolist())

    def _lay_out(self, widths: list[float]) -> None:
        self.widths = widths
        self.edges = [0.0, *itertools.accumulate(self.widths)]
        self._wrapping = [
            at
            for at, column in enumerate(self.table.columns)
            if column.kind == TEXT
            and self.needs[at].text > self.text_room(at)
            and len(self.table.rows) <= _FEW_ROWS
        ]
        self._heights: dict[int, float] = {}
        vars(self).pop("heads", None)

    @property
    def width(self) -> float:
        return self.edges[-1]

    def text_room(self, column: int) -> float:
        return self.widths[column] - 2 * self.pad

    def wrapped(self, row: int, column: int) -> TextBlock | None:
        if (
            column not in self._wrapping
            or row < 0
            or (" " not in self.table.text(row, column) and column < self.table.names)
        ):
            return None
        font = self.style.bold if row in self.table.strong and column < self.table.names else self.style.font
        return TextBlock(self.table.text(row, column), font, self.text_room(column), LEFT, 12)

    def row_height(self, row: int) -> float:
        if row < 0:
            return min(self.style.row_height, 1.5 * self.style.pixels)
        if row not in self._heights:
            blocks = (self.wrapped(row, column) for column in self._wrapping)
            self._heights[row] = max(
                [self.style.row_height, *(each.height + 4 for each in blocks if each and each.lines > 1)]
            )
        return self._heights[row]

    @cached_property
    def heads(self) -> list[tuple[TextBlock, TextBlock | None]]:
        """Each column's header, and its hint. Under the header of a chart lies its axis instead."""
        heads: list[tuple[TextBlock, TextBlock | None]] = []
        for at, column in enumerate(self.table.columns):
            side, room = LEFT if self.is_left_aligned(at) else CENTRE, self.text_room(at) + 2
            header, hint = column.header, column.hint
            if column.spans:
                header, hint = f"{header} ({hint})" if hint else header, " "
            block = TextBlock(self._in_whole_words(header, room), self.style.small, room, side, 4)
            heads.append((block, TextBlock(hint, self.style.tiny, room, side, 2) if hint else None))
        return heads

    def _in_whole_words(self, header: str, room: float) -> str:
        """A word that is too long is shortened, and never broken, not even at the slash of a unit."""
        if text_width(header, self.style.small) <= room:
            return header

        def fitted(word: re.Match[str]) -> str:
            whole = elided(word[0], self.style.small, room).replace("/", "/\u2060")
            return whole + ("\u200b" if word[0][-1] in ",_" else "")

        return _WORDS.sub(fitted, header)

    def is_left_aligned(self, column: int) -> bool:
        return (
            self.table.columns[column].kind == TEXT and self.needs[column].text > 1.6 * self.style.pixels
        ) or column == self.table.names - 1

    @property
    def head_height(self) -> float:
        return max(head.height + (hint.height if hint else 0) for head, hint in self.heads) + 7

    @property
    def height(self) -> float:
        return self.head_height + sum(map(self.row_height, self.table.all_rows))
