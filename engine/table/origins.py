"""Where the cells of a reshaped table stood in the file."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.table.cells.text import column_letter

# One line for each cell: its sheet (from 0), row (from 1) and column (from 0). Row 0: not in the file.
Origins = NDArray[np.int32]


def origins(rows: ArrayLike, columns: ArrayLike, sheet: int = 0) -> Origins:
    return np.column_stack(np.broadcast_arrays(sheet, rows, columns)).astype(np.int32)


def taking(cells: Origins | None, rows: NDArray[np.intp]) -> Origins | None:
    """-1 gives a cell that is not in the file."""
    return None if cells is None else np.vstack([cells, np.zeros(3, np.int32)])[rows]


def row_text(origin: Origins, sheets: Sequence[str]) -> str:
    return f"row {origin[1]}" + (f' of sheet "{sheets[origin[0]]}"' if sheets else "")


def cell_text(origin: Origins, sheets: Sequence[str]) -> str:
    return f"{row_text(origin, sheets)} (cell {column_letter(int(origin[2]))}{origin[1]})"
