"""The classic procedure's plan: its strategy, strata, tree of combinations and cost."""

from dataclasses import dataclass, replace

import numpy as np

from engine.common.messages import Note, Remedy
from engine.planning.classic.attainable_p import (
    Reach,
    blocked_pairs,
    permutations_for,
    reach_of,
    unreachable_note,
)
from engine.planning.classic.auto_strategy import (
    AUTOMATIC,
    choose_strategy,
    needs_additive_blocks,
    other_statistics,
)
from engine.planning.classic.cost import Cost
from engine.planning.classic.orientation import Oriented, orient
from engine.planning.classic.strata import Stratum, split_strata
from engine.planning.classic.tree import Tree, build_tree
from engine.planning.model.cost import model_seconds
from engine.planning.plan import Plan, default_draws
from engine.study import Settings

DEFAULT_PERMUTATIONS = (10_000, 200_000)


@dataclass(frozen=True, eq=False)
class ClassicPlan(Plan):
    oriented: Oriented
    tree: Tree
    strata: list[Stratum]
    is_additive: bool
    cost: Cost

    def reach(self, strata: list[Stratum] | None = None, domain: str = "") -> Reach:
        """Of the whole study, or of some strata, or of a domain."""
        columns = _tippett_columns(self.tree, self.settings, domain)
        return reach_of(strata or self.strata, self.settings, self.permutations, columns)

    def warnings(self) -> list[Note]:
        """What is known before the run to limit its answer."""
        reach = self.reach()
        blocked = blocked_pairs(reach, self.settings.alpha)
        return [self.unreachable_note(reach, blocked)] if blocked.any() else []

    def unreachable_note(self, reach: Reach, blocked: np.ndarray) -> Note:
        can_switch = self.study.settings.strategy not in (*AUTOMATIC, "residual") and not other_statistics(
            self.units
        )
        remedy = Remedy("strategy", "auto") if can_switch else None
        return unreachable_note(reach, self.units.group.labels, self.settings, blocked, remedy)

    @property
    def smallest_p(self) -> float:
        return self.reach().smallest

    @property
    def draws(self) -> int:
        """For the letters and intervals of the adjusted means."""
        return default_draws(self.settings.alpha)

    def seconds_needed(self) -> float:
        return self.cost.seconds + sum(model_seconds(model, self.draws, 1) for model in self.models.all)

    def bytes_needed(self, threads: int) -> float:
        own = self.cost.bytes_needed(len(self.units.group.labels), threads)
        return max(own, self._model_bytes(self.draws, threads))


def classic_plan(plan: Plan, why: str) -> ClassicPlan:
    """`why` says why `auto` did not take `joint`, if it was asked."""
    study, units = plan.study, plan.units
    oriented = orient(units.measures, units.values)
    tree = build_tree(units.measures, oriented, study.domain_weights)
    additive = needs_additive_blocks(study, units)
    strata = split_strata(units, additive)
    columns = _tippett_columns(tree, study.settings, "")
    strategy, reason = choose_strategy(study, units, strata, additive, columns)
    if study.settings.strategy == "classic":
        why = "The classic procedure was asked for, by name or through one of its settings."
    enough = permutations_for(len(units.group.labels), study.settings, columns)
    permutations = study.settings.permutations or int(np.clip(enough, *DEFAULT_PERMUTATIONS))
    settings = replace(study.settings, strategy=strategy, permutations=permutations)
    cost = Cost(strata, tree, settings, permutations, bool(np.isnan(units.values).any()))
    shared = study, settings, permutations, f"{why} {reason}".strip(), units, plan.models, plan.control, 0.0
    return ClassicPlan(*shared, oriented, tree, strata, additive, cost)


def _tippett_columns(tree: Tree, settings: Settings, domain: str) -> int:
    if settings.combine != "tippett":
        return 1
    if not domain:
        return len(tree.statistics)
    return int((tree.to_domains.parents[tree.responses] == tree.domains.index(domain)).sum())
