"""Draws a rich table's head and rows, for the window, the PDF and pictures alike."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from engine.presentation.rich_table import BETTER, FAIL, PASS, WORSE, Column, RichTable, Spans
from gui.charts.scale import Scale
from gui.charts.style import Style, draw_marker, pen
from gui.charts.table_layout import TableLayout, drawn_mark
from gui.widgets.text_block import CENTRE, LEFT, RIGHT, draw_line_of_text, elided, text_width
from gui.widgets.theme import blend

_TONES = {BETTER: 1, PASS: 1, WORSE: -1, FAIL: -1}
_MOST_DOTS = 120  # in one row


class TableDrawing(TableLayout):
    def __init__(self, table: RichTable, style: Style) -> None:
        super().__init__(table, style)
        first = table.rows[: len(table.strong)]
        is_ruled = 1 < len(first) < len(table.rows) and table.strong == set(first)
        self.ruled_under = (
            first[-1] if is_ruled else None
        )  # the last row that stands out, if those come first

    def _lay_out(self, widths: list[float]) -> None:
        super()._lay_out(widths)
        self._scales: dict[int, tuple[Scale, list[tuple[float, str]]]] = {}

    def scale(self, column: int) -> tuple[Scale, list[tuple[float, str]]]:
        """Of a column's chart, with its ticks."""
        if column not in self._scales:
            spans, needs = self.table.columns[column].spans, self.needs[column]
            assert spans is not None
            rows = list(self.table.rows)
            values = [spans.value[rows], spans.low[rows], spans.high[rows]]
            values += [spans.dots[row] for row in rows if spans.dots]
            if spans.margin is not None:
                values.append(-1.15 * spans.margin[rows])
            start = self.edges[column] + needs.text + needs.mark + 2.5 * self.pad
            scale = Scale(spans.axis, values, start, self.edges[column + 1] - 1.5 * self.pad)
            self._scales[column] = scale, [] if spans.is_difference else scale.ticks(self.style.tiny)
        return self._scales[column]

    def draw(self, painter: QPainter) -> None:
        """The whole table, from the origin."""
        self.draw_head(painter)
        top = self.head_height
        for row in self.table.all_rows:
            self.draw_row(painter, row, top)
            top += self.row_height(row)

    def draw_head(self, painter: QPainter, columns: Iterable[int] | None = None) -> None:
        colours, bottom = self.style.colours, self.head_height - 3
        for at in range(len(self.widths)) if columns is None else columns:
            (head, hint), left = self.heads[at], self.edges[at] + self.pad - 1
            below = hint.height if hint else 0
            head.draw(
                painter,
                left,
                bottom - below - head.height,
                colours.text if at >= self.table.names else colours.muted,
            )
            if spans := self.table.columns[at].spans:
                self._draw_axis(painter, at, spans, bottom - below / 2)
            elif hint:
                hint.draw(painter, left, bottom - below, colours.muted)
            painter.setPen(pen(colours.border, 1))
            painter.drawLine(QLineF(self.edges[at], bottom + 2.5, self.edges[at + 1], bottom + 2.5))

    def _draw_axis(self, painter: QPainter, column: int, spans: Spans, middle: float) -> None:
        (scale, ticks), font, colour = self.scale(column), self.style.tiny, self.style.colours.muted
        for x, text in ticks:
            draw_line_of_text(painter, text, font, colour, QPointF(x, middle), CENTRE)
        if spans.is_difference and self.table.columns[column].hint == "":
            zero, room = scale.place(0.0), text_width("better", font) + 8
            if zero - self.edges[column] > room:
                draw_line_of_text(painter, "worse", font, colour, QPointF(zero - 4, middle), RIGHT)
            if self.edges[column + 1] - zero > room:
                draw_line_of_text(painter, "better", font, colour, QPointF(zero + 4, middle), LEFT)

    def draw_row(self, painter: QPainter, row: int, top: float, columns: Iterable[int] | None = None) -> None:
        colours, height = self.style.colours, self.row_height(row)
        for at in range(len(self.widths)) if columns is None else columns:
            cell, column = QRectF(self.edges[at], top, self.widths[at], height), self.table.columns[at]
            if row == self.table.pinned:
                painter.fillRect(cell.adjusted(-0.5, 0, 0.5, 0), blend(colours.surface, colours.border, 0.3))
            if shade := column.shade(row):
                painter.fillRect(
                    cell.adjusted(0.75, 0.75, -0.75, -0.75),
                    self.style.shade(shade / 2 if row in self.table.dimmed and column.link[0] else shade),
                )
            elif row >= 0:
                painter.fillRect(
                    QRectF(cell.left(), cell.bottom() - 0.6, cell.width(), 0.6),
                    blend(colours.surface, colours.border, 0.4),
                )
            if row == self.ruled_under:
                painter.fillRect(
                    QRectF(cell.left(), cell.bottom() - 1.2, cell.width(), 1.2), QColor(colours.accent)
                )
            if row == -1:
                painter.fillRect(QRectF(cell.left(), top, cell.width(), 1), QColor(colours.border))
            if column.spans and row >= 0:
                self._draw_span(painter, at, column.spans, row, cell)
            self._draw_text(painter, at, column, row, cell)

    def _font(self, at: int, row: int) -> QFont:
        if row < 0:
            return self.style.small
        is_strong = row in self.table.strong and at == self.table.names - 1
        return self.style.bold if is_strong or row in self.table.columns[at].best else self.style.font

    def _draw_text(self, painter: QPainter, at: int, column: Column, row: int, cell: QRectF) -> None:
        style, needs, middle = self.style, self.needs[at], cell.center().y()
        is_muted = at < self.table.names - 1 or (at < self.table.names and row in self.table.dimmed)
        colour = style.colours.muted if row < 0 or is_muted else style.colours.text
        text, font, left = self.table.text(row, at), self._font(at, row), cell.left() + self.pad
        if block := self.wrapped(row, at):
            block.draw_centred(painter, left, middle, colour)
            return
        if self.is_left_aligned(at):
            draw_line_of_text(
                painter, elided(text, font, self.text_room(at) + 1), font, colour, QPointF(left, middle)
            )
            return
        end = cell.center().x() + (needs.text - needs.mark) / 2
        if column.spans:
            end = left + needs.text
        elif column.has_bars:
            end = left + needs.text
            self._draw_bar(
                painter,
                column,
                row,
                QRectF(end + 4, cell.top(), cell.right() - self.pad - end - 4 - needs.mark, cell.height()),
            )
        draw_line_of_text(
            painter,
            text,
            font,
            style.tone(_TONES[text]) if text in _TONES else colour,
            QPointF(end, middle),
            RIGHT,
        )
        if mark := drawn_mark(column, column.mark(row)):
            tone = 1 if column.has_bars else _TONES.get(mark[0], 0)
            x = cell.right() - self.pad - needs.mark if column.has_bars else end
            ink = style.tone(tone) if tone and not len(column.shades) else style.colours.text
            draw_line_of_text(painter, mark, style.small, ink, QPointF(x + 0.3 * style.pixels, middle))

    def _draw_bar(self, painter: QPainter, column: Column, row: int, room: QRectF) -> None:
        if isinstance(share := column.value(row), float):
            half, colours = 0.42 * self.style.pixels, self.style.colours
            bar = QRectF(room.left(), room.center().y() - half, room.width(), 2 * half)
            painter.fillRect(bar, blend(colours.surface, colours.border, 0.35))
            bar.setWidth(max(1.0, share * room.width()))
            painter.fillRect(bar, self.style.tone(row in self.table.strong))

    def _draw_span(self, painter: QPainter, at: int, spans: Spans, row: int, cell: QRectF) -> None:
        style, (scale, ticks), y = self.style, self.scale(at), cell.center().y()
        if spans.is_difference:
            painter.fillRect(
                QRectF(cell.left(), cell.top(), 0.7, cell.height()), QColor(style.colours.border)
            )
        if spans.margin is not None and np.isfinite(spans.margin[row]):
            left, right = scale.place(-spans.margin[row]), scale.place(0.0)
            painter.fillRect(
                QRectF(left, cell.top(), right - left, cell.height()),
                blend(style.colours.surface, style.colours.border, 0.55),
            )
        painter.setPen(pen(blend(style.colours.surface, style.colours.border, 0.5), 0.7))
        for x, _ in ticks:
            painter.drawLine(QLineF(x, cell.top(), x, cell.bottom()))
        if np.isfinite(spans.axis.reference):
            x = scale.place(spans.axis.reference)
            painter.setPen(pen(style.colours.muted, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(x, cell.top(), x, cell.bottom()))
        if spans.dots:
            self._draw_dots(painter, scale, spans.dots[row], cell)
        x, low, high = scale.places(np.array([spans.value[row], spans.low[row], spans.high[row]])).tolist()
        if x != x:
            return
        tone, radius = int(spans.tone[row]), min(0.36 * style.pixels, 0.26 * cell.height())
        if low == low and high == high:
            painter.setPen(pen(style.tone(tone), 2.0 if tone else 1.2))
            painter.drawLine(QLineF(low, y, high, y))
        painter.setPen(pen(style.tone(tone), 1.2))
        painter.setBrush(style.tone(tone) if tone else QColor(style.colours.surface))
        shape = {1: "up", -1: "down"}.get(tone, "round") if spans.is_difference else "round"
        draw_marker(painter, shape, x, y, radius if tone else 0.8 * radius)

    def _draw_dots(self, painter: QPainter, scale: Scale, values: np.ndarray, cell: QRectF) -> None:
        shown = np.sort(values)[
            np.linspace(0, len(values) - 1, min(len(values), _MOST_DOTS)).round().astype(int)
        ]
        # Irrational steps spread the dots evenly, and the same way every time.
        offsets = ((np.arange(len(shown)) * 0.7549 + 0.2) % 1 - 0.5) * 0.7 * cell.height()
        faint = QColor(self.style.colours.muted)
        faint.setAlphaF(0.45)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faint)
        for x, offset in zip(scale.places(shown).tolist(), offsets.tolist(), strict=True):
            draw_marker(painter, "round", x, cell.center().y() + offset, 0.15 * self.style.pixels)
