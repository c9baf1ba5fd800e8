"""Steps 6 and 7 of `joint`: three kinds of evidence for each pair, and their p-values."""

from dataclasses import dataclass

import numpy as np

from engine.permute.joint.draws import Draws
from engine.permute.joint.marginals import MarginalP, MarginalTests, Test
from engine.permute.joint.maxima import (
    Drawn,
    draw_maxima,
    p_among,
    reachable,
    share_reaching,
    signed_squares,
)
from engine.permute.kernels import pair_evidence
from engine.permute.kernels.pair_evidence import COUNTED, EVIDENCE, SEVERAL, STEP_DOWN, Marginals

# The share of draws above the quantile of each kind: the score, several columns, and one column.
KIND_SHARES = (0.035, 0.0075, 0.0075)
_NEAR_PERFECT = 50  # t² over the degrees of freedom: one difference explains 98% of such a draw


@dataclass(frozen=True, eq=False)
class JointEvidence:
    """Arrays are [pair] or [direction, pair]. Direction 0 says that the pair's first group is better."""

    statistic: np.ndarray  # E
    single_step_p: np.ndarray  # of E, against the largest statistic of each draw
    step_down_p: np.ndarray
    score_step_down_p: np.ndarray
    raw_p: np.ndarray  # of E, against the pair's own draws
    several_share: np.ndarray  # of draws whose √(Σ w max(t, 0)²) reaches the observed one
    group_p: np.ndarray  # of each group's score
    marginals: dict[Test, MarginalP]


def joint_evidence(draws: Draws, drawn: Drawn, has_marginals: bool, share_of_run: float) -> JointEvidence:
    model, score_t, by_column = draws.model, draws.variances.score_t(), drawn.over_pairs[: len(draws.tested)]
    is_leading, columns = _leading_columns(draws, by_column), draws.kernel_columns
    (score, several), by_leading = drawn.over_pairs[-2:], by_column
    if not is_leading.all():
        columns = columns._replace(weights=columns.weights * is_leading)
        several = draw_maxima(draws, "", 0.0, keep=True, columns=columns).over_pairs[-1]
        by_leading = by_column[is_leading]
    largest = np.array([score, several, by_leading.max(axis=0)])
    quantiles = [np.quantile(each, 1 - share) for each, share in zip(largest, KIND_SHARES, strict=True)]
    inverse_quantiles = 1 / np.maximum(quantiles, 1e-3).astype(np.float32)
    kinds = _observed_kinds(draws, draws.tested[is_leading], score_t)
    statistic = (kinds * inverse_quantiles[:, None, None]).max(axis=0)
    order = np.argsort(statistic.max(axis=0), kind="stable")
    score_order = np.argsort(np.abs(score_t), kind="stable")

    thresholds = np.empty((len(order), COUNTED), np.float32)
    thresholds[:, STEP_DOWN] = reachable(statistic.max(axis=0))[order]
    thresholds[:, EVIDENCE : EVIDENCE + 2] = reachable(statistic).T[order]
    thresholds[:, SEVERAL : SEVERAL + 2] = reachable(kinds[1]).T[order]
    thresholds = signed_squares(thresholds)
    own_scores = model.standardised_scores()
    score_thresholds = signed_squares(reachable(np.append(np.abs(score_t)[score_order], own_scores)))
    tests = MarginalTests(draws, order, has_marginals)
    pairs, score_pairs = draws.kernel_pairs(order), draws.kernel_pairs(score_order)
    # One for each thread; whole numbers add up alike.
    totals: list[tuple[np.ndarray, np.ndarray, Marginals]] = []

    def work(first: int, effects: np.ndarray) -> None:
        try:
            counts, score_counts, marginals = totals.pop()
        except IndexError:
            counts, marginals = np.zeros(thresholds.shape, np.int32), tests.counters()
            score_counts = np.zeros(len(score_thresholds), np.int32)
        left = draws.count - first
        pair_evidence.count_evidence(
            effects, left, pairs, columns, inverse_quantiles**2, thresholds, counts, marginals
        )
        pair_evidence.count_scores(effects, left, score_pairs, columns, score_thresholds, score_counts)
        tests.sample(first, effects)
        totals.append((counts, score_counts, marginals))

    draws.each_task(work, share_of_run)
    place = np.argsort(order)
    p = share_reaching(np.sum([each[0] for each in totals], axis=0), draws.count)
    score_p = share_reaching(np.sum([each[1] for each in totals], axis=0), draws.count)
    return JointEvidence(
        statistic,
        p_among(statistic, (largest * inverse_quantiles[:, None]).max(axis=0)),
        _monotone(p[:, STEP_DOWN])[place],
        _monotone(score_p[: len(order)])[np.argsort(score_order)],
        p[place, EVIDENCE : EVIDENCE + 2].T,
        p[place, SEVERAL : SEVERAL + 2].T,
        score_p[len(order) :],
        tests.p_values(np.sum([each[2].counts for each in totals], axis=0), by_column),
    )


def _leading_columns(draws: Draws, maxima: np.ndarray) -> np.ndarray:
    """Which tested columns can give a lead.

    One whose draws often fit almost perfectly, as with a rare event or two values in each group, would raise
    the bar for all the others. It counts in the score alone, unless all are like that.
    """
    bar = np.sqrt(_NEAR_PERFECT * draws.model.fitted.df_resid[draws.tested])
    is_steady = maxima.max(axis=1) <= bar
    for at in np.flatnonzero(~is_steady).tolist():
        is_steady[at] = np.count_nonzero(maxima[at] > bar[at]) <= int(KIND_SHARES[2] * draws.count)
    return is_steady | ~is_steady.any()


def _monotone(p: np.ndarray) -> np.ndarray:
    """No pair has a smaller p than one with a larger statistic. Pairs rise in their statistic."""
    return np.maximum.accumulate(p[::-1])[::-1]


def _observed_kinds(draws: Draws, leading: np.ndarray, score_t: np.ndarray) -> np.ndarray:
    """[kind, direction, pair]: the score's t, √(Σ w max(t, 0)²), and the largest t."""
    model = draws.model
    kinds = np.zeros((3, 2, len(score_t)))
    kinds[0], kinds[2] = (score_t, -score_t), -np.inf if len(leading) else 0.0
    for columns, t in draws.variances.t_in_parts(leading):
        for direction, signed in enumerate((t, -t)):
            kinds[1, direction] += model.weights[columns] @ np.maximum(signed, 0) ** 2
            kinds[2, direction] = np.maximum(kinds[2, direction], signed.max(axis=0))
    kinds[1] = np.sqrt(kinds[1])
    return kinds
