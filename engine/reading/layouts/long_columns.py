"""Recognises a long table, and its columns of variables and values."""

import re

import numpy as np

from engine.common.messages import quoted
from engine.reading import column_names as names
from engine.reading.column_names import is_just_named, is_named
from engine.reading.layouts.evidence import AsItStands, Suspicion, has_repeats, is_among, is_label, size_ratio
from engine.reading.options import Expected
from engine.table import Column, Kind
from engine.table.cells.numbers import is_unit
from engine.table.cells.text import folded

_MOST_COLUMNS, _MOST_VARIABLES = 60, 2_000
_NONE, _DOUBTFUL, _CLEAR = range(3)


def suspect(sheet: AsItStands, expected: Expected) -> Suspicion | None:
    if not 2 < len(sheet.table.columns) <= _MOST_COLUMNS:
        return None
    value = likeliest_value(sheet, expected)
    if any(sheet.find(name) not in (None, value) for name in expected.responses):
        return None
    if not value:
        return _with_unknown_value(sheet, expected)
    # A column that has a part in the design is not pooled over.
    free = [each for each in _candidates(sheet, value) if not is_among(each.name, expected.names)]
    verdicts = [_verdict(sheet, each, value, expected) for each in free]
    if not any(verdicts):
        return None
    best = max(verdicts)
    variable = free[verdicts.index(best)]
    reason = (
        f'Column "{value.name}" seems to hold different measurements ({quoted(variable.labels()[1], 4)}), '
        f'which column "{variable.name}" names. As one response, they would be pooled.'
    )
    is_clear = best == _CLEAR and verdicts.count(best) == 1 and not is_among(value.name, expected.names)
    return Suspicion("long", reason, is_clear, variable.name, value.name)


def _with_unknown_value(sheet: AsItStands, expected: Expected) -> Suspicion | None:
    for name in expected.responses:
        for column in _candidates(sheet, None):
            if is_among(name, column.labels()[1]):
                reason = f'"{name}" is no column, but a label in column "{column.name}".'
                return Suspicion("long", reason, variable=column.name)
    return None


def likeliest_value(sheet: AsItStands, expected: Expected) -> Column | None:
    """The column that is named like values, or else the only measurement."""
    columns = [
        each for each in sheet.table.columns if not is_among(each.name, (expected.group, *expected.factors))
    ]
    measured = [each for each in columns if each.kind is not Kind.CATEGORY and not _labels_rows(each)]
    for found in (
        [each for each in measured if each.kind is Kind.NUMBER and _is_just(each, names.VALUES)][:1],
        measured,
        [each for each in measured if _is_just(each, names.POSSIBLE_VALUES)],
        [each for each in columns if not measured and _is_just(each, names.VALUES)],
    ):
        if len(found) == 1:
            return found[0]
    return None


def _is_just(column: Column, known: frozenset[str]) -> bool:
    """A "Test result" may be anything, but a "Peroxide value" is one quantity."""
    return is_named(column.name, known) and is_just_named(
        column.name, known | names.VARIABLES | names.POSSIBLE_VARIABLES
    )


def likeliest_variable(sheet: AsItStands, value: Column, expected: Expected) -> Column | None:
    """For a table that is said to be long."""
    free = [each for each in _candidates(sheet, value) if not is_among(each.name, expected.names)]
    best = max(free, key=lambda each: _verdict(sheet, each, value, expected), default=None)
    if best and _verdict(sheet, best, value, expected):
        return best
    free = [each for each in free if not is_named(each.name, names.FACTORS)]
    return free[0] if len(free) == 1 else None


def holds_units(column: Column) -> bool:
    """Of measure, as opposed to experimental units."""
    if not is_label(column) or column.count_distinct() > _MOST_VARIABLES:
        return False
    texts = [text for text in column.distinct_texts() if text]
    known = sum(is_unit(text) and not (len(text) == 1 and text.isupper()) for text in texts)
    return known > 0 and (
        is_named(column.name, names.UNITS_OF_MEASURE) or (known > 1 and 2 * known > len(texts))
    )


def _labels_rows(column: Column) -> bool:
    return column.is_index or is_named(column.name, names.FACTORS)


def _candidates(sheet: AsItStands, value: Column | None) -> list[Column]:
    return [
        each
        for each in sheet.table.columns
        if each is not value
        and is_label(each)
        and (has_repeats(each) or each.count_distinct() == 1)
        and each.count_distinct() <= _MOST_VARIABLES
    ]


def _verdict(sheet: AsItStands, variable: Column, value: Column, expected: Expected) -> int:
    codes, labels = variable.labels()
    if any(is_among(name, labels) for name in sheet.lacks(expected.responses)):
        return _CLEAR
    if (
        len(labels) < 2
        or holds_units(variable)
        or is_named(variable.name, names.FACTORS - {"type", "id", "no", "nr"})
    ):
        return _NONE
    is_value = _is_just(value, names.VALUES)
    if not is_value and is_named(value.name, names.QUANTITIES):
        return _NONE
    is_variable = is_named(variable.name, names.VARIABLES)
    if is_variable or _are_quantities(labels) or _has_own_units(sheet, variable):
        return _CLEAR if is_variable and (is_value or _is_just(value, names.POSSIBLE_VALUES)) else _DOUBTFUL
    may_be_variable = is_named(variable.name, names.POSSIBLE_VARIABLES)
    if may_be_variable and is_value:
        return _DOUBTFUL
    if is_value or (may_be_variable and _is_just(value, names.POSSIBLE_VALUES)):
        numbers = value.numbers()
        return (
            _DOUBTFUL if _are_apart([numbers[codes == at] for at in range(min(len(labels), 50))]) else _NONE
        )
    return _NONE


def _are_quantities(labels: tuple[str, ...]) -> bool:
    units = {
        found[1] for label in labels if (found := re.search(r"[(\[](.+)[)\]]$", label)) and is_unit(found[1])
    }
    known = sum(is_named(label, names.QUANTITIES) for label in labels)
    return len(units) > 1 or (known > 1 and 2 * known >= len(labels))


def _has_own_units(sheet: AsItStands, variable: Column) -> bool:
    for column in sheet.table.columns:
        if column is not variable and holds_units(column):
            pairs = np.unique(variable.codes.astype(np.int64) * len(column) + column.codes)
            if len(pairs) == variable.count_distinct() and len(set(map(folded, column.distinct_texts()))) > 1:
                return True
    return False


def _are_apart(samples: list[np.ndarray]) -> bool:
    """Of different sizes, and some without any overlap."""
    samples = [each[~np.isnan(each)] for each in samples if not np.isnan(each).all()]
    return size_ratio(samples) > 3 and max(each.min() for each in samples) > min(
        each.max() for each in samples
    )
