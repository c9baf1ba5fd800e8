"""Times the window: python -m tests.benchmarks.window. It needs a display, or xvfb-run."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from gui.shell.application import configure
from gui.shell.window import MainWindow
from gui.state.jobs import thread_pool
from tests.shared_files import SHARED

# Leaves at the first paint, so that a process's life is the time to a visible window.
LEAVE = "import os; from PySide6.QtWidgets import *; QMainWindow.paintEvent = lambda *_: os._exit(0); "
BARE = "a = QApplication([]); w = type('Bare', (QMainWindow,), {})(); w.show(); a.exec()"
OURS = "import main; main.main([])"


def seconds_to_window(code):
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-c", LEAVE + code], check=True, cwd=Path(__file__).parents[2], timeout=60
    )
    return time.perf_counter() - start


def start_up():
    bare, ours = map(
        min, zip(*((seconds_to_window(BARE), seconds_to_window(OURS)) for _ in range(7)), strict=True)
    )
    print(f"start: {ours:.2f} s, {ours / bare:.1f} times a bare Qt window's {bare:.2f} s")


def longest_stall(application, done):
    longest, last = 0.0, time.perf_counter()
    while not done():
        application.processEvents()
        time.sleep(0.002)
        longest, last = max(longest, time.perf_counter() - last), time.perf_counter()
    return longest


def large_study(application):
    from engine.planning.guess import guess_study

    window = MainWindow()
    window.resize(1366, 700)
    window.show()
    window.opener.open_file(SHARED / "data" / "pisa.csv")
    longest_stall(application, lambda: window.document.is_open)
    grid, start = window.data_page.view, time.perf_counter()
    for page in range(100):
        grid.verticalScrollBar().setValue(600 * page)
        application.processEvents()
    print(f"pisa: {10 * (time.perf_counter() - start):.0f} ms to paint a new page of the grid")
    window.run(guess_study(window.document.table))
    longest_stall(application, lambda: window.activity.bar.value() > 10)
    stall = longest_stall(application, lambda: window.activity.bar.value() > 300)
    start = time.perf_counter()
    window.activity.cancel_button.click()
    thread_pool().waitForDone()
    print(
        f"pisa: longest stall {stall:.2f} s; all threads stop {time.perf_counter() - start:.2f} s after "
        "Cancel"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = folder
        start_up()
        if (SHARED / "data" / "pisa.csv").exists():
            configure(application := QApplication([]))
            large_study(application)
