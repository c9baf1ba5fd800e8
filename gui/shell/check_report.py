"""The self-check's report, as the command writes it and the dialog reads it."""

from pathlib import Path

from engine.common.safe_writing import write_atomically

VERDICT = "Result: "


def save_report(path: Path, text: str) -> None:
    write_atomically(path, f"{text.rstrip()}\n".encode(errors="replace"))
