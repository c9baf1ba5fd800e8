"""Classic step 2: turns the values of the rows being permuted into the scores that a statistic summarises.

Scores are [column, unit], with NaN for a gap. The statistics are those of Corain and Salmaso, §1.10.4.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

TIE = 1e-11  # in standard deviations: above the rounding of a sum, and below any measured difference


@dataclass(frozen=True)
class Sample:
    """Several columns that share a statistic. Arrays have a row for each, and NaN for a gap."""

    values: np.ndarray
    rounding: np.ndarray  # how far a value can be from what was meant
    is_ordered: np.ndarray
    scales: list[np.ndarray | None]  # every category of a rating, rising, whether it occurs here or not
    cuts: np.ndarray  # for a statistic with one test for each cut point
    slots: np.ndarray  # block k holds the positions slots[edges[k]:edges[k + 1]]
    edges: np.ndarray

    @cached_property
    def standard(self) -> tuple[np.ndarray, np.ndarray]:
        """The values with mean 0 and standard deviation 1, and their rounding on that scale."""
        # Subtracting one of the values is exact, so a large offset costs no digits.
        shifted = self.values - np.fmin.reduce(self.values, axis=1, keepdims=True)
        values, spread = _standardised(shifted, self.rounding)
        return values, self.rounding / spread

    def rounding_of(self, scores: Callable[["Sample"], np.ndarray]) -> np.ndarray:
        """How much of the values' rounding these scores keep. Ranks and categories keep none."""
        keeps = scores in (uncentred, centred, centred_if_numbers)
        return self.standard[1] if keeps else np.zeros(len(self.values))


def _standardised(values: np.ndarray, rounding: np.ndarray | float = 0.0) -> tuple[np.ndarray, np.ndarray]:
    present = ~np.isnan(values)
    count = np.maximum(present.sum(axis=1), 1)
    centred = values - (values.sum(axis=1, where=present) / count)[:, None]
    spread = np.sqrt((centred * centred).sum(axis=1, where=present) / count)
    spread[spread <= rounding] = np.inf
    return centred / spread[:, None], spread


def _block_centred(values: np.ndarray, sample: Sample) -> np.ndarray:
    if len(sample.edges) == 2:
        return values
    blocked, starts = values[:, sample.slots], sample.edges[:-1]
    totals = np.add.reduceat(np.nan_to_num(blocked), starts, axis=1)
    counts = np.add.reduceat(~np.isnan(blocked), starts, axis=1, dtype=np.int64)
    centred = np.empty_like(values)
    centred[:, sample.slots] = blocked - np.repeat(
        totals / np.maximum(counts, 1), np.diff(sample.edges), axis=1
    )
    # What centring leaves of a response that is constant in each block is rounding.
    centred[np.fmax.reduce(np.abs(centred), axis=1) <= TIE] *= 0
    return centred


def uncentred(sample: Sample) -> np.ndarray:
    return sample.standard[0]


def centred(sample: Sample) -> np.ndarray:
    """Less the mean of each block, which the permutations leave as it is."""
    return _block_centred(uncentred(sample), sample)


def centred_if_numbers(sample: Sample) -> np.ndarray:
    return np.where(sample.is_ordered[:, None], uncentred(sample), centred(sample))


def presence(sample: Sample) -> np.ndarray:
    return _block_centred(_standardised(1.0 - np.isnan(sample.values))[0], sample)


def tied_ranks(sample: Sample) -> np.ndarray:
    """0 for the smallest value, 1 for the next, and so on. Values that differ by rounding are tied."""
    values = centred_if_numbers(sample)
    order = np.argsort(values, axis=1)
    rising = np.take_along_axis(values, order, axis=1)
    steps = np.diff(rising, axis=1, prepend=rising[:, :1]) > (TIE + sample.standard[1])[:, None]
    ranks = np.empty_like(values)
    np.put_along_axis(ranks, order, steps.cumsum(axis=1), axis=1)
    return np.where(np.isnan(values), np.nan, ranks)


def categories(sample: Sample) -> np.ndarray:
    """Each rating's position on its scale; for numbers, their tied ranks."""
    is_rating = [scale is not None for scale in sample.scales]
    codes = np.empty_like(sample.values) if all(is_rating) else tied_ranks(sample)
    for row, scale in enumerate(sample.scales):
        if scale is not None:
            values = sample.values[row]
            codes[row] = np.where(np.isnan(values), np.nan, np.searchsorted(scale, values))
    return codes


def _category_shares(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The codes as indexes (0 for a gap), each category's share, and the share up to and including it."""
    present = ~np.isnan(codes)
    indexes = np.where(present, codes, 0).astype(np.intp)
    width = indexes.max() + 1
    cells = (indexes + width * np.arange(len(codes))[:, None])[present]
    counts = np.bincount(cells, minlength=width * len(codes)).reshape(len(codes), width)
    total = np.maximum(counts.sum(axis=1, keepdims=True), 1)
    return indexes, counts / total, counts.cumsum(axis=1) / total


def _scored(codes: np.ndarray, indexes: np.ndarray, category_scores: np.ndarray) -> np.ndarray:
    scores = np.where(np.isnan(codes), np.nan, np.take_along_axis(category_scores, indexes, axis=1))
    return _standardised(scores, TIE)[0]


def anderson_darling(sample: Sample) -> np.ndarray:
    """Σ 1/√(F(1 − F)) over the categories below a unit's own, where F is the pooled cumulative share."""
    codes = categories(sample)
    indexes, _, cumulative = _category_shares(codes)
    variance = cumulative * (1 - cumulative)
    steps = 1 / np.sqrt(np.where(variance > 0, variance, np.inf))
    return _scored(codes, indexes, steps.cumsum(axis=1) - steps)


def midranks(sample: Sample) -> np.ndarray:
    """F − f/2, from the pooled share f of a unit's value and its cumulative share F."""
    codes = tied_ranks(sample)
    indexes, shares, cumulative = _category_shares(codes)
    return _scored(codes, indexes, cumulative - shares / 2)


def multifocus(sample: Sample) -> np.ndarray:
    """1 above the column's cut point, and otherwise 0."""
    codes = categories(sample)
    return _standardised(np.where(np.isnan(codes), np.nan, codes > sample.cuts[:, None]))[0]


def median_absolute_deviation(scores: np.ndarray) -> np.ndarray:
    """median |y − median y| over all groups: the direct combination's scale (Corain and Salmaso, §1.8.2)."""
    scores = np.where(np.isnan(scores).all(axis=1, keepdims=True), 0.0, scores)
    return np.nanmedian(np.abs(scores - np.nanmedian(scores, axis=1, keepdims=True)), axis=1)
