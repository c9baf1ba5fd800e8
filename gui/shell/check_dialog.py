"""The self-check from the Help menu. It runs in another process, so that the window stays free."""

import datetime
from pathlib import Path

from PySide6.QtCore import QProcess, Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialog, QFileDialog, QPlainTextEdit, QWidget

from engine.common.about import NAME
from engine.common.messages import InputError
from engine.common.relaunch import own_command
from gui.shell.check_report import VERDICT, save_report
from gui.state import preferences
from gui.widgets.parts import Banner, button, column, refuse, row

_PASSED = f"Every check passed. Save the report to keep as proof that {NAME} is installed correctly."
_FAILED = f"The check failed. Do not rely on this copy of {NAME}: install it again, and repeat the check."


class CheckDialog(QDialog):
    """Runs the self-check, and shows its report as it comes."""

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check the installation")
        self.resize(860, 560)
        self.has_passed: bool | None = None
        self._output = b""
        self.banner, self.report = Banner(), QPlainTextEdit(readOnly=True)
        self.report.setAccessibleName("Report")
        self.report.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.save_button = button("Save report…", self._save, "primary")
        self.save_button.setEnabled(False)
        buttons = row(None, self.save_button, button("Close", self.reject))
        self.setLayout(column(self.banner, self.report, buttons, margin=12, grow=self.report))
        self.banner.say("Checking. This can take a minute.", "info")
        self.process = QProcess(self)
        self.process.readyReadStandardOutput.connect(self._read)
        self.process.finished.connect(self._conclude)
        self.process.errorOccurred.connect(self._fail_to_start)
        self.finished.connect(self._stop)
        program, *arguments = own_command("check")
        self.process.start(program, arguments)

    def _read(self) -> None:
        self._output += self.process.readAllStandardOutput().data()
        self.report.setPlainText(self._output.decode(errors="replace"))

    def _conclude(self) -> None:
        self._read()
        is_whole = (
            VERDICT.encode() in self._output and self.process.exitStatus() == QProcess.ExitStatus.NormalExit
        )
        if not is_whole:
            details = bytes(self.process.readAllStandardError().data()).decode(errors="replace")
            self.report.appendPlainText(f"{details}\n{VERDICT}FAIL. The check stopped before its end.")
        self.has_passed = is_whole and self.process.exitCode() == 0
        self.banner.say(*((_PASSED, "info") if self.has_passed else (_FAILED, "error")))
        self.save_button.setEnabled(True)

    def _fail_to_start(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._conclude()

    def _stop(self) -> None:
        self.process.blockSignals(True)
        self.process.kill()
        self.process.waitForFinished()

    def _save(self) -> None:
        suggested = preferences.folder("check") / f"{NAME} check {datetime.date.today()}.txt"
        name, _ = QFileDialog.getSaveFileName(self, "Save the report", str(suggested), "Text (*.txt)")
        try:
            if name:
                save_report(Path(name), self.report.toPlainText())
        except InputError as error:
            refuse(self, str(error))


def show_check(parent: QWidget) -> CheckDialog:
    dialog = CheckDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    return dialog
