"""Flows paragraphs, tables and charts onto numbered PDF pages. Lengths are pixels at 96 to the inch."""

import functools
import re
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QLocale, QMarginsF, QRectF
from PySide6.QtGui import QColor, QPageSize, QPainter, QPdfWriter, QPen

from engine.common.about import NAME, VERSION
from engine.presentation.tables import TEXT, ResultTable
from gui.charts.chart import Chart
from gui.widgets.text_block import LEFT, RIGHT, TextBlock, font_of, text_width
from gui.widgets.theme import LIGHT

BODY, SMALL = 12, 11
_SIDE, _TOP, _BOTTOM, _PAD = 58, 52, 64, 6
_LETTER_COUNTRIES = {"US", "CA", "MX", "CL", "CO", "CR", "GT", "NI", "PA", "PH", "PR", "SV", "VE", "BZ"}
Stroke = Callable[[QPainter], None]


def local_page_size() -> QPageSize:
    is_letter = QLocale.territoryToCode(QLocale().territory()) in _LETTER_COUNTRIES
    return QPageSize(QPageSize.PageSizeId.Letter if is_letter else QPageSize.PageSizeId.A4)


class _Row(NamedTuple):
    """A table's row, laid out."""

    cells: list[TextBlock]
    height: float


class Pages:
    """Collects what each page holds, and writes the PDF once the number of pages is known."""

    def __init__(self, title: str, size: QPageSize) -> None:
        self._title, self._size = title, size
        self.width = size.sizePixels(96).width() - 2.0 * _SIDE
        self.height = size.sizePixels(96).height() - 1.0 * (_TOP + _BOTTOM)
        self._pages: list[list[tuple[float, Stroke]]] = [[]]
        self._y = 0.0
        self._held: list[tuple[float, Stroke]] = []  # headings and captions, which stay with what follows

    @property
    def room(self) -> float:
        return self.height - self._y - sum(height for height, _ in self._held)

    def new_page(self) -> None:
        if self._pages[-1]:
            self._pages.append([])
            self._y = 0.0

    def space(self, height: float) -> None:
        self._y += height if self._y else 0

    def _place(self, height: float, stroke: Stroke) -> None:
        if height > self.room:
            self.new_page()
        for each_height, each in [*self._held, (height, stroke)]:
            self._pages[-1].append((self._y, each))
            self._y += each_height
        self._held.clear()

    def heading(self, text: str, pixels: int = 16) -> None:
        self.space(pixels)
        block = TextBlock(text, font_of(pixels, bold=True), self.width, most_lines=6)
        self._held.append(
            (
                block.height + 5,
                lambda painter: block.draw(painter, 0, 0, LIGHT.accent if pixels > 14 else LIGHT.text),
            )
        )

    def caption(self, text: str) -> None:
        """Goes above what it describes."""
        block = TextBlock(text, font_of(SMALL), self.width, most_lines=10)
        self._held.append((block.height + 6, lambda painter: block.draw(painter, 0, 0, LIGHT.muted)))

    def paragraph(self, text: str, pixels: int = BODY, bold: bool = False, colour: str = LIGHT.text) -> None:
        block, line = TextBlock(text, font_of(pixels, bold), self.width), 0
        while line < block.lines:
            left = block.lines - line
            if self.room < min(left, 4) * block.line_height:
                self.new_page()
            lines = range(line, line + max(1, min(left, int(self.room / block.line_height))))
            self._place(
                len(lines) * block.line_height,
                functools.partial(block.draw, x=0, y=0, colour=colour, lines=lines),
            )
            line = lines.stop
        self.space(5)

    def warning(self, text: str) -> None:
        block = TextBlock(text, font_of(SMALL), self.width - 20, most_lines=40)

        def stroke(painter: QPainter) -> None:
            painter.fillRect(QRectF(0, 0, self.width, block.height + 8), QColor(LIGHT.warning_tint))
            painter.fillRect(QRectF(0, 0, 3, block.height + 8), QColor(LIGHT.worse))
            block.draw(painter, 12, 4, LIGHT.text)

        self._place(block.height + 11, stroke)

    def chart(self, chart: Chart, shrink_to: float = 1.0) -> None:
        """It may shrink to that share of its size to stay on this page, and further to fit on any page."""
        width = max(self.width, chart.minimumWidth())
        height, scale = chart.height_for(width), self.width / width
        if height * scale * shrink_to > self.room:
            self.new_page()
        if height * scale > self.room:
            width = self.width * height / self.room
            height = chart.height_for(width)
            scale = min(self.width / width, self.room / height)
        target = QRectF(0, 0, width * scale, height * scale)

        def stroke(painter: QPainter) -> None:
            chart.paint_onto(painter, target, width)
            chart.close()

        self._place(min(target.height(), self.room), stroke)
        self.space(6)

    def table(self, table: ResultTable, padding: float = 5) -> None:
        texts = table.texts()
        widths = self._column_widths(table.headers, texts)
        sides = [LEFT if kind == TEXT else RIGHT for _, kind in table.columns]

        def laid_out(cells: list[str], bold: bool) -> _Row:
            parts = zip(cells, widths, sides, strict=True)
            blocks = [
                TextBlock(text, font_of(SMALL, bold), width - 2 * _PAD, side, 40)
                for text, width, side in parts
            ]
            return _Row(blocks, max(block.height for block in blocks) + padding)

        def place(row: _Row, is_head: bool) -> None:
            self._place(row.height, functools.partial(self._draw_row, row, widths, padding, is_head))

        head, rows = laid_out(table.headers, True), [laid_out(cells, False) for cells in texts]
        for at, row in enumerate(rows):
            # A short table stays whole, and a long one starts with a few rows.
            together = rows[: len(rows) if len(rows) <= 12 else 4] if at == 0 else [row]
            if self.room < sum(each.height for each in together) + head.height * (at == 0):
                self.new_page()
            if at == 0 or not self._y:
                place(head, True)
            place(row, False)
        self.space(10)

    def _column_widths(self, headers: list[str], texts: list[list[str]]) -> list[float]:
        """Narrow columns get what they need; headers wrap first, then the widest columns."""
        regular, bold = font_of(SMALL), font_of(SMALL, bold=True)
        body = [max((text_width(row[at], regular) for row in texts), default=0) for at in range(len(headers))]
        for parts in ([[header] for header in headers], [header.split() or [""] for header in headers]):
            heads = [max(text_width(part, bold) for part in each) for each in parts]
            wanted = [max(pair) + 2 * _PAD + 1 for pair in zip(body, heads, strict=True)]
            if sum(wanted) <= self.width:
                return [each + (self.width - sum(wanted)) / len(wanted) for each in wanted]
        left = self.width
        for done, at in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
            wanted[at] = min(wanted[at], left / (len(wanted) - done))
            left -= wanted[at]
        return wanted

    def _draw_row(
        self, row: _Row, widths: list[float], padding: float, is_head: bool, painter: QPainter
    ) -> None:
        if is_head:
            painter.fillRect(QRectF(0, 0, self.width, row.height), QColor(LIGHT.accent_tint))
        for at, cell in enumerate(row.cells):
            cell.draw(painter, sum(widths[:at]) + _PAD, padding / 2, LIGHT.text)
        painter.setPen(QPen(QColor(LIGHT.border), 0.6))
        painter.drawLine(QLineF(0, row.height, self.width, row.height))

    def pdf_bytes(self) -> bytes:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setResolution(96)
        writer.setPageSize(self._size)
        writer.setPageMargins(QMarginsF())
        writer.setTitle(self._title)
        writer.setCreator(f"{NAME} {VERSION}")
        with QPainter(writer) as painter:
            for number, strokes in enumerate(self._pages, 1):
                if number > 1:
                    writer.newPage()
                for y, stroke in strokes:
                    painter.save()
                    painter.translate(_SIDE, _TOP + y)
                    stroke(painter)
                    painter.restore()
                foot, font = _TOP + self.height + 18, font_of(SMALL - 1)
                TextBlock(self._title, font, self.width - 120, most_lines=1).draw(
                    painter, _SIDE, foot, LIGHT.muted
                )
                TextBlock(f"Page {number} of {len(self._pages)}", font, self.width, RIGHT).draw(
                    painter, _SIDE, foot, LIGHT.muted
                )
        return _with_real_spaces(bytes(buffer.data().data()))


def _with_real_spaces(pdf: bytes) -> bytes:
    """Qt declares the space's glyph to be a tab, which spoils copied text. The repair keeps the length."""
    return re.sub(
        rb"beginbfrange\n[\s<>\[\]0-9A-F]*endbfrange",
        lambda found: re.sub(rb"\[.*\]", _untabbed, found[0]),
        pdf,
    )


def _untabbed(characters: re.Match[bytes]) -> bytes:
    return characters[0].replace(b"<0009>", b"<0020>")
