"""One response as it is analysed."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.common.messages import InputError
from engine.methods.statistics import parse_statistic
from engine.methods.transforms import Transform
from engine.study import DIRECTIONS, Response, plain_number
from engine.table.cells.text import folded


@dataclass(frozen=True)
class Measure:
    """One response. It has one test, or one for each time."""

    name: str
    spec: Response  # with its statistics settled
    levels: tuple[str, ...]  # of a rating, whose values are then positions from 1
    target: float | None
    columns: tuple[str, ...]
    times: tuple[str, ...] = ()
    time_axis: tuple[float, ...] = ()
    value_rows: range = range(0)  # its rows among the values of the units
    has_default_statistic: bool = False
    start: str = ""  # the time that the values are changes from
    transform: Transform = field(default_factory=Transform)
    margin: float | None = None  # the difference that matters, in the response's own units
    step: float | None = None  # the same as transformed, which counts as 1 in the score

    @property
    def is_shown_only(self) -> bool:
        return self.spec.direction == "show"

    @property
    def level_values(self) -> np.ndarray:
        """What stands for each level: its own number, else 0 and 1 for two levels, else its position."""
        numbers = level_numbers(self.levels)
        if numbers is None:
            return np.arange(2.0) if len(self.levels) == 2 else np.arange(1.0, len(self.levels) + 1)
        return numbers

    @property
    def target_value(self) -> float | None:
        """In the response's own numbers. With two levels, a target is just a direction."""
        if self.target is None or not self.levels:
            return self.target
        return float(self.level_values[int(self.target) - 1]) if len(self.levels) > 2 else None

    @cached_property
    def sign(self) -> int:
        """-1 if the smaller of the response's own numbers are better."""
        if self.target_value is not None or self.is_shown_only:
            return 1
        is_first_best = self.spec.direction == "lower" if self.target is None else self.target == 1
        are_falling = len(self.levels) > 1 and self.level_values[0] > self.level_values[-1]
        return -1 if is_first_best != are_falling else 1

    def as_change(self) -> "Measure":
        """The curve as its change from the first time, in plain numbers."""
        if self.target_value is not None or len(self.times) < 2:
            cause = "has only one time" if len(self.times) < 2 else "is best at a target"
            raise InputError(f'"{self.name}" {cause}, so it cannot count as a change (--from-start).')
        if self.transform.name:
            raise InputError(
                f'A change in "{self.name}" cannot be shown in its own units after a transform. Leave out '
                "the transform (--transform) or the change from the start (--from-start)."
            )
        way = "higher" if self.sign > 0 else "lower"
        spec = replace(self.spec, direction="show" if self.is_shown_only else way, target=None)
        spec = replace(spec, statistics=("mean",)) if self.has_default_statistic else spec
        times, axis = self.times, self.time_axis
        return replace(
            self, spec=spec, levels=(), target=None, times=times[1:], time_axis=axis[1:], start=times[0]
        )

    @property
    def is_by_means(self) -> bool:
        """Whether every statistic is a mean, of the values or of scores."""
        return all(parse_statistic(name)[0].summary == "mean" for name in self.spec.statistics)

    @property
    def is_spread_only(self) -> bool:
        """Its means, and so its direction and its part of the score, then have no bearing on the ranks."""
        return {parse_statistic(name)[0].is_spread for name in self.spec.statistics} == {True}

    @property
    def wish(self) -> str:
        """Which way is better, in words."""
        if self.is_shown_only:
            return DIRECTIONS["show"].label
        if self.is_spread_only:
            return f"{'More' if parse_statistic(self.spec.statistics[0])[1] > 0 else 'Less'} spread is better"
        if self.target is not None:
            best = f"“{self.spec.target}”" if self.levels else f"{self.target:.15g}"
            return f"Closest to {best} is better"
        if self.levels:
            return f"“{self.levels[-1 if self.spec.direction == 'higher' else 0]}” is best"
        return DIRECTIONS[self.spec.direction].label


def transform_of(column: str, measures: Iterable[Measure]) -> Transform:
    """The one that the column has as a response."""
    found = (each.transform for each in measures if folded(column) in map(folded, each.columns))
    return next(found, Transform())


def level_numbers(levels: tuple[str, ...]) -> np.ndarray | None:
    """The levels as numbers, if all are numbers that rise or that fall."""
    try:
        numbers = np.array([plain_number(level, "A level") for level in levels])
    except InputError:
        return None
    return numbers if len(set(np.sign(np.diff(numbers)))) == 1 and numbers[0] != numbers[1] else None
