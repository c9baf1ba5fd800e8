"""A row for each measurement: one column names the response, and one holds its value."""

from dataclasses import replace

import numpy as np

from engine.common.limits import check_size
from engine.common.messages import InputError, Note, counted, quoted
from engine.reading.grid import Indexes
from engine.reading.layouts.evidence import AsItStands, finished, has_repeats
from engine.reading.layouts.limit_signs import holds_signs, with_signs
from engine.reading.layouts.long_columns import holds_units, likeliest_value, likeliest_variable
from engine.reading.layouts.long_units import column_of_families, counts_readings, labels_by_trait, units_of
from engine.reading.options import REPEATS, Ambiguous, ReadOptions
from engine.reading.raw_table import RawColumn, RawTable
from engine.table import Column, Kind, Table, unused_name
from engine.table.cells.meaning import holds_times
from engine.table.cells.numbers import number_text
from engine.table.cells.text import folded
from engine.table.column_names import REPLICATES_OR_BLOCKS, ends_in


def reshape(sheet: AsItStands, options: ReadOptions) -> tuple[RawTable, Indexes]:
    """Several values of one unit and variable get a row each. Also returns the unit of each row."""
    table, raw = sheet.table, sheet.raw.with_origins()
    variable, value = _named_columns(sheet, options)
    codes, labels = variable.labels()
    traits = codes.astype(np.intp)
    if (unnamed := np.flatnonzero((traits < 0) & ~value.gaps())).size:
        raise InputError(
            f'Column "{variable.name}" does not say what was measured in {table.row_name(unnamed[0])}. '
            "Fill it in, or delete the row."
        )
    rows = np.flatnonzero(traits >= 0)
    if not rows.size:
        raise InputError(
            f'Column "{variable.name}" is empty. Choose the column that names the responses (--variable).'
        )
    table = table.remove_rows(np.flatnonzero(traits < 0))
    raw_columns = {each.name: each.taking(rows) for each in raw.columns}
    others = [each for each in table.columns if each.name not in (variable.name, value.name)]
    is_empty = table.column(value.name).gaps()
    for each in (signs := list(filter(holds_signs, others))):
        signed = with_signs(raw.grid, raw_columns[value.name], table.column(value.name), each)
        is_empty = is_empty & (signed.cells == raw_columns[value.name].cells)
        raw_columns[value.name] = signed
        others.remove(each)
    traits = traits[rows]
    _refuse_mixed_units(table, others, traits, labels)
    units, kept = units_of(others, traits, options.expected.names)
    if counters := [each for each in kept if counts_readings(each, kept, traits, options.expected.names)]:
        units, kept = units_of(
            [each for each in others if each not in counters], traits, options.expected.names
        )
    families = column_of_families([each for each in others if each not in kept], traits)
    turns = _turns(units * len(labels) + traits, is_empty)
    if turns.max() > 0 and not options.repeats:
        raise _question(table, units, traits, turns, labels, kept)

    counts = np.zeros(units.max() + 1, np.intp)
    np.maximum.at(counts, units, turns + 1)
    check_size(int(counts.sum()), len(labels))
    unit_of_row, starts = np.repeat(np.arange(len(counts)), counts), np.cumsum(counts) - counts
    sources = np.full((len(labels), len(unit_of_row)), -1)
    sources[traits[turns >= 0], (starts[units] + turns)[turns >= 0]] = np.flatnonzero(turns >= 0)
    firsts = np.unique(units, return_index=True)[1][unit_of_row]
    columns = [raw_columns[each.name].taking(firsts) for each in kept]
    # A replicate's number identifies the unit, and must not pass for a response.
    columns = [
        replace(each, is_counter=each.is_counter or ends_in(each.name, REPLICATES_OR_BLOCKS))
        for each in columns
    ]
    taken = {folded(each.name) for each in columns}
    if turns.max() > 0 and options.repeats == "replicates":
        columns.append(
            raw.counter(unused_name("Rep", taken), np.arange(len(firsts)) - starts[unit_of_row] + 1)
        )
    domain_of = labels_by_trait(families, traits) if families else {}
    for trait in dict.fromkeys(traits.tolist()):
        cells = raw_columns[value.name].taking(sources[trait])
        name, domain = unused_name(labels[trait], taken), domain_of.get(trait, "")
        columns.append(RawColumn(name, cells.cells, None, cells.place, origins=cells.origins, domain=domain))

    detail = f'"{variable.name}" gave the columns {quoted(labels)}.'
    if signs:
        detail += f" The signs in {quoted(each.name for each in signs)} were put before their values."
    if kept:
        detail += f" A unit is identified by {quoted(each.name for each in kept)}."
    if left_out := [each.name for each in others if each not in (*kept, families)]:
        detail += f" Left out, as they describe the measurement and not the unit: {quoted(left_out)}."
    layout = {"layout": "long", "variable": variable.name, "value": value.name}
    if families:
        layout["domains"] = families.name
        detail += f' "{families.name}" sorts them into domains (--domain "{families.name}").'
    wide = RawTable(raw.grid, columns, table.source_rows[firsts], raw.notes, sheets=raw.sheets)
    if options.repeats:
        layout["repeats"] = options.repeats
    if turns.max() > 0 and options.repeats == "replicates":
        detail += " Several values for one unit and variable were taken as replicates, in the file's order."
    return finished(wide, detail, **layout), unit_of_row


def _named_columns(sheet: AsItStands, options: ReadOptions) -> tuple[Column, Column]:
    table, expected = sheet.table, options.expected
    value = table.column(options.value) if options.value else likeliest_value(sheet, expected)
    if not value:
        choices = [
            (each.name, each.name) for each in sorted(table.columns, key=lambda c: c.kind is Kind.CATEGORY)
        ]
        raise Ambiguous("Say which column of the long table holds the values (--value).", "value", choices)
    variable = (
        table.column(options.variable) if options.variable else likeliest_variable(sheet, value, expected)
    )
    if not variable or variable is value:
        choices = [
            (each.name, each.name) for each in table.columns if each is not value and has_repeats(each)
        ]
        said = f'Say which column names what was measured in column "{value.name}" (--variable).'
        raise Ambiguous(said, "variable", choices)
    return variable, value


def _refuse_mixed_units(table: Table, others: list[Column], traits: Indexes, labels: tuple[str, ...]) -> None:
    for column in filter(holds_units, others):
        codes, units = column.labels()
        first: dict[int, int] = {}
        for row in np.sort(np.unique(traits * (len(units) + 1) + codes + 1, return_index=True)[1]).tolist():
            if codes[row] >= 0 and codes[other := first.setdefault(traits[row], row)] != codes[row]:
                raise InputError(
                    f'"{labels[traits[row]]}" is given in "{units[codes[other]]}" in {table.row_name(other)} '
                    f'and in "{units[codes[row]]}" in {table.row_name(row)}. Units are never converted, so '
                    "give all its values in one."
                )


def _turns(cells: Indexes, is_empty: np.ndarray) -> Indexes:
    """How many earlier rows are for the same cell. A gap beside a cell's only value gets -1."""
    values = np.bincount(cells, ~is_empty)[cells]
    rows = np.flatnonzero(~is_empty | (values != 1))
    order = rows[np.argsort(cells[rows], kind="stable")]
    turns = np.full(len(cells), -1)
    turns[order] = np.arange(len(order)) - np.searchsorted(cells[order], cells[order])
    return np.where((values == 0) & (turns > 0), -1, turns)


def _question(
    table: Table, units: Indexes, traits: Indexes, turns: Indexes, labels: tuple[str, ...], kept: list[Column]
) -> Ambiguous:
    second = int(np.argmax(turns == 1))
    first = int(np.argmax((units == units[second]) & (traits == traits[second]) & (turns == 0)))
    unit = ", ".join(f"{each.name} {each.text(second)}" for each in kept[:4] if each.text(second))
    unit = unit or "the whole table"
    return Ambiguous(
        f"There are several values for one unit and variable, in {counted(int((turns == 1).sum()), 'case')}: "
        f'{table.row_name(first)} and {table.row_name(second)} both give "{labels[traits[second]]}" for '
        f"{unit}. Average them if one unit was measured again (--repeats average). If each is a unit of its "
        "own, take them as replicates in order (--repeats replicates).",
        "repeats",
        list(REPEATS.items()),
    )


def averaged(table: Table, units: Indexes) -> Table:
    """One row for each unit. A unit with an unreadable value keeps that one, so that it is reported."""
    firsts = np.unique(units, return_index=True)[1]
    if len(firsts) == len(units):
        return table
    columns = tuple(_averaged(table, column, units, firsts) for column in table.columns)
    return replace(
        table, columns=columns, source_rows=table.source_rows[firsts], excluded=table.excluded[firsts]
    )


def _averaged(table: Table, column: Column, units: Indexes, firsts: Indexes) -> Column:
    filled, shown = ~column.gaps(), firsts.copy()
    for flags in (filled, column.unreadable()):
        shown[units[flags][::-1]] = np.flatnonzero(flags)[::-1]
    differs = filled & (column.codes != column.codes[shown][units])
    one_each = column.taking(shown)
    if not differs.any():
        return one_each
    if column.kind is not Kind.NUMBER:
        row = int(differs.argmax())
        raise Ambiguous(
            f'"{column.text(row)}" in {table.row_name(row, column)} is no number, so the values of '
            f'"{column.name}" cannot be averaged. Correct it, or take them as replicates (--repeats '
            "replicates).",
            "repeats",
            [("replicates", REPEATS["replicates"])],
        )
    sums, counts = np.bincount(units, np.where(filled, column.numbers(), 0)), np.bincount(units, filled)
    # Means are written as plain numbers, which cannot stand among durations.
    changed = np.unique(units[filled if holds_times(column.meaning) else differs])
    mark = column.notation.decimal
    means = {
        unit: number_text(sums[unit] / counts[unit], mark)
        for unit in changed.tolist()
        if not np.isnan(sums[unit])
    }
    result = one_each.with_cells(means)
    # What was said of the single values still holds of their means.
    lost = tuple(note for note in column.meaning.notes if note not in result.meaning.notes)
    said = Note("averaged", "several readings of one unit were averaged.")
    return replace(result, reading_notes=(*column.reading_notes, *lost, said))
