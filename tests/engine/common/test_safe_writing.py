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


def names(file):
    return {each.name for each in file.parent.iterdir()}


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
    monkeypatch.setattr("time.sleep", lambda _: None)
    with pytest.raises(InputError, match=remedy):
        write_atomically(earlier, b"new")
    assert {each.name: each.read_bytes() for each in earlier.parent.iterdir()} == {"report.pdf": b"earlier"}


def test_a_process_that_dies_while_writing_leaves_the_earlier_file_and_a_draft_until_the_next_save(earlier):
    code = (
        "import os, sys, pathlib; from engine.common.safe_writing import write_atomically;"
        "os.fsync = lambda _: os._exit(9); write_atomically(pathlib.Path(sys.argv[1]), b'new')"
    )
    root = Path(__file__).parents[3]
    assert subprocess.run([sys.executable, "-c", code, earlier], cwd=root, check=False).returncode == 9
    assert (earlier.read_bytes(), len(names(earlier))) == (b"earlier", 2)
    write_atomically(earlier.with_name("other.csv"), b"other")
    assert names(earlier) == {"report.pdf", "other.csv"}


def test_a_write_replaces_the_file(earlier):
    write_atomically(earlier, b"new")
    assert [each.read_bytes() for each in earlier.parent.iterdir()] == [b"new"]


def test_a_draft_that_is_being_written_is_left_alone(earlier, monkeypatch):
    def save_meanwhile(_):
        monkeypatch.undo()
        write_atomically(earlier.with_name("other.csv"), b"other")

    monkeypatch.setattr("os.fsync", save_meanwhile)
    write_atomically(earlier, b"new")
    assert (earlier.read_bytes(), names(earlier)) == (b"new", {"report.pdf", "other.csv"})


def test_drafts_of_unknown_writers_go_when_they_are_old_and_other_files_never(earlier):
    drafts = {".permrank-00000000-999999999-0123abcd.tmp", ".report.pdf.0123abcd.tmp"}
    others = {".notes.txt.0123abcd.tmp", ".permrank-mine.tmp"}
    for name in drafts | others:
        earlier.with_name(name).touch()
    write_atomically(earlier, b"new")
    assert names(earlier) == {"report.pdf"} | drafts | others
    for name in drafts | others:
        os.utime(earlier.with_name(name), (1e9, 1e9))
    write_atomically(earlier, b"new")
    assert names(earlier) == {"report.pdf"} | others


def test_a_file_that_a_scanner_holds_for_a_moment_is_replaced(earlier, monkeypatch):
    replace, pauses = Path.replace, []

    def replace_unless_held(draft, target):
        if sum(pauses) < 1:
            raise PermissionError(errno.EACCES, "being used by another process")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", replace_unless_held)
    monkeypatch.setattr("time.sleep", pauses.append)
    write_atomically(earlier, b"new")
    assert (earlier.read_bytes(), names(earlier)) == (b"new", {"report.pdf"})


@pytest.mark.parametrize(
    "name", ["x" * 300, "x" * 300 + "/a.csv", "a\0.csv", "report.pdf/a.csv", "no/a.csv", ""]
)
def test_a_path_that_cannot_be_saved_to_gets_a_message(earlier, name):
    with pytest.raises(InputError, match="Could not save"):
        write_atomically(earlier.parent / name, b"new")
    assert names(earlier) == {"report.pdf"}


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege there, and pipes are not files")
def test_links_are_followed_but_loops_and_pipes_are_refused(earlier):
    link, loop, pipe = (earlier.with_name(name) for name in ("link", "loop", "pipe"))
    link.symlink_to(earlier)
    loop.symlink_to(loop)
    os.mkfifo(pipe)
    write_atomically(link, b"new")
    assert (link.is_symlink(), earlier.read_bytes()) == (True, b"new")
    for path, cause in ((loop, "loop of links"), (loop / "a.csv", "loop of links"), (pipe, "pipe")):
        with pytest.raises(InputError, match=cause):
            write_atomically(path, b"new")
