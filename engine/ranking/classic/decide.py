"""From the pairs' p-values and the groups' scores to an order, wins and ranks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.methods.adjustments import adjust_within_sets, significant
from engine.methods.rules import line_scores, lowest_ranks, underline, win_scores
from engine.study import Settings


class Decision(NamedTuple):
    adjusted_p: np.ndarray
    win_p: np.ndarray
    beats: np.ndarray
    trade_offs: np.ndarray
    rank: np.ndarray


def decide(p: np.ndarray, settings: Settings, sets: np.ndarray | None = None) -> Decision:
    """Steps 7 and 8, and the wins, within each disconnected set (Corain and Salmaso, §1.11.2).

    p[j, h] is the p that j is better than h, with the groups in their order by score, and `sets` has a number
    for each. j beats h if min(p, pᵀ), adjusted, is at most α and max(p, pᵀ), adjusted, is not.
    """
    numbers = np.zeros(len(p), int) if sets is None else sets
    adjusted, win_p, reverse = (
        adjust_within_sets(each, numbers, settings.adjust, settings.sides)
        for each in (p, np.fmin(p, p.T), np.fmax(p, p.T))
    )
    # The losers' directions are a family of their own, since clear wins say nothing about them.
    earlier_loses = np.triu(p > p.T)
    reverse = np.where(earlier_loses | earlier_loses.T, np.fmin(reverse, adjusted), reverse)
    differs = significant(win_p, settings.alpha)
    trade_offs = differs & (significant(reverse, settings.alpha) | (p == p.T))
    beats = differs & (p < p.T) & ~trade_offs
    rank = np.empty(len(p), int)
    for number in np.unique(numbers):
        among = np.ix_(numbers == number, numbers == number)
        if settings.rule == "wins":
            scores = win_scores(beats[among])
        else:
            scores = line_scores(underline(significant(adjusted[among], settings.alpha)))
        rank[numbers == number] = lowest_ranks(scores)
    return Decision(adjusted, win_p, beats, trade_offs, rank)


def groups_with_equal_evidence(
    log_levels: np.ndarray, p: np.ndarray, is_exact: np.ndarray, permutations: int
) -> Iterator[list[int]]:
    """Groups whose single tests reach the same levels, opponent for opponent, and whose p-values agree.

    Two groups that each lead in one stratum, beyond all permutations, are such. Their combined statistics
    differ by Monte Carlo error alone. Matrices are [group, opponent]; a NaN level equals no other.
    """
    levels, p = _rounded(log_levels), np.nan_to_num(p)
    opponents = np.lexsort([p, levels])
    levels, p, is_exact = (np.take_along_axis(each, opponents, axis=1) for each in (levels, p, is_exact))
    alike: dict[tuple[float, ...], list[int]] = {}
    for group, own in enumerate(levels.tolist()):
        alike.setdefault(tuple(own), []).append(group)
    for tied in alike.values():
        error = _rerun_range(p[tied].mean(axis=0), permutations) * ~is_exact[tied].all(axis=0)
        gaps = np.ptp(p[tied], axis=0)
        if gaps.any() and (gaps <= error).all():
            yield tied


def _rerun_range(p: np.ndarray, permutations: int) -> np.ndarray:
    """Three binomial standard errors to each side."""
    return 6 * np.sqrt(p * (1 - p) / permutations)


def share_tied_scores(score_p: np.ndarray, observed: np.ndarray, permutations: int) -> np.ndarray:
    """Groups with one observed statistic, whose p differ only by Monte Carlo error, get their mean p.

    Otherwise that error would decide an order that the size of the effects should.
    """
    shared = score_p.copy()
    for value in np.unique(_rounded(observed)):
        tied = _rounded(observed) == value
        mean = score_p[tied].mean()
        if np.ptp(score_p[tied]) <= _rerun_range(mean, permutations):
            shared[tied] = mean
    return shared


def order_by_score(score_p: np.ndarray, observed: np.ndarray, effects: np.ndarray) -> np.ndarray:
    """Step 6: the groups' places by rising score p, then by falling statistic, then by falling effects."""
    return np.lexsort([-_rounded(effects), -_rounded(observed), score_p])


def _rounded(values: np.ndarray) -> np.ndarray:
    """Sums of the same terms in another order must tie."""
    return values.round(9)
