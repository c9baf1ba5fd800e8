"""What the wizard's pages share."""

from PySide6.QtWidgets import QLayout, QWizardPage

from engine.methods.strategies import STRATEGIES
from engine.planning.plan import usable_cores
from gui.pages.wizard.draft import Draft
from gui.state.activity import duration_text
from gui.widgets.parts import Banner, column, label

_LONG_RUN = 600  # seconds


class Page(QWizardPage):
    """A step that shows the draft, and follows its changes while on screen."""

    step = ""

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft
        draft.changed.connect(self._follow)
        draft.planned.connect(self.completeChanged)

    def lay_out(self, question: str, explanation: str, body: QLayout, *below: Banner) -> None:
        self.setLayout(
            column(
                label(question, "headline"), label(explanation, "muted"), 2, body, *below, margin=6, grow=body
            )
        )

    def refresh(self) -> None:
        """Show the draft."""
        raise NotImplementedError

    def _follow(self) -> None:
        if self.wizard() and self.wizard().currentPage() is self:
            self.refresh()


class Outlook(Banner):
    """Says whether the design can separate the groups at all, and how long it will take."""

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self.setMinimumHeight(3 * self.fontMetrics().height() + 22)
        draft.planned.connect(self._update)
        self._update()

    def _update(self) -> None:
        plan = self._draft.plan
        if not plan:
            self.say(
                self._draft.problem or "Checking the design…", "error" if self._draft.problem else "info"
            )
            return
        seconds = plan.seconds_needed() / usable_cores() ** 0.85
        run = f"The run takes {duration_text(seconds)}."
        if seconds > _LONG_RUN:
            run += " Time grows with the number of pairs, so ranking a shortlist is far quicker."
        if warnings := plan.warnings():
            self.say(f"{warnings[0].text} {run}", "warning")
        else:
            reason = f" {plan.reason}" if plan.study.settings.strategy == "auto" else ""
            strategy = f"{STRATEGIES[plan.settings.strategy].label}, {plan.permutations:,} permutations"
            self.say(f"This design can separate the groups. {run}\nMethod: {strategy}.{reason}")
