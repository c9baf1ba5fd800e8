"""Kernels that take every pair's t values in each draw of `joint` (steps 6 to 9), and keep only summaries.

`effects` is as `refitting.draw_effects` leaves it. The columns that are tested come first. Every t is held
as its *signed square*, t·|t|, which keeps their order and needs no square root for a pair's own variance.
"""

from typing import NamedTuple

import numpy as np

from engine.permute.compiler import inner, kernel
from engine.permute.kernels.lanes import (
    DRAWS,
    Lanes,
    absolute,
    count_reaching,
    if_less,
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
_LARGEST_T = 1e6


class Pairs(NamedTuple):
    first: np.ndarray  # where each pair's groups start in a batch of effects
    second: np.ndarray
    precisions: np.ndarray  # [pair, kind of error]: 1/c², times 1/n + 1/n if uneven; 0 without values


class Columns(NamedTuple):
    errors: np.ndarray  # the kind of error of each column, and last of the score
    slots: np.ndarray  # likewise: where a group's v / n lies, or 0 if the column is even
    weights: np.ndarray  # w, of the columns that are tested; 0 for one whose lead is no evidence
    is_plain: bool  # every column is even, and all have the first kind of error


class Marginals(NamedTuple):
    """Runs of columns whose largest t is a test of its own: a response, or one of its times."""

    spans: np.ndarray  # [run, start and stop], of the runs that are longer than one column
    thresholds: np.ndarray  # [pair, test, direction]: each tested column by itself, and then those runs
    counts: np.ndarray  # likewise
    t_values: np.ndarray  # scratch lanes for each column


Pair = tuple[int, int, int, float]


@inner
def _pair(pairs: Pairs, at: int) -> Pair:
    """Read once, as the compiler cannot tell that a store leaves them unchanged."""
    return at, pairs.first[at], pairs.second[at], pairs.precisions[at, 0]


@inner
def _contrast(effects: np.ndarray, pairs: Pairs, pair: Pair, columns: Columns, column: int) -> Lanes:
    """The difference, and that over its variance. Their product is t²."""
    at, first, second, precision = pair
    difference = load(effects, first + column) - load(effects, second + column)
    if columns.is_plain:
        return difference, difference * precision
    scaled = difference * pairs.precisions[at, columns.errors[np.uint64(column)]]
    slot = columns.slots[np.uint64(column)]
    if slot:
        scaled = scaled / (load(effects, first + slot) + load(effects, second + slot))
    return difference, scaled


@inner
def _signed_square(effects: np.ndarray, pairs: Pairs, pair: Pair, columns: Columns, column: int) -> Lanes:
    difference, scaled = _contrast(effects, pairs, pair, columns, column)
    return absolute(difference) * scaled


@inner
def _root(square: Lanes) -> Lanes:
    return smaller(sqrt(square), in_every_draw(_LARGEST_T))


@inner
def _valid(draws: int, batch: int) -> int:
    """A bit for each draw of the batch that is among the first `draws`."""
    return (1 << min(DRAWS, draws - batch * DRAWS)) - 1


@kernel
def largest_evidence(
    effects: np.ndarray, first: int, pairs: Pairs, columns: Columns, largest: np.ndarray, out: np.ndarray
) -> None:
    """Maxima over the pairs: out[column, batch] of |t|, then of the score's, then of √(Σ w max(±t, 0)²).

    `largest` is scratch lanes for each of those.
    """
    tested, width, zero = len(columns.weights), len(columns.errors), in_every_draw(0.0)
    for batch in range(len(effects)):
        drawn, several = effects[batch], zero
        for column in range(width):
            store(largest, column, zero)
        for at in range(len(pairs.first)):
            pair, ahead, either = _pair(pairs, at), zero, zero
            for column in range(tested):
                difference, scaled = _contrast(drawn, pairs, pair, columns, column)
                square = difference * scaled
                store(largest, column, larger_of_sizes(square, load(largest, column)))
                weighted = square * columns.weights[column]
                ahead, either = ahead + if_less(zero, difference, weighted, zero), either + weighted
            several = larger_of_sizes(larger_of_sizes(either - ahead, ahead), several)
            for column in range(tested, width):
                difference, scaled = _contrast(drawn, pairs, pair, columns, column)
                store(largest, column, larger_of_sizes(difference * scaled, load(largest, column)))
        store(largest, width, several)
        for column in range(width + 1):
            store(out[column], first + batch, _root(load(largest, column)))


@kernel
def sample_pairs(effects: np.ndarray, first: int, pairs: Pairs, columns: Columns, out: np.ndarray) -> None:
    """out[column, batch] is the plain t of one pair in each batch. The pairs take turns."""
    for batch in range(len(effects)):
        pair = _pair(pairs, (first + batch) % len(pairs.first))
        for column in range(len(out)):
            square = _signed_square(effects[batch], pairs, pair, columns, column)
            size = _root(absolute(square))
            store(out[column], first + batch, if_less(square, 0.0, 0.0 - size, size))


@inner
def _count_test(marginals: Marginals, pair: int, test: int, high: Lanes, low: Lanes, valid: int) -> None:
    marginals.counts[pair, test, 0] += count_reaching(high, marginals.thresholds[pair, test, 0], valid)
    marginals.counts[pair, test, 1] += count_reaching(-marginals.thresholds[pair, test, 1], low, valid)


@inner
def _count_runs(marginals: Marginals, pair: int, valid: int) -> None:
    for run in range(len(marginals.spans)):
        high = low = load(marginals.t_values, marginals.spans[run, 0])
        for column in range(marginals.spans[run, 0] + 1, marginals.spans[run, 1]):
            high = larger(high, load(marginals.t_values, column))
            low = smaller(low, load(marginals.t_values, column))
        _count_test(marginals, pair, len(marginals.t_values) + run, high, low, valid)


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
    tested, score, zero = len(columns.weights), len(columns.errors) - 1, in_every_draw(0.0)
    for batch in range(len(effects)):
        drawn, valid, so_far = effects[batch], _valid(draws, batch), zero
        for pair in range(len(pairs.first)):
            ahead, behind, highest, lowest = zero, zero, in_every_draw(-np.inf), in_every_draw(np.inf)
            own = _pair(pairs, pair)
            for column in range(tested):
                t, weight = _signed_square(drawn, pairs, own, columns, column), columns.weights[column]
                if marginals.counts.shape[1]:
                    store(marginals.t_values, column, t)
                    _count_test(marginals, pair, column, t, t, valid)
                if weight:
                    highest, lowest = larger(t, highest), smaller(t, lowest)
                    positive = larger_of_sizes(t * weight, zero)
                    ahead, behind = ahead + positive, behind + (positive - t * weight)
            _count_runs(marginals, pair, valid)
            lead = _signed_square(drawn, pairs, own, columns, score) * inverse_quantiles[0]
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
    score, size = len(columns.errors) - 1, len(pairs.first)
    groups = len(counts) - size
    for batch in range(len(effects)):
        drawn, valid, so_far = effects[batch], _valid(draws, batch), in_every_draw(0.0)
        for pair in range(size):
            difference, scaled = _contrast(drawn, pairs, _pair(pairs, pair), columns, score)
            so_far = larger_of_sizes(difference * scaled, so_far)
            counts[pair] += count_reaching(so_far, thresholds[pair], valid)
        for group in range(groups):
            own = load(drawn, group * (len(drawn) // groups) + score)
            counts[size + group] += count_reaching(absolute(own) * own, thresholds[size + group], valid)
