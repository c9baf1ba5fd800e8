"""The strip that shows work in progress, and the running of an analysis."""

import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QProgressBar

from engine.common.messages import InputError
from engine.result import Result
from gui.state.document import Document
from gui.state.jobs import Job, PoolExecutor
from gui.widgets.parts import button, label, refuse, row

_STEPS = 1000


def duration_text(seconds: float) -> str:
    if seconds < 1.5:
        return "a second or less"
    if seconds < 90:
        return f"about {round(seconds) if seconds < 15 else 5 * round(seconds / 5)} seconds"
    return (
        f"about {round(seconds / 60)} minutes" if seconds < 5400 else f"about {round(seconds / 3600)} hours"
    )


class ActivityBar(QFrame):
    """One activity at a time: reading, ranking or saving."""

    busy_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("look", "info")
        self._job: Job | None = None
        self._text, self._first_report = "", (0.0, 0.0)
        self.message, self.bar = label(wrap=False), QProgressBar()
        self.message.setMinimumWidth(300)
        self.bar.setTextVisible(False)
        self.bar.setFixedHeight(10)
        self.cancel_button = button("Cancel", self.cancel)
        self.cancel_button.setShortcut("Esc")
        self.setLayout(row(self.message, self.bar, self.cancel_button, margin=8, spacing=14, grow=self.bar))
        self.hide()

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    @property
    def must_finish(self) -> bool:
        return self.is_busy and self.cancel_button.isHidden()

    def start(
        self,
        text: str,
        work: Callable[[Job], Any],
        done: Callable[[Any], None],
        failed: Callable[[InputError], None] | None = None,
        can_cancel: bool = True,
    ) -> None:
        self.cancel()
        self._text, self._first_report = text, (0.0, 0.0)
        self._job = Job(work, done, failed or self._refuse, self._end)
        self._job.progressed.connect(self._show_progress)
        self.message.setText(f"{text}…")
        self.bar.setRange(0, 0)
        self.cancel_button.setVisible(can_cancel)
        self.show()
        self.busy_changed.emit()

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()
            self._end()

    def _end(self) -> None:
        self._job = None
        self.hide()
        self.busy_changed.emit()

    def _refuse(self, error: InputError) -> None:
        refuse(self.window(), str(error))

    def _show_progress(self, share: float) -> None:
        if self.sender() is not self._job:
            return
        self.bar.setRange(0, _STEPS)
        self.bar.setValue(round(share * _STEPS))
        if not self._first_report[0]:
            self._first_report = time.monotonic(), share
        elapsed, done = time.monotonic() - self._first_report[0], share - self._first_report[1]
        left = f", {duration_text(elapsed * (1 - share) / done)} left" if elapsed > 0.7 and done > 0 else ""
        self.message.setText(f"{self._text}: {share:.0%}{left}")


def run_analysis(document: Document, activity: ActivityBar) -> None:
    state, study = document.state, document.study
    assert study is not None

    def work(job: Job) -> Result:
        from engine.analysis import analyse

        return analyse(state.table, study, executor=PoolExecutor(), progress=job.report, cancel=job.cancelled)

    activity.start("Ranking", work, lambda result: document.set_result(result, state))
