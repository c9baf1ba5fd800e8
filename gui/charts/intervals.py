"""Dots with their intervals, a row for each group: the chart of scores, and the forest plot."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from engine.presentation.intervals import Intervals, Panel
from gui.charts.chart import Chart, Style
from gui.charts.rows import MARGIN, RowDrawing, pen
from gui.widgets.text_block import CENTRE, TextBlock, text_width

_GAP = 22  # between panels


def interval_chart(intervals: Intervals, name: str, style: Style, has_arrows: bool = False) -> Chart:
    """With `has_arrows`, what stands out is drawn as ▲ or ▼, and else as a filled dot."""
    return Chart(_IntervalDrawing(intervals, style, has_arrows), style, name)


def _limits(panel: Panel) -> tuple[float, float]:
    values = np.concatenate([panel.value, panel.low, panel.high, [panel.reference]])
    low, high = float(values[np.isfinite(values)].min()), float(values[np.isfinite(values)].max())
    pad = 0.05 * (high - low) or 1.0
    return low - pad, high + pad


def _ticks(low: float, high: float, most: int) -> list[float]:
    least = (high - low) / max(2, most)
    step = next(
        each for each in 10.0 ** math.floor(math.log10(least)) * np.array([1, 2, 5, 10]) if each >= least
    )
    return [at * step for at in range(math.ceil(low / step), math.floor(high / step) + 1)]


class _IntervalDrawing(RowDrawing):
    """Panels side by side, each with its own axis above the rows."""

    def __init__(self, intervals: Intervals, style: Style, has_arrows: bool) -> None:
        self._panels, self._has_arrows = intervals.panels, has_arrows
        self._title_lines = 1 if len(self._panels) == 1 else 3
        super().__init__(intervals.rows, style, (2.0 + 1.3 * self._title_lines) * style.pixels)

    def _spans(self, width: float) -> list[tuple[float, float]]:
        left = self.names_end(width) + MARGIN
        each = (width - MARGIN - left + _GAP) / len(self._panels)
        return [(left + at * each, left + (at + 1) * each - _GAP) for at in range(len(self._panels))]

    def draw(self, painter: QPainter, width: float, exposed: QRectF) -> None:
        middles = self.draw_rows(painter, width)
        for panel, (left, right) in zip(self._panels, self._spans(width), strict=True):
            low, high = _limits(panel)
            scale = np.polynomial.Polynomial(
                [left - low * (right - left) / (high - low), (right - left) / (high - low)]
            )
            title = TextBlock(
                panel.title, self.look.small_font, right - left + _GAP, CENTRE, self._title_lines
            )
            title.draw(
                painter,
                left - _GAP / 2,
                self.top - 1.6 * self.look.pixels - title.height,
                self.look.colours.text,
            )
            self._draw_axis(painter, scale, low, high, width)
            painter.setPen(pen(self.look.colours.muted, 1.2, Qt.PenStyle.DashLine))
            painter.drawLine(
                QLineF(scale(panel.reference), self.top, scale(panel.reference), self.bottom(width))
            )
            for row, middle in enumerate(middles):
                if np.isfinite(panel.value[row]):
                    x, start, end = scale(
                        np.array([panel.value[row], panel.low[row], panel.high[row]])
                    ).tolist()
                    self._draw_estimate(painter, x, start, end, middle, int(panel.standing[row]))

    def _draw_axis(
        self, painter: QPainter, scale: np.polynomial.Polynomial, low: float, high: float, width: float
    ) -> None:
        font, colours = self.look.small_font, self.look.colours
        room = text_width(f"−{max(abs(low), abs(high)):.2g}", font) + 14
        for tick in _ticks(low, high, int((scale(high) - scale(low)) / room)):
            x, text = float(scale(tick)), f"{tick:g}".replace("-", "−", 1)
            TextBlock(text, font, 80, CENTRE).draw(
                painter, x - 40, self.top - 1.45 * self.look.pixels, colours.muted
            )
            painter.setPen(pen(colours.border, 0.6))
            painter.drawLine(QLineF(x, self.top, x, self.bottom(width)))

    def _draw_estimate(
        self, painter: QPainter, x: float, low: float, high: float, y: float, standing: int
    ) -> None:
        colours = self.look.colours
        colour = (colours.muted, colours.accent, colours.series[1])[standing]
        radius = min(5.0, 0.27 * self.look.row_height)
        if low == low:
            painter.setPen(pen(colour, 2.0 if standing else 1.1))
            painter.drawLine(QLineF(low, y, high, y))
        painter.setPen(pen(colour, 1.2))
        painter.setBrush(QColor(colour if standing else colours.surface))
        if standing and self._has_arrows:
            tip = 1.1 * radius * standing
            painter.drawPolygon(
                QPolygonF(
                    [
                        QPointF(x, y - tip),
                        QPointF(x - 1.1 * radius, y + tip),
                        QPointF(x + 1.1 * radius, y + tip),
                    ]
                )
            )
        else:
            painter.drawEllipse(QPointF(x, y), *[radius * (1 if standing else 0.8)] * 2)

    def tip_at(self, point: QPointF) -> str:
        row, spans = self.row_at(point), self._spans(self.size().width())
        panel = next(
            (each for each, (_, right) in zip(self._panels, spans, strict=True) if point.x() < right),
            self._panels[-1],
        )
        return "" if row is None else panel.tips[row]
