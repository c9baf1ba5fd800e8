"""The smallest adjusted p-values that a design could give, however clear its data."""

from dataclasses import dataclass

import numpy as np

from engine.methods.adjustments import adjust_within_sets, pair_count
from engine.methods.strategies import STRATEGIES
from engine.planning.classic.coverage import Coverage
from engine.planning.classic.strata import Stratum
from engine.study import MAX_PERMUTATIONS, Settings

_ERRORS = 5.0  # standard errors by which random permutations are taken never to undercut a true p


@dataclass(frozen=True, eq=False)
class Reach:
    """Adjusted p-values by pair of the coverage's groups."""

    coverage: Coverage
    adjusted: np.ndarray  # what the clearest data give
    unlimited: np.ndarray  # the same with any number of permutations
    smallest: float  # over the pairs, and lowered by Monte Carlo error: no run goes below it


def log_splits(stratum: Stratum, strategy: str, present: np.ndarray) -> np.ndarray:
    """For each pair, the logarithm of one over its smallest possible p. `present` is by test and unit.

    That p is the share of splits that tie with the observed one: those that only exchange empty units.
    """
    empty = ~np.logical_or.reduce(present)
    # In a balanced model, moving only the other groups' residuals never lowers a pair's t.
    is_balanced = stratum.has_alike_units and (stratum.sizes == stratum.sizes[0]).all()
    if strategy == "residual" and not (is_balanced and (present.all() or not stratum.block.any())):
        logs = stratum.log_splits() - stratum.log_splits(empty)
        return np.where(stratum.same_set, logs, 0.0)
    among_all = STRATEGIES[strategy].all_groups
    ties = stratum.log_pair_splits(among_all, empty) if empty.any() else 0.0
    return np.where(stratum.same_set, stratum.log_pair_splits(among_all) - ties, 0.0)


def reach_of(coverage: Coverage, settings: Settings, permutations: int, tests: int = 1) -> Reach:
    """A pair's p is at least the product of its strata's smallest p, or under Tippett the least of them.

    Tippett's p is up to `tests` times that, when its tests are unrelated; with the default 1 it is a bound.
    """
    groups, rows = coverage.groups, permutations + 1
    logs, tables = np.zeros((2, len(groups), len(groups)))
    is_drawn = np.zeros(logs.shape, bool)
    for stratum, present in zip(coverage.strata, coverage.present, strict=True):
        among = np.ix_(*[np.searchsorted(groups, stratum.groups)] * 2)
        own = log_splits(stratum, settings.strategy, present)
        logs[among] = np.maximum(logs[among], own) if settings.combine == "tippett" else logs[among] + own
        size = stratum.log_splits() if STRATEGIES[settings.strategy].all_groups else stratum.log_pair_splits()
        is_drawn[among] |= stratum.same_set & (size > np.log(permutations) + 1e-9)
        tables[among] += stratum.same_set
    splits = np.exp(np.minimum(logs, 700))
    # A whole number of splits gives the very fraction that a run would, not one a digit above it.
    exact = 1 / np.where(np.isclose(splits, splits.round(), rtol=1e-9), splits.round(), splits)
    # The square root of a count has a standard error of at most a half.
    fewest = np.floor(np.maximum(np.sqrt(permutations * exact) - _ERRORS / 2, 0) ** 2)
    lowest = np.where(is_drawn | (tables > 1), (fewest + 0.5) / rows, exact)
    usual = np.maximum(exact, (0.5 if tests == 1 else 1) / rows)
    adjusted, unlimited, bound = (
        adjust_within_sets(tests * p, coverage.sets, settings.adjust, settings.sides)
        for p in (usual, exact, lowest)
    )
    return Reach(coverage, adjusted, unlimited, float(np.nanmin(bound)))


def permutations_for(groups: int, settings: Settings, tests: int) -> int:
    """B = 10 · sides · pairs · tests / α: enough for the smallest adjusted p to be a tenth of α."""
    enough = np.ceil(10 * settings.sides * pair_count(groups) * tests / settings.alpha - 1e-6)
    return int(min(enough, MAX_PERMUTATIONS))
