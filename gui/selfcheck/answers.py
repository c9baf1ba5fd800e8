"""Known answers, through the same kernels as any analysis."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from engine.analysis import analyse
from engine.methods.rules import line_scores, underline
from engine.ranking.classic.decide import decide
from engine.result import Ranking
from engine.study import Response, Settings, Study
from engine.table import Column, Table
from gui.selfcheck.expectations import expect, expect_close
from resources.examples import EXAMPLES

# The p-values above the diagonal, and the ranks, in Corain and Salmaso's Tables 6 and 7.
_PAPER = (
    ((0.0009, 0.0002, 0.0003), (1, 2, 3)),
    ((0.0005, 0.0007, 0.0007, 0.0006, 0.0003, 0.0003), (1, 2, 3, 4)),
    ((0.4569, 0.0002, 0.0003), (1, 1, 3)),
    ((0.7225, 0.0017, 0.0006, 0.0016, 0.0003, 0.3239), (1, 1, 3, 3)),
    ((0.0035, 0.0027, 0.0007, 0.6269, 0.5718, 0.1527), (1, 2, 2, 2)),
)
# From an independent implementation, in the order of the classrooms' scores.
_CLASSROOM_P = ((np.nan, 0.403, 0.032), (0.725, np.nan, 0.076), (0.984, 0.961, np.nan))
_TWO_GROUPS = np.array([[12, 15, 9, 15, 18, 11], [10, 9, 13, 7, 12, 12]])


def paper_rankings() -> None:
    for above_diagonal, ranks in _PAPER:
        p = np.ones((len(ranks), len(ranks)))
        p[np.triu_indices(len(ranks), 1)] = above_diagonal
        expect_close("ranks", decide(p, Settings(adjust="none", sides=1)).rank, ranks)
    differs = np.arange(1, 9) > np.array([3, 5, 6, 7, 8, 8, 8, 8])[:, None]
    expect_close("scores", line_scores(underline(differs | differs.T)), (1, 1.5, 2, 3, 3.5, 4, 4.5, 5))


def _classrooms(threads: int | None = None, **changes: Any) -> Ranking:
    example = next(each for each in EXAMPLES if each.file == "classrooms.csv")
    study = example.study.with_settings(strategy="pip", permutations=20_000, sides=1)
    return analyse(example.table(), study.with_settings(**changes), threads=threads).overall


def classroom_survey() -> None:
    ranking = _classrooms(permutations=200_000)
    expect_close("pairwise p", ranking.pairwise_p, _CLASSROOM_P, 0.005)
    expect_close("score p", ranking.score_p, (0.067, 0.21, 0.998), 0.008)
    expect_close("adjusted p", ranking.adjusted_p[np.triu_indices(3, 1)], (0.403, 0.096, 0.096), 0.005)
    expect_close("ranks", ranking.rank, (1, 1, 1))
    # From the plain twin of `joint`, on 100,000 draws of its own.
    joint = _classrooms(strategy="joint", permutations=100_000, sides=2)
    expect_close("scores", joint.score, (0.190961, 0.091416, -0.282377), 1e-6)
    expect_close("p by joint", joint.adjusted_p[np.triu_indices(3, 1)], (0.837, 0.126, 0.228), 0.008)
    expect_close("score p by joint", joint.score_p, (0.084, 0.249, 0.979), 0.008)


def other_methods() -> None:
    """They test the same hypotheses in other ways, so on 75 pupils they come close."""
    for setting, choices in (("strategy", ("npip", "pusp", "residual")), ("combine", ("liptak", "direct"))):
        for choice in choices:
            ranking = _classrooms(None, **{setting: choice})
            expect_close(f"pairwise p by {choice}", ranking.pairwise_p, _CLASSROOM_P, 0.08)


def any_thread_count() -> None:
    for strategy in ("joint", "residual"):
        alone, together = (_classrooms(threads, strategy=strategy).pairwise_p for threads in (1, 3))
        expect_close(f"pairwise p by {strategy} on three threads", together, alone, 0)


def _difference(first: np.ndarray, second: np.ndarray) -> int:
    return first.sum() - second.sum()


def _largest_lead(first: np.ndarray, second: np.ndarray) -> int:
    return max((first >= value).sum() - (second >= value).sum() for value in (*first, *second))


def exact_p_values() -> None:
    values, size = _TWO_GROUPS.ravel(), _TWO_GROUPS.shape[1]
    splits = [
        (values[list(chosen)], np.delete(values, chosen))
        for chosen in itertools.combinations(range(2 * size), size)
    ]
    swaps = [np.where(swapped, _TWO_GROUPS[::-1], _TWO_GROUPS) for swapped in np.ndindex((2,) * size)]
    _expect_counted("mean", (), _difference, np.array(splits))
    _expect_counted("ks", (), _largest_lead, np.array(splits))
    _expect_counted("mean", ("Block",), _difference, np.array(swaps))


def _expect_counted(
    statistic: str, blocks: tuple[str, ...], measure: Callable[..., int], arrangements: np.ndarray
) -> None:
    group, block = np.indices(_TWO_GROUPS.shape).reshape(2, -1)
    table = Table(
        (
            Column.from_texts("Group", ["AB"[at] for at in group]),
            Column.from_numbers("Block", block),
            Column.from_numbers("Score", _TWO_GROUPS.ravel()),
        )
    )
    study = Study("Group", (Response("Score", statistics=(statistic,)),), blocks)
    result = analyse(table, study.with_settings(strategy="pip"))
    expect(result.is_exact, "a small study was not enumerated")
    found = result.overall.pairwise_p[result.overall.order.index("A"), result.overall.order.index("B")]
    counted = np.mean([measure(*each) >= measure(*_TWO_GROUPS) for each in arrangements])
    expect_close(f"exact p of {statistic}{' in blocks' * len(blocks)}", found, counted)
