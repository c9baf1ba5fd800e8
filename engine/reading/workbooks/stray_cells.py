"""Cells far from the data. calamine sets aside memory for the whole rectangle out to the farthest one."""

import io
import re
import shutil
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from engine.common.messages import Note, listing
from engine.reading.grid import Grid, SheetDetails
from engine.reading.options import column_index
from engine.table.cells.text import column_letter

_PIECE = 4_000_000
_PLACE = re.compile(rb'(<(?:\w+:)?c [^>]*?\br=")([A-Z]+)([0-9]+)')
_HARMLESS_CELLS = 200_000
_FAR_ROWS, _FAR_COLUMNS, _MOST_STRAYS = 200, 50, 20

Stray = tuple[int, int, str]  # row, column and text


def whole_rows(archive: ZipFile, member: str) -> Iterator[bytes]:
    """The XML of an xlsx sheet, in pieces that end with a row."""
    rest = b""
    with archive.open(member) as stream:
        while piece := stream.read(_PIECE):
            rows, end, rest = (rest + piece).rpartition(b"row>")
            yield rows + end
            rest = rest[-8 * _PIECE :]  # no real row is longer
    yield rest


def plan_closing_up(details: SheetDetails, rows: set[int], letters: Counter[bytes]) -> None:
    """If most of the sheet's rectangle is empty rows and columns, notes which ones are filled."""
    cells = {column_index(letter.decode()): count for letter, count in letters.items()}
    if max(rows) * (max(cells) + 1) <= 2 * len(rows) * len(cells) + _HARMLESS_CELLS:
        return
    details.true_rows, details.true_columns = sorted(rows), sorted(cells)
    for at in np.flatnonzero(np.diff(details.true_columns) > _FAR_COLUMNS)[::-1].tolist():
        beyond = details.true_columns[at + 1 :]
        if sum(cells[column] for column in beyond) <= min(_MOST_STRAYS, letters.total() // 4):
            details.stray_columns = len(beyond)


def closed_up(archive: ZipFile, sheets: Mapping[str, SheetDetails]) -> bytes:
    """A copy of an xlsx workbook in which these members have no empty rows and columns."""
    stream = io.BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1) as copy:
        for member in dict.fromkeys(archive.namelist()):
            with copy.open(member, "w") as target, archive.open(member) as original:
                if member in sheets:
                    target.writelines(_renumbered(whole_rows(archive, member), sheets[member]))
                else:
                    shutil.copyfileobj(original, target)
    return stream.getvalue()


def _renumbered(pieces: Iterator[bytes], details: SheetDetails) -> Iterator[bytes]:
    rows = {b"%d" % true: b"%d" % new for new, true in enumerate(details.true_rows, 1)}
    letters = {
        column_letter(true).encode(): column_letter(new).encode()
        for new, true in enumerate(details.true_columns)
    }
    for piece in pieces:
        # A cell that is in neither list is empty, and calamine skips it wherever it stands.
        yield _PLACE.sub(lambda c: c[1] + letters.get(c[2], c[2]) + rows.get(c[3], c[3]), piece)


def without_far_rows(grid: Grid) -> tuple[Grid, list[Stray]]:
    """Leaves out a few lone cells that lie far below everything else."""
    end = len(grid.codes)
    counts = np.count_nonzero(grid.codes, axis=1)
    for start in (np.flatnonzero(np.diff(grid.row_numbers) > _FAR_ROWS) + 1)[::-1].tolist():
        is_lone = counts[start:].max() <= counts[:start].max() / 2
        if is_lone and counts[start:].sum() <= min(_MOST_STRAYS, counts[:start].sum() // 4):
            end = start
    strays = [
        (int(grid.row_numbers[row]), column, text)
        for row in range(end, len(grid.codes))
        for column, text in enumerate(grid.row(row))
        if text
    ]
    kept = {name: getattr(grid, name)[:end] for name in ("codes", "row_numbers", "widths", "after_blank")}
    return replace(grid, **kept), strays


def stray_note(strays: list[Stray]) -> Note:
    cells = [f"{column_letter(column)}{row}" for row, column, _ in strays]
    texts = listing(f'{cell} ("{text[:30]}")' for cell, (_, _, text) in zip(cells, strays, strict=True))
    return Note("stray-cells", f"Stray cells far from the table were left out: {texts}.", {"cells": cells})
