"""The kind of a column, and what each of its distinct texts means under that kind."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from engine.common.messages import Note, quoted
from engine.table.cells.detection_limits import limit_of, substitute
from engine.table.cells.durations import read_durations
from engine.table.cells.numbers import is_stand_in, is_summary, plain_number, read_numbers, resembles_number
from engine.table.cells.scales import level_key, numbered_labels, propose_levels, whole_scale
from engine.table.cells.text import CERTAIN_GAPS, STANDARD_GAPS, USUAL_GAPS, Counts, Flags, Floats, folded
from engine.table.cells.times import read_dates

_LONGEST_GAP = max(map(len, USUAL_GAPS))
_GAP_CODES = (-9999, -999, -99, 999, 9999, 99999)


class Kind(StrEnum):
    NUMBER = "number"
    CATEGORY = "category"
    ORDERED = "ordered"


KIND_NAMES = {Kind.NUMBER: "Numbers", Kind.CATEGORY: "Names", Kind.ORDERED: "Ordered levels"}


@dataclass(frozen=True)
class Notation:
    """How a column is written."""

    decimal: str = "."
    date_order: str | None = None
    gap_texts: tuple[str, ...] = ()  # besides the usual spellings
    code_order: tuple[str, ...] = ()  # value labels, in the order of their codes in SPSS or Stata
    below_limit: str | None = None  # what <0.01 counts as: "half", "limit" or "zero"


class Meaning(NamedTuple):
    """`values` and `gaps` have one entry for each distinct text. The notes do not name the column."""

    kind: Kind
    levels: tuple[str, ...]
    values: Floats
    gaps: Flags
    notes: tuple[Note, ...] = ()


def infer(texts: Sequence[str], counts: Counts, notation: Notation) -> Meaning:
    numeric = _as_numbers(texts, counts, notation)
    if holds_times(numeric):  # or clock times, or ratios: only the column's name can tell
        return interpret(texts, counts, notation, Kind.CATEGORY)
    readable = ~np.isnan(numeric.values)
    filled, numbers = counts[~numeric.gaps].sum(), counts[readable].sum()
    bad = np.flatnonzero(~readable & ~numeric.gaps).tolist()
    if numbers and 5 * numbers >= filled:
        near_misses = sum(counts[i] for i in bad if resembles_number(texts[i]) or is_stand_in(texts[i]))
        if holds_times(_or_dates(numeric, texts, counts, notation)):  # "2 Jun" is no number with a unit
            return interpret(texts, counts, notation, Kind.CATEGORY)
        if 2 * (numbers + near_misses) >= filled:
            return numeric
    # Nearly all below the limit of detection, or all formulas without their results.
    if bad and all(is_stand_in(texts[i]) and (numbers or texts[i][0] in "=#") for i in bad):
        return numeric
    # Measurements seldom repeat, unlike a word that an instrument writes in their place.
    if len(bad) <= 2 and readable.sum() > max(2, 0.75 * numbers) and (numeric.values[readable] % 1).any():
        return numeric
    # Means with their spread, unlike groups such as "20 ± 2", seldom repeat.
    if 2 * len(bad) > filled and all(is_summary(texts[i]) for i in bad):
        return numeric
    uses = counts * ~spelled_as_gap(texts, CERTAIN_GAPS, notation)
    levels = whole_scale(propose_levels(texts, uses), notation.code_order)
    if not levels:
        return interpret(texts, counts, notation, Kind.CATEGORY)
    ordered = interpret(texts, counts, notation, Kind.ORDERED, levels)
    note = Note("levels-proposed", f"the levels were put in the order {' < '.join(levels)}.")
    return ordered._replace(notes=(note, *ordered.notes))


def holds_times(meaning: Meaning, kinds: tuple[str, ...] = ("durations", "dates")) -> bool:
    return any(note.code in kinds for note in meaning.notes)


def interpret(
    texts: Sequence[str], counts: Counts, notation: Notation, kind: Kind, levels: tuple[str, ...] = ()
) -> Meaning:
    if kind is Kind.NUMBER:
        return _or_dates(_as_numbers(texts, counts, notation), texts, counts, notation)
    declared = spelled_as_gap(texts, CERTAIN_GAPS, notation)
    if kind is Kind.CATEGORY:
        return Meaning(kind, (), np.full(len(texts), np.nan), declared)
    values = _level_positions(texts, levels, notation.decimal)
    values[declared] = np.nan
    # Among ratings, "None" is more likely a forgotten level than a gap.
    gaps = spelled_as_gap(texts, USUAL_GAPS - {"none"}, notation) & np.isnan(values)
    return Meaning(kind, levels, values, gaps, _gap_notes(texts, gaps & ~declared & (counts > 0)))


def _as_numbers(texts: Sequence[str], counts: Counts, notation: Notation) -> Meaning:
    gaps = spelled_as_gap(texts, USUAL_GAPS, notation)
    filled = np.flatnonzero(~gaps)
    values = np.full(len(texts), np.nan)
    values[filled], said = _values([texts[index] for index in filled.tolist()], counts[filled], notation)
    notes = (*said, *_gap_notes(texts, gaps & (counts > 0)), *_gap_code_notes(values))
    return Meaning(Kind.NUMBER, (), values, gaps, notes)


def _or_dates(numeric: Meaning, texts: Sequence[str], counts: Counts, notation: Notation) -> Meaning:
    """As days, if some cells are no numbers and most are dates."""
    is_unread = (np.isnan(numeric.values) & ~numeric.gaps).any()
    dates = read_dates(texts, counts * ~numeric.gaps, notation.date_order) if is_unread else None
    if dates is None:
        return numeric
    return numeric._replace(values=np.where(numeric.gaps, np.nan, dates.values), notes=tuple(dates.notes))


def _values(texts: list[str], counts: Counts, notation: Notation) -> tuple[Floats, list[Note]]:
    if durations := read_durations(texts, counts):
        return durations
    scores = numbered_labels(texts)
    figures = [scores.get(text, text) for text in texts] if scores else texts
    if notation.below_limit:
        figures = list(map(limit_of, figures))
    values, notes = read_numbers(figures, counts, notation.decimal)
    if scores:
        text = min(scores)
        notes.append(Note("numbered-labels", f'"{text}" was read as {scores[text]}, and others likewise.'))
    if notation.below_limit:
        values, said = substitute(texts, counts, values, notation.below_limit)
        notes += said
    return values, notes


def spelled_as_gap(texts: Sequence[str], spellings: frozenset[str], notation: Notation) -> Flags:
    if not notation.gap_texts:
        flags = [len(t) <= _LONGEST_GAP and not t[-1:].isdigit() and folded(t) in spellings for t in texts]
        return np.array(flags, bool)
    spellings = spellings | {folded(text) for text in notation.gap_texts}
    codes = {plain_number(text) for text in notation.gap_texts}
    codes = {code for code in codes if not math.isnan(code)}
    return np.array(
        [
            folded(t) in spellings or (bool(codes) and plain_number(t, notation.decimal) in codes)
            for t in texts
        ],
        bool,
    )


def _gap_notes(texts: Sequence[str], gaps: Flags) -> tuple[Note, ...]:
    unusual = sorted(texts[i] for i in np.flatnonzero(gaps).tolist() if folded(texts[i]) not in STANDARD_GAPS)
    return (Note("gap-spelling", f"cells holding {quoted(unusual)} were read as gaps."),) if unusual else ()


def _gap_code_notes(values: Floats) -> tuple[Note, ...]:
    coded = np.isin(values, _GAP_CODES)
    rest = values[~coded & ~np.isnan(values)]
    if not coded.any() or not rest.size:
        return ()
    codes = [
        f"{v:.0f}" for v in np.unique(values[coded]) if abs(v) > 5 * np.abs(rest).max() or v < 0 <= rest.min()
    ]
    advice = "If it stands for a missing value, empty those cells or name it as a gap (--gap)."
    return (Note("gap-code", f"{quoted(codes)} was read as a number. {advice}"),) if codes else ()


def _level_positions(texts: Sequence[str], levels: tuple[str, ...], mark: str) -> Floats:
    """An exact match comes first, so that `AA` and `Aa` can both be levels."""
    positions: dict[str | float, float] = {}
    for position, level in enumerate(levels):
        for key in (level_key(level), plain_number(level)):
            positions[key] = math.nan if key in positions else position
    positions = {key: position for key, position in positions.items() if key == key}  # drops the NaN key
    exact = {level: position for position, level in enumerate(levels)}

    def position_of(text: str) -> float:
        if text in exact:
            return exact[text]
        return positions.get(level_key(text), positions.get(plain_number(text, mark), math.nan))

    return np.array([position_of(text) for text in texts], np.float64)
