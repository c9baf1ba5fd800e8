import sys

import pytest
from openpyxl import Workbook
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QFileOpenEvent, QGuiApplication
from PySide6.QtWidgets import QPushButton

from gui.shell.application import FileEvents
from gui.shell.errors import ErrorReporter
from gui.state import preferences
from tests.trials import plain_trial


def test_a_workbook_opens(user):
    book = Workbook()
    for line in plain_trial().splitlines():
        book.active.append([float(cell) if cell[0].isdigit() else cell for cell in line.split(",")])
    book.save(user.folder / "trial.xlsx")
    user.open("trial.xlsx")
    user.rank()
    assert user.shown_ranks()["Spelt"] == 1


def test_guesses_are_shown_and_can_be_changed(user):
    user.open_text("Product;Gloss\nCrème;0,4\nCrème;-999\nMüsli;0,5\nMüsli;0,7\n", encoding="cp1252")
    preview = user.preview
    assert preview.fields["decimal"].currentText().startswith("Detected: Comma")
    user.enter(preview.fields["gap_texts"], "-999")
    user.click(preview.ok)
    assert user.document.table.column("Gloss").gaps().tolist() == [False, True, False, False]


def test_an_ambiguous_file_gets_a_question(user):
    user.open_text("Product\tMass\nA\t1,234\nA\t2,345\nB\t3,456\nB\t4,567\n")
    preview = user.preview
    user.wait(lambda: preview.answers.count())
    assert not preview.ok.isEnabled()
    assert len([each for each in preview.findChildren(QPushButton) if "1" in each.text()]) == 2
    user.choose(preview.fields["decimal"], "Comma: 1.234,5")
    user.click(preview.ok)
    assert user.document.table.column("Mass").numbers()[0] == 1.234


def test_a_file_that_cannot_be_read_leaves_the_work_on_screen(ranked):
    (ranked.folder / "broken.permrank").write_bytes(b"PK nonsense")
    ranked.open("broken.permrank")
    assert "damaged" in ranked.messages[0]
    assert ranked.document.current_result


def test_a_table_is_pasted_dropped_or_double_clicked(user):
    QGuiApplication.clipboard().setText(plain_trial().replace(",", "\t"))
    user.window.opener.paste()
    user.wait(lambda: user.document.table.row_count == 30)
    for name, replicates in (("dropped.csv", 4), ("clicked.csv", 5)):
        (user.folder / name).write_text(plain_trial(replicates=replicates), encoding="utf-8")
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(user.folder / "dropped.csv")])
    user.window.dropEvent(
        QDropEvent(
            QPointF(),
            Qt.DropAction.CopyAction,
            dragged,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.NoModifier,
        )
    )
    user.wait(lambda: user.document.table.row_count == 12)
    assert len(user.questions) == 1  # the pasted table exists nowhere else
    assert FileEvents(user.window, []).take(QFileOpenEvent(str(user.folder / "clicked.csv")))
    user.wait(lambda: user.document.table.row_count == 15)
    assert [each.name for each in preferences.recent_files()] == ["clicked.csv", "dropped.csv"]


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_shown_and_logged_and_the_work_survives(ranked, monkeypatch):
    reporter = ErrorReporter(ranked.window)
    monkeypatch.setattr(sys, "excepthook", reporter.report)
    monkeypatch.setattr("engine.analysis.run_plan", lambda *_, **__: 1 / 0)
    ranked.window.run()
    ranked.wait(lambda: reporter.box)
    assert "ZeroDivisionError" in (ranked.folder / "data" / "errors.log").read_text(encoding="utf-8")
    reporter.box.accept()
    assert ranked.document.current_result
    assert not ranked.window.activity.is_busy
