"""Kernels that take every pair's t values in each draw of `joint` (steps 6 to 9), and keep only summaries.

`effects` is as `refitting.draw_effects` leaves it. The columns that are evidence come first.
"""

from typing import NamedTuple

import numpy as np

from engine.permute.compiler import inner, kernel
from engine.permute.kernels.lanes import (
    DRAWS,
    Lanes,
    absolute,
    count_reaching,
    in_every_draw,
    larger,
    larger_of_sizes,
    load,
    smaller,
    sqrt,
    store,
)

# What is counted for each pair. Of two neighbours, the first is for the pair's first group being better.
STEP_DOWN, EVIDENCE, SEVERAL, COUNTED = 0, 1, 3, 5


class Pairs(NamedTuple):
    first: np.ndarray  # where each pair's groups start in a batch of effects
    second: np.ndarray
    inverse_errors: np.ndarray  # 1/c as [pair, pattern], and last the score's; 0 without values


class Columns(NamedTuple):
    pattern: np.ndarray  # of each column, and last of the score
    weights: np.ndarray  # w, of the columns that are evidence


class Marginals(NamedTuple):
    """Runs of columns whose largest t is a test of its own: a response, or one of its times."""

    spans: np.ndarray  # [test, start and stop]
    thresholds: np.ndarray  # [pair, test, direction]
    counts: np.ndarray  # [pair, test, raw and adjusted · direction]
    t_values: np.ndarray  # scratch lanes for each column


@inner
def _t(effects: np.ndarray, pairs: Pairs, pair: tuple[int, int, int], columns: Columns, column: int) -> Lanes:
    at, first, second = pair
    difference = load(effects, first + column) - load(effects, second + column)
    return difference * pairs.inverse_errors[at, columns.pattern[np.uint64(column)]]


@inner
def _pair(pairs: Pairs, at: int) -> tuple[int, int, int]:
    """Read once, as the compiler cannot tell that a store leaves them unchanged."""
    return at, pairs.first[at], pairs.second[at]


@inner
def _add_squares(ahead: Lanes, behind: Lanes, t: Lanes, weight: float) -> tuple[Lanes, Lanes]:
    """Adds w t² to `ahead` where t is positive, and to `behind` where it is negative."""
    weighted, positive = t * weight, larger_of_sizes(t, in_every_draw(0.0))
    return ahead + weighted * positive, behind + weighted * (t - positive)


@inner
def _valid(draws: int, batch: int) -> int:
    """A bit for each draw of the batch that is among the first `draws`."""
    return (1 << min(DRAWS, draws - batch * DRAWS)) - 1


@kernel
def largest_evidence(effects: np.ndarray, pairs: Pairs, columns: Columns, out: np.ndarray) -> None:
    """Maxima over the pairs: out[batch, column] of |t|, then of the score's |t|, then of Σ w max(±t, 0)²."""
    tested, width, zero = len(columns.weights), len(columns.pattern), in_every_draw(0.0)
    for batch in range(len(effects)):
        drawn, largest, several = effects[batch], out[batch], zero
        for column in range(width):
            store(largest, column, zero)
        for at in range(len(pairs.first)):
            pair, ahead, behind = _pair(pairs, at), zero, zero
            for column in range(tested):
                t = _t(drawn, pairs, pair, columns, column)
                store(largest, column, larger_of_sizes(absolute(t), load(largest, column)))
                ahead, behind = _add_squares(ahead, behind, t, columns.weights[column])
            several = larger_of_sizes(larger_of_sizes(ahead, behind), several)
            for column in range(tested, width):
                t = _t(drawn, pairs, pair, columns, column)
                store(largest, column, larger_of_sizes(absolute(t), load(largest, column)))
        store(largest, width, several)


@inner
def _count_marginals(marginals: Marginals, pair: int, highest: Lanes, lowest: Lanes, valid: int) -> None:
    thresholds, counts = marginals.thresholds[pair], marginals.counts[pair]
    for test in range(len(marginals.spans)):
        high = low = load(marginals.t_values, marginals.spans[test, 0])
        for column in range(marginals.spans[test, 0] + 1, marginals.spans[test, 1]):
            high = larger(high, load(marginals.t_values, column))
            low = smaller(low, load(marginals.t_values, column))
        ahead, behind = in_every_draw(thresholds[test, 0]), in_every_draw(-thresholds[test, 1])
        counts[test, 0] += count_reaching(high, ahead, valid)
        counts[test, 1] += count_reaching(behind, low, valid)
        counts[test, 2] += count_reaching(highest, ahead, valid)
        counts[test, 3] += count_reaching(behind, lowest, valid)


@kernel
def count_evidence(
    effects: np.ndarray,
    draws: int,
    pairs: Pairs,
    columns: Columns,
    inverse_quantiles: np.ndarray,
    thresholds: np.ndarray,
    counts: np.ndarray,
    marginals: Marginals,
) -> None:
    """Adds to counts[pair, what] the draws that reach thresholds[pair, what]. Pairs rise in their statistic.

    E is the largest of the score's t, √(Σ w max(t, 0)²) and the largest t, each over its quantile. The
    step-down takes the largest E, either way, over the pairs so far (Westfall and Young, 1993).
    """
    tested, score, zero = len(columns.weights), len(columns.pattern) - 1, in_every_draw(0.0)
    for batch in range(len(effects)):
        drawn, valid, so_far = effects[batch], _valid(draws, batch), zero
        for pair in range(len(pairs.first)):
            ahead, behind, highest, lowest = zero, zero, in_every_draw(-np.inf), in_every_draw(np.inf)
            own = _pair(pairs, pair)
            for column in range(tested):
                t = _t(drawn, pairs, own, columns, column)
                store(marginals.t_values, column, t)
                highest, lowest = larger(t, highest), smaller(t, lowest)
                ahead, behind = _add_squares(ahead, behind, t, columns.weights[column])
            if len(marginals.spans):
                _count_marginals(marginals, pair, highest, lowest, valid)
            ahead, behind = sqrt(ahead), sqrt(behind)
            lead = _t(drawn, pairs, own, columns, score) * inverse_quantiles[0]
            first = larger(lead, larger(ahead * inverse_quantiles[1], highest * inverse_quantiles[2]))
            second = larger(
                zero - lead, larger(behind * inverse_quantiles[1], lowest * -inverse_quantiles[2])
            )
            so_far = larger(so_far, larger(first, second))
            counts[pair, STEP_DOWN] += count_reaching(so_far, thresholds[pair, STEP_DOWN], valid)
            counts[pair, EVIDENCE] += count_reaching(first, thresholds[pair, EVIDENCE], valid)
            counts[pair, EVIDENCE + 1] += count_reaching(second, thresholds[pair, EVIDENCE + 1], valid)
            counts[pair, SEVERAL] += count_reaching(ahead, thresholds[pair, SEVERAL], valid)
            counts[pair, SEVERAL + 1] += count_reaching(behind, thresholds[pair, SEVERAL + 1], valid)


@kernel
def count_scores(
    effects: np.ndarray,
    draws: int,
    pairs: Pairs,
    columns: Columns,
    thresholds: np.ndarray,
    counts: np.ndarray,
) -> None:
    """The step-down on the score's |t| alone, for pairs that rise in it; then each group's own score."""
    width, size = len(columns.pattern), len(pairs.first)
    for batch in range(len(effects)):
        drawn, valid, so_far = effects[batch], _valid(draws, batch), in_every_draw(0.0)
        for pair in range(size):
            so_far = larger_of_sizes(
                absolute(_t(drawn, pairs, _pair(pairs, pair), columns, width - 1)), so_far
            )
            counts[pair] += count_reaching(so_far, thresholds[pair], valid)
        for group in range(len(counts) - size):
            score = load(drawn, group * width + width - 1)
            counts[size + group] += count_reaching(score, thresholds[size + group], valid)
