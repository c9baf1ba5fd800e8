"""The part of the set-up that asks which columns count, and which way each is better."""

import functools

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QMenu, QTableView, QWidget

from engine.common.messages import listing
from engine.methods.transforms import TRANSFORMS
from engine.table import Column, Kind
from gui.pages.grid.levels import order_levels
from gui.pages.wizard.column_list import ColumnView, matching, name_filter
from gui.pages.wizard.draft import Draft
from gui.pages.wizard.response_list import (
    HIGHER,
    LOWER,
    NAME,
    SHOW,
    TARGET,
    TRANSFORM,
    VALUES,
    WAYS,
    DirectionButtons,
    ResponseList,
)
from gui.widgets.parts import button, column, label, row

_KEYS: dict[int, int] = {Qt.Key.Key_H: HIGHER, Qt.Key.Key_L: LOWER, Qt.Key.Key_T: TARGET, Qt.Key.Key_S: SHOW}
_MOST_LEVELS = 200
_FULL_WIDTH = 122  # characters


class ResponsesView(ColumnView):
    """One click, or one key, sets a direction or leaves a response out."""

    def __init__(self, responses: ResponseList) -> None:
        super().__init__("Responses", responses, (15, 13, 13, 11, 12, 16, 15))
        self._responses, self._draft, self._is_pressing = responses, responses.draft, False
        self.setShowGrid(False)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        for part in (*WAYS, TRANSFORM):
            self.setItemDelegateForColumn(part, DirectionButtons(self))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a small screen, the names matter more than the values."""
        super().resizeEvent(event)
        self.setColumnHidden(VALUES, self.width() < _FULL_WIDTH * self.fontMetrics().horizontalAdvance("n"))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A press on a tick box or a button keeps the selection that it applies to."""
        index = self.indexAt(event.position().toPoint())
        name = self.list.names[index.row()] if index.isValid() else ""
        is_on_box = index.column() == NAME and event.position().x() < 1.7 * self.fontMetrics().height()
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        self._is_pressing = is_plain and (is_on_box or self._responses.has_button(name, index.column()))
        if not self._is_pressing:
            super().mousePressEvent(event)
            return
        if name not in self.selected_names():
            self.clearSelection()
        self.selectionModel().setCurrentIndex(index, self.selectionModel().SelectionFlag.NoUpdate)
        self._press(index, index.column())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._is_pressing:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self._is_pressing:
            super().mouseReleaseEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        is_plain = not event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
        if index.isValid() and is_plain and event.key() == Qt.Key.Key_Space:
            is_on_button = self._responses.has_button(self.list.names[index.row()], index.column())
            self._press(index, index.column() if is_on_button else NAME)
        elif index.isValid() and is_plain and event.key() in _KEYS:
            self._press(index, _KEYS[event.key()])
            if event.key() != Qt.Key.Key_T and len(self.selected_names()) < 2:
                self.setCurrentIndex(index.siblingAtRow(min(index.row() + 1, len(self.list.names) - 1)))
        else:
            super().keyPressEvent(event)

    def _press(self, index: QModelIndex, part: int) -> None:
        """It applies to all the selected rows, if this is one of them."""
        name, selected = self.list.names[index.row()], self.selected_names()
        names = selected if name in selected else [name]
        if part == NAME:
            self._draft.use(names, not self.list.is_used(name))
        elif part == TRANSFORM:
            self._ask_transform(index, [name for name in names if self._responses.has_button(name, part)])
        elif part == TARGET:
            self._ask_target(index.siblingAtColumn(TARGET), names)
        else:
            self.set_direction(names, WAYS[part])

    def set_direction(self, names: list[str], direction: str) -> None:
        """Text has no higher or lower until its levels are in order. Dates can be shown as days."""

        def ordered(columns: list[Column]) -> None:
            self._draft.replace_columns(columns)
            self._draft.set_direction([each.name for each in columns], direction)

        columns = [self._draft.table.column(name) for name in names]
        self._draft.set_direction(
            [each.name for each in columns if each.kind is not Kind.CATEGORY], direction
        )
        texts = [each.with_times_read(direction == "show") for each in columns if each.kind is Kind.CATEGORY]
        if times := [each for each in texts if each.kind is Kind.NUMBER]:
            ordered(times)
        if others := [each for each in texts if each.kind is Kind.CATEGORY]:
            order_levels(self, others, ordered)

    def _ask_target(self, index: QModelIndex, names: list[str]) -> None:
        name = self.list.names[index.row()]
        data = self._draft.table.column(name)
        if data.kind is Kind.NUMBER or data.count_distinct() > _MOST_LEVELS:
            self._draft.set_direction([name], "target", index.data(Qt.ItemDataRole.EditRole))
            self.edit(index)
            return
        menu = QMenu(self)
        for level in data.levels or data.labels()[1]:
            choose = functools.partial(self._draft.set_direction, names, "target", level)
            menu.addAction(level.replace("&", "&&"), choose)
        self._pop_up(menu, index)

    def _ask_transform(self, index: QModelIndex, names: list[str]) -> None:
        menu = QMenu(self, toolTipsVisible=True)
        menu.addAction("None", functools.partial(self._draft.set_transform, names, ""))
        for key, transform in TRANSFORMS.items():
            action = menu.addAction(transform.label, functools.partial(self._draft.set_transform, names, key))
            action.setToolTip(transform.help)
        self._pop_up(menu, index)

    def _pop_up(self, menu: QMenu, index: QModelIndex) -> None:
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(self.viewport().mapToGlobal(self.visualRect(index).bottomLeft()))


class ResponsesPanel(QWidget):
    """The list of responses, with buttons that settle many at once."""

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft, self._shows_all = draft, False
        self.list = ResponseList(draft)
        self.view, self.filter = ResponsesView(self.list), name_filter()
        self.filter.textChanged.connect(self.refresh)
        self.view.selectionModel().selectionChanged.connect(self._show_scope)
        self.scope = label(wrap=False)
        self.all_higher = button("↑ &Higher", lambda: self.view.set_direction(self._in_scope()[1], "higher"))
        self.all_lower = button("↓ &Lower", lambda: self.view.set_direction(self._in_scope()[1], "lower"))
        self.all_shown = button("&Show only", lambda: self.view.set_direction(self._in_scope()[1], "show"))
        self.leave_out = button("Leave &out", lambda: draft.use(self._in_scope()[1], False))
        self._many = (self.scope, self.all_higher, self.all_lower, self.all_shown, self.leave_out)
        for each in self._many:
            policy = each.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            each.setSizePolicy(policy)
        self.others = button("", self._toggle_others, "flat")
        keys = label("Keys: H higher, L lower, T target, S show only, Space in or out", "muted", wrap=False)
        top = row(
            label("Which way is better?", "heading", wrap=False), 6, self.filter, None, *self._many, spacing=6
        )
        self.setLayout(column(top, self.view, row(self.others, None, keys), spacing=4, grow=self.view))

    def refresh(self) -> None:
        draft = self._draft
        groups = {draft.study.group, *draft.study.cross}
        names = [
            each.name for each in draft.table.columns if each.name not in groups and not each.gaps().all()
        ]
        others = [name for name in names if name not in draft.offered]
        shown = names if self._shows_all else [name for name in names if name in draft.offered]
        self.list.show_names(matching(shown, self.filter))
        text = self.fontMetrics().elidedText(listing(others, 4), Qt.TextElideMode.ElideRight, 260)
        self.others.setText(
            "Hide the other columns" if self._shows_all else f"Show other columns ({text})".replace("&", "&&")
        )
        self.others.setVisible(bool(others))
        self._show_scope()

    def _toggle_others(self) -> None:
        self._shows_all = not self._shows_all
        self.refresh()

    def _in_scope(self) -> tuple[str, list[str]]:
        """What the buttons above the list apply to."""
        if len(selected := self.view.selected_names()) > 1:
            return "selected", selected
        if self.filter.text():
            return "shown", self.list.names
        return "still open", self._draft.open_directions

    def _show_scope(self) -> None:
        which, names = self._in_scope()
        self.scope.setText(f"All {len(names):,} {which}:")
        for each in self._many:
            if each.hasFocus() and len(names) < 2:
                self.view.setFocus()
            each.setVisible(len(names) > 1)
