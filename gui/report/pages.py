"""Flows paragraphs, tables and charts onto numbered PDF pages. Lengths are pixels at 96 to the inch."""

import functools
import re
from collections.abc import Callable

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF
from PySide6.QtGui import QColor, QPageSize, QPainter, QPdfWriter

from engine.common.about import NAME, VERSION
from engine.presentation.tables import ResultTable
from gui.charts.chart import Chart, Style
from gui.report.table_layout import TableLayout
from gui.widgets.text_block import RIGHT, TextBlock, font_of
from gui.widgets.theme import LIGHT

BODY, SMALL = 12, 11
STYLE = Style(LIGHT, SMALL, 21)
_SIDE, _TOP, _BOTTOM, _POINT_INDENT = 52, 46, 60, 98
_FEWEST_LINES = 3  # of a paragraph, on either side of a page break
_LETTER_COUNTRIES = {"US", "CA", "MX", "CL", "CO", "CR", "GT", "NI", "PA", "PH", "PR", "SV", "VE", "BZ"}
Stroke = Callable[[QPainter], None]


def local_page_size() -> QPageSize:
    is_letter = QLocale.territoryToCode(QLocale().territory()) in _LETTER_COUNTRIES
    return QPageSize(QPageSize.PageSizeId.Letter if is_letter else QPageSize.PageSizeId.A4)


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

    def start_after_first(self) -> None:
        if len(self._pages) == 1:
            self.new_page()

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

    def caption(self, text: str, pixels: int = SMALL, colour: str = LIGHT.muted) -> None:
        """Goes above what it describes."""
        block = TextBlock(text, font_of(pixels), self.width, most_lines=10)
        self._held.append((block.height + 6, lambda painter: block.draw(painter, 0, 0, colour)))

    def paragraph(self, text: str, pixels: int = BODY, bold: bool = False, colour: str = LIGHT.text) -> None:
        block, line = TextBlock(text, font_of(pixels, bold), self.width), 0
        while line < block.lines:
            left = block.lines - line
            if self.room < min(left, 2 * _FEWEST_LINES) * block.line_height:
                self.new_page()
            fitting = int(self.room / block.line_height)
            lines = range(
                line, line + (left if left <= fitting else max(1, min(fitting, left - _FEWEST_LINES)))
            )
            self._place(
                len(lines) * block.line_height,
                functools.partial(block.draw, x=0, y=0, colour=colour, lines=lines),
            )
            line = lines.stop
        self.space(5)

    def point(self, title: str, text: str) -> None:
        """A short paragraph beside its title."""
        head = TextBlock(title, font_of(SMALL, bold=True), _POINT_INDENT - 4)
        body = TextBlock(text, font_of(SMALL), self.width - _POINT_INDENT, most_lines=14)

        def stroke(painter: QPainter) -> None:
            head.draw(painter, 0, 0, LIGHT.accent)
            body.draw(painter, _POINT_INDENT, 0, LIGHT.text)

        self._place(max(head.height, body.height) + 4, stroke)

    def note_height(self, text: str) -> float:
        """Of the small print under a table."""
        return TextBlock(text, font_of(SMALL - 1), self.width).height + 6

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

    def table(self, table: ResultTable, padding: float = 5, after: float = 10) -> None:
        laid_out = TableLayout(table, self.width, SMALL, padding)
        head, *rows = laid_out.rows
        for at, row in enumerate(rows):
            # A table that a page can hold stays whole, unless that would waste much of this page.
            height = sum(each.height for each in rows) + head.height if at == 0 else row.height
            if at == 0 and self.room > 0.45 * self.height and height > self.room:
                height = 0
            if self.room < min(height, 0.45 * self.height):
                self.new_page()
            if at == 0 or not self._y:
                self._place(head.height, functools.partial(laid_out.draw, head))
            self._place(row.height, functools.partial(laid_out.draw, row))
        self.space(after)

    def table_height(self, table: ResultTable, padding: float) -> float:
        return sum(row.height for row in TableLayout(table, self.width, SMALL, padding).rows)

    def fits_across(self, table: ResultTable) -> bool:
        return TableLayout(table, self.width, SMALL, 0).fits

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
