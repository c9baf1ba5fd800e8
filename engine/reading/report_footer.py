"""The last rows of a trial report, with such things as the method, the LSD and the CV of each column."""

import re
from typing import NamedTuple

import numpy as np

from engine.reading.column_profile import Profile
from engine.reading.grid import Indexes
from engine.reading.total_rows import ONLY_SURE_WORD, POSSIBLE_LABEL
from engine.table.cells.numbers import parse
from engine.table.cells.text import Flags, Floats, folded

_FOOTER_LABEL = re.compile(
    r"(?:(?:fisher'?s |tukey'?s? )?(?:l\.?s\.?d|h\.?s\.?d)|ppds|d\.?m\.?s|c\.?d\.? ?(?:at |\(|@)|gd ?\(?[15])"
    r"\.?(?:[ (_%0-9].*)?"
    r"|% ?(?:cv|rsd)|(?:c\.?v|r\.?s\.?d|vk)\.?,? ?\(?%\)?|s\.?e\.?[md]\.?(?: ?\(?±\)?)?|d\.f\.?|f pr\.?"
    r"|(?:(?:test )?methods?|methode|méthode|método|units?|einheit|unité|lo[dq]|detection limit"
    r"|significance|[pf][- ](?:value|test|ratio)|pr? ?> ?f|spec(?:ification)?s?|tolerance|notes?|source)"
    r"[:.]?(?: ?\(.*\))?"
)
_MAY_BE_NAME = re.compile(r"[\w -]+")
_CONTROL = re.compile(r"[ck]ontrol|check|untreated|témoin|testigo")


class Footer(NamedTuple):
    rows: Indexes
    is_guess: bool  # some of them might be data
    doubtful: Indexes  # rows above it that look a little like one


def report_footer(profile: Profile, rows: Indexes) -> Footer:
    """A label alone is not enough, because a diet or a sample may be called HSD."""
    grid, tail = profile.grid, rows[len(rows) // 4 + 1 :][-20:]
    above = [profile.cells(row) for row in rows[: len(rows) - len(tail)][-20:].tolist()]
    holds_labels = np.isin(profile.columns, profile.label_columns)
    is_always_filled = np.all([[bool(cell) for cell in row] for row in above], axis=0)
    start, is_sure, is_guess, doubtful = len(tail), False, False, []
    for at in reversed(range(len(tail) if len(profile.number_columns) else 0)):
        cells, fit = np.array(profile.cells(tail[at])), profile.fit(tail[at])
        place = int(np.argmax((cells != "") * (1 + holds_labels)))
        label, is_lacking = str(cells[place]), is_always_filled & (cells == "")
        key = folded(label)
        is_footer = bool(_FOOTER_LABEL.fullmatch(key))
        is_total = bool(ONLY_SURE_WORD.fullmatch(key))
        is_statistic = is_total or bool(POSSIBLE_LABEL.fullmatch(key))
        is_stranger = not fit.known_labels and not parse(label)
        if not (is_footer or is_statistic or is_stranger or (fit.filled == 1 and " " in label)):
            break
        texts = grid.texts[grid.codes[rows, profile.columns[place]]]
        if (texts == label).sum() > 1:
            break
        is_replicated = 2 * len(set(texts[-200:].tolist())) <= len(texts[-200:]) + len(tail) - at
        # Such as the number of the replicate, which stands before the values.
        lacks_number = is_replicated and is_lacking[: np.argmax((cells != "") & ~holds_labels)].any()
        lacks_labels = is_stranger and bool(lacks_number or (is_lacking & holds_labels).any())
        if not (is_footer or is_statistic or lacks_labels or (fit.filled == 1 and " " in label)):
            break
        usual = _is_of_usual_size(profile, rows[rows < tail[at]][-50:], tail[at])
        is_whole = not (is_lacking.any() or fit.words)
        if is_whole and _has_known_group(profile, rows, tail[at]):
            break
        is_like_data = is_whole and 2 * usual.sum() > len(usual) and (len(usual) > 2 or not is_replicated)
        is_unlike_data = len(usual) > 1 and not usual.any() and not _CONTROL.search(key)
        if is_footer and is_like_data and _MAY_BE_NAME.fullmatch(key):
            doubtful.append(at)
        elif is_footer or (lacks_labels and (is_statistic or fit.words > 1)):
            start, is_sure = at, is_sure or not is_total
            is_guess |= is_whole and bool(_MAY_BE_NAME.fullmatch(key))
        elif is_statistic and (profile.labels_repeat or is_total):
            start = at
        elif lacks_labels and is_replicated and is_unlike_data:
            start, is_sure, is_guess = at, True, True
        elif lacks_labels and is_replicated and fit.numbers:
            doubtful.append(at)
    start = start if is_sure else len(tail)
    is_guess |= any(at > start for at in doubtful)
    return Footer(tail[start:], is_guess, tail[[at for at in reversed(doubtful) if at < start]])


def _has_known_group(profile: Profile, rows: Indexes, row: int) -> bool:
    """Whether one of its labels is also that of another row."""
    grid = profile.grid
    return any(
        not profile.is_gap(label) and (grid.texts[grid.codes[rows, column]] == label).sum() > 1
        for column, label in zip(profile.label_columns, grid.row(row, profile.label_columns), strict=True)
    )


def _is_of_usual_size(profile: Profile, above: Indexes, row: int) -> Flags:
    """For each of the row's numbers: whether it is within a factor of two of most of those above it."""
    flags = []
    for cells in zip(
        *(profile.grid.row(each, profile.number_columns) for each in (row, *above)), strict=True
    ):
        if (own := _sizes(cells[:1])).size and (sizes := _sizes(cells[1:])).size:
            low, high = np.quantile(sizes, [0.2, 0.8])
            flags.append(low / 2 <= own[0] <= 2 * high)
    return np.array(flags, bool)


def _sizes(cells: tuple[str, ...]) -> Floats:
    return np.abs([number.value(number.proves or ".") for number in map(parse, cells) if number])
