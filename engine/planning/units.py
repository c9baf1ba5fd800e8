"""The experimental units: what is permuted. Their order depends on their content, never on the file's."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from engine.common.limits import MAX_CELLS
from engine.common.messages import InputError, Note, counted, quoted
from engine.planning.measures import Measure, build_measures
from engine.planning.rows import Factor, Rows, crossed, distinct_within, select_rows
from engine.planning.typos import suspected_typos
from engine.study import Study
from engine.table import Table


@dataclass(frozen=True, eq=False)
class Units:
    """Sorted by stratum, group and block."""

    group: Factor
    stratum: Factor
    blocks: tuple[Factor, ...]
    covariates: np.ndarray  # a row for each covariate
    measures: tuple[Measure, ...]
    values: np.ndarray  # a row for each test, in the original units
    notes: tuple[Note, ...]

    def __len__(self) -> int:
        return len(self.group.codes)

    @property
    def domains(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(measure.spec.domain for measure in self.measures if measure.spec.domain))

    def checksum(self) -> str:
        """SHA-256 of the data as analysed; the file's format and row order do not change it."""
        digest = hashlib.sha256()
        for factor in (self.group, self.stratum, *self.blocks):
            digest.update("\0".join([factor.name, *factor.labels]).encode())
            digest.update(factor.codes.astype("<i8").tobytes())
        for measure in sorted(self.measures, key=lambda measure: measure.name):
            digest.update("\0".join([measure.name, *measure.levels, *measure.times]).encode())
            digest.update(_portable(self.values[measure.tests]))
        digest.update(_portable(self.covariates))
        return digest.hexdigest()


def _portable(values: np.ndarray) -> bytes:
    return np.where(np.isnan(values), np.inf, values + 0.0).astype("<f8").tobytes()


def build_units(study: Study, table: Table) -> Units:
    rows = select_rows(study, table)
    measures, columns, notes = build_measures(study, table)
    notes = [*table.notes_for(name for name, _ in study.roles()), *rows.notes, *notes]
    notes += suspected_typos(table, columns, rows.used)
    blocks = list(rows.blocks)
    if rows.subject and _subject_is_block(rows, rows.subject, notes):
        blocks.append(rows.subject)
    design = [rows.stratum, rows.group, *blocks, *filter(None, [rows.subject])]
    keys = [factor.codes for factor in (*design, *filter(None, [rows.time]))]
    order = np.lexsort(
        [*keys, *rows.covariates, *(columns[name][rows.used] for name in sorted(columns))][::-1]
    )
    values = np.array([columns[name][rows.used[order]] for measure in measures for name in measure.columns])
    covariates, first_rows = rows.covariates[:, order], order
    if rows.subject:
        unit = crossed(*(factor.codes[order] for factor in design))
        first_rows = order[np.unique(unit, return_index=True)[1]]
        covariates = _unit_covariates(study, covariates, unit)
        values = _unit_values(
            values, unit, rows.time.taking(order) if rows.time else None, rows.subject, notes
        )
    if rows.time:
        axis = tuple(rows.time_axis[label] for label in rows.time.labels)
        measures = [replace(measure, times=rows.time.labels, time_axis=axis) for measure in measures]
    units = Units(
        rows.group.taking(first_rows),
        rows.stratum.taking(first_rows),
        tuple(block.taking(first_rows) for block in blocks),
        covariates,
        _numbered(measures),
        values,
        tuple(notes),
    )
    _check_units(study, units)
    _check_values(units)
    return units


def _subject_is_block(rows: Rows, subject: Factor, notes: list[Note]) -> bool:
    """Whether subjects are seen in several groups. Refuses layouts that fit neither reading."""
    person = crossed(rows.stratum.codes, subject.codes)
    roaming = distinct_within(person, rows.group.codes) > 1
    if (distinct_within(subject.codes, rows.stratum.codes) > 1).any():
        text = (
            f'Labels of "{subject.name}" recur in several strata, and were taken as different subjects. '
            f'If they are the same ones, make "{rows.stratum.name}" a time instead.'
        )
        notes.append(Note("subject-in-strata", text))
    if roaming.mean() >= 0.5:
        text = (
            f'Subjects ("{subject.name}") are seen in several groups, so each was treated as a block. If the '
            "same label means a different subject in each group, give every subject a label of its own."
        )
        notes.append(Note("subject-as-block", text))
        return True
    if roaming.any():
        raise InputError(
            f'Most subjects in "{subject.name}" belong to one group, but '
            f"{quoted(subject.taking(roaming[person]).labels)} can be found in several. Correct the label or "
            "the group. If subjects really tried several groups, give this column as a block instead."
        )
    for block in rows.blocks:
        if (spanning := distinct_within(person, block.codes) > 1).any():
            raise InputError(
                f'Subject {quoted(subject.taking(spanning[person]).labels, 3)} of "{subject.name}" is in '
                f'several blocks of "{block.name}". A subject is permuted whole, so make "{block.name}" the '
                "time, or leave it out to average over it."
            )
    return False


def _means(values: np.ndarray, cell: np.ndarray) -> np.ndarray:
    """Of each run of equal cell numbers, leaving out gaps."""
    starts = np.flatnonzero(np.diff(cell, prepend=-1))
    counts = np.add.reduceat(~np.isnan(values), starts, axis=1, dtype=np.int64)
    return np.add.reduceat(np.nan_to_num(values), starts, axis=1) / np.where(counts, counts, np.nan)


def _unit_covariates(study: Study, covariates: np.ndarray, unit: np.ndarray) -> np.ndarray:
    for name, values in zip(sorted(study.covariates), covariates, strict=True):
        if study.time and (np.diff(values)[np.diff(unit) == 0] != 0).any():
            raise InputError(
                f'Covariate "{name}" changes over time within a subject. A covariate needs one value for '
                "each "
                "subject, such as the value at the start."
            )
    return _means(covariates, unit)


def _unit_values(
    values: np.ndarray, unit: np.ndarray, time: Factor | None, subject: Factor, notes: list[Note]
) -> np.ndarray:
    """A row for each response and time, and a column for each unit."""
    times, units = len(time.labels) if time else 1, int(unit[-1]) + 1
    if time and len(values) * times * units > MAX_CELLS:
        raise InputError(
            f'With {times:,} different times in "{time.name}", the curves are past the limit of '
            f"{MAX_CELLS:,} cells. Round the times to those that the subjects share."
        )
    cell = unit * times + (time.codes if time else 0)
    cells = np.unique(cell)
    if len(cells) < len(cell):
        text = (
            f'Rows of the same "{subject.name}"{" and time" if time else ""} were averaged: '
            f"{counted(len(cell), 'row')} gave {counted(len(cells), 'mean')}."
        )
        notes.append(Note("averaged", text))
    profiles = np.full((len(values), times, units), np.nan)
    profiles[:, cells % times, cells // times] = _means(values, cell)
    return profiles.reshape(-1, units)


def _numbered(measures: list[Measure]) -> tuple[Measure, ...]:
    stops = np.cumsum([len(measure.times) or 1 for measure in measures]).tolist()
    return tuple(
        replace(measure, tests=range(start, stop))
        for measure, start, stop in zip(measures, [0, *stops], stops, strict=False)
    )


def _check_units(study: Study, units: Units) -> None:
    group = units.group
    single = [label for label, size in zip(group.labels, np.bincount(group.codes), strict=True) if size < 2]
    if single:
        unit = f'subject ("{study.subject}")' if study.subject else "row"
        cause = "Is this column an ID?" if len(single) == len(group.labels) else "Is that a typing error?"
        raise InputError(
            f'In column "{group.name}", {"group" if len(single) == 1 else "each of the groups"} '
            f"{quoted(single)} has only one {unit}, and a group needs at least two. {cause} "
            "Correct it, add replicates or exclude it."
        )
    for name, values in zip(sorted(study.covariates), units.covariates, strict=True):
        levels = np.unique(values, return_inverse=True)[1]
        if levels.any() and (distinct_within(crossed(units.stratum.codes, group.codes), levels) == 1).all():
            raise InputError(
                f'Covariate "{name}" has one value in each group, so its effect cannot be told from the '
                "groups'. Leave it out."
            )


def _check_values(units: Units) -> None:
    """A group without any value would tie with every other, and so get a rank that nothing supports."""
    counts = np.bincount(units.group.codes, (~np.isnan(units.values)).sum(axis=0))
    if counts.all() or any(measure.spec.missing_is_worse for measure in units.measures):
        return
    empty = quoted(label for label, count in zip(units.group.labels, counts, strict=True) if not count)
    raise InputError(
        f'In column "{units.group.name}", no response has any value for {empty}, so there is nothing to rank '
        "it on. Fill in or exclude its rows, or say that a gap is bad news (--missing-is-worse)."
    )
