"""Puts a column's categories in order."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QDialog, QListWidget, QWidget

from engine.common.messages import quoted
from engine.table import Column, Kind, Table
from gui.widgets.parts import button, column, label, refuse, row

_MOST_LEVELS = 200


class LevelsDialog(QDialog):
    """Lets the user put categories in order, lowest first."""

    def __init__(self, parent: QWidget, names: Sequence[str], levels: Sequence[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Order the levels")
        self.resize(440, 400)
        self.list = QListWidget()
        self.list.setAccessibleName("Levels, lowest first")
        self.list.addItems(list(levels))
        self.list.setSpacing(2)
        self.list.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.list.setCurrentRow(0)
        ok = button("OK", self.accept, "primary")
        ok.setDefault(True)
        moves = column(
            button("Move &up", lambda: self.move_level(-1)),
            button("Move &down", lambda: self.move_level(1)),
            button("&Reverse", self.reverse),
            button("Re&move", lambda: self.list.count() > 2 and self.list.takeItem(self.list.currentRow())),
            None,
        )
        text = (
            f"Put the levels of {quoted(names, 3)} in order, with the lowest at the top. Remove any that is "
            "a typing error: its cells are then marked as unreadable."
        )
        self.setLayout(
            column(
                label(text), row(self.list, moves), row(None, button("Cancel", self.reject), ok), margin=16
            )
        )

    @property
    def levels(self) -> list[str]:
        return [self.list.item(at).text() for at in range(self.list.count())]

    def move_level(self, step: int) -> None:
        at = self.list.currentRow()
        if at >= 0 and 0 <= at + step < self.list.count():
            self.list.insertItem(at + step, self.list.takeItem(at))
            self.list.setCurrentRow(at + step)

    def reverse(self) -> None:
        levels = self.levels[::-1]
        self.list.clear()
        self.list.addItems(levels)


def order_levels(parent: QWidget, columns: Sequence[Column], done: Callable[[list[Column]], None]) -> None:
    """One order for all these columns. Labels that have no place yet come last."""
    levels: dict[str, None] = {}
    for each in sorted(columns, key=lambda each: -each.count_distinct()):
        if each.count_distinct() <= _MOST_LEVELS:
            ordered = each.as_kind(Kind.ORDERED)
            strays = (ordered.text(at) for at in ordered.unreadable().nonzero()[0].tolist())
            levels |= dict.fromkeys([*ordered.levels, *strays])
        if each.count_distinct() > _MOST_LEVELS or len(levels) > _MOST_LEVELS:
            refuse(
                parent,
                f"“{each.name}” has more than {_MOST_LEVELS} different values, which is too many for levels.",
            )
            return
    dialog = LevelsDialog(parent, [each.name for each in columns], list(levels))
    dialog.accepted.connect(lambda: done([each.as_kind(Kind.ORDERED, dialog.levels) for each in columns]))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def with_columns(table: Table, columns: Sequence[Column]) -> Table:
    """The table with these in place of their namesakes."""
    new = {each.name: each for each in columns}
    return replace(table, columns=tuple(new.get(each.name, each) for each in table.columns))
