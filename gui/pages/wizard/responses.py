"""Step 2: the responses, and which way each is better."""

import functools

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QLineEdit, QMenu, QTableView

from engine.common.messages import InputError, counted, named
from engine.planning.measures import build_measures
from engine.study import DIRECTIONS
from engine.table import Column
from gui.pages.wizard.draft import Draft
from gui.pages.wizard.page import Page
from gui.pages.wizard.response_editor import ResponseEditor
from gui.pages.wizard.response_list import DIRECTION, ResponseList
from gui.widgets.parts import Banner, button, column, in_window_words, row
from gui.widgets.table_view import tidy_table


class ResponsesPage(Page):
    """Asks which columns to rank on, and their directions."""

    step = "Responses"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.list, self.view, self.editor = ResponseList(draft), QTableView(), ResponseEditor(draft)
        self.view.setModel(self.list)
        tidy_table(self.view)
        self.view.setAccessibleName("Responses")
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.verticalHeader().hide()
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.horizontalHeader().setDefaultSectionSize(60)
        for at, width in enumerate((150, 175, 105, 80)):
            self.view.setColumnWidth(at, width)
        self.view.selectionModel().selectionChanged.connect(self._show_selection)
        self.view.clicked.connect(self._offer_directions)
        self.filter = QLineEdit(placeholderText="Filter by name", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter by name")
        self.filter.textChanged.connect(self.refresh)
        self.select_all = button("Select &all", self.view.selectAll)
        self.tick = button("&Tick selected", lambda: draft.use(self.selected(), True))
        self.untick = button("Unt&ick selected", lambda: draft.use(self.selected(), False))
        self.waive = button(
            "Treat as &gaps",
            lambda: draft.replace_columns([each.unreadable_as_gaps() for each in self._unreadable()[:1]]),
        )
        self.verdict, self._problem = Banner(self.waive), ""
        left = column(row(self.filter, self.select_all, self.tick, self.untick), self.view)
        self.lay_out(
            "What did you measure, and which way is better?",
            "Tick the columns to rank on, and check each direction: a wrong one reverses the answer. Select "
            "several rows to change them together.",
            row(left, self.editor, spacing=12, grow=left),
            self.verdict,
        )

    def selected(self) -> list[str]:
        return [self.list.names[index.row()] for index in self.view.selectionModel().selectedRows()]

    def refresh(self) -> None:
        self.list.show_matching(self.filter.text())
        self._show_selection()
        responses = self.draft.study.responses
        self._problem = "" if responses else "Tick at least one response."
        try:
            build_measures(self.draft.study, self.draft.table)
        except InputError as error:
            self._problem = in_window_words(str(error))
        if aimless := [
            each.column for each in responses if each.direction == "target" and each.target in (None, "")
        ]:
            self._problem = f"Give the target of {named(aimless, 3)}: the value or level that is best."
        unreadable = self._unreadable()
        self.waive.setVisible(bool(unreadable) and f'"{unreadable[0].name}"' in self._problem)
        counts = {name: sum(each.direction == name for each in responses) for name in DIRECTIONS}
        ways = ", ".join(
            f"{count:,} {DIRECTIONS[name].label.lower()}" for name, count in counts.items() if count
        )
        self.verdict.say(
            self._problem or f"{counted(len(responses), 'response')}: {ways}.",
            "error" if self._problem else "info",
        )
        self.completeChanged.emit()

    def _unreadable(self) -> list[Column]:
        table = self.draft.table
        columns = (table.column(each.column) for each in self.draft.study.responses)
        return [each for each in columns if (each.unreadable() & ~table.excluded).any()]

    def isComplete(self) -> bool:
        return not self._problem

    def _show_selection(self) -> None:
        names = self.selected()
        self.editor.show_responses(names)
        for each in (self.tick, self.untick):
            each.setEnabled(bool(names))

    def _offer_directions(self, index: QModelIndex) -> None:
        if (
            index.column() != DIRECTION
            or len(self.selected()) != 1
            or not self.list.is_used(self.selected()[0])
        ):
            return
        menu = QMenu(self.view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for name, choice in DIRECTIONS.items():
            menu.addAction(choice.label, functools.partial(self.editor.set_direction, name))
        menu.popup(self.view.viewport().mapToGlobal(self.view.visualRect(index).bottomLeft()))
