"""The first page: open, drop or paste a table; recent files; examples."""

import functools

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QWidget

from engine.common.about import NAME
from gui.files.opening import Opener
from gui.state import preferences
from gui.widgets.parts import button, clear, column, framed, label, row, scrolling, tooltip
from resources import ICON
from resources.examples import EXAMPLES


class StartPage(QWidget):
    """Offers a way in: a file, a pasted or typed table, or an example."""

    def __init__(self, opener: Opener) -> None:
        super().__init__()
        self._opener = opener
        self._recent = column(spacing=0)
        icon = QLabel()
        icon.setPixmap(QIcon(str(ICON)).pixmap(64, 64))
        words = column(
            label(NAME, "title"),
            label("Which product or treatment is best, over everything you measured?", "muted"),
            spacing=0,
        )
        recent = framed(column(label("Recent files", "heading"), self._recent, None, margin=18), "card")
        recent.setFixedWidth(320)
        opening = self._opening_card()
        content = framed(
            column(
                row(icon, words, spacing=14, grow=words),
                row(opening, recent, spacing=14, grow=opening),
                label("Or try an example", "heading"),
                self._examples(),
                spacing=14,
            )
        )
        content.setMaximumWidth(1040)
        centred = row(None, content, None)
        centred.setStretchFactor(content, 100)
        self.setLayout(column(scrolling(framed(column(None, centred, None, margin=24)))))

    def _opening_card(self) -> QFrame:
        self.open_button = button("Open a table or project…", self._opener.ask_for_file, "primary")
        choices = row(
            None,
            self.open_button,
            button("Paste a table", self._opener.paste),
            button("Type a table", self._opener.new_table),
            None,
        )
        texts = [
            label("Drop your spreadsheet here", "headline"),
            label(
                "One row for each sample, one column that names its group, and one column for each thing "
                "measured."
            ),
            label("Excel, CSV, OpenDocument, SPSS or Stata. Your data never leave this computer.", "muted"),
        ]
        for text in texts:
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        return framed(column(None, texts[0], texts[1], 8, choices, 8, texts[2], None, margin=28), "card")

    def _examples(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setSpacing(14)
        self.example_buttons = []
        for at, example in enumerate(EXAMPLES):
            opener = button(example.name, functools.partial(self._opener.open_example, example), "flat")
            opener.setAccessibleDescription(example.description)
            self.example_buttons.append(opener)
            description = label(example.description, "muted")
            description.setContentsMargins(7, 0, 7, 4)
            grid.addWidget(framed(column(opener, description, None, margin=10, spacing=2), "card"), 0, at)
            grid.setColumnStretch(at, 1)
        return grid

    def showEvent(self, event: QShowEvent) -> None:
        clear(self._recent)
        for path in preferences.recent_files():
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 260)
            entry = button(name.replace("&", "&&"), functools.partial(self._opener.open_file, path), "flat")
            entry.setToolTip(tooltip(str(path)))
            self._recent.addWidget(entry)
        if not self._recent.count():
            self._recent.addWidget(label("The files that you open will be listed here.", "muted"))
        self.open_button.setFocus()
