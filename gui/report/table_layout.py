"""A table laid out for the width of a page."""

from functools import cached_property
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from engine.presentation.tables import TEXT, ResultTable
from gui.widgets.text_block import LEFT, RIGHT, TextBlock, font_of, text_width
from gui.widgets.theme import LIGHT

_PAD = 4
_NAME_SHARE = 0.3  # of the width, past which a name may wrap without the table counting as too wide
_MOST_SPARE = 70  # for each column, so that the eye can follow a narrow table's rows


class Row(NamedTuple):
    """One row's cells, and how it is painted."""

    cells: list[TextBlock]
    height: float
    fill: str
    colour: str


class TableLayout:
    """Narrow columns get what they need; headers wrap first, then the widest columns."""

    def __init__(self, table: ResultTable, width: float, pixels: int, padding: float) -> None:
        self._table, self._width, self._padding, self._texts = table, width, padding, table.texts()
        self._regular, self._bold = font_of(pixels), font_of(pixels, bold=True)

    def _indent(self, column: int) -> float:
        """Text that follows a column of numbers keeps its distance, unless it belongs to them."""
        (header, kind), before = self._table.columns[column], self._table.columns[column - 1][1]
        return _PAD * (2.5 if column and header and kind == TEXT != before else 1)

    def _is_bold(self, row: int, column: int) -> bool:
        return row in self._table.marked and column <= self._table.name_column

    def _needed(self, whole_headers: bool) -> list[float]:
        needed, body = [], len(self._texts) - self._table.footer
        for column, header in enumerate(self._table.headers):
            texts = {(text, True) for text in ([header] if whole_headers else header.split())}
            for row, cells in enumerate(self._texts):
                parts = [cells[column]] if row < body or whole_headers else cells[column].split()
                texts |= {(part, self._is_bold(row, column)) for part in parts}
            widths = (text_width(text, self._bold if is_bold else self._regular) for text, is_bold in texts)
            needed.append(max(widths, default=0) + self._indent(column) + _PAD + 1)
        return needed

    @property
    def fits(self) -> bool:
        return sum(min(each, _NAME_SHARE * self._width) for each in self._needed(False)) <= self._width

    @cached_property
    def _widths(self) -> list[float]:
        for whole_headers in (True, False):
            widths = self._needed(whole_headers)
            if (spare := self._width - sum(widths)) >= 0:
                return [each + min(_MOST_SPARE, spare / len(widths)) for each in widths]
        left = self._width
        for done, at in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
            widths[at] = min(widths[at], left / (len(widths) - done))
            left -= widths[at]
        return widths

    @cached_property
    def rows(self) -> list[Row]:
        """The header, and then the others."""
        table = self._table
        sides = [LEFT if kind == TEXT else RIGHT for _, kind in table.columns]
        rows = []
        for row, texts in enumerate([table.headers, *self._texts], -1):
            cells = [
                TextBlock(
                    text,
                    self._bold if row < 0 or self._is_bold(row, column) else self._regular,
                    width - self._indent(column) - _PAD,
                    side,
                    40,
                )
                for column, (text, width, side) in enumerate(zip(texts, self._widths, sides, strict=True))
            ]
            fill = LIGHT.accent_tint if row < 0 else LIGHT.stripe if row in table.marked else ""
            colour = LIGHT.muted if table.is_muted(row) else LIGHT.text
            rows.append(Row(cells, max(cell.height for cell in cells) + self._padding, fill, colour))
        return rows

    def draw(self, row: Row, painter: QPainter) -> None:
        if row.fill:
            painter.fillRect(QRectF(0, 0, sum(self._widths), row.height), QColor(row.fill))
        for at, cell in enumerate(row.cells):
            cell.draw(painter, sum(self._widths[:at]) + self._indent(at), self._padding / 2, row.colour)
        painter.setPen(QPen(QColor(LIGHT.border), 0.6))
        painter.drawLine(QLineF(0, row.height, sum(self._widths), row.height))
