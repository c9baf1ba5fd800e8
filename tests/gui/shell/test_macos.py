"""What macOS needs of the window, as far as another system can show it."""

from PySide6.QtGui import QAction, QFileOpenEvent
from PySide6.QtWidgets import QDialog

from gui.shell.application import FileEvents
from tests.trials import plain_trial


def test_the_programs_own_arguments_are_not_opened_as_files(user, monkeypatch):
    opened = []
    monkeypatch.chdir(user.folder)
    monkeypatch.setattr(user.window.opener, "open_file", lambda path: opened.append(path.name))
    monkeypatch.setattr("gui.shell.application._LAUNCH_MS", 0)
    events = FileEvents(user.window, ["main.py", "given.csv"])
    for file in ("main.py", "given.csv", user.folder / "given.csv", user.folder / "clicked.csv"):
        assert events.take(QFileOpenEvent(str(file)))
    assert opened == ["clicked.csv"]
    user.wait(lambda: events.take(QFileOpenEvent("given.csv")) and "given.csv" in opened)


def test_a_double_clicked_file_waits_for_an_open_dialog(user):
    (user.folder / "clicked.csv").write_text(plain_trial(), encoding="utf-8")
    dialog = QDialog(user.window, modal=True)
    dialog.show()
    FileEvents(user.window, []).take(QFileOpenEvent(str(user.folder / "clicked.csv")))
    assert not user.window.activity.is_busy
    dialog.close()
    user.wait(lambda: user.document.is_open)


def test_the_editing_keys_can_reach_the_systems_dialogs(user):
    """Qt gives the system's selectors only to items with these texts and this role."""
    edit = next(each for each in user.window.menuBar().actions() if each.text() == "&Edit")
    roles = {action.text().replace("&", "").lower(): action.menuRole() for action in edit.menu().actions()}
    for text in ("cut", "copy", "paste", "select all"):
        assert roles[text] == QAction.MenuRole.TextHeuristicRole
