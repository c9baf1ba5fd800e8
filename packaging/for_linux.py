"""The Linux archive, with a desktop entry and the script that adds it to the menu."""

import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from places import BUILD, PACKAGING, PROGRAM, release_file
from resources import ICON

Entry = tuple[str, str, str]  # PyInstaller's: the name in the program, the source and the kind

# Every desktop has these, and its graphics drivers may need newer ones than the build machine's.
_LEFT_TO_THE_SYSTEM = ("libstdc++.so.6", "libgcc_s.so.1", "libX11.so.6")
# strip breaks libraries whose paths were patched after linking, as those in these folders were.
_NEVER_STRIPPED = ("*.libs", "PySide6", "shiboken6")
# SciPy's special functions take one routine from LAPACK, for ellipsoidal harmonics.
_UNCALLED_ROUTINE = "scipy_dstevr_"


def without_needless_libraries(binaries: list[Entry]) -> list[Entry]:
    """Drops the system libraries that only the excluded Qt plugins needed."""
    system = {
        name for name, source, _ in binaries if "/" not in name and source.startswith(("/lib", "/usr/lib"))
    }
    system = {name for name in system if not name.startswith("libpython")}
    own = [source for name, source, _ in binaries if name not in system]
    needed = subprocess.run(["ldd", *own], capture_output=True, text=True).stdout.split()
    needless = system.difference(needed).union(_LEFT_TO_THE_SYSTEM)
    return [entry for entry in binaries if entry[0] not in needless]


def slim() -> None:
    """Makes the frozen program smaller. Elsewhere symbols come in separate files, or are signed."""
    inside = PROGRAM / "_internal"
    _leave_out_scipys_lapack(inside)
    spared = [folder for pattern in _NEVER_STRIPPED for folder in inside.glob(pattern)]
    libraries = [
        path
        for path in inside.rglob("*.so*")
        if not path.is_symlink() and not any(path.is_relative_to(folder) for folder in spared)
    ]
    subprocess.run(["strip", "--strip-unneeded", *libraries], check=True)
    for path in list(inside.iterdir()):
        if not path.exists():  # a link to what was left out
            path.unlink()


def _leave_out_scipys_lapack(inside: Path) -> None:
    """28 MB that nothing calls. The loader insists on the name, so an empty library of that name stays."""
    modules = [*(inside / "scipy").rglob("*.so")]
    wanted = subprocess.run(["nm", "-Duj", *modules], capture_output=True, text=True, check=True).stdout
    if {name for name in wanted.split() if name.startswith("scipy_")} != {_UNCALLED_ROUTINE}:
        sys.exit("SciPy now takes other routines from OpenBLAS. See for_linux.py.")
    (library,) = (inside / "scipy.libs").glob("libscipy_openblas*")
    for path in list(library.parent.iterdir()):
        path.unlink()
    name = f".data\n.globl {_UNCALLED_ROUTINE}\n{_UNCALLED_ROUTINE}: .long 0\n"
    subprocess.run(["as", "-o", BUILD / "empty.o"], input=name, text=True, check=True)
    subprocess.run(["ld", "-shared", "-z", "noexecstack", "-o", library, BUILD / "empty.o"], check=True)


def package() -> list[Path]:
    for name in ("add-to-menu.sh", "permrank.desktop", "permrank-mime.xml"):
        shutil.copy(PACKAGING / "linux" / name, PROGRAM)
    shutil.copy(ICON, PROGRAM / "permrank.svg")
    path = release_file("linux", ".tar.gz")
    with tarfile.open(path, "w:gz", compresslevel=6) as archive:
        archive.add(PROGRAM, PROGRAM.name, filter=_for_everyone)
    return [path]


def _for_everyone(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    member.mode = 0o755 if member.mode & 0o100 else 0o644
    return member
