"""A sheet for each group, all with the same header."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.common.messages import InputError, Note, quoted
from engine.reading import column_names as names
from engine.reading.bounds import find_bounds
from engine.reading.column_names import is_named
from engine.reading.grid import Source
from engine.reading.layouts.evidence import AsItStands, Suspicion, finished, group_name, has_repeats, is_label
from engine.reading.options import ReadOptions
from engine.reading.raw_table import RawColumn, RawTable, stacked, within
from engine.table import unused_name
from engine.table.cells.text import folded

_NO_GROUP = re.compile(r"summary|overview|all(?: data)?|means?|averages?|totals?|pivot.*|template")
# Such names tell the sheets apart, but are not those of groups.
_UNNAMED = re.compile(
    r"(?:sheet|table|tabelle|feuil|hoja|foglio|rep|block|week|day) ?[0-9]+|.* \([0-9]+\)|.*copy.*"
)


def suspect(source: Source, sheet: AsItStands, options: ReadOptions) -> Suspicion | None:
    if len(source.visible_sheets) < 2 or options.sheet or not sheet.detected.header_row:
        return None
    wanted = options.expected.group
    group = sheet.find(wanted)
    classes = [
        each
        for each in sheet.table.columns
        if has_repeats(each)
        and (
            is_named(each.name, names.GROUPS)
            or (is_label(each) and not is_named(each.name, names.UNITS | names.TIMES))
        )
    ]
    if group and group.count_distinct(~group.gaps()) > 1:
        return None
    if (wanted and not group and sheet.has_name_like(wanted)) or (not wanted and classes):
        return None
    try:
        headers = {name: _header(raw) for name, raw in _sheets(source, sheet, options) if raw}
    except InputError:
        return None
    if len(headers) < 2:
        return None
    reason = f"The sheets {quoted(headers)} have columns in common, so each may be a group."
    shared = frozenset.intersection(*headers.values())
    responses = set(map(folded, options.expected.responses))
    is_clear = (
        (bool(group) or not (classes or any(_UNNAMED.fullmatch(folded(name)) for name in headers)))
        and responses <= shared
        and (bool(responses) or len(set(headers.values())) == 1)
    )
    lacking = f'There is no column "{wanted}". ' if wanted and not group else ""
    return Suspicion("sheet-per-group", lacking + reason, is_clear)


def reshape(source: Source, sheet: AsItStands, options: ReadOptions) -> RawTable:
    found = dict(_sheets(source, sheet, options))
    tables = {name: raw for name, raw in found.items() if raw}
    if len(tables) < 2:
        raise InputError(
            "With a sheet for each group, at least two sheets must have the same header (--layout)."
        )
    grid, notes = sheet.raw.grid, []
    own_columns: list[dict[str, RawColumn]] = []
    for at, (name, raw) in enumerate(tables.items()):
        codes = np.arange(len(grid.texts), dtype=np.int32)
        if raw.grid is not grid:
            codes = grid.add_texts(raw.grid.texts, raw.grid.is_stored_number)
            codes[0] = 0
            grid.formats |= {int(codes[code]): shown for code, shown in raw.grid.formats.items()}
        keys = _keys(raw)
        columns = (replace(each, cells=codes[each.cells]) for each in raw.with_origins(at).columns)
        own_columns.append(dict(zip(keys, columns, strict=True)))
        own = (note for note in raw.notes if note.code not in ("other-sheets", "sheet"))
        notes += [replace(note, text=f'Sheet "{name}": {note.text}') for note in own]
    heights = [len(raw.row_numbers) for raw in tables.values()]
    models = {key: each for own in reversed(own_columns) for key, each in own.items()}
    stack = []
    for key in dict.fromkeys(key for own in own_columns for key in own):
        parts = [
            own.get(key) or models[key].taking(np.full(height, -1))
            for own, height in zip(own_columns, heights, strict=True)
        ]
        stack.append(stacked(models[key].name, parts))
        if lacking := [name for name, own in zip(tables, own_columns, strict=True) if key not in own]:
            said = f'There is no column "{models[key].name}" on {quoted(lacking)}, so it has gaps there.'
            notes.append(Note("sheets-differ", said))
    wanted = group_name(options)
    column = wanted if folded(wanted) not in models else unused_name("Sheet", set(models))
    stack.insert(0, RawColumn(column, np.repeat(grid.add_texts(list(tables)), heights)))
    detail = f'the sheets {quoted(tables)} are named in the column "{column}".'
    if left_out := [name for name in source.sheets if name not in tables]:
        detail += f" Left out, as hidden or unlike the others: {quoted(left_out)}."
    numbers = np.concatenate([raw.row_numbers for raw in tables.values()])
    joined = RawTable(grid, stack, numbers, notes, sheets=tuple(tables))
    return finished(joined, detail, layout="sheet-per-group", group_name=wanted)


def _keys(raw: RawTable) -> list[str]:
    """Names match whatever their case, unless that is all that tells two of them apart."""
    keys = [folded(each.name) for each in raw.columns]
    return keys if len(set(keys)) == len(keys) else [each.name for each in raw.columns]


def _header(raw: RawTable) -> frozenset[str]:
    return frozenset(_keys(raw))


def _sheets(source: Source, model: AsItStands, options: ReadOptions) -> Iterator[tuple[str, RawTable | None]]:
    """Each visible sheet, with its table if that shares most names with the model's."""
    header = _header(model.raw)
    for name in source.visible_sheets:
        if _NO_GROUP.fullmatch(folded(name)) or not source.load_sheet:
            yield name, None
        elif name == source.detected.sheet:
            yield name, model.raw
        else:
            other = source.load_sheet(name)
            texts = set(map(folded, other.grid.texts[np.unique(other.grid.codes[:100])].tolist()))
            if model.detected.header_row and 2 * sum(folded(key) in texts for key in header) < len(header):
                yield name, None
                continue
            try:
                raw = within(other, find_bounds(other, options)) if len(other.grid.codes) > 1 else None
            except InputError as error:
                raise InputError(f'On the sheet "{name}": {error}') from None
            yield name, raw if raw and 2 * len(_header(raw) & header) >= len(header) else None
