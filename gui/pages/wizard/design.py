"""Step 3: how the rows belong together."""

import functools
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QMenu, QPushButton, QVBoxLayout, QWidget

from engine.presentation.design_counts import counts_by_cell
from engine.table import Kind
from gui.pages.wizard.draft import Draft
from gui.pages.wizard.page import Outlook, Page
from gui.widgets.parts import caption, column, combo, framed, label, refill, row, scrolling
from gui.widgets.table_view import TableView

_MOST_OFFERED = 300
_QUESTIONS = {
    "blocks": (
        "&Same panelist, batch or field block (blocks)",
        "Each tried several groups. Groups are compared within them.",
    ),
    "stratum": (
        "Also &rank separately by (stratum)",
        "Such as site or sex. Each gets a ranking, and they are combined.",
    ),
    "subject": (
        "Several rows of one &plant, animal or sample (subject)",
        "Its rows are averaged, or form a curve if you give a time.",
    ),
    "time": ("&When it was measured (time)", "Groups are compared at each time."),
    "covariates": (
        "A&llow for (covariates)",
        "A number that the groups did not cause, such as starting weight.",
    ),
}


class ColumnPicker(QPushButton):
    """Picks any number of columns from a menu."""

    def __init__(self, pick: Callable[[tuple[str, ...]], None]) -> None:
        super().__init__()
        self._pick, self._chosen = pick, tuple[str, ...]()
        self.setAutoDefault(False)
        self.setStyleSheet("text-align: left; padding: 4px 8px")
        self.setMenu(QMenu(self))
        self.menu().setStyleSheet("menu-scrollable: 1")

    def offer(self, names: list[str], chosen: tuple[str, ...]) -> None:
        self._chosen = chosen
        text = self.fontMetrics().elidedText(", ".join(chosen) or "None", Qt.TextElideMode.ElideRight, 340)
        self.setText(text.replace("&", "&&"))
        for action in self.menu().actions():
            self.menu().removeAction(action)
            action.deleteLater()
        for name in names:
            action = self.menu().addAction(
                name.replace("&", "&&"), functools.partial(self.toggle_column, name)
            )
            action.setCheckable(True)
            action.setChecked(name in chosen)

    def toggle_column(self, name: str) -> None:
        self._pick(
            tuple(each for each in self._chosen if each != name)
            if name in self._chosen
            else (*self._chosen, name)
        )


class DesignPage(Page):
    """Asks for blocks, stratum, subject, time and covariates."""

    step = "Design"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.fields: dict[str, QWidget] = {}
        questions = framed(column(*map(self._question, _QUESTIONS), None, spacing=9))
        area = scrolling(questions)
        area.setFixedWidth(430)
        self.counts, self.outlook = TableView("Rows of each group"), Outlook(draft)
        counts = column(label("Rows of each group", "heading"), self.counts, spacing=4)
        self.lay_out(
            "Do some rows belong together?",
            "If every row is an independent sample, leave all of these at None.",
            row(area, counts, spacing=14, grow=counts),
            self.outlook,
        )

    def _question(self, role: str) -> QVBoxLayout:
        def assign(value: object) -> None:
            self.draft.set_roles(**{role: value})

        field: QWidget
        if role in ("blocks", "covariates"):
            field = ColumnPicker(assign)
        else:
            field = box = combo()
            box.activated.connect(lambda: assign(box.currentData()))
        self.fields[role] = field
        title, explanation = _QUESTIONS[role]
        return column(caption(title, field, "heading"), field, label(explanation, "muted"), spacing=2)

    def refresh(self) -> None:
        study, table = self.draft.study, self.draft.table
        roles = dict(study.roles())
        # Responses come last, so that the likely columns are at hand however many responses there are.
        names = sorted(
            (name for name in table.names if name != study.group),
            key=lambda name: roles.get(name) == "response",
        )
        for role, field in self.fields.items():
            if isinstance(field, QComboBox):
                refill(field, [("", "None"), *((name, name) for name in names)], getattr(study, role))
            elif isinstance(field, ColumnPicker):
                chosen = getattr(study, role)
                fitting = [
                    name for name in names if role == "blocks" or table.column(name).kind is not Kind.CATEGORY
                ]
                field.offer(list(dict.fromkeys([*fitting[:_MOST_OFFERED], *chosen])), chosen)
        factors = [name for name in (study.stratum, *study.blocks) if name] or [study.time] * bool(study.time)
        self.counts.show_table(counts_by_cell(table, study.group, factors))
