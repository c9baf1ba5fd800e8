"""Saves the project and exports the result, and asks before work would be lost."""

import functools
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from engine.common.messages import InputError
from engine.common.safe_writing import write_atomically
from engine.export.files import check_not_input, data_files, export, output_types
from engine.export.project import SUFFIX, project_bytes
from gui.report.headless import report_without_window
from gui.state import preferences
from gui.state.activity import ActivityBar
from gui.state.document import Document
from gui.widgets.parts import message_box, refuse

OUTPUT_TYPES = output_types(report_without_window)
Button = QMessageBox.StandardButton


def ask_for_target(parent: QWidget, name: str, label: str, suffix: str) -> Path | None:
    start = preferences.folder("save") / f"{name}{suffix}"
    chosen, _ = QFileDialog.getSaveFileName(parent, f"Save as {label}", str(start), f"{label} (*{suffix})")
    if not chosen:
        return None
    path = Path(chosen)
    if path.suffix.lower() != suffix:
        path = path.with_name(path.name + suffix)
        # The dialog asked about another name.
        if path.exists():
            box = message_box(parent, QMessageBox.Icon.Warning, f"“{path.name}” already exists. Replace it?")
            box.setStandardButtons(Button.Yes | Button.No)
            box.setDefaultButton(Button.No)
            if box.exec() != Button.Yes:
                return None
    preferences.remember_folder("save", path.parent)
    return path


class Saver(QObject):
    """Asks where to save, guards the data file, and writes."""

    saved = Signal(Path)

    def __init__(self, window: QWidget, document: Document, activity: ActivityBar) -> None:
        super().__init__(window)
        self._window, self._document, self._activity = window, document, activity

    def may_discard(self) -> bool:
        """Asks about unsaved changes, and saves them if the user wants that."""
        if self._activity.must_finish:
            refuse(self._window, "A file is still being saved. Try again when it is done.")
            return False
        if not self._document.is_modified:
            return True
        box = message_box(
            self._window,
            QMessageBox.Icon.Question,
            f"Save “{self._document.name}” as a project?",
            "Your edits, design and result will be lost otherwise. The data file itself is never changed.",
        )
        box.setStandardButtons(Button.Save | Button.Discard | Button.Cancel)
        box.setDefaultButton(Button.Save)
        answer = box.exec()
        return self.save() if answer == Button.Save else answer == Button.Discard

    def after_saving(self, action: Callable[[], None]) -> None:
        if self.may_discard():
            self._activity.cancel()
            action()

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = ask_for_target(self._window, self._document.name, "PermRank project", SUFFIX)
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        document = self._document
        if not self._write_now(path, lambda: write_atomically(path, project_bytes(document.project()))):
            return False
        preferences.remember_file(path)
        document.mark_saved(path, document.state, document.result)
        return True

    def export(self, suffix: str) -> None:
        result, table = self._document.current_result, self._document.table
        path = result and ask_for_target(
            self._window, f"{self._document.name} ranking", OUTPUT_TYPES[suffix].label, suffix
        )
        if not result or not path:
            return

        write = functools.partial(export, path, OUTPUT_TYPES, result, table)
        # Charts can only be drawn on the window's thread.
        if suffix == ".pdf":
            self._write_now(path, write)
        elif self._may_write(path):
            self._activity.start(
                "Saving", lambda _: write(), lambda _: self.saved.emit(path), can_cancel=False
            )

    def _may_write(self, path: Path) -> bool:
        document = self._document
        inputs = data_files(document.source, document.table) if document.source else []
        try:
            check_not_input(path, (each for each in inputs if each.suffix.lower() != SUFFIX))
        except InputError as error:
            refuse(self._window, str(error))
            return False
        return True

    def _write_now(self, path: Path, write: Callable[[], None]) -> bool:
        if not self._may_write(path):
            return False
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            write()
        except InputError as error:
            refuse(self._window, str(error))
            return False
        finally:
            QApplication.restoreOverrideCursor()
        self.saved.emit(path)
        return True
