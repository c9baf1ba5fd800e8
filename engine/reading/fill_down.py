"""Labels that are written once and meant for several rows. These functions change the grid."""

import numpy as np

from engine.common.messages import Note
from engine.reading.column_profile import Profile
from engine.reading.grid import Grid, Indexes

_DITTO_MARKS = ('"', "''", "”", "“", "„", "〃", '-"-', "ditto", "idem")


def fill_merged(grid: Grid) -> dict[int, Indexes]:
    """Repeat each merged cell down its first column. Returns the rows that were filled, by column."""
    filled: dict[int, list[int]] = {}
    for merge in grid.merges:
        top, end = np.searchsorted(grid.row_numbers, [merge.top, merge.bottom + 1]).tolist()
        if end - top > 1 and merge.left < grid.codes.shape[1] and grid.row_numbers[top] == merge.top:
            grid.codes[top:end, merge.left] = grid.codes[top, merge.left]
            filled.setdefault(merge.left, []).extend(range(top + 1, end))
    return {column: np.array(rows) for column, rows in filled.items()}


def fill_dittos(profile: Profile, rows: Indexes) -> dict[int, Note]:
    """In a column of labels, a ditto mark repeats the cell above it."""
    grid, notes = profile.grid, {}
    is_mark = np.zeros(len(grid.texts), bool)
    for mark in _DITTO_MARKS:
        is_mark |= grid.texts == mark
    for column in profile.label_columns.tolist():
        codes = grid.codes[rows, column]
        marked = is_mark[codes]
        if marked.any() and not marked[0]:
            grid.codes[rows, column] = codes[np.maximum.accumulate(np.arange(len(rows)) * ~marked)]
            notes[column] = Note("filled-down", "each ditto mark was read as the label above it.")
    return notes


def fill_down(profile: Profile, rows: Indexes, columns: Indexes) -> dict[int, Note]:
    """In the leading columns, a label that heads a run of empty cells stands for the whole run."""
    grid, notes = profile.grid, {}
    numeric = set(profile.number_columns.tolist())
    for column in columns[:-1][:4].tolist():
        codes = grid.codes[rows, column]
        starts = np.flatnonzero(codes)
        lengths = np.diff(starts, append=len(codes))
        texts = grid.texts[codes[starts]]
        if (
            len(starts) > 1
            and starts[0] == 0
            and _heads_runs(lengths, texts, column in numeric, column == columns[0])
        ):
            grid.codes[rows, column] = np.repeat(codes[starts], lengths)
            notes[column] = Note("filled-down", "each label was taken to hold for the empty cells below it.")
        elif column in numeric and column != columns[0]:
            break  # the measurements have begun
    return notes


def _heads_runs(lengths: Indexes, texts: np.ndarray, is_numeric: bool, is_first: bool) -> bool:
    if is_numeric:  # a code for a group, unless it is a measurement with gaps
        return (
            is_first and bool(np.strings.isdigit(texts).all()) and bool(lengths.min() > 1 >= np.ptp(lengths))
        )
    if is_first:
        return bool(lengths.sum() >= 2 * len(lengths) and 4 * (lengths == 1).sum() <= len(lengths))
    return bool(lengths.min() > 1 and lengths.max() <= 2 * lengths.min())  # remarks come irregularly
