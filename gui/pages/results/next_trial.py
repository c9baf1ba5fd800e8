"""Plans the next trial, with the present data as its pilot."""

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QFormLayout, QLineEdit, QProgressBar, QSpinBox, QWidget

from engine.analysis.power import plan_trial
from engine.common.limits import MAX_GROUPS
from engine.common.messages import InputError
from engine.presentation import next_trial
from engine.presentation.document import sentences
from engine.presentation.naming import mean_title
from engine.ranking.settling import replicates_to_settle
from engine.result.trial_plan import Goal, TrialPlan
from engine.study import plain_number
from gui.pages.results.cards import FigureCard
from gui.pages.results.context import ViewContext
from gui.state.jobs import Job
from gui.widgets.parts import (
    Banner,
    breakable,
    button,
    caption,
    clear,
    column,
    combo,
    framed,
    in_window_words,
    label,
    row,
)


class NextTrialView(QWidget):
    """Asks for a difference worth finding, and shows the power against the number of replicates."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        self._result = result = context.result
        self._job: Job | None = None
        self._current_table = context.commands.current_table
        self.plan: TrialPlan | None = None
        self.response = combo((each.name, mean_title(each)) for each in result.overall.measures)
        self.difference = QLineEdit(placeholderText="In the response’s own units")
        self.groups = QSpinBox(minimum=2, maximum=MAX_GROUPS, value=len(result.overall.order))
        self.power = QSpinBox(minimum=50, maximum=99, value=80, singleStep=5, suffix="%")
        form = QFormLayout()
        for title, field in (
            ("Res&ponse", self.response),
            ("Difference &worth finding", self.difference),
            ("&Number of groups", self.groups),
            ("&Chance of finding it (power)", self.power),
        ):
            form.addRow(caption(title, field), field)
        self.start, self.cancel = button("Work it out", self._start, "primary"), button("Cancel", self._stop)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedHeight(10)
        self.response.activated.connect(self._offer_margin)
        self._offer_margin()
        self.difference.returnPressed.connect(self._start)
        for signal in (
            self.response.currentIndexChanged,
            self.difference.textEdited,
            self.groups.valueChanged,
            self.power.valueChanged,
        ):
            signal.connect(self._forget)
        self.headline, self.sentence, self.warning = label(look="headline"), label(), Banner()
        self._chart_holder = column()
        question = label(next_trial.question(result.overall), "heading")
        parts = (
            question,
            form,
            row(self.start, self.progress, self.cancel, None),
            8,
            self.headline,
            self.sentence,
            self.warning,
        )
        side = framed(column(*parts, None, margin=12), "card")
        side.setFixedWidth(28 * self.fontMetrics().height())
        unsure = replicates_to_settle(result.overall)
        self.settling = (
            FigureCard(next_trial.settling_table(result.overall, unsure), has_title=True) if unsure else None
        )
        cards = column(self._chart_holder)
        if self.settling:
            cards.insertWidget(0, self.settling)
        self.setLayout(row(side, right := framed(cards), spacing=10, grow=right))
        self._forget()

    def _offer_margin(self) -> None:
        measure = self._result.overall.estimates.responses[self.response.currentData()].measure
        if measure.margin:
            self.difference.setText(f"{measure.margin:.4g}")

    def _show_busy(self, is_busy: bool) -> None:
        self.progress.setValue(0)
        self.progress.setVisible(is_busy)
        self.cancel.setVisible(is_busy)

    def _stop(self) -> None:
        if self._job:
            self._job.cancel()
        self._show_busy(False)

    def hideEvent(self, event: QHideEvent) -> None:
        self._stop()

    def _forget(self) -> None:
        """An answer never stands beside another question."""
        self._stop()
        self.plan = None
        self.headline.clear()
        self.sentence.clear()
        self.warning.say("")
        clear(self._chart_holder)

    def _start(self) -> None:
        self._forget()
        try:
            difference = plain_number(self.difference.text(), "The difference worth finding")
        except InputError as error:
            self._refuse(error)
            return
        result, table = self._result, self._current_table()
        if table is None:
            self._refuse(InputError("The data or the set-up have changed. Run again first."))
            return
        goal = Goal(self.response.currentData(), difference, self.groups.value(), self.power.value() / 100)
        self._job = Job(
            lambda job: plan_trial(table, result.study, goal, job.report, job.cancelled),
            self._show_plan,
            self._refuse,
            lambda: self._show_busy(False),
        )
        self._job.progressed.connect(self._show_progress)
        self._show_busy(True)

    def _show_progress(self, share: float) -> None:
        self.progress.setValue(round(100 * share))

    def _refuse(self, error: InputError) -> None:
        self.warning.say(in_window_words(str(error)), "error")

    def _show_plan(self, plan: TrialPlan) -> None:
        self.plan = plan
        self.headline.setText(next_trial.plan_headline(plan))
        self.sentence.setText(breakable(next_trial.plan_sentence(plan)))
        slips = (note.text for note in plan.notes if note.code == "outlier")
        self.warning.say(sentences(*slips, next_trial.plan_warning(plan)), "warning")
        self._chart_holder.addWidget(FigureCard(next_trial.power_plot(plan)))
