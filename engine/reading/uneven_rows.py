"""Lines of text with more or fewer cells than the header, whose values may be in the wrong columns."""

import numpy as np

from engine.common.messages import InputError, Note, counted
from engine.reading.grid import Grid, Indexes
from engine.reading.options import DELIMITERS
from engine.table.cells.numbers import parse


def make_room_for_row_names(grid: Grid, header: int, rows: Indexes, delimiter: str) -> bool:
    """R's `write.table` writes no name above the row names. Moves such a header one column right."""
    width = grid.widths[header]
    if len(rows) < 2 or grid.codes.shape[1] != width + 1 or (grid.widths[rows] != width + 1).any():
        return False
    names = grid.column(0, rows)[1]
    if len(names) < len(rows) or 2 * np.count_nonzero(grid.codes[rows, width]) <= len(rows):
        return False
    numbers = [parse(text) for row in rows[:20] for text in grid.row(row)]
    if delimiter == "," and not any(number and "." in number.digits for number in numbers):
        return False  # the extra cell may be the half of a number with a decimal comma
    grid.codes[header] = np.roll(grid.codes[header], 1)
    grid.widths[header] += 1
    return True


def check_widths(grid: Grid, header: int | None, rows: Indexes, delimiter: str) -> list[Note]:
    widths = grid.widths[rows]
    usual = int(np.bincount(widths).argmax())
    width = usual if header is None else int(grid.widths[header])
    named = width if header is None else int(np.flatnonzero(grid.codes[header]).max()) + 1
    too_long = (widths > width) & grid.codes[rows, named:].any(axis=1)
    if too_long.any() and (delimiter == "," or not too_long.all()):
        raise _too_long(grid, rows[too_long], width, delimiter)
    notes = []
    for uneven, what in ((widths < named, "fewer"), (widths > max(width, usual), "more")):
        if uneven.any():
            lines = grid.rows_name(rows[uneven])
            said = f"There are {what} cells in {lines} than in the header. Check that no value has slipped."
            notes.append(Note("uneven-rows", said))
    return notes


def _too_long(grid: Grid, rows: Indexes, width: int, delimiter: str) -> InputError:
    others = f" So do {counted(len(rows) - 1, 'more line')}." if len(rows) > 2 else ""
    cells = delimiter.join(grid.row(rows[0])).rstrip(delimiter)
    cause = (
        "A comma inside a number or a name splits it in two: put that cell in quotation marks, or use a "
        "decimal point."
        if delimiter == ","
        else f"Remove the extra {DELIMITERS.get(delimiter, 'delimiter')}, or give the extra column a name."
    )
    return InputError(
        f"Line {grid.row_numbers[rows[0]]} has {grid.widths[rows[0]]} cells where the table has "
        f'{counted(width, "column")}: "{cells[:80]}".{others} {cause} If the header or the delimiter was '
        "mistaken, give the right one (--header-row, --delimiter)."
    )
