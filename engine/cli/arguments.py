"""The forms that options share."""

from typing import Any

from engine.common.messages import InputError
from engine.table import Column, Table
from engine.table.cells.text import folded

SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend", "default": [], "metavar": "COL"}
REPEATED: dict[str, Any] = {"action": "append", "default": []}


def column_and_value(table: Table, text: str, option: str, example: str) -> tuple[Column, str]:
    """Split at the "=" that follows a column's name, which may itself hold one."""
    cuts = [at for at, character in enumerate(text) if character == "=" and at]
    if not cuts:
        raise InputError(f'{option} "{text}" needs a column, "=" and a value, as in {option} "{example}".')
    known = {folded(name) for name in table.names}
    cut = next((at for at in reversed(cuts) if folded(text[:at]) in known), cuts[0])
    return table.column(text[:cut]), text[cut + 1 :]
