"""The wizard: groups, responses, design, method, review."""

import functools

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QWidget, QWizard

from engine.study import Study
from engine.table import Table
from gui.pages.wizard.design import DesignPage
from gui.pages.wizard.draft import Draft
from gui.pages.wizard.groups import GroupsPage
from gui.pages.wizard.method import MethodPage
from gui.pages.wizard.responses import ResponsesPage
from gui.pages.wizard.review import ReviewPage
from gui.widgets.parts import button, column, framed, with_look

GROUPS, RESPONSES, DESIGN, METHOD, REVIEW = range(5)
Button = QWizard.WizardButton


class DesignWizard(QWizard):
    """Asks for a study, and leaves it in `draft`."""

    help_wanted = Signal()

    def __init__(self, parent: QWidget, table: Table, study: Study | None, first_page: int = GROUPS) -> None:
        super().__init__(parent)
        self.setWindowTitle("Rank the groups")
        self.setWizardStyle(QWizard.WizardStyle.ClassicStyle)
        self.setOptions(QWizard.WizardOption(0))
        self.draft, self._first_page = Draft(self, table, study), first_page
        self.groups, self.responses = GroupsPage(self.draft), ResponsesPage(self.draft)
        self.design, self.method, self.review = (
            DesignPage(self.draft),
            MethodPage(self.draft),
            ReviewPage(self.draft),
        )
        self._pages = [self.groups, self.responses, self.design, self.method, self.review]
        for page in self._pages:
            self.addPage(page)
        self.steps = [
            button(f"{at + 1}  {page.step}", functools.partial(self.go_to, at), "step")
            for at, page in enumerate(self._pages)
        ]
        for step in self.steps:
            step.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        # PySide does not hand the side widget over to Qt, so it must be kept here.
        self._side = side = framed(column(*self.steps, None, margin=4, spacing=2))
        side.setMinimumWidth(140)
        self.setSideWidget(side)
        for which, text in (
            (Button.BackButton, "&Back"),
            (Button.NextButton, "&Next"),
            (Button.FinishButton, "&Run"),
        ):
            self.setButtonText(which, text)
        for which in (Button.NextButton, Button.FinishButton):
            with_look(self.button(which), "primary").setMinimumWidth(90)
        self.currentIdChanged.connect(self._enter)
        self.finished.connect(self.draft.stop)
        QShortcut(QKeySequence("F1"), self, self.help_wanted.emit)
        self.resize((self.screen().availableSize() - QSize(40, 70)).boundedTo(QSize(1140, 680)))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            self.go_to(self._first_page)

    def go_to(self, page: int) -> None:
        """Forwards only as far as the pages on the way are complete."""
        while self.currentId() > page:
            self.back()
        while self.currentId() < page and self.currentPage().isComplete():
            self.next()

    def _enter(self, current: int) -> None:
        if current >= 0:
            self._pages[current].refresh()
        for at, step in enumerate(self.steps):
            with_look(step, "current" if at == current else "step")
