"""Sets up the kernel that computes a statistic for several columns under any permutations."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.methods.scores import TIE
from engine.methods.statistics import Statistic
from engine.permute.classic.permutations import Layout
from engine.permute.kernels import group_statistics
from engine.permute.kernels.lanes import WIDTH

SUMMARIES = {
    "mean": group_statistics.MEAN,
    "sd": group_statistics.SD,
    "quantile": group_statistics.QUANTILE,
    "iqr": group_statistics.IQR,
    "shannon": group_statistics.SHANNON,
    "gini": group_statistics.GINI,
}
_CACHE_LINE = 64


class StatisticKernel(NamedTuple):
    """fill(order, first, out) writes those permutations' statistics to out[column, direction, first:]."""

    fill: Callable[[np.ndarray, int, np.ndarray], None]
    directions: int  # 1 when the reverse statistic is the negative
    tie: float


def in_lanes(columns: np.ndarray) -> np.ndarray:
    """Columns as bundles of shape (units, WIDTH), padded with zeros and aligned for vector loads."""
    bundles, units = -(-len(columns) // WIDTH), columns.shape[1]
    memory = np.zeros(bundles * units * WIDTH + WIDTH)
    offset = -memory.ctypes.data % _CACHE_LINE // memory.itemsize
    lanes = memory[offset : offset + bundles * units * WIDTH].reshape(bundles, units, WIDTH)
    indexes = np.arange(len(columns))
    lanes[indexes // WIDTH, :, indexes % WIDTH] = columns
    return lanes


def measure_summaries(
    statistic: Statistic, scores: np.ndarray, layout: Layout, pair: tuple[int, int] | None
) -> StatisticKernel:
    """Step 2 for scores[column, unit]: S(j) − S(h), or Σ n (S − mean S)² over all groups.

    S is the statistic's summary of a group's scores (Corain and Salmaso, §1.10.4).
    """
    groups = list(pair or layout.spans)
    spans = np.array([layout.spans[group] for group in groups], np.int64)
    if statistic.summary == "ks":
        return _measure_kolmogorov_smirnov(scores, spans)
    rest = groups.index(layout.last_group) if len(groups) == len(layout.spans) else -1
    if pair and statistic.summary == "mean" and not np.isnan(scores).any():
        return _measure_difference(scores, spans, rest)
    compared = group_statistics.Groups(spans, pair is None, rest)
    packed = _packed(statistic, scores)
    return StatisticKernel(
        lambda order, first, out: group_statistics.compare_summaries(order, first, compared, packed, out),
        1,
        TIE,
    )


def _measure_difference(scores: np.ndarray, spans: np.ndarray, rest: int) -> StatisticKernel:
    weights = np.array([1.0, -1.0]) / (spans[:, 1] - spans[:, 0])
    if rest >= 0:
        # Scores that add up to 0 give the larger group's sum for nothing.
        scores = scores - scores.sum(axis=1, keepdims=True) / scores.shape[1]
        spans, weights = spans[[1 - rest]], weights[[1 - rest]] - weights[rest]
    lanes = in_lanes(scores)
    return StatisticKernel(
        lambda order, first, out: group_statistics.weighted_sums(order, first, spans, weights, lanes, out),
        1,
        TIE,
    )


def _packed(statistic: Statistic, scores: np.ndarray) -> group_statistics.Scores:
    gaps = np.isnan(scores)
    parameter, lookup = statistic.quantile, np.zeros((1, 1))
    if statistic.quantile:
        order = np.argsort(scores, axis=1)
        lookup = np.nan_to_num(np.take_along_axis(scores, order, axis=1))
        scores = np.where(gaps, np.nan, np.argsort(order, axis=1))
    elif statistic.summary in ("shannon", "gini"):
        parameter = np.nan_to_num(scores).max() + 1
        counts = np.arange(scores.shape[1] + 1)
        lookup = np.tile(counts * np.log(np.maximum(counts, 1)), (WIDTH, 1))
    summary = SUMMARIES[statistic.summary]
    return group_statistics.Scores(
        in_lanes(scores), bool(gaps.any()), summary, float(parameter), in_lanes(lookup)
    )


def _measure_kolmogorov_smirnov(ranks: np.ndarray, spans: np.ndarray) -> StatisticKernel:
    order = np.argsort(ranks, axis=1)
    sorted_ranks = np.take_along_axis(ranks, order, axis=1)
    rising = np.ascontiguousarray(np.where(np.isnan(sorted_ranks), -1, order))
    cuts = np.ascontiguousarray(np.diff(sorted_ranks, axis=1, append=np.nan) > 0)
    return StatisticKernel(
        lambda order, first, out: group_statistics.kolmogorov_smirnov(order, first, spans, rising, cuts, out),
        2,
        TIE,
    )
