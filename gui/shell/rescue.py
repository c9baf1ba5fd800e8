"""Offers what can be rescued: work that a crash left behind, and the whole parts of a damaged project."""

import contextlib
import functools
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from engine.common.about import NAME
from engine.common.messages import InputError
from engine.project import DamagedProject
from gui.files.opening import Opener
from gui.files.recovery import Recovery, abandoned_copies
from gui.files.saving import Button, Saver
from gui.state.document import Document
from gui.widgets.parts import Banner, button, message_box, refuse


class RecoveryOffer(Banner):
    """Stands above every page, so that it is seen however the program was started."""

    def __init__(self, opener: Opener, saver: Saver, recovery: Recovery) -> None:
        recover, discard, later = button("Recover", look="primary"), button("Discard"), button("Later")
        super().__init__(recover, discard, later)
        self.recover_button, self.discard_button, self._copy = recover, discard, Path()
        recover.clicked.connect(lambda: saver.after_saving(lambda: opener.recover(self._copy)))
        discard.clicked.connect(self._discard)
        later.clicked.connect(self.hide)
        recovery.adopted.connect(self.refresh)

    def refresh(self) -> None:
        if copies := abandoned_copies():
            self._copy, when = next(iter(copies.items()))
            text = f"{NAME} did not close properly. Unsaved work from {when:%Y-%m-%d at %H:%M} was kept."
            self.say(text, "warning")
        else:
            self.say("")

    def _discard(self) -> None:
        box = message_box(
            self, QMessageBox.Icon.Warning, "Discard the unsaved work?", "There is no other copy."
        )
        box.setStandardButtons(Button.Discard | Button.Cancel)
        box.setDefaultButton(Button.Cancel)
        if box.exec() != Button.Discard:
            return
        with contextlib.suppress(OSError):
            self._copy.unlink()
        self.refresh()


def explain_refusal(window: QWidget, document: Document, saver: Saver, error: InputError) -> None:
    if not isinstance(error, DamagedProject) or not error.rest:
        refuse(window, str(error))
        return
    whole = "data and design" if error.rest.study else "data"
    detail = f"Its {whole} are whole. Open them as new work, and leave the damaged file as it is?"
    box = message_box(window, QMessageBox.Icon.Warning, error.summary, detail)
    box.setStandardButtons(Button.Open | Button.Cancel)
    box.setDefaultButton(Button.Open)
    if box.exec() == Button.Open:
        saver.after_reading(functools.partial(document.open, error.rest, is_unsaved=True))
