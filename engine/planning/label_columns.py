"""Tells the columns that label the rows from those that measure them."""

import functools
from math import lgamma, log

import numpy as np

from engine.table import Column, Kind
from engine.table.column_names import (
    DOSES,
    FILLERS,
    LABELS,
    PLOTS,
    is_just_named,
    is_named,
    name_words,
    vocabulary,
)

_LABEL_ENDINGS = vocabulary("id code barcode order sequence seq position reihenfolge ordre orden ordine")
_ORDERS = vocabulary("serving served tasting presentation presented tasted order sequence rank line")
_ROWS_TO_TELL_A_COUNT = 8
_MOST_LEVELS, _LARGEST_QUOTA = 50, 12
_BY_CHANCE, _WORDS_BY_CHANCE = 1e-3, 0.05  # words are seldom measurements
_NEARLY_FULL = 0.65  # of the rows that a planned factor would have


def looks_like_label(column: Column) -> bool:
    """An ID, a replicate number, a tasting order or the like, as opposed to a measurement."""
    if column.is_index or column.kind is Kind.CATEGORY or is_just_named(column.name, DOSES):
        return True
    numbers = column.numbers()
    if column.kind is not Kind.NUMBER or (np.nan_to_num(numbers) % 1).any():
        return False
    words = name_words(column.name)
    return (
        _counts_the_rows(numbers)
        or bool(_LABEL_ENDINGS & set(words[-1:]))
        or words[:2] == ["order", "of"]
        or is_named(column.name, LABELS | PLOTS | _ORDERS | FILLERS)
        or column.name == "#"
    )


def _counts_the_rows(numbers: np.ndarray) -> bool:
    """Consecutive in any order, or rising with a few left out, as when rows were deleted."""
    if len(numbers) < _ROWS_TO_TELL_A_COUNT:
        return False
    steps = np.diff(numbers)
    return bool((np.diff(np.sort(numbers)) == 1).all() or ((steps > 0).all() and (steps == 1).mean() >= 0.75))


def numbers_the_rows(column: Column, groups: np.ndarray) -> bool:
    """It runs 1, 2, 3... down the rows of every group, as a replicate number does in any language."""
    if not (column.numbers() == 1).any():
        return False
    order = np.argsort(groups, kind="stable")
    places = np.arange(len(order)) - np.searchsorted(groups[order], groups[order]) + 1
    return column.kind is Kind.NUMBER and bool((column.numbers()[order] == places).all())


def class_codes(column: Column, most: int, rows_each: float = 2) -> np.ndarray | None:
    """Its codes, with 0 for a gap, if it sorts the rows into 2 to `most` classes of that size on average."""
    if column.count_distinct() > min(2 * most, len(column) / rows_each) + 10:
        return None
    codes, labels = column.labels()
    return codes + 1 if 2 <= len(labels) <= min(most, (codes >= 0).sum() / rows_each) else None


def is_set_by_design(column: Column, groups: np.ndarray) -> bool:
    """Most groups have each of its values equally often, which measurements would not do by chance."""
    if (
        column.count_distinct() > min(_MOST_LEVELS, 2 * len(groups) / (groups.max() + 1))
        or column.gaps().any()
    ):
        return False
    codes, labels = column.labels()
    levels = len(labels)
    counts = np.bincount(groups * levels + codes, minlength=(groups.max() + 1) * levels).reshape(-1, levels)
    each = counts[(counts == counts[:, :1]).all(axis=1), 0].tolist()
    chance = sum(lgamma(levels * n + 1) - levels * lgamma(n + 1) - levels * n * log(levels) for n in each)
    chance += lgamma(len(counts) + 1) - lgamma(len(each) + 1) - lgamma(len(counts) - len(each) + 1)
    return len(each) >= 0.65 * len(counts) and (chance < log(_BY_CHANCE) or looks_like_label(column))


def has_a_quota(column: Column, cells: np.ndarray) -> bool:
    """No value occurs more than so many times in a cell, although chance would take some past that.

    That is what is left of a planned factor once some rows are lost.
    """
    if column.count_distinct() > _MOST_LEVELS or column.gaps().any():
        return False
    codes, labels = column.labels()
    levels, sizes = len(labels), np.bincount(cells)
    quota = int(np.unique(cells * levels + codes, return_counts=True)[1].max())
    if quota > _LARGEST_QUOTA:
        return False

    def log_poisson(count: int, mean: int) -> float:
        return count * log(mean) - mean - lgamma(count + 1)

    # Counts by chance are Poisson counts with a given total.
    within = np.exp([log_poisson(count, quota) for count in range(quota + 1)])
    totals = functools.reduce(np.convolve, [within] * levels)
    chance = sum(log(totals[n]) - log_poisson(n, quota * levels) for n in sizes[sizes > quota].tolist())
    is_nearly_full = len(codes) >= _NEARLY_FULL * quota * levels * len(sizes)
    return chance < log(_WORDS_BY_CHANCE if column.kind is Kind.CATEGORY and is_nearly_full else _BY_CHANCE)


def is_constant_within(column: Column, classes: np.ndarray) -> bool:
    numbers = column.numbers()
    present = ~np.isnan(numbers)
    typical = np.zeros(classes.max() + 1)
    typical[classes[present]] = numbers[present]
    return bool(present.any() and (typical[classes] == numbers)[present].all())
