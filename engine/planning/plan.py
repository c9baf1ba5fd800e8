"""Everything that is settled before the first permutation. Every refusal comes from here."""

import os
import time
from dataclasses import dataclass, replace

import numpy as np
import psutil

from engine.common.messages import InputError, Note, Remedy, quoted
from engine.planning.attainable_p import Reach, blocked_pairs, permutations_for, reach_of, unreachable_note
from engine.planning.auto_strategy import choose_strategy, needs_additive_blocks, other_statistics
from engine.planning.cost import Cost
from engine.planning.orientation import Oriented, orient
from engine.planning.strata import Stratum, split_strata
from engine.planning.tree import Tree, build_tree
from engine.planning.units import Units, build_units
from engine.study import Settings, Study, checked_study
from engine.table import Table

DEFAULT_PERMUTATIONS = (10_000, 200_000)


@dataclass(frozen=True, eq=False)
class Plan:
    study: Study  # as asked
    settings: Settings  # as run
    permutations: int
    reason: str  # for the strategy
    units: Units
    oriented: Oriented
    tree: Tree
    strata: list[Stratum]
    is_additive: bool
    cost: Cost
    seconds: float  # that planning took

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
        can_switch = self.study.settings.strategy not in ("auto", "residual") and not other_statistics(
            self.units
        )
        remedy = Remedy("strategy", "auto") if can_switch else None
        return unreachable_note(reach, self.units.group.labels, self.settings, blocked, remedy)

    def threads_that_fit(self, wanted: int) -> int:
        """Fewer threads need less memory. Refuses a run that would not fit on one."""
        groups, free = len(self.units.group.labels), free_memory()
        for threads in range(wanted, 0, -1):
            if self.cost.bytes_needed(groups, threads) <= free:
                return threads
        raise InputError(
            f"This run needs about {self.cost.bytes_needed(groups, 1) / 1e9:.1f} GB of memory, and "
            f"{free / 1e9:.1f} GB is free. Use fewer permutations, strata or domains, or close other "
            "programs."
        )


def free_memory() -> float:
    return float(psutil.virtual_memory().available)


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def make_plan(table: Table, study: Study) -> Plan:
    started = time.perf_counter()
    study = checked_study(study, table)
    units = build_units(study, table)
    if unknown := [name for name in study.domain_weights if name not in units.domains]:
        raise InputError(f"A weight is given for the domain {quoted(unknown)}, which holds no response.")
    oriented = orient(units.measures, units.values)
    tree = build_tree(units.measures, oriented, study.domain_weights)
    additive = needs_additive_blocks(study, units)
    strata = split_strata(units, additive)
    columns = _tippett_columns(tree, study.settings, "")
    strategy, reason = choose_strategy(study, units, strata, additive, columns)
    enough = permutations_for(len(units.group.labels), study.settings, columns)
    permutations = study.settings.permutations or int(np.clip(enough, *DEFAULT_PERMUTATIONS))
    settings = replace(study.settings, strategy=strategy, permutations=permutations)
    cost = Cost(strata, tree, settings, permutations, bool(np.isnan(units.values).any()))
    seconds = time.perf_counter() - started
    return Plan(study, settings, permutations, reason, units, oriented, tree, strata, additive, cost, seconds)


def _tippett_columns(tree: Tree, settings: Settings, domain: str) -> int:
    if settings.combine != "tippett":
        return 1
    if not domain:
        return len(tree.statistics)
    return int((tree.to_domains.parents[tree.responses] == tree.domains.index(domain)).sum())
