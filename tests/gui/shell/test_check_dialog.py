"""The Help menu's self-check, with short scripts in the place of the real one."""

import sys

import pytest
from PySide6.QtCore import QProcess
from PySide6.QtWidgets import QFileDialog

from gui.shell import check_dialog


@pytest.fixture
def start(qtbot, monkeypatch):
    def start(script, program=sys.executable):
        monkeypatch.setattr(check_dialog, "own_command", lambda *_: [program, "-c", script])
        qtbot.addWidget(started := check_dialog.CheckDialog(None))
        started.show()
        return started

    return start


@pytest.mark.parametrize(
    ("script", "program", "verdict"),
    [
        ("print('Result: PASS')", sys.executable, "PASS"),
        ("print('Result: FAIL'); raise SystemExit(1)", sys.executable, "FAIL"),
        ("print('pass  The first check')", sys.executable, "FAIL"),
        ("", "no such program", "FAIL"),
    ],
    ids=["passes", "fails", "stops early", "cannot start"],
)
def test_the_verdict_is_shown_and_saved(start, qtbot, monkeypatch, tmp_path, script, program, verdict):
    shown = start(script, program)
    qtbot.waitUntil(shown.save_button.isEnabled, timeout=60_000)
    assert ("Every check passed" in shown.banner.text) == (verdict == "PASS")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "report.txt"), ""))
    shown.save_button.click()
    assert f"Result: {verdict}" in (tmp_path / "report.txt").read_text(encoding="utf-8")


def test_closing_ends_the_check(start, qtbot):
    shown = start("import time; print('begun', flush=True); time.sleep(100)")
    qtbot.waitUntil(lambda: "begun" in shown.report.toPlainText(), timeout=60_000)
    shown.close()
    assert shown.process.state() == QProcess.ProcessState.NotRunning
