"""Finds the decisions that another seed could change.

The constants were calibrated on reruns of simulated studies (tests/validation/borderline.py).
"""

import numpy as np

from engine.methods.adjustments import significant
from engine.methods.combiners import COMBINERS
from engine.ranking.classic.decide import decide
from engine.ranking.classic.pairwise import PairwiseResults
from engine.result import Ranking

_ERRORS = 3.0  # standard errors that a rerun is taken to stay within
_MOST_LEVEL_VARIANCE = 0.25
_DILUTION = 0.56  # in a sum of k terms, the levels' variances count k to this power times less


def relative_errors(pairwise: PairwiseResults) -> np.ndarray:
    """The Monte Carlo standard error of each pairwise p, as a share of it.

    Beside its own binomial error, a combined p inherits that of the levels that went into it.
    """
    rows, combiner = pairwise.plan.permutations + 1, COMBINERS[pairwise.plan.settings.combine]
    own = (1 - pairwise.p) / (pairwise.p * rows + 0.5)
    levels = np.where(pairwise.varies, pairwise.response_p[0], 1.0)
    variances = np.minimum((1 - levels) / (levels * rows + 0.5), _MOST_LEVEL_VARIANCE)
    if combiner.largest:
        inherited = variances.max(axis=0)
    else:
        inherited = variances.sum(axis=0) / np.maximum(pairwise.varies.sum(axis=0), 1) ** _DILUTION
    leaves = np.isin(pairwise.plan.tree.responses, pairwise.responses).sum()
    uses_levels = leaves * len(pairwise.strata) > 1 and not combiner.is_direct
    return np.where(pairwise.is_exact, 0.0, np.sqrt(own + uses_levels * inherited))


def doubtful_pairs(ranking: Ranking, pairwise: PairwiseResults, order: np.ndarray) -> np.ndarray:
    """Pairs whose verdict changes when the p-values of either direction move by their Monte Carlo error."""
    settings, p = pairwise.plan.settings, ranking.pairwise_p
    # The margin is set on the square root of p, where a small count has a steady error.
    margin = _ERRORS / 2 * relative_errors(pairwise)[np.ix_(order, order)]
    floor = np.fmin(p, 0.5 / (pairwise.plan.permutations + 1))
    low, high = np.maximum(p * np.maximum(1 - margin, 0) ** 2, floor), p * (1 + margin) ** 2
    leads = p < p.T
    changed = np.zeros(p.shape, bool)
    for moved in (low, high, np.where(leads, low, high), np.where(leads, high, low)):
        other = decide(moved, settings, ranking.sets)
        changed |= (other.beats != ranking.beats) | (other.trade_offs != ranking.trade_offs)
        if settings.rule == "underline":
            changed |= significant(other.adjusted_p, ranking.alpha) != significant(
                ranking.adjusted_p, ranking.alpha
            )
    return changed


def doubtful_neighbours(ranking: Ranking, pairwise: PairwiseResults, order: np.ndarray) -> list[int]:
    """Places whose group could swap with the next by Monte Carlo error, and so change a rank or a win."""
    if pairwise.scores_are_exact:
        return []
    rows = pairwise.plan.permutations + 1
    score = np.minimum(ranking.score_p, 1 - 0.5 / rows)
    # On the scale of log odds, a score has its own binomial error and inherits that of its pairs.
    inherited = np.sum(relative_errors(pairwise) ** 2, axis=1, where=pairwise.p > 1 / rows)[order]
    variance = 1 / (rows * score * (1 - score)) + inherited
    gaps = np.diff(np.log(score / (1 - score)))
    close = (gaps > 0) & (gaps < _ERRORS * np.sqrt(variance[:-1] + variance[1:]))
    # A score that no permutation reached may lie any distance ahead of the next.
    close &= (score[:-1] > 1 / rows) & (np.diff(ranking.sets) == 0)
    doubtful = []
    for place in np.flatnonzero(close).tolist():
        swap = np.arange(len(score))
        swap[[place, place + 1]] = place + 1, place
        among = np.ix_(swap, swap)
        other = decide(ranking.pairwise_p[among], pairwise.plan.settings, ranking.sets)
        if (other.rank[swap] != ranking.rank).any() or (other.beats[among] != ranking.beats).any():
            doubtful.append(place)
    return doubtful
