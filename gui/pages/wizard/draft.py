"""The wizard's answers so far, and what they would lead to."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from engine.common.messages import InputError
from engine.planning.guess import first_answer, guess_study
from engine.planning.plan import Plan
from engine.planning.planner import make_plan
from engine.study import Response, Study
from engine.table import Column, Table
from gui.pages.grid.levels import with_columns
from gui.state.jobs import Job
from gui.widgets.parts import in_window_words

_PLANNING_DELAY_MS = 60


class Draft(QObject):
    """The study being set up. Each change is planned in the background, to show its consequence."""

    changed = Signal()
    planned = Signal()

    def __init__(self, parent: QObject, table: Table, study: Study | None) -> None:
        super().__init__(parent)
        self.table, self.is_guess, self.is_touched = table, study is None, False
        self.study = study or guess_study(table)
        self.plan: Plan | None = None
        self.problem = ""
        self._answers = {response.column: response for response in self.study.responses}  # kept when unticked
        self._job: Job | None = None
        self._timer = QTimer(self, singleShot=True, interval=_PLANNING_DELAY_MS)
        self._timer.timeout.connect(self._replan)
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        if self._job:
            self._job.cancel()

    def _set(self, study: Study) -> None:
        self.study, self.is_touched = study.without_columns(set()), True
        self.stop()
        self.plan, self.problem = None, ""
        self._timer.start()
        self.changed.emit()
        self.planned.emit()

    def _replan(self) -> None:
        table, study = self.table, self.study

        def work(_: Job) -> Plan:
            plan = make_plan(table, study)
            plan.threads_that_fit(1)
            return plan

        self._job = Job(work, self._settle, self._settle)

    def _settle(self, outcome: Plan | InputError) -> None:
        self.plan, self.problem = (
            (outcome, "") if isinstance(outcome, Plan) else (None, in_window_words(str(outcome)))
        )
        self.planned.emit()

    def set_group(self, name: str) -> None:
        """While the design is still a guess, it is guessed again for the new groups."""
        if self.is_guess:
            guess = guess_study(self.table, name)
            self._answers = {response.column: response for response in guess.responses}
            self._set(replace(guess, settings=self.study.settings, title=self.study.title))
            return
        earlier = self.study.group
        self.set_roles(group=name)
        if earlier in {response.column for response in guess_study(self.table, name).responses}:
            self.use([earlier], True)

    def set_roles(self, **roles: Any) -> None:
        """The named columns give up any other role."""
        self.is_guess = False
        taken = {name for each in roles.values() for name in ([each] if isinstance(each, str) else each)}
        self._set(replace(self.study.without_columns(taken), **roles))

    def set_settings(self, **changes: Any) -> None:
        self._set(self.study.with_settings(**changes))

    def set_title(self, title: str) -> None:
        self.study, self.is_touched = replace(self.study, title=title.strip()), True

    def answer_for(self, name: str) -> Response:
        return self._answers.get(name) or first_answer(self.table.column(name))

    def use(self, names: Iterable[str], used: bool) -> None:
        if used:
            self.edit_responses(names, lambda response: response)
        else:
            self.is_guess = False
            self._set(self.study.without_columns({each.column for each in self.study.responses} & set(names)))

    def edit_responses(self, names: Iterable[str], edit: Callable[[Response], Response]) -> None:
        """Editing a column also makes it a response."""
        self.is_guess = False
        edited = {name: edit(self.answer_for(name)) for name in names}
        self._answers |= edited
        study = replace(self.study.without_columns(set(edited)), domain_weights=self.study.domain_weights)
        kept = [*dict.fromkeys([*(each.column for each in self.study.responses), *edited])]
        if len(kept) > len(self.study.responses):
            kept.sort(key={name: at for at, name in enumerate(self.table.names)}.__getitem__)
        self._set(replace(study, responses=tuple(map(self.answer_for, kept))))

    def set_domain_weight(self, domain: str, weight: float) -> None:
        self._set(replace(self.study, domain_weights=self.study.domain_weights | {domain: weight}))

    def replace_columns(self, columns: list[Column]) -> None:
        self.table = with_columns(self.table, columns)
        self._set(self.study)
