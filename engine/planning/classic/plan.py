"""The classic procedure's plan: its strategy, strata, tree of combinations and cost."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.common.messages import Note, Remedy
from engine.methods.statistics import Statistic
from engine.planning.classic.attainable_p import Reach, permutations_for, reach_of
from engine.planning.classic.auto_strategy import (
    AUTOMATIC,
    choose_strategy,
    needs_additive_blocks,
    other_statistics,
)
from engine.planning.classic.cell_units import overall_table, strata_table
from engine.planning.classic.cost import Cost
from engine.planning.classic.coverage import Coverage, coverage_of, sets_by_test
from engine.planning.classic.orientation import Oriented, orient
from engine.planning.classic.reach_notes import Limits
from engine.planning.classic.strata import Stratum, split_strata
from engine.planning.classic.tree import Tree, build_tree
from engine.planning.model.cost import model_seconds
from engine.planning.plan import Plan, default_draws
from engine.planning.units import Units
from engine.study import Settings

DEFAULT_PERMUTATIONS = (10_000, 200_000)


@dataclass(frozen=True, eq=False)
class ClassicPlan(Plan):
    oriented: Oriented
    as_measured: Oriented  # without folding at the targets
    tree: Tree
    coverage: Coverage  # of the overall ranking
    test_sets: list[np.ndarray]  # for each stratum, by test and group
    cost: Cost
    of_strata: "ClassicPlan | None" = None  # across sites, the strata are ranked on another table

    @property
    def strata(self) -> list[Stratum]:
        return self.coverage.strata

    def values_for(self, statistic: Statistic) -> Oriented:
        """A spread is that of the values as measured: two sides of a target are not alike."""
        return self.as_measured if statistic.is_spread else self.oriented

    def limits(self, coverage: Coverage, domain: str = "") -> Limits:
        tests, settings = _tippett_tests(self.tree, self.settings, domain), self.settings
        reach = self._reach if coverage is self.coverage else reach_of(coverage, settings, self.permutations)
        usual = reach if tests == 1 else reach_of(coverage, settings, self.permutations, tests)
        is_imposed = self.study.settings.strategy not in (*AUTOMATIC, "residual")
        other = Remedy("strategy", "auto") if is_imposed and not other_statistics(self.units) else None
        return Limits(reach, usual, tests, self.units.group.labels, settings, other)

    def warnings(self) -> list[Note]:
        """What is known before the run to limit its answer."""
        return list(self.limits(self.coverage).notes())

    @cached_property
    def _reach(self) -> Reach:
        return reach_of(self.coverage, self.settings, self.permutations)

    @property
    def smallest_p(self) -> float:
        return self._reach.smallest

    @property
    def draws(self) -> int:
        """For the letters and intervals of the adjusted means."""
        return default_draws(self.settings.alpha)

    def seconds_needed(self) -> float:
        permuting = self.cost.seconds + (self.of_strata.cost.seconds if self.of_strata else 0.0)
        return permuting + sum(model_seconds(model, self.draws, 1) for model in self.models.all)

    def bytes_needed(self, threads: int) -> float:
        own = self.cost.bytes_needed(len(self.units.group.labels), threads)
        return max(own, self._model_bytes(self.draws, threads))


def classic_plan(plan: Plan, why: str) -> ClassicPlan:
    """`why` says why `auto` did not take `joint`, if it was asked."""
    units = plan.units
    if not units.across:
        return _of_units(plan, units, why)
    overall = _of_units(plan, overall_table(units), why)
    if len(units.stratum.labels) < 2:
        return overall
    return replace(overall, of_strata=_of_units(plan, strata_table(units), why))


def _of_units(plan: Plan, units: Units, why: str) -> ClassicPlan:
    # The cells' means are free of the covariates.
    study = plan.study if len(units.covariates) else replace(plan.study, covariates=())
    as_measured = oriented = orient(units.measures, units.values)
    tree = build_tree(units.measures, oriented, study.domain_weights)
    has_target = any(measure.target is not None for measure in units.measures)
    if has_target and any(statistic.is_spread for statistic in tree.statistics):
        as_measured = orient(tuple(replace(each, target=None) for each in units.measures), units.values)
    additive = needs_additive_blocks(study, units)
    coverage = coverage_of(units, split_strata(units, additive))
    tests = _tippett_tests(tree, study.settings, "")
    strategy, reason = choose_strategy(study, units, coverage, additive, tests)
    if study.settings.strategy == "classic":
        why = "The classic procedure was asked for, by name or through one of its settings."
    enough = permutations_for(coverage.largest_set, study.settings, tests)
    permutations = study.settings.permutations or int(np.clip(enough, *DEFAULT_PERMUTATIONS))
    settings = replace(study.settings, strategy=strategy, permutations=permutations)
    cost = Cost(coverage.strata, tree, settings, permutations, bool(np.isnan(units.values).any()))
    test_sets = [sets_by_test(stratum, units.values) for stratum in coverage.strata]
    plan = replace(
        plan, settings=settings, permutations=permutations, reason=f"{why} {reason}".strip(), units=units
    )
    return ClassicPlan(
        **vars(plan),
        oriented=oriented,
        as_measured=as_measured,
        tree=tree,
        coverage=coverage,
        test_sets=test_sets,
        cost=cost,
    )


def _tippett_tests(tree: Tree, settings: Settings, domain: str) -> int:
    """How many tests Tippett's function picks the best of; 1 for the other functions."""
    if settings.combine != "tippett":
        return 1
    if not domain:
        return len(tree.statistics)
    return int((tree.to_domains.parents[tree.responses] == tree.domains.index(domain)).sum())
