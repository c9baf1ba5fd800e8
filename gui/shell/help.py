"""The offline manual and the About box."""

import itertools
import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QIcon, QImage, QTextCursor, QTextDocument, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QMessageBox, QTextBrowser, QWidget

from engine.common.about import CITATION, NAME, VERSION
from gui.widgets.parts import column, message_box, row
from gui.widgets.theme import current_colours
from resources import ICON, manual_folder

_PICTURE_WIDTH = 700


def manual_pages() -> dict[str, str]:
    """Each page's file and title, from the index's table, which leaves out the developers' pages."""
    index = (manual_folder() / "README.md").read_text(encoding="utf-8")
    return {file: title for title, file in re.findall(r"(?m)^\| \[([^\]]+)\]\(([\w-]+\.md)\)", index)}


def _rule_rows(table: QTextTable) -> None:
    for place in itertools.product(range(table.rows()), range(table.columns())):
        cell = table.cellAt(*place)
        look = cell.format().toTableCellFormat()
        look.setBottomBorder(1)
        look.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        look.setBottomBorderBrush(QColor(current_colours().border))
        cell.setFormat(look)


class _Browser(QTextBrowser):
    """Shows one page of the manual, with its pictures scaled to fit."""

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        image, ratio = QImage(str(manual_folder() / QUrl(name).path())), self.devicePixelRatioF()
        if image.width() > _PICTURE_WIDTH * ratio:
            image = image.scaledToWidth(
                round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation
            )
        image.setDevicePixelRatio(max(1.0, image.width() / _PICTURE_WIDTH))
        return image

    def show_markdown(self, text: str) -> None:
        """Qt sets Markdown tight, so paragraphs and cells get more room."""
        self.setMarkdown(text)
        self.document().setDocumentMargin(22)
        block = self.document().begin()
        while block.isValid():
            cursor, spacing = QTextCursor(block), block.blockFormat()
            if not cursor.currentTable() and not spacing.nonBreakableLines():
                spacing.setTopMargin(18 if spacing.headingLevel() else 3 if block.textList() else 9)
                cursor.setBlockFormat(spacing)
            block = block.next()
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setCellPadding(5)
                look.setBorderCollapse(True)
                look.setBorder(0)
                look.setTopMargin(8)
                frame.setFormat(look)
                _rule_rows(frame)
        self.moveCursor(QTextCursor.MoveOperation.Start)


class HelpWindow(QDialog):
    """The manual's contents beside the chosen page."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{NAME} manual")
        self.resize(1040, 660)
        pages = manual_pages()
        self._files = list(pages)
        self.contents, self.browser, search = (
            QListWidget(),
            _Browser(),
            QLineEdit(placeholderText="Find on this page"),
        )
        self.contents.addItems(list(pages.values()))
        self.contents.setSpacing(3)
        self.contents.setAccessibleName("Pages")
        for widget in (self.contents, search):
            widget.setFixedWidth(220)
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(lambda link: self.show_page(link.path()))
        self.contents.currentRowChanged.connect(self._load)
        search.returnPressed.connect(lambda: self._find(search.text()))
        self.setLayout(row(column(self.contents, search), self.browser, margin=10, grow=self.browser))
        self.contents.setCurrentRow(0)

    def show_page(self, file: str) -> None:
        if file in self._files:
            self.contents.setCurrentRow(self._files.index(file))

    def _load(self, page: int) -> None:
        self.browser.show_markdown((manual_folder() / self._files[page]).read_text(encoding="utf-8"))

    def _find(self, text: str) -> None:
        if not self.browser.find(text):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(text)


def show_help(parent: QWidget, page: str = "") -> HelpWindow:
    window = parent.findChild(HelpWindow, options=Qt.FindChildOption.FindDirectChildrenOnly) or HelpWindow(
        parent
    )
    window.show_page(page)
    window.show()
    window.raise_()
    return window


def show_about(parent: QWidget) -> None:
    box = message_box(
        parent,
        QMessageBox.Icon.NoIcon,
        f"{NAME} {VERSION}",
        "Ranks products or treatments on many responses at once, by permutation tests and their "
        f"nonparametric combination.\n\nPlease cite the method:\n{CITATION}\n\n"
        f"{NAME} works offline. It is built with Qt for Python, under the GNU LGPL version 3, and with "
        "NumPy, SciPy, numba and other free libraries. The installed program comes with their licences.",
    )
    box.setWindowTitle(f"About {NAME}")
    box.setIconPixmap(QIcon(str(ICON)).pixmap(64, 64))
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
