"""Exact p-values against SciPy, and against an enumeration that shares nothing with the engine."""

import functools
import itertools

import numpy as np
import pytest
from scipy import stats

from engine.study import Settings
from tests.naive.combining import Distribution, combine
from tests.naive.statistics import Frame, distribution, dummies, scores
from tests.studies import by_name, labels, rating, run_classic

FIRST, SECOND = np.array([0.1, 0.3, 0.3, 0.7, 1.1]), np.array([0.2, 0.1, 0.3, 0.4, 0.1, 0.7])
SUMMARIES = {
    "mean": np.mean,
    "median": np.median,
    "q1": lambda values, axis: np.quantile(values, 0.25, axis=axis),
    "sd:more": lambda values, axis: np.std(values, ddof=1, axis=axis),
    "iqr:more": stats.iqr,
}


def both_directions(first, second, **options):
    columns = {"g": ["A"] * len(first) + ["B"] * len(second), "y": np.append(first, second)}
    columns["pair"] = np.append(np.arange(len(first)), np.arange(len(second)))
    result = run_classic(columns, **{"strategy": "pip"} | options)
    assert result.is_exact
    return by_name(result.overall, result.overall.pairwise_p)[[0, 1], [1, 0]].tolist()


def by_scipy(samples, summary, **options):
    def lead(first, second, axis):
        return (summary(first, axis=axis) - summary(second, axis=axis)).round(10)

    return pytest.approx(
        [
            stats.permutation_test(samples, lead, alternative=side, n_resamples=np.inf, **options).pvalue
            for side in ("greater", "less")
        ]
    )


@pytest.mark.parametrize("statistic", SUMMARIES)
def test_two_samples_with_ties_equal_scipy(statistic):
    found = both_directions(FIRST, SECOND, statistics=(statistic,))
    assert found == by_scipy((FIRST, SECOND), SUMMARIES[statistic])
    assert sum(found) > 1


@pytest.mark.parametrize("strategy", ["pip", "npip", "pcsp", "pusp"])
def test_equal_samples_and_pairs_equal_scipy(strategy):
    samples = FIRST, SECOND[:5]
    assert both_directions(*samples, strategy=strategy) == by_scipy(samples, np.mean)
    paired = both_directions(*samples, strategy=strategy, blocks=("pair",))
    assert paired == by_scipy(samples, np.mean, permutation_type="samples")


def test_midrank_equals_wilcoxon_with_ties():
    ranks = stats.rankdata(np.append(FIRST, SECOND))
    assert both_directions(FIRST, SECOND, statistics=("midrank",)) == by_scipy(
        (ranks[:5], ranks[5:]), np.mean
    )


def test_ks_equals_scipy():
    first, second = np.random.default_rng(0).normal([[1], [0]], size=(2, 6))
    expected = stats.ks_2samp(first, second, alternative="less", method="exact").pvalue
    assert both_directions(first, second, statistics=("ks",))[0] == pytest.approx(expected)


def test_binary_response_equals_fishers_exact_test():
    good = rating([1, 1, 1, 1, 0, 1, 0, 0, 1, 0, 0, 0, 0], ("no", "yes"))
    ranking = run_classic({"g": list("AAAAAABBBBBBB"), "y": good}, strategy="pip").overall
    assert ranking.order == ("A", "B")
    assert ranking.pairwise_p[0, 1] == pytest.approx(stats.fisher_exact([[5, 1], [1, 6]], "greater").pvalue)


def test_global_test_equals_scipy():
    samples = FIRST[:3], SECOND[:3], SECOND[3:] + 0.2
    expected = stats.permutation_test(
        samples,
        lambda *groups, axis: stats.f_oneway(*groups, axis=axis).statistic.round(10),
        alternative="greater",
        n_resamples=np.inf,
    )
    ranking = run_classic(
        {"g": np.repeat(list("ABC"), 3), "y": np.concatenate(samples)}, strategy="npip"
    ).overall
    assert ranking.global_p == pytest.approx(expected.pvalue)


@functools.cache
def every_split(group, block):
    """One permutation for each way to share out the rows within blocks, the observed one first."""
    found, group, block = {}, np.array(group), np.array(block)
    for order in map(np.array, itertools.permutations(range(len(group)))):
        if (block[order] == block).all():
            found.setdefault(tuple(group[np.argsort(order)]), order)
    return np.array(list(found.values()))


@pytest.mark.parametrize("function", ["fisher", "liptak", "tippett", "lancaster", "direct"])
@pytest.mark.parametrize("block", [[0] * 7, [0, 0, 1, 0, 1, 0, 1]], ids=["one-way", "blocks"])
@pytest.mark.parametrize("strategy", ["pip", "npip", "residual"])
def test_combined_p_equals_an_enumeration(strategy, block, function):
    group, block = np.array([0, 0, 0, 1, 1, 2, 2]), np.array(block)
    values = np.array([[3, 5, 5, 1, 3, 2, 6], [7, np.nan, 4, 4, 2, 1, 1], [1, 2, 2, 2, 1, 3, 0]])
    columns = {"g": labels(group), "block": block} | {f"y{at}": y for at, y in enumerate(values)}
    result = run_classic(columns, blocks=("block",), strategy=strategy, combine=function)
    rows = group < (2 if strategy == "pip" else 3)
    orders = every_split(tuple(group[rows]), tuple(block[rows]))
    frame = Frame(group[rows], block[rows], dummies(block[rows]), orders)
    centred = [scores("mean", y[rows], frame.block, False, None)[0] for y in values]
    parts = [
        Distribution.of(distribution("mean", y, frame, (0, 1), strategy == "residual"), True) for y in centred
    ]
    found = by_name(result.overall, result.overall.pairwise_p)[[0, 1], [1, 0]]
    assert result.is_exact
    assert found == pytest.approx(combine(Settings(combine=function), parts).p)
