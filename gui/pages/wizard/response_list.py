"""The list of columns that could be responses, with each one's settings."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor

from engine.methods.statistics import statistic_label
from engine.planning.guess import can_be_response
from engine.study import Response
from engine.table import KIND_NAMES, Column, Kind
from gui.pages.wizard.draft import Draft
from gui.widgets.parts import tooltip
from gui.widgets.table_view import ALIGN_LEFT, ROOT, Index, Role
from gui.widgets.theme import current_colours

NAME, DIRECTION, KIND, DOMAIN, DETAILS = range(5)
_HEADERS = ("Response", "Which is better", "Type", "Domain", "More")


def direction_text(response: Response, column: Column) -> str:
    if response.direction == "target":
        return f"◎ Closest to {'?' if response.target in (None, '') else response.target}"
    if column.kind is Kind.CATEGORY:
        return "Order the levels first"
    arrow = "↑" if response.direction == "higher" else "↓"
    if column.levels:
        return f"{arrow} “{column.levels[-1 if response.direction == 'higher' else 0]}” is best"
    return f"{arrow} {response.direction.capitalize()} is better"


def _details(response: Response) -> str:
    return ", ".join(
        [
            *[f"weight {response.weight:g}"] * (response.weight != 1),
            *map(statistic_label, response.statistics),
            *[f"curve “{response.curve}”"] * bool(response.curve),
            *["gaps are bad"] * response.missing_is_worse,
        ]
    )


class ResponseList(QAbstractTableModel):
    """A row for each column that could be a response."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._draft, self._roles = draft, dict[str, str]()
        self._usable = [each.name for each in draft.table.columns if can_be_response(each)]
        self.names: list[str] = []

    def show_matching(self, text: str) -> None:
        names = [
            name
            for name in self._usable
            if name != self._draft.study.group and text.casefold() in name.casefold()
        ]
        self._roles = dict(self._draft.study.roles())
        if names != self.names:
            self.beginResetModel()
            self.names = names
            self.endResetModel()
        elif names:
            self.dataChanged.emit(self.index(0, 0), self.index(len(names) - 1, DETAILS))

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.names)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(_HEADERS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        return (
            _HEADERS[section]
            if role == Role.DisplayRole
            else ALIGN_LEFT
            if role == Role.TextAlignmentRole
            else None
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsUserCheckable if index.column() == NAME else flags

    def is_used(self, name: str) -> bool:
        return self._roles.get(name) == "response"

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        name = self.names[index.row()]
        if role == Role.DisplayRole:
            return self._text(name, index.column())
        if role == Role.ToolTipRole:
            levels = self._draft.table.column(name).levels if index.column() in (DIRECTION, KIND) else ()
            return tooltip(" < ".join(levels) or self._text(name, index.column()))
        if role == Role.CheckStateRole and index.column() == NAME:
            return Qt.CheckState.Checked if self.is_used(name) else Qt.CheckState.Unchecked
        if role == Role.ForegroundRole and not self.is_used(name):
            return QColor(current_colours().muted)
        return (
            QColor(current_colours().accent)
            if role == Role.ForegroundRole and index.column() == DIRECTION
            else None
        )

    def _text(self, name: str, part: int) -> str:
        column, response = self._draft.table.column(name), self._draft.answer_for(name)
        if part in (NAME, KIND):
            return name if part == NAME else KIND_NAMES[column.kind]
        if not self.is_used(name):
            return (f"Used as {self._roles[name]}" if name in self._roles else "Not used") * (
                part == DIRECTION
            )
        if part == DIRECTION:
            return f"{direction_text(response, column)}  ▾"
        return response.domain if part == DOMAIN else _details(response)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self._draft.use([self.names[index.row()]], Qt.CheckState(value) == Qt.CheckState.Checked)
        return True
