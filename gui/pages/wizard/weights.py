"""The page for how much each response counts, and for the limits that a group must meet."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QTableView

from engine.study import parse_requirement
from gui.pages.wizard.column_list import ColumnView, TypingDelegate, matching, name_filter
from gui.pages.wizard.draft import Draft
from gui.pages.wizard.page import Page
from gui.pages.wizard.response_editor import ResponseEditor
from gui.pages.wizard.weight_list import WeightList, takes_limits
from gui.widgets.parts import column, row


class WeightsPage(Page):
    """Takes weights, scales and requirements in a table, and the rarer settings in a panel beside it."""

    step = "Weights and limits"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.list = WeightList(draft)
        self.view, self.filter = (
            ColumnView("Weights and limits", self.list, (8, 7, 14, 10, 10, 15)),
            name_filter(),
        )
        self.view.setItemDelegate(TypingDelegate(self.view))
        self.view.setProperty("look", "grid")
        self.view.setEditTriggers(
            QTableView.EditTrigger.AnyKeyPressed | QTableView.EditTrigger.EditKeyPressed
        )
        self.view.clicked.connect(self._edit)
        self.view.selectionModel().selectionChanged.connect(self._show_selection)
        self.filter.textChanged.connect(self.refresh)
        self.editor = ResponseEditor(draft)
        self.first_field = self.view
        left = column(self.filter, self.view)
        self.lay_out(
            "Do some responses count for more, or have a limit?",
            "Click a cell and type. A weight of 2 counts twice as much as 1. A limit, such as protein of "
            "at least 12, changes the shortlist and never the ranks.",
            row(left, self.editor, spacing=12, grow=left),
        )

    def refresh(self) -> None:
        draft = self.draft
        roles = dict(draft.study.roles())
        limited = {
            draft.table.column(parse_requirement(text).column).name for text in draft.study.requirements
        }
        others = [
            each.name
            for each in draft.table.columns
            if roles.get(each.name) != "response"
            and (each.name in limited or (roles.get(each.name) in (None, "covariate") and takes_limits(each)))
        ]
        self.list.show_names(
            matching([*(each.column for each in draft.study.responses), *others], self.filter)
        )
        self._show_selection()

    def refresh_plan(self) -> None:
        super().refresh_plan()
        self.list.show_shares()

    def _show_selection(self) -> None:
        self.editor.show_responses(list(filter(self.list.is_used, self.view.selected_names())))

    def _edit(self, index: QModelIndex) -> None:
        if index.flags() & Qt.ItemFlag.ItemIsEditable and len(self.view.selected_names()) == 1:
            self.view.edit(index)
