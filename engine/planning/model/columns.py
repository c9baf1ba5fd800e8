"""Step 1 of `joint`: the columns that are fitted, each turned so that larger is better."""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

import numpy as np

from engine.methods.scores import Sample
from engine.methods.statistics import STATISTICS, WHOLE_COLUMN_SCORES
from engine.planning.model.fitted import FittedColumns
from engine.planning.model.least_squares import Design
from engine.planning.units import Units
from engine.responses.measure import Measure

OVER_TIME = -1  # the time of a curve's mean over its times
_EPSILON = float(np.finfo(float).eps)


class Role(Enum):
    VALUE = "the response in its own numbers"
    DISTANCE = "its distance from the target"
    RANKS = "its Anderson–Darling or mid-rank scores"
    PRESENCE = "the share of its values that are present"


class ModelColumn(NamedTuple):
    response: int  # among the units' measures
    time: int
    role: Role
    share: float  # of its response's weight; 0 for a column that is only shown
    rounding: float  # how far a value can be from what was meant


def model_columns(units: Units, responses: list[int]) -> tuple[list[ModelColumn], np.ndarray]:
    """The columns of those responses, and their values, of shape (columns, units)."""
    found = [each for at in responses for each in _columns_of(at, units.measures[at], units)]
    return [column for column, _ in found], np.array([values for _, values in found])


def _columns_of(response: int, measure: Measure, units: Units) -> Iterator[tuple[ModelColumn, np.ndarray]]:
    numbers, target = units.numbers[measure.value_rows], measure.target_value
    target = None if target is None else float(measure.transform.forward(target))
    rounding = 4 * _EPSILON * np.fmax.reduce(np.abs(numbers), axis=1, initial=abs(target or 0.0))
    forms = {Role.VALUE: measure.sign * numbers}
    if target is not None:
        forms[Role.DISTANCE] = -np.abs(numbers - target)
    if not measure.has_default_statistic and measure.spec.statistics in WHOLE_COLUMN_SCORES:
        forms[Role.RANKS] = _rank_scores(measure.spec.statistics[0], [*forms.values()][-1], rounding)
    presence = (~np.isnan(numbers)).mean(axis=0) if measure.spec.missing_is_worse else np.ones(1)
    counts_presence = measure.spec.missing_is_worse and bool(np.ptp(presence))
    share = 0.0 if measure.is_shown_only else 1 / (len(numbers) + counts_presence)
    scored = [*forms][-1]
    for role, values in forms.items():
        for time, column in enumerate(values):
            error = 0.0 if role is Role.RANKS else float(rounding[time])
            yield ModelColumn(response, time, role, share if role is scored else 0.0, error), column
    if counts_presence:
        yield ModelColumn(response, 0, Role.PRESENCE, share, 0.0), presence


def over_time_columns(
    columns: list[ModelColumn], values: np.ndarray, units: Units, design: Design
) -> Iterator[tuple[ModelColumn, np.ndarray]]:
    """Each curve's mean over its times. `values` follow the design's order."""
    curves: dict[tuple[int, Role], list[int]] = {}
    for at, column in enumerate(columns):
        if units.measures[column.response].times and column.role in (Role.VALUE, Role.DISTANCE):
            curves.setdefault((column.response, column.role), []).append(at)
    for (response, role), own in curves.items():
        rounding = np.array([columns[at].rounding for at in own])
        mean = _mean_over_times(values[own], rounding, design)
        yield ModelColumn(response, OVER_TIME, role, 0.0, float(rounding.max())), mean


def _mean_over_times(values: np.ndarray, rounding: np.ndarray, design: Design) -> np.ndarray:
    """With gaps, a unit keeps its lead over its group, so that an early drop-out does not count as small."""
    if not np.isnan(values).any():
        return values.mean(axis=0)
    means = FittedColumns(design, values, rounding).means
    lead = mean_of_known(values - means[:, design.group], 0)
    mean_lead = FittedColumns(design, lead[None], rounding[:1]).means[0]
    # As in the score, a group counts as average at a time where it has no value.
    filled = np.where(np.isnan(means), mean_of_known(means, 1)[:, None], means)
    return lead + (mean_of_known(filled, 0) - mean_lead)[design.group]


def mean_of_known(values: np.ndarray, axis: int) -> np.ndarray:
    counts = (~np.isnan(values)).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(counts, counts, np.nan)


def _rank_scores(statistic: str, values: np.ndarray, rounding: np.ndarray) -> np.ndarray:
    """From the whole of each column, without regard to blocks."""
    columns, units = values.shape
    sample = Sample(
        values,
        rounding,
        np.ones(columns, bool),
        [None] * columns,
        np.zeros(columns),
        np.arange(units),
        np.array([0, units]),
    )
    return STATISTICS[statistic].scores(sample)
