"""Each stratum's units, and how many different ways they can be permuted."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.planning.model.least_squares import Design, Fit
from engine.planning.rows import Factor, crossed, distinct_within
from engine.planning.units import Units


@dataclass(frozen=True, eq=False)
class Stratum:
    """Arrays have an entry for each of its units. Groups keep their numbers in the whole study."""

    index: int
    name: str
    units: np.ndarray
    group: np.ndarray
    block: np.ndarray  # units are permuted within these
    factors: tuple[np.ndarray, ...]  # the linear model's terms, most levels first
    covariates: np.ndarray

    @cached_property
    def groups(self) -> list[int]:
        return np.unique(self.group).tolist()

    @cached_property
    def units_of(self) -> dict[int, np.ndarray]:
        """Each group's places among its units, which are sorted by group."""
        ends = itertools.pairwise([*self.group.searchsorted(self.groups), len(self.group)])
        return {group: np.arange(*own) for group, own in zip(self.groups, ends, strict=True)}

    @cached_property
    def _places(self) -> np.ndarray:
        """Each unit's group, as a place in `groups`."""
        return np.searchsorted(self.groups, self.group)

    @cached_property
    def sizes(self) -> np.ndarray:
        """Units by block and by group, in the order of `groups`."""
        return self._sizes_among(np.ones(len(self.units), bool))

    def _sizes_among(self, chosen: np.ndarray) -> np.ndarray:
        width = len(self.groups)
        cells = (self.block * width + self._places)[chosen]
        return np.bincount(cells, minlength=(self.block.max() + 1) * width).reshape(-1, width)

    @cached_property
    def sets(self) -> np.ndarray:
        return self.sets_among(np.ones(len(self.units), bool))

    @property
    def same_set(self) -> np.ndarray:
        """By pair of different groups."""
        return (self.sets == self.sets[:, None]) & ~np.eye(len(self.sets), dtype=bool)

    def sets_among(self, chosen: np.ndarray) -> np.ndarray:
        """For each group, a number shared by those that the chosen units' blocks link; -1 if it has none."""
        occupied = self._sizes_among(chosen) > 0
        has_units = occupied.any(axis=0)
        if not chosen.any() or (len(self.factors) == 1 and (occupied == has_units).all(axis=1).any()):
            return np.where(has_units, 0, -1)
        design = Design(self._places, len(self.groups), self.factors, self.covariates[:0])
        return Fit(design, chosen[design.order]).comparable_sets

    def links(self, pair: tuple[int, int]) -> bool:
        """Whether it holds both groups, in one set."""
        sets = dict(zip(self.groups, self.sets.tolist(), strict=True))
        return pair[0] in sets and sets[pair[0]] == sets.get(pair[1])

    @property
    def has_alike_units(self) -> bool:
        """Whether units of one group and block have the same place in the model."""
        return len(self.factors) == 1 and not len(self.covariates)

    @cached_property
    def is_orthogonal(self) -> bool:
        """Whether every two of the model's factors cross in proportion, as in complete blocks."""
        terms = [*self.factors, self._places]
        for one, other in itertools.combinations(terms, 2):
            _, cell, counts = np.unique(
                one * (other.max() + 1) + other, return_inverse=True, return_counts=True
            )
            if (counts[cell] * len(one) != np.bincount(one)[one] * np.bincount(other)[other]).any():
                return False
        return not len(self.covariates)

    @cached_property
    def _log_factorials(self) -> np.ndarray:
        return np.append(0.0, np.log(np.arange(1, len(self.units) + 1)).cumsum())

    def log_splits(self, chosen: np.ndarray | None = None) -> float:
        """The logarithm of the number of distinct permutations of all units, or of the chosen ones.

        That number is the product over the blocks of N! / Π n!, or of N! where units are not alike.
        """
        logs, sizes = self._log_factorials, self.sizes if chosen is None else self._sizes_among(chosen)
        return float(logs[sizes.sum(axis=1)].sum() - self.has_alike_units * logs[sizes].sum())

    def log_pair_splits(self, among_all: bool = False, chosen: np.ndarray | None = None) -> np.ndarray:
        """The same for each pair, whose units come from that pair or from all groups."""
        logs, sizes = self._log_factorials, self.sizes if chosen is None else self._sizes_among(chosen)
        layouts, repeats = np.unique(sizes, axis=0, return_counts=True)
        rows = []
        for first in layouts.T[:, :, None]:
            both = np.minimum(first + layouts, layouts.sum(axis=1, keepdims=True))
            pool = layouts.sum(axis=1, keepdims=True) if among_all else both
            rows.append(repeats @ (logs[pool] - logs[first] - logs[layouts] - logs[pool - both]))
        return np.where(np.eye(len(rows)), 0.0, rows)

    def error_freedom(self, chosen: np.ndarray | slice = slice(None)) -> int:
        """The model's residual degrees of freedom on the chosen units; only a lower bound when above 0."""
        if not (size := len(self.group[chosen])):
            return 0
        absorbed, *terms = (crossed(codes[chosen]) for codes in (*self.factors, self._places))
        spare = size - absorbed.max() - 1 - sum(term.max() for term in terms) - len(self.covariates)
        if spare > 0:
            return int(spare)
        design = np.hstack([*(np.eye(term.max() + 1)[term] for term in terms), self.covariates.T[chosen]])
        means = np.zeros((absorbed.max() + 1, design.shape[1]))
        np.add.at(means, absorbed, design / np.bincount(absorbed)[absorbed, None])
        return int(size - len(means) - np.linalg.matrix_rank(design - means[absorbed], tol=1e-8))


def share_in_mixed_blocks(units: Units, *blocks: Factor) -> float:
    """The share of units whose cell of these blocks also holds another group."""
    cell = crossed(units.stratum.codes, *(block.codes for block in blocks))
    return float((distinct_within(cell, units.group.codes)[cell] > 1).mean())


def split_strata(units: Units, additive: bool) -> list[Stratum]:
    """With `additive`, each block column is a term of its own and units are permuted freely."""
    edges = np.searchsorted(units.stratum.codes, np.arange(len(units.stratum.labels) + 1))
    strata = []
    for index, name in enumerate(units.stratum.labels):
        members = np.arange(edges[index], edges[index + 1])
        together = np.zeros(len(members), np.int64)
        factors = [crossed(block.codes[members]) for block in units.blocks]
        block = together if additive else crossed(together, *factors)
        terms = sorted(factors, key=lambda codes: -codes.max()) if additive else [block]
        covariates = units.covariates[:, members] - units.covariates[:, members[:1]]
        covariates -= covariates.mean(axis=1, keepdims=True)
        covariates /= np.where(covariates.any(axis=1), covariates.std(axis=1), 1.0)[:, None]
        strata.append(
            Stratum(index, name, members, units.group.codes[members], block, tuple(terms), covariates)
        )
    return strata
