"""The base of the charts that have a striped row for each group, with its name on the left."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from gui.charts.chart import Drawing, Style
from gui.widgets.text_block import RIGHT, TextBlock, text_width

MARGIN = 10


def pen(colour: str | QColor, width: float, dashes: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(QColor(colour), width, dashes, Qt.PenCapStyle.RoundCap)


class RowDrawing(Drawing):
    """Lays out and draws the names, under `top` pixels for an axis."""

    def __init__(self, names: Sequence[str], style: Style, top: float) -> None:
        super().__init__(style)
        self._names, self.top = names, top
        self._laid_out: tuple[float, list[TextBlock], float, float] | None = None

    def _layout_for(self, width: float) -> tuple[list[TextBlock], float, float]:
        """The labels, their width, and the height of a row."""
        if not self._laid_out or self._laid_out[0] != width:
            font = self.look.font
            room = min(max((text_width(name, font) for name in self._names), default=0), 0.38 * width)
            blocks = [
                TextBlock(name, font, room, RIGHT, 3 if len(self._names) <= 12 else 2) for name in self._names
            ]
            self._laid_out = (
                width,
                blocks,
                room,
                max([self.look.row_height, *(block.height for block in blocks)]),
            )
        return self._laid_out[1:]

    def names_end(self, width: float) -> float:
        return MARGIN + self._layout_for(width)[1] + 8

    def bottom(self, width: float) -> float:
        return self.top + len(self._names) * self._layout_for(width)[2]

    def height_for(self, width: float) -> float:
        return self.bottom(width) + 6

    def draw_rows(self, painter: QPainter, width: float) -> list[float]:
        """Returns the middle of each row."""
        names, _, height = self._layout_for(width)
        middles = [self.top + (row + 0.5) * height for row in range(len(names))]
        for row, (name, middle) in enumerate(zip(names, middles, strict=True)):
            if row % 2:
                painter.fillRect(
                    QRectF(0, middle - height / 2, width, height), QColor(self.look.colours.stripe)
                )
            name.draw_centred(painter, MARGIN, middle, self.look.colours.text)
        return middles

    def row_at(self, point: QPointF) -> int | None:
        row = math.floor((point.y() - self.top) / self._layout_for(self.size().width())[2])
        return row if 0 <= row < len(self._names) else None
