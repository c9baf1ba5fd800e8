"""Adjustment of the pairs' p-values for their number."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.methods.choice import Choice


@dataclass(frozen=True)
class Adjustment(Choice):
    factors: Callable[[int], np.ndarray]  # for so many groups: one for each step, smallest p first


def pair_count(groups: int) -> int:
    return groups * (groups - 1) // 2


@functools.lru_cache(maxsize=2)
def pairs_of(groups: int) -> tuple[np.ndarray, np.ndarray]:
    """The first and the later group of each pair."""
    first, second = np.triu_indices(groups, 1)
    return first, second


@functools.cache
def _possible_equalities(groups: int) -> int:
    """Bit k is set when exactly k pairwise equalities can hold among so many groups (Shaffer, 1986)."""
    possible = int(groups == 0)
    for cluster in range(1, groups + 1):
        possible |= _possible_equalities(groups - cluster) << pair_count(cluster)
    return possible


def _holm(groups: int) -> np.ndarray:
    return np.arange(pair_count(groups), 0, -1)


@functools.lru_cache(maxsize=8)
def _shaffer(groups: int) -> np.ndarray:
    """At step i, the most equalities that can hold and are at most m − i + 1, of m pairs (Shaffer, 1986)."""
    possible = _possible_equalities(groups)
    return np.array([(possible & ((2 << most) - 1)).bit_length() - 1 for most in _holm(groups).tolist()])


ADJUSTMENTS = {
    "shaffer": Adjustment("Shaffer", "Allows for the number of pairs, and loses the least power.", _shaffer),
    "holm": Adjustment("Holm", "Allows for the number of pairs; a little more cautious than Shaffer.", _holm),
    "bonferroni": Adjustment(
        "Bonferroni",
        "Multiplies every p-value by the number of pairs; the most cautious.",
        lambda groups: np.full(pair_count(groups), pair_count(groups)),
    ),
    "none": Adjustment(
        "None",
        "Judges each pair alone, so false differences grow with the number of groups.",
        lambda groups: np.ones(pair_count(groups), int),
    ),
}


def adjust_pairs(p: np.ndarray, method: str, sides: int) -> np.ndarray:
    """Classic step 7: adjusts p[group, group] above the diagonal, step-down (Corain and Salmaso, §1.10.7).

    The i-th smallest becomes the largest of sides · factor(k) · p(k) for k ≤ i, and at most 1. The result is
    symmetric, with NaN on the diagonal.
    """
    above = pairs_of(len(p))
    raw = p[above]
    order = np.argsort(raw, kind="stable")
    stepped = np.empty(len(raw))
    stepped[order] = np.maximum.accumulate(sides * raw[order] * ADJUSTMENTS[method].factors(len(p)))
    adjusted = np.full(p.shape, np.nan)
    adjusted[above] = adjusted.T[above] = np.minimum(stepped, 1.0)
    return adjusted


def adjust_within_sets(p: np.ndarray, sets: np.ndarray, method: str, sides: int) -> np.ndarray:
    """Each disconnected set's pairs are a family of their own. A pair across sets gets 1."""
    adjusted = np.ones(p.shape)
    for number in np.unique(sets):
        among = np.ix_(sets == number, sets == number)
        adjusted[among] = adjust_pairs(p[among], method, sides)
    return adjusted


def significant(p: np.ndarray | float, alpha: float) -> np.ndarray:
    """p ≤ α, where an exact fraction that equals α must not fail by rounding. NaN is not significant."""
    return np.asarray(p) <= alpha * (1 + 1e-12)
