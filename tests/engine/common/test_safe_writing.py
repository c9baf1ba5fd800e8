import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from engine import InputError
from engine.common.safe_writing import write_atomically


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "report.pdf").write_bytes(b"earlier")
    return tmp_path / "report.pdf"


@pytest.mark.parametrize(
    ("step", "code", "remedy"),
    [
        ("os.fsync", errno.ENOSPC, "disk is full"),
        ("pathlib.Path.replace", errno.EACCES, "open in another program"),
    ],
)
def test_a_failed_write_leaves_the_earlier_file_and_no_litter(earlier, monkeypatch, step, code, remedy):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(step, fail)
    with pytest.raises(InputError, match=remedy):
        write_atomically(earlier, b"new")
    assert {each.name: each.read_bytes() for each in earlier.parent.iterdir()} == {"report.pdf": b"earlier"}


def test_a_process_that_dies_while_writing_leaves_the_earlier_file(earlier):
    code = (
        "import os, sys, pathlib; from engine.common.safe_writing import write_atomically;"
        "os.fsync = lambda _: os._exit(9); write_atomically(pathlib.Path(sys.argv[1]), b'new')"
    )
    root = Path(__file__).parents[3]
    assert subprocess.run([sys.executable, "-c", code, earlier], cwd=root, check=False).returncode == 9
    assert earlier.read_bytes() == b"earlier"


def test_a_write_replaces_the_file(earlier):
    write_atomically(earlier, b"new")
    assert [each.read_bytes() for each in earlier.parent.iterdir()] == [b"new"]
