"""Kernels that compare the groups' summaries under each permutation.

Scores have the shape (bundles, units, WIDTH) and NaN for a gap. A statistic that is undefined, because a
group has no values, is NaN too.
"""

from typing import NamedTuple

import numpy as np

from engine.permute.compiler import inner, kernel
from engine.permute.kernels.lanes import (
    EMPTY_TALLY,
    WIDTH,
    Lanes,
    filled,
    floor,
    if_equal,
    if_less,
    lane_of,
    load,
    pick,
    sqrt,
    store,
    tally_equal,
    tally_less,
)

MEAN, SD, QUANTILE, IQR, SHANNON, GINI = range(6)
_TILE = 256  # permutations that stay in the processor's cache from one bundle to the next


class Groups(NamedTuple):
    """Which positions are compared."""

    spans: np.ndarray  # (start, stop) for each group
    overall: bool  # the global test, as opposed to the first group minus the second
    rest: int  # a group that holds all the positions that the others do not, or -1


class Scores(NamedTuple):
    values: np.ndarray
    has_gaps: bool
    summary: int
    parameter: float  # the quantile, or the number of categories
    lookup: np.ndarray  # the values in rising order for quantiles, and n log n for SHANNON


@inner
def write_row(out: np.ndarray, bundle: int, row: int, statistic: Lanes) -> None:
    for lane in range(WIDTH):
        out[np.uint64(bundle * WIDTH + lane), 0, np.uint64(row)] = lane_of(statistic, lane)


@inner
def sum_and_count(values: np.ndarray, members: np.ndarray, has_gaps: bool) -> tuple[Lanes, Lanes]:
    total = filled(0.0)
    if not has_gaps:
        for index in range(len(members)):
            total += load(values, members[index])
        return total, filled(len(members))
    count = filled(EMPTY_TALLY)
    for index in range(len(members)):
        value = load(values, members[index])
        total += if_equal(value, value, value, 0.0)
        count = tally_equal(count, value, value)
    return total, count - EMPTY_TALLY


@inner
def _sd(values: np.ndarray, members: np.ndarray, mean: Lanes, count: Lanes) -> Lanes:
    squares = filled(0.0)
    for index in range(len(members)):
        deviation = load(values, members[index]) - mean
        squares += if_equal(deviation, deviation, deviation * deviation, 0.0)
    return if_less(1.0, count, sqrt(squares / (count - 1.0)), np.nan)


@inner
def _quantile(ranks: np.ndarray, rising: np.ndarray, members: np.ndarray, position: Lanes) -> Lanes:
    """Interpolate at `position` among the members' sorted values, by bisection on their ranks."""
    whole, last = floor(position), len(rising) - 1
    step = 1
    while 2 * step <= last:
        step *= 2
    lower = filled(0.0)
    while step:
        trial, below = lower + step, filled(EMPTY_TALLY)
        for index in range(len(members)):
            below = tally_less(below, load(ranks, members[index]), trial)
        lower = if_less(whole, below - EMPTY_TALLY, lower, trial)
        step //= 2
    upper = filled(last)
    for index in range(len(members)):
        rank = load(ranks, members[index])
        later = if_less(lower, rank, rank, last)
        upper = if_less(later, upper, later, upper)
    value = pick(rising, if_less(lower, last, lower, last))
    between = value + (position - whole) * (pick(rising, upper) - value)
    return if_less(position, 0.0, np.nan, if_less(whole, position, between, value))


@inner
def _heterogeneity(scores: Scores, bundle: int, members: np.ndarray, count: Lanes) -> Lanes:
    """Of the category shares f: Shannon's entropy −Σ f log f, or Gini's index 1 − Σ f²."""
    values, total = scores.values[bundle], filled(0.0)
    for category in range(int(scores.parameter)):
        tally = filled(EMPTY_TALLY)
        for index in range(len(members)):
            tally = tally_equal(tally, load(values, members[index]), category)
        tally -= EMPTY_TALLY
        total += pick(scores.lookup[0], tally) if scores.summary == SHANNON else tally * tally
    if scores.summary == SHANNON:
        return (pick(scores.lookup[0], count) - total) / count
    return 1.0 - total / (count * count)


@inner
def _summary(scores: Scores, bundle: int, members: np.ndarray, total: Lanes, count: Lanes) -> Lanes:
    if scores.summary == MEAN:
        return if_less(0.0, count, total / count, np.nan)
    values = scores.values[bundle]
    if scores.summary == SD:
        return _sd(values, members, total / count, count)
    if scores.summary >= SHANNON:
        return _heterogeneity(scores, bundle, members, count)
    summary = _quantile(values, scores.lookup[bundle], members, (count - 1.0) * scores.parameter)
    if scores.summary == IQR:
        summary -= _quantile(values, scores.lookup[bundle], members, (count - 1.0) * 0.25)
    return summary


@inner
def _between_groups_sum_of_squares(summaries: np.ndarray, counts: np.ndarray) -> Lanes:
    """Σ n (S - mean S)² over the groups that have a summary."""
    total, units, groups, squares = filled(0.0), filled(0.0), filled(0.0), filled(0.0)
    for group in range(len(counts)):
        summary, count = load(summaries, group), load(counts, group)
        total += if_equal(summary, summary, count * summary, 0.0)
        units += if_equal(summary, summary, count, 0.0)
        groups += if_equal(summary, summary, 1.0, 0.0)
    mean = total / units
    for group in range(len(counts)):
        deviation = load(summaries, group) - mean
        squares += if_equal(deviation, deviation, load(counts, group) * deviation * deviation, 0.0)
    return if_less(1.0, groups, squares, np.nan)


@inner
def _compare_bundle(
    order: np.ndarray,
    first: int,
    groups: Groups,
    scores: Scores,
    bundle: int,
    everyone: np.ndarray,
    scratch: np.ndarray,
    out: np.ndarray,
) -> None:
    """Apart from its kernel, so that these loops keep no reference counts."""
    spans, values = groups.spans, scores.values[bundle]
    totals, counts, summaries = scratch[0], scratch[1], scratch[2]
    full_error = 1.0 / (spans[0, 1] - spans[0, 0]) + 1.0 / (spans[1, 1] - spans[1, 0])
    grand_total, grand_count = sum_and_count(values, everyone, scores.has_gaps)
    for row in range(len(order)):
        rest_total, rest_count = grand_total, grand_count
        for group in range(len(spans)):
            if group != groups.rest:
                members = order[row, spans[group, 0] : spans[group, 1]]
                total, count = filled(0.0), filled(len(members))
                if scores.has_gaps or scores.summary <= SD:
                    total, count = sum_and_count(values, members, scores.has_gaps)
                store(totals, group, total)
                store(counts, group, count)
                rest_total, rest_count = rest_total - total, rest_count - count
        if groups.rest >= 0:
            store(totals, groups.rest, rest_total)
            store(counts, groups.rest, rest_count)
        for group in range(len(spans)):
            members = order[row, spans[group, 0] : spans[group, 1]]
            summary = _summary(scores, bundle, members, load(totals, group), load(counts, group))
            store(summaries, group, summary)
        if groups.overall:
            statistic = _between_groups_sum_of_squares(summaries, counts)
        else:
            statistic = load(summaries, 0) - load(summaries, 1)
            if scores.has_gaps and scores.summary == MEAN:
                statistic = statistic * sqrt(full_error / (1.0 / load(counts, 0) + 1.0 / load(counts, 1)))
        write_row(out, bundle, first + row, statistic)


@kernel
def compare_summaries(order: np.ndarray, first: int, groups: Groups, scores: Scores, out: np.ndarray) -> None:
    """Classic step 2: out[column, 0, first + b] is the statistic under order[b, position].

    For a pair it is S(j) − S(h), for a summary S. With gaps, a difference of means is scaled by 1/√(1/νⱼ +
    1/νₕ), for ν values present. For the global test it is Σ n (S − mean S)² (Corain and Salmaso, §1.10.4).
    """
    scratch, everyone = np.empty((3, len(groups.spans), WIDTH)), np.arange(order.shape[1]).astype(np.uint32)
    for bundle in range(len(scores.values)):
        _compare_bundle(order, first, groups, scores, bundle, everyone, scratch, out)


@inner
def _sum_tile(
    order: np.ndarray,
    first: int,
    spans: np.ndarray,
    weights: np.ndarray,
    lanes: np.ndarray,
    bundle: int,
    out: np.ndarray,
) -> None:
    """Four permutations are summed at a time, so that no addition waits for the one before."""
    last = len(order) - 1
    for row in range(0, len(order), 4):
        rows = (row, min(row + 1, last), min(row + 2, last), min(row + 3, last))
        first_order, second_order, third_order, fourth_order = (
            order[rows[0]],
            order[rows[1]],
            order[rows[2]],
            order[rows[3]],
        )
        one = two = three = four = filled(0.0)
        for span in range(len(spans)):
            a = b = c = d = filled(0.0)
            for position in range(np.uint64(spans[span, 0]), np.uint64(spans[span, 1])):
                a += load(lanes, first_order[position])
                b += load(lanes, second_order[position])
                c += load(lanes, third_order[position])
                d += load(lanes, fourth_order[position])
            one, two = one + a * weights[span], two + b * weights[span]
            three, four = three + c * weights[span], four + d * weights[span]
        write_row(out, bundle, first + rows[0], one)
        write_row(out, bundle, first + rows[1], two)
        write_row(out, bundle, first + rows[2], three)
        write_row(out, bundle, first + rows[3], four)


@kernel
def weighted_sums(
    order: np.ndarray, first: int, spans: np.ndarray, weights: np.ndarray, values: np.ndarray, out: np.ndarray
) -> None:
    """Classic step 2 for a difference of means without gaps: Σ weight × (sum over the span).

    `spans` is [span, (start, stop)], with one weight each. `order` and `out` are as in `compare_summaries`.
    """
    for start in range(0, len(order), _TILE):
        for bundle in range(len(values)):
            _sum_tile(
                order[start : start + _TILE], first + start, spans, weights, values[bundle], bundle, out
            )


@kernel
def kolmogorov_smirnov(
    order: np.ndarray, first: int, spans: np.ndarray, rising: np.ndarray, cuts: np.ndarray, out: np.ndarray
) -> None:
    """Classic step 2: out[column, 0, first + b] = max(Fₕ − Fⱼ) over the cut points, and 1 the reverse.

    rising[column] lists the units by value, then -1 for each gap; cuts[column] marks those followed by a
    larger one. Here the lanes are eight permutations (Corain and Salmaso, §1.10.4.2).
    """
    side = np.empty((order.shape[1], WIDTH))
    for start in range(0, len(order), WIDTH):
        lanes = min(WIDTH, len(order) - start)
        side[:] = -1.0
        for lane in range(lanes):
            for group in range(2):
                for position in range(spans[group, 0], spans[group, 1]):
                    side[order[start + lane, position], lane] = group
        for column in range(len(rising)):
            units = rising[column]
            first_count, second_count, present = filled(0.0), filled(0.0), 0
            while present < len(units) and units[present] >= 0:
                first_count += if_equal(load(side, units[present]), 0.0, 1.0, 0.0)
                second_count += if_equal(load(side, units[present]), 1.0, 1.0, 0.0)
                present += 1
            gap, highest, lowest = filled(0.0), filled(-np.inf), filled(np.inf)
            for index in range(present):
                member = load(side, units[index])
                gap += if_equal(member, 1.0, first_count, 0.0) - if_equal(member, 0.0, second_count, 0.0)
                if cuts[column, index]:
                    highest = if_less(highest, gap, gap, highest)
                    lowest = if_less(gap, lowest, gap, lowest)
            scale = first_count * second_count
            forward = if_less(highest, lowest, 0.0, highest) / scale
            reverse = if_less(highest, lowest, 0.0, 0.0 - lowest) / scale
            for lane in range(lanes):
                out[column, 0, first + start + lane] = lane_of(forward, lane)
                out[column, 1, first + start + lane] = lane_of(reverse, lane)
