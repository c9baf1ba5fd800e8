"""What one comparison shows, at every tier of the tree. Strata are pooled here too."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from engine.common.scheduler import Scheduler
from engine.permute.classic.combination import Combination, TreeCombination
from engine.permute.classic.comparison import Comparison
from engine.permute.classic.distributions import Distributions, p_values
from engine.permute.kernels.counting import min_p_counts
from engine.planning.classic.plan import ClassicPlan

TESTS, RESPONSES, DOMAINS, ROOT = range(4)


class Family:
    """The min-p adjustment across responses or times (Corain and Salmaso, §1.6).

    A test's adjusted p is the share of rows whose smallest level in the family is at most its observed one.
    `write` fills arrays by [node, direction].
    """

    def __init__(self) -> None:
        self._nodes: list[np.ndarray] = []
        self._observed: list[np.ndarray] = []
        self._smallest = np.empty((0, 0), np.uint32)

    def add(self, columns: Distributions) -> None:
        smallest = columns.counts.min(axis=0)
        self._smallest = np.minimum(smallest, self._smallest, out=smallest) if self._nodes else smallest
        self._nodes.append(columns.nodes)
        self._observed.append(columns.counts[:, :, 0].copy())

    def write(self, raw: np.ndarray, adjusted: np.ndarray, is_exact: bool) -> None:
        if not self._nodes:
            return
        nodes, observed, size = (
            np.concatenate(self._nodes),
            np.concatenate(self._observed),
            self._smallest.shape[1],
        )
        raw[nodes] = p_values(observed, size, is_exact)
        at_most = np.empty_like(observed)
        min_p_counts(np.ascontiguousarray(self._smallest), observed, at_most)
        adjusted[nodes] = p_values(at_most, size, is_exact)


class Evidence:
    """Arrays of p-values are indexed by node and direction: 1 where nothing varies, NaN where values lack."""

    def __init__(self, plan: ClassicPlan, directions: int, is_exact: bool, draws: np.ndarray | None) -> None:
        self._tree, self.is_exact, self.draws = plan.tree, is_exact, draws
        tests, responses = len(plan.tree.is_timed), len(plan.units.measures)
        self.test_p, self.test_adjusted = np.ones((2, tests, directions))
        self.response_p, self.response_adjusted, self.adjusted_in_domain = np.ones((3, responses, directions))
        self.effects = np.zeros(responses)  # the first group's standardised lead
        # The sum over a response's leaves. NaN unless each is exact, or beyond all the random permutations.
        self.log_levels = np.zeros((responses, directions))
        self.varies = np.zeros(responses, bool)
        self.has_values = np.zeros(tests, bool)
        self.lacks_values = np.zeros(tests, bool)  # in some stratum
        self.domains: dict[str, Distributions] = {}
        self.root: Distributions | None = None
        self.traces: list[list[list[float]]] = []
        self._has_times = bool(plan.tree.is_timed.any())
        self._tests, self._responses = Family(), Family()
        self._in_domain = {index: Family() for index, name in enumerate(plan.tree.domains) if name}

    def record(self, tier: int, columns: Distributions) -> None:
        if tier == TESTS:
            self._tests.add(columns)
        elif tier == RESPONSES:
            self._responses.add(columns)
            self.varies[columns.nodes] = True
            if self._in_domain:
                domains = self._tree.to_domains.parents[columns.nodes]
                for domain in self._in_domain.keys() & set(domains.tolist()):
                    self._in_domain[domain].add(columns[domains == domain])
        elif tier == DOMAINS:
            for index, node in enumerate(columns.nodes.tolist()):
                if node in self._in_domain:
                    self.domains[self._tree.domains[node]] = columns[np.array([index])]
        else:
            self.root = columns

    def wants(self, tier: int) -> bool:
        return {TESTS: self._has_times, DOMAINS: bool(self._in_domain)}.get(tier, True)

    def close(self) -> None:
        self._tests.write(self.test_p, self.test_adjusted, self.is_exact)
        self._responses.write(self.response_p, self.response_adjusted, self.is_exact)
        for family in self._in_domain.values():
            family.write(self.response_p, self.adjusted_in_domain, self.is_exact)
        self._tests, self._responses, self._in_domain = Family(), Family(), {}
        if self.has_values.all():
            return
        answered = np.bincount(self._tree.to_responses.parents, self.has_values) > 0
        silent = ~self.has_values & (self.test_p == 1).all(axis=1)
        self.test_p[silent] = self.test_adjusted[silent] = np.nan
        for array in (self.response_p, self.response_adjusted, self.adjusted_in_domain):
            array[~answered & ~self.varies] = np.nan


class StrataCombination:
    """Step 4 across strata, for each node of the tree (Corain and Salmaso, §1.10.2).

    Strata are permuted independently, so an exact table contributes B random draws of its rows.
    """

    def __init__(self, plan: ClassicPlan, directions: int) -> None:
        self._plan = plan
        self._evidence = Evidence(plan, directions, False, None)
        self._combinations: dict[tuple[int, int], Combination] = {}

    def add(self, tier: int, columns: Distributions, draws: np.ndarray | None) -> None:
        if tier == DOMAINS:
            columns = columns[np.array([bool(self._plan.tree.domains[node]) for node in columns.nodes])]
        for index, node in enumerate(columns.nodes.tolist()):
            if (tier, node) not in self._combinations:
                self._combinations[tier, node] = Combination(
                    self._plan.settings.combine, self._plan.permutations
                )
            self._combinations[tier, node].add(columns[index : index + 1].drawn(draws))

    def add_stratum(self, evidence: Evidence) -> None:
        self._evidence.effects += evidence.effects
        self._evidence.log_levels += evidence.log_levels
        self._evidence.has_values |= evidence.has_values
        self._evidence.lacks_values |= evidence.lacks_values

    def finish(self, scheduler: Scheduler) -> Evidence:
        for tier, node in sorted(self._combinations):
            scheduler.check()
            combination = self._combinations.pop((tier, node))
            self._evidence.record(tier, combination.finish(node))
            self._evidence.traces = combination.traces
        self._evidence.close()
        return self._evidence


def combine_up_tree(
    plan: ClassicPlan, comparison: Comparison, across_strata: StrataCombination | None
) -> Evidence:
    """Step 4 for one comparison: from its leaves to the pairwise p (Corain and Salmaso, eq. 5)."""
    tree, permutations = plan.tree, comparison.permutations
    evidence = Evidence(plan, comparison.directions, permutations.is_exact, permutations.draws)
    tree_combination = TreeCombination(plan.settings.combine, plan.permutations, permutations.is_exact)

    def recorded(tier: int, stream: Iterable[Distributions]) -> Iterator[Distributions]:
        for columns in stream:
            comparison.scheduler.check()
            if evidence.wants(tier):
                evidence.record(tier, columns)
                if across_strata:
                    across_strata.add(tier, columns, permutations.draws)
            yield columns

    def leaves() -> Iterator[Distributions]:
        for columns in comparison.leaves():
            counts = columns.counts[:, :, 0]
            is_steady = permutations.is_exact | (counts == 1) | (counts == columns.size)
            levels = np.where(is_steady, p_values(counts, columns.size, False), np.nan)
            np.add.at(evidence.log_levels, tree.responses[columns.nodes], np.log(levels))
            yield columns

    stream = tree_combination.combine_tier(leaves(), tree.to_aspects)
    for tier, step in enumerate([tree.to_tests, tree.to_responses, tree.to_domains, tree.to_root]):
        stream = recorded(tier, tree_combination.combine_tier(stream, step))
    for _ in stream:
        evidence.traces = tree_combination.traces
    defined = ~np.isnan(comparison.effects)
    evidence.has_values = np.bincount(tree.tests, defined & ~tree.is_presence) > 0
    evidence.lacks_values = ~evidence.has_values
    effects = np.where(defined, comparison.effects, 0.0).clip(-1e6, 1e6)
    evidence.effects = np.bincount(tree.responses, effects) / np.bincount(tree.responses)
    evidence.close()
    if across_strata:
        across_strata.add_stratum(evidence)
    return evidence
