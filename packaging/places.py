"""Where a build finds its inputs and leaves its outputs."""

import platform
from pathlib import Path

from engine.common.about import NAME, VERSION

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
KERNELS, LICENCES = BUILD / "kernels", BUILD / "licences"
WINDOWS_ICON, MACOS_ICON = BUILD / "permrank.ico", BUILD / "permrank.icns"
PROGRAM, APP = DIST / "permrank", DIST / f"{NAME}.app"


def release_file(system: str, ending: str) -> Path:
    machine = platform.machine().lower().replace("amd64", "x86_64")
    return DIST / f"{NAME}-{VERSION}-{system}-{machine}{ending}"
