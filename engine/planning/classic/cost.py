"""Roughly how much time and memory a run needs. The constants were measured on a two-core server."""

import numpy as np

from engine.methods.combiners import COMBINERS
from engine.methods.strategies import STRATEGIES
from engine.planning.classic.strata import Stratum
from engine.planning.classic.tree import Tree
from engine.study import Settings

_LANES = 8
_SHUFFLE = 2e-9  # seconds for each unit moved
_SUM = 0.5e-9  # for each unit and bundle of columns
_COUNT = 20e-9  # for each row of a column
_SETUP = 2e-3  # for each comparison
_CACHED_UNITS = 8000  # with more, sums wait for memory and take about three times as long
_CHUNK_ENTRIES = 2_000_000
_MOST_LEAVES_AT_ONCE = 32
KEPT_ENTRIES = 80_000_000  # of the permutations that a run keeps for all its pairs


class Cost:
    def __init__(
        self, strata: list[Stratum], tree: Tree, settings: Settings, permutations: int, has_gaps: bool
    ) -> None:
        self._strata, self._tree, self._settings, self._rows = strata, tree, settings, permutations + 1
        widest = max(self._rows, *(len(stratum.units) for stratum in strata))
        self.leaves_at_once = int(
            np.clip(_CHUNK_ENTRIES // widest // _LANES * _LANES, _LANES, _MOST_LEAVES_AT_ONCE)
        )
        self._has_gaps = has_gaps
        self._effort = float(np.mean([statistic.effort for statistic in tree.statistics]))
        self._seconds = [self._stratum_seconds(stratum) for stratum in strata]
        self.seconds = float(sum(np.triu(pairs, 1).sum() + overall for pairs, overall in self._seconds))

    def share(self, stratum: Stratum, pair: tuple[int, int] | None) -> float:
        """Of the whole run."""
        pairs, overall = self._seconds[stratum.index]
        seconds = pairs[stratum.groups.index(pair[0]), stratum.groups.index(pair[1])] if pair else overall
        return float(seconds / self.seconds)

    def _stratum_seconds(self, stratum: Stratum) -> tuple[np.ndarray, float]:
        sizes, everyone = stratum.sizes.sum(axis=0), len(stratum.units)
        most = np.log(self._rows)
        all_rows = np.exp(min(stratum.log_splits(), most))
        overall = self._comparison_seconds(stratum, all_rows, np.array(everyone))
        if self._settings.strategy == "residual":
            return np.full((len(sizes), len(sizes)), overall), float(overall)
        if STRATEGIES[self._settings.strategy].all_groups:
            return self._comparison_seconds(stratum, all_rows, sizes + sizes[:, None]), float(overall)
        rows = np.exp(np.minimum(stratum.log_pair_splits(), most))
        return self._comparison_seconds(stratum, rows, sizes + sizes[:, None]), float(overall)

    def _comparison_seconds(self, stratum: Stratum, rows: np.ndarray, units: np.ndarray) -> np.ndarray:
        leaves = len(self._tree.statistics)
        chunks, bundles = -(-leaves // self.leaves_at_once), -(-leaves // _LANES)
        sums = units * self._effort * (1 + self._has_gaps) * np.where(units > _CACHED_UNITS, 3, 1)
        if self._settings.strategy == "residual":
            sums = self._refit_sums(stratum, units)
        rounds = 12 if COMBINERS[self._settings.combine].iterates else 1
        counted = rows * (leaves + 2 * rounds * self._combined_nodes())
        pooled = (
            (len(self._strata) > 1) * self._rows * len(self._tree.is_timed) * (0.3 + 2 / len(self._strata))
        )
        is_kept = STRATEGIES[self._settings.strategy].all_groups & (rows * units <= KEPT_ENTRIES)
        return (
            _SETUP * chunks
            + rows * (units * chunks * _SHUFFLE * ~is_kept + sums * bundles * _SUM)
            + (counted + pooled) * _COUNT
        )

    def _refit_sums(self, stratum: Stratum, units: np.ndarray) -> np.ndarray:
        if stratum.is_orthogonal and not self._has_gaps:
            return 3 * units * (1 + len(stratum.factors) * (len(stratum.factors) > 1)) + 60
        absorbed, *others = sorted([len(stratum.groups), *(each.max() + 1 for each in stratum.factors)])[::-1]
        size = sum(others) + len(stratum.covariates)
        sums = 8 * units * len(stratum.factors) + 3 * size * (size + absorbed) + 6 * absorbed
        return sums + self._has_gaps * (2 * sums + size * size * (size / 2 + 2 * absorbed))

    def _combined_nodes(self) -> int:
        tree = self._tree
        tiers = (tree.to_aspects, tree.to_tests, tree.to_responses, tree.to_domains, tree.to_root)
        return sum(int((np.bincount(tier.parents) > 1).sum()) for tier in tiers)

    def bytes_needed(self, groups: int, threads: int) -> float:
        combiner, tree = COMBINERS[self._settings.combine], self._tree
        column = 8.0 * self._rows * max(1, len(combiner.iterates))
        domains, tests = sum(map(bool, tree.domains)), len(tree.is_timed)
        nodes = tests * (1 + tree.is_timed.any())
        stratified = len(self._strata) > 1
        in_strata = stratified * np.array([len(stratum.groups) for stratum in self._strata])
        scores = column * (groups * (1 + domains) + in_strata.sum())
        p_values = 48.0 * (groups**2 * (1 + bool(domains)) + (in_strata**2).sum()) * nodes
        chunk = (
            8.0 * self.leaves_at_once * (self._rows * (3 + 4 * combiner.is_direct) + 10 * self._most_units())
        )
        shared = STRATEGIES[self._settings.strategy].all_groups * sum(
            len(each.units) for each in self._strata
        )
        kept = 4 * min(shared * self._rows, KEPT_ENTRIES) + 16e6 * threads
        pooled = stratified * column * (2 * (nodes + domains) + 2 * len(self._strata))
        return scores + p_values + kept + threads * (chunk + pooled + 4 * column * (4 + domains))

    def _most_units(self) -> int:
        return max(len(stratum.units) for stratum in self._strata)
