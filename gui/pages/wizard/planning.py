"""Plans the draft in the background, to show the consequence of each change."""

from PySide6.QtCore import QObject, QTimer, Signal

from engine.common.messages import InputError
from engine.planning.plan import Plan
from engine.planning.planner import make_plan
from engine.study import Study
from engine.table import Table
from gui.state.jobs import Job
from gui.widgets.parts import in_window_words

_DELAY_MS = 60


class Planning(QObject):
    """Holds the latest plan or refusal. Each stays until the next arrives, so that nothing flickers."""

    settled = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.plan: Plan | None = None
        self.refusal, self.is_current = "", False
        self._job: Job | None = None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._start_job)

    def start(self, table: Table, study: Study) -> None:
        self.stop()
        self._table, self._study, self.is_current = table, study, False
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        if self._job:
            self._job.cancel()

    def _start_job(self) -> None:
        table, study = self._table, self._study

        def work(_: Job) -> Plan:
            plan = make_plan(table, study)
            plan.threads_that_fit(1)
            return plan

        self._job = Job(work, self._settle, self._settle)
        self.destroyed.connect(self._job.cancel)

    def _settle(self, outcome: Plan | InputError) -> None:
        self.plan = outcome if isinstance(outcome, Plan) else None
        self.refusal, self.is_current = "" if self.plan else in_window_words(str(outcome)), True
        self.settled.emit()
