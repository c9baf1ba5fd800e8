"""A chart or a table in a titled card, with buttons to copy or save it."""

import functools

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QMenu, QTabWidget, QWidget

from engine.common.messages import InputError
from engine.common.safe_writing import write_atomically
from engine.presentation.tables import ResultTable
from gui.charts.chart import Chart, MakeChart, Style, chart_image, png_bytes, svg_bytes
from gui.files.saving import ask_for_target
from gui.widgets.parts import button, clear, column, framed, label, refuse, row, scrolling
from gui.widgets.table_view import TableView
from gui.widgets.theme import current_colours

_PICTURE_WIDTH, _FEW_ROWS = 760, 15
_PICTURES = {".png": ("PNG picture", png_bytes), ".svg": ("SVG drawing", svg_bytes)}


class TableCard(QFrame):
    """A table under a title, with a button that copies it."""

    def __init__(
        self, title: str, explanation: str = "", whole: bool = False, sortable: bool = False
    ) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.view, self.explanation = TableView(title, whole, sortable), label(explanation, "muted")
        self.copy_button = button("Copy", self.view.copy, "flat")
        self.search, self._is_sortable = (
            QLineEdit(placeholderText="Find by name", clearButtonEnabled=True),
            sortable,
        )
        self.search.setAccessibleName("Find by name")
        self.search.setFixedWidth(180)
        self.search.textChanged.connect(self.view.show_matching)
        self.heading = label(title, "heading", wrap=False)
        head = row(self.heading, None, self.search, self.copy_button)
        self.setLayout(
            column(
                head,
                self.view,
                self.explanation,
                *[None] * whole,
                margin=12,
                spacing=6,
                grow=None if whole else self.view,
            )
        )
        self.explanation.setVisible(bool(explanation))

    def show_table(self, table: ResultTable) -> None:
        self.search.setVisible(
            self._is_sortable and (len(table.rows) > _FEW_ROWS or bool(self.search.text()))
        )
        self.view.show_table(table)


class ChartCard(QFrame):
    """A chart under a title, with buttons that copy or save it."""

    def __init__(self, title: str, explanation: str, *controls: QWidget, scrolls: bool = True) -> None:
        """A chart that `scrolls` takes the room it is given; any other is as tall as it needs."""
        super().__init__()
        self.setProperty("look", "card")
        self._title = title
        self._make: MakeChart | None = None
        self.chart: Chart | None = None
        self._holder = column()
        area = framed(column(self._holder, None, spacing=0))
        self._area = scrolling(area) if scrolls else area
        self.copy_button, save = button("Copy", self.copy, "flat"), button("Save   ", look="flat")
        save.setMenu(QMenu(save))
        for suffix, (name, _) in _PICTURES.items():
            save.menu().addAction(f"As {name}…", functools.partial(self.save, suffix))
        head = row(label(title, "heading", wrap=False), 4, *controls, None, self.copy_button, save, spacing=6)
        self.setLayout(
            column(head, self._area, label(explanation, "muted"), margin=12, spacing=6, grow=self._area)
        )

    def show_chart(self, make: MakeChart, rows: int = 100, row_height: float = 0) -> Chart:
        """A chart of few `rows` gets taller ones, unless their height is given."""
        clear(self._holder)
        self._make = make
        row_height = row_height or self.fontMetrics().height() * min(2.7, max(1.5, 19 / rows))
        self.chart = chart = make(Style(current_colours(), self.fontInfo().pixelSize(), row_height))
        chart.installEventFilter(self)
        chart.setFixedHeight(round(chart.height_for(max(chart.minimumWidth(), self._area.width()))))
        self._holder.addWidget(chart)
        return chart

    def clear(self) -> None:
        clear(self._holder)
        self._make = self.chart = None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and self.chart is not None and watched is self.chart:
            self.chart.setFixedHeight(round(self.chart.height_for(self.chart.width())))
        return False

    def copy(self) -> None:
        if self._make:
            QGuiApplication.clipboard().setImage(chart_image(self._make, _PICTURE_WIDTH))

    def save(self, suffix: str) -> None:
        name, render = _PICTURES[suffix]
        if self._make and (path := ask_for_target(self, self._title, name, suffix)):
            try:
                write_atomically(path, render(self._make, _PICTURE_WIDTH))
            except InputError as error:
                refuse(self.window(), str(error))


def side_by_side(*cards: QWidget) -> QHBoxLayout:
    """In equal shares of the width."""
    layout = row(*cards, spacing=10)
    for at in range(len(cards)):
        layout.setStretch(at, 1)
    return layout


def tabbed(pages: dict[str, QWidget]) -> QTabWidget:
    tabs = QTabWidget()
    tabs.setTabPosition(QTabWidget.TabPosition.South)
    tabs.setDocumentMode(True)
    tabs.tabBar().setDrawBase(False)
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs
