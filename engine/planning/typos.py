"""Finds values that look like typing errors. One of them can hide every difference between the groups."""

import numpy as np

from engine.common.messages import Note, listing
from engine.table import Kind, Table

_FEWEST_VALUES = 8
_GAP_OVER_RANGE = 3  # a slip lies this many times the range of the other values away from them
_MOST_TYPOS = 3  # on each side of one column


def suspected_typos(table: Table, columns: dict[str, np.ndarray], rows: np.ndarray) -> list[Note]:
    cells = []
    for name, values in columns.items():
        if (column := table.column(name)).kind is Kind.NUMBER:
            far = rows[_far_out(values[rows])].tolist()
            cells += [f'"{column.text(row)}" in {table.row_name(row, column)} of "{name}"' for row in far]
    if not cells:
        return []
    lies = "lies" if len(cells) == 1 else "each lie"
    text = (
        f"{listing(cells, 4)} {lies} far from all other values. If that is a slip, correct it: one wrong "
        "value can hide real differences. If it is real, the statistic midrank is less swayed by it."
    )
    return [Note("outlier", text, brief=f"{listing(cells, 2)} {lies} far from all other values.")]


def _far_out(values: np.ndarray) -> np.ndarray:
    rising = np.sort(values[~np.isnan(values)])
    most = min(_MOST_TYPOS, len(rising) // _FEWEST_VALUES)
    middle = rising[most : len(rising) - most]
    if not most or middle[0] == middle[-1]:
        return np.zeros(len(values), bool)
    low, high = most, len(rising) - most - 1
    # The usual values grow outwards from the middle, for as long as the next one is within reach.
    for _ in range(2 * most):
        reach = _GAP_OVER_RANGE * (rising[high] - rising[low])
        low -= bool(low > 0 and rising[low] - rising[low - 1] <= reach)
        high += bool(high < len(rising) - 1 and rising[high + 1] - rising[high] <= reach)
    return (values < rising[low]) | (values > rising[high])
