"""Collects the pairs' evidence for one ranking, and combines it into the groups' scores."""

import numpy as np

from engine.methods.strategies import STRATEGIES
from engine.permute.classic.combination import Combination
from engine.permute.classic.distributions import Distributions, p_values
from engine.permute.classic.evidence import Evidence
from engine.planning.classic.coverage import coverage_of
from engine.planning.classic.plan import ClassicPlan
from engine.planning.classic.strata import Stratum


class PairwiseResults:
    """For the whole study, one stratum or one domain. Arrays follow `groups`."""

    def __init__(self, plan: ClassicPlan, strata: list[Stratum], domain: str = "") -> None:
        self.plan, self.strata, self.domain = plan, strata, domain
        is_whole = strata is plan.strata and not domain
        self.coverage = plan.coverage if is_whole else coverage_of(plan.units, strata, domain)
        self.groups = self.coverage.groups
        measures = plan.units.measures
        self.responses = np.array(
            [at for at, each in enumerate(measures) if domain in ("", each.spec.domain)]
        )
        self.tests = np.array(
            [test for at in self.responses for test in measures[at].value_rows if measures[at].times], int
        )
        within = plan.tree.to_domains
        weights = (
            np.where(within.is_only_child, 1.0, within.weights) * plan.tree.to_root.weights[within.parents]
        )
        self._weights = weights[self.responses]
        size = len(self.groups)
        self.p = np.where(np.eye(size), np.nan, 1.0)
        self.is_exact = np.ones((size, size), bool)
        self.effects = np.zeros(size)
        self.log_levels = np.zeros((size, size))  # [j, h]: summed over the single tests that j is better
        self.was_compared = np.eye(size, dtype=bool)
        self.varies = np.zeros((len(self.responses), size, size), bool)
        self.lacking_values = np.zeros((len(self.responses), size, size), bool)
        self.response_p = np.full((2, len(self.responses), size, size), np.nan)  # raw, then adjusted
        self.test_p = np.full((2, len(self.tests), size, size), np.nan)
        self.traces: dict[tuple[int, int], list[list[float]]] = {}
        self.global_p = 1.0
        self.global_response_p, self.global_test_p = (
            np.ones((2, len(self.responses))),
            np.ones((2, len(self.tests))),
        )
        self._scores = [Combination(plan.settings.combine, plan.permutations) for _ in self.groups]
        # Pairs that share one exact table line up row by row, and need no draws from it.
        self._in_line = len(strata) == 1 and (
            STRATEGIES[plan.settings.strategy].shared or self.coverage.largest_set == 2
        )

    def add_global(self, evidence: Evidence) -> None:
        if root := self._root(evidence):
            self.global_p = float(p_values(root.counts[0, 0, 0], root.size, evidence.is_exact))
        self.global_response_p, self.global_test_p = (each[:, :, 0] for each in self._marginals(evidence))

    def add_pair(self, pair: tuple[int, int], evidence: Evidence) -> None:
        first, second = map(self.groups.index, pair)
        both = np.array([first, second]), np.array([second, first])
        self.response_p[:, :, *both], self.test_p[:, :, *both] = self._marginals(evidence)
        self.is_exact[both] = evidence.is_exact
        self.varies[:, *both] = evidence.varies[self.responses, None]
        lacking = np.bincount(self.plan.tree.to_responses.parents, evidence.lacks_values) > 0
        self.lacking_values[:, *both] = lacking[self.responses, None]
        lead = float((self._weights * evidence.effects[self.responses]).sum())
        self.effects[first] += lead
        self.effects[second] -= lead
        if not (root := self._root(evidence)):
            return
        self.was_compared[both] = True
        self.log_levels[both] = evidence.log_levels[self.responses].sum(axis=0)
        self.p[both] = p_values(root.counts[0, :, 0], root.size, evidence.is_exact)
        if evidence.traces and not self.domain:
            self.traces[first, second], self.traces[second, first] = evidence.traces
        root = root if self._in_line else root.drawn(evidence.draws)
        self._scores[first].add(root[:, 0:1])
        self._scores[second].add(root[:, 1:2])

    @property
    def scores_are_exact(self) -> bool:
        return self._in_line and bool(self.is_exact.all())

    def score(self, group: int) -> tuple[float, float]:
        """Step 5: the p that this group is better than the others, and its observed combined statistic.

        Its pairs' distributions are combined row by row, as in step 4 (Corain and Salmaso, eq. 6).
        """
        combination = self._scores[group]
        if not combination.parts:
            return 1.0, -np.inf
        columns = combination.finish(is_exact=self.scores_are_exact)
        return float(
            p_values(columns.counts[0, 0, 0], columns.size, self.scores_are_exact)
        ), combination.observed

    def _root(self, evidence: Evidence) -> Distributions | None:
        return evidence.domains.get(self.domain) if self.domain else evidence.root

    def _marginals(self, evidence: Evidence) -> tuple[np.ndarray, np.ndarray]:
        adjusted = evidence.adjusted_in_domain if self.domain else evidence.response_adjusted
        return (
            np.array([evidence.response_p, adjusted])[:, self.responses],
            np.array([evidence.test_p, evidence.test_adjusted])[:, self.tests],
        )
