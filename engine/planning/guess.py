"""A first guess at a study, from the columns' names and their layout. The wizard shows it for checking."""

import re
from dataclasses import replace

import numpy as np

from engine.common.limits import MAX_GROUPS
from engine.common.messages import InputError
from engine.planning.column_names import (
    BLOCKS,
    FILLERS,
    GROUPS,
    LABELS,
    REPLICATES,
    STRATA,
    SUBJECTS,
    TIMES,
    is_named,
    name_words,
    vocabulary,
)
from engine.planning.rows import crossed, distinct_within
from engine.study import Response, Study
from engine.table import Column, Kind, Table
from engine.table.cells.text import folded

_LOWER = vocabulary(
    "cost costs price defect defects error errors loss losses waste damage disease diseased rot mould mold "
    "fungi off pain mortality residue severity lodging"
)
_GOOD = vocabulary("resistance tolerance control free reduction removal relief")  # of something bad
_ROWS_TO_TELL_A_CONSTANT = 20


def _is_whole(column: Column) -> bool:
    numbers = column.numbers()
    return bool((np.nan_to_num(numbers) % 1 == 0).all())


def looks_like_label(column: Column) -> bool:
    """An ID, a replicate number or the like, as opposed to a measurement."""
    if column.is_index or column.kind is Kind.CATEGORY:
        return True
    if column.kind is not Kind.NUMBER or not _is_whole(column):
        return False
    words, numbers = name_words(column.name), column.numbers()
    counts_up = len(numbers) > 7 and bool((np.diff(numbers) == 1).all())
    return counts_up or words[-1:] == ["id"] or is_named(column.name, LABELS | FILLERS) or column.name == "#"


def can_be_response(column: Column) -> bool:
    return not column.gaps().all()


def _factor(column: Column, most: int) -> np.ndarray | None:
    """Its codes, if it sorts the rows into at most so many classes that mostly have several rows."""
    if column.count_distinct() > min(2 * most, len(column) // 2) + 10:
        return None
    codes, labels = column.labels()
    return codes + 1 if 2 <= len(labels) <= min(most, (codes >= 0).sum() / 2) else None


def guess_group(table: Table) -> str:
    def merit(column: Column) -> tuple[bool, ...]:
        has_other_role = is_named(column.name, BLOCKS | TIMES | STRATA)
        says_so = is_named(column.name, GROUPS) or (
            column.kind is Kind.CATEGORY and bool(GROUPS & set(name_words(column.name)))
        )
        says_so = says_so or (name_words(column.name)[-1:] == ["type"])
        codes = column.labels()[0]
        sizes = np.bincount(codes[codes >= 0])
        return (
            bool(says_so),
            not has_other_role,
            column.kind is not Kind.ORDERED,
            bool(sizes.min() > 1),
            bool(sizes.min() >= 0.75 * sizes.max()),
            column.kind is Kind.CATEGORY,
            not is_named(column.name, SUBJECTS),
        )

    candidates = [
        column
        for column in table.columns[:200] + table.columns[200:][-20:]
        if _factor(column, MAX_GROUPS) is not None
    ]
    return max(candidates, key=merit).name if candidates else ""


def guess_study(table: Table, group: str = "") -> Study:
    group = group or guess_group(table)
    study = _guess_design(table, table.column(group)) if group else Study("", ())
    taken = {name for name, _ in study.roles()}
    classes = [table.column(name).labels()[0] + 1 for name in study.blocks]
    groups = table.column(group).labels()[0] + 1 if group else np.zeros(table.row_count, int)
    responses = [
        first_answer(column)
        for column in table.columns
        if column.name not in taken
        and can_be_response(column)
        and not looks_like_label(column)
        and not numbers_the_rows(column, groups)
        and not any(_is_constant_within(column, codes) for codes in classes)
    ]
    # Such as a product's listed size, which is one fact and not a measurement of each row.
    if group and np.median(np.bincount(groups)[1:]) >= _ROWS_TO_TELL_A_CONSTANT:
        varying = [each for each in responses if not _is_constant_within(table.column(each.column), groups)]
        responses = varying or responses
    return replace(study, responses=tuple(responses) if study.time else _as_curves(responses))


def first_answer(column: Column) -> Response:
    """Higher is better, unless the name says that it counts something bad."""
    words = name_words(column.name)
    is_bad = bool(_LOWER & set(words)) and not _GOOD & set(words)
    is_amount = column.kind is Kind.NUMBER or len(column.levels) == 2
    return Response(column.name, "lower" if is_bad and is_amount else "higher")


def numbers_the_rows(column: Column, groups: np.ndarray) -> bool:
    """It runs 1, 2, 3... down the rows of every group, as a replicate number does in any language."""
    order = np.argsort(groups, kind="stable")
    places = np.arange(len(order)) - np.searchsorted(groups[order], groups[order]) + 1
    return column.kind is Kind.NUMBER and bool((column.numbers()[order] == places).all())


def _as_curves(responses: list[Response]) -> tuple[Response, ...]:
    """Columns such as "Height day 7", "Height day 14" and "Height day 21" are one curve."""
    stems: dict[str, list[tuple[float, str]]] = {}
    for response in responses:
        if found := re.fullmatch(r"(\D+?)[\s_.-]*(\d+)", response.column):
            stems.setdefault(found[1], []).append((int(found[2]), response.column))
    curves = {
        name: stem
        for stem, times in stems.items()
        if len(times) > 2 and times == sorted(times) and TIMES & set(re.split(r"[\W_]+", folded(stem)))
        for _, name in times
    }
    return tuple(replace(each, curve=curves.get(each.column, "")) for each in responses)


def _is_constant_within(column: Column, classes: np.ndarray) -> bool:
    """Such as a panelist's income, which describes the block and not the product."""
    numbers = column.numbers()
    present = ~np.isnan(numbers)
    typical = np.zeros(classes.max() + 1)
    typical[classes[present]] = numbers[present]
    return bool((typical[classes] == numbers)[present].all())


def _guess_design(table: Table, group: Column) -> Study:
    groups = group.labels()[0] + 1

    def named(names: frozenset[str]) -> list[tuple[str, np.ndarray]]:
        columns = [each for each in table.columns if each is not group and is_named(each.name, names)]
        found = [
            (each.name, _factor(each, table.row_count))
            for each in columns
            if names is TIMES or looks_like_label(each)
        ]
        return [(name, codes) for name, codes in found if codes is not None]

    def mixing(codes: np.ndarray) -> float:
        return float((distinct_within(codes, groups)[codes] > 1).mean())

    subjects = named(SUBJECTS)
    for name, subject in subjects:
        for time, times in named(TIMES):
            if _is_profile(table.column(time), crossed(groups, subject), times) and mixing(subject) in (0, 1):
                return Study(group.name, (), subject=name, time=time)
    subject_name = next(
        (
            name
            for name, codes in subjects
            if mixing(codes) == 0 and len(np.unique(codes)) >= 2 * len(np.unique(groups))
        ),
        "",
    )
    if subject_name:
        return Study(group.name, (), subject=subject_name)
    people = [
        (name, codes)
        for name, codes in subjects
        if is_named(name, vocabulary("subject participant respondent patient"))
    ]
    blocks = [(name, codes) for name, codes in named(BLOCKS) + people if mixing(codes) > 0.9]
    # Replicate 1 at one site has nothing to do with replicate 1 at the next.
    places = [(name, codes) for name, codes in named(STRATA) if blocks and mixing(codes) > 0.9]
    places = [
        (name, codes)
        for name, codes in places
        if not any((distinct_within(block, codes) <= 1).all() for _, block in blocks)
    ]
    names = tuple(name for name, _ in places + blocks)
    # A replicate number by itself usually just counts the rows of a group.
    is_count = all(is_named(name, REPLICATES) for name in names)
    return Study(group.name, (), blocks=() if is_count else names)


def _is_profile(column: Column, unit: np.ndarray, times: np.ndarray) -> bool:
    try:
        column.times()
    except InputError:
        return False
    counts = np.bincount(times)
    return bool(distinct_within(unit, times).mean() >= 1.5 and counts[counts > 0].mean() >= 4)
