"""Which sheet of a workbook holds the data."""

import re
from collections.abc import Callable, Collection, Sequence

import numpy as np

from engine.common.messages import InputError, Note, quoted
from engine.reading.column_profile import Profile
from engine.reading.grid import Grid, Source
from engine.reading.options import Ambiguous
from engine.table.cells.text import folded

_DATA_NAME = re.compile(r"(?:raw ?|roh)?(?:data|daten|données|datos|dati|dados)")
_OTHER_NAME = re.compile(
    r"notes?|read ?me|info(?:rmation)?|about|legend|key|cover|instructions?|meta ?data|code ?book|settings"
    r"|summary.*|zusammenfassung|pivot.*|charts?"
    r"|(?:data )?dictionary|variables|description|contents|protocol|methods?"
)


def choose_sheet(
    names: Sequence[str], wanted: str | None, load: Callable[[str], Source], hidden: Collection[str] = ()
) -> Source:
    if not names:
        raise InputError("The file holds no table. Choose another file.")
    visible = [name for name in names if name not in hidden] or names
    source = load(_named(names, wanted)) if wanted else _likeliest(visible, load)
    source.sheets, source.visible_sheets, source.load_sheet = tuple(names), tuple(visible), load
    return source


def _named(names: Sequence[str], wanted: str) -> str:
    found = [name for name in names if name == wanted] or [n for n in names if folded(n) == folded(wanted)]
    if found:
        return found[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise Ambiguous(
        f'There is no sheet "{wanted}". The workbook holds {quoted(names, 12)}; choose one (--sheet).',
        "sheet",
        [(name, name) for name in names],
        names,
    )


def _likeliest(names: Sequence[str], load: Callable[[str], Source]) -> Source:
    """The first sheet that looks most like data. Only one is kept in memory."""
    best: Source | None = None
    merits: dict[str, int] = {}  # of the sheets that hold a table
    best_merit, used, refusal = 0, 0, None
    for name in names:
        try:
            source = load(name)
        except InputError as error:
            refusal = refusal or Ambiguous(
                f'Sheet "{name}": {error}' + " Or choose another sheet (--sheet)." * (len(names) > 1),
                "sheet",
                [(other, other) for other in names if other != name],
                names,
            )
            continue
        likeness = _likeness(source.grid)
        named = bool(_DATA_NAME.fullmatch(folded(name))) - bool(_OTHER_NAME.fullmatch(folded(name)))
        merit = likeness + 2 * named if likeness > 1 else likeness - 10
        used += likeness > 0
        if likeness > 1:
            merits[name] = merit
        if best is None or merit > best_merit:
            best, best_merit = source, merit
    if refusal or best is None:
        raise refusal if refusal and refusal.choices else InputError(str(refusal))
    chosen = best.detected.sheet
    others = [name for name in merits if name != chosen]
    if others:
        said = (
            f'Only the sheet "{chosen}" was read. The workbook also has data on {quoted(others)}; '
            "choose the sheet if that is wrong (--sheet)."
        )
        has_rival = any(merits[name] == best_merit for name in others)
        best.notes.insert(0, Note("other-sheets", said, {} if has_rival else {"is_expected": True}))
    elif used > 1:
        best.notes.insert(0, Note("sheet", f'The table was read from the sheet "{chosen}".'))
    return best


def _likeness(grid: Grid) -> int:
    """0 empty, 1 a few words, 2 a list, 3 a small table of numbers, 4 observations."""
    rows, columns = np.arange(len(grid.codes)), np.arange(grid.codes.shape[1])
    wide = rows[grid.fill_counts(rows, columns) > 1]
    if len(wide) < 2:
        return int(len(rows) > 0)
    profile = Profile(grid, wide, grid.filled_columns(wide, columns), ())
    has_numbers = len(profile.number_columns) > 0
    is_long = len(wide) > 5
    repeats = profile.labels_repeat or not len(profile.label_columns)
    return 4 if is_long and repeats else 3 if has_numbers or (is_long and profile.width > 3) else 2
