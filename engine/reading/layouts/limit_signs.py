"""A column of its own for the < and > of values beyond a limit, as laboratory systems export."""

import re
from dataclasses import replace

import numpy as np

from engine.common.messages import Note
from engine.reading.grid import Grid
from engine.reading.raw_table import RawColumn
from engine.table import Column, Table
from engine.table.cells.numbers import parse

_SIGN = re.compile(r"[<>≤≥]=? ?(?:lo[dq]|m?dl|rl)?", re.IGNORECASE)
_MOST_FLAGS = 20


def holds_signs(column: Column) -> bool:
    texts = column.distinct_texts() if len(column.meaning.gaps) <= _MOST_FLAGS else []
    return any(map(_SIGN.fullmatch, texts)) and not any(map(parse, texts))


def with_signs(grid: Grid, raw: RawColumn, value: Column, signs: Column) -> RawColumn:
    """`9.0` beside `<` becomes `<9.0`."""
    is_sign = np.array([bool(_SIGN.fullmatch(text)) for text in signs.distinct_texts()])
    rows, is_gap, cells = np.flatnonzero(is_sign[signs.codes]), value.gaps(), raw.cells.copy()
    cells[rows] = grid.add_texts(
        [
            signs.text(row) if is_gap[row] else signs.text(row)[0] + value.text(row).lstrip("<>≤≥= ")
            for row in rows.tolist()
        ]
    )
    return replace(raw, cells=cells)


def with_unused_signs_said(table: Table) -> Table:
    """In a wide table, nothing tells which values they belong to."""
    said = 'The signs in column "{}" apply to no value. Type each before its number, as in <0.01.'
    notes = [Note("left-out", said.format(each.name)) for each in table.columns if holds_signs(each)]
    return replace(table, file_notes=(*table.file_notes, *notes))
