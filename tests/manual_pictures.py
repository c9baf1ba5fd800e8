"""Redraws the pictures in docs/images from the real window: python -m tests.manual_pictures"""

import os
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest import mock

from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine import analyse
from gui.shell.application import configure
from gui.shell.window import MainWindow
from resources import manual_folder
from resources.examples import EXAMPLES


def save(widget, name):
    QTest.qWait(300)
    assert widget.grab().save(str(manual_folder() / "images" / f"{name}.png"), quality=0)


def draw_all():
    window = MainWindow()
    window.menus.set_theme("light")
    window.resize(1300, 600)
    window.show()
    save(window, "start")
    window.opener.open_example(EXAMPLES[0])
    document = window.document
    document.restore(replace(document.state, study=None))
    save(window, "data")
    window.open_wizard()
    window.wizard.resize(1140, 520)
    save(window.wizard, "responses")
    window.wizard.reject()
    document.restore(replace(document.state, study=EXAMPLES[0].study))
    document.set_result(analyse(document.table, document.study), document.state)
    window.resize(1300, 660)
    save(window, "answer")
    window.resize(1300, 460)
    window.menus.set_theme("dark")
    window.results_page.show_tab("compare", window.document.result.overall.order[0])
    save(window, "compare")


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch(
            "gui.state.preferences.QSettings", lambda: QSettings(f"{folder}/ini", QSettings.Format.IniFormat)
        ),
        mock.patch("gui.state.preferences.data_folder", lambda: Path(folder)),
    ):
        configure(QApplication([]))
        draw_all()
