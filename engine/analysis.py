"""Runs a plan: cuts it into tasks, shares them out, and assembles the result."""

import contextlib
import itertools
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from engine.common.messages import InputError, Note, named
from engine.common.scheduler import Executor, Scheduler
from engine.permute.classic.comparison import Comparison
from engine.permute.classic.evidence import Evidence, StrataCombination, gather
from engine.permute.classic.permutations import PermutationStore
from engine.permute.warm_up import warm_up
from engine.planning.plan import Plan, make_plan, usable_cores
from engine.ranking.classic.assemble import assemble_ranking
from engine.ranking.classic.assumptions import assumption_notes, study_notes
from engine.ranking.classic.pairwise import PairwiseResults
from engine.result import Ranking, Result
from engine.study import Study
from engine.table import Table

Pair = tuple[int, int] | None  # None stands for the global test
Findings = list[tuple[PairwiseResults, Evidence]]
_MOST_THREADS = 256


def analyse(
    table: Table,
    study: Study,
    *,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Rank the groups of `table` as `study` asks.

    Each pair of groups is compared on every response by a permutation test. The tests share their
    permutations, so combining them row by row keeps their dependence without modelling it. Groups are then
    ordered by their combined evidence against all others, and ranked by which pairs differ.

    The calling thread works too, and `executor` lends the other `threads`. `progress` gets the share done,
    from any thread. Raises InputError before the run starts, and Cancelled soon after `cancel` is set.
    """
    return run_plan(
        make_plan(table, study), threads=threads, executor=executor, progress=progress, cancel=cancel
    )


def run_plan(
    plan: Plan,
    *,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    if threads is not None and threads < 1:
        raise InputError(f"The number of threads (--threads) must be at least 1, not {threads}.")
    threads = plan.threads_that_fit(min(threads or usable_cores(), _MOST_THREADS))
    warm_up(plan)
    started = time.perf_counter() - plan.seconds
    with contextlib.nullcontext(executor) if executor else ThreadPoolExecutor(threads) as pool:
        return _Run(plan, Scheduler(pool, threads, progress, cancel)).result(started)


class _Run:
    def __init__(self, plan: Plan, scheduler: Scheduler) -> None:
        self._plan, self._scheduler = plan, scheduler
        self._store = PermutationStore(plan.settings.strategy, plan.permutations, plan.settings.seed)
        self._overall = PairwiseResults(plan, plan.strata)
        self._domains = {name: PairwiseResults(plan, plan.strata, name) for name in plan.units.domains}
        self._strata = (
            [PairwiseResults(plan, [stratum]) for stratum in plan.strata] if len(plan.strata) > 1 else []
        )
        self._pairs: list[Pair] = [None, *itertools.combinations(self._overall.groups, 2)]
        self._waiting: dict[int, Findings] = {}
        self._next = 1
        self._assumptions: list[Note] = []
        self._lock = threading.Lock()

    def result(self, started: float) -> Result:
        plan, scheduler = self._plan, self._scheduler
        scheduler.share(len(self._pairs), self._task)
        overall = assemble_ranking(self._overall, scheduler)
        strata = {pairwise.strata[0].name: assemble_ranking(pairwise, scheduler) for pairwise in self._strata}
        if plan.study.stratum and not strata:
            strata = {plan.strata[0].name: overall}
        domains = {name: assemble_ranking(pairwise, scheduler) for name, pairwise in self._domains.items()}
        notes = (
            *overall.notes,
            *_unreachable_strata(overall, strata),
            *study_notes(plan, self._overall),
            *self._assumptions,
            *plan.units.notes,
        )
        scheduler.advance(1.0)
        is_exact = bool(self._overall.is_exact.all())
        seconds = time.perf_counter() - started
        return Result(
            plan.study,
            plan.settings,
            plan.reason,
            is_exact,
            plan.reach().smallest,
            plan.units,
            overall,
            strata,
            domains,
            notes,
            seconds,
        )

    def _task(self, index: int) -> None:
        findings = self._compare(self._pairs[index])
        if index == 0:
            for pairwise, evidence in findings:
                pairwise.add_global(evidence)
            self._assumptions = list(assumption_notes(self._plan))
            return
        # Sums depend on their order, so pairs are added in theirs, whichever thread is first.
        with self._lock:
            self._waiting[index] = findings
            while self._next in self._waiting:
                pair = self._pairs[self._next]
                assert pair is not None
                for pairwise, evidence in self._waiting.pop(self._next):
                    pairwise.add_pair(pair, evidence)
                self._next += 1

    def _compare(self, pair: Pair) -> Findings:
        plan = self._plan
        strata = [stratum for stratum in plan.strata if set(pair or ()) <= set(stratum.groups)]
        pool = StrataCombination(plan, 2 if pair else 1) if len(strata) > 1 else None
        findings = []
        for stratum in strata:
            comparison = Comparison(plan, stratum, pair, self._store.of(stratum, pair), self._scheduler)
            evidence = gather(plan, comparison, pool)
            if self._strata:
                findings.append((self._strata[stratum.index], evidence))
        if strata:
            evidence = pool.finish(self._scheduler) if pool else evidence
            findings += [(pairwise, evidence) for pairwise in (self._overall, *self._domains.values())]
        return findings


def _unreachable_strata(overall: Ranking, strata: dict[str, Ranking]) -> list[Note]:
    limited = [name for name, ranking in strata.items() if ranking.is_unreachable]
    if not limited or overall.is_unreachable:
        return []
    text = f"Taken alone, {named(limited)} cannot separate some groups, however clear the data."
    return [Note("stratum-unreachable", text)]
