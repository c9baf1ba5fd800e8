"""From raw columns to a table: decimal marks and types."""

from dataclasses import replace

import numpy as np

from engine.common.limits import check_size
from engine.common.messages import Note
from engine.reading import decimal_mark
from engine.reading.grid import Source
from engine.reading.header import is_index_name
from engine.reading.number_formats import dates_as_names, percentages_as_shown
from engine.reading.options import Expected, ReadOptions
from engine.reading.raw_table import RawColumn, RawTable
from engine.table import Column, Kind, Table
from engine.table.cells.meaning import Notation, holds_times
from engine.table.cells.numbers import MARK_NAMES
from engine.table.cells.text import folded
from engine.table.cells.times import is_date
from engine.table.column_names import (
    FACTORS,
    GROUP_HEADINGS,
    ends_in,
    is_named,
    is_time_name,
    name_words,
    vocabulary,
)

_DURATIONS = vocabulary("duration elapsed dauer durée duración durata duração")
# Numbers with colons under such a name are times of day, or ratios.
_MOMENTS = vocabulary(
    "start started begin end ended finished clock day stamp sampling sampled uhrzeit heure hora ora ratio "
    "dilution blend mix"
)


def typed(raw: RawTable, source: Source, options: ReadOptions) -> tuple[Table, str]:
    """The table, and the file's decimal mark."""
    check_size(len(raw.row_numbers), len(raw.columns))
    evidence = [decimal_mark.gather(each.name, raw.grid.typed_texts(each.cells)) for each in raw.columns]
    file_mark, notes = (
        (options.decimal, []) if options.decimal else decimal_mark.decide(evidence, source.detected.delimiter)
    )
    if file_mark == "," and not options.decimal and not notes:
        notes = [Note("decimal", "Numbers were read with a decimal comma.")]
    columns: list[Column] = []
    for each, seen in zip(raw.columns, evidence, strict=True):
        mark = seen.only_mark or file_mark
        column = _column(raw, each, source, options, mark)
        if mark != file_mark and column.kind is Kind.NUMBER:
            said = Note("decimal", f"the decimal mark is a {MARK_NAMES[mark]}, unlike elsewhere.")
            column = replace(column, reading_notes=(*column.reading_notes, said))
        is_index = each.is_counter or (not columns and _is_index(column, each.given_name))
        columns.append(replace(column, is_index=is_index))
    if len(columns) == 1 and any(mark in columns[0].name for mark in ",;|") and not options.columns:
        advice = (
            "Everything stands in one column. If it should be several, give the delimiter (--delimiter), or "
            "split it in the spreadsheet with Text to Columns."
        )
        notes.append(Note("one-column", advice))
    table = Table(
        tuple(columns), (*raw.notes, *notes), raw.row_numbers, layout=raw.layout, source_sheets=raw.sheets
    )
    return table, file_mark


def _column(raw: RawTable, each: RawColumn, source: Source, options: ReadOptions, mark: str) -> Column:
    grid, cells, notes = raw.grid, each.cells, list(each.notes)
    if grid.formats:
        cells, said = percentages_as_shown(grid, cells, mark)
        notes += said
    is_time = is_time_name(each.name) or folded(each.name) == folded(options.expected.time)
    are_groups = folded(each.name) == folded(options.expected.group) or ends_in(each.name, GROUP_HEADINGS)
    if (grid.formats or (are_groups and source.sheets)) and not is_time:
        cells, said = dates_as_names(grid, cells, are_groups)
        notes += said
    place = -1 if each.place is None else each.place
    code_order = source.code_orders.get(place, ())
    notation = Notation(mark, options.date_order, options.gap_texts, code_order, options.below_limit)
    column = Column.from_codes(each.name, *grid.distinct(cells, mark), notation)
    if any(note.code == "dates-as-names" for note in notes) and not grid.is_stored_number[cells].any():
        column = column.as_kind(Kind.CATEGORY)  # "1 Mar" is not a number with a unit
    if column.kind is Kind.CATEGORY and _holds_measurements(column, options.expected):
        column = column.as_kind(Kind.NUMBER)
    if place in source.levels:
        column = column.as_kind(Kind.ORDERED, source.levels[place])
    return replace(column, reading_notes=tuple(notes), origins=each.origins, domain=each.domain)


def _holds_measurements(column: Column, expected: Expected) -> bool:
    """Of a column of texts: they are durations, or numbers among which most readings failed."""
    name = folded(column.name)
    is_response = name in map(folded, (*expected.responses, *expected.numbers))
    if not (is_response or any(":" in text and not is_date(text) for text in column.distinct_texts()[:100])):
        return False
    numeric = column.as_kind(Kind.NUMBER)
    distinct = numeric.count_distinct(~np.isnan(numeric.numbers()))
    if holds_times(numeric.meaning, ("dates",)):  # a spreadsheet may have made them out of 3.5 or 1-3
        return False
    if is_response:
        return distinct > 1
    if not holds_times(numeric.meaning) or name in map(folded, expected.names):
        return False
    words = set(name_words(column.name))
    if words & _DURATIONS:
        return True
    return 3 * distinct > len(column) and not (words & _MOMENTS or is_named(name, FACTORS))


def _is_index(column: Column, given_name: str | None) -> bool:
    """Row numbers or row names, which are no measurement."""
    if given_name is None or not is_index_name(given_name):
        return False
    if column.gaps().any() or len(np.unique(column.codes)) < len(column):
        return False
    return column.kind is not Kind.NUMBER or not (column.numbers() % 1).any()
