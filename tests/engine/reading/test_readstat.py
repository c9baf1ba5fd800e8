"""A file that crashes or hangs pyreadstat is refused like any other damaged file."""

import sys

import pytest

from engine.common import relaunch
from engine.common.messages import InputError
from engine.reading import readstat


@pytest.mark.parametrize(
    ("script", "patience", "cause"),
    [
        ("import os, signal; os.kill(os.getpid(), signal.SIGTERM)", 60, "it stopped the reader"),
        ("import time; time.sleep(60)", 0.2, "did not end"),
    ],
)
def test_a_reader_that_fails_is_survived(monkeypatch, script, patience, cause):
    monkeypatch.setattr(relaunch, "own_command", lambda _: [sys.executable, "-c", script])
    monkeypatch.setattr(readstat, "_PATIENCE_SECONDS", patience)
    with pytest.raises(InputError, match=f"damaged.*{cause}"):
        readstat.read_variables(b"$FL2", True, None)


def test_the_readers_own_complaint_comes_back():
    with pytest.raises(InputError, match=r"damaged.*Unable to read"):
        readstat.read_variables(b"$FL2", True, None)
