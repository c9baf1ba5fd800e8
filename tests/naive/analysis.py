"""A whole study: every comparison up the tree, across the strata, and into the groups' scores."""

import itertools

import numpy as np

from engine.permute.classic.permutations import PermutationStore
from tests.naive.combining import Distribution, combine, step_up
from tests.naive.statistics import SPREADS, Frame, distribution, dummies, scores


class EnginePermutations:
    """All that the twin takes from the engine: which table rows are permuted, and into what orders."""

    def __init__(self, plan):
        self._plan = plan
        self._store = PermutationStore(plan.settings.strategy, plan.permutations, plan.settings.seed)

    def of(self, name, pair):
        stratum = next(each for each in self._plan.strata if each.name == name)
        found = self._store.of(stratum, pair and tuple(map(self._plan.units.group.labels.index, pair)))
        rows = self._plan.units.rows[stratum.units[found.layout.members]]
        return rows, found.rows(0, found.size), found.is_exact, found.draws


class Twin:
    """Nodes are keyed ("test", name, time), ("response", name), ("domain", name) and ("root", "")."""

    def __init__(self, plan, permutations):
        self.plan, self.settings, self._permutations = plan, plan.study.settings, permutations
        self._compared, self._leaves_of = {}, {}

    def nodes(self, strata, pair):
        """For a pair or, with None, for all groups. Also the rows that stand for random permutations."""
        found = [self._compare(each, pair) for each in strata if not pair or self.plan.links(each, pair)]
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

    def scores(self, strata, root, largest_set):
        """Each group's distribution of being better than the others."""
        groups = self.plan.groups(strata)
        shared = self.settings.strategy in ("npip", "pcsp", "residual")
        in_line = len(strata) == 1 and (shared or largest_set == 2)
        parts, all_exact = {group: [] for group in groups}, in_line
        for pair in itertools.combinations(groups, 2):
            nodes, draws = self.nodes(strata, pair)
            all_exact &= not nodes or draws is not None
            for way, group in enumerate(pair if nodes.get(root) else ()):
                parts[group].append(nodes[root].at([way], None if in_line else draws))
        return {group: combine(self.settings, each, is_exact=all_exact) for group, each in parts.items()}

    def evidence(self, strata, domain, group):
        """Against each opponent, the sum of the logarithms of the single tests' observed levels."""
        totals = []
        for pair in itertools.combinations(self.plan.groups(strata), 2):
            keys = itertools.product(strata, [pair] * (group in pair), self.plan.in_domain(domain))
            leaves = [leaf for key in keys for leaf in self._leaves_of.get(key, ()) if leaf]
            totals += [sum(np.log(each.levels[pair.index(group), 0]) for each in leaves)] * bool(leaves)
        return np.round(sorted(totals), 8).tolist()

    def _compare(self, stratum, pair):
        if (stratum, pair) not in self._compared:
            rows, orders, is_exact, draws = self._permutations.of(stratum, pair)
            units, moves = self.plan.unit_of[rows].to_numpy(), self.plan.stratum == stratum
            if pair and self.settings.strategy not in ("npip", "residual"):
                moves &= self.plan.group.isin(pair)
            assert sorted(units) == moves.index[moves].tolist()
            nodes = self._tree(stratum, units, self._frame(units, orders), pair, is_exact)
            self._compared[stratum, pair] = nodes, draws
        return self._compared[stratum, pair]

    def _frame(self, units, orders):
        plan, table = self.plan, self.plan.units.loc[units]
        block = plan.block[units].to_numpy()
        factors = [table[name].to_numpy() for name in plan.study.blocks] if plan.is_additive else [block]
        assert (orders[0] == np.arange(len(units))).all() and (block[orders] == block).all()
        terms = np.hstack([*map(dummies, factors), table[list(plan.study.covariates)].to_numpy(float)])
        return Frame(plan.group[units].to_numpy(str), block, terms, orders)

    def _tree(self, stratum, units, frame, pair, is_exact):
        nodes, tops, weights = {}, [], []
        for name, measure in self.plan.measures.items():
            for time, y in measure.tests.items():
                is_linked = not pair or self.plan.links(stratum, pair, y.notna())
                aspects = [*measure.statistics * is_linked, *["presence"] * measure.spec.missing_is_worse]
                cuts = [self._leaves(measure, y, each, units, frame, pair, is_exact) for each in aspects]
                self._leaves_of.setdefault((stratum, pair, name), []).extend(itertools.chain(*cuts))
                nodes["test", name, time] = step_up(
                    self.settings, [step_up(self.settings, each) for each in cuts]
                )
            nodes["response", name] = step_up(
                self.settings, [nodes["test", name, at] for at in measure.tests]
            )
            if not measure.spec.domain:
                tops.append(nodes["response", name])
                weights.append(measure.spec.weight)
        for domain in self.plan.domains:
            members = self.plan.in_domain(domain)
            nodes["domain", domain] = step_up(
                self.settings,
                [nodes["response", name] for name in members],
                [each.spec.weight for each in members.values()],
            )
            tops.append(nodes["domain", domain])
            weights.append(self.plan.domain_weight(domain))
        nodes["root", ""] = step_up(self.settings, tops, weights)
        return nodes

    def _leaves(self, measure, measured, statistic, units, frame, pair, is_exact):
        name = "global ks" if statistic == "ks" and not pair else statistic.partition(":")[0]
        everyone, categories = measure.oriented(measured, name in SPREADS).round(12), None
        if measure.is_rating:
            declared = measure.oriented(np.arange(1.0, len(measure.levels) + 1), name in SPREADS)
            categories = np.union1d(everyone.dropna(), declared)
        leaves = []
        for y in scores(name, everyone[units].to_numpy(float), frame.block, bool(measure.levels), categories):
            values = distribution(statistic, y, frame, pair, self.settings.strategy == "residual")
            if values is None or np.ptp(values, axis=1).max() < 1e-9:
                leaves.append(None)
                continue
            deviation = np.nanmedian(np.abs(y - np.nanmedian(y))) if name == "median" and pair else 0.0
            leaves.append(Distribution.of(values, is_exact, deviation if deviation > 1e-9 else 0.0))
        return leaves
