"""The largest tables and studies that the program accepts. The manual states the same figures."""

from engine.common.messages import InputError

MAX_ROWS = 1_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 50_000_000
MAX_GROUPS = 1_000
MAX_CLASSIC_GROUPS = 100
MAX_STRATA = 1_000
LARGEST_VALUE = 1e150  # whose square a float still holds

# Of a file, or of a workbook once unpacked.
MAX_BYTES = 2_000_000_000

_TITLE_ROWS = 100
# Real workbooks unpack to between 5 and 100 times their size.
_MOST_EXPANSION = 200
_HARMLESS_BYTES = 100_000_000


def is_too_large(rows: int, columns: int) -> bool:
    """Whether `check_extent` would refuse."""
    try:
        check_extent(rows, columns)
    except InputError:
        return True
    return False


def check_extent(rows: int, columns: int) -> None:
    """As `check_size`, with room for a header and titles that are not yet told from the data."""
    check_size(rows - _TITLE_ROWS, columns)


def check_size(rows: int, columns: int) -> None:
    """Refuse a table past a limit."""
    _check(rows, MAX_ROWS, "rows")
    _check(columns, MAX_COLUMNS, "columns")
    check_cells(rows * columns)


def check_cells(cells: int) -> None:
    _check(cells, MAX_CELLS, "cells")


def _check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"The table is past the limit of {limit:,} {what}. Delete what you do not need, "
            "including any stray cells far from the data, or split the file."
        )


def check_expansion(packed: int, unpacked: int) -> None:
    check_bytes(unpacked)
    if unpacked > max(_HARMLESS_BYTES, _MOST_EXPANSION * packed):
        raise InputError(
            f"The workbook unpacks to {unpacked / 1e6:,.0f} MB, past the limit of {_MOST_EXPANSION} times "
            "its own size. Copy the table alone into a new workbook, or save it as CSV."
        )


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file holds {size / 1e9:.1f} GB of data, past the limit of {MAX_BYTES / 1e9:.0f} GB. "
            "Delete what you do not need, or split the file."
        )
