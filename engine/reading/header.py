"""Which row names the columns, and what their names are."""

import math
import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from engine.common.messages import Note, quoted
from engine.reading.column_profile import FIRST_ROWS, Fit, Profile
from engine.reading.grid import Grid, Indexes
from engine.table.cells.numbers import is_unit, plain_number, resembles_number
from engine.table.cells.text import column_letter, folded

_YEAR = re.compile(r"(?:19|20)[0-9]{2}")
_DETAIL = re.compile(
    r".*:|operator|analyst|user|author|instrument|device|title|project|study|file(?: ?name)?|comments?"
    r"|(?:exported|created|printed|measured)(?: by| on)?"
)


class Header(NamedTuple):
    rows: list[int]  # of the grid
    names: dict[int, str]  # by column; empty where the header gives none
    notes: list[Note]
    units: dict[int, str]  # or whatever else stands under the names


def find_header(profile: Profile, rows: Indexes) -> int | None:
    """The best of the rows that come before the first plain row of data."""
    if _is_survey_export(profile.grid, rows[0]):
        return int(rows[0])
    above, first_data = _rows_above_data(profile, rows[:FIRST_ROWS].tolist())
    wordy = [row for row, fit in above.items() if _is_wordy(fit)]
    numbered = [row for row in above if row not in wordy]
    if first_data is not None and not above[first_data].known_labels:
        numbered = [row for row in numbered if _could_be_header(profile, row)]
    else:
        numbered = [row for row in numbered if row != first_data and _could_be_header(profile, row)]
    if not wordy:
        return max(numbered, key=lambda row: above[row].coverage, default=None)
    header = _best_wordy(profile, wordy, above)
    for row in numbered:
        # "Product, 0, 7, 14" under a title, or under "Day" written across.
        names_first_column = bool(profile.cells(header)[0])
        if above[row].coverage > above[header].coverage and names_first_column and _counts_on(profile, row):
            return row
    return header


def _rows_above_data(profile: Profile, rows: list[int]) -> tuple[dict[int, Fit], int | None]:
    """The rows that are wide enough for a header, down to and including the first row of data."""
    above: dict[int, Fit] = {}
    for row in rows:
        fit = profile.fit(row)
        if fit.coverage < 0.5 or fit.filled < min(2, profile.width):
            continue
        is_data = _is_data(profile, fit, is_first=not above)
        above[row] = fit
        if is_data:
            # Marked as a row of numbers, so that it is never taken for a header in words.
            above[row] = fit._replace(numbers=max(1, fit.numbers), words=0)
            return above, row
    return above, None


def _is_data(profile: Profile, fit: Fit, is_first: bool) -> bool:
    if not len(profile.number_columns):
        return fit.known_labels == fit.labels if is_first else 2 * fit.known_labels > fit.labels
    if not profile.labels_repeat:
        return fit.numbers > 0 and not fit.words and fit.coverage >= 0.75
    if is_first:  # a column "Treatment" may well have a group "Treatment"
        return fit.known_labels > 0 and fit.numbers > 2 * fit.words
    return fit.known_labels > 0 and (fit.numbers > 0 or not fit.words)


def _is_wordy(fit: Fit) -> bool:
    return fit.words >= fit.numbers and fit.words + fit.labels > 0


def _could_be_header(profile: Profile, row: int) -> bool:
    """Of a row of numbers: they may be days, wavelengths or sample codes."""
    fit = profile.fit(row)
    if fit.words or (_counts_on(profile, row) and not _counts_on(profile, row + 1)):
        return True
    whole = all(number == math.floor(number) for number in _numbers(profile, row))
    return fit.labels > 0 and (whole or _counts_on(profile, row))


def _numbers(profile: Profile, row: int) -> list[float]:
    if row >= len(profile.grid.codes):
        return []
    numbers = map(plain_number, profile.grid.row(row, profile.number_columns))
    return [number for number in numbers if not math.isnan(number)]


def _counts_on(profile: Profile, row: int) -> bool:
    steps = [later - earlier for earlier, later in pairwise(_numbers(profile, row))]
    return len(steps) > 1 and (min(steps) > 0 or max(steps) < 0)


def _best_wordy(profile: Profile, rows: list[int], fits: dict[int, Fit]) -> int:
    widths = profile.grid.widths
    width = widths[max(fits)]

    def merit(row: int) -> float:
        cells = [cell for cell in profile.cells(row) if cell][:width]
        remark = cells[0].startswith("#") or any(cell.endswith(":") for cell in cells)
        # The commas in a title cut it into cells too, but seldom as many as the table has.
        unlike = widths[row] > width or any(map(_YEAR.fullmatch, cells[1:]))
        return len(set(cells)) - 0.5 * (remark or unlike) - len(cells) * _is_mostly_units(cells)

    rows = [row for row in rows if fits[row].words] or rows
    rows = [row for row in rows if row == rows[0] or not _is_faulty_data(profile, row)]
    best = max(map(merit, rows))
    rows = [row for row in rows if merit(row) >= min(0.75 * best, best - 1)]
    if len(profile.number_columns):
        # An empty row parts the table from the details above it.
        blanks = [row for row in range(rows[0], rows[-1] + 1) if profile.grid.after_blank[row]]
        rows = [row for row in rows if row >= max(blanks, default=0)]
        # "Operator, Jo" is as wide as a header of two names.
        if profile.width == 2 and (len(rows) > 2 or _DETAIL.fullmatch(folded(profile.cells(rows[0])[0]))):
            rows.reverse()
    return max(rows, key=merit)


def _is_faulty_data(profile: Profile, row: int) -> bool:
    """A first row such as "A, 0.4l2" has no number either, but must be reported, not made the header."""
    fit, cells = profile.fit(row), profile.grid.row(row, profile.number_columns)
    follows_names = not profile.grid.after_blank[row] and profile.fit(row - 1).filled >= fit.filled
    is_like_data = fit.known_labels > 0 or (fit.words == 1 and any(map(resembles_number, cells)))
    return bool(cells) and follows_names and is_like_data and fit.words < 3


def _is_mostly_units(cells: list[str]) -> bool:
    units = [re.fullmatch(r"[(\[].*[)\]]|-|units?", c.lower()) or is_unit(c) for c in cells if c]
    # Single letters are as likely to be names: L, a, b.
    return 2 * sum(map(bool, units)) > len(units) and not all(len(c) < 2 and c.isupper() for c in cells)


def read_header(profile: Profile, row: int, rows: Indexes, columns: Indexes) -> Header:
    """The names in `row`, completed by a row of headings above it or a row of units or parts below it."""
    grid = profile.grid
    names = _texts(grid, row, columns)
    header_rows, notes, units = [row], [], [""] * len(names)
    above, below = row - 1, row + 1
    if _is_survey_export(grid, row):
        header_rows += [below, below + 1]
        said = f"The survey's own headings were left out: {grid.rows_name(header_rows[1:])}."
        notes.append(Note("header-rows", said))
    elif below in rows[:-1] and (_is_subheader(profile, row) or _describes_columns(profile, below, rows)):
        header_rows.append(below)
        parts = _texts(grid, below, columns)
        texts = quoted(filter(None, parts), 4)
        said = f"The header takes in {grid.rows_name([below])} ({texts}), which is not data."
        notes.append(Note("header-rows", said))
        names, units = _joined(names, parts, names), parts
    elif above in rows and not grid.after_blank[row] and grid.widths[above] <= grid.widths[row]:
        headings = _texts(grid, above, columns)
        if any(headings[1:]) and (joined := _joined(headings, names, names)) != names:
            header_rows.insert(0, above)
            numbers = " and ".join(str(number) for number in grid.row_numbers[header_rows])
            notes.append(
                Note("header-rows", f"The names of the columns were put together from rows {numbers}.")
            )
            names = joined
    if (last := header_rows[-1] + 1) in rows[:-1] and _holds_only_units(profile, last):
        header_rows.append(last)
        units = _texts(grid, last, columns)
        notes.append(Note("header-rows", f"The units in {grid.rows_name([last])} were left out."))
    if profile.fit(row).numbers > profile.fit(row).words and not _counts_on(profile, row):
        notes.append(
            Note(
                "header-numbers",
                f"Row {grid.row_numbers[row]} was read as the header, though it holds numbers. If it is "
                "data, say that there is no header (--header-row 0).",
            )
        )
    places = columns.tolist()
    return Header(
        header_rows, dict(zip(places, names, strict=True)), notes, dict(zip(places, units, strict=True))
    )


def _holds_only_units(profile: Profile, row: int) -> bool:
    fit, cells = profile.fit(row), profile.cells(row)
    has_no_label = fit.labels <= (folded(cells[0]) in ("unit", "units", "-"))
    # One word, such as GU, may be a unit that is not known.
    is_short = all(len(cell) < 8 and not resembles_number(cell) for cell in cells)
    is_like_units = _is_mostly_units(list(cells)) or (
        is_short and fit.words > 2 and len(profile.label_columns) > 0
    )
    return has_no_label and not fit.numbers and is_like_units


def _describes_columns(profile: Profile, row: int, rows: Indexes) -> bool:
    """Whether a row holds a question or a description for each column, and nothing that the data hold."""
    fit, cells = profile.fit(row), profile.cells(row)
    texts = [cell for cell in cells if cell]
    if fit.numbers or len(set(texts)) < len(texts) or len(texts) < 2 or any(map(profile.is_gap, texts)):
        return False
    later = [profile.cells(each) for each in rows[rows > row][:FIRST_ROWS].tolist()]
    is_prose = [text.endswith("?") or len(text.split()) > 3 for text in texts]
    recurring = sum(bool(cell) and any(cell == each[at] for each in later) for at, cell in enumerate(cells))
    if len(later) < 2 or recurring > (fit.words > 1 and sum(is_prose) > 1):
        return False
    in_numbers = profile.grid.row(row, profile.number_columns)
    if any(resembles_number(cell) and len(cell.split()) < 3 for cell in in_numbers):
        return False
    if not len(profile.number_columns):
        has_longer = any(len(cell.split()) > 3 for each in later for cell in each if cell)
        return profile.labels_repeat and (
            any(text.endswith("?") for text in texts) or (any(is_prose) and not has_longer)
        )
    phrases = sum(" " in text for text in texts)
    if fit.words == 1:
        return phrases == len(texts) or any(text.endswith("?") for text in texts)
    return fit.words > 2 or (fit.words == 2 and (2 * phrases > len(texts) or any(is_prose)))


def _is_survey_export(grid: Grid, header: int) -> bool:
    """Qualtrics writes the questions and its own codes for them under the names."""
    return header + 2 < len(grid.codes) and grid.row(header + 2)[0].startswith('{"ImportId"')


def _texts(grid: Grid, row: int, columns: Indexes) -> list[str]:
    texts = [" ".join(text.split()) for text in grid.row(row, columns)]
    texts[0] = texts[0].removeprefix("# ") if not texts[0].startswith("# of") else texts[0]
    return texts


def _is_subheader(profile: Profile, row: int) -> bool:
    fit, names, cells = profile.fit(row + 1), profile.cells(row), profile.cells(row + 1)
    if profile.grid.after_blank[row + 1] or fit.known_labels:
        return False
    own = [cell for name, cell in zip(names, cells, strict=True) if cell and cell != name]
    has_no_label = cells[0] in ("", names[0])
    if fit.numbers:  # "Gloss" written across, over 1, 2, 3
        spans = sum(bool(cell) and not name for name, cell in zip(names[1:], cells[1:], strict=True))
        return has_no_label and bool(names[0]) and not fit.labels - bool(cells[0]) and 2 * spans >= len(own)
    return fit.words > 0 and (has_no_label or _is_mostly_units(own))


def _joined(upper: list[str], lower: list[str], main: list[str]) -> list[str]:
    """The `main` names where they suffice; else "Gloss" over "Day 1" becomes "Gloss Day 1"."""
    spread = list(upper)
    for at in range(1, len(spread)):
        if not spread[at] and lower[at] and lower[at - 1]:
            spread[at] = spread[at - 1]
    uses = Counter(spread if main is upper else lower)
    names = []
    for heading, part, name, key in zip(spread, lower, main, spread if main is upper else lower, strict=True):
        suffices = name and uses[key] == 1
        names.append(name if suffices else " ".join(dict.fromkeys(filter(None, (heading, part)))))
    return names


def is_index_name(name: str) -> bool:
    """Whether this is what R and pandas write above their row numbers."""
    return folded(name) in ("", "unnamed: 0", "...1")


def stand_in_name(column: int) -> str:
    return f"Column {column_letter(column)}"
