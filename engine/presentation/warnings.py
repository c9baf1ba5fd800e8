"""Which notes are warnings, what they are called, and which come first."""

from collections.abc import Sequence

from engine.common.messages import Note
from engine.presentation.remedies import remedy_option
from engine.result import Ranking, Result

# Notes that bear on how far the ranking can be trusted, gravest first. The rest describe the data.
# Where room is short, a title stands without its text.
WARNING_TITLES = {
    "not-compared": "Not compared",
    "unreachable": "Too little to go on",
    "not-matched": "Did not match",
    "default-responses": "Directions were assumed",
    "possible-layout": "Is this the right shape?",
    "left-out": "Left out on a guess",
    "unchecked": "Error cells may be hidden",
    "not-independent": "Rows are not independent",
    "head-start": "Head start",
    "no-variation": "A fact, not a measurement",
    "subject-as-block": "Subjects as blocks",
    "reversal": "The winner depends on where",
    "single-value": "A single value",
    "outlier": "Possible typing error",
    "outside-range": "An impossible mean",
    "needs-transform": "Needs another scale",
    "extreme-values": "Extreme values",
    "extremes-dropped": "Extreme values were dropped",
    "percent-cells": "Cells shown as percentages",
    "dates-among-names": "Dates among the names",
    "sheets-differ": "The sheets differ",
    "other-sheets": "Is this the right sheet?",
    "gap-code": "Possible code for a gap",
    "gap-unused": "A code for gaps matched nothing",
    "renamed": "Two columns have one name",
    "summary-as-data": "Possible row of totals",
    "labels-alike": "Similar names",
    "conflict": "Ranks and wins conflict",
    "few-blocks": "Few blocks",
    "these-only": "For these only",
    "unequal-spread": "Unequal spread",
    "no-values": "Values are lacking",
    "borderline": "Another run could differ",
    "trade-off": "Trade-off",
    "global-disagrees": "The global test disagrees",
    "floor": "Evidence was capped",
    "missing-font": "A font is missing",
    "subject-in-strata": "Subjects in several strata",
}


def is_warning(note: Note) -> bool:
    """A doubtful value is one only if it changes who is first, or may hide a winner."""
    facts = note.facts
    if facts.get("is_expected") or not (facts.get("changes_first", True) or facts.get("makes_scatter")):
        return False
    return note.code in WARNING_TITLES


def split_notes(notes: Sequence[Note]) -> tuple[list[Note], list[Note]]:
    """The warnings, gravest first, and the other notes."""
    gravity = {code: at for at, code in enumerate(WARNING_TITLES)}
    warnings = sorted(filter(is_warning, notes), key=lambda note: gravity[note.code])
    return warnings, [note for note in notes if not is_warning(note)]


def notes_of(result: Result, ranking: Ranking) -> tuple[Note, ...]:
    return result.notes if ranking is result.overall else ranking.notes


def brief(note: Note) -> str:
    return note.brief or note.text


def titled(warning: Note) -> str:
    return f"{WARNING_TITLES[warning.code]}: {warning.text}"


def for_command_line(warning: Note) -> str:
    option = remedy_option(warning.remedy) if warning.remedy else ""
    return f"{titled(warning)} Remedy: {option}" if option else titled(warning)
