"""Offers what can be rescued: work that a crash left behind, and the whole parts of a damaged project."""

import contextlib
from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.common.about import NAME
from engine.common.messages import InputError
from gui.files.opening import Opener
from gui.files.recovery import Recovery, abandoned_copies
from gui.files.saving import Saver
from gui.state.document import Document
from gui.widgets.parts import Banner, button, refuse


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
        with contextlib.suppress(OSError):
            self._copy.unlink()
        self.refresh()


def explain_refusal(window: QWidget, document: Document, error: InputError) -> None:
    refuse(window, str(error))
