"""Other tables on the same sheet, beside the data or below them."""

from typing import NamedTuple

import numpy as np

from engine.common.messages import Note, listing, quoted
from engine.reading.column_profile import Profile
from engine.reading.grid import Grid, Indexes
from engine.reading.options import Ambiguous, span_text
from engine.table.cells.numbers import parse
from engine.table.cells.text import folded

_MOST_BREAKS = 2_000


class _Block(NamedTuple):
    columns: Indexes
    names: list[str]
    height: int
    has_labels: bool

    @property
    def span(self) -> str:
        return span_text(self.columns[0], self.columns[-1])

    @property
    def keys(self) -> set[str]:
        return set(map(folded, self.names))


def own_columns(profile: Profile, header: int, rows: Indexes, columns: Indexes) -> tuple[Indexes, list[Note]]:
    """The table's columns, without a summary or remarks beyond an empty column. Asks if there is a rival."""
    grid = profile.grid
    rows = rows[rows >= header]
    used = grid.filled_columns(rows, columns)
    runs = np.split(used, np.flatnonzero(np.diff(used) > 1) + 1)
    if len(runs) == 1:
        return columns, []
    blocks = [_block(profile, header, rows, run) for run in runs]
    main = max(blocks, key=lambda block: block.height * len(block.columns))
    rivals = [block for block in blocks if block is main or _is_rival(block, main)]
    if len(rivals) > 1:
        choices = [(block.span, f"Columns {block.span} ({quoted(block.names, 4)})") for block in rivals]
        raise Ambiguous(
            f"There are {len(rivals)} tables side by side, in columns {listing(b.span for b in rivals)}. "
            f"Choose one (--columns {main.span}). To compare them, put them under one header, with a "
            "column that says which table each row came from.",
            "columns",
            [*choices, (span_text(used[0], used[-1]), "All of them, as one table")],
        )
    kept = [block for block in blocks if block is main or not _is_aside(block, main)]
    first, last = kept[0].columns[0], kept[-1].columns[-1]
    aside = [block.span for block in blocks if not first <= block.columns[0] <= last]
    if not aside:
        return columns, []
    note = Note(
        "beside-table",
        f"The table was read from columns {span_text(first, last)}. What stands beside it, in "
        f"{listing(aside)}, was left out; --columns changes that.",
    )
    return columns[(columns >= first) & (columns <= last)], [note]


def _block(profile: Profile, header: int, rows: Indexes, columns: Indexes) -> _Block:
    grid = profile.grid
    filled = grid.filled_rows(rows, columns)
    first_column = [text for text in grid.column(columns[0], filled[1:20])[1] if not profile.is_gap(text)]
    has_labels = bool(first_column) and not any(map(parse, first_column))
    return _Block(columns, [name for name in grid.row(header, columns) if name], len(filled), has_labels)


def _is_rival(block: _Block, main: _Block) -> bool:
    if len(block.columns) < 2:
        return False
    if len(block.keys) > 1 and block.keys == main.keys:
        return True
    if _is_aside(block, main):
        return False
    shares_names = 2 * len(block.keys & main.keys) >= max(1, len(block.keys))
    ends_elsewhere = block.has_labels and main.has_labels and block.height != main.height
    return shares_names or ends_elsewhere or not block.names


def _is_aside(block: _Block, main: _Block) -> bool:
    is_a_table = block.has_labels and len(block.columns) > 1
    return 2 * block.height <= main.height and (is_a_table or not block.names or block.height == 1)


def repeated_headers(grid: Grid, header: int, rows: Indexes, columns: Indexes) -> Indexes:
    for column, name in list(zip(columns.tolist(), grid.row(header, columns), strict=True))[:20]:
        if name and len(rows):
            rows = rows[grid.texts[grid.codes[rows, column]] == name]
    return rows


def own_rows(
    profile: Profile, header: int, rows: Indexes, columns: Indexes, may_ask: bool
) -> tuple[Indexes, list[Note]]:
    """The rows below the header, as far as the next table. A mere repeat of the header starts none."""
    grid = profile.grid
    starts = _later_headers(profile, header, rows, columns)
    if not starts:
        return rows, []
    own = rows[rows < starts[0]]
    names = set(map(folded, profile.cells(header)))
    has_twin = any(set(map(folded, profile.cells(start))) == names for start in starts)
    if may_ask and (has_twin or 2 * (len(rows) - len(own) - 1) > len(own)):
        numbers = grid.row_numbers[[header, *starts]].tolist()
        labels = [quoted(filter(None, profile.cells(start)), 4) for start in (header, *starts)]
        raise Ambiguous(
            f"There are {len(numbers)} tables, one below another, with their headers in rows "
            f"{listing(numbers)}. Choose one (--header-row {numbers[0]}). To compare them, put them under "
            "one header, with a column that says which table each row came from.",
            "header_row",
            [(number, f"From row {number} ({label})") for number, label in zip(numbers, labels, strict=True)],
        )
    said = f"Another table starts in row {grid.row_numbers[starts[0]]}. It was left out, with all below it."
    # A summary names each group once.
    codes = grid.column(columns[0], rows[rows > starts[0]])[0]
    may_be_data = may_ask and 2 * len(np.unique(codes)) <= len(codes)
    return own, [Note("left-out" if may_be_data else "below-table", said)]


def _later_headers(profile: Profile, header: int, rows: Indexes, columns: Indexes) -> list[int]:
    grid = profile.grid
    lone = grid.fill_counts(rows, columns) == 1
    after_title = np.append(False, lone[:-1]) & (profile.width > 1)
    repeats = np.isin(rows, repeated_headers(grid, header, rows, columns))
    starts = []
    for at in np.flatnonzero((grid.after_blank[rows] | after_title) & ~lone)[:_MOST_BREAKS].tolist():
        if at in (0, len(rows) - 1):
            continue
        if repeats[at]:
            if after_title[at]:
                starts.append(int(rows[at]))
        elif _looks_like_header(profile, header, rows[at], rows[at + 1]):
            starts.append(int(rows[at]))
    return starts


def _looks_like_header(profile: Profile, header: int, row: int, following: int) -> bool:
    fit, cells, below = profile.fit(row), profile.cells(row), profile.cells(following)
    shares_a_name = any(
        cell and cell == name for cell, name in zip(cells, profile.cells(header), strict=True)
    )
    if fit.numbers or fit.known_labels or not (fit.words or shares_a_name):
        return False
    if any(cell and cell == over for cell, over in zip(cells, profile.cells(row - 1), strict=True)):
        return False  # the group of the row above, with a typing error
    pairs = [(cell, under) for cell, under in zip(cells, below, strict=True) if cell]
    if len({cell for cell, _ in pairs}) < min(3, len(pairs)):
        return False  # "B, lost, lost"
    return all(cell != under for cell, under in pairs) and any(parse(under) for _, under in pairs)
