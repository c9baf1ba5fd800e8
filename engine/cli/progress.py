"""A progress bar and Ctrl+C, for a long command."""

import contextlib
import signal
import sys
import threading
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def interruption() -> Iterator[threading.Event]:
    """Ctrl+C stops every thread, not just the main one."""
    cancel = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield cancel
        return
    earlier = signal.signal(signal.SIGINT, lambda *_: cancel.set())
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, earlier)


@contextlib.contextmanager
def progress_bar(doing: str = "Ranking") -> Iterator[Callable[[float], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    layout = doing + " {percentage:3.0f}% |{bar}| {remaining} left"
    with tqdm(total=1000, bar_format=layout, leave=False, file=sys.stderr) as bar:
        yield lambda done: bar.update(int(1000 * done) - bar.n)
