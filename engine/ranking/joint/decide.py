"""Steps 7 to 10 of `joint`: from the evidence to findings, wins and ranks, for one set of groups."""

from typing import NamedTuple

import numpy as np

from engine.methods.adjustments import pairs_of, significant
from engine.permute.joint.evidence import JointEvidence
from engine.result import BASES

NO_HINT = 0.3  # if more draws than this reach a pair's evidence for the reverse, there is no hint of it


class Decision(NamedTuple):
    """Matrices are [j, h], for the groups in the model's order."""

    p: np.ndarray  # symmetric
    basis: np.ndarray  # of j's win over h, as a place in BASES
    score_decides: bool


def as_matrix(by_pair: np.ndarray, size: int, diagonal: float = np.nan) -> np.ndarray:
    """From [pair], or from [direction, pair], to [j, h]."""
    matrix, (first, second) = np.full((size, size), diagonal), pairs_of(size)
    matrix[first, second], matrix[second, first] = by_pair if by_pair.ndim == 2 else (by_pair, by_pair)
    return matrix


class PairEvidence:
    """The evidence as matrices, so that it can be judged at several levels."""

    def __init__(self, evidence: JointEvidence, scores: np.ndarray, tie: float) -> None:
        self._scores, size = scores, len(scores)
        self._is_higher = scores[:, None] > scores + tie
        statistic = as_matrix(evidence.statistic, size)
        self._leads = statistic >= statistic.T
        self._single_step_p, self._p, self._score_p, self._several_share = (
            as_matrix(each, size)
            for each in (
                evidence.single_step_p,
                evidence.step_down_p,
                evidence.score_step_down_p,
                evidence.several_share,
            )
        )

    def decide(self, alpha: float, no_hint: float = NO_HINT) -> Decision:
        findings = (self._leads & significant(self._p, alpha)) | significant(self._single_step_p, alpha)
        by_score = self._is_higher & significant(self._score_p, alpha)
        # With a cycle, the groups have different strengths, and single columns say nothing about the whole.
        score_decides = has_cycle(findings)
        direct = by_score
        if not score_decides:
            direct = findings & (by_score | (self._is_higher & (no_hint < self._several_share.T)))
        basis = np.select(
            [direct & by_score, direct, _with_implied(direct, self._scores)],
            [BASES.index(name) for name in ("score", "responses", "implied")],
        )
        return Decision(self._score_p if score_decides else self._p, basis.astype(np.int8), score_decides)


def has_cycle(beats: np.ndarray) -> bool:
    """Removes the unbeaten until none is left, or until all that are left are beaten (Kahn, 1962)."""
    losses, is_left = beats.sum(axis=0), np.ones(len(beats), bool)
    while (unbeaten := is_left & (losses == 0)).any():
        losses -= beats[unbeaten].sum(axis=0)
        is_left &= ~unbeaten
    return bool(is_left.any())


def _with_implied(beats: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """The transitive closure of wins, each of which goes to the higher score."""
    packed = np.packbits(beats, axis=1)
    for group in np.argsort(scores).tolist():
        packed[group] |= np.bitwise_or.reduce(packed[beats[group]], axis=0)
    return np.unpackbits(packed, axis=1, count=len(beats)).astype(bool)


def order_and_ranks(scores: np.ndarray, beats: np.ndarray, tie: float) -> tuple[np.ndarray, np.ndarray]:
    """Down the scores, a group shares the rank before it if its wins minus losses are at least as many."""
    net, order = beats.sum(axis=1) - beats.sum(axis=0), np.argsort(-scores, kind="stable")
    # Among equal scores the fewest net wins come first, so that all share a rank.
    order = order[np.lexsort([net[order], np.cumsum(np.diff(scores[order], prepend=np.inf) < -tie)])]
    is_step = np.diff(net[order], prepend=len(net)) < 0
    return order, np.maximum.accumulate(np.where(is_step, np.arange(1, len(net) + 1), 1))
