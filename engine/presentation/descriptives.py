"""Plain descriptions of the data, for tables and charts. No test depends on them."""

from typing import NamedTuple

import numpy as np

from engine.planning.classic.orientation import orient
from engine.planning.measures import Measure
from engine.planning.rows import centred_within, crossed
from engine.planning.units import Units
from engine.result import Ranking


class Summary(NamedTuple):
    """Arrays are indexed by time (just one for a plain response) and group. NaN where values are too few."""

    n: np.ndarray
    mean: np.ndarray
    sd: np.ndarray
    median: np.ndarray

    @property
    def standard_error(self) -> np.ndarray:
        return self.sd / np.sqrt(np.maximum(self.n, 1))


def level_values(measure: Measure) -> np.ndarray:
    """What stands for each level of a rating: its own number if all are numbers, else its position."""
    try:
        numbers = np.array([float(level) for level in measure.levels])
    except ValueError:
        numbers = np.array([np.nan])
    is_usable = np.isfinite(numbers).all() and (np.diff(numbers) > 0).all()
    return numbers if is_usable else np.arange(1.0, len(measure.levels) + 1)


def values_by_group(units: Units, measure: Measure, groups: list[str]) -> list[np.ndarray]:
    """Each group's values in the original units, indexed by time and unit."""
    values = units.values[measure.tests]
    if measure.levels:
        values = np.interp(values, np.arange(1, len(measure.levels) + 1), level_values(measure)) + 0 * values
    return [values[:, units.group.codes == units.group.labels.index(group)] for group in groups]


def summarise(units: Units, measure: Measure, groups: list[str]) -> Summary:
    parts = []
    for values in values_by_group(units, measure, groups):
        n = (~np.isnan(values)).sum(axis=1)
        mean = np.nansum(values, axis=1) / np.where(n, n, np.nan)
        sd = np.sqrt(np.nansum((values - mean[:, None]) ** 2, axis=1) / np.where(n > 1, n - 1, np.nan))
        middle = np.take_along_axis(np.sort(values, axis=1), np.column_stack([(n - 1) // 2, n // 2]), axis=1)
        parts.append((n, mean, sd, middle.mean(axis=1)))
    return Summary(*(np.column_stack(each) for each in zip(*parts, strict=True)))


def standings(units: Units, groups: list[str]) -> np.ndarray:
    """[response, group]: how much better than average the group's mean is, in standard deviations.

    Strata and blocks are centred first, and the times of a curve are averaged.
    """
    factors = [crossed(units.stratum.codes, block.codes) for block in units.blocks] or [units.stratum.codes]
    leads = []
    for values in orient(units.measures, units.values).values:
        present = ~np.isnan(values)
        centred = values[None] - np.fmin.reduce(values)
        least = 1e-9 * np.nan_to_num(centred).max()
        for codes in factors:
            centred = centred_within(centred, codes)[0]
        centred = np.nan_to_num(centred[0])
        spread = np.sqrt((centred**2).sum() / max(present.sum(), 1))
        counts = np.bincount(units.group.codes, present)
        leads.append(
            np.bincount(units.group.codes, centred)
            / np.where(counts, counts, np.nan)
            / (spread if spread > least else np.inf)
        )
    by_test = np.array(leads)[:, [units.group.labels.index(group) for group in groups]]
    starts = [measure.tests.start for measure in units.measures]
    times = np.add.reduceat(~np.isnan(by_test), starts, dtype=np.int64)
    return np.add.reduceat(np.nan_to_num(by_test), starts) / np.where(times, times, np.nan)


def p_at_each_time(
    ranking: Ranking, response: str, sides: int, pair: tuple[int, int] | None = None
) -> np.ndarray:
    """The adjusted global p; or a pair's, in whichever direction is smaller and doubled for two sides."""
    times = ranking.times[response].values()
    if pair is None:
        return np.array([each.global_adjusted for each in times])
    return np.minimum(
        [sides * np.fmin(each.adjusted[pair], each.adjusted[pair[::-1]]) for each in times], 1.0
    )
