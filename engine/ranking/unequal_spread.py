"""Warns when the groups differ in spread, where that makes a test of means split equal groups too often."""

from collections.abc import Iterator

import numpy as np

from engine.common.messages import Note
from engine.methods.strategies import STRATEGIES
from engine.planning.plan import Plan
from engine.planning.rows import centred_within, crossed

_LEVEL = 0.01
_LEAST_RATIO = 1.5
_MOST_TESTS, _MOST_VALUES = 200, 1_000_000


def unequal_spread(plan: Plan) -> Iterator[Note]:
    """Levene's test on each unit's mean absolute residual, over the responses."""
    from scipy.special import fdtrc

    group = plan.units.group
    sizes = np.bincount(group.codes)
    if _is_robust(plan, sizes):
        return
    deviations = _unit_deviations(plan)
    known = ~np.isnan(deviations)
    counts = np.bincount(group.codes[known], minlength=len(sizes))
    if counts.min() < 2 or np.ptp(deviations[known]) < 1e-9:
        return
    spreads = np.bincount(group.codes[known], deviations[known]) / counts
    between = (counts * (spreads - deviations[known].mean()) ** 2).sum() / (len(sizes) - 1)
    within = ((deviations - spreads[group.codes])[known] ** 2).sum() / (known.sum() - len(sizes))
    if within < 1e-18 or spreads.max() < _LEAST_RATIO * spreads.min():
        return
    if fdtrc(len(sizes) - 1, known.sum() - len(sizes), between / within) < _LEVEL:
        wide, narrow = group.labels[spreads.argmax()], group.labels[spreads.argmin()]
        yield Note(
            "unequal-spread",
            f"The results of “{wide}” scatter clearly more than those of “{narrow}”. Equal groups can then "
            "be split far more often than α says, so distrust differences that involve the most scattered "
            "groups. It helps to have 8 or more replicates in every group, or to take logarithms if the "
            "spread grows with the mean.",
        )


def _is_robust(plan: Plan, sizes: np.ndarray) -> bool:
    """A pair of equal sizes, permuted by itself, errs only slightly, but the error adds up over its tests."""
    strata = len(plan.strata)
    return bool(
        not STRATEGIES[plan.settings.strategy].all_groups
        and sizes.max() < _LEAST_RATIO * sizes.min()
        and len(plan.oriented.values) * strata <= sizes.min() / strata
    )


def _unit_deviations(plan: Plan) -> np.ndarray:
    units = plan.units
    cell = crossed(units.stratum.codes, units.group.codes)
    blocks = [crossed(units.stratum.codes, block.codes) for block in units.blocks]
    most = max(1, min(_MOST_TESTS, _MOST_VALUES // len(units)))
    values = plan.oriented.values[:: -(-len(plan.oriented.values) // most)]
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
