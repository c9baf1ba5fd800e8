"""Runs a plan: cuts it into tasks, shares them out, and assembles the result."""

import contextlib
import threading
import time
from collections.abc import Callable

from engine.analysis.classic import ClassicRun
from engine.analysis.joint import joint_rankings
from engine.common.messages import InputError
from engine.common.scheduler import Executor, Scheduler, worker_pool
from engine.permute.warm_up import warm_up
from engine.planning.classic.plan import ClassicPlan
from engine.planning.plan import Plan, usable_cores
from engine.planning.planner import make_plan
from engine.ranking.data_notes import data_notes
from engine.ranking.outliers import with_outliers
from engine.ranking.scale_notes import needs_transform, outside_range
from engine.result import Result
from engine.study import Study
from engine.table import Table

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

    By default (`joint`) the responses make one weighted score, and random draws from a linear model's
    residuals say which differences chance could explain, for all pairs at once. The classic procedure instead
    tests each pair on each response by permutation, and combines those tests row by row.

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
    with contextlib.nullcontext(executor) if executor else worker_pool(threads) as pool:
        scheduler = Scheduler(pool, threads, progress, cancel)
        found = (
            ClassicRun(plan, scheduler).rankings()
            if isinstance(plan, ClassicPlan)
            else joint_rankings(plan, scheduler)
        )
    overall, outliers = with_outliers(plan, found.overall, found.measured)
    strata = found.strata
    if plan.study.stratum and not strata:
        strata = {plan.models.overall[0].source.stratum.labels[0]: overall}
    model, maxima = max(found.measured, key=lambda each: len(each[0].rows))
    notes = (
        *overall.notes,
        *found.notes,
        *needs_transform(model, maxima.variances),
        *outside_range(overall, strata.values()),
        *data_notes(plan, overall, strata),
        *outliers,
        *plan.units.notes,
    )
    scheduler.check()
    scheduler.advance(1.0)
    return Result(
        study=plan.study,
        settings=plan.settings,
        reason=plan.reason,
        is_exact=found.is_exact,
        smallest_adjusted_p=plan.smallest_p,
        data=plan.data,
        overall=overall,
        strata=strata,
        domains=found.domains,
        notes=notes,
        seconds=time.perf_counter() - started,
    )
