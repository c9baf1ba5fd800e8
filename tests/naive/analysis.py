"""A whole study: every comparison up the tree, across the strata, and into the groups' scores."""

import itertools

import numpy as np

from engine.permute.classic.permutations import PermutationStore
from tests.naive.combining import Distribution, combine, step_up
from tests.naive.statistics import Frame, distribution, dummies, scores

RATINGS_ONLY = {"ad", "multifocus", "shannon", "gini"}


def oriented(measure, y):
    if measure.target is not None:
        return -np.abs(y - measure.target)
    return -y if measure.spec.direction == "lower" else y


class Twin:
    """Nodes are keyed ("test", number), ("response", name), ("domain", name) and ("root", "")."""

    def __init__(self, plan):
        self.plan, self.units, self.settings = plan, plan.units, plan.settings
        self._store = PermutationStore(plan.settings.strategy, plan.permutations, plan.settings.seed)
        self._compared = {}

    def nodes(self, strata, pair):
        """For a pair or, with None, for all groups. Also the rows that stand for random permutations."""
        found = [self._compare(each, pair) for each in strata if set(pair or ()) <= set(each.group.tolist())]
        if len(found) < 2:
            return found[0] if found else ({}, None)
        pooled = {
            key: combine(
                self.settings,
                [nodes[key] and nodes[key].at(rows=draws) for nodes, draws in found],
                is_exact=False,
            )
            for key in found[0][0]
        }
        return pooled, None

    def scores(self, strata, root):
        """Each group's distribution of being better than the others."""
        groups = sorted({group for stratum in strata for group in stratum.group.tolist()})
        in_line = len(strata) == 1 and (
            self.settings.strategy in ("npip", "pcsp", "residual") or len(groups) == 2
        )
        parts = {group: [] for group in groups}
        for pair in itertools.combinations(groups, 2):
            nodes, draws = self.nodes(strata, pair)
            for way, group in enumerate(pair if nodes.get(root) else ()):
                parts[group].append(nodes[root].at([way], None if in_line else draws))
        is_exact = None if in_line else False
        return {group: combine(self.settings, each, is_exact=is_exact) for group, each in parts.items()}

    def _compare(self, stratum, pair):
        if (stratum.index, pair) not in self._compared:
            permutations = self._store.of(stratum, pair)
            rows = stratum.units[permutations.layout.members]
            frame = self._frame(rows, permutations.rows(0, permutations.size))
            nodes = self._tree(rows, frame, pair, permutations.is_exact)
            self._compared[stratum.index, pair] = nodes, permutations.draws
        return self._compared[stratum.index, pair]

    def _frame(self, rows, orders):
        factors = [np.zeros(len(rows)), *(block.codes[rows] for block in self.units.blocks)]
        block = np.unique(factors[:1] if self.plan.is_additive else factors, axis=1, return_inverse=True)[1]
        terms = [dummies(each) for each in (factors if self.plan.is_additive else [block])]
        assert (orders[0] == np.arange(len(rows))).all() and (block[orders] == block).all()
        return Frame(
            self.units.group.codes[rows], block, np.hstack([*terms, self.units.covariates.T[rows]]), orders
        )

    def _tree(self, rows, frame, pair, is_exact):
        nodes, tops, weights = {}, [], []
        for measure in self.units.measures:
            aspects = [*measure.spec.statistics, *["presence"] * measure.spec.missing_is_worse]
            for test in measure.tests:
                cuts = [self._leaves(measure, test, each, rows, frame, pair, is_exact) for each in aspects]
                nodes["test", test] = step_up(self.settings, [step_up(self.settings, each) for each in cuts])
            times = [nodes["test", test] for test in measure.tests]
            nodes["response", measure.name] = step_up(self.settings, times)
            if not measure.spec.domain:
                tops.append(nodes["response", measure.name])
                weights.append(measure.spec.weight)
        for domain in self.units.domains:
            members = [each for each in self.units.measures if each.spec.domain == domain]
            nodes["domain", domain] = step_up(
                self.settings,
                [nodes["response", each.name] for each in members],
                [each.spec.weight for each in members],
            )
            tops.append(nodes["domain", domain])
            weights.append(self.plan.study.domain_weights.get(domain, 1))
        nodes["root", ""] = step_up(self.settings, tops, weights)
        return nodes

    def _leaves(self, measure, test, statistic, rows, frame, pair, is_exact):
        everyone, categories = oriented(measure, self.units.values[test]).round(12), None
        if measure.levels or RATINGS_ONLY & {each.partition(":")[0] for each in measure.spec.statistics}:
            declared = oriented(measure, np.arange(1.0, len(measure.levels) + 1))
            categories = np.union1d(everyone[~np.isnan(everyone)], declared)
        name = "global ks" if statistic == "ks" and not pair else statistic.partition(":")[0]
        leaves = []
        for y in scores(name, everyone[rows], frame.block, bool(measure.levels), categories):
            values = distribution(statistic, y, frame, pair, self.settings.strategy == "residual")
            if values is None or np.ptp(values, axis=1).max() < 1e-9:
                leaves.append(None)
                continue
            deviation = np.nanmedian(np.abs(y - np.nanmedian(y))) if name == "median" and pair else 0.0
            leaves.append(Distribution.of(values, is_exact, deviation if deviation > 1e-9 else 0.0))
        return leaves
