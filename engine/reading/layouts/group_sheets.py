"""Which sheets of a workbook are those of groups, and which are summaries or something else."""

import re
from collections import Counter

import numpy as np

from engine.common.messages import InputError
from engine.reading.bounds import find_bounds
from engine.reading.grid import Grid, Source
from engine.reading.layouts.evidence import AsItStands
from engine.reading.options import ReadOptions
from engine.reading.raw_table import RawTable, within
from engine.table.cells.numbers import resembles_number
from engine.table.cells.text import folded

_NO_GROUP = re.compile(
    r"summary.*|zusammenfassung|overview|all data|means?|averages?|totals|pivot.*|template"
)
_SELDOM_GROUP = ("all", "total")
_FIRST_ROWS = 100


def keys_of(raw: RawTable) -> list[str]:
    """Names match whatever their case, unless that is all that tells two of them apart."""
    keys = [folded(each.name) for each in raw.columns]
    return keys if len(set(keys)) == len(keys) else [each.name for each in raw.columns]


def group_sheets(
    source: Source, model: AsItStands, options: ReadOptions
) -> tuple[dict[str, RawTable], list[str]]:
    """The tables that share most names with the model's, and the other sheets that might be groups."""
    header, tables, doubtful = set(keys_of(model.raw)), {}, []
    known = {folded(name): name for name in source.visible_sheets if not resembles_number(name)}
    mentions: dict[str, list[str]] = {}
    for name in source.visible_sheets:
        if _NO_GROUP.fullmatch(folded(name)) or not source.load_sheet:
            continue
        other = source if name == source.detected.sheet else source.load_sheet(name)
        texts = set(map(folded, other.grid.texts[np.unique(other.grid.codes[:_FIRST_ROWS])].tolist()))
        mentions[name] = [known[text] for text in texts & known.keys()]
        shared = sum(folded(key) in texts for key in header)
        raw = model.raw if other is source else None
        if (
            not raw
            and len(other.grid.codes) > 1
            and (2 * shared >= len(header) or not model.detected.header_row)
        ):
            try:
                raw = within(other, find_bounds(other, options))
            except InputError as error:
                raise InputError(f'On the sheet "{name}": {error}') from None
        if raw and 2 * len(header.intersection(keys_of(raw))) >= len(header):
            tables[name] = raw
        elif _has_numbers(other.grid) and (shared or _width(other.grid) == len(header)):
            doubtful.append(name)
    # A summary names the groups, which do not name each other.
    summaries = {
        name
        for name, named in mentions.items()
        if len(named) >= max(2, len(tables) / 2)
        and all(len(mentions.get(each, ())) < 2 for each in named if each != name)
    }
    tables = {name: raw for name, raw in tables.items() if name not in summaries}
    summaries |= _joining_the_others(tables)
    doubtful += [name for name in tables if folded(name) in _SELDOM_GROUP]
    return (
        {name: raw for name, raw in tables.items() if name not in summaries and name not in doubtful},
        [name for name in doubtful if name not in summaries],
    )


def _has_numbers(grid: Grid) -> bool:
    cells = grid.codes[:_FIRST_ROWS]
    return bool(grid.is_stored_number[cells].any(axis=1).sum() > 1)


def _width(grid: Grid) -> int:
    return int(np.count_nonzero(grid.codes[:_FIRST_ROWS], axis=1).max())


def _joining_the_others(tables: dict[str, RawTable]) -> set[str]:
    """The longest sheet, if it repeats the rows of all the others."""
    heights = {name: len(raw.row_numbers) for name, raw in tables.items()}
    if len(tables) < 3 or 2.5 * max(heights.values()) < sum(heights.values()):
        return set()
    shared = sorted(set.intersection(*(set(keys_of(raw)) for raw in tables.values())))
    rows = {}
    for name, raw in tables.items():
        cells = {key: each.cells for key, each in zip(keys_of(raw), raw.columns, strict=True)}
        rows[name] = Counter(zip(*(raw.grid.texts[cells[key]].tolist() for key in shared), strict=True))
    longest = max(heights, key=heights.__getitem__)
    own = rows.pop(longest)
    others = sum(rows.values(), Counter())
    # Coarse scores agree by chance, so they must all agree.
    share = 0.7 if 2 * len(own) > own.total() else 1
    return {longest} if own and (own & others).total() >= share * max(own.total(), others.total()) else set()
