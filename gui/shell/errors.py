"""An unexpected error is logged and shown, and the program carries on."""

import contextlib
import datetime
import platform
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QMessageBox

from engine.common.about import NAME, VERSION
from gui.state import preferences
from gui.widgets.parts import message_box

_LARGEST_LOG = 1_000_000


def write_log(details: str) -> Path | None:
    path = preferences.data_folder() / "errors.log"
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old"))
        with path.open("a", encoding="utf-8", errors="replace") as log:
            log.write(
                f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S} {NAME} {VERSION} "
                f"{platform.platform()}\n{details}\n"
            )
        return path
    return None


class ErrorReporter(QObject):
    """Stands in for Python's exception hook."""

    raised = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.box: QMessageBox | None = None
        # Queued, because an error can come from another thread or from the middle of painting.
        self.raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.report

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        self.raised.emit("".join(traceback.format_exception(kind, error, trace)))

    def _show(self, details: str) -> None:
        log = write_log(details)
        if self.box:
            return
        where = f"The details are in {log}." if log else "The details could not be written to a log."
        self.box = message_box(
            QApplication.activeWindow(),
            QMessageBox.Icon.Critical,
            f"{NAME} met an unexpected error, and could not finish the last step.",
            f"Your work is still open; it is wise to save it now. {where}",
        )
        self.box.setDetailedText(details)
        self.box.finished.connect(self._closed)
        self.box.open()

    def _closed(self) -> None:
        self.box = None
