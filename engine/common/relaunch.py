"""Starting this program again, for work that needs a process of its own."""

import subprocess
import sys
from pathlib import Path


def own_command(*arguments: str) -> list[str]:
    if not getattr(sys, "frozen", False):
        return [sys.executable, str(Path(__file__).parents[2] / "main.py"), *arguments]
    program = Path(sys.executable)
    # On Windows only the console twin, permrank.com, is sure to have standard streams.
    return [str(program.with_suffix(".com") if sys.platform == "win32" else program), *arguments]


def ask_child(command: str, request: bytes, seconds: float) -> subprocess.CompletedProcess[bytes]:
    """Runs one of the program's own commands to its end, without a console window on Windows."""
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    return subprocess.run(
        own_command(command), input=request, capture_output=True, timeout=seconds, creationflags=flags
    )
