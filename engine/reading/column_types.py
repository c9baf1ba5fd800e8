"""From a grid to a table: names, decimal marks and types."""

from dataclasses import replace

import numpy as np

from engine.common.limits import check_size
from engine.common.messages import Note
from engine.reading import decimal_mark
from engine.reading.bounds import Bounds, find_bounds
from engine.reading.grid import Source
from engine.reading.header import is_index_name, stand_in_name
from engine.reading.options import ReadOptions
from engine.table import Column, Kind, Table, unused_name
from engine.table.cells.meaning import Notation
from engine.table.cells.numbers import MARK_NAMES
from engine.table.cells.text import folded


def assemble(source: Source, options: ReadOptions, source_name: str) -> tuple[Table, ReadOptions]:
    """The table, and the options that would read it again without a guess."""
    grid, bounds = source.grid, find_bounds(source, options)
    check_size(len(bounds.rows), len(bounds.columns))
    names = _names(bounds)
    evidence = {
        at: decimal_mark.gather(name, grid.typed_texts(at, bounds.rows)) for at, name in names.items()
    }
    file_mark, notes = (
        (options.decimal, [])
        if options.decimal
        else decimal_mark.decide(list(evidence.values()), source.detected.delimiter)
    )
    if file_mark == "," and not options.decimal and not notes:
        notes = [Note("decimal", "Numbers were read with a decimal comma.")]
    columns: list[Column] = []
    for at, name in names.items():
        mark = evidence[at].only_mark or file_mark
        notation = Notation(mark, options.date_order, options.gap_texts, source.code_orders.get(at, ()))
        column = Column.from_codes(name, *grid.column(at, bounds.rows, mark), notation)
        if at in source.levels:
            column = column.as_kind(Kind.ORDERED, source.levels[at])
        said = [*source.column_notes.get(at, ()), *_header_notes(bounds, at, name)]
        if mark != file_mark and column.kind is Kind.NUMBER:
            said.append(Note("decimal", f"the decimal mark is a {MARK_NAMES[mark]}, unlike elsewhere."))
        is_index = not columns and bool(bounds.header_row) and _is_index(column, bounds.names[at])
        columns.append(replace(column, reading_notes=tuple(said), is_index=is_index))
    if len(columns) == 1 and any(mark in columns[0].name for mark in ",;|") and not options.columns:
        advice = (
            "Everything stands in one column. If it should be several, give the delimiter (--delimiter), or "
            "split it in the spreadsheet with Text to Columns."
        )
        notes.append(Note("one-column", advice))
    row_numbers = grid.row_numbers[bounds.rows]
    detected = replace(
        source.detected,
        decimal=file_mark,
        header_row=None if source.is_bare_table else bounds.header_row,
        last_row=options.last_row or int(row_numbers[-1]),
        columns=bounds.span,
        date_order=options.date_order,
        gap_texts=options.gap_texts,
    )
    table = Table(tuple(columns), (*source.notes, *bounds.notes, *notes), row_numbers, source=source_name)
    return table, detected


def _names(bounds: Bounds) -> dict[int, str]:
    """Names that differ only in case, such as `pH` and `PH`, are both kept."""
    given = {at: bounds.names.get(at, "") for at in bounds.columns.tolist()}
    taken, seen, names = set(map(folded, given.values())), set(), {}
    for at, name in given.items():
        names[at] = name if name and name not in seen else unused_name(name or stand_in_name(at), taken)
        seen.add(name)
    return names


def _header_notes(bounds: Bounds, at: int, name: str) -> list[Note]:
    notes = [bounds.column_notes[at]] if at in bounds.column_notes else []
    given = bounds.names.get(at)
    if given == "":
        notes.append(Note("unnamed", "the header gives no name, so the column's letter is used."))
    elif given and given != name:
        notes.append(Note("renamed", "the header repeats an earlier name, so a number was added."))
    return notes


def _is_index(column: Column, given_name: str) -> bool:
    """Row numbers or row names, which are no measurement."""
    if not is_index_name(given_name) or column.gaps().any() or len(np.unique(column.codes)) < len(column):
        return False
    return column.kind is not Kind.NUMBER or not (column.numbers() % 1).any()
