"""A column header that gives the column's name, type and role."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QHeaderView, QWidget

from gui.pages.grid.model import ROLE_LINE
from gui.widgets.theme import current_colours

_PAD = 7


class GridHeader(QHeaderView):
    """Paints a column's name over its type and role."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self.setSectionsClickable(True)
        self.setDefaultSectionSize(110)

    def _lines(self, section: int) -> list[tuple[str, QFont, str]]:
        colours, bold, small = current_colours(), QFont(self.font()), QFont(self.font())
        bold.setBold(True)
        small.setPointSizeF(0.9 * small.pointSizeF())
        kind, role = self.model().headerData(section, self.orientation(), ROLE_LINE) or ("", "")
        name = " ".join((self.model().headerData(section, self.orientation()) or "").split())
        return [(name, bold, colours.text), (kind, small, colours.muted), (role, small, colours.accent)]

    def sectionSizeFromContents(self, section: int) -> QSize:
        width = max(QFontMetrics(font).horizontalAdvance(text) for text, font, _ in self._lines(section))
        return QSize(width + 2 * _PAD + 4, 3 * self.fontMetrics().height() + 8)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        colours, height = current_colours(), self.fontMetrics().height()
        painter.fillRect(rect, QColor(colours.border))
        painter.fillRect(rect.adjusted(0, 0, -1, -1), QColor(colours.stripe))
        for line, (text, font, colour) in enumerate(self._lines(section)):
            area = QRect(rect.left() + _PAD, rect.top() + 4 + line * height, rect.width() - 2 * _PAD, height)
            painter.setFont(font)
            painter.setPen(QColor(colour))
            shown = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideMiddle, area.width())
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, shown)
