"""What laboratories do today: Tukey's HSD on the mean of the standardised responses."""

import functools

import numpy as np
from scipy.stats import studentized_range

from engine.methods.rules import line_scores, lowest_ranks, underline
from tests.naive.statistics import dummies, fit


@functools.cache
def _critical_range(alpha, groups, freedom):
    return studentized_range.isf(alpha, groups, freedom)


def tukey(group, block, values, alpha):
    """Which pairs differ, and the groups' ranks by underlining. Blocks must be complete."""
    centred = values - np.nanmean(values, axis=1, keepdims=True)
    standard = centred / np.maximum(np.nanstd(values, axis=1, keepdims=True), 1e-12)
    index = np.nansum(standard, axis=0) / np.maximum((~np.isnan(standard)).sum(axis=0), 1)
    errors, freedom = fit(np.hstack([dummies(group), dummies(block)]), index)
    sizes = np.bincount(group)
    means = np.bincount(group, index) / sizes
    error = np.sqrt(errors @ errors / freedom * (1 / sizes + 1 / sizes[:, None]) / 2)
    differs = np.abs(means - means[:, None]) > error * _critical_range(alpha, len(sizes), int(freedom))
    order = np.argsort(-means)
    ranks = lowest_ranks(line_scores(underline(differs[np.ix_(order, order)])))
    return differs, ranks[np.argsort(order)]
