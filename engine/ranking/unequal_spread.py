"""Warns when the groups differ in spread, where that makes a test of means split equal groups too often."""

from collections.abc import Iterator

import numpy as np

from engine.common.messages import Note
from engine.planning.rows import centred_within, crossed
from engine.planning.units import Units

_LEVEL = 0.01
LEAST_RATIO = 1.5
_MOST_TESTS, _MOST_VALUES = 200, 1_000_000


def unequal_spread(units: Units, oriented: np.ndarray) -> Iterator[Note]:
    """Levene's test on each unit's mean absolute residual, over the responses."""
    from scipy.special import fdtrc

    group = units.group
    sizes = np.bincount(group.codes)
    deviations = _unit_deviations(units, oriented)
    known = ~np.isnan(deviations)
    counts = np.bincount(group.codes[known], minlength=len(sizes))
    if counts.min() < 2 or np.ptp(deviations[known]) < 1e-9:
        return
    spreads = np.bincount(group.codes[known], deviations[known]) / counts
    between = (counts * (spreads - deviations[known].mean()) ** 2).sum() / (len(sizes) - 1)
    within = ((deviations - spreads[group.codes])[known] ** 2).sum() / (known.sum() - len(sizes))
    if within < 1e-18 or spreads.max() < LEAST_RATIO * spreads.min():
        return
    if fdtrc(len(sizes) - 1, known.sum() - len(sizes), between / within) < _LEVEL:
        wide, narrow = group.labels[spreads.argmax()], group.labels[spreads.argmin()]
        brief = f"The results of “{wide}” scatter clearly more than those of “{narrow}”."
        text = (
            f"{brief} Equal groups can then be split more often than α says, so distrust differences that "
            "involve the most scattered groups. It helps to have 8 or more replicates in every group, or to "
            "take logarithms if the spread grows with the mean."
        )
        yield Note("unequal-spread", text, {"groups": [wide, narrow]}, brief=brief)


def _unit_deviations(units: Units, oriented: np.ndarray) -> np.ndarray:
    cell = crossed(units.stratum.codes, units.group.codes)
    blocks = [crossed(units.stratum.codes, block.codes) for block in units.blocks]
    most = max(1, min(_MOST_TESTS, _MOST_VALUES // len(units)))
    values = oriented[:: -(-len(oriented) // most)]
    residuals = values - np.fmin.reduce(values, axis=1, keepdims=True)
    scale = np.nan_to_num(residuals).max(axis=1, keepdims=True)
    for codes in (cell, *blocks, cell):
        residuals, sizes = centred_within(residuals, codes)
    usable = ~np.isnan(residuals) & (sizes > 1)
    deviations = np.where(usable, np.abs(residuals) * np.sqrt(sizes / np.maximum(sizes - 1, 1)), 0.0)
    typical = deviations.sum(axis=1, keepdims=True) / np.maximum(usable.sum(axis=1, keepdims=True), 1)
    usable &= typical > 1e-9 * scale
    count = usable.sum(axis=0)
    return (deviations / np.where(usable, typical, np.inf)).sum(axis=0) / np.where(count, count, np.nan)
