"""The combining functions, which turn several tests' levels into one statistic."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.methods.choice import Choice


@dataclass(frozen=True)
class Combiner(Choice):
    term: Callable[[np.ndarray, float], np.ndarray] | None = None  # of the levels and the weight
    largest: bool = False  # keep the largest term, rather than their sum
    iterates: tuple[str, ...] = ()  # the functions applied in rounds; the first gives the result

    @property
    def is_direct(self) -> bool:
        """Whether it adds the standardised statistics themselves."""
        return self.term is None and not self.iterates


def _liptak(levels: np.ndarray, weight: float) -> np.ndarray:
    """w Φ⁻¹(1 − λ) for each level λ: a term of classic step 4 (Corain and Salmaso, §1.10.6)."""
    from scipy.special import ndtri

    return -weight * ndtri(levels)


def _lancaster(levels: np.ndarray, weight: float) -> np.ndarray:
    """The upper-λ quantile of χ² with w degrees of freedom. With w = 2 it is Fisher's −2 log λ."""
    from scipy.special import chdtri

    return chdtri(weight, levels)


COMBINERS = {
    "fisher": Combiner(
        "Fisher",
        "A good all-rounder: strong evidence on a few responses counts, and so does some on many.",
        lambda levels, weight: -2 * weight * np.log(levels),
    ),
    "liptak": Combiner(
        "Liptak", "Rewards being better on most responses; a loss on one offsets a win on another.", _liptak
    ),
    "tippett": Combiner(
        "Tippett",
        "Looks only at the single most convincing response.",
        lambda levels, weight: -levels / weight,
        largest=True,
    ),
    "lancaster": Combiner(
        "Lancaster",
        "Adds chi-square values, with each weight as the degrees of freedom; close to Fisher.",
        _lancaster,
    ),
    "direct": Combiner("Direct", "Adds the standardised differences themselves, so their size counts."),
    "iterated": Combiner(
        "Iterated",
        "Applies Fisher, Liptak and Tippett in rounds until they agree, so the choice matters less.",
        iterates=("fisher", "liptak", "tippett"),
    ),
}
