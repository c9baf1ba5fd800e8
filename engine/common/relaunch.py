"""Starting this program again, for work that needs a process of its own."""

import sys
from pathlib import Path


def own_command(*arguments: str) -> list[str]:
    if not getattr(sys, "frozen", False):
        return [sys.executable, str(Path(__file__).parents[2] / "main.py"), *arguments]
    program = Path(sys.executable)
    # On Windows only the console twin, permrank.com, is sure to have standard streams.
    return [str(program.with_suffix(".com") if sys.platform == "win32" else program), *arguments]
