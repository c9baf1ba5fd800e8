"""Keeps a copy of unsaved work, which the next start offers if this one ends in a crash."""

import contextlib
import datetime
import threading
import uuid
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from engine.common.messages import InputError
from engine.common.safe_writing import replace_patiently, write_atomically
from engine.export.project import SUFFIX
from gui.state import preferences
from gui.state.document import Document
from gui.state.jobs import Job

_DELAY_MS = 1500


def _folder() -> Path:
    return preferences.data_folder() / "unsaved"


def _lock_of(copy: Path) -> QLockFile:
    """Held by the window that writes the copy. A crashed process no longer holds it."""
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def abandoned_copies() -> dict[Path, datetime.datetime]:
    """With the time of each, newest first."""
    found = {}
    for copy in _folder().glob(f"*{SUFFIX}"):
        lock = _lock_of(copy)
        if lock.tryLock(0):
            lock.unlock()
            with contextlib.suppress(OSError):  # another window has just taken it
                found[copy] = datetime.datetime.fromtimestamp(copy.stat().st_mtime)
    return dict(sorted(found.items(), key=lambda each: each[1], reverse=True))


class Recovery(QObject):
    """Writes the safety copy shortly after each change, and removes it once the work is saved."""

    failed = Signal(str)
    adopted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.copy = _folder() / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = _lock_of(self.copy)
        self._writing = threading.Lock()
        self._turn = 0  # only the latest request may touch the file
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.save_now)
        document.changed.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._document.is_modified:
            self.discard()
        elif not self._timer.isActive():
            self._timer.start()

    def _claim(self) -> None:
        with contextlib.suppress(OSError):
            _folder().mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

    def adopt(self, abandoned: Path) -> None:
        """Take over a recovered copy, so that there is never a moment without one."""
        self._claim()
        with contextlib.suppress(OSError):
            replace_patiently(abandoned, self.copy)
        self.adopted.emit()

    def save_now(self) -> None:
        if self._document.is_modified:
            self._claim()
            self._turn += 1
            pack, turn = self._document.packer(), self._turn
            Job(lambda _: self._write(pack, turn), lambda _: None, self._report)

    def _write(self, pack: Callable[[], bytes], turn: int) -> None:
        content = pack()
        with self._writing:
            if turn == self._turn:
                write_atomically(self.copy, content)

    def _report(self, _: InputError) -> None:
        self.failed.emit("No safety copy of your work could be written. Save the project yourself.")

    def discard(self) -> None:
        self._timer.stop()
        with self._writing, contextlib.suppress(OSError):
            self._turn += 1
            self.copy.unlink(missing_ok=True)
        self._lock.unlock()
