"""A typed table. It is immutable: an edit returns a new table that shares the unchanged columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.common.limits import check_size
from engine.common.messages import InputError, Note, counted, listing, quoted
from engine.table.cells.meaning import Kind
from engine.table.cells.text import Counts, Flags, column_letter, folded, trimmed
from engine.table.column import Column
from engine.table.origins import cell_text, row_text
from engine.table.record import read_fields, write_fields, write_layout
from engine.table.unreadable import Advice, advise

# The codes of the notes that say that values were changed, filled in or dropped, with their titles.
DATA_CHANGES = {
    "averaged": "Values were averaged",
    "filled-down": "Empty cells were filled",
    "copied": "Values were copied",
    "below-limit": "Values beyond a limit",
    "unreadable-as-gap": "Cells were made gaps",
    "dates": "Dates were counted in days",
    "edited": "The data were edited",
}
_EDITED = Note("edited", "Cells were changed or rows removed after the data were read.")


@dataclass(frozen=True, eq=False)
class Table:
    columns: tuple[Column, ...]
    file_notes: tuple[Note, ...] = ()  # those that concern no single column
    # The line or sheet row (if transposed, the column) that each row came from, from 1;
    # 0 for a row added since. By default 1, 2, 3...
    source_rows: Counts = field(default_factory=lambda: np.empty(0, np.int64), repr=False)
    excluded: Flags = field(default_factory=lambda: np.empty(0, bool), repr=False)
    source: str = ""
    # The reading options that gave it its shape, by their names in ReadOptions; none for a plain table.
    # Also "block", the column that tells who rated several groups, and "domains", which gave the families.
    layout: Mapping[str, str] = field(default_factory=dict)
    source_sheets: tuple[str, ...] = ()  # where it was put together from several
    sheet: str = ""  # where it is one of a workbook's several

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(self.columns))
        if not len(self.source_rows) and self.columns:
            object.__setattr__(self, "source_rows", np.arange(1, len(self.columns[0]) + 1))
        if not len(self.excluded):
            object.__setattr__(self, "excluded", np.zeros(self.row_count, bool))
        if {len(self.excluded), *map(len, self.columns)} != {self.row_count}:
            raise ValueError("the columns of a table must be equally long")

    @classmethod
    def from_frame(cls, frame: Any) -> Table:
        """From a pandas DataFrame, without its index. An ordered categorical keeps its levels."""
        check_size(*frame.shape)
        taken: set[str] = set()
        columns = []
        for at, (label, series) in enumerate(frame.items(), 1):
            name = unused_name(trimmed(str(label)) or f"Column {at}", taken)
            if series.dtype.kind in "iuf":
                columns.append(Column.from_numbers(name, series.to_numpy(float, na_value=np.nan)))
                continue
            texts = ("" if gap else str(cell) for cell, gap in zip(series, series.isna(), strict=True))
            column = Column.from_texts(name, texts)
            if getattr(series.dtype, "ordered", False):
                column = column.as_kind(Kind.ORDERED, [str(level) for level in series.dtype.categories])
            elif series.dtype.name == "category":
                column = column.as_kind(Kind.CATEGORY)
            columns.append(column)
        said = 'The frame has a name more than once, so a later column is called "{}".'
        renamed = (
            each for each, label in zip(columns, frame, strict=True) if each.name.startswith(f"{label} (")
        )
        return cls(tuple(columns), tuple(Note("renamed", said.format(each.name)) for each in renamed))

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def row_count(self) -> int:
        return len(self.source_rows)

    @property
    def notes(self) -> tuple[Note, ...]:
        """Every guess made in reading."""
        return tuple(self._notes(self.columns))

    def notes_for(self, names: Iterable[str]) -> list[Note]:
        """The notes on the whole file and on the named columns."""
        wanted = {id(self.column(name)) for name in names}
        used = [column for column in self.columns if id(column) in wanted]
        # Nothing is pooled over a column that the study uses.
        own = {column.name for column in used}
        return [note for note in self._notes(used) if note.facts.get("pooled") not in own]

    def _notes(self, columns: Iterable[Column]) -> list[Note]:
        concerned: dict[Note, list[str]] = {}
        for column in columns:
            for note in column.notes:
                concerned.setdefault(note, []).append(column.name)
        return [*self.file_notes, *(_about(names, note) for note, names in concerned.items())]

    @cached_property
    def _by_folded_name(self) -> dict[str, list[Column]]:
        columns: dict[str, list[Column]] = {}
        for column in self.columns:
            columns.setdefault(folded(column.name), []).append(column)
        return columns

    def column(self, name: str) -> Column:
        """By its exact name, or else whatever the case and spacing."""
        alike = self._by_folded_name.get(folded(name), [])
        found = [column for column in alike if column.name == trimmed(name)] or alike
        if len(found) == 1:
            return found[0]
        if found:
            names = quoted(column.name for column in found)
            raise InputError(f'"{name}" could be any of the columns {names}. Type it exactly, or rename one.')
        key, known = folded(name), self._by_folded_name
        near = [other for other in known if other.startswith(f"{key} ")] or get_close_matches(key, known)
        if near:
            hint = f"Did you mean {' or '.join(quoted([known[other][0].name]) for other in near[:3])}?"
        else:
            hint = f"The columns are {quoted(self.names, 12)}."
        if self.sheet:
            hint += f' The sheet "{self.sheet}" was read, and the workbook has others (--sheet).'
        raise InputError(f'There is no column "{name}". {hint}')

    def require_readable(self, column: Column) -> None:
        """Refuse a column that has unreadable cells in the rows in use."""
        rows = np.flatnonzero(column.unreadable() & ~self.excluded).tolist()
        if not rows:
            return
        cells = [f'"{column.text(row)[:60]}" in {self.row_name(row, column)}' for row in rows[:5]]
        if len(rows) > 5:
            cells.append(f"{len(rows) - 5:,} more")
        wanted = (
            "a number" if column.kind is Kind.NUMBER else f"one of its levels ({' < '.join(column.levels)})"
        )
        raise InputError(
            f'Column "{column.name}" has {counted(len(rows), "cell")} that cannot be read as {wanted}: '
            f"{listing(cells)}. {self.advice(column).text}"
        )

    def advice(self, column: Column) -> Advice:
        """What to do about a column's unreadable cells in the rows in use, of which there must be some."""
        texts = column.distinct_texts()
        codes = column.codes[column.unreadable() & ~self.excluded]
        return advise(column.name, [texts[code] for code in codes.tolist()])

    @property
    def is_reshaped(self) -> bool:
        return self.layout.get("layout", "rows") != "rows"

    def row_name(self, row: int, column: Column | str | None = None) -> str:
        """How a message refers to a row or, in a reshaped table, to the column's cell in the file."""
        source_row = self.source_rows[row]
        if not source_row:
            return f"an added row (number {row + 1} in the table)"
        cells = None if column is None else self.column(column) if isinstance(column, str) else column
        if cells is not None and cells.origins is not None and cells.origins[row, 1]:
            return cell_text(cells.origins[row], self.source_sheets)
        if self.layout.get("layout") == "transposed":
            return f"column {column_letter(int(source_row) - 1)}"
        for each in self.columns if self.source_sheets else ():
            if each.origins is not None and each.origins[row, 1]:
                return row_text(each.origins[row], self.source_sheets)
        return f"row {source_row}"

    def with_column(self, index: int, column: Column) -> Table:
        if column.name != self.names[index]:
            self._check_new_name(column.name)
        return replace(self, columns=(*self.columns[:index], column, *self.columns[index + 1 :]))

    def with_cells(self, top: int, left: int, rows_of_text: Sequence[Sequence[str]]) -> Table:
        """Paste a block of texts, growing the table to hold it."""
        width = max(map(len, rows_of_text), default=0)
        if not width:
            return self
        height = max(self.row_count, top + len(rows_of_text))
        check_size(height, max(len(self.columns), left + width))
        table = self.insert_rows(self.row_count, height - self.row_count)
        columns, taken = list(table.columns), set(self._by_folded_name)
        while len(columns) < left + width:
            columns.append(table._empty_column(unused_name(f"Column {len(columns) + 1}", taken)))
        for offset in range(width):
            cells = {top + at: row[offset] for at, row in enumerate(rows_of_text) if offset < len(row)}
            columns[left + offset] = columns[left + offset].with_cells(cells)
        return replace(table, columns=tuple(columns))._as_edited()

    def insert_rows(self, at: int, count: int) -> Table:
        check_size(self.row_count + count, len(self.columns))
        return self._taking(np.insert(np.arange(self.row_count), at, np.full(count, -1))) if count else self

    def remove_rows(self, rows: Iterable[int]) -> Table:
        return self._taking(np.delete(np.arange(self.row_count), list(rows)))._as_edited()

    def insert_column(self, at: int, name: str) -> Table:
        check_size(self.row_count, len(self.columns) + 1)
        self._check_new_name(trimmed(name))
        return replace(
            self, columns=(*self.columns[:at], self._empty_column(trimmed(name)), *self.columns[at:])
        )

    def remove_columns(self, indexes: Iterable[int]) -> Table:
        removed = set(indexes)
        return replace(self, columns=tuple(c for index, c in enumerate(self.columns) if index not in removed))

    def sorted_by(self, index: int, descending: bool = False) -> Table:
        """Ties keep their order. Gaps and unreadable cells come last either way."""
        column = self.columns[index]
        keys = column.numbers()
        if column.kind is Kind.CATEGORY:
            codes = column.labels()[0]
            keys = np.where(codes < 0, np.nan, codes)
        return self._taking(np.argsort(-keys if descending else keys, kind="stable"))

    def with_excluded(self, rows: Iterable[int], excluded: bool = True) -> Table:
        flags = self.excluded.copy()
        flags[list(rows)] = excluded
        return replace(self, excluded=flags)

    def to_record(self) -> dict[str, Any]:
        """Strict JSON data that loses nothing. docs/project-file.md describes it."""
        record = write_fields(self.columns, self.file_notes, self.source_rows, self.excluded, self.source)
        return record | write_layout(self.layout, self.source_sheets, self.sheet)

    @classmethod
    def from_record(cls, record: object) -> Table:
        """Raises ValueError for anything but a record that `to_record` could have made."""
        return cls(**read_fields(record))

    def _taking(self, rows: NDArray[np.intp]) -> Table:
        return replace(
            self,
            columns=tuple(column.taking(rows) for column in self.columns),
            source_rows=np.append(self.source_rows, 0)[rows],
            excluded=np.append(self.excluded, False)[rows],
        )

    def _as_edited(self) -> Table:
        """A report names the data's source, and must not pass for a report on that file as it stands."""
        if not self.source or _EDITED in self.file_notes:
            return self
        return replace(self, file_notes=(*self.file_notes, _EDITED))

    def _empty_column(self, name: str) -> Column:
        return Column.from_texts(name, []).taking(np.full(self.row_count, -1))

    def _check_new_name(self, name: str) -> None:
        if not name:
            raise InputError("A column needs a name.")
        if name in self.names:
            raise InputError(f'There is already a column "{name}". Choose another name.')


def _about(names: list[str], note: Note) -> Note:
    subject = f"{'Column' if len(names) == 1 else 'Columns'} {quoted(names)}: "
    return replace(note, text=subject + note.text, brief=subject + note.brief if note.brief else "")


def unused_name(name: str, taken: set[str]) -> str:
    """`name`, or `name (2)` and so on. `taken` holds folded names, and gains the one returned."""
    candidate, number = name, 1
    while folded(candidate) in taken:
        number += 1
        candidate = f"{name} ({number})"
    taken.add(folded(candidate))
    return candidate
