"""A rich table as a Word table. Every number is text to edit, with its chart in the cell beside it."""

from collections.abc import Callable
from functools import cached_property

from docx.document import Document
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.table import Table, _Cell, _Row
from docx.text.paragraph import Paragraph
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QImage, QPainter

from engine.presentation.rich_table import BETTER, FAIL, PASS, WORSE, RichTable
from gui.charts.picture import png_bytes
from gui.charts.style import Style
from gui.charts.table_drawing import TableDrawing
from gui.report.word_text import (
    CELL,
    DRAWING,
    FONT,
    add_picture,
    border,
    element,
    fill,
    length,
    restyle,
    twips,
    write,
)
from gui.widgets.text_block import text_width
from gui.widgets.theme import LIGHT, blend

_TONES = {BETTER: 1, PASS: 1, WORSE: -1, FAIL: -1}
_SHARPNESS, _MARGIN = 4, 2  # a cell's margin is less than was measured, which leaves room for other fonts
_UNBROKEN_ROWS, _FEWEST_ROWS = 16, 3  # a longer table may run over a page's end, with so many on each side
_PINNED = blend(LIGHT.surface, LIGHT.border, 0.3).name()


def _in_word(font: QFont) -> QFont:
    font.setFamilies([FONT])
    return font


class _WordStyle(Style):
    """Measures text in the font that Word will use."""

    @cached_property
    def font(self) -> QFont:
        return _in_word(super().font)

    @cached_property
    def bold(self) -> QFont:
        return _in_word(super().bold)

    @cached_property
    def small(self) -> QFont:
        return _in_word(super().small)

    @cached_property
    def tiny(self) -> QFont:
        return _in_word(super().tiny)


def _measured(table: RichTable, style: Style, room: float) -> TableDrawing:
    """Word breaks a word that is too long for its column, so every header's longest must fit."""
    drawing = TableDrawing(table, style)
    for at, (column, needs) in enumerate(zip(table.columns, drawing.needs, strict=True)):
        word = max((text_width(each, style.small) for each in column.header.split()), default=0)
        least = max(needs.least, min(word + 2 * drawing.pad + 1, room / 2))
        wanted = max(needs.wanted, least)
        drawing.needs[at] = needs._replace(least=least, wanted=wanted, most=max(needs.most, wanted))
    drawing.fit(room)
    return drawing


def add_table(word: Document, table: RichTable, room: float) -> None:
    """In the largest print that takes the fewest parts."""
    height = 21 if table.is_chart and len(table.rows) <= 12 else 17
    styles = [_WordStyle(LIGHT, pixels, height) for pixels in (11, 10, 9)]
    choices = [(style, table.in_parts(_measured(table, style, room).least_widths, room)) for style in styles]
    style, parts = min(choices, key=lambda choice: len(choice[1]))
    for at, part in enumerate(parts):
        if at:
            word.add_paragraph()  # or Word would join the tables
        _Part(word, _measured(part, style, room)).write()


def new_table(word: Document, widths: list[float], lines: tuple[str, ...], margin: float) -> Table:
    """With no rows yet."""
    table = word.add_table(0, len(widths))
    for column, width in zip(table.columns, widths, strict=True):
        column.width = length(width)
    table._tbl.tblPr[:] = [
        element("tblW", w=twips(sum(widths)), type="dxa"),
        element("tblBorders", *(border(side, LIGHT.border, 0.4) for side in lines)),
        element("tblLayout", type="fixed"),
        element("tblCellMar", *(element(side, w=twips(margin), type="dxa") for side in ("left", "right"))),
    ]
    return table


class _Part:
    def __init__(self, word: Document, drawing: TableDrawing) -> None:
        self._drawing, self._table, self._style = drawing, drawing.table, drawing.style
        # Each column is one of Word's for its text, and another for its chart if it has one.
        self._widths: list[list[float]] = []
        for column, needs, width in zip(self._table.columns, drawing.needs, drawing.widths, strict=True):
            text = needs.text + needs.mark + 2 * drawing.pad
            self._widths.append([text, width - text] if column.spans or column.has_bars else [width])
        widths = [each for pair in self._widths for each in pair]
        self._word_table = new_table(word, widths, ("bottom", "insideH"), _MARGIN)

    def write(self) -> None:
        head, cells = self._add_row()
        head._tr.get_or_add_trPr().append(element("tblHeader"))
        for at, each in enumerate(cells):
            self._write_head(at, each[0].merge(each[-1]))
        rows = self._table.all_rows
        last_break = len(self._table.rows) - _FEWEST_ROWS if len(rows) > _UNBROKEN_ROWS else 0
        for place, row in enumerate(rows):
            may_break = _FEWEST_ROWS <= place + 1 <= last_break or (
                row == rows[-1] and not self._table.legend
            )
            for at, each in enumerate(self._add_row()[1]):
                for cell in each:
                    self._prepare(cell, self._fill(at, row)).paragraph_format.keep_with_next = not may_break
                self._write_text(at, row, each[0].paragraphs[0])
                if len(each) > 1:
                    self._draw_chart(at, row, each[1].paragraphs[0])

    def _add_row(self) -> tuple[_Row, list[list[_Cell]]]:
        row = self._word_table.add_row()
        row.height = length(self._style.row_height)
        row._tr.get_or_add_trPr().append(element("cantSplit"))
        cells = iter(row.cells)
        columns = [[next(cells) for _ in widths] for widths in self._widths]
        for column, (first, *_) in zip(self._table.columns, columns, strict=True):
            if column.spans and column.spans.is_difference:  # parts its number from the chart before it
                first._tc.get_or_add_tcPr().append(element("tcBorders", border("left", LIGHT.border)))
        return row, columns

    def _prepare(self, cell: _Cell, colour: str) -> Paragraph:
        if colour:
            cell._tc.get_or_add_tcPr().append(fill(colour))
        cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
        return restyle(cell.paragraphs[0], CELL)

    def _fill(self, at: int, row: int) -> str:
        column = self._table.columns[at]
        if shade := column.shade(row):
            return self._style.shade(
                shade / 2 if row in self._table.dimmed and column.link[0] else shade
            ).name()
        return _PINNED if row == self._table.pinned else ""

    def _write_head(self, at: int, cell: _Cell) -> None:
        column, drawing, style = self._table.columns[at], self._drawing, self._style
        paragraph = self._prepare(cell, LIGHT.window)
        cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
        write(paragraph, column.header, pixels=style.small.pixelSize())
        if column.hint:
            hint = f" ({column.hint})" if column.spans else f"\n{column.hint}"
            write(paragraph, hint, colour=LIGHT.muted, pixels=style.tiny.pixelSize())
        if not drawing.is_left_aligned(at):
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        if column.spans:
            axis = drawing.heads[at][1]
            height = axis.height if axis else style.pixels
            top, width = drawing.head_height - 3 - height, drawing.widths[at] - 2 * _MARGIN
            area = QRectF(drawing.edges[at] + _MARGIN, top, width, height)
            self._draw(cell.add_paragraph(), area, lambda painter: drawing.draw_head(painter, [at]), "Axis")
        for each in cell.paragraphs:
            each.paragraph_format.keep_with_next = True

    def _write_text(self, at: int, row: int, paragraph: Paragraph) -> None:
        table, style, column = self._table, self._style, self._table.columns[at]
        text, mark, is_name = table.text(row, at), column.mark(row), at == table.names - 1
        colour = ""
        if row < 0 or at < table.names - 1 or (is_name and row in table.dimmed):
            colour = LIGHT.muted
        elif text in _TONES:
            colour = style.tone(_TONES[text]).name()
        is_bold = (is_name and row in table.strong) or row in column.best
        write(paragraph, text, is_bold=is_bold, colour=colour, pixels=style.pixels - (1 if row < 0 else 0))
        if column.spans and column.spans.is_difference:
            mark = mark.lstrip(BETTER + WORSE)  # its chart shows the arrow
        if mark:
            mark, tone = f"\u00a0{mark}", _TONES.get(mark[0], 0)
            ink = style.tone(tone).name() if tone and not len(column.shades) else ""
            write(paragraph, mark, colour=ink, pixels=style.small.pixelSize())
        if not self._drawing.is_left_aligned(at):
            # The digits line up, whatever mark follows them.
            needs = self._drawing.needs[at]
            after = (self._widths[at][0] - needs.text + needs.mark) / 2 - text_width(mark, style.small)
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            paragraph.paragraph_format.right_indent = length(max(0, after - 2 * _MARGIN))

    def _chart_area(self, at: int) -> QRectF:
        (text, width), left = self._widths[at], self._drawing.edges[at]
        if self._table.columns[at].has_bars:  # whose mark is drawn after the bar
            left -= self._drawing.needs[at].mark + 2 * _MARGIN
        return QRectF(left + text + _MARGIN, 0, width - 2 * _MARGIN, self._style.row_height - 1)

    def _draw_chart(self, at: int, row: int, paragraph: Paragraph) -> None:
        column, area = self._table.columns[at], self._chart_area(at)
        if row >= 0 and (column.spans or column.text(row)):
            said = column.interval_text(row) or column.text(row)
            top = (self._style.row_height - self._drawing.row_height(row)) / 2 - 0.3
            self._draw(paragraph, area, lambda painter: self._drawing.draw_row(painter, row, top, [at]), said)

    def _draw(
        self, paragraph: Paragraph, area: QRectF, stroke: Callable[[QPainter], None], said: str
    ) -> None:
        image = QImage((area.size() * _SHARPNESS).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
        image.fill(Qt.GlobalColor.transparent)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(_SHARPNESS, _SHARPNESS)
            painter.translate(-area.topLeft())
            stroke(painter)
        restyle(paragraph, DRAWING).alignment = WD_ALIGN_PARAGRAPH.RIGHT
        add_picture(paragraph, png_bytes(image), area.size(), said)
