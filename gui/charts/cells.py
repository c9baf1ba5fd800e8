"""A grid of coloured cells with a column for each group: the base of the matrix and the heat maps."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QGraphicsSceneMouseEvent

from gui.charts.chart import Drawing, Style
from gui.widgets.text_block import CENTRE, LEFT, RIGHT, TextBlock, text_width

_MARGIN, _WIDEST_CELL, _NARROWEST_CELL, _TALLEST_HEAD = 6, 120, 15, 130


class Cell(NamedTuple):
    """One cell's colour, and its text from longest to shortest."""

    fill: QColor
    texts: tuple[str, ...]  # the first that fits is shown


class _Geometry(NamedTuple):
    """Where names, heads and cells lie at one width."""

    width: float
    names: list[TextBlock]
    heads: list[TextBlock]
    is_upright: bool
    left: float
    top: float
    cell_width: float
    cell_height: float


class CellDrawing(Drawing):
    """Draws the rows that are in view, and reports the cell that is clicked."""

    clicked = Signal(int, int)

    def __init__(
        self,
        rows: Sequence[str],
        columns: Sequence[str],
        cell: Callable[[int, int], Cell],
        tip: Callable[[int, int], str],
        style: Style,
    ) -> None:
        super().__init__(style)
        self._rows, self._columns, self.cell, self._tip = rows, columns, cell, tip
        self._geometry: _Geometry | None = None
        self._name_width = max(text_width(name, style.font) for name in rows)
        self.selected: tuple[int, int] | None = None

    def least_width(self) -> float:
        return max(300, min(self._name_width, 140) + _NARROWEST_CELL * len(self._columns) + 3 * _MARGIN)

    def _layout_for(self, width: float) -> _Geometry:
        if self._geometry and self._geometry.width == width:
            return self._geometry
        look, spare = self.look, width - 3 * _MARGIN
        room = min(self._name_width, 0.32 * width, spare - _NARROWEST_CELL * len(self._columns))
        names = [
            TextBlock(name, look.font, room, RIGHT, 3 if len(self._rows) <= 12 else 2) for name in self._rows
        ]
        cell_width = min(_WIDEST_CELL, (spare - room) / len(self._columns))
        heads = [TextBlock(name, look.font, cell_width - 4, CENTRE) for name in self._columns]
        longest_word = max(text_width(word, look.font) for name in self._columns for word in name.split())
        is_upright = longest_word > cell_width - 4 or max(head.lines for head in heads) > 4
        top = max(head.height for head in heads)
        if is_upright:
            top = min(_TALLEST_HEAD, max(text_width(name, look.font) for name in self._columns))
            lines = max(1, int(cell_width / heads[0].line_height))
            heads = [TextBlock(name, look.font, top, LEFT, lines) for name in self._columns]
        cell_height = max(look.row_height, max(name.height for name in names) + 2)
        self._geometry = _Geometry(
            width, names, heads, is_upright, room + 2 * _MARGIN, top + 2 * _MARGIN, cell_width, cell_height
        )
        return self._geometry

    def height_for(self, width: float) -> float:
        layout = self._layout_for(width)
        return layout.top + len(self._rows) * layout.cell_height + _MARGIN

    def cell_rect(self, row: int, column: int) -> QRectF:
        layout = self._layout_for(self.size().width())
        x, y = layout.left + column * layout.cell_width, layout.top + row * layout.cell_height
        return QRectF(x, y, layout.cell_width, layout.cell_height).adjusted(0.75, 0.75, -0.75, -0.75)

    def draw(self, painter: QPainter, width: float, exposed: QRectF) -> None:
        layout, colours = self._layout_for(width), self.look.colours
        for column, head in enumerate(layout.heads):
            painter.save()
            painter.translate(layout.left + column * layout.cell_width, layout.top - _MARGIN)
            if layout.is_upright:
                painter.rotate(-90)
                head.draw_centred(painter, 0, layout.cell_width / 2, colours.text)
            else:
                head.draw(painter, 2, -head.height, colours.text)
            painter.restore()
        first, last = ((y - layout.top) / layout.cell_height for y in (exposed.top(), exposed.bottom()))
        for row in range(max(0, math.floor(first)), min(len(self._rows), math.ceil(last))):
            layout.names[row].draw_centred(
                painter, _MARGIN, self.cell_rect(row, 0).center().y(), colours.text
            )
            for column in range(len(self._columns)):
                self._draw_cell(painter, self.cell_rect(row, column), self.cell(row, column))
        if self.selected:
            painter.setPen(QPen(QColor(colours.text), 2.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.cell_rect(*self.selected))

    def _draw_cell(self, painter: QPainter, rect: QRectF, cell: Cell) -> None:
        font = self.look.small_font
        painter.fillRect(rect, cell.fill)
        if text := next((text for text in cell.texts if text_width(text, font) <= rect.width() - 1), ""):
            brightness = 0.3 * cell.fill.redF() + 0.59 * cell.fill.greenF() + 0.11 * cell.fill.blueF()
            painter.setPen(QColor("#10151c" if brightness > 0.52 else "#ffffff"))
            painter.setFont(font)
            painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, text)

    def _cell_at(self, point: QPointF) -> tuple[int, int] | None:
        layout = self._layout_for(self.size().width())
        row = math.floor((point.y() - layout.top) / layout.cell_height)
        column = math.floor((point.x() - layout.left) / layout.cell_width)
        return (row, column) if 0 <= row < len(self._rows) and 0 <= column < len(self._columns) else None

    def tip_at(self, point: QPointF) -> str:
        place = self._cell_at(point)
        return self._tip(*place) if place else ""

    def mousePressEvent(self, event: QGraphicsSceneMouseEvent) -> None:
        if place := self._cell_at(event.pos()):
            self.clicked.emit(*place)
