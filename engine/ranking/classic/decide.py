"""From the pairs' p-values and the groups' scores to an order, wins and ranks."""

from typing import NamedTuple

import numpy as np

from engine.methods.adjustments import adjust_pairs, significant
from engine.methods.rules import line_scores, lowest_ranks, underline, win_scores
from engine.study import Settings


class Decision(NamedTuple):
    adjusted_p: np.ndarray
    win_p: np.ndarray
    beats: np.ndarray
    trade_offs: np.ndarray
    rank: np.ndarray


def decide(p: np.ndarray, settings: Settings) -> Decision:
    """p[j, h] is the p that j is better than h, with the groups in their order by score."""
    adjusted = adjust_pairs(p, settings.adjust, settings.sides)
    win_p = adjust_pairs(np.fmin(p, p.T), settings.adjust, settings.sides)
    # The losers' directions are a family of their own, since clear wins say nothing about them.
    reverse = adjust_pairs(np.fmax(p, p.T), settings.adjust, settings.sides)
    earlier_loses = np.triu(p > p.T)
    reverse = np.where(earlier_loses | earlier_loses.T, np.fmin(reverse, adjusted), reverse)
    differs = significant(win_p, settings.alpha)
    trade_offs = differs & (significant(reverse, settings.alpha) | (p == p.T))
    beats = differs & (p < p.T) & ~trade_offs
    if settings.rule == "wins":
        scores = win_scores(beats)
    else:
        scores = line_scores(underline(significant(adjusted, settings.alpha)))
    return Decision(adjusted, win_p, beats, trade_offs, lowest_ranks(scores))


def share_tied_scores(score_p: np.ndarray, observed: np.ndarray, permutations: int) -> np.ndarray:
    """Groups with one observed statistic, whose p differ only by Monte Carlo error, get their mean p.

    Otherwise that error would decide an order that the size of the effects should.
    """
    shared = score_p.copy()
    for value in np.unique(_rounded(observed)):
        tied = _rounded(observed) == value
        mean = score_p[tied].mean()
        if np.ptp(score_p[tied]) <= 6 * np.sqrt(mean * (1 - mean) / permutations):
            shared[tied] = mean
    return shared


def order_by_score(score_p: np.ndarray, observed: np.ndarray, effects: np.ndarray) -> np.ndarray:
    return np.lexsort([-_rounded(effects), -_rounded(observed), score_p])


def _rounded(values: np.ndarray) -> np.ndarray:
    """Sums of the same terms in another order must tie."""
    return values.round(9)
