"""Loads or compiles kernels ahead of a run, by calling each on a few numbers."""

import functools

import numpy as np

from engine.methods.statistics import STATISTICS
from engine.permute.classic.combination import Combination
from engine.permute.classic.distributions import Distributions
from engine.permute.classic.evidence import Family
from engine.permute.classic.permutations import Permutations
from engine.permute.classic.residual import measure_residuals
from engine.permute.classic.summary_statistics import measure_summaries
from engine.permute.kernels.lanes import WIDTH
from engine.planning.plan import Plan
from engine.planning.strata import Stratum


def warm_up(plan: Plan) -> None:
    _warm("residual" if plan.settings.strategy == "residual" else "mean")
    if plan.settings.strategy == "pusp":
        _warm("pusp")
    if STATISTICS["ks"] in plan.tree.statistics:
        _warm("ks")


def warm_up_all() -> None:
    for kind in ("mean", "residual", "ks", "pusp"):
        _warm(kind)


@functools.cache
def _warm(kind: str) -> None:
    together, values = np.zeros(6, np.int64), np.arange(6.0)[None]
    stratum = Stratum(0, "", np.arange(6), np.arange(6) // 3, together, (together,), np.empty((0, 6)))
    for wanted, pair in ((3, (0, 1)), (30, (0, 1) if kind == "ks" else None)):
        permutations = Permutations(stratum, [0, 1], "pusp" if kind == "pusp" else "pip", wanted, 0)
        if kind == "residual":
            statistic_kernel = measure_residuals(values, stratum, permutations.layout, pair)
        else:
            statistic = STATISTICS.get(kind, STATISTICS["mean"])
            statistic_kernel = measure_summaries(statistic, values, permutations.layout, pair)
        out = np.empty((WIDTH, statistic_kernel.directions, permutations.size))
        statistic_kernel.fill(permutations.rows(0, permutations.size), 0, out)
        columns, family = Distributions.counted(np.arange(1), out[:1], 0.0, False), Family()
        Combination("liptak", wanted).add(columns)
        family.add(columns)
        family.write(
            np.ones((1, statistic_kernel.directions)), np.ones((1, statistic_kernel.directions)), False
        )
